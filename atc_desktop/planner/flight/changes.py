"""The levels and speeds that there are to try for a flight."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from atc_desktop.model.aircraft import assignable_speeds_kt
from atc_desktop.model.levels import CRUISING_LEVELS, suits_direction
from atc_desktop.model.margin import Margin
from atc_desktop.model.settings import Means
from atc_desktop.model.trajectory import LEVEL
from atc_desktop.model.units import (
    calibrated_to_kt,
    heading_deg,
    kt_to_calibrated,
    kt_to_mach,
    mach_to_kt,
    point_of,
)
from atc_desktop.planner.flight.attempt import Solution, along_path
from atc_desktop.planner.flight.exit_level import Goal, levels_towards
from atc_desktop.planner.tables.problem import Change, Problem, loaded_transit

MOST_LEVELS_AWAY = 40
SPEED_STEPS = 4
_MOST_FASTER_BY_LEVEL = 1.02  # at one Mach number, 4,000 ft lower
_WIND_FACTOR = 1.3  # in a wind, a change of airspeed changes the time by up to this much more, or less


def is_against_direction(problem: Problem, solution: Solution) -> bool:
    """Whether a solution gives a level of the other direction that the flight neither filed nor needs."""
    level, flight = solution.change.level, problem.ownship.flight
    if level is None or not solution.path or suits_direction(level, _true_track_deg(problem, solution.path)):
        return False
    return level != flight.exit_level and all(waypoint.level != level for waypoint in flight.route)


def _true_track_deg(problem: Problem, path: Sequence[complex]) -> float:
    start, end = point_of(path[0]), point_of(path[-1])
    return heading_deg(start, end) - problem.scenario.north_deg(start)


def _nearest_pairs(levels: list[float], own: float, count: int) -> list[list[float]]:
    """The nearest of some levels above and below one, and then the next nearest, for so many pairs."""
    above = [level for level in levels if own < level <= own + MOST_LEVELS_AWAY]
    below = [level for level in reversed(levels) if own - MOST_LEVELS_AWAY <= level < own]
    return [[*above[step : step + 1], *below[step : step + 1]] for step in range(count)]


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

    @cached_property
    def _goal(self) -> Goal | None:
        return Goal.of(self._problem)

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
        """Cruising levels in the sector, with no climb above the ceiling, and those of its direction first.

        Before any others come the exit level and those on the way there, or else the level that was filed.
        """
        flight, present = self._flight, self._present_level
        filed = flight.as_filed.trajectory.state_at(self.start_s).level
        floor, ceiling = self._problem.scenario.sector.levels
        highest = min(ceiling, max(flight.performance.ceiling, filed))
        held = set(flight.trajectory.between(self.start_s, math.inf)[:, LEVEL].tolist())
        usable = [float(each) for each in CRUISING_LEVELS if floor <= each <= highest and held != {each}]
        if not self.path or not usable:
            return []
        own, pauses = min(CRUISING_LEVELS, key=lambda level: abs(level - filed)), []
        if self._goal is not None:
            own, (first, *pauses) = present, levels_towards(self._goal.level, present)
            pauses = [first, *sorted(pauses, reverse=True)]
        track_deg = _true_track_deg(self._problem, self.path)
        suited = [level for level in usable if suits_direction(level, track_deg)]
        others = [level for level in usable if level not in suited]
        groups = [[level] for level in pauses[:1] if held != {level} or self._goal is None]
        groups += [[level] for level in pauses[1:] if level in suited] + [
            [level for level in usable if level == own]
        ]
        groups += (
            _nearest_pairs(suited, own, 2)
            + [[level] for level in pauses[1:]]
            + _nearest_pairs(others, own, 1)
        )
        seen: set[float] = set()
        for group in groups:
            group[:] = [level for level in group if level not in seen and level in (*usable, *pauses[:1])]
            seen.update(group)
        return [[self._with_speed_allowed(level) for level in group] for group in groups if group]

    def _with_speed_allowed(self, level: float) -> Change:
        """A level for traffic, with a lower speed if the flight's Mach number would be too fast there."""
        flight, change = self._flight, Change(level)
        fastest_kt = flight.performance.speed_range_kt(level)[1]
        held_kt = mach_to_kt(kt_to_mach(self.present_kt, self._present_level), level)
        was_kt = calibrated_to_kt(kt_to_calibrated(self.present_kt, self._present_level), level)
        is_too_fast = level < self._present_level and held_kt > fastest_kt + 1 and held_kt > was_kt
        if not is_too_fast or self._goal is not None:
            return change
        below_kt = (assignable_speeds_kt(fastest_kt, level, steps)[0] for steps in (0, 1))
        return Change(level, next(kt for kt in below_kt if kt <= fastest_kt + 1e-6))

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
