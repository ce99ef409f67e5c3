"""The text of a radar label."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from atc_desktop.exercise.clearing.later import NextInstruction, next_to_give, shorthand
from atc_desktop.exercise.clearing.open_headings import OpenHeading
from atc_desktop.exercise.clock import clock_text
from atc_desktop.exercise.exit_levels import LevelNeed
from atc_desktop.exercise.preferences import MAX_REACTION_S
from atc_desktop.exercise.wording import airspeed_text, signed
from atc_desktop.flying.motion import heading_for_track
from atc_desktop.model.clearance import EXIT, Axis, Direct, Heading, Instruction, Level, Via
from atc_desktop.model.route import Route
from atc_desktop.model.units import (
    FEET_PER_LEVEL,
    Floats,
    Point,
    heading_deg,
    heading_text,
    minutes_text,
    point_of,
)
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

_LONGEST_NAME = 12
# A heading, or a leg of the route, shows in the label from this long before the aircraft begins it.
_SHOWN_AHEAD_S = 30.0
_LEVEL_TOLERANCE = 2.0
_LEAST_STEP_LEVELS = 7.0
_SLOWEST_CLIMB_FPM = 300.0
_LEAVING_SOON_S = 120.0


class LabelFields(NamedTuple):
    """What a label shows of the cleared route. It holds from `from_s` until `until_s`.

    `level` is the one that it is climbing or descending to, if it is, and `filed_level` the next that its
    route has after that.
    """

    flight: Flight
    from_s: float
    until_s: float
    name: str
    level: float | None
    fix: str
    filed_level: float | None


def label_fields(flight: Flight, now_s: float) -> LabelFields:
    route, times = flight.cleared_route, _waypoint_times(flight) - _SHOWN_AHEAD_S
    leg = min(max(int(times.searchsorted(now_s, "right")) - 1, 0), len(route) - 2)
    start, end = route[leg], route[leg + 1]
    climb = end.level - start.level
    is_level = abs(climb) * FEET_PER_LEVEL * 60 < _SLOWEST_CLIMB_FPM * (times[leg + 1] - times[leg])
    top = _end_of_change(route, leg)
    level = start.level if is_level else route[top].level
    onward = range(leg if is_level else top, len(route) - 1)
    change = next((i for i in onward if abs(route[i + 1].level - level) > _LEAST_STEP_LEVELS), None)
    # A direct can name a waypoint that was filed with no name.
    said = {each.point: each.value for each in flight.instructions if isinstance(each, Direct)}
    names = (waypoint.name or said.get(waypoint.point) for waypoint in route[leg + 1 :])
    fields = LabelFields(
        flight,
        float(times[leg]),
        float(times[leg + 1]) if leg < len(route) - 2 else math.inf,
        _short(flight.callsign) + (" LOCK" if flight.locked else ""),
        None if is_level else level,
        next((f" {_short(name)}" for name in names if name and name != EXIT), ""),
        None if change is None else round(route[_end_of_change(route, change)].level, -1),
    )
    vertical = [
        each
        for each in flight.instructions
        if isinstance(each, Level) or (isinstance(each, Via) and each.start)
    ]
    if not vertical or not isinstance(vertical[-1], Level):
        return fields
    # The cleared route has the levels that are yet to be given, which are not to be shown as its own.
    filed = label_fields(flight.as_filed, now_s)
    return fields._replace(
        from_s=max(fields.from_s, filed.from_s),
        until_s=min(fields.until_s, filed.until_s),
        level=filed.level,
        filed_level=None,
    )


def _end_of_change(route: Route, leg: int) -> int:
    """The index of the waypoint at which the climb or descent of a leg ends."""
    climb, end = route[leg + 1].level - route[leg].level, leg + 1
    while (
        abs(climb) >= _LEVEL_TOLERANCE
        and end + 1 < len(route)
        and (route[end + 1].level - route[end].level) * climb > 0
    ):
        end += 1
    return end


def _waypoint_times(flight: Flight) -> Floats:
    """When each point of the cleared route is passed. The timed route may have more points between them."""
    timed = iter(flight.timed_route)
    places = [complex(*waypoint.point) for waypoint in flight.cleared_route]
    return np.array([next(time_s for time_s, point, *_ in timed if point == place) for place in places])


def turn_in_force(flight: Flight, turns: Sequence[Instruction], now_s: float) -> Instruction | None:
    """The heading or direct for the label: a new one as soon as it is given, a later one once it is begun."""
    until_s = min(_cleared_until_s(flight, Axis.LATERAL, now_s), now_s + _SHOWN_AHEAD_S)
    return next((turn for turn in reversed(turns) if turn.at_s <= until_s), None)


def cleared_level(flight: Flight, now_s: float) -> float | None:
    """The level that a flight has last been told, unless it is for later. None if it has its route's."""
    until_s = min(_cleared_until_s(flight, Axis.VERTICAL, now_s), now_s + MAX_REACTION_S)
    for instruction in reversed(flight.instructions):
        if isinstance(instruction, Level) and instruction.at_s <= until_s:
            return instruction.level
        if isinstance(instruction, Via) and instruction.start and instruction.at_s <= now_s:
            break
    return None


def _cleared_until_s(flight: Flight, axis: Axis, now_s: float) -> float:
    """When a flight begins the newest clearance that it has been given on an axis, or now if it has begun."""
    for clearance in reversed(flight.clearances):
        start_s = next((each.at_s for each in clearance.instructions if each.axis is axis), math.inf)
        # A clearance that follows closely on another is dated from when that one begins.
        is_given = clearance.given_s <= now_s or clearance.given_s < start_s <= now_s + _SHOWN_AHEAD_S
        if is_given and start_s < math.inf:
            return max(start_s, now_s)
    return now_s


def _heading_deg(track: complex, wind_kt: complex, airspeed_kt: float) -> float:
    return heading_deg((0, 0), point_of(heading_for_track(track, wind_kt / airspeed_kt)))


def label_lines(
    fields: LabelFields,
    level: float,
    speed_kt: float,
    turn: Instruction | None = None,
    cleared: float | None = None,
    *,
    is_selected: bool = False,
    exit_point: str = "",
    need: LevelNeed | None = None,
) -> tuple[str, ...]:
    """The lines of a label. The selected flight's always has a place to click for a heading and a direct.

    A `cleared` level takes the place of the one that the route leads to. The third of four lines has the
    exit level and point, and any level to come on the filed route.
    """
    trend = ""
    target = fields.level if cleared is None else cleared
    if target is not None and abs(target - level) > _LEVEL_TOLERANCE:
        # A recording can end in mid-descent, at a level that nobody was cleared to.
        is_cruising = abs(target - round(target, -1)) <= _LEVEL_TOLERANCE
        trend = ("↑" if target > level else "↓") + f"{round(target, -1):03.0f}" * is_cruising
    heading, fix = " hdg" * is_selected, fields.fix or " dct" * is_selected
    if isinstance(turn, Heading):
        heading = f" {shorthand(turn)}"
    exit_level = need.level if need else fields.flight.exit_level
    leaving = []
    if exit_level is not None:
        leaving += [f"X{exit_level:03.0f}{need.arrow if need else ''}", _short(exit_point)]
        fix = "" if fix == f" {leaving[-1]}" and not is_selected else fix
    if fields.filed_level is not None:
        leaving.append(f"filed {fields.filed_level:03.0f}")
    lines = (
        f"{round(level):03d}{trend}{heading}",
        " ".join(filter(None, leaving)),
        f"{round(speed_kt):03d}{fix}",
    )
    return fields.name, *filter(None, lines)


def is_in_label(
    coming: NextInstruction, turn: Instruction | None, cleared: float | None, now_s: float
) -> bool:
    """Whether an instruction is about to begin and shows as the `turn` or the `cleared` level already."""
    instruction = coming.instruction
    if coming.is_left_to_controller or instruction.at_s > now_s + _SHOWN_AHEAD_S:
        return False
    return instruction is turn or (isinstance(instruction, Level) and instruction.level == cleared)


def reminder(
    upcoming: Sequence[NextInstruction], heading: OpenHeading | None, now_s: float
) -> tuple[str, bool]:
    """The line under a label, and whether it asks the controller to act."""
    if heading is not None and heading.leaves_s - now_s < _LEAVING_SOON_S:
        return (
            f"LEAVES {minutes_text(heading.leaves_s - now_s)}" if heading.leaves_s > now_s else "OUTSIDE",
            True,
        )
    due = [each for each in upcoming if each.is_due(now_s)]
    has_turn = any(each.instruction.is_lateral for each in upcoming)
    if heading is not None and heading.is_direct_clear and not (due or has_turn):
        return "DIRECT CLEAR", True
    if not upcoming:
        return "", False
    first = next_to_give([each.instruction for each in due], now_s)[0] if due else upcoming[0].instruction
    return f"{_short(shorthand(first))} {NextInstruction(first, bool(due)).countdown(now_s)}", bool(due)


def hover_lines(
    flight: Flight, now_s: float, point: Point, level: float, velocity_kt: Point, scenario: Scenario
) -> tuple[str, ...]:
    """The lines that a label gains while the mouse is over it. The velocity is over the ground."""
    airspeed_kt, north_deg = abs(flight.air_velocity_kt(now_s)), scenario.north_deg(point)
    wind_kt = scenario.wind.at(complex(*point), level)
    track = heading_text(heading_deg((0, 0), velocity_kt) - north_deg)
    heading = heading_text(_heading_deg(complex(*velocity_kt), wind_kt, airspeed_kt) - north_deg)
    return (
        f"{airspeed_text(airspeed_kt, level)} TRK {track}",
        *([f"TAS {airspeed_kt:.0f} HDG {heading}"] if wind_kt else []),
        *([f"TYPE {flight.type}"] if flight.type else []),
        f"EXIT {clock_text(flight.trajectory.end_s)}",
        *([f"DELAY {signed(flight.delay_s)} s"] if flight.clearances and not flight.is_on_heading else []),
    )


def _short(name: str) -> str:
    name = " ".join(name.split())
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
