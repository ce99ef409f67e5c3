"""A route put into headings and directs: to propose it by voice, or to list one that was sent as points."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise, starmap
from typing import NamedTuple

import shapely

from atc_desktop.flying.fly import corner_by_corner
from atc_desktop.flying.motion import turn_angle
from atc_desktop.flying.pilot import Pilot
from atc_desktop.flying.steering import Steering
from atc_desktop.flying.timed_points import SAME_TIME_S, TimedPoint, airspeed_after, leg_end_at, position_at
from atc_desktop.flying.turns import direction_after
from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import EXIT, Direct, Heading, Instruction, Via
from atc_desktop.model.route import RoutePoint
from atc_desktop.model.units import SECONDS_PER_HOUR, point_of, turn_deg
from atc_desktop.traffic.filed_route import direct_to, name_at
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

TO_WHOLE_DEGREES = 0.5
_ON_ROUTE_NMI = 1e-4
_STRAIGHT_RAD = 1e-6
_SAME_HEADING_DEG = 0.3
_SAME_MOMENT_S = 0.05


class _Corner(NamedTuple):
    """A corner of a route, by the `row` of its point, and when the turn there is due."""

    row: int
    due_s: float


class DrawnRoute:
    """A whole route for a flight, from corner to corner, which is new from `start_s` by its own times."""

    def __init__(
        self, flight: Flight, scenario: Scenario, pilot: Pilot, points: Sequence[RoutePoint], start_s: float
    ) -> None:
        self._flight, self._scenario, self._pilot = flight, scenario, pilot
        self._rows = rows = list(starmap(TimedPoint, points))
        self._first_track = flight.timed_filed_route[1][1] - flight.timed_filed_route[0][1]
        self._first_track /= abs(self._first_track)
        flown: list[TimedPoint] = []
        corners = [_Corner(0, rows[0].time_s)]
        for done in corner_by_corner(rows, self._first_track, pilot, flown):
            due_s, drawn_s = flown[done.rows - 1].time_s, rows[done.corner].time_s
            corners.append(_Corner(done.corner, drawn_s if abs(due_s - drawn_s) < _SAME_MOMENT_S else due_s))
        self._corners = [corner for corner in corners if rows[corner.row].time_s > start_s - SAME_TIME_S]

    @property
    def start_s(self) -> float:
        """When an aircraft that makes real turns comes to the new part."""
        return self._corners[0].due_s

    def instructions(self, rounding_deg: float, *, is_navigating: bool) -> Iterator[Heading | Direct]:
        """The instructions for its new part. A heading within `rounding_deg` of a whole degree is that.

        A leg along the filed route needs none, if the aircraft `is_navigating` and has not been sent off it.
        """
        rows, at_s = self._rows, -math.inf
        heading_deg: float | None = None
        for number, (corner, following) in enumerate(pairwise(self._corners)):
            start, end = rows[corner.row], rows[following.row]
            track = direction_after(rows, corner.row - 1) if corner.row else self._first_track
            is_turned_overhead = number == 0 or start.overfly
            is_off_course = number == 0 and abs(turn_angle(track, end.point - start.point)) > _STRAIGHT_RAD
            if is_navigating and not is_off_course and self._is_filed(corner.row, following.row):
                continue
            at_s = max(corner.due_s, at_s)
            name = self._name_of(number + 1)
            is_navigating = name is not None
            if name is not None:
                heading_deg = None
                yield direct_to(Fix(name, point_of(end.point)), self._flight, self._scenario, at_s)
                continue
            steering = self._steering(corner.row, following.row)
            before_deg = steering.heading_of(start.point, track) if heading_deg is None else heading_deg
            exact_deg = steering.heading_to(start.point, track if is_turned_overhead else 0j, end.point)
            if heading_deg is None or abs(turn_deg(heading_deg, exact_deg)) > _SAME_HEADING_DEG:
                is_round = abs(exact_deg - round(exact_deg)) <= rounding_deg
                heading_deg = round(exact_deg) % 360 or 360 if is_round else round(exact_deg, 3)
                yield Heading(at_s, heading_deg).worded_from(before_deg)

    def _name_of(self, number: int) -> str | None:
        """The name of a corner. One with none, from which the filed route goes on, is the flight's exit."""
        index, after = self._corners[number].row, self._corners[min(number + 1, len(self._corners) - 1)]
        name = name_at(point_of(self._rows[index].point), self._flight, self._scenario)
        return name or (EXIT if self._is_filed(index, after.row) else None)

    def _steering(self, first: int, last: int) -> Steering:
        """The aircraft in the middle of a leg, with the turning radius that it has at the start."""
        leg = self._rows[first : last + 1]
        middle_s = (leg[0].time_s + leg[-1].time_s) / 2
        return Steering(
            self._scenario.wind,
            self._scenario.north_deg,
            position_at(leg, middle_s)[1],
            airspeed_after(leg, leg_end_at(leg, middle_s) - 1) * SECONDS_PER_HOUR,
            self._pilot.turn_radius_nmi(airspeed_after(leg, 0) * SECONDS_PER_HOUR),
        )

    def _is_filed(self, first: int, last: int) -> bool:
        """Whether the leg between two points lies along the filed route."""
        start, end = self._rows[first].point, self._rows[last].point
        if (start, end) in self._filed_legs:
            return True
        points = shapely.points([point_of(place) for place in (start, (start + end) / 2, end)])
        return bool(shapely.dwithin(self._filed_line, points, _ON_ROUTE_NMI).all())

    @cached_property
    def _filed_legs(self) -> set[tuple[complex, complex]]:
        return set(pairwise(complex(*waypoint.point) for waypoint in self._flight.route))

    @cached_property
    def _filed_line(self) -> shapely.Geometry:
        return shapely.LineString([waypoint.point for waypoint in self._flight.route])


def turns_of(flight: Flight, scenario: Scenario) -> list[Instruction]:
    """A flight's headings and directs, in the order flown. A list of points is given as those too."""
    turns: list[Instruction] = []
    lateral = [instruction for instruction in flight.instructions if instruction.is_lateral]
    for instruction, following in pairwise([*lateral, None]):
        if isinstance(instruction, Via):
            route = DrawnRoute(flight, scenario, flight.pilot, flight.timed_route, instruction.at_s)
            said = route.instructions(TO_WHOLE_DEGREES, is_navigating=True)
            turns += (each for each in said if following is None or each.at_s < following.at_s)
        elif instruction is not None:
            turns.append(instruction)
    return turns
