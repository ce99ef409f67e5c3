"""A scenario's wind as `WIND` commands."""

import math

import numpy as np
from numpy.typing import NDArray

from atc_desktop.formats.bluesky.spelling import positions_text
from atc_desktop.formats.bluesky.wind_points import plane_rotations, point_weights
from atc_desktop.model.projection import Projection
from atc_desktop.model.units import FEET_PER_LEVEL, Floats, heading_deg, point_of
from atc_desktop.traffic.scenario import Scenario

_CELLS = 18  # along the longer side of the traffic's area
_SAMPLES_PER_CELL = 3
# How firmly each point is held to the wind that really blows there, against a weight of 1 for each sample.
_RESTRAINT = 0.003


def wind_commands(scenario: Scenario, projection: Projection) -> list[str]:
    wind = scenario.wind
    if wind.is_still:
        return []
    if wind.is_field:
        points, vectors_kt = _fitted_points(scenario, projection)
    else:
        points = np.array(scenario.sector.shape.centroid.coords)
        vectors_kt = _true_winds(scenario, points, projection)
    commands = []
    for point, profile in zip(points, vectors_kt.tolist(), strict=True):
        words = [f"{heading_deg(point_of(vector), (0, 0)):.2f},{abs(vector):.2f}" for vector in profile]
        if len(words) > 1:
            # Feet, since BlueSky 1.1.1 misreads a flight level here.
            words = [f"{level * FEET_PER_LEVEL:.0f},{w}" for level, w in zip(wind.levels, words, strict=True)]
        commands.append(f"WIND {positions_text(point, projection)},{','.join(words)}")
    return commands


def _true_winds(scenario: Scenario, points: Floats, projection: Projection) -> NDArray[np.complex128]:
    """By point and level, as true east + north·i."""
    wind = scenario.wind
    on_plane = np.array(
        [[wind.at(complex(x, y), level) for level in wind.levels] for x, y in points.tolist()]
    )
    return np.asarray(on_plane / plane_rotations(points, projection)[:, None])


def _fitted_points(scenario: Scenario, projection: Projection) -> tuple[Floats, NDArray[np.complex128]]:
    """A grid over the sector and the routes, with the winds that bring BlueSky's field closest to ours.

    BlueSky averages all points, however far, which would flatten a jet. Least squares undoes that, mostly by
    overstating the winds of a ring of points outside the area.
    """
    corners = np.reshape(scenario.sector.shape.bounds, (2, 2))
    covered = np.concatenate([corners, *(flight.trajectory.points for flight in scenario.flights)])
    low, high = covered.min(axis=0), covered.max(axis=0)
    spacing = float((high - low).max()) / _CELLS
    columns, rows = (math.ceil(side / spacing - 1e-6) for side in high - low)
    middle = (low + high) / 2
    points = _grid(middle, columns + 3, rows + 3, spacing)
    samples = _grid(
        middle, columns * _SAMPLES_PER_CELL + 1, rows * _SAMPLES_PER_CELL + 1, spacing / _SAMPLES_PER_CELL
    )
    weights = point_weights(projection.to_globe(samples), projection.to_globe(points))
    winds = _true_winds(scenario, points, projection)
    errors = _true_winds(scenario, samples, projection) - weights @ winds
    normal = weights.T @ weights + _RESTRAINT * np.eye(len(points))
    return points, winds + np.linalg.solve(normal, weights.T @ errors)


def _grid(middle: Floats, columns: int, rows: int, spacing: float) -> Floats:
    steps = np.indices((columns, rows)).reshape(2, -1).T - (np.array([columns, rows]) - 1) / 2
    return np.asarray(middle + spacing * steps)
