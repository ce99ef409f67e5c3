"""The public functions, which `atc_desktop` itself exports."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from pathlib import Path

from atc_desktop import planner
from atc_desktop.exercise.clearing.typed import MOST_CHARACTERS, parse
from atc_desktop.flying.air import Air
from atc_desktop.formats import files
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.scenario.flyable import tried_in
from atc_desktop.formats.scenario.instructions import read_instructions
from atc_desktop.model.clearance import Clearance, Instruction, begun_at
from atc_desktop.model.conflict import Conflict
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_TIME_S, require_at_most, require_between
from atc_desktop.model.settings import Settings
from atc_desktop.study import generator
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.resolution import Plan, Resolution
from atc_desktop.traffic.scenario import Scenario

__all__ = [
    "InputError",
    "Settings",
    "advise",
    "clear",
    "conflicts",
    "generate",
    "inspect",
    "load",
    "plan",
    "save",
]

_warn = logging.getLogger("atc_desktop").warning


def load(source: str | Path | Mapping[str, object], *, sector: str | None = None) -> Scenario:
    """A file in any format, a bundled scenario, or a scenario file's dict. What was skipped is a warning."""
    return files.load(source, sector=sector, notify=_warn)


def generate(
    aircraft: int,
    seed: int,
    *,
    obstacle: bool = False,
    levels: str | tuple[float, float] | None = None,
    minutes: float | None = None,
    exit_levels: float | None = None,
    sector: Scenario | str | Path | Mapping[str, object] = "DELTA",
) -> Scenario:
    """Random traffic, as the command makes it. `sector` is a scenario, or anything that `load` reads."""
    return generator.generate(
        sector if isinstance(sector, Scenario) else load(sector),
        aircraft,
        seed,
        obstacle=obstacle,
        levels=generator.parse_levels(levels) if isinstance(levels, str) else levels,
        minutes=minutes,
        exit_levels_pct=exit_levels,
    )


def plan(scenario: Scenario, settings: Settings | None = None) -> Plan:
    """Plan every flight. The scenario itself is not changed."""
    return planner.plan(scenario, settings or Settings())


def conflicts(
    scenario: Scenario, settings: Settings | None = None, *, at_s: float = 0
) -> tuple[Conflict, ...]:
    """The conflicts on the present routes from a time on, earliest first, with no speed error."""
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
    """The scenario with a clearance given at a time, as text or a list. It is not checked for conflicts."""
    if not isinstance(scenario, Scenario):
        raise InputError(f"a clearance is given in a scenario, not in a {type(scenario).__name__}")
    if not (isinstance(at_s, Real) and -MAX_TIME_S <= at_s <= MAX_TIME_S):
        raise InputError(
            f"the time must be a number of seconds within {MAX_TIME_S:,} of 0, not {quoted(at_s)}"
        )
    flight, given_s = scenario.flight(callsign), float(at_s)
    if (end_s := flight.trajectory.end_s) <= given_s:
        raise InputError(f"{callsign} has ended its flight by then, at {end_s:.0f} s")
    if isinstance(instructions, str):
        given = _typed(instructions, flight, scenario, given_s)
    elif isinstance(instructions, Iterable) and not isinstance(instructions, Mapping | bytes):
        given = read_instructions(instructions, flight, scenario, given_s)
    else:
        raise InputError('instructions are a text such as "H085 C370", or a list')
    if not given:
        return scenario
    cleared = replace(flight, clearances=(*flight.clearances, Clearance(given_s, given)), air=Air())
    return scenario.with_flights(tried_in(scenario.air, cleared))


def _typed(text: str, flight: Flight, scenario: Scenario, given_s: float) -> tuple[Instruction, ...]:
    """The instructions of a typed line. A flight that has not begun carries them out as it does."""
    require_at_most("characters in a clearance", len(text), MOST_CHARACTERS)
    addressed, instructions = parse(text, scenario, flight.callsign, given_s)
    if addressed != flight.callsign:
        raise InputError(f"the clearance is for {flight.callsign}, but its text names {addressed}")
    return begun_at(instructions, max(given_s, flight.start_s))


def inspect(scenario: Scenario, callsign: str, settings: Settings | None = None) -> planner.Inspection:
    """The steps of the search for one flight, against the present routes of all the others."""
    return planner.inspect(planner.Request(scenario, callsign, settings or Settings()))


def save(result: Plan | Scenario, path: str | Path) -> None:
    """Write in the format of the suffix: .json, .scn, .geojson or .csv."""
    if isinstance(result, Plan):
        files.save(result.scenario, path, plan=result, notify=_warn)
    else:
        files.save(result, path, notify=_warn)
