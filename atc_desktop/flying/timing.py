"""A route of waypoints in time, with instant turns, and the way back from times to speeds."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from atc_desktop.flying.motion import leg_duration, unit
from atc_desktop.model.errors import InputError
from atc_desktop.model.flight_plan import FlightPlan
from atc_desktop.model.route import Route, RoutePoint, Waypoint
from atc_desktop.model.units import SECONDS_PER_HOUR, Point, mach_to_kt, point_of
from atc_desktop.model.wind import PIECE_NMI, Wind

# A climb at one Mach number is timed in pieces of at most this many levels, each at the speed of its middle.
PIECE_LEVELS = 20.0
_AS_GOOD_AS_PASSED_NMI = 5.0
_NMI_PER_SECOND_OFF_SCHEDULE = 0.03


def time_filed_route(plan: FlightPlan, wind: Wind) -> list[RoutePoint]:
    route, level = plan.route, plan.route[0].level
    if any(waypoint.level != level for waypoint in route) and (mach := plan.held_mach):
        route = tuple(_at_mach(route, mach))
    return time_route(plan, route, plan.start_s, wind)


def time_route(plan: FlightPlan, route: Route, start_s: float, wind: Wind) -> list[RoutePoint]:
    """When a flight passes each point of a route. A wind that varies adds points along the legs."""
    points, time_s, is_still = [], float(start_s), wind.is_still
    is_steady = is_still or wind.is_uniform or not plan.holds_airspeed
    for a, b in pairwise(route if is_steady else _in_pieces(route, wind)):
        here, there = complex(*a.point), complex(*b.point)
        wind_kt = 0j if is_still else wind.at((here + there) / 2, (a.level + b.level) / 2)
        carried_kt = wind_kt if wind_kt and plan.holds_airspeed else 0j
        if carried_kt:
            require_headway(plan, a.speed_kt, carried_kt)
        elif wind_kt and abs(a.speed_kt * unit(there - here) - wind_kt) <= abs(wind_kt):
            wind_kt = 0j  # a recording that no airspeed explains is turned as in still air
        points.append((time_s, here, a.level, a.overfly, wind_kt / SECONDS_PER_HOUR))
        time_s += leg_duration(there - here, a.speed_kt, carried_kt) * SECONDS_PER_HOUR
    points.append((time_s, there, b.level, b.overfly, points[-1][4]))
    return points


def require_headway(plan: FlightPlan, airspeed_kt: float, wind_kt: complex) -> None:
    if abs(wind_kt) >= airspeed_kt:
        raise InputError(
            f"{plan.callsign} cannot make way against the wind: it flies at {airspeed_kt:.0f} kt, "
            f"and the wind on its route reaches {abs(wind_kt):.0f} kt"
        )


def route_through(
    plan: FlightPlan, points: Sequence[RoutePoint], wind: Wind, names: Mapping[Point, str]
) -> Route:
    """The route that passes some points at their times."""
    speeds_kt = []
    for a, b in pairwise(points):
        wind_kt = wind.at((a[1] + b[1]) / 2, (a[2] + b[2]) / 2) if plan.holds_airspeed else 0j
        speeds_kt.append(round(abs((b[1] - a[1]) / (b[0] - a[0]) * SECONDS_PER_HOUR - wind_kt), 10))
    return tuple(
        Waypoint(point_of(here), level, speed_kt, names.get(point_of(here)), overfly)
        for (_, here, level, overfly, _), speed_kt in zip(points, (*speeds_kt, speeds_kt[-1]), strict=True)
    )


def next_waypoint(route: Route, timed: Sequence[RoutePoint], here: complex, time_s: float) -> int:
    """The index of the first waypoint that an aircraft, on or off its route, has yet to come abeam of.

    It is the last at the latest. Where a route doubles back, the time tells which leg the aircraft is beside.
    """
    passed_s = {place: at_s for at_s, place, *_ in timed}
    best, first = math.inf, 1
    for number, (a, b) in enumerate(pairwise(complex(*waypoint.point) for waypoint in route), 1):
        share = min(max(((here - a) / (b - a)).real, 0.0), 1.0)
        late_s = time_s - passed_s[a] - share * (passed_s[b] - passed_s[a])
        misfit = abs(a + (b - a) * share - here) + abs(late_s) * _NMI_PER_SECOND_OFF_SCHEDULE
        if misfit < best:
            best, first = misfit, number + ((1 - share) * abs(b - a) < _AS_GOOD_AS_PASSED_NMI)
    return min(first, len(route) - 1)


def _at_mach(route: Route, mach: float) -> Iterator[Waypoint]:
    for a, b in pairwise(route):
        pieces = max(math.ceil(abs(b.level - a.level) / PIECE_LEVELS), 1)
        for start in _piece_starts(a, b, pieces):
            speed_kt = mach_to_kt(mach, start.level + (b.level - a.level) / pieces / 2)
            yield Waypoint(start.point, start.level, speed_kt, start.name, start.overfly)
    yield route[-1]


def _in_pieces(route: Route, wind: Wind) -> Iterator[Waypoint]:
    for a, b in pairwise(route):
        varies = wind.is_field or a.level != b.level
        yield from _piece_starts(a, b, math.ceil(math.dist(a.point, b.point) / PIECE_NMI - 1e-6) * varies)
    yield route[-1]


def _piece_starts(a: Waypoint, b: Waypoint, pieces: int) -> Iterator[Waypoint]:
    yield a
    start, leg = complex(*a.point), complex(*b.point) - complex(*a.point)
    for share in (piece / pieces for piece in range(1, pieces)):
        yield Waypoint(point_of(start + leg * share), a.level + (b.level - a.level) * share, a.speed_kt)
