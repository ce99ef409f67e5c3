"""Files for other programs. Writing one does not count as saving."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QBuffer
from PySide6.QtWidgets import QWidget

from atc_desktop.formats.files import save
from atc_desktop.formats.text import csv_text, write_atomically
from atc_desktop.planner.results import Plan
from atc_desktop.ui.desk import Desk

Write = Callable[[Path], None]


class Export(NamedTuple):
    """`take` runs on the window's thread, and gives what then writes the file on another."""

    label: str
    ending: str
    take: Callable[[Desk, QWidget], Write]


def picture(widget: QWidget) -> Write:
    buffer = QBuffer()
    widget.grab().save(buffer, "PNG")
    data = bytes(buffer.data().data())
    return lambda path: write_atomically(path, data)


def _routes(desk: Desk, _: QWidget) -> Write:
    cleared = Plan(desk.scenario, desk.settings, ())
    return lambda path: save(cleared.scenario, path, plan=cleared)


def _log(desk: Desk, _: QWidget) -> Write:
    rows = desk.exercise.log.rows()
    return lambda path: write_atomically(path, csv_text(rows).encode("utf-8-sig", errors="replace"))


EXPORTS = (
    Export("&BlueSky scenario", ".scn", _routes),
    Export("&GeoJSON", ".geojson", _routes),
    Export("&Results as CSV", "-results.csv", _routes),
    Export("Timed &log as CSV", "-log.csv", _log),
    Export("&Scope as PNG", ".png", lambda _, scope: picture(scope)),
)
