"""The one place where what was filed and what was said become motion."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import starmap
from typing import assert_never

from atc_desktop.flying.air import Air
from atc_desktop.flying.corners import corners_of, track_at
from atc_desktop.flying.heading import HeldHeading
from atc_desktop.flying.motion import heading_for_track, leg_duration
from atc_desktop.flying.pilot import Pilot
from atc_desktop.flying.schedule import Schedule
from atc_desktop.flying.timed_points import SAME_TIME_S, TimedPoint, leg_end_at, position_at, with_room
from atc_desktop.flying.timing import next_waypoint, time_filed_route, time_route
from atc_desktop.flying.turns import (
    MAX_CHORDS,
    Progress,
    direction_after,
    fly_to_corner,
    next_corner,
    turn_towards,
)
from atc_desktop.model.clearance import (
    MOST_RATE_FPM,
    Direct,
    Heading,
    Instruction,
    Level,
    NormalSpeed,
    Speed,
    Via,
)
from atc_desktop.model.flight_plan import FlightPlan
from atc_desktop.model.route import Route, RoutePoint, Waypoint
from atc_desktop.model.units import FEET_PER_LEVEL, SECONDS_PER_HOUR, point_of

_SAME_PLACE_NMI = 0.5
_OVERHEAD_NMI = 0.01
_FASTER_WHEN_LOWER = 1.05
_SPARE_RADIUS = 1.15
# A heading is flown on to the next instruction, even outside the sector, if that comes within this time.
_LONGEST_WAIT_S = 3600.0


def fly(plan: FlightPlan, air: Air, pilot: Pilot) -> "FlownPath":
    """Carry out a flight's instructions, each from where the aircraft is at its time.

    So an instruction never changes what came before it. One that comes after the flight's end is left out.
    """
    aircraft = _Aircraft(plan, air, pilot)
    for instruction in plan.instructions:
        if aircraft.fly_until(instruction.at_s):
            aircraft.carry_out(instruction)
    return FlownPath(aircraft)


class FlownPath:
    """A whole flight in time, with its levels. `points` are the path as flown, and `filed` as filed."""

    def __init__(self, aircraft: "_Aircraft") -> None:
        self._aircraft, self._flat = aircraft, aircraft.past + aircraft.fly_ahead(math.inf)
        self.points, self.filed = self._with_levels(self._flat), aircraft.filed

    def has_room(self, at_s: float) -> bool:
        """Whether there is room for the turns to and at the first corner after an instruction."""
        return at_s not in self._aircraft.no_room_s

    @cached_property
    def drawn(self) -> list[RoutePoint]:
        """The same flight from corner to corner, timed with instant turns."""
        aircraft = self._aircraft
        if aircraft.pilot.turns_instantly:
            return self.points
        if not aircraft.is_vectored:
            return self._with_levels(aircraft.past + aircraft.legs)
        corners = corners_of(
            self._flat, aircraft.first_track, aircraft.pilot.turn_acceleration, aircraft.aims
        )
        start_s = self._flat[0].time_s
        return self._with_levels(aircraft.schedule.time_legs([TimedPoint(start_s, each) for each in corners]))

    def _with_levels(self, flat: list[TimedPoint]) -> list[RoutePoint]:
        rows = self._aircraft.schedule.with_levels(flat)
        return [(row.time_s, row.point, row.level, row.overfly, row.wind) for row in rows]


def corner_by_corner(
    legs: list[TimedPoint], track: complex, pilot: Pilot, flown: list[TimedPoint]
) -> Iterator[Progress]:
    """Fly some legs from a track, into `flown`, and tell how far they are flown as each turn falls due."""
    flown[:] = [TimedPoint(legs[0].time_s, legs[0].point, wind=legs[0].wind)]
    done = Progress(0, 1, track, False, math.inf)
    while done.corner < len(legs) - 1:
        corner = next_corner(legs, done.corner)
        if pilot.turns_instantly:
            flown[-1].wind = legs[done.corner].wind
            flown += (replace(row, overfly=False) for row in legs[done.corner + 1 : corner + 1])
            done = Progress(corner, len(flown), direction_after(legs, corner - 1), False, math.inf)
        else:
            turn_rows = MAX_CHORDS if done.must_turn or legs[done.corner].overfly else 0
            with_room(flown, done.rows + turn_rows + corner - done.corner)
            done = fly_to_corner(legs, done, pilot.turn_acceleration, flown)
        yield done


class _Aircraft:
    """An aircraft at one moment: its flat `past`, and what it means to do next.

    It holds a heading, or else flies `legs` through the corners that are ahead. `aims` are all the points
    that it was sent to. It `is_vectored` from a heading or a direct until it is sent a whole route.
    """

    def __init__(self, plan: FlightPlan, air: Air, pilot: Pilot) -> None:
        self._plan, self._air, self.pilot = plan, air, pilot
        self.filed = time_filed_route(plan, air.wind)
        self.legs = list(starmap(TimedPoint, self.filed))
        self.schedule = Schedule(plan, air.wind, self.legs)
        self.past: list[TimedPoint] = []
        self.aims = {complex(*waypoint.point) for waypoint in plan.route}
        self.no_room_s: list[float] = []
        self.is_vectored = False
        self.first_track = self._track = direction_after(self.legs, 0)
        self._here = replace(self.legs[0], overfly=True)
        self._ahead = _corners_from(self.legs, next_corner(self.legs, 0))
        self._heading: Heading | None = None

    def carry_out(self, instruction: Instruction) -> None:
        now_s = self._here.time_s
        match instruction:
            case Heading():
                self._heading, self.is_vectored = instruction, True
            case Direct(fix=fix):
                self._navigate([complex(*fix.point)])
            case Via(points=points, start=Waypoint() as start):
                self._take_route(start, points)
                return
            case Via(points=points):
                self._navigate([complex(*waypoint.point) for waypoint in points])
            case Level(level=level):
                self.schedule.change_level(now_s, level, instruction.rate_fpm or self._rate_fpm(instruction))
            case NormalSpeed():
                self.schedule.resume_normal_speed(now_s)
            case Speed():
                self.schedule.hold_speed(now_s, instruction)
            case _:
                assert_never(instruction)
        self.legs = []

    def fly_until(self, time_s: float) -> bool:
        """Move on to a time. False, with nothing changed, if the flight is over by then."""
        if time_s < self._here.time_s + SAME_TIME_S:
            return True
        ahead, flown = self._ahead, self.fly_ahead(time_s)
        if flown[-1].time_s < time_s:
            self._ahead = ahead
            return False
        end = leg_end_at(flown, time_s)
        self.past += flown[: end - (flown[end - 1].time_s > time_s - SAME_TIME_S)]
        self._track = track_at(flown, time_s, self._track, self.pilot.turn_acceleration)
        self._here = TimedPoint(time_s, position_at(flown, time_s)[0], overfly=True)
        self.legs = []
        return True

    def fly_ahead(self, until_s: float) -> list[TimedPoint]:
        """The flat path from here, at least until a time if the flight lasts. It leaves corners behind."""
        if self._heading is not None:
            heading = HeldHeading(self._plan, self._air, self.schedule, self._heading)
            heading.turn(self._here, self._track, self.pilot)
            is_ended = until_s < self._here.time_s + _LONGEST_WAIT_S
            heading.fly_until(until_s if is_ended else heading.leaving_s())
            return heading.points
        self.legs = self.legs or self.schedule.time_legs([self._here, *self._ahead_of_here()])
        flown: list[TimedPoint] = []
        for number, done in enumerate(corner_by_corner(self.legs, self._track, self.pilot, flown)):
            if number == 0 and done.no_room_s < math.inf:
                self.no_room_s.append(self._here.time_s)
            if flown[done.rows - 1].time_s >= until_s:
                break
        self._ahead = _corners_from(self.legs, done.corner)
        return flown[: done.rows]

    def _rate_fpm(self, instruction: Level) -> float:
        """The type's own rate, or a higher one that reaches a level before the aircraft is at its fix."""
        here = self._here
        present = self.schedule.level_at(here.time_s)
        own_fpm = self._plan.performance.rate_fpm(present, instruction.level)
        if instruction.by_fix is None:
            return own_fpm
        offset = complex(*instruction.by_fix.point) - here.point
        airspeed = self.schedule.speeds_from(here.time_s)[0].airspeed * _FASTER_WHEN_LOWER
        left_s = leg_duration(offset, airspeed, self._air.wind.at(here.point, present) / SECONDS_PER_HOUR)
        needed_fpm = abs(instruction.level - present) * FEET_PER_LEVEL * 60 / max(left_s, 1.0)
        return min(max(own_fpm, needed_fpm), MOST_RATE_FPM)

    def _ahead_of_here(self) -> list[TimedPoint]:
        """The corners to fly to, without one that it is over. Over the last, it flies on a little."""
        if abs(self._ahead[0].point - self._here.point) > _OVERHEAD_NMI:
            return self._ahead
        return self._ahead[1:] or [TimedPoint(point=self._here.point + self._track * _OVERHEAD_NMI)]

    def _navigate(self, points: list[complex]) -> None:
        """Fly to some points, and then to the filed waypoints that are still ahead of the last."""
        route, here, last = self._plan.route, self._here, points[-1]
        first = next_waypoint(route, self.filed, here.point, here.time_s)
        on_route = [
            i for i in range(first, len(route)) if abs(complex(*route[i].point) - last) < _SAME_PLACE_NMI
        ]
        if on_route:
            first, points = on_route[0], points[:-1]
        else:
            there_s = (
                here.time_s + abs(last - here.point) / self.schedule.speeds_from(here.time_s)[0].airspeed
            )
            first = max(first, next_waypoint(route, self.filed, last, there_s))
        self._ahead = [TimedPoint(point=point) for point in points]
        self._ahead += (
            TimedPoint(point=complex(*each.point), overfly=each.overfly) for each in route[first:]
        )
        if miles := self._miles_before_turn(self._ahead[0].point):
            self._ahead.insert(0, TimedPoint(point=here.point + self._track * miles, overfly=True))
            self.no_room_s.append(here.time_s)
        self._heading, self.is_vectored = None, True
        self.aims.update(points)

    def _miles_before_turn(self, point: complex) -> int:
        """How far it must fly on before there is room to turn to a point. One that it is over needs none."""
        here = self._here
        airspeed_kt = self.schedule.speeds_from(here.time_s)[0].airspeed * SECONDS_PER_HOUR
        drift = self._air.wind.at(here.point, self.schedule.level_at(here.time_s)) / airspeed_kt
        radius_nmi = self.pilot.turn_radius_nmi(airspeed_kt)
        if not _OVERHEAD_NMI < abs(point - here.point) < 4 * radius_nmi or abs(drift) >= 1:
            return 0
        heading, offset = heading_for_track(self._track, drift), point - here.point
        if not turn_towards(offset, heading, radius_nmi, drift)[1]:
            return 0
        farthest_nmi = math.ceil(8 * radius_nmi)
        for miles in range(1, farthest_nmi):
            if not turn_towards(offset - self._track * miles, heading, radius_nmi * _SPARE_RADIUS, drift)[1]:
                return miles
        return farthest_nmi

    def _take_route(self, start: Waypoint, points: Route) -> None:
        """Fly a whole route, with its levels and speeds. Once under way, it starts where it is."""
        if self.past:
            here = self._here
            start = Waypoint(
                point_of(here.point), self.schedule.level_at(here.time_s), start.speed_kt, None, True
            )
            points = points[math.dist(start.point, points[0].point) < _OVERHEAD_NMI and len(points) > 1 :]
        timed = time_route(self._plan, (start, *points), self._here.time_s, self._air.wind)
        self.legs = list(starmap(TimedPoint, timed))
        self.schedule.follow(self.legs)
        self._here = replace(self.legs[0], overfly=True)
        self._ahead = _corners_from(self.legs, next_corner(self.legs, 0))
        self._heading, self.is_vectored = None, False
        self.aims.update(complex(*waypoint.point) for waypoint in points)


def _corners_from(legs: list[TimedPoint], corner: int) -> list[TimedPoint]:
    corners = [legs[corner]]
    while corner < len(legs) - 1:
        corner = next_corner(legs, corner)
        corners.append(legs[corner])
    return corners
