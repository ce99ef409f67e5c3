"""Random traffic by the five rules of the paper's case study."""

import math
from collections.abc import Sequence
from dataclasses import replace
from random import Random
from typing import NamedTuple

import shapely

from atc_desktop.model import limits
from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import InputError
from atc_desktop.model.route import Waypoint
from atc_desktop.model.units import SECONDS_PER_HOUR, mach_to_kt
from atc_desktop.study.boundary_points import MIN_ROUTE_NMI, BoundaryPoint, BoundaryPoints, boundary_points_of
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

FLIGHT_LEVEL = 350.0
MACH_HUNDREDTHS = (71, 83)
START_SPACING_NMI = 7.5
SEPARATION_NMI = 5.0
CONFLICT_FREE_S = 120.0
OBSTACLE_NMI = 20.0
OBSTACLE_NAME = "OBSTACLE"
MIN_FIXES = 8
ATTEMPTS = 20
MAX_REJECTIONS = 1_000
AIRLINES = (
    *("KLM", "BAW", "DLH", "AFR", "EZY", "RYR", "SAS", "TRA", "EWG", "WZZ"),
    *("FIN", "SWR", "AUA", "LOT", "EIN", "THY", "UAE", "DAL", "UAL", "VLG"),
)


class _DirectRoute(NamedTuple):
    start: BoundaryPoint
    end: BoundaryPoint
    mach: float
    position_nmi: complex
    velocity_nmi_per_s: complex


def generate(airspace: Scenario, aircraft: int, seed: int, *, obstacle: bool = False) -> Scenario:
    """The airspace with new traffic: all at one level, entering at once, direct from boundary to boundary.

    Traffic uses the fixes on the boundary. Where those are too few for it, it uses points spaced along the
    boundary as well. The `obstacle` is a no-fly square in the middle of the sector.
    """
    limits.require_between("the number of aircraft", aircraft, 1, limits.MAX_FLIGHTS)
    sector = airspace.sector
    no_fly = airspace.no_fly
    if obstacle:
        no_fly = (
            *(no_fly_zone for no_fly_zone in no_fly if no_fly_zone.name != OBSTACLE_NAME),
            _obstacle(sector),
        )
    level = sector.cruising_level(FLIGHT_LEVEL)
    # The count is part of the seed, so that a larger scenario is not an extension of a smaller one.
    random = Random(f"{aircraft}/{seed}")
    routes = _random_routes(airspace, no_fly, level, aircraft, random)
    flights = tuple(
        Flight(
            callsign,
            tuple(
                Waypoint(boundary_point.point, level, mach_to_kt(route.mach, level), boundary_point.name)
                for boundary_point in (route.start, route.end)
            ),
            mach=route.mach,
        )
        for callsign, route in zip(_callsigns(aircraft, random), routes, strict=True)
    )
    name = f"{sector.name}, {aircraft} aircraft, seed {seed}"
    return replace(airspace, name=name, flights=flights, no_fly=no_fly, description="")


def _obstacle(sector: Area) -> Area:
    centre = sector.shape.centroid
    if not sector.shape.contains(centre):
        centre = sector.shape.representative_point()
    half = OBSTACLE_NMI / 2
    return Area(
        OBSTACLE_NAME, shapely.box(centre.x - half, centre.y - half, centre.x + half, centre.y + half)
    )


def _random_routes(
    airspace: Scenario, no_fly: Sequence[Area], level: float, aircraft: int, random: Random
) -> list[_DirectRoute]:
    most_placed = 0
    for with_spaced_points in (False, True):
        boundary_points = boundary_points_of(
            airspace.sector, airspace.fixes, with_spaced_points=with_spaced_points
        )
        usable = list(boundary_points.points)
        for no_fly_zone in no_fly:
            if no_fly_zone.levels[0] <= level <= no_fly_zone.levels[1]:
                usable = [
                    boundary_point
                    for boundary_point in usable
                    if not shapely.intersects_xy(no_fly_zone.shape, *boundary_point.point)
                ]
        if not with_spaced_points and len(usable) < MIN_FIXES:
            continue
        for _ in range(ATTEMPTS):
            routes = _try_routes(boundary_points, usable, level, aircraft, random)
            if len(routes) == aircraft:
                return routes
            most_placed = max(most_placed, len(routes))
            if 2 * most_placed < aircraft:
                break
    name = airspace.sector.name
    if most_placed == 0:
        raise InputError(f"{name} has no room for a direct route of over {MIN_ROUTE_NMI:g} nmi")
    raise InputError(
        f"cannot place {aircraft:,} aircraft in {name}: about {most_placed} fit, since they enter together, "
        f"{START_SPACING_NMI:g} nmi apart and with no conflict in the first {CONFLICT_FREE_S / 60:g} minutes"
    )


def _try_routes(
    boundary_points: BoundaryPoints, usable: list[BoundaryPoint], level: float, aircraft: int, random: Random
) -> list[_DirectRoute]:
    """Draws entry and exit points, and keeps pairs that pass the rules, until enough or none fit."""
    routes: list[_DirectRoute] = []
    starts, rejections = usable, 0
    while starts and len(routes) < aircraft and rejections < MAX_REJECTIONS:
        rejections += 1
        start, end = random.choice(starts), random.choice(usable)
        if not boundary_points.allows_route(start, end):
            continue
        mach = random.randint(*MACH_HUNDREDTHS) / 100
        displacement = complex(*end.point) - complex(*start.point)
        velocity_nmi_per_s = displacement / abs(displacement) * mach_to_kt(mach, level) / SECONDS_PER_HOUR
        route = _DirectRoute(start, end, mach, complex(*start.point), velocity_nmi_per_s)
        if not any(_conflict_at_start(route, other) for other in routes):
            routes.append(route)
            starts = [
                boundary_point
                for boundary_point in starts
                if math.dist(boundary_point.point, start.point) >= START_SPACING_NMI
            ]
            rejections = 0
    return routes


def _conflict_at_start(a: _DirectRoute, b: _DirectRoute) -> bool:
    offset_nmi, relative_velocity = (
        b.position_nmi - a.position_nmi,
        b.velocity_nmi_per_s - a.velocity_nmi_per_s,
    )
    closest_s = -(offset_nmi / relative_velocity).real if relative_velocity else 0.0
    return abs(offset_nmi + relative_velocity * min(max(closest_s, 0.0), CONFLICT_FREE_S)) < SEPARATION_NMI


def _callsigns(count: int, random: Random) -> list[str]:
    """No two share a number, since similar callsigns are easily confused."""
    airlines = random.sample(AIRLINES, len(AIRLINES))
    numbers = random.sample(range(10, max(1000, 10 + count)), count)
    return [f"{airlines[i % len(airlines)]}{number}" for i, number in enumerate(numbers)]
