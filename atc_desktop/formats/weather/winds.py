"""Winds as files give them, in true directions and on the globe, and how they get onto a sector's plane."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from atc_desktop.formats.import_context import NO_ORIGIN_MESSAGE
from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.model import limits
from atc_desktop.model.errors import InputError
from atc_desktop.model.projection import Projection
from atc_desktop.model.units import Floats, Point
from atc_desktop.model.wind import Wind
from atc_desktop.traffic.scenario import Scenario

Vectors = NDArray[np.complex128]

# A field reaches this far round the sector, for reroutes, and follows routes no farther than the second.
_MARGIN_NMI = 25.0
_FARTHEST_NMI = 600.0
_WIDEST_SPACING_NMI = 10.0
_MAX_SAMPLES = 10_000


class WindSource(Protocol):
    """Makes a file's wind once the sector and the routes are known."""

    def build_wind(self, scenario: Scenario, moment_s: float | None, summary: Summary) -> Wind:
        """For that scenario's plane. `moment_s` is the time wanted, in seconds since 1970, if any is."""


class LevelWind(NamedTuple):
    level: float
    from_deg: float  # true
    speed_kt: float


@dataclass(frozen=True)
class WindProfile:
    """The same wind at every position. With one level, it is the same at every height too."""

    winds: Sequence[LevelWind]

    @classmethod
    def uniform(cls, from_deg: float, speed_kt: float) -> Self:
        return cls([LevelWind(0.0, from_deg, speed_kt)])

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        """Of a scenario whose wind is not a field."""
        wind, north_deg = scenario.wind, scenario.sector_north_deg
        reports = ((level, *wind.direction_and_speed((0, 0), level)) for level in wind.levels)
        return cls([LevelWind(level, (deg - north_deg) % 360, kt) for level, deg, kt in reports])

    def turned(self, north_deg: float) -> Wind:
        return Wind.by_level((level, deg + north_deg, kt) for level, deg, kt in self.winds)

    def build_wind(self, scenario: Scenario, moment_s: float | None, summary: Summary) -> Wind:
        return self.turned(scenario.sector_north_deg)


@dataclass(frozen=True)
class WindSamples:
    """Profiles at scattered longitudes and latitudes. Each counts by the inverse square of its distance."""

    samples: Sequence[tuple[Point, WindProfile]]

    def build_wind(self, scenario: Scenario, moment_s: float | None, summary: Summary) -> Wind:
        if len(self.samples) == 1:
            return self.samples[0][1].build_wind(scenario, moment_s, summary)
        limits.require_at_most("places with a wind", len(self.samples), _MAX_SAMPLES)
        winds = [profile.turned(0) for _, profile in self.samples]
        levels = sorted({level for wind in winds for level in wind.levels})
        projection = projection_of(scenario)

        def true_vectors(lonlats: Floats) -> Vectors:
            points = projection.to_plane(lonlats)
            total, weights = np.zeros((len(levels), len(points)), dtype=complex), np.zeros(len(points))
            for (lonlat, _), wind in zip(self.samples, winds, strict=True):
                weight = 1 / (((points - projection.to_plane(lonlat)) ** 2).sum(axis=1) + 1e-12)
                total += np.outer(np.interp(levels, wind.levels, wind.vectors_kt.ravel()), weight)
                weights += weight
            return np.asarray(total / weights, dtype=complex)

        return resampled(scenario, levels, _WIDEST_SPACING_NMI, true_vectors)


@dataclass(frozen=True)
class ScenarioWind:
    """The wind of one scenario, for another that may have a different sector or plane."""

    owner: Scenario

    def build_wind(self, scenario: Scenario, moment_s: float | None, summary: Summary) -> Wind:
        wind, plane = self.owner.wind, self.owner.projection
        if plane == scenario.projection and (wind.is_field or self.owner.sector == scenario.sector):
            return wind
        if not wind.is_field:
            return WindProfile.of(self.owner).build_wind(scenario, moment_s, summary)
        old = projection_of(self.owner)

        def true_vectors(lonlats: Floats) -> Vectors:
            points = old.to_plane(lonlats)
            vectors = [[wind.at(complex(*point), level) for point in points] for level in wind.levels]
            return np.asarray(vectors / _true_to_plane(old, lonlats))

        return resampled(scenario, wind.levels, wind.spacing_nmi, true_vectors)


def projection_of(scenario: Scenario) -> Projection:
    if scenario.projection is None:
        raise InputError(NO_ORIGIN_MESSAGE)
    return scenario.projection


def resampled(
    scenario: Scenario,
    levels: Sequence[float],
    spacing_nmi: float,
    true_vectors: Callable[[Floats], Vectors],
) -> Wind:
    """A field round the sector and the routes, to 0.1 kt. It is coarser only if it would be too large.

    For some longitudes and latitudes, `true_vectors` gives east + north·i in knots, a row for each level.
    """
    limits.require_at_most("levels of a wind", len(levels), limits.MAX_WIND_VALUES // 100)
    spacing_nmi = min(spacing_nmi, _WIDEST_SPACING_NMI)
    projection, (low, high) = projection_of(scenario), _extent(scenario)
    while len(levels) * np.prod(counts := np.ceil((high - low) / spacing_nmi) + 1) > limits.MAX_WIND_VALUES:
        spacing_nmi = math.ceil(spacing_nmi * 10.5) / 10
    columns, rows = int(counts[0]), int(counts[1])
    lonlats = projection.to_globe(low + spacing_nmi * np.indices((columns, rows)).reshape(2, -1).T)
    vectors = (true_vectors(lonlats) * _true_to_plane(projection, lonlats)).round(1)
    corner = (float(low[0]), float(low[1]))
    return Wind(vectors.reshape(-1, columns, rows), tuple(map(float, levels)), corner, float(spacing_nmi))


def _extent(scenario: Scenario) -> tuple[Floats, Floats]:
    box = np.reshape(scenario.sector.shape.bounds, (2, 2))
    routes = [each.point for flight in scenario.flights for each in (*flight.route, *flight.cleared_route)]
    points = np.clip([*box, *routes], box[0] - _FARTHEST_NMI, box[1] + _FARTHEST_NMI)
    return np.floor(points.min(axis=0) - _MARGIN_NMI), np.ceil(points.max(axis=0) + _MARGIN_NMI)


def _true_to_plane(projection: Projection, lonlats: Floats) -> Vectors:
    """At each position, the factor that turns a true vector into one on the plane."""
    south, north = (
        projection.to_plane(np.column_stack([lonlats[:, 0], np.clip(lonlats[:, 1] + step, -90, 90)]))
        for step in (-0.001, 0.001)
    )
    towards_north = (north - south) @ np.array([1, 1j])
    return np.asarray(towards_north / np.abs(towards_north) / 1j)
