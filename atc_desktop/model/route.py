"""A route: the points that a flight passes, with a level and a speed at each."""

import math
from dataclasses import dataclass

from atc_desktop.model import limits
from atc_desktop.model.airspace import require_point
from atc_desktop.model.errors import InputError
from atc_desktop.model.units import Point

SAME_POINT_NMI = 1e-6


@dataclass(frozen=True)
class Waypoint:
    """A point of a route.

    `level` is the level over the point, and changes steadily along a leg. `speed_kt` holds for the leg
    that leaves it. Turns are flown by, except that at an `overfly` point the turn starts overhead.
    """

    point: Point
    level: float
    speed_kt: float
    name: str | None = None
    overfly: bool = False


Route = tuple[Waypoint, ...]
# A time, a point, a level, overfly, and the wind on the leg that follows in nautical miles a second.
RoutePoint = tuple[float, complex, float, bool, complex]


def require_route(callsign: str, route: Route) -> None:
    limits.require_at_most(f"points in the route of {callsign}", len(route), limits.MAX_ROUTE_POINTS)
    if len(route) < 2:
        raise InputError(f"the route of {callsign} needs at least two different points")
    before, far = (math.inf, math.inf), limits.MAX_DISTANCE_NMI
    for waypoint in route:
        (x, y), level, speed_kt = waypoint.point, waypoint.level, waypoint.speed_kt
        # Wording the messages would take longer than planning the route, so it waits for a fault.
        if not (-far <= x <= far and -far <= y <= far):
            require_point(f"the route of {callsign}", waypoint.point)
        if not (0 <= level <= limits.MAX_LEVEL and 1 <= speed_kt <= limits.MAX_SPEED_KT):
            limits.require_between(f"the flight level of {callsign}", level, 0, limits.MAX_LEVEL)
            limits.require_between(f"the speed of {callsign} in knots", speed_kt, 1, limits.MAX_SPEED_KT)
        if math.dist(before, waypoint.point) < SAME_POINT_NMI:
            raise InputError(f"the route of {callsign} has the same point twice in a row")
        before = waypoint.point
