"""An aircraft's level and airspeed, each as a function of time alone."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from operator import attrgetter

from atc_desktop.flying.motion import ENDLESS
from atc_desktop.flying.profile import apply_vertical_profile, change_level, extract_profile
from atc_desktop.flying.timed_points import (
    MAX_PIECES,
    SAME_SPEED,
    SAME_TIME_S,
    SpeedStep,
    TimedPoint,
    airspeed_after,
    append_leg,
    position_at,
    with_room,
)
from atc_desktop.flying.timing import PIECE_LEVELS, require_headway
from atc_desktop.model.clearance import Speed
from atc_desktop.model.flight_plan import FlightPlan
from atc_desktop.model.units import FEET_PER_LEVEL, SECONDS_PER_HOUR, kt_to_mach
from atc_desktop.model.wind import Wind

_TIME = attrgetter("time_s")


class Schedule:
    """The levels and airspeeds of a whole flight. A heading or a direct changes neither.

    So an aircraft that is off its route still climbs, and changes its speed, when its route would have.
    """

    def __init__(self, plan: FlightPlan, wind: Wind, filed: list[TimedPoint]) -> None:
        self._plan, self._wind = plan, wind
        self._profile: list[TimedPoint] = []
        self._speeds: list[SpeedStep] = []
        self._held: Speed | None = None
        self.follow(filed)
        if mach := plan.held_mach:
            self._held = Speed(plan.start_s, mach, is_mach=True)

    def level_at(self, time_s: float) -> float:
        return position_at(self._profile_from(time_s), time_s)[1]

    def speeds_from(self, time_s: float) -> list[SpeedStep]:
        """The step that holds at a time, and those after it."""
        return self._speeds[max(bisect_right(self._speeds, time_s + SAME_TIME_S, key=_TIME) - 1, 0) :]

    def follow(self, route: list[TimedPoint]) -> None:
        """Take up the levels and speeds of a route, from its start."""
        profile = with_room([], len(route))
        del self._profile[bisect_left(self._profile, route[0].time_s, key=_TIME) :]
        self._profile += profile[: extract_profile(route, profile)]
        steps = (SpeedStep(route[i].time_s, airspeed_after(route, i)) for i in range(len(route) - 1))
        self._set_speeds(steps, is_joined=True)
        self._held = None

    def change_level(self, time_s: float, level: float) -> None:
        """Go to a level and stay there, at the speed that is held or else at the present Mach number."""
        if self._held is None:
            airspeed_kt = self.speeds_from(time_s)[0].airspeed * SECONDS_PER_HOUR
            self._held = Speed(time_s, kt_to_mach(airspeed_kt, self.level_at(time_s)), is_mach=True)
        count, climb_rate = len(self._profile), self._plan.performance.climb_fpm / FEET_PER_LEVEL / 60
        count = change_level(with_room(self._profile, count + 2), count, time_s, level, climb_rate)
        del self._profile[count:]
        self.hold_speed(time_s, self._held)

    def hold_speed(self, time_s: float, speed: Speed) -> None:
        self._held = speed
        pieces = self._steady_pieces(time_s)
        steps = (SpeedStep(at_s, speed.true_kt(level) / SECONDS_PER_HOUR) for at_s, level in pieces)
        # Each step begins a piece with a wind of its own, which a climb needs where that varies by level.
        self._set_speeds(steps, is_joined=len(self._wind.levels) == 1)

    def time_legs(self, corners: Sequence[TimedPoint]) -> list[TimedPoint]:
        """The straight legs through some corners, without levels, from the time of the first."""
        legs, count = [TimedPoint(corners[0].time_s, corners[0].point, 0.0, corners[0].overfly)], 1
        for corner in corners[1:]:
            from_s, first = legs[count - 1].time_s, count - 1
            speeds, profile = self.speeds_from(from_s), self._profile_from(from_s)
            with_room(legs, count + len(speeds) + (2 if self._wind.is_uniform else MAX_PIECES))
            count = append_leg(legs, count, corner.point, speeds, profile, self._wind.listed_grid)
            legs[count - 1].overfly |= corner.overfly
            if legs[count - 1].time_s - from_s > ENDLESS / 2:
                strongest = max((leg.wind for leg in legs[first:count]), key=abs) * SECONDS_PER_HOUR
                require_headway(self._plan, min(s.airspeed for s in speeds) * SECONDS_PER_HOUR, strongest)
        return legs[:count]

    def with_levels(self, flat: list[TimedPoint]) -> list[TimedPoint]:
        result = with_room([], len(flat) + len(self._profile))
        return result[: apply_vertical_profile(flat, self._profile, result)]

    def _profile_from(self, time_s: float) -> list[TimedPoint]:
        first = bisect_right(self._profile, time_s, key=_TIME) - 1
        return self._profile[min(max(first, 0), len(self._profile) - 2) :]

    def _steady_pieces(self, from_s: float) -> Iterator[tuple[float, float]]:
        """The start time and mean level of each piece of the profile that is flown at one airspeed."""
        later = (point for point in self._profile_from(from_s) if point.time_s > from_s + SAME_TIME_S)
        points = [TimedPoint(from_s, level=self.level_at(from_s)), *later]
        if len(points) > 1 and points[-1].level == points[-2].level:
            points.pop()
        most_levels = PIECE_LEVELS if len(self._wind.levels) == 1 else PIECE_LEVELS / 2
        for a, b in pairwise(points):
            count = max(math.ceil(abs(b.level - a.level) / most_levels - 1e-6), 1)
            duration_s, climb = (b.time_s - a.time_s) / count, (b.level - a.level) / count
            yield from ((a.time_s + i * duration_s, a.level + (i + 0.5) * climb) for i in range(count))
        yield points[-1].time_s, points[-1].level

    def _set_speeds(self, steps: Iterable[SpeedStep], *, is_joined: bool) -> None:
        """Put steps in the place of all from the time of the first. Equal ones may be joined."""
        for step in steps:
            del self._speeds[bisect_left(self._speeds, step.time_s, key=_TIME) :]
            if not (
                is_joined and self._speeds and abs(step.airspeed - self._speeds[-1].airspeed) < SAME_SPEED
            ):
                self._speeds.append(step)
