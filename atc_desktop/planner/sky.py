"""Flights as the kernel's tables, and back."""

import math
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np

from atc_desktop.model.flight import Flight, Waypoint
from atc_desktop.model.limits import MAX_ROUTE_POINTS
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.model.units import GRAVITY_MPS2, METRES_PER_NMI, SECONDS_PER_HOUR, Point
from atc_desktop.planner.kernel.records import Leg, Row, Table, Track, array, dtype_of, table
from atc_desktop.planner.kernel.traffic import fly_route, store_track
from atc_desktop.planner.kernel.turns import MAX_CHORDS

MAX_PINNED = 100
# Each point of a route can have a turn, and the start or end of a climb.
ROWS_PER_POINT = MAX_CHORDS + 6
MAX_ROWS = (MAX_ROUTE_POINTS + MAX_PINNED + 2) * ROWS_PER_POINT
_ROW = dtype_of(Row)


class Course(NamedTuple):
    """One route of one flight, which starts in `direction`. Delay counts from `filed_end_s`."""

    flight: Flight
    rows: Table[Row]
    direction: complex
    end_s: float
    filed_end_s: float
    low: float
    high: float


def course_of(flight: Flight) -> Course:
    time_s, before, rows = float(flight.start_s), flight.route[0], []
    low = high = before.level
    for waypoint in flight.route:
        time_s += math.dist(before.point, waypoint.point) / before.speed_kt * SECONDS_PER_HOUR
        rows.append((time_s, complex(*waypoint.point), waypoint.level, waypoint.overfly))
        before, low, high = waypoint, min(low, waypoint.level), max(high, waypoint.level)
    leg, filed_end_s = rows[1][1] - rows[0][1], time_s
    if flight.filed is not None:
        leg = complex(*flight.filed[1].point) - complex(*flight.filed[0].point)
        filed_end_s = flight.filed_trajectory.end_s
    return Course(
        flight, cast("Table[Row]", np.array(rows, _ROW)), leg / abs(leg), time_s, filed_end_s, low, high
    )


def rerouted(course: Course) -> Flight:
    """The flight, cleared for this course."""
    names = {waypoint.point: waypoint.name for waypoint in course.flight.route}
    rows, route = array(course.rows).tolist(), []
    speeds = [round(abs(b[1] - a[1]) / (b[0] - a[0]) * SECONDS_PER_HOUR, 10) for a, b in pairwise(rows)]
    for (_, place, level, overfly), speed_kt in zip(rows, (*speeds, speeds[-1]), strict=True):
        point = place.real, place.imag
        route.append(Waypoint(point, level, speed_kt, names.get(point), overfly))
    return course.flight.rerouted(tuple(route))


def point_of(place: complex) -> Point:
    return float(place.real), float(place.imag)


def trajectory_of(rows: Table[Row]) -> Trajectory:
    fields = array(rows)
    return Trajectory(
        np.column_stack([fields["time_s"], fields["point"].real, fields["point"].imag, fields["level"]])
    )


def turn_acceleration(settings: Settings) -> float:
    """In nautical miles a second squared: a turn's radius is the speed squared over this."""
    return GRAVITY_MPS2 * math.tan(math.radians(settings.bank_deg)) / METRES_PER_NMI


def as_flown(course: Course, settings: Settings) -> Table[Row]:
    """The rows with real turns, where the settings ask for them."""
    rows = course.rows
    if not settings.flyable or (len(rows) == 2 and not array(rows).item(0)[3]):
        return rows
    scratch, flown = cast("list[Table[Row]]", np.empty((2, len(rows) * ROWS_PER_POINT), _ROW))
    count = fly_route(rows, course.direction, turn_acceleration(settings), scratch, flown)
    return cast("Table[Row]", array(flown)[:count].copy())


class Sky:
    """Courses indexed as traffic. One is known by its number, which is that of its track."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.courses: list[Course] = []
        self.flown: list[Table[Row]] = []
        self.tracks, self.legs = table(Track, 32), table(Leg, 128)
        self.used = 0

    def add(self, course: Course) -> int:
        number, flown = len(self.courses), as_flown(course, self.settings)
        needed = self.used + len(course.rows) + len(flown)
        if number == len(self.tracks):
            self.tracks = cast("Table[Track]", np.resize(array(self.tracks), 2 * number))
        if needed > len(self.legs):
            self.legs = cast("Table[Leg]", np.resize(array(self.legs), 2 * needed))
        as_well = flown if self.settings.flyable else flown[:0]
        self.used = store_track(self.tracks, number, self.legs, self.used, course.rows, as_well)
        self.courses.append(course)
        self.flown.append(flown)
        return number

    def forget_from(self, number: int) -> None:
        if number < len(self.courses):
            self.used = int(array(self.tracks)["first"][number])
            del self.courses[number:], self.flown[number:]

    def callsign(self, number: int) -> str:
        return self.courses[number].flight.callsign
