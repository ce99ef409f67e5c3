"""A sector and its no-fly zones as the kernel's tables: prepared once, and shared by all its flights."""

import math
from functools import lru_cache
from typing import cast

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_CELLS
from atc_desktop.model.units import SECONDS_PER_HOUR
from atc_desktop.planner.kernel.context import Grid
from atc_desktop.planner.kernel.records import (
    BLOCKED,
    FAR,
    FREE,
    PARTLY_BLOCKED,
    SECTOR,
    Table,
    Volume,
    Wall,
    array,
    dtype_of,
    table,
)

# Areas grow very slightly, so that touching a no-fly zone enters it and touching the boundary stays inside.
_GROWTH_NMI = 1e-7


class StaticObstacles:
    """The volumes, walls and grids of a sector and its no-fly zones. Area and volume 0 is the sector."""

    def __init__(self, sector: Area, no_fly: tuple[Area, ...]) -> None:
        self.areas = (sector, *no_fly)
        self._shapes = [area.shape.buffer(_GROWTH_NMI, join_style="mitre") for area in self.areas]
        self._walls = [array(_walls_of(shape, index)) for index, shape in enumerate(self._shapes)]
        self.walls = cast(Table[Wall], np.concatenate(self._walls, dtype=dtype_of(Wall)))
        self.volumes = table(Volume, len(self.areas))
        first = 0
        for index, (area, shape) in enumerate(zip(self.areas, self._shapes, strict=True)):
            west, south, east, north = shape.bounds
            floor, ceiling = np.clip(area.levels, -FAR, FAR)
            last = first + len(self._walls[index])
            array(self.volumes)[index] = (
                first,
                last,
                floor,
                ceiling,
                complex(west, south),
                complex(east, north),
                area.is_permanent,
                *np.clip(area.hours, -FAR, FAR),
                area.from_s or 0.0,
                area.velocity_kt / SECONDS_PER_HOUR,
            )
            first = last
        shapely.prepare(self._shapes[SECTOR])
        self._inside = [
            i
            for i in range(1, len(self.areas))
            if self.areas[i].velocity_kt or self._shapes[SECTOR].intersects(self._shapes[i])
        ]
        # No leg between two points of the sector can cross a wall that lies on its convex hull.
        walls = self._walls[SECTOR]
        hull = self._shapes[SECTOR].convex_hull.boundary
        shapely.prepare(hull)
        middles = (walls["a"] + walls["b"]) / 2
        self._walls[SECTOR] = walls[~shapely.dwithin(hull, shapely.points(middles.real, middles.imag), 1e-9)]
        self.grid = lru_cache(maxsize=64)(self._grid)
        self._cells = lru_cache(maxsize=16)(self._classify_cells)

    def _grid(self, size_nmi: float, low: float, high: float) -> Grid:
        """The cells for a flight that stays between two levels."""
        levels = {index: self.areas[index].levels for index in self._inside}
        met = [index for index, (floor, ceiling) in levels.items() if floor <= high and low <= ceiling]
        permanent = [index for index in met if self.areas[index].is_permanent]
        solid = tuple(index for index in permanent if levels[index][0] <= low and high <= levels[index][1])
        grid = self._cells(size_nmi, solid)
        if len(solid) == len(met):
            return grid
        return grid._replace(
            has_partial_no_fly_zones=True, has_changing_no_fly_zones=len(permanent) < len(met)
        )

    def _classify_cells(self, size_nmi: float, solid: tuple[int, ...]) -> Grid:
        """The grid round the `solid` no-fly zones. A cell is free if its centre is, blocked if no part is."""
        bounds = np.array(self._shapes[SECTOR].bounds) / size_nmi
        west, south = (math.floor(value) - 1 for value in bounds[:2])
        columns, rows = math.ceil(bounds[2]) + 1 - west, math.ceil(bounds[3]) + 1 - south
        if columns * rows > MAX_CELLS:
            raise InputError(
                f"a grid of {size_nmi:g} nmi gives {columns * rows:,} cells in this sector, "
                f"and the limit is {MAX_CELLS:,}: choose a coarser grid"
            )
        free = self._shapes[SECTOR].difference(shapely.union_all([self._shapes[index] for index in solid]))
        shapely.prepare(free)
        column, row = np.divmod(np.arange(columns * rows), rows)
        x = (west + column + 0.5) * size_nmi
        y = (south + row + 0.5) * size_nmi
        half = size_nmi / 2
        kinds = np.where(shapely.contains_xy(free, x, y), FREE, BLOCKED).astype(np.int64)
        fringe = free.simplify(half / 4).buffer(1.8 * half, quad_segs=4)
        near = np.flatnonzero((kinds == BLOCKED) & shapely.contains_xy(fringe, x, y))
        boxes = shapely.box(x[near] - half, y[near] - half, x[near] + half, y[near] + half)
        kinds[near[shapely.intersects(free, boxes)]] = PARTLY_BLOCKED
        walls = np.concatenate([self._walls[index] for index in (SECTOR, *solid)], dtype=dtype_of(Wall))
        corner = complex(west, south) * size_nmi
        return Grid(
            corner, float(size_nmi), columns, rows, cast(Table[int], kinds), cast(Table[Wall], walls), False
        )


@lru_cache(maxsize=4)
def obstacles_of(sector: Area, no_fly: tuple[Area, ...]) -> StaticObstacles:
    return StaticObstacles(sector, no_fly)


def _walls_of(shape: BaseGeometry, area: int) -> Table[Wall]:
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shape)), return_index=True)
    corners = points[:, 0] + 1j * points[:, 1]
    is_wall = ring[:-1] == ring[1:]
    walls = table(Wall, int(is_wall.sum()))
    fields = array(walls)
    fields["a"], fields["b"] = corners[:-1][is_wall], corners[1:][is_wall]
    fields["volume"] = area
    return walls
