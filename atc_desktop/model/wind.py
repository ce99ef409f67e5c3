"""The wind: the same everywhere, by level, or a field over position and level."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from atc_desktop.model import limits
from atc_desktop.model.errors import InputError
from atc_desktop.model.units import Floats, Point, ahead, heading_deg, point_of

# A leg through a wind that varies is timed in pieces no longer than this, each in the wind at its middle.
PIECE_NMI = 25.0


class WindGrid(NamedTuple):
    """A `Wind` as plain numbers, for `wind_at`. Its `vectors` are in one row: by level, column and row."""

    levels: Floats
    vectors: NDArray[np.complex128]
    corner: complex
    spacing: float
    columns: int
    rows: int


def wind_at(grid: WindGrid, point: complex, level: float) -> complex:
    """Linear between the grid's points and levels, and the nearest beyond them. The kernel compiles it."""
    upper = 0
    while upper < len(grid.levels) - 1 and grid.levels[upper] < level:
        upper += 1
    lower = max(upper - 1, 0)
    up = min(max((level - grid.levels[lower]) / max(grid.levels[upper] - grid.levels[lower], 1e-9), 0.0), 1.0)
    x = min(max((point.real - grid.corner.real) / grid.spacing, 0.0), grid.columns - 1.0)
    y = min(max((point.imag - grid.corner.imag) / grid.spacing, 0.0), grid.rows - 1.0)
    column, row, wind = int(x), int(y), 0j
    east, north = grid.rows if column < grid.columns - 1 else 0, 1 if row < grid.rows - 1 else 0
    for layer, share in ((lower, 1 - up), (upper, up)):
        i = (layer * grid.columns + column) * grid.rows + row
        west_side = grid.vectors[i] + (grid.vectors[i + north] - grid.vectors[i]) * (y - row)
        east_side = grid.vectors[i + east] + (grid.vectors[i + east + north] - grid.vectors[i + east]) * (
            y - row
        )
        wind += (west_side + (east_side - west_side) * (x - column)) * share
    return wind


@dataclass(frozen=True, eq=False)
class Wind:
    """Where the air moves to, as east + north·i on the plane, in knots.

    `vectors_kt[level, column, row]` is at `corner` plus so many times `spacing_nmi` east and north. With one
    column and one row the wind is the same at every position, and with one level at every height.
    """

    vectors_kt: NDArray[np.complex128]
    levels: tuple[float, ...] = (0.0,)
    corner: Point = (0.0, 0.0)
    spacing_nmi: float = 1.0

    def __post_init__(self) -> None:
        vectors = np.array(self.vectors_kt, dtype=complex, order="C")
        if vectors.ndim != 3 or vectors.size == 0 or len(vectors) != len(self.levels):
            raise InputError("a wind needs a value at each of its levels and points")
        limits.require_at_most("values of the wind", vectors.size, limits.MAX_WIND_VALUES)
        limits.require_between("the wind speed in knots", float(np.abs(vectors).max()), 0, limits.MAX_WIND_KT)
        limits.require_between(
            "the spacing of the wind's grid", self.spacing_nmi, 0.01, limits.MAX_DISTANCE_NMI
        )
        for value in self.corner:
            limits.require_between(
                "the corner of the wind's grid", value, -limits.MAX_DISTANCE_NMI, limits.MAX_DISTANCE_NMI
            )
        for level in self.levels:
            limits.require_between("the flight level of a wind", level, -20, limits.MAX_LEVEL)
        if sorted(set(self.levels)) != list(self.levels):
            raise InputError("the levels of a wind must rise, and each be given once")
        object.__setattr__(self, "vectors_kt", vectors)

    @classmethod
    def uniform(cls, from_deg: float, speed_kt: float) -> Self:
        """The direction is on the plane: add `Scenario.sector_north_deg` to a true one."""
        return cls.by_level([(0.0, from_deg, speed_kt)])

    @classmethod
    def by_level(cls, winds: Iterable[tuple[float, float, float]]) -> Self:
        """From a level, a direction and a speed for each."""
        ordered = sorted(winds)
        for _, _, speed_kt in ordered:
            limits.require_between("the wind speed in knots", speed_kt, 0, limits.MAX_WIND_KT)
        if not all(math.isfinite(from_deg) for _, from_deg, _ in ordered):
            raise InputError("the direction of a wind must be a number")
        vectors = [-complex(*ahead((0, 0), from_deg, speed_kt)) for _, from_deg, speed_kt in ordered]
        return cls(np.array(vectors).reshape(-1, 1, 1), tuple(float(level) for level, _, _ in ordered))

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Wind)
            and (self.levels, self.corner, self.spacing_nmi)
            == (other.levels, other.corner, other.spacing_nmi)
            and np.array_equal(self.vectors_kt, other.vectors_kt)
        )

    def __hash__(self) -> int:
        return hash((self.levels, self.corner, self.vectors_kt.shape))

    @cached_property
    def is_still(self) -> bool:
        return not self.vectors_kt.any()

    @property
    def is_uniform(self) -> bool:
        return self.vectors_kt.size == 1

    @property
    def is_field(self) -> bool:
        return self.vectors_kt.size > len(self.levels)

    @cached_property
    def grid(self) -> WindGrid:
        _, columns, rows = self.vectors_kt.shape
        levels, vectors = np.array(self.levels, dtype=float), self.vectors_kt.ravel()
        return WindGrid(levels, vectors, complex(*self.corner), float(self.spacing_nmi), columns, rows)

    @cached_property
    def listed_grid(self) -> WindGrid:
        """The grid in lists, which plain Python reads several times faster than arrays."""
        return self.grid._replace(levels=self.grid.levels.tolist(), vectors=self.grid.vectors.tolist())

    def at(self, point: complex, level: float) -> complex:
        return self.vectors_kt.item() if self.is_uniform else wind_at(self.listed_grid, point, level)

    def direction_and_speed(self, point: Point, level: float) -> tuple[float, float]:
        """As a wind is reported: the direction on the plane that it blows from, and its knots."""
        vector = self.at(complex(*point), level)
        return heading_deg(point_of(vector), (0, 0)), abs(vector)


STILL_AIR = Wind.uniform(0, 0)
