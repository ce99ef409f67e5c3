"""The text of a radar label."""

import math
from itertools import pairwise
from typing import NamedTuple

from atc_desktop.exercise.clock import clock_text
from atc_desktop.exercise.wording import signed
from atc_desktop.model.airspace import Area
from atc_desktop.model.flight import Flight, Route
from atc_desktop.model.limits import MAX_LEVEL, MAX_SPEED_KT
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.trajectory import LEVEL, TIME, State, Trajectory, X
from atc_desktop.model.units import Point, heading_deg, heading_text, kt_to_mach, mach_to_kt, turn_deg

_LONGEST_NAME = 12
# A clearance shows in the label from this long before the aircraft acts on it.
_SHOWN_AHEAD_S = 30.0
_LEVEL_TOLERANCE = 2.0
_STRAIGHT_DEG = 0.01
_STEPS = range(4, -5, -1)


class MenuChoice(NamedTuple):
    text: str
    value: float
    is_current: bool


class LabelFields(NamedTuple):
    """What a label shows of the cleared route. It holds from `from_s` until `until_s`."""

    flight: Flight
    flown: Trajectory
    from_s: float
    until_s: float
    name: str
    level: float
    heading: str
    fix: str


def label_fields(flight: Flight, flown: Trajectory, scenario: Scenario, now_s: float) -> LabelFields:
    route, times = flight.route, flight.trajectory.rows[:, TIME] - _SHOWN_AHEAD_S
    leg = min(max(int(times.searchsorted(now_s, "right")) - 1, 0), len(route) - 2)
    start, end = route[leg], route[leg + 1]
    level, climb = end.level, end.level - start.level
    for waypoint in route[leg + 2 :]:
        if abs(climb) < _LEVEL_TOLERANCE or (waypoint.level - level) * climb <= 0:
            break
        level = waypoint.level
    return LabelFields(
        flight,
        flown,
        float(times[leg]),
        float(times[leg + 1]) if leg < len(route) - 2 else math.inf,
        _short(flight.callsign) + (" LOCK" if flight.locked else ""),
        level,
        _assigned_heading(flight, flown, leg, scenario),
        next((f" {_short(waypoint.name)}" for waypoint in route[leg + 1 :] if waypoint.name), ""),
    )


def _assigned_heading(flight: Flight, flown: Trajectory, leg: int, scenario: Scenario) -> str:
    """As spoken: the heading on which the aircraft, once out of its turn, points at the next corner."""
    route = flight.route
    # A new route starts at a point flown over, and until then the flight is on its filed route.
    if flight.filed is None or leg < next((i for i, point in enumerate(route) if point.overfly), 0):
        return ""
    first = next(i for i in range(leg, -1, -1) if _is_corner(route, i))
    last = next(i for i in range(leg + 1, len(route)) if _is_corner(route, i))
    corner = route[last].point
    if any(corner == filed.point for filed in flight.filed):
        return ""
    chords = pairwise(flown.between(*flight.trajectory.rows[[first, last], TIME])[:, X:LEVEL].tolist())
    start, end = min(
        chords,
        key=lambda chord: abs(turn_deg(heading_deg(*chord), heading_deg(chord[0], corner))),
        default=(route[first].point, corner),
    )
    return f" H{heading_text(heading_deg(start, end) - scenario.north_deg(route[first].point))}"


def _is_corner(route: Route, index: int) -> bool:
    """A route also has points where a climb ends, and those are on a straight line."""
    if index in (0, len(route) - 1) or route[index].overfly:
        return True
    before, here, after = (waypoint.point for waypoint in route[index - 1 : index + 2])
    return abs(turn_deg(heading_deg(before, here), heading_deg(here, after))) > _STRAIGHT_DEG


def label_lines(fields: LabelFields, level: float, speed_kt: float) -> tuple[str, ...]:
    climb = fields.level - level
    trend = f"{'↑' if climb > 0 else '↓'}{fields.level:03.0f}" if abs(climb) > _LEVEL_TOLERANCE else ""
    return fields.name, f"{round(level):03d}{trend}{fields.heading}", f"{round(speed_kt):03d}{fields.fix}"


def hover_lines(
    flight: Flight, point: Point, level: float, velocity_kt: Point, scenario: Scenario
) -> tuple[str, ...]:
    """The lines that a label gains while the mouse is over it."""
    track = heading_text(heading_deg((0, 0), velocity_kt) - scenario.north_deg(point))
    return (
        f"M{kt_to_mach(math.hypot(*velocity_kt), level):.2f} TRK {track}",
        f"EXIT {clock_text(flight.trajectory.end_s)}",
        *([f"DELAY {signed(flight.delay_s)} s"] if flight.filed else []),
    )


def level_choices(state: State, sector: Area) -> list[MenuChoice]:
    """The levels near an aircraft's own that lie within the sector, highest first."""
    own, (floor, ceiling) = round(state.level / 10) * 10, sector.levels
    levels = (own + 10 * step for step in _STEPS)
    return [
        MenuChoice(f"FL{level:03d}", level, level == own)
        for level in levels
        if level == own or max(floor, 10) <= level <= min(ceiling, MAX_LEVEL)
    ]


def speed_choices(state: State) -> list[MenuChoice]:
    """The Mach numbers near an aircraft's own, fastest first. The value of each is in knots."""
    own = round(kt_to_mach(state.ground_speed_kt, state.level) * 100)
    speeds_kt = {
        own + step: mach_to_kt((own + step) / 100, state.level) if step else state.ground_speed_kt
        for step in _STEPS
    }
    return [
        MenuChoice(f"M{mach / 100:.2f}   {speed_kt:.0f} kt", speed_kt, mach == own)
        for mach, speed_kt in speeds_kt.items()
        if 1 <= speed_kt <= MAX_SPEED_KT
    ]


def _short(name: str) -> str:
    name = " ".join(name.split())
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
