"""A flight's route as a table of timed points, and back."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from atc_desktop.flying.motion import turn_acceleration
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.planner.kernel.compilation import warm_up
from atc_desktop.planner.kernel.motion.turns import MAX_CHORDS, fly_turns
from atc_desktop.planner.kernel.obstacles.traffic import fly_route
from atc_desktop.planner.kernel.records import FAR, Table, TimedPoint, array, table, table_of
from atc_desktop.traffic.flight import Flight

# Each point of a route can have a turn, and the start or end of a climb.
FLOWN_POINTS_PER_POINT = MAX_CHORDS + 6


class PackedTrajectory(NamedTuple):
    """One route of one flight, which starts in `direction` and stays between levels `low` and `high`.

    Delay counts from `filed_end_s`.
    """

    flight: Flight
    points: Table[TimedPoint]
    direction: complex
    end_s: float
    filed_end_s: float
    low: float
    high: float

    def levels_with(self, level: float | None) -> tuple[float, float]:
        """The lowest and the highest, if it also goes to a level."""
        return (self.low, self.high) if level is None else (min(self.low, level), max(self.high, level))


def pack_flights(flights: Sequence[Flight]) -> tuple[list[PackedTrajectory], Table[TimedPoint]]:
    """Their cleared routes, and the one table in which these follow each other."""
    routes = [flight.timed_route for flight in flights]
    points = table_of(TimedPoint, [point for route in routes for point in route])
    packed, first = [], 0
    for flight, route in zip(flights, routes, strict=True):
        filed = route if flight.filed is None else flight.timed_filed_route
        leg, levels = filed[1][1] - filed[0][1], [waypoint.level for waypoint in flight.route]
        own = points[first : first + len(route)]
        packed.append(
            PackedTrajectory(
                flight, own, leg / abs(leg), route[-1][0], filed[-1][0], min(levels), max(levels)
            )
        )
        first += len(route)
    return packed, points


def as_flown(trajectory: PackedTrajectory, settings: Settings) -> Table[TimedPoint]:
    """The points with real turns, where the settings ask for them."""
    points = trajectory.points
    if not settings.flyable or (len(points) == 2 and not points[0].overfly):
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


def flown_trajectory(flight: Flight, settings: Settings) -> Trajectory:
    """The cleared route with real turns, if the settings ask for them."""
    if not settings.flyable:
        return flight.trajectory
    warm_up()
    return unpack(as_flown(pack_flights([flight])[0][0], settings))


def unpack(points: Table[TimedPoint]) -> Trajectory:
    fields = array(points)
    return Trajectory(
        np.column_stack([fields["time_s"], fields["point"].real, fields["point"].imag, fields["level"]])
    )
