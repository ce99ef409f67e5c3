"""Moves a scenario to the plane of another sector."""

from dataclasses import replace

import numpy as np
import shapely

from atc_desktop.formats.drift import Drift, drifting
from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import InputError
from atc_desktop.model.projection import Projection
from atc_desktop.model.units import Floats, Point
from atc_desktop.model.wind import STILL_AIR
from atc_desktop.traffic.scenario import Scenario


def reprojected(scenario: Scenario, projection: Projection | None) -> Scenario:
    """The same positions on the globe, on another plane. Its wind is left to `ScenarioWind`."""
    old = scenario.projection
    if old == projection:
        return scenario
    if old is None or projection is None:
        raise InputError('a scenario in nmi with no "origin" cannot be joined with one that is on the globe')

    def move_points(points: Floats) -> Floats:
        return projection.to_plane(old.to_globe(points))

    def point(old_point: Point) -> Point:
        x, y = move_points(np.array(old_point)).tolist()
        return x, y

    def zone(area: Area) -> Area:
        moved = replace(area, shape=shapely.transform(area.shape, move_points))
        return drifting(moved, Drift.of(area, old), projection)

    scenario = replace(scenario, wind=STILL_AIR)
    return replace(
        scenario,
        projection=projection,
        flights=tuple(
            flight.with_places(lambda place: (place[0], point(place[1]))) for flight in scenario.flights
        ),
        no_fly=tuple(map(zone, scenario.no_fly)),
        fixes=tuple(replace(fix, point=point(fix.point)) for fix in scenario.fixes),
        lines=tuple(replace(line, points=tuple(map(point, line.points))) for line in scenario.lines),
    )
