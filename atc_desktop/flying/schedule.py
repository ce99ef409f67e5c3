"""An aircraft's level and airspeed, each as a function of time alone."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from operator import attrgetter

from atc_desktop.flying.motion import ENDLESS
from atc_desktop.flying.profile import apply_vertical_profile, extract_profile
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
from atc_desktop.model.aircraft import LOW_LEVEL, LOWEST_MACH_LEVEL
from atc_desktop.model.clearance import Speed
from atc_desktop.model.flight_plan import FlightPlan
from atc_desktop.model.units import (
    FEET_PER_LEVEL,
    SECONDS_PER_HOUR,
    calibrated_to_kt,
    kt_to_calibrated,
    kt_to_mach,
    mach_to_kt,
)
from atc_desktop.model.wind import Wind

_TIME = attrgetter("time_s")
_ROUNDING_KT = 1e-6


class Schedule:
    """The levels and airspeeds of a whole flight. A heading or a direct changes neither.

    So an aircraft that is off its route still climbs, and changes its speed, when its route would have.
    """

    def __init__(self, plan: FlightPlan, wind: Wind, filed: list[TimedPoint]) -> None:
        self._plan, self._wind, self._filed = plan, wind, filed
        self._profile: list[TimedPoint] = []
        self._speeds: list[SpeedStep] = []
        self._held: Speed | None = None
        self.follow(filed)
        self._is_as_filed = True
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
        self._held, self._is_as_filed = None, False

    def change_level(self, time_s: float, level: float, rate_fpm: float) -> None:
        """Go to a level and stay there, at the speed that is held or else at the present Mach number."""
        present, airspeed_kt = self.level_at(time_s), self.speeds_from(time_s)[0].airspeed * SECONDS_PER_HOUR
        held = self._held or Speed(time_s, kt_to_mach(airspeed_kt, present), is_mach=True)
        del self._profile[bisect_left(self._profile, time_s - SAME_TIME_S, key=_TIME) :]
        duration_s = max(abs(level - present) * FEET_PER_LEVEL * 60 / rate_fpm, 1.0)
        self._profile += TimedPoint(time_s, level=present), TimedPoint(time_s + duration_s, level=level)
        self._is_as_filed = False
        self._hold(time_s, held, airspeed_kt)

    def hold_speed(self, time_s: float, speed: Speed) -> None:
        present = self.level_at(time_s)
        airspeed_kt = self.speeds_from(time_s)[0].airspeed * SECONDS_PER_HOUR
        is_for_lower_level = not speed.is_mach and present >= LOWEST_MACH_LEVEL
        self._hold(time_s, speed, airspeed_kt if is_for_lower_level else speed.true_kt(present))

    def resume_normal_speed(self, time_s: float) -> None:
        """Fly the filed speeds again. At a level that was not filed, that is the filed Mach number."""
        filed = Schedule(self._plan, self._wind, self._filed)
        now, *later = filed.speeds_from(time_s)
        if self._is_as_filed:
            self._set_speeds([SpeedStep(time_s, now.airspeed), *later], is_joined=True)
            self._held = filed._held
        else:
            mach = kt_to_mach(now.airspeed * SECONDS_PER_HOUR, filed.level_at(time_s))
            airspeed_kt = self.speeds_from(time_s)[0].airspeed * SECONDS_PER_HOUR
            self._hold(time_s, filed._held or Speed(time_s, mach, is_mach=True), airspeed_kt)

    def _hold(self, time_s: float, speed: Speed, proven_kt: float) -> None:
        """Hold a speed through the levels ahead, but fly no faster than the type's limits and the rules allow.

        An airspeed that is `proven` at the present level counts as within the limits.
        """
        performance, present = self._plan.performance, self.level_at(time_s)
        most_mach = max(performance.max_mach, kt_to_mach(proven_kt, present), speed.value * speed.is_mach)
        steps = []
        for at_s, low, high in self._steady_pieces(time_s):
            level, is_under_new_rule = (low + high) / 2, low < LOW_LEVEL <= present
            proven_ias_kt = 0.0 if is_under_new_rule else kt_to_calibrated(proven_kt, present)
            most_ias_kt = max(performance.most_ias_kt(low), proven_ias_kt)
            limits_kt = mach_to_kt(most_mach, level), calibrated_to_kt(most_ias_kt, low) + _ROUNDING_KT
            steps.append(SpeedStep(at_s, min(speed.true_kt(level), *limits_kt) / SECONDS_PER_HOUR))
        self._held = speed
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

    def _steady_pieces(self, from_s: float) -> Iterator[tuple[float, float, float]]:
        """The start time, lowest and highest level of each piece of the profile that has one airspeed."""
        later = (point for point in self._profile_from(from_s) if point.time_s > from_s + SAME_TIME_S)
        points = [TimedPoint(from_s, level=self.level_at(from_s)), *later]
        if len(points) > 1 and points[-1].level == points[-2].level:
            points.pop()
        most_levels = PIECE_LEVELS if len(self._wind.levels) == 1 else PIECE_LEVELS / 2
        for a, b in pairwise(points):
            count = max(math.ceil(abs(b.level - a.level) / most_levels - 1e-6), 1)
            duration_s, climb = (b.time_s - a.time_s) / count, (b.level - a.level) / count
            for i in range(count):
                first, last = a.level + i * climb, a.level + (i + 1) * climb
                yield a.time_s + i * duration_s, min(first, last), max(first, last)
        yield points[-1].time_s, points[-1].level, points[-1].level

    def _set_speeds(self, steps: Iterable[SpeedStep], *, is_joined: bool) -> None:
        """Put steps in the place of all from the time of the first. Equal ones may be joined."""
        for step in steps:
            del self._speeds[bisect_left(self._speeds, step.time_s, key=_TIME) :]
            if not (
                is_joined and self._speeds and abs(step.airspeed - self._speeds[-1].airspeed) < SAME_SPEED
            ):
                self._speeds.append(step)
