"""Random traffic: by the five rules of the paper's case study, or over time and on several levels."""

import math
import re
from dataclasses import replace
from random import Random
from typing import NamedTuple

import shapely

from atc_desktop.formats.parsing.text import quoted
from atc_desktop.model import limits
from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import InputError
from atc_desktop.model.levels import CRUISING_LEVELS
from atc_desktop.model.route import Waypoint
from atc_desktop.model.units import SECONDS_PER_HOUR, mach_to_kt
from atc_desktop.study.boundary_points import (
    MIN_FIXES,
    MIN_ROUTE_NMI,
    BoundaryPoint,
    BoundaryPoints,
    boundary_points_of,
)
from atc_desktop.study.mixed_traffic import HIGHEST_LEVEL, MixedTraffic, enter_apart
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

FLIGHT_LEVEL = 350.0
MACH_HUNDREDTHS = (71, 83)
START_SPACING_NMI = 7.5
SEPARATION_NMI = 5.0
CONFLICT_FREE_S = 120.0
OBSTACLE_NMI = 20.0
OBSTACLE_NAME = "OBSTACLE"
MAX_MINUTES = 24 * 60
ATTEMPTS = 20
MAX_REJECTIONS = 1_000
AIRLINES = (
    *("KLM", "BAW", "DLH", "AFR", "EZY", "RYR", "SAS", "TRA", "EWG", "WZZ"),
    *("FIN", "SWR", "AUA", "LOT", "EIN", "THY", "UAE", "DAL", "UAL", "VLG"),
)
_DEFAULT_LEVEL_COUNT = 6
_LEVELS = re.compile(r"(?:FL)? ?([0-9]{1,3})(?: *[-–] *(?:FL)? ?([0-9]{1,3}))?", re.IGNORECASE)


class _DirectRoute(NamedTuple):
    start: BoundaryPoint
    end: BoundaryPoint
    mach: float
    position_nmi: complex
    velocity_nmi_per_s: complex


def generate(
    airspace: Scenario,
    aircraft: int,
    seed: int,
    *,
    obstacle: bool = False,
    levels: tuple[float, float] | None = None,
    minutes: float | None = None,
    exit_levels_pct: float | None = None,
) -> Scenario:
    """The airspace with new traffic, direct from boundary to boundary.

    It is the paper's, at one level and entering at once, unless it has a lowest and a highest of `levels`,
    `minutes` to enter in, or a share that must leave at another level. Traffic uses the fixes on the
    boundary. Where those are too few for it, it uses points spaced along the boundary as well. The `obstacle`
    is a no-fly square in the middle of the sector.
    """
    limits.require_between("the number of aircraft", aircraft, 1, limits.MAX_FLIGHTS)
    limits.require_between("the number of minutes", minutes or 0, 0, MAX_MINUTES)
    limits.require_between("the percentage of exit levels", exit_levels_pct or 0, 0, 100)
    sector = airspace.sector
    no_fly = airspace.no_fly
    if obstacle:
        no_fly = (
            *(no_fly_zone for no_fly_zone in no_fly if no_fly_zone.name != OBSTACLE_NAME),
            _obstacle(sector),
        )
    name = f"{sector.name}, {aircraft} aircraft, seed {seed}"
    empty = replace(airspace, name=name, flights=(), no_fly=no_fly, description="")
    # The count is part of the seed, so that a larger scenario is not an extension of a smaller one.
    random = Random(f"{aircraft}/{seed}")
    if (levels, minutes, exit_levels_pct) == (None, None, None):
        scenario = replace(empty, flights=_published_flights(empty, aircraft, random))
        # The paper's rules are for still air, and a wind can bring a conflict forward.
        if airspace.wind.is_still or enter_apart(scenario.flights, SEPARATION_NMI):
            return scenario
    traffic = MixedTraffic(
        empty,
        _cruising_levels(sector, levels, must_change=bool(exit_levels_pct)),
        60 * (minutes or 0),
        None if exit_levels_pct is None else exit_levels_pct / 100,
        random,
    )
    return replace(empty, flights=traffic.flights(_callsigns(aircraft, random)))


def parse_levels(text: str) -> tuple[float, float]:
    """The lowest and the highest level of "320-370" or "FL320-FL370". One level alone is both."""
    match = _LEVELS.fullmatch(text.strip())
    if match is None:
        raise InputError(f"the levels must be flight levels such as 320-370, not {quoted(text)}")
    return float(match[1]), float(match[2] or match[1])


def _cruising_levels(sector: Area, levels: tuple[float, float] | None, *, must_change: bool) -> list[float]:
    """The levels of a range. Without one: the paper's level, or those around it if flights must change."""
    floor, ceiling = max(sector.levels[0], CRUISING_LEVELS[0]), min(sector.levels[1], HIGHEST_LEVEL)
    inside = [float(level) for level in CRUISING_LEVELS if floor <= level <= ceiling]
    if levels is None:
        if not must_change:
            return [sector.cruising_level(FLIGHT_LEVEL)]
        found = sorted(sorted(inside, key=lambda level: abs(level - FLIGHT_LEVEL))[:_DEFAULT_LEVEL_COUNT])
        where = sector.name
    else:
        for level in levels:
            limits.require_between(f"a level for traffic in {sector.name}", level, floor, ceiling)
        if levels[0] > levels[1]:
            raise InputError(f"the lower level comes first, as in {levels[1]:g}-{levels[0]:g}")
        found = [level for level in inside if levels[0] <= level <= levels[1]]
        where = f"FL{levels[0]:03g} to FL{levels[1]:03g}"
    if not found:
        raise InputError(f"{where} has no cruising level")
    if must_change and len(found) == 1:
        raise InputError(f"to leave at another level, flights need two cruising levels, and {where} has one")
    return found


def _published_flights(airspace: Scenario, aircraft: int, random: Random) -> tuple[Flight, ...]:
    level = airspace.sector.cruising_level(FLIGHT_LEVEL)
    routes = _random_routes(airspace, level, aircraft, random)
    return tuple(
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


def _obstacle(sector: Area) -> Area:
    centre = sector.shape.centroid
    if not sector.shape.contains(centre):
        centre = sector.shape.representative_point()
    half = OBSTACLE_NMI / 2
    return Area(
        OBSTACLE_NAME, shapely.box(centre.x - half, centre.y - half, centre.x + half, centre.y + half)
    )


def _random_routes(airspace: Scenario, level: float, aircraft: int, random: Random) -> list[_DirectRoute]:
    most_placed = 0
    for with_spaced_points in (False, True):
        boundary_points = boundary_points_of(
            airspace.sector, airspace.fixes, with_spaced_points=with_spaced_points
        )
        usable = list(boundary_points.points)
        for no_fly_zone in airspace.no_fly:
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
