"""The points at which random traffic enters and leaves a sector, and the routes between them."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from atc_desktop.model.airspace import Area, Fix
from atc_desktop.model.units import Point

MAX_FIX_OFFSET_NMI = 3.0
MIN_FIXES = 8
MIN_ROUTE_NMI = 30.0
SPACING_NMI = 4.0
MAX_SPACED_POINTS = 400
# Corners that stand out by less than this only trace the curve of one edge.
_STRAIGHT_NMI = 0.1
_END_TRIM_NMI = 1e-6


class BoundaryPoint(NamedTuple):
    """A point on the boundary. At a corner it lies on two `edges`."""

    point: Point
    name: str | None
    edges: frozenset[int]


class BoundaryPoints:
    """The fixes near a boundary, moved onto it, and optionally points at even steps along it."""

    def __init__(self, sector: Area, fixes: tuple[Fix, ...], *, with_spaced_points: bool) -> None:
        outline = shapely.MultiLineString([part.exterior for part in shapely.get_parts(sector.shape)])
        corners = [
            shapely.get_coordinates(ring) for ring in shapely.get_parts(outline.simplify(_STRAIGHT_NMI))
        ]
        edges = shapely.linestrings(np.concatenate([np.stack([c[:-1], c[1:]], axis=1) for c in corners]))
        positions: list[tuple[shapely.Point, str | None]] = [
            (outline.interpolate(outline.project(shapely.Point(fix.point))), fix.name)
            for fix in fixes
            if outline.distance(shapely.Point(fix.point)) <= MAX_FIX_OFFSET_NMI
        ]
        if with_spaced_points:
            count = min(math.ceil(outline.length / SPACING_NMI), MAX_SPACED_POINTS)
            positions += [
                (outline.interpolate((i + 0.5) / count, normalized=True), None) for i in range(count)
            ]
        self.points = tuple(
            BoundaryPoint(
                (position.x, position.y),
                name,
                frozenset(np.flatnonzero(shapely.dwithin(edges, position, _STRAIGHT_NMI)).tolist()),
            )
            for position, name in positions
        )
        self._sector_shape = sector.shape
        self._is_allowed: dict[tuple[Point, Point], bool] = {}

    def allows_route(self, start: BoundaryPoint, end: BoundaryPoint) -> bool:
        """The paper's rules 3 to 5: different edges, over 30 nmi, and clear of the boundary on the way."""
        key = start.point, end.point
        if key not in self._is_allowed:
            length_nmi = math.dist(*key)
            self._is_allowed[key] = (
                not start.edges & end.edges
                and length_nmi > MIN_ROUTE_NMI
                and self._runs_inside(start.point, end.point, _END_TRIM_NMI / length_nmi)
            )
        return self._is_allowed[key]

    def _runs_inside(self, start: Point, end: Point, trim: float) -> bool:
        ends = np.array([start, end])
        return bool(
            self._sector_shape.contains_properly(shapely.LineString(ends + trim * (ends[::-1] - ends)))
        )


@lru_cache(maxsize=8)
def boundary_points_of(sector: Area, fixes: tuple[Fix, ...], *, with_spaced_points: bool) -> BoundaryPoints:
    return BoundaryPoints(sector, fixes, with_spaced_points=with_spaced_points)
