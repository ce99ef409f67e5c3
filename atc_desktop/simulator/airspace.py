"""The sector, the no-fly zones and the wind, as BlueSky has them now."""

from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.formats.bluesky.wind_points import plane_rotations
from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.shapes import role_from_labels, to_area
from atc_desktop.model.airspace import Area
from atc_desktop.model.projection import Projection
from atc_desktop.model.units import Floats, Point, ahead, point_of
from atc_desktop.model.wind import Wind
from atc_desktop.simulator import link
from atc_desktop.simulator.states import SphereProjection
from atc_desktop.traffic.scenario import Scenario

# With no boundary, the sector is a box that keeps this far from all traffic, up to the reach of the plane.
REACH_NMI = 950.0
_ROOM_NMI = 300.0
_MORE_ROOM_NMI = 100.0
_FOLLOWED_BEYOND_NMI = 10.0
_WIND_MARGIN_NMI = 40.0
_FINEST_WIND_NMI = 10.0
_MOST_WIND_STEPS = 30
_WIND_LEVELS = (0.0, 100.0, 180.0, 240.0, *range(280, 441, 20))
_SAME_WIND_KT = 0.01


@dataclass
class Choices:
    """What the user has named. The planner is told the wind plus `wind_error`, a direction and knots."""

    sector_name: str | None = None
    no_fly_names: set[str] = field(default_factory=set)
    wind_error: tuple[float, float] = (0.0, 0.0)


def scenario_sector_name() -> str | None:
    """That of EXP or AREA, or else the first shape whose name says that it is a sector."""
    shapes = link.drawn_shapes()
    names = (link.experiment_area_name(), *(name for name in shapes if role_from_labels(name) == "sector"))
    return next((name for name in names if name in shapes), None)


def area_of(name: str, projection: Projection | None = None) -> Area:
    shape = link.shape(name)
    return to_area([shape], projection or SphereProjection.around(shape.lonlats), Summary())


class Airspace:
    """`scenario` has no flights, and is the same object for as long as nothing changes."""

    def __init__(self, choices: Choices, traffic_lonlats: list[Point]) -> None:
        self._choices = choices
        self.has_boundary = choices.sector_name is not None
        if choices.sector_name is None:
            projection = SphereProjection.around([_most_central(traffic_lonlats)])
            sector = _box(np.array([[-_ROOM_NMI] * 2, [_ROOM_NMI] * 2]))
        else:
            projection = SphereProjection.around(link.shape(choices.sector_name).lonlats)
            sector = area_of(choices.sector_name, projection)
        self.projection = projection
        self.scenario = Scenario(link.scenario_name(), sector, projection=projection, coordinates="lonlat")
        self._drawn: dict[str, object] = {}
        self._wind_seen: object = None
        self._near: LastValueCache[shapely.Geometry] = LastValueCache()

    @property
    def near_sector(self) -> shapely.Geometry:
        """Where aircraft are followed."""
        shape = self.scenario.sector.shape
        return self._near.get(lambda: shape.buffer(_FOLLOWED_BEYOND_NMI if self.has_boundary else -1), shape)

    def direction(self, point: complex, true_deg: float) -> complex:
        """On the plane, of size 1."""
        return complex(*ahead((0, 0), true_deg + self.scenario.north_deg(point_of(point)), 1))

    def renew(self, traffic_points: Floats) -> None:
        """A sector whose shape has been deleted stays as it was."""
        names, scenario = self._choices.no_fly_names, self.scenario
        drawn = link.drawn_shapes()
        no_fly = [name for name in drawn if name in names or role_from_labels(name) == "no_fly"]
        drawn = {name: drawn[name] for name in drawn if name in (*no_fly, self._choices.sector_name)}
        if drawn != self._drawn:
            areas = {name: area_of(name, self.projection) for name in drawn}
            sector = areas.pop(self._choices.sector_name or "", scenario.sector)
            scenario, self._drawn = replace(scenario, sector=sector, no_fly=tuple(areas.values())), drawn
        if not self.has_boundary:
            scenario = _with_room(scenario, traffic_points)
        bounds = np.reshape(scenario.sector.shape.bounds, (2, 2))
        probes = self.projection.to_globe([*bounds, bounds.mean(axis=0)])
        samples = [link.wind_kt(probes, level).tolist() for level in (100, 300, 400) if link.has_wind()]
        if (seen := (samples, bounds.tolist(), self._choices.wind_error)) != self._wind_seen:
            scenario, self._wind_seen = replace(scenario, wind=self._wind(bounds)), seen
        self.scenario = scenario

    def _wind(self, bounds: Floats) -> Wind:
        """As simple a kind as will do. Over a wide area even a uniform one turns with true north."""
        low, size = bounds[0] - _WIND_MARGIN_NMI, np.ptp(bounds, axis=0) + 2 * _WIND_MARGIN_NMI
        spacing_nmi = max(_FINEST_WIND_NMI, size.max() / _MOST_WIND_STEPS)
        columns, rows = np.ceil(size / spacing_nmi).astype(int) + 1
        points = low + spacing_nmi * np.indices((columns, rows)).reshape(2, -1).T
        lonlats, levels = self.projection.to_globe(points), tuple(map(float, _WIND_LEVELS))
        true = np.array([link.wind_kt(lonlats, level) for level in levels])
        true = true - complex(*ahead((0, 0), *self._choices.wind_error))
        if np.abs(true - true[:1]).max() < _SAME_WIND_KT:
            true, levels = true[:1], levels[:1]
        is_uniform = np.abs(true - true[:, :1]).max() < _SAME_WIND_KT
        if not true.any() or (is_uniform and size.max() < 2 * _ROOM_NMI):
            return Wind(true[:, :1, None], levels)
        vectors = (true * plane_rotations(points, self.projection)).round(2).reshape(-1, columns, rows)
        return Wind(vectors, levels, (float(low[0]), float(low[1])), float(spacing_nmi))


def _most_central(lonlats: list[Point]) -> Point:
    """That of an aircraft, as the middle of scattered traffic may be near none of it."""
    points = SphereProjection.around(lonlats).to_plane(lonlats)
    return lonlats[int(np.hypot(*(points - np.median(points, axis=0)).T).argmin())]


def _box(corners: Floats) -> Area:
    return Area("No boundary", shapely.box(*corners.clip(-REACH_NMI, REACH_NMI).ravel()))


def _with_room(scenario: Scenario, points: Floats) -> Scenario:
    bounds = np.reshape(scenario.sector.shape.bounds, (2, 2))
    points = points[(np.abs(points) < REACH_NMI).all(axis=1)]

    def around(room_nmi: float) -> Area:
        every = np.vstack([bounds, points - room_nmi, points + room_nmi])
        return _box(np.array([every.min(axis=0), every.max(axis=0)]))

    if around(_ROOM_NMI - _MORE_ROOM_NMI) == scenario.sector:
        return scenario
    return replace(scenario, sector=around(_ROOM_NMI))
