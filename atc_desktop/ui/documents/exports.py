"""Files for other programs. Writing one does not count as saving."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QBuffer
from PySide6.QtWidgets import QWidget

from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.formats.atomic_write import write_atomically
from atc_desktop.formats.files import save
from atc_desktop.formats.parsing.text import csv_text
from atc_desktop.model.errors import Cancel
from atc_desktop.model.resolution import Plan
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.planner import plan

Write = Callable[[Path, Cancel], None]


class Export(NamedTuple):
    """`prepare` runs on the window's thread, and gives what then writes the file on another."""

    label: str
    ending: str
    prepare: Callable[[WorkingPosition, QWidget], Write]


def png(widget: QWidget) -> bytes:
    buffer = QBuffer()
    widget.grab().save(buffer, "PNG")
    return bytes(buffer.data().data())


def _prepare_picture(_: WorkingPosition, scope: QWidget) -> Write:
    data = png(scope)
    return lambda path, _: write_atomically(path, data)


def _prepare_routes(position: WorkingPosition, _: QWidget) -> Write:
    cleared = Plan(position.scenario, position.settings, ())
    return lambda path, _: save(cleared.scenario, path, plan=cleared)


def _prepare_results(position: WorkingPosition, _: QWidget) -> Write:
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


def _prepare_log(position: WorkingPosition, _: QWidget) -> Write:
    rows = position.exercise.log.rows()
    return lambda path, _: write_atomically(path, csv_text(rows).encode("utf-8-sig", errors="replace"))


EXPORTS = (
    Export("&BlueSky scenario", ".scn", _prepare_routes),
    Export("&GeoJSON", ".geojson", _prepare_results),
    Export("&Results as CSV", "-results.csv", _prepare_results),
    Export("Timed &log as CSV", "-log.csv", _prepare_log),
    Export("&Scope as PNG", ".png", _prepare_picture),
)
