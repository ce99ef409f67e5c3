"""Sectors, no-fly zones, fixes and background lines."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from atc_desktop.model import limits
from atc_desktop.model.errors import InputError
from atc_desktop.model.units import Floats, Point


@dataclass(frozen=True)
class Area:
    """A sector or a no-fly zone. It includes its outline, its floor and its ceiling."""

    name: str
    shape: Polygon | MultiPolygon
    floor: float | None = None
    ceiling: float | None = None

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
