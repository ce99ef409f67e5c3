"""BlueSky's wind: given at points, and between them a mean weighted by the inverse square of distance."""

import numpy as np
from numpy.typing import NDArray

from atc_desktop.model.projection import Projection
from atc_desktop.model.units import Floats


def point_weights(lonlats: Floats, point_lonlats: Floats) -> Floats:
    """For each position, the share of each point. Like BlueSky, it does not measure across 180°."""
    lon, lat = lonlats.T[:, :, None]
    point_lon, point_lat = point_lonlats.T
    east = (lon - point_lon) * np.cos(np.radians((lat + point_lat) / 2))
    weights = 1 / (1e-20 + east**2 + (lat - point_lat) ** 2)
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def plane_rotations(points: Floats, projection: Projection) -> NDArray[np.complex128]:
    """For each point, the factor that turns true east + north·i into a vector on the plane."""
    return np.exp(-1j * np.radians([projection.north_deg((x, y)) for x, y in points.tolist()]))
