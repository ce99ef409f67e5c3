"""A clearance typed in a controller's shorthand, such as "KLM12 H085 C370"."""

import re
from collections.abc import Iterator
from dataclasses import replace

from atc_desktop.model.aircraft import LOWEST_MACH_LEVEL
from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import Heading, Instruction, Level, NormalSpeed, Speed
from atc_desktop.model.errors import InputError
from atc_desktop.model.levels import CRUISING_LEVELS
from atc_desktop.model.limits import require_between
from atc_desktop.traffic.filed_route import direct_to, known_fixes, own_navigation, waypoints_ahead
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

MOST_CHARACTERS = 200
SHORTHAND = {
    "H085": "heading",
    "PH": "present heading",
    "L20/R20": "turn by degrees",
    "D REDFA": "direct",
    "R": "own navigation",
    "C370": "level",
    "C370 V1500": "at a rate",
    "C290 BY REDFA": "by a fix",
    "M78/S280": "Mach/knots",
    "NS": "normal speed",
}
_MOST_TURN_DEG = 175
_EXCLUSIVE = (
    {"heading", "present", "turn", "direct", "resume"},
    {"mach", "ias", "normal"},
    {"level"},
    {"rate", "by"},
)
_MOST_COMPLETIONS = 12
_FLYING_KT = 120, 650
_ITEM = re.compile(
    r"(?:H|HDG) ?(?P<heading>\d{1,3})|(?:C|CFL|FL?) ?(?P<level>\d{2,3})|M ?0?[.,]?(?P<mach>\d\d)"
    r"|(?:S|IAS) ?(?P<ias>\d{3})|(?:DCT|D) (?P<direct>\S+)|(?P<present>PH)|(?P<turn>[LR] ?\d{1,3})"
    r"|V ?(?P<rate>\d{1,5})|BY (?P<by>\S+)|(?P<normal>NS)|(?P<resume>RON|RESUME|R)",
    re.ASCII,
)


def parse(
    text: str, scenario: Scenario, selected: str | None, now_s: float
) -> tuple[str, tuple[Instruction, ...]]:
    """The callsign and the instructions of a line. The callsign may be left out for the selected flight."""
    flight, rest = _split(text, scenario, selected, now_s)
    if flight is None:
        word = rest.partition(" ")[0]
        raise InputError(
            f"there is no flight {word}" if word and not _ITEM.match(rest) else "start with a callsign"
        )
    said: dict[str, str] = {}
    while rest or not said:
        item = _ITEM.match(rest)
        if item is None or rest[item.end() :][:1].strip():
            fault = (
                f"{rest.partition(' ')[0]} is no flight or instruction"
                if rest
                else "an instruction is missing"
            )
            raise InputError(f"{fault}; use {', '.join(map(' '.join, SHORTHAND.items()))}")
        kind, rest = str(item.lastgroup), rest[item.end() :].strip()
        for group in _EXCLUSIVE:
            if kind in group and group & said.keys():
                raise InputError(f"{item[0]} contradicts an instruction before it")
        said[kind] = item[kind]
    return flight.callsign, tuple(_instructions(said, flight, scenario, now_s))


def completions(text: str, scenario: Scenario, selected: str | None, now_s: float) -> list[str]:
    """The lines that a typed one could become if its last word were finished."""
    before, _, start = text.upper().rpartition(" ")
    flight, _ = _split(text, scenario, selected, now_s)
    previous = before.rpartition(" ")[2]
    if flight is not None and previous in ("D", "DCT"):
        names = [fix.name for fix in known_fixes(flight, scenario, now_s)]
    elif flight is not None and previous == "BY":
        names = [fix.name for fix in waypoints_ahead(flight, now_s)]
    elif flight is not None and before and start:
        names = ["PH", "NS", "BY", *([] if flight.exit_level is None else [f"C{flight.exit_level:03.0f}"])]
    else:
        names = sorted(each.callsign for each in _flying(scenario, now_s)) if start and not before else []
    found = dict.fromkeys(name for name in names if name.upper().startswith(start) and name.upper() != start)
    return [f"{before} {name} ".lstrip() for name in found][:_MOST_COMPLETIONS]


def turned_by(right_deg: int, flight: Flight, scenario: Scenario, at_s: float) -> Heading:
    """The heading, in whole degrees, that is so far to the right of the one that a flight has."""
    present_deg = replace(flight, air=scenario.air).true_heading_deg(at_s)
    return Heading(at_s, (round(present_deg) + right_deg) % 360 or 360)


def _fix(name: str, flight: Flight, scenario: Scenario, at_s: float) -> Fix:
    for fix in known_fixes(flight, scenario, at_s):
        if fix.name.upper() == name:
            return fix
    raise InputError(f"there is no fix {name}")


def _flying(scenario: Scenario, now_s: float) -> list[Flight]:
    return [flight for flight in scenario.flights if flight.trajectory.end_s > now_s]


def _split(text: str, scenario: Scenario, selected: str | None, now_s: float) -> tuple[Flight | None, str]:
    words = " ".join(text[:MOST_CHARACTERS].upper().split())
    named = [each for each in _flying(scenario, now_s) if f"{words} ".startswith(f"{each.callsign.upper()} ")]
    if flight := max(named, key=lambda each: len(each.callsign), default=None):
        return flight, words[len(flight.callsign) :].strip()
    return scenario.flight(selected) if selected else None, words


def _instructions(
    said: dict[str, str], flight: Flight, scenario: Scenario, at_s: float
) -> Iterator[Instruction]:
    level = float(said["level"]) if "level" in said else None
    if level is not None:
        if level not in CRUISING_LEVELS:
            raise InputError(f"FL{level:03.0f} is not a cruising level")
        rate_fpm = int(said["rate"]) if "rate" in said else None
        by_fix = _fix(said["by"], flight, scenario, at_s) if "by" in said else None
        yield Level(at_s, level, rate_fpm=rate_fpm, by_fix=by_fix)
    elif said.keys() & {"rate", "by"}:
        raise InputError("a rate or a fix goes with a level, such as C370 V1500 or C290 BY REDFA")
    if "normal" in said:
        yield NormalSpeed(at_s)
    if said.keys() & {"mach", "ias"}:
        is_mach, at_level = "mach" in said, level or flight.trajectory.state_at(at_s).level
        if is_mach != (at_level >= LOWEST_MACH_LEVEL):
            how = "in knots, such as S280" if is_mach else "as a Mach number, such as M78"
            raise InputError(f"at FL{at_level:03.0f} a speed is given {how}")
        speed = Speed(at_s, int(said["mach"]) / 100 if is_mach else int(said["ias"]), is_mach)
        require_between(
            f"the true airspeed of {flight.callsign} in knots", speed.true_kt(at_level), *_FLYING_KT
        )
        yield speed
    if "heading" in said:
        if int(said["heading"]) > 360:
            raise InputError(f"a heading is from 001 to 360, not {said['heading']}")
        yield Heading(at_s, int(said["heading"]) or 360)
    if "present" in said:
        yield turned_by(0, flight, scenario, at_s)
    if "turn" in said:
        side, degrees = said["turn"][0], int(said["turn"][1:])
        require_between("a turn in degrees", degrees, 1, _MOST_TURN_DEG)
        yield turned_by(degrees if side == "R" else -degrees, flight, scenario, at_s)
    if "direct" in said:
        yield direct_to(_fix(said["direct"], flight, scenario, at_s), flight, scenario, at_s)
    if "resume" in said:
        yield replace(own_navigation(flight, scenario, at_s), at_s=at_s)
