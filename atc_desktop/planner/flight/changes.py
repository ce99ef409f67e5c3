"""The levels and speeds that there are to try for a flight."""

import math
from itertools import pairwise

from atc_desktop.model.aircraft import assignable_speeds_kt
from atc_desktop.model.levels import CRUISING_LEVELS, HIGHEST_REDUCED_LEVEL
from atc_desktop.model.margin import Margin
from atc_desktop.model.settings import Means
from atc_desktop.model.trajectory import LEVEL
from atc_desktop.model.units import kt_to_mach, mach_to_kt
from atc_desktop.planner.flight.attempt import Solution, along_path
from atc_desktop.planner.tables.problem import Change, Problem, loaded_transit

LEVEL_STEPS = ((0,), (20, -20), (10, -10))  # 2,000 ft keeps the odd or even level that goes with a direction
SPEED_STEPS = 4
_MOST_FASTER_BY_LEVEL = 1.02  # at one Mach number, 4,000 ft lower
_WIND_FACTOR = 1.3  # in a wind, a change of airspeed changes the time by up to this much more, or less


class Changes:
    """The levels and speeds that a flight could be given where its transit starts. Each counts from as filed.

    There are none if no part of its route can change.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._flight = problem._replace(stretch=None), problem.ownship.flight
        with loaded_transit(self._problem) as loaded:
            self.path, self.start_s = loaded.cleared_path, float(loaded.context.transit.start_s)
        self.present_kt = abs(self._flight.air_velocity_kt(self.start_s))
        self._present_level = self._flight.trajectory.state_at(self.start_s).level

    def alone(self, change: Change, margin: Margin) -> tuple[Solution, bool]:
        """The proposal of a level or a speed on the route as cleared, and whether it looks safe."""
        if not self.path:
            return Solution("failed", self._problem.ownship), False
        solution, is_safe = along_path(self._problem, self.path, margin, change)
        return solution._replace(keeps_waypoints=True), is_safe

    def least_delay_s(self, airspeed_kt: float, *, with_headings: bool) -> float:
        """The least delay that the flight can have at some airspeed, on its route or else flying direct.

        A better wind at another level does not count, so no flight is moved for that alone.
        """
        ownship, saved = self._problem.ownship, 1 - self.present_kt / airspeed_kt
        saved *= _WIND_FACTOR if saved > 0 else 1 / _WIND_FACTOR
        if with_headings and len(self.path) > 2:
            saved += 1 - abs(self.path[-1] - self.path[0]) / sum(abs(b - a) for a, b in pairwise(self.path))
        return ownship.delay_s - saved * (ownship.end_s - self.start_s)

    def airspeed_kt(self, change: Change) -> float:
        """The true airspeed that a change leads to. A level keeps the Mach number."""
        level = self._present_level if change.level is None else change.level
        return change.speed_kt or mach_to_kt(kt_to_mach(self.present_kt, self._present_level), level)

    def fastest_kt(self, means: Means) -> float:
        """A true airspeed that no level, or no speed, on offer exceeds by much."""
        if means == "level":
            return self.present_kt * _MOST_FASTER_BY_LEVEL
        return max(self._flight.performance.speed_range_kt(self._present_level)[1], self.present_kt)

    def groups(self, means: Means) -> list[list[Change]]:
        """The levels or the speeds in groups of equal size of change, the smallest first."""
        return self._level_groups() if means == "level" else self._speed_groups()

    def all_by(self, means: Means) -> list[Change]:
        return [change for group in self.groups(means) for change in group]

    def _level_groups(self) -> list[list[Change]]:
        """Cruising levels in the sector, with no climb above the ceiling. Its own direction's go first."""
        flight = self._flight
        filed = flight.as_filed.trajectory.state_at(self.start_s).level
        base = min(CRUISING_LEVELS, key=lambda level: abs(level - filed))
        floor, ceiling = self._problem.scenario.sector.levels
        highest = min(ceiling, max(flight.performance.ceiling, filed))
        held = set(flight.trajectory.between(self.start_s, math.inf)[:, LEVEL].tolist())
        usable = {
            each for each in CRUISING_LEVELS if self.path and floor <= each <= highest and held != {each}
        }
        groups = (*LEVEL_STEPS, (40, -40)) if base > HIGHEST_REDUCED_LEVEL else LEVEL_STEPS
        return [
            [Change(level=float(base + step)) for step in steps if base + step in usable] for steps in groups
        ]

    def _speed_groups(self) -> list[list[Change]]:
        """Round speeds, the nearest first: inside the aircraft's limits, or nearer to them than it is now."""
        flight, level, present_kt = self._flight, self._present_level, self.present_kt
        if not self.path or not flight.holds_level_from(self.start_s):
            return []
        filed_level = flight.as_filed.trajectory.state_at(self.start_s).level
        filed_kt = mach_to_kt(
            kt_to_mach(abs(flight.as_filed.air_velocity_kt(self.start_s)), filed_level), level
        )
        slowest_kt, fastest_kt = flight.performance.speed_range_kt(level)
        slowest_kt, fastest_kt = min(slowest_kt, present_kt) - 1e-6, max(fastest_kt, present_kt) + 1e-6
        pairs = (
            dict.fromkeys(assignable_speeds_kt(filed_kt, level, steps)) for steps in range(SPEED_STEPS + 1)
        )
        return [
            [
                Change(speed_kt=kt)
                for kt in pair
                if abs(kt - present_kt) > 1 and slowest_kt <= kt <= fastest_kt
            ]
            for pair in pairs
        ]
