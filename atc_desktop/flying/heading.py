"""A heading as it is flown: the turn on to it, and a track that bends with the wind and with true north."""

import math

import shapely

from atc_desktop.flying.air import Air
from atc_desktop.flying.motion import heading_for_track, turn_angle, turn_radius, unit
from atc_desktop.flying.pilot import Pilot
from atc_desktop.flying.schedule import Schedule
from atc_desktop.flying.timed_points import TimedPoint, with_room
from atc_desktop.flying.timing import require_headway
from atc_desktop.flying.turns import MAX_CHORDS, append_turn
from atc_desktop.model.clearance import Heading
from atc_desktop.model.flight_plan import FlightPlan
from atc_desktop.model.units import SECONDS_PER_HOUR, ahead, point_of

# A flight that is left on a heading is followed until this far outside the sector.
_BEYOND_SECTOR_NMI = 15.0
_FARTHEST_NMI = 4_000.0
# Where the wind or north varies, a heading is flown in straight pieces of this long.
_PIECE_S = 90.0
_REVERSAL_RAD = math.radians(150)


class HeldHeading:
    """The flat `points` of an aircraft on one heading. They grow as it is flown on."""

    def __init__(self, plan: FlightPlan, air: Air, schedule: Schedule, heading: Heading) -> None:
        self._plan, self._air, self._schedule, self._heading = plan, air, schedule, heading
        self.points: list[TimedPoint] = []

    def turn(self, start: TimedPoint, track: complex, pilot: Pilot) -> None:
        """Begin at a point, on a track, and make the turn on to the heading."""
        self.points = [TimedPoint(start.time_s, start.point)]
        airspeed = self._schedule.speeds_from(start.time_s)[0].airspeed
        wind = self._wind_at(start.point, start.time_s, airspeed)
        present = heading_for_track(track, wind / airspeed)
        angle = turn_angle(present, self._heading_at(start.point))
        # Near a reversal either way is as short, and the one that was said is flown.
        if abs(angle) > _REVERSAL_RAD and self._heading.verb == ("turn right" if angle > 0 else "turn left"):
            angle -= math.copysign(math.tau, angle)
        radius = turn_radius(airspeed, pilot.turn_acceleration)
        count = append_turn(with_room(self.points, MAX_CHORDS), 1, present, angle, radius, airspeed, wind)
        del self.points[count:]

    def fly_until(self, until_s: float) -> None:
        is_steady = self._air.wind.is_uniform and self._air.projection is None
        while (here := self.points[-1]).time_s < until_s:
            step, *later = self._schedule.speeds_from(here.time_s)
            end_s = max(until_s, here.time_s + 1) if is_steady else here.time_s + _PIECE_S
            duration_s = min(end_s, later[0].time_s if later else math.inf) - here.time_s
            middle = here.point
            for _ in range(2):
                here.wind = self._wind_at(middle, here.time_s + duration_s / 2, step.airspeed)
                velocity = self._heading_at(middle) * step.airspeed + here.wind
                middle = here.point + velocity * duration_s / 2
            end = here.point + velocity * duration_s
            self.points.append(TimedPoint(here.time_s + duration_s, end, wind=here.wind))

    def leaving_s(self) -> float:
        """About when it is well outside the sector, by the track that it has after the turn."""
        self.fly_until(self.points[-1].time_s + 1)
        before, here = self.points[-2:]
        velocity, miles = (here.point - before.point) / (here.time_s - before.time_s), 0.0
        if self._air.sector is not None:
            line = shapely.LineString(
                map(point_of, (before.point, here.point + unit(velocity) * _FARTHEST_NMI))
            )
            inside = shapely.get_coordinates(line.intersection(self._air.sector.shape)).tolist()
            miles = max((abs(complex(*point) - before.point) for point in inside), default=0.0)
        return before.time_s + (miles + _BEYOND_SECTOR_NMI) / abs(velocity)

    def _heading_at(self, point: complex) -> complex:
        return complex(*ahead((0, 0), self._heading.true_deg + self._air.north_deg(point_of(point)), 1))

    def _wind_at(self, point: complex, time_s: float, airspeed: float) -> complex:
        wind_kt = self._air.wind.at(point, self._schedule.level_at(time_s))
        require_headway(self._plan, airspeed * SECONDS_PER_HOUR, wind_kt)
        return wind_kt / SECONDS_PER_HOUR
