"""A flight's route as a table of timed points, and back."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from atc_desktop.flying.motion import turn_acceleration
from atc_desktop.flying.pilot import Pilot
from atc_desktop.flying.turns import MAX_CHORDS
from atc_desktop.model.route import RoutePoint
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.planner.kernel.motion.turns import fly_turns
from atc_desktop.planner.kernel.obstacles.traffic import fly_route
from atc_desktop.planner.kernel.records import FAR, Table, TimedPoint, array, table, table_of
from atc_desktop.traffic.flight import Flight

# Each point of a route can have a turn, and the start or end of a climb.
FLOWN_POINTS_PER_POINT = MAX_CHORDS + 6


class PackedTrajectory(NamedTuple):
    """One route of one flight, which starts in `direction` and stays between levels `low` and `high`.

    Delay counts from `filed_end_s`. Its points go from corner to corner, unless it `is_flown` already.
    """

    flight: Flight
    points: Table[TimedPoint]
    direction: complex
    end_s: float
    filed_end_s: float
    low: float
    high: float
    is_flown: bool = False

    @property
    def delay_s(self) -> float:
        return self.end_s - self.filed_end_s

    def levels_with(self, level: float | None) -> tuple[float, float]:
        """Its lowest and highest level, if it also goes to a level."""
        return (self.low, self.high) if level is None else (min(self.low, level), max(self.high, level))


def pack_flights(flights: Sequence[Flight], pilot: Pilot) -> tuple[list[PackedTrajectory], Table[TimedPoint]]:
    """The trajectories of some flights, and the one table in which these follow each other."""
    flights = [flight.flown_by(pilot) if flight.clearances else flight for flight in flights]
    routes = [flight.timed_points if flight.clearances else flight.timed_filed_route for flight in flights]
    points = table_of(TimedPoint, [point for route in routes for point in route])
    packed, first = [], 0
    for flight, route in zip(flights, routes, strict=True):
        packed.append(_packed(flight, route, points[first : first + len(route)], flight.is_spoken))
        first += len(route)
    return packed, points


def as_drawn(trajectory: PackedTrajectory) -> PackedTrajectory:
    """The same flight from corner to corner."""
    route = trajectory.flight.timed_route
    return _packed(trajectory.flight, route, table_of(TimedPoint, route), False)


def _packed(
    flight: Flight, route: list[RoutePoint], points: Table[TimedPoint], is_flown: bool
) -> PackedTrajectory:
    filed, levels, end_s = flight.timed_filed_route, [point[2] for point in route], route[-1][0]
    leg, filed_end_s = filed[1][1] - filed[0][1], end_s - flight.delay_s if flight.is_spoken else filed[-1][0]
    return PackedTrajectory(
        flight, points, leg / abs(leg), end_s, filed_end_s, min(levels), max(levels), is_flown
    )


def as_flown(trajectory: PackedTrajectory, settings: Settings) -> Table[TimedPoint]:
    """The points with real turns, where the settings ask for them."""
    points = trajectory.points
    if trajectory.is_flown or not settings.flyable or (len(points) == 2 and not points[0].overfly):
        return points
    scratch, flown = (table(TimedPoint, len(points) * FLOWN_POINTS_PER_POINT) for _ in range(2))
    return flown[
        : fly_route(points, trajectory.direction, turn_acceleration(settings.bank_deg), scratch, flown)
    ]


def no_room_s(trajectory: PackedTrajectory, settings: Settings) -> float:
    """When the first turn of the newest part of a route has no room at the bank angle, or else FAR."""
    if not settings.flyable:
        return FAR
    flown = table(TimedPoint, len(trajectory.points) * FLOWN_POINTS_PER_POINT)
    return fly_turns(trajectory.points, trajectory.direction, turn_acceleration(settings.bank_deg), flown)[1]


def unpack(points: Table[TimedPoint]) -> Trajectory:
    fields = array(points)
    return Trajectory(
        np.column_stack([fields["time_s"], fields["point"].real, fields["point"].imag, fields["level"]])
    )
