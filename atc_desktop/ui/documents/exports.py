"""Files for other programs. Writing one does not count as saving."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QBuffer
from PySide6.QtWidgets import QWidget

from atc_desktop.exercise.run.log_file import log_bytes
from atc_desktop.exercise.run.recorder import Recorder
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.formats.atomic_write import write_atomically
from atc_desktop.formats.files import save
from atc_desktop.formats.parsing.text import csv_text
from atc_desktop.model.errors import Cancel
from atc_desktop.model.settings import Settings
from atc_desktop.model.words import listed
from atc_desktop.planner import plan, predict_conflicts
from atc_desktop.traffic.resolution import Plan
from atc_desktop.traffic.scenario import Scenario

Write = Callable[[Path, Cancel], str | None]  # gives a sentence on what the file could not hold


class Exportable(NamedTuple):
    """What a window has that can be exported."""

    position: WorkingPosition
    recorder: Recorder
    scope: QWidget


class Export(NamedTuple):
    """`prepare` runs on the window's thread, and gives what then writes the file on another."""

    label: str
    ending: str
    prepare: Callable[[Exportable], Write]


def png(widget: QWidget) -> bytes:
    buffer = QBuffer()
    widget.grab().save(buffer, "PNG")
    return bytes(buffer.data().data())


def _prepare_picture(source: Exportable) -> Write:
    data = png(source.scope)
    return lambda path, _: write_atomically(path, data)


def _prepare_routes(source: Exportable) -> Write:
    cleared = Plan(source.position.scenario, source.position.settings, ())

    def write(path: Path, _: Cancel) -> str:
        notes: list[str] = []
        save(cleared.scenario, path, plan=cleared, notify=notes.append)
        return " ".join(notes)

    return write


def _prepare_results(source: Exportable) -> Write:
    scenario, settings = source.position.scenario, source.position.settings
    return lambda path, cancel: save(scenario, path, plan=_as_cleared(scenario, settings, cancel))


def _as_cleared(scenario: Scenario, settings: Settings, cancel: Cancel) -> Plan:
    """The figures of the routes as they stand. With every flight locked, the planner only checks them."""
    locked = replace(scenario, flights=tuple(replace(flight, locked=True) for flight in scenario.flights))
    results = tuple(
        replace(
            result,
            status="rerouted" if result.status == "unchanged" and result.flight.clearances else result.status,
            reason=result.reason and _conflict_text(scenario, settings, result.callsign),
        )
        for result in plan(locked, replace(settings, order="entry"), cancel=cancel).flights
    )
    return Plan(scenario, settings, results)


def _conflict_text(scenario: Scenario, settings: Settings, callsign: str) -> str:
    conflicts = predict_conflicts(scenario, replace(settings, speed_error_pct=0), callsign=callsign)
    names = (f"no-fly zone {each.other}" if each.is_no_fly_zone else each.other for each in conflicts)
    return f"in conflict with {listed(names)}" if conflicts else "clear with real turns, but not as drawn"


def _prepare_events(source: Exportable) -> Write:
    events = source.recorder.events_so_far()
    return lambda path, _: write_atomically(path, log_bytes(events))


def _prepare_log(source: Exportable) -> Write:
    rows = source.position.exercise.log.table()
    return lambda path, _: write_atomically(path, csv_text(rows).encode("utf-8-sig", errors="replace"))


EXPORTS = (
    Export("&BlueSky scenario", ".scn", _prepare_routes),
    Export("&GeoJSON", ".geojson", _prepare_results),
    Export("&Results as CSV", "-results.csv", _prepare_results),
    Export("Timed &log as CSV", "-log.csv", _prepare_log),
    Export("Log for re&play and analysis", ".jsonl", _prepare_events),
    Export("&Scope as PNG", ".png", _prepare_picture),
)
