"""Operations on imported routes and levels that several traffic readers share."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from atc_desktop.model.flight import Flight, Waypoint
from atc_desktop.model.units import Floats

# Controllers take an aircraft within 200 ft of its level to be holding it.
LEVEL_HOLD_TOLERANCE_FL = 2.0
SHORTEST_LEG_NMI = 0.01


def nearest_thousand_ft(level: ArrayLike) -> Floats:
    """The nearest whole thousand feet."""
    return np.round(np.asarray(level, dtype=float), -1)


def without_repeated_waypoints(route: Sequence[Waypoint]) -> tuple[Waypoint, ...]:
    """Of two points in the same place, the later gives the speed of the next leg."""
    kept: list[Waypoint] = []
    for waypoint in route:
        if kept and math.dist(kept[-1].point, waypoint.point) < SHORTEST_LEG_NMI:
            kept[-1] = replace(waypoint, point=kept[-1].point, name=waypoint.name or kept[-1].name)
        else:
            kept.append(waypoint)
    return tuple(kept)


def flight_between(flight: Flight, from_s: float, until_s: float) -> Flight:
    """The part of a flight between two times."""
    trajectory = flight.trajectory
    times = _waypoint_times_s(flight)
    if from_s <= times[0] and until_s >= times[-1]:
        return flight

    def waypoint_at(time_s: float) -> Waypoint:
        for (start_s, end_s), waypoint in zip(pairwise([*times, math.inf]), flight.route, strict=True):
            if start_s < time_s < end_s:
                state = trajectory.state_at(time_s)
                return Waypoint(state.point, round(state.level, 2), waypoint.speed_kt)
        return flight.route[times.index(time_s)]

    between = [point for time_s, point in zip(times, flight.route, strict=True) if from_s < time_s < until_s]
    route = without_repeated_waypoints([waypoint_at(from_s), *between, waypoint_at(until_s)])
    same_speed = (route[0].level, route[0].speed_kt) == (flight.route[0].level, flight.route[0].speed_kt)
    mach = flight.mach if same_speed else None
    gives_airspeed = flight.holds_airspeed and mach is None
    return replace(flight, route=route, start_s=from_s, mach=mach, gives_airspeed=gives_airspeed)


def _waypoint_times_s(flight: Flight) -> list[float]:
    """In a wind that varies, the timed route has more points than the route."""
    timed = iter(flight.timed_route)
    return [
        next(time_s for time_s, point, *_ in timed if point == complex(*waypoint.point))
        for waypoint in flight.route
    ]
