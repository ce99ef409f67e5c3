"""Files for other programs. Writing one does not count as saving."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QBuffer
from PySide6.QtWidgets import QWidget

from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.formats.files import save
from atc_desktop.formats.parsing.text import csv_text, write_atomically
from atc_desktop.model.errors import Cancel
from atc_desktop.model.resolution import Plan
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.planner import plan

Write = Callable[[Path, Cancel], None]


class Export(NamedTuple):
    """`take` runs on the window's thread, and gives what then writes the file on another."""

    label: str
    ending: str
    take: Callable[[WorkingPosition, QWidget], Write]


def png(widget: QWidget) -> bytes:
    buffer = QBuffer()
    widget.grab().save(buffer, "PNG")
    return bytes(buffer.data().data())


def _picture(_: WorkingPosition, scope: QWidget) -> Write:
    data = png(scope)
    return lambda path, _: write_atomically(path, data)


def _routes(position: WorkingPosition, _: QWidget) -> Write:
    cleared = Plan(position.scenario, position.settings, ())
    return lambda path, _: save(cleared.scenario, path, plan=cleared)


def _results(position: WorkingPosition, _: QWidget) -> Write:
    scenario, settings = position.scenario, position.settings
    return lambda path, cancel: save(scenario, path, plan=_as_cleared(scenario, settings, cancel))


def _as_cleared(scenario: Scenario, settings: Settings, cancel: Cancel) -> Plan:
    """The figures of the routes as they stand. With every flight locked, the planner only checks them."""
    locked = replace(scenario, flights=tuple(replace(flight, locked=True) for flight in scenario.flights))
    results = tuple(
        replace(
            result,
            status="rerouted" if result.status == "unchanged" and result.flight.filed else result.status,
            reason=result.reason and result.reason.removeprefix("locked, and "),
        )
        for result in plan(locked, replace(settings, order="entry"), cancel=cancel).flights
    )
    return Plan(scenario, settings, results)


def _log(position: WorkingPosition, _: QWidget) -> Write:
    rows = position.exercise.log.rows()
    return lambda path, _: write_atomically(path, csv_text(rows).encode("utf-8-sig", errors="replace"))


EXPORTS = (
    Export("&BlueSky scenario", ".scn", _routes),
    Export("&GeoJSON", ".geojson", _results),
    Export("&Results as CSV", "-results.csv", _results),
    Export("Timed &log as CSV", "-log.csv", _log),
    Export("&Scope as PNG", ".png", _picture),
)
