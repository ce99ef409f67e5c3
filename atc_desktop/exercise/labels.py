"""The text of a radar label."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from atc_desktop.exercise.clock import clock_text
from atc_desktop.exercise.wording import airspeed_text, signed
from atc_desktop.model.flight import Flight, Route
from atc_desktop.model.motion import heading_for_track
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.trajectory import LEVEL, Trajectory, X
from atc_desktop.model.units import Floats, Point, heading_deg, heading_text, point_of, turn_deg

_LONGEST_NAME = 12
# A clearance shows in the label from this long before the aircraft acts on it.
_SHOWN_AHEAD_S = 30.0
_LEVEL_TOLERANCE = 2.0
_STRAIGHT_DEG = 0.01
_JUST_AFTER_S = 0.01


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
    route, times = flight.route, _waypoint_times(flight) - _SHOWN_AHEAD_S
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


def _waypoint_times(flight: Flight) -> Floats:
    """A wind that varies puts points between the waypoints of the timed route."""
    timed = iter(flight.timed_route)
    places = [complex(*waypoint.point) for waypoint in flight.route]
    return np.array([next(time_s for time_s, point, *_ in timed if point == place) for place in places])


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
    from_s, until_s = _waypoint_times(flight)[[first, last]].tolist()
    start, end = route[first].point, corner
    if route[first].overfly:
        # A turn that starts overhead ends off the leg, and so on another track. One flown by does not.
        start, end = min(
            pairwise(flown.between(from_s, until_s)[:, X:LEVEL].tolist()),
            key=lambda chord: abs(turn_deg(heading_deg(*chord), heading_deg(chord[0], corner))),
            default=(start, end),
        )
    wind_kt = scenario.wind.at((complex(*route[first].point) + complex(*corner)) / 2, route[last].level)
    airspeed_kt = abs(flight.air_velocity_kt(from_s + _JUST_AFTER_S))
    heading = _heading_deg(complex(*end) - complex(*start), wind_kt, airspeed_kt)
    return f" H{heading_text(heading - scenario.north_deg(route[first].point))}"


def _heading_deg(track: complex, wind_kt: complex, airspeed_kt: float) -> float:
    return heading_deg((0, 0), point_of(heading_for_track(track, wind_kt / airspeed_kt)))


def _is_corner(route: Route, index: int) -> bool:
    """A route also has points where a climb ends or the wind changes, and those are on a straight line."""
    if index in (0, len(route) - 1) or route[index].overfly:
        return True
    before, here, after = (waypoint.point for waypoint in route[index - 1 : index + 2])
    return abs(turn_deg(heading_deg(before, here), heading_deg(here, after))) > _STRAIGHT_DEG


def label_lines(fields: LabelFields, level: float, speed_kt: float) -> tuple[str, ...]:
    climb = fields.level - level
    trend = f"{'↑' if climb > 0 else '↓'}{fields.level:03.0f}" if abs(climb) > _LEVEL_TOLERANCE else ""
    return fields.name, f"{round(level):03d}{trend}{fields.heading}", f"{round(speed_kt):03d}{fields.fix}"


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
        *([f"DELAY {signed(flight.delay_s)} s"] if flight.filed else []),
    )


def _short(name: str) -> str:
    name = " ".join(name.split())
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
