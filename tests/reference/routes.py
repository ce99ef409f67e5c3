"""Puts the paper's problem, one direct flight among level traffic, to the transcription or to brute force."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from tests.reference.transcription import SLACK, Problem, search


class Route(NamedTuple):
    points: tuple[complex, ...]
    delay_s: float
    separation_nmi: float
    cost: float


@lru_cache(maxsize=16)
def _airspace(sector, zones, grid_nmi):
    west, south, east, north = np.array(sector.shape.bounds) / grid_nmi
    x, y = np.meshgrid(
        (np.arange(math.floor(west), math.ceil(east)) + 0.5) * grid_nmi,
        (np.arange(math.floor(south), math.ceil(north)) + 0.5) * grid_nmi,
    )
    free = shapely.intersects_xy(sector.shape, x, y)
    for zone in zones:
        free &= ~shapely.intersects_xy(zone.shape, x, y)
    on_boundary = shapely.dwithin(sector.shape.boundary, shapely.points(x[free], y[free]), 1e-5)
    return (x + 1j * y)[free], on_boundary, _walls([sector]), _walls(zones)


def _walls(areas):
    walls = [(complex(*a), complex(*b)) for area in areas for ring in area.rings for a, b in pairwise(ring)]
    return np.array(walls, dtype=complex).reshape(-1, 2)


def _zones_at(scenario, level):
    return tuple(zone for zone in scenario.no_fly if zone.levels[0] <= level <= zone.levels[1])


def pose(scenario, flight, traffic, settings):
    start, target = flight.route
    no_fly = _zones_at(scenario, start.level)
    cells, on_boundary, sector, zones = _airspace(scenario.sector, no_fly, settings.grid_nmi)
    legs, periods = [], []
    for other in traffic:
        for (t0, x0, y0, level), (t1, x1, y1, _) in pairwise(other.trajectory.rows.tolist()):
            if abs(level - start.level) < 10:
                legs.append((complex(x0, y0), complex(x1 - x0, y1 - y0) / (t1 - t0)))
                periods.append((t0, t1))
    return Problem(
        points=np.append(cells, [complex(*start.point), complex(*target.point)]),
        on_boundary=np.append(on_boundary, [True, True]),
        heading=complex(*target.point) - complex(*start.point),
        start_s=float(flight.start_s),
        speed=start.speed_kt / 3600,
        sector=sector,
        zones=zones,
        legs=np.array(legs, dtype=complex).reshape(-1, 2),
        periods=np.array(periods, dtype=float).reshape(-1, 2),
        separation_nmi=float(settings.separation_nmi),
        max_delay_s=float(settings.max_delay_s),
        cos_max_turn=math.cos(math.radians(settings.max_turn_deg)),
        min_leg_nmi=float(settings.min_leg_nmi),
        max_waypoints=int(settings.max_waypoints),
        weight=float(settings.weight),
    )


def measure(problem, points):
    """The delay, least separation and cost of any path."""
    now_s, least_nmi = problem.start_s, math.inf
    for p, q in pairwise(points):
        end_s = now_s + abs(q - p) / problem.speed
        first, last = np.maximum(problem.periods[:, 0], now_s), np.minimum(problem.periods[:, 1], end_s)
        a, b = (
            problem.legs[:, 0]
            + problem.legs[:, 1] * (t - problem.periods[:, 0])
            - (p + (q - p) * (t - now_s) / (end_s - now_s))
            for t in (first, last)
        )
        moved = np.where(a == b, 1, b - a)
        nearest = a + (b - a) * np.clip(-(a / moved).real, 0, 1)
        least_nmi = min(least_nmi, np.abs(nearest[first <= last]).min(initial=math.inf))
        now_s = end_s
    delay_s = now_s - problem.start_s - abs(points[-1] - points[0]) / problem.speed
    cost = (1 - problem.weight) * delay_s / (problem.max_delay_s or math.inf)
    cost += problem.weight * problem.separation_nmi / max(least_nmi, SLACK)
    return Route(tuple(points), delay_s, float(least_nmi), float(cost))


def transcribed(scenario, flight, traffic, settings):
    """The route that the paper's pseudo-code gives, or None."""
    start = flight.route[0]
    if any(shapely.intersects_xy(zone.shape, *start.point) for zone in _zones_at(scenario, start.level)):
        return None
    problem = pose(scenario, flight, traffic, settings)
    path = search(problem, settings.search == "edge")
    return measure(problem, problem.points[path[::-1]].tolist()) if path else None


def one_waypoint_routes(scenario, flight, traffic, settings):
    """The direct route and every route through one cell, if they are safe. Walls are Shapely's job."""
    problem = pose(scenario, flight, traffic, settings)
    *cells, start, target = problem.points.tolist()
    paths = [(start, target)]
    for cell in cells:
        legs = cell - start, target - cell
        if min(map(abs, legs)) < max(settings.min_leg_nmi - SLACK, SLACK):
            continue
        turns = np.angle([legs[0] / problem.heading, legs[1] / legs[0]], deg=True)
        delay_s = (sum(map(abs, legs)) - abs(target - start)) / problem.speed
        if np.abs(turns).max() <= settings.max_turn_deg + SLACK and delay_s <= settings.max_delay_s + SLACK:
            paths.append((start, cell, target))
    room, zones = scenario.sector.shape.buffer(1e-7), _zones_at(scenario, flight.route[0].level)
    routes = []
    for path in paths:
        line = shapely.LineString([(point.real, point.imag) for point in path])
        if room.covers(line) and not any(zone.shape.dwithin(line, SLACK) for zone in zones):
            routes.append(measure(problem, path))
    return [route for route in routes if route.separation_nmi >= settings.separation_nmi - SLACK]


def brute_force(*problem):
    return min(one_waypoint_routes(*problem), key=lambda route: route.cost, default=None)
