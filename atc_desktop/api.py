"""The public functions, which `atc_desktop` itself exports."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from atc_desktop import planner
from atc_desktop.exercise.clearing.typed import parse
from atc_desktop.formats import files
from atc_desktop.formats.scenario.reader import read_instructions
from atc_desktop.model.clearance import Clearance, Instruction
from atc_desktop.model.conflict import Conflict
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_TIME_S, require_between
from atc_desktop.model.settings import Settings
from atc_desktop.traffic.resolution import Plan, Resolution
from atc_desktop.traffic.scenario import Scenario

__all__ = ["InputError", "Settings", "advise", "clear", "conflicts", "inspect", "load", "plan", "save"]


def load(source: str | Path | Mapping[str, object], *, sector: str | None = None) -> Scenario:
    """A file in any format, a bundled scenario, or a scenario file's dict. What was skipped is a warning."""
    return files.load(source, sector=sector, notify=logging.getLogger("atc_desktop").warning)


def plan(scenario: Scenario, settings: Settings | None = None) -> Plan:
    """Plan every flight. The scenario itself is not changed."""
    return planner.plan(scenario, settings or Settings())


def conflicts(
    scenario: Scenario, settings: Settings | None = None, *, at_s: float = 0
) -> tuple[Conflict, ...]:
    """The conflicts on the present routes from a time on, earliest first, without the risks from speed error."""
    require_between("the time", at_s, -MAX_TIME_S, MAX_TIME_S)
    return planner.predict_conflicts(scenario, replace(settings or Settings(), speed_error_pct=0), at_s)


def advise(
    scenario: Scenario, callsign: str, settings: Settings | None = None, *, at_s: float = 0
) -> Resolution:
    """Advice for one flight against all the others, from where it is at a time."""
    return planner.advise_at(scenario, callsign, settings or Settings(), at_s)


def clear(
    scenario: Scenario,
    callsign: str,
    instructions: str | Iterable[Instruction | Mapping[str, object]],
    *,
    at_s: float = 0,
) -> Scenario:
    """The scenario with a clearance given at a time: as typed in the window, or as a list. It is not checked."""
    require_between("the time", at_s, -MAX_TIME_S, MAX_TIME_S)
    flight = scenario.flight(callsign)
    if (end_s := flight.trajectory.end_s) <= at_s:
        raise InputError(f"{callsign} has ended its flight by then, at {end_s:.0f} s")
    given: list[Instruction] = []
    if isinstance(instructions, str):
        addressed, typed = parse(instructions, scenario, callsign, at_s)
        if addressed != callsign:
            raise InputError(f"the clearance is for {callsign}, but its text names {addressed}")
        given += typed
    elif isinstance(instructions, Mapping) or not isinstance(instructions, Iterable):
        raise InputError('instructions are a text such as "H085 C370", or a list')
    else:
        for each in instructions:
            given += (
                [each] if isinstance(each, Instruction) else read_instructions([each], flight, scenario, at_s)
            )
    if not given:
        return scenario
    return scenario.with_flights(scenario.cleared(flight, Clearance(at_s, tuple(given))))


def inspect(scenario: Scenario, callsign: str, settings: Settings | None = None) -> planner.Inspection:
    """The steps of the search for one flight, against the present routes of all the others."""
    return planner.inspect(planner.Request(scenario, callsign, settings or Settings()))


def save(result: Plan | Scenario, path: str | Path) -> None:
    """Write in the format of the suffix: .json, .scn, .geojson or .csv."""
    if isinstance(result, Plan):
        files.save(result.scenario, path, plan=result)
    else:
        files.save(result, path)
