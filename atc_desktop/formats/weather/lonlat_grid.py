"""Values between the points of a grid of longitudes and latitudes, in whichever order a file has them."""

import math
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from atc_desktop.formats.weather.winds import Vectors
from atc_desktop.model.units import Floats

Indices = NDArray[np.intp]

_NMI_PER_DEGREE = 60.0


class LonLatGrid(NamedTuple):
    """`lons` and `lats` rise, the former past 360° if need be. `columns` and `rows` index the file."""

    lons: Floats
    lats: Floats
    columns: Indices
    rows: Indices

    @classmethod
    def of(cls, file_lons: Floats, file_lats: Floats) -> Self:
        lats, rows = np.unique(file_lats, return_index=True)
        lons, columns = np.unique(file_lons.round(5) % 360, return_index=True)
        gaps = np.diff(lons, append=lons[0] + 360)
        if gaps.max() < 1.5 * gaps.min():
            return cls(np.append(lons, lons[0] + 360), lats, np.append(columns, columns[0]), rows)
        first = (int(gaps.argmax()) + 1) % len(lons)
        return cls(np.append(lons[first:], lons[:first] + 360), lats, np.roll(columns, -first), rows)

    @property
    def area_text(self) -> str:
        return area_text(np.column_stack([self.lons[[0, -1]], self.lats[[0, -1]]]))

    def spacing_nmi(self, lat: float) -> float:
        """The closer of its two spacings. Towards a pole, meridians crowd without adding detail."""
        lon_step, lat_step = float(np.median(np.diff(self.lons))), float(np.median(np.diff(self.lats)))
        return _NMI_PER_DEGREE * min(lat_step, lon_step * max(math.cos(math.radians(lat)), 0.2))

    def covers(self, lonlats: Floats) -> NDArray[np.bool_]:
        lons, lats = self._own_lons(lonlats), lonlats[:, 1]
        return (
            (self.lons[0] <= lons)
            & (lons <= self.lons[-1])
            & (self.lats[0] <= lats)
            & (lats <= self.lats[-1])
        )

    def interpolated(self, lonlats: Floats, read: Callable[[slice, slice], Vectors]) -> Vectors:
        """Linear, and the nearest beyond the edges. NaN where all four points round a position are NaN.

        `read` gives the values in some of the file's columns and rows, by level, column and row.
        """
        columns, column_weights = _neighbours(self._own_lons(lonlats), self.lons, self.columns)
        rows, row_weights = _neighbours(lonlats[:, 1], self.lats, self.rows)
        needed = np.unique(columns)
        # The two sides of the file's seam are read apart, so that all that lies between them is not.
        runs = np.split(needed, np.flatnonzero(np.diff(needed) > len(self.lons) // 2) + 1)
        row_span = slice(int(rows.min()), int(rows.max()) + 1)
        block = np.concatenate(
            [read(slice(int(run[0]), int(run[-1]) + 1), row_span)[:, run - run[0]] for run in runs], axis=1
        )
        corners = block[:, needed.searchsorted(columns)[:, None], rows[None] - row_span.start]
        weights = (column_weights[:, None] * row_weights[None] + 1e-12) * np.isfinite(corners)
        with np.errstate(invalid="ignore"):
            known = np.where(weights > 0, corners, 0)
            return np.asarray((known * weights).sum(axis=(1, 2)) / weights.sum(axis=(1, 2)))

    def _own_lons(self, lonlats: Floats) -> Floats:
        opposite = (self.lons[0] + self.lons[-1]) / 2 - 180
        return np.asarray((lonlats[:, 0] - opposite) % 360 + opposite)


def area_text(lonlats: Floats) -> str:
    """The box round some positions whose longitudes do not jump, as "33°N to 73°N, 27°W to 45°E"."""
    (west, south), (east, north) = lonlats.min(axis=0), lonlats.max(axis=0)

    def degrees(value: float, sides: str) -> str:
        return f"{round(abs(value), 1):g}°{sides[int(value < 0)]}"

    lons = " to ".join(degrees((lon + 180) % 360 - 180, "EW") for lon in (west, east))
    return (
        f"{degrees(south, 'NS')} to {degrees(north, 'NS')}, {'all longitudes' if east - west > 359 else lons}"
    )


def _neighbours(wanted: Floats, values: Floats, indices: Indices) -> tuple[Indices, Floats]:
    """The file's two indices either side of each wanted value, and their weights."""
    place = np.interp(wanted, values, np.arange(len(values)))
    before = np.minimum(place.astype(int), len(values) - 2)
    return indices[[before, before + 1]], np.array([before + 1 - place, place - before])
