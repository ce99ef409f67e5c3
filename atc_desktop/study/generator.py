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
from atc_desktop.model.flight import Flight, Waypoint
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.units import SECONDS_PER_HOUR, mach_to_kt
from atc_desktop.study.gates import MIN_ROUTE_NMI, Gate, Gates, gates_of

LEVEL = 350.0
MACH_HUNDREDTHS = (71, 83)
START_SPACING_NMI = 7.5
SEPARATION_NMI = 5.0
QUIET_S = 120.0
OBSTACLE_NMI = 20.0
OBSTACLE_NAME = "OBSTACLE"
MIN_FIXES = 8
ATTEMPTS = 20
MAX_MISSES = 1_000
AIRLINES = (
    *("KLM", "BAW", "DLH", "AFR", "EZY", "RYR", "SAS", "TRA", "EWG", "WZZ"),
    *("FIN", "SWR", "AUA", "LOT", "EIN", "THY", "UAE", "DAL", "UAL", "VLG"),
)


class _Direct(NamedTuple):
    start: Gate
    end: Gate
    mach: float
    position: complex
    velocity: complex


def generate(airspace: Scenario, aircraft: int, seed: int, *, obstacle: bool = False) -> Scenario:
    """The airspace with new traffic: all at one level, entering at once, direct from boundary to boundary.

    Traffic uses the fixes on the boundary. Where those are too few for it, it uses points spaced along the
    boundary as well. The `obstacle` is a no-fly square in the middle of the sector.
    """
    limits.require_between("the number of aircraft", aircraft, 1, limits.MAX_FLIGHTS)
    sector = airspace.sector
    no_fly = airspace.no_fly
    if obstacle:
        no_fly = (*(zone for zone in no_fly if zone.name != OBSTACLE_NAME), _obstacle(sector))
    level = sector.cruising_level(LEVEL)
    # The count is part of the seed, so that a larger scenario is not an extension of a smaller one.
    random = Random(f"{aircraft}/{seed}")
    routes = _place(airspace, no_fly, level, aircraft, random)
    flights = tuple(
        Flight(
            callsign,
            tuple(
                Waypoint(gate.point, level, mach_to_kt(route.mach, level), gate.name)
                for gate in (route.start, route.end)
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


def _place(
    airspace: Scenario, no_fly: Sequence[Area], level: float, aircraft: int, random: Random
) -> list[_Direct]:
    most = 0
    for spaced in (False, True):
        gates = gates_of(airspace.sector, airspace.fixes, spaced=spaced)
        usable = list(gates.gates)
        for zone in no_fly:
            if zone.levels[0] <= level <= zone.levels[1]:
                usable = [gate for gate in usable if not shapely.intersects_xy(zone.shape, *gate.point)]
        if not spaced and len(usable) < MIN_FIXES:
            continue
        for _ in range(ATTEMPTS):
            routes = _attempt(gates, usable, level, aircraft, random)
            if len(routes) == aircraft:
                return routes
            most = max(most, len(routes))
            if 2 * most < aircraft:
                break
    name = airspace.sector.name
    if most == 0:
        raise InputError(f"{name} has no room for a direct route of over {MIN_ROUTE_NMI:g} nmi")
    raise InputError(
        f"cannot place {aircraft:,} aircraft in {name}: about {most} fit, since they enter together, "
        f"{START_SPACING_NMI:g} nmi apart and with no conflict in the first {QUIET_S / 60:g} minutes"
    )


def _attempt(gates: Gates, usable: list[Gate], level: float, aircraft: int, random: Random) -> list[_Direct]:
    """Draws pairs of gates, and keeps those that pass the rules, until there are enough or none will fit."""
    routes: list[_Direct] = []
    starts, misses = usable, 0
    while starts and len(routes) < aircraft and misses < MAX_MISSES:
        misses += 1
        start, end = random.choice(starts), random.choice(usable)
        if not gates.joins(start, end):
            continue
        mach = random.randint(*MACH_HUNDREDTHS) / 100
        course = complex(*end.point) - complex(*start.point)
        velocity = course / abs(course) * mach_to_kt(mach, level) / SECONDS_PER_HOUR
        route = _Direct(start, end, mach, complex(*start.point), velocity)
        if not any(_conflict_soon(route, other) for other in routes):
            routes.append(route)
            starts = [gate for gate in starts if math.dist(gate.point, start.point) >= START_SPACING_NMI]
            misses = 0
    return routes


def _conflict_soon(a: _Direct, b: _Direct) -> bool:
    offset, closing = b.position - a.position, b.velocity - a.velocity
    closest_s = -(offset / closing).real if closing else 0.0
    return abs(offset + closing * min(max(closest_s, 0.0), QUIET_S)) < SEPARATION_NMI


def _callsigns(count: int, random: Random) -> list[str]:
    """No two share a number, since similar callsigns are easily confused."""
    airlines = random.sample(AIRLINES, len(AIRLINES))
    numbers = random.sample(range(10, max(1000, 10 + count)), count)
    return [f"{airlines[i % len(airlines)]}{number}" for i, number in enumerate(numbers)]
