"""Making a conflict to order, and moving a flight in time."""

import cmath
import math

import numpy as np
import shapely

from atc_desktop.exercise.editing.fields import unused_name
from atc_desktop.model.errors import InputError
from atc_desktop.model.route import Waypoint
from atc_desktop.model.trajectory import TIME, Trajectory
from atc_desktop.model.units import SECONDS_PER_HOUR, Point, ahead, minutes_text, point_of
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

_OVERTAKING_DEG = 20.0
_OVERTAKING_KT = 60.0
_FLIES_ON_S = 420.0
_BEFORE_ENTRY_S = 600.0


def intruder(
    scenario: Scenario,
    own: Flight,
    flown: Trajectory,
    now_s: float,
    *,
    angle_deg: float,
    miss_nmi: float,
    in_s: float,
) -> Flight:
    """A new flight that starts now and passes `miss_nmi` from `own`, at its level, after `in_s` seconds.

    Its track is `angle_deg` to the right of the other's. It is as fast over the ground, unless it overtakes.
    """
    closest_s = now_s + in_s
    if not flown.start_s < closest_s < flown.end_s:
        first, last = (minutes_text(time_s - now_s) for time_s in (flown.start_s, flown.end_s))
        raise InputError(f"the time must be while {own.callsign} flies, from {first} to {last}")
    state = flown.state_at(closest_s)
    is_overtaking = abs(math.remainder(angle_deg, 360)) < _OVERTAKING_DEG
    speed_kt = round(state.ground_speed_kt + _OVERTAKING_KT * is_overtaking)
    own_velocity = complex(*ahead((0, 0), state.track_deg, state.ground_speed_kt / SECONDS_PER_HOUR))
    velocity = complex(*ahead((0, 0), state.track_deg + angle_deg, speed_kt / SECONDS_PER_HOUR))
    closest = complex(*state.point) + cmath.rect(miss_nmi, cmath.phase(velocity - own_velocity) + math.pi / 2)
    route = tuple(
        Waypoint(point_of(closest + velocity * after_s), round(state.level), speed_kt)
        for after_s in (-in_s, _FLIES_ON_S)
    )
    return Flight(unused_name("INT", {flight.callsign for flight in scenario.flights}), route, now_s)


def moved_in_time(flight: Flight, now_s: float, point: Point) -> Flight:
    """A flight with the entry time that puts it nearest to a point now.

    For a point behind its entry, it has yet to enter.
    """
    rows = flight.trajectory.rows
    earlier = rows[0] - (rows[1] - rows[0]) * _BEFORE_ENTRY_S / (rows[1, TIME] - rows[0, TIME])
    rows = np.vstack([earlier, rows])
    along = shapely.LineString(rows[:, 1:3]).project(shapely.Point(point))
    miles = np.concatenate([[0], np.hypot(*np.diff(rows[:, 1:3], axis=0).T).cumsum()])
    there_s = min(float(np.interp(along, miles, rows[:, TIME])), flight.trajectory.end_s - 2)
    return flight.starting_at(float(round(flight.start_s + now_s - there_s)))
