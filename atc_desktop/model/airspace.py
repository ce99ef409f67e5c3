"""Sectors, no-fly zones, fixes and background lines."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from atc_desktop.model import limits
from atc_desktop.model.errors import InputError
from atc_desktop.model.units import SECONDS_PER_HOUR, Floats, Point


@dataclass(frozen=True)
class Area:
    """A sector or a no-fly zone. It includes its outline, its floor and its ceiling.

    A no-fly zone may hold only from `from_s` until `until_s`, and may move at `velocity_kt`, which is
    east + north·i on the plane. Its `shape` is then where it is at `from_s`, or without that at time 0.
    """

    name: str
    shape: Polygon | MultiPolygon
    floor: float | None = None
    ceiling: float | None = None
    from_s: float | None = None
    until_s: float | None = None
    velocity_kt: complex = 0j

    def __post_init__(self) -> None:
        limits.require_name("the name of an area", self.name)
        vertices = shapely.get_coordinates(self.shape)
        limits.require_at_most(f"vertices in {self.name}", len(vertices), limits.MAX_AREA_VERTICES)
        if not (np.abs(vertices) <= limits.MAX_DISTANCE_NMI).all():
            raise InputError(f"the boundary of {self.name} has a point that is not a place on Earth")
        if self.shape.convex_hull.area == 0:
            raise InputError(f"the boundary of {self.name} encloses no area")
        if not self.shape.is_valid:
            raise InputError(f"the boundary of {self.name} crosses itself")
        for what, level in (("floor", self.floor), ("ceiling", self.ceiling)):
            if level is not None:
                limits.require_between(f"the {what} of {self.name}", level, 0, limits.MAX_LEVEL)
        if self.levels[0] > self.levels[1]:
            raise InputError(f"the floor of {self.name} is above its ceiling")
        for what, time_s in (("start", self.from_s), ("end", self.until_s)):
            if time_s is not None:
                limits.require_between(
                    f"the {what} of {self.name}", time_s, -limits.MAX_TIME_S, limits.MAX_TIME_S
                )
        if self.hours[0] >= self.hours[1]:
            raise InputError(f"{self.name} must start before it ends")
        limits.require_between(
            f"the speed of {self.name} in knots", abs(self.velocity_kt), 0, limits.MAX_DRIFT_KT
        )

    @property
    def hours(self) -> tuple[float, float]:
        """When it starts and ends, in seconds, infinite where it does not."""
        return (
            -math.inf if self.from_s is None else self.from_s,
            math.inf if self.until_s is None else self.until_s,
        )

    @property
    def is_permanent(self) -> bool:
        """Whether it is always there, and always in the same place."""
        return self.from_s is None and self.until_s is None and self.velocity_kt == 0

    def offset_at(self, time_s: float) -> complex:
        """How far it is from its `shape` then."""
        return self.velocity_kt * (time_s - (self.from_s or 0.0)) / SECONDS_PER_HOUR

    @property
    def levels(self) -> tuple[float, float]:
        """Floor and ceiling, infinite where there is none."""
        return (
            -math.inf if self.floor is None else self.floor,
            math.inf if self.ceiling is None else self.ceiling,
        )

    def cruising_level(self, wanted: float) -> float:
        """The nearest level inside, in whole thousands of feet if there is such a one."""
        floor, ceiling = self.levels
        nearest = min(max(wanted, floor), ceiling)
        whole = 10.0 * (math.ceil if wanted < floor else math.floor)(nearest / 10)
        return whole if floor <= whole <= ceiling else nearest

    @property
    def rings(self) -> list[Floats]:
        """Every outline, those of holes too, each ending on its first point."""
        return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(self.shape))]


@dataclass(frozen=True)
class Fix:
    name: str
    point: Point

    def __post_init__(self) -> None:
        limits.require_name("the name of a fix", self.name)
        require_point(f"fix {self.name}", self.point)


@dataclass(frozen=True)
class Line:
    """Something drawn behind the traffic, such as a coast or an airway. The planner ignores it."""

    name: str
    points: tuple[Point, ...]


def require_point(what: str, point: Point) -> None:
    for value in point:
        limits.require_between(
            f"a coordinate of {what}", value, -limits.MAX_DISTANCE_NMI, limits.MAX_DISTANCE_NMI
        )
