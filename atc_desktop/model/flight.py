"""A flight and its route."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from atc_desktop.model import limits
from atc_desktop.model.airspace import require_point
from atc_desktop.model.errors import InputError
from atc_desktop.model.motion import leg_duration
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.model.units import SECONDS_PER_HOUR, Point, point_of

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
RoutePoint = tuple[float, complex, float, bool]  # time, east + north·i, level and overfly


@dataclass(frozen=True)
class Flight:
    """An aircraft that exists from `start_s` until the end of its route.

    `route` is what it is cleared to fly. Once that has changed, `filed` keeps the route first asked for,
    which gives the starting heading and the exit time that delay counts from. `mach` remembers that the
    starting speed was given as a Mach number. The planner leaves a `locked` flight as it is.
    """

    callsign: str
    route: Route
    start_s: float = 0.0
    mach: float | None = None
    filed: Route | None = None
    locked: bool = False

    def __post_init__(self) -> None:
        limits.require_name("a callsign", self.callsign)
        limits.require_between(
            f"the start time of {self.callsign}", self.start_s, -limits.MAX_TIME_S, limits.MAX_TIME_S
        )
        _require_route(self.callsign, self.route)
        if self.filed is not None:
            _require_route(self.callsign, self.filed)

    @cached_property
    def trajectory(self) -> Trajectory:
        """The cleared route in time, with instant turns."""
        return _trajectory(self.route, self.start_s)

    @cached_property
    def filed_trajectory(self) -> Trajectory:
        return self.trajectory if self.filed is None else _trajectory(self.filed, self.start_s)

    @property
    def delay_s(self) -> float:
        return 0.0 if self.filed is None else self.trajectory.end_s - self.filed_trajectory.end_s

    def rerouted(self, route: Route) -> Self:
        return type(self)(
            self.callsign, route, self.start_s, self.mach, self.filed or self.route, self.locked
        )

    def rerouted_through(self, points: Sequence[RoutePoint]) -> Self:
        """At the speeds that keep the points' times. A point that the route has now keeps its name."""
        names, route = {waypoint.point: waypoint.name for waypoint in self.route}, []
        speeds = [round(abs(b[1] - a[1]) / (b[0] - a[0]) * SECONDS_PER_HOUR, 10) for a, b in pairwise(points)]
        for (_, here, level, overfly), speed_kt in zip(points, (*speeds, speeds[-1]), strict=True):
            route.append(Waypoint(point_of(here), level, speed_kt, names.get(point_of(here)), overfly))
        return self.rerouted(tuple(route))


def _require_route(callsign: str, route: Route) -> None:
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


def timed_points(route: Route, start_s: float) -> list[RoutePoint]:
    """When each point is passed, with instant turns."""
    points, time_s = [], float(start_s)
    before, speed_kt = complex(*route[0].point), route[0].speed_kt
    for waypoint in route:
        here = complex(*waypoint.point)
        time_s += leg_duration(here - before, speed_kt) * SECONDS_PER_HOUR
        points.append((time_s, here, waypoint.level, waypoint.overfly))
        before, speed_kt = here, waypoint.speed_kt
    return points


def _trajectory(route: Route, start_s: float) -> Trajectory:
    rows = [(time_s, here.real, here.imag, level) for time_s, here, level, _ in timed_points(route, start_s)]
    return Trajectory(np.array(rows, dtype=float))
