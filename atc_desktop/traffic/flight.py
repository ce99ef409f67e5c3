"""A flight and its route."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from atc_desktop.flying.motion import leg_duration
from atc_desktop.model import limits
from atc_desktop.model.aircraft import Performance, performance_of
from atc_desktop.model.airspace import Fix
from atc_desktop.model.errors import InputError
from atc_desktop.model.route import Route, RoutePoint, Waypoint, require_route
from atc_desktop.model.trajectory import LEVEL, Trajectory
from atc_desktop.model.units import SECONDS_PER_HOUR, point_of
from atc_desktop.model.wind import PIECE_NMI, STILL_AIR, Wind

_NEARLY_LEVEL = 10.0


@dataclass(frozen=True)
class Flight:
    """An aircraft that exists from `start_s` until the end of its route.

    `route` is what it is cleared to fly. Once that has changed, `filed` keeps the route first asked for,
    which gives the starting heading and the exit time that delay counts from. `mach` remembers that the
    starting speed was given as a Mach number. The planner leaves a `locked` flight as it is.

    The speeds of its routes are true airspeeds if it has a `mach` or `gives_airspeed`, and otherwise they
    are over the ground, as in a recording. `type` is an ICAO type designator. Its scenario sets its `wind`.
    A simulator may know its `own_performance`, which is not saved.
    """

    callsign: str
    route: Route
    start_s: float = 0.0
    mach: float | None = None
    filed: Route | None = None
    locked: bool = False
    gives_airspeed: bool = False
    type: str | None = None
    wind: Wind = field(default=STILL_AIR, repr=False)
    own_performance: Performance | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        limits.require_name("a callsign", self.callsign)
        limits.require_between(
            f"the start time of {self.callsign}", self.start_s, -limits.MAX_TIME_S, limits.MAX_TIME_S
        )
        require_route(self.callsign, self.route)
        if self.filed is not None:
            require_route(self.callsign, self.filed)
        if self.type is not None and not re.fullmatch(r"[A-Z][A-Z0-9]{1,3}", self.type):
            raise InputError(f"the type of {self.callsign} must be an ICAO designator, such as A320")
        if not self.wind.is_still:
            _ = self.timed_route, self.timed_filed_route  # these refuse a wind that is too strong

    @property
    def holds_airspeed(self) -> bool:
        return self.gives_airspeed or self.mach is not None

    @property
    def is_on_heading(self) -> bool:
        """Whether it was left on a heading, so that its route ends somewhere else than was filed."""
        return self.filed is not None and self.route[-1].point != self.filed[-1].point

    @property
    def performance(self) -> Performance:
        return self.own_performance or performance_of(self.type)

    @cached_property
    def timed_route(self) -> list[RoutePoint]:
        """When each point is passed, with instant turns. A wind that varies adds points along the legs."""
        return self._timed(self.route)

    @cached_property
    def timed_filed_route(self) -> list[RoutePoint]:
        return self.timed_route if self.filed is None else self._timed(self.filed)

    @cached_property
    def trajectory(self) -> Trajectory:
        """The cleared route in time, with instant turns."""
        return _trajectory(self.timed_route)

    @cached_property
    def filed_trajectory(self) -> Trajectory:
        return self.trajectory if self.filed is None else _trajectory(self.timed_filed_route)

    @property
    def delay_s(self) -> float:
        return 0.0 if self.filed is None else self.timed_route[-1][0] - self.timed_filed_route[-1][0]

    def air_velocity_kt(self, time_s: float, *, as_filed: bool = False) -> complex:
        """With instant turns. Its size is the true airspeed, and it points along the heading."""
        points = self.timed_filed_route if as_filed else self.timed_route
        a, b = next((leg for leg in pairwise(points) if leg[1][0] > time_s), points[-2:])
        return ((b[1] - a[1]) / (b[0] - a[0]) - a[4]) * SECONDS_PER_HOUR

    def holds_level_from(self, time_s: float) -> bool:
        """Nearly enough for one Mach number to be one true airspeed."""
        levels = self.trajectory.between(min(time_s, self.trajectory.end_s), math.inf)[:, LEVEL]
        return bool(np.ptp(levels) <= _NEARLY_LEVEL)

    def in_wind(self, wind: Wind) -> Self:
        return self if wind is self.wind else replace(self, wind=wind)

    def rerouted(self, route: Route) -> Self:
        return replace(self, route=route, filed=self.filed or self.route)

    def rerouted_through(self, points: Sequence[RoutePoint], fixes: Sequence[Fix] = ()) -> Self:
        """At the speeds that keep the points' times. Its own waypoints and the `fixes` keep their names."""
        names = {fix.point: fix.name for fix in fixes}
        names |= {each.point: each.name for each in (*(self.filed or ()), *self.route) if each.name}
        speeds, route = [], []
        for a, b in pairwise(points):
            wind = self.wind.at((a[1] + b[1]) / 2, (a[2] + b[2]) / 2) if self.holds_airspeed else 0j
            speeds.append(round(abs((b[1] - a[1]) / (b[0] - a[0]) * SECONDS_PER_HOUR - wind), 10))
        for (_, here, level, overfly, _), speed_kt in zip(points, (*speeds, speeds[-1]), strict=True):
            route.append(Waypoint(point_of(here), level, speed_kt, names.get(point_of(here)), overfly))
        return self.rerouted(tuple(route))

    def _timed(self, route: Route) -> list[RoutePoint]:
        points, time_s, is_still = [], float(self.start_s), self.wind.is_still
        for a, b in pairwise(route if is_still or self.wind.is_uniform else self._in_pieces(route)):
            here, there = complex(*a.point), complex(*b.point)
            wind = 0j if is_still else self.wind.at((here + there) / 2, (a.level + b.level) / 2)
            carried = wind if wind and self.holds_airspeed else 0j
            if carried and abs(carried) >= a.speed_kt:
                raise InputError(
                    f"{self.callsign} cannot make way against the wind: it flies at {a.speed_kt:.0f} kt, "
                    f"and the wind on its route reaches {abs(wind):.0f} kt"
                )
            if (
                wind
                and not carried
                and abs(a.speed_kt * (there - here) / abs(there - here) - wind) <= abs(wind)
            ):
                wind = 0j  # a recording that no airspeed explains is turned as in still air
            points.append((time_s, here, a.level, a.overfly, wind / SECONDS_PER_HOUR))
            time_s += leg_duration(there - here, a.speed_kt, carried) * SECONDS_PER_HOUR
        points.append((time_s, there, b.level, b.overfly, points[-1][4]))
        return points

    def _in_pieces(self, route: Route) -> Iterator[Waypoint]:
        for a, b in pairwise(route):
            yield a
            leg, varies = complex(*b.point) - complex(*a.point), self.wind.is_field or a.level != b.level
            pieces = math.ceil(abs(leg) / PIECE_NMI - 1e-6) if varies and self.holds_airspeed else 1
            for share in (piece / pieces for piece in range(1, pieces)):
                level = a.level + (b.level - a.level) * share
                yield Waypoint(point_of(complex(*a.point) + leg * share), level, a.speed_kt)
        yield route[-1]


def _trajectory(points: list[RoutePoint]) -> Trajectory:
    return Trajectory(np.array([(time_s, here.real, here.imag, level) for time_s, here, level, *_ in points]))
