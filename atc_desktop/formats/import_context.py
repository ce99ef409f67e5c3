"""The airspace that traffic is read into, and the geometry that every kind of traffic needs of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike

from atc_desktop.formats.parsing.source import Work
from atc_desktop.formats.parsing.text import quoted, suggestion
from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import InputError
from atc_desktop.model.flight import Flight, Waypoint
from atc_desktop.model.projection import Projection
from atc_desktop.model.trajectory import LEVEL, TIME, X
from atc_desktop.model.units import Floats, Point, ahead

# Controllers take an aircraft within 200 ft of its level to be holding it.
LEVEL_TOLERANCE = 2.0
SHORTEST_LEG_NMI = 0.01
NOT_ON_GLOBE = 'the scenario is in nmi and has no "origin", so nothing in degrees can be put into it'
_SUGGESTION_EFFORT = 200_000


@dataclass
class Stage:
    sector: Area
    projection: Projection | None
    fixes: dict[str, Point]
    work: Work
    _names_compared: int = 0

    @property
    def globe(self) -> Projection:
        if self.projection is None:
            raise InputError(NOT_ON_GLOBE)
        return self.projection

    def point(self, lonlat: Point) -> Point:
        x, y = self.globe.to_plane(lonlat).tolist()
        return x, y

    @cached_property
    def _fix_names(self) -> dict[str, str]:
        return {name.casefold(): name for name in self.fixes}

    def fix(self, name: str) -> tuple[str, Point]:
        """In any letter case."""
        known = name if name in self.fixes else self._fix_names.get(name.casefold())
        if known is not None:
            return known, self.fixes[known]
        # A summary shows only the first few suggestions, and each one searches every name.
        self._names_compared += len(self.fixes)
        hint = suggestion(name, self.fixes) if self._names_compared <= _SUGGESTION_EFFORT else ""
        raise InputError(f"unknown fix: {quoted(name)}{hint}")

    @cached_property
    def _shape(self) -> shapely.Geometry:
        # A copy, because a prepared shape must not be shared between threads.
        shape = shapely.from_wkb(self.sector.shape.wkb)
        shapely.prepare(shape)
        return shape

    def holds(self, point: Point, level: float) -> bool:
        floor, ceiling = self.sector.levels
        return floor <= level <= ceiling and bool(shapely.intersects_xy(self._shape, *point))

    def near(self, points: ArrayLike, margin_nmi: float) -> np.ndarray:
        """Which points are within a margin of the box around the sector."""
        bounds = np.reshape(self.sector.shape.bounds, (2, 2))
        inside = (points >= bounds[0] - margin_nmi) & (points <= bounds[1] + margin_nmi)
        return np.asarray(inside.all(axis=-1))

    def exit_nmi(self, point: Point, heading_deg: float) -> float:
        """How far ahead a straight line last leaves the sector. 0 if it never meets it."""
        reach_nmi = math.hypot(*point) + math.hypot(
            *np.abs(self.sector.shape.bounds).reshape(2, 2).max(axis=0)
        )
        line = shapely.LineString([point, ahead(point, heading_deg, reach_nmi + 1)])
        met = shapely.get_coordinates(line.intersection(self._shape))
        return float(np.hypot(*(met - point).T).max(initial=0))

    def time_inside(self, rows: Floats) -> tuple[float, float] | None:
        """When a trajectory first enters the sector and last leaves it, its floor and ceiling included."""
        points = rows[:, X:LEVEL]
        touching = shapely.intersects(
            self._shape, shapely.linestrings(np.stack([points[:-1], points[1:]], 1))
        )
        legs = np.flatnonzero(touching).tolist()
        times_on = partial(self._times_inside, rows)
        first = next(filter(None, map(times_on, legs)), None)
        last = next(filter(None, map(times_on, reversed(legs))), None)
        return (min(first), max(last)) if first and last else None

    def _times_inside(self, rows: Floats, leg: int) -> list[float]:
        start, change = rows[leg], rows[leg + 1] - rows[leg]
        floor, ceiling = self.sector.levels
        if change[LEVEL] == 0:
            low, high = (0.0, 1.0) if floor <= start[LEVEL] <= ceiling else (1.0, 0.0)
        else:
            low, high = sorted((limit - start[LEVEL]) / change[LEVEL] for limit in (floor, ceiling))
        low, high = max(low, 0.0), min(high, 1.0)
        if low >= high:
            return []
        origin, along = start[X:LEVEL], change[X:LEVEL]
        line = shapely.linestrings([origin + low * along, origin + high * along])
        if along.any() and not shapely.covers(self._shape, line):
            met = shapely.get_coordinates(shapely.intersection(line, self._shape))
            shares = ((met - origin) @ along / (along @ along)).tolist()
        else:
            shares = [low, high]
        return [float(start[TIME] + share * change[TIME]) for share in shares]


def nearest_level(level: ArrayLike) -> Floats:
    """The nearest whole thousand feet."""
    return np.round(np.asarray(level, dtype=float), -1)


def without_repeats(route: Sequence[Waypoint]) -> tuple[Waypoint, ...]:
    """Of two points in the same place, the later gives the speed of the next leg."""
    kept: list[Waypoint] = []
    for waypoint in route:
        if kept and math.dist(kept[-1].point, waypoint.point) < SHORTEST_LEG_NMI:
            kept[-1] = replace(waypoint, point=kept[-1].point, name=waypoint.name or kept[-1].name)
        else:
            kept.append(waypoint)
    return tuple(kept)


def cut(flight: Flight, from_s: float, until_s: float) -> Flight:
    """The part of a flight between two times."""
    trajectory = flight.trajectory
    times: list[float] = trajectory.rows[:, TIME].tolist()
    if from_s <= times[0] and until_s >= times[-1]:
        return flight

    def waypoint_at(time_s: float) -> Waypoint:
        for (start_s, end_s), waypoint in zip(pairwise([*times, math.inf]), flight.route, strict=True):
            if start_s < time_s < end_s:
                state = trajectory.state_at(time_s)
                return Waypoint(state.point, round(state.level, 2), waypoint.speed_kt)
        return flight.route[times.index(time_s)]

    between = [point for time_s, point in zip(times, flight.route, strict=True) if from_s < time_s < until_s]
    route = without_repeats([waypoint_at(from_s), *between, waypoint_at(until_s)])
    same_speed = (route[0].level, route[0].speed_kt) == (flight.route[0].level, flight.route[0].speed_kt)
    return replace(flight, route=route, start_s=from_s, mach=flight.mach if same_speed else None)
