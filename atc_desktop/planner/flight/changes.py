"""Proposing a level or a speed: which there are to try, alone and with headings."""

import math
from functools import cached_property
from itertools import pairwise

from atc_desktop.model.aircraft import assignable_speeds_kt
from atc_desktop.model.levels import CRUISING_LEVELS, HIGHEST_REDUCED_LEVEL
from atc_desktop.model.trajectory import LEVEL
from atc_desktop.model.units import kt_to_mach, mach_to_kt
from atc_desktop.planner.flight.attempt import Solution
from atc_desktop.planner.flight.cost import surcharge_s
from atc_desktop.planner.flight.headings import propose_headings, propose_many_headings
from atc_desktop.planner.flight.ranking import Ranking
from atc_desktop.planner.tables.problem import Change, Problem, loaded_transit

LEVEL_STEPS = ((0,), (20, -20), (10, -10))  # 2,000 ft keeps the odd or even level that goes with a direction
SPEED_STEPS = 4
_MOST_FASTER_BY_LEVEL = 1.02  # at one Mach number, 4,000 ft lower
_HEADWIND_FACTOR = 1.3  # against a wind, a higher airspeed saves a greater share of the time


class Changes:
    """The levels and speeds that a flight could be given where its transit starts. Each counts from as filed.

    There are none if no part of its route can change.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._flight = problem, problem.ownship.flight

    @cached_property
    def _transit(self) -> tuple[list[complex], float]:
        with loaded_transit(self._problem._replace(stretch=None)) as loaded:
            return loaded.cleared_path, float(loaded.context.transit.start_s)

    @property
    def path(self) -> list[complex]:
        return self._transit[0]

    @property
    def start_s(self) -> float:
        return self._transit[1]

    def propose_levels(self, ranking: Ranking, *, with_headings: bool) -> None:
        if self._could_win(ranking, self.present_kt * _MOST_FASTER_BY_LEVEL, with_headings):
            self._propose_smallest(ranking, self._level_groups(), with_headings)

    def propose_speeds(self, ranking: Ranking, *, with_headings: bool) -> None:
        fastest_kt = max(self._flight.performance.speed_range_kt(self.present_level)[1], self.present_kt)
        if self._could_win(ranking, fastest_kt, with_headings):
            self._propose_smallest(ranking, self._speed_groups(), with_headings)

    def _propose_smallest(self, ranking: Ranking, groups: list[list[Change]], with_headings: bool) -> None:
        """Offer the first group of changes that has a safe one. A larger change is never made to save time."""
        for number, group in enumerate(groups):
            fastest_kt = max(
                (self._airspeed_kt(each) for rest in groups[number:] for each in rest), default=0
            )
            if not fastest_kt or not self._could_win(ranking, fastest_kt, with_headings):
                return
            if with_headings:
                for change in group:
                    propose_headings(ranking, change)
                    propose_many_headings(ranking, change)
                is_solved = bool(group) and ranking.best.status != "failed"
            else:
                is_solved = any([ranking.offer(self.alone(change)) for change in group])
            if is_solved:
                return

    def _could_win(self, ranking: Ranking, airspeed_kt: float, with_headings: bool) -> bool:
        """Whether a change to some airspeed could be the best, by the most time that it can save.

        A better wind at another level does not count, so no flight is moved for that alone.
        """
        if not self.path:
            return False
        ownship, saved = self._problem.ownship, 1 - self.present_kt / airspeed_kt
        saved *= _HEADWIND_FACTOR if saved > 0 else 0.5
        if with_headings:
            saved += 1 - abs(self.path[-1] - self.path[0]) / sum(abs(b - a) for a, b in pairwise(self.path))
        least_s = surcharge_s(self._problem.settings, 1 + with_headings, changes_level_or_speed=True)
        return ranking.could_take(ownship.delay_s - saved * (ownship.end_s - self.start_s), least_s)

    def alone(self, change: Change) -> Solution:
        """The proposal of a level or a speed on the route as cleared."""
        ownship = self._problem.ownship
        if not self.path:
            return Solution("failed", ownship)
        return Solution(
            "rerouted", ownship, path=self.path, start_s=self.start_s, change=change, keeps_waypoints=True
        )

    @cached_property
    def present_kt(self) -> float:
        return abs(self._flight.air_velocity_kt(self.start_s))

    @cached_property
    def present_level(self) -> float:
        return self._flight.trajectory.state_at(self.start_s).level

    def _airspeed_kt(self, change: Change) -> float:
        """The true airspeed that a change leads to. A level keeps the Mach number."""
        level = self.present_level if change.level is None else change.level
        return change.speed_kt or mach_to_kt(kt_to_mach(self.present_kt, self.present_level), level)

    def levels(self) -> list[Change]:
        return [change for group in self._level_groups() for change in group]

    def speeds(self) -> list[Change]:
        return [change for group in self._speed_groups() for change in group]

    def _level_groups(self) -> list[list[Change]]:
        """Cruising levels in the sector, with no climb above the ceiling. Those of its direction come first."""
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
        flight, level, present_kt = self._flight, self.present_level, self.present_kt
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
