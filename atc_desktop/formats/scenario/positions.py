"""The positions and levels of a scenario file, as points on the plane and flight levels."""

from collections.abc import Sequence

import numpy as np

from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.parsing import values
from atc_desktop.model.airspace import require_point
from atc_desktop.model.errors import InputError
from atc_desktop.model.projection import Projection
from atc_desktop.model.units import Point

_FAR_FROM_SECTOR_NMI = 300.0


def read_points(
    positions: Sequence[Point], projection: Projection | None, context: ImportContext | None
) -> list[Point]:
    """Positions on the plane, where they are already if there is no `projection`.

    With the sector in a `context`, a latitude and longitude that look swapped are refused.
    """
    if projection is None or not positions:
        for position in positions:
            require_point("a position", position)
        return list(positions)
    lonlats = np.array([values.checked_lonlat(*position) for position in positions]).reshape(-1, 2)
    points = projection.to_plane(lonlats)
    if context is not None:
        far = lonlats[~context.near_sector(points, _FAR_FROM_SECTOR_NMI) & (np.abs(lonlats[:, 0]) <= 90)]
        if len(far):
            swapped = far[context.near_sector(projection.to_plane(far[:, ::-1]), _FAR_FROM_SECTOR_NMI / 10)]
            if len(swapped):
                lon, lat = swapped[0]
                raise InputError(
                    f"latitude and longitude look swapped in [{lon:g}, {lat:g}]; longitude comes first"
                )
    return [(x, y) for x, y in points.tolist()]


def read_level(value: float | str | None) -> float | None:
    return values.level(value, "fl") if isinstance(value, str) else value
