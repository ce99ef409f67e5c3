"""Resolving one flight: headings first, then a level, then a speed, then a shortcut, then less margin."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from atc_desktop.model.aircraft import assignable_speeds_kt
from atc_desktop.model.levels import CRUISING_LEVELS, HIGHEST_REDUCED_LEVEL
from atc_desktop.model.trajectory import LEVEL
from atc_desktop.model.units import kt_to_mach, mach_to_kt
from atc_desktop.planner.flight.attempt import Effort, Solution, attempt
from atc_desktop.planner.flight.headings import (
    by_headings,
    or_more_headings,
    with_few_headings,
    without_turning,
)
from atc_desktop.planner.flight.rounding import cost_with_instructions
from atc_desktop.planner.flight.stretches import has_choice
from atc_desktop.planner.kernel.records import FAR
from atc_desktop.planner.kernel.routes.cost import SAME_COST
from atc_desktop.planner.tables.problem import (
    NO_CHANGE,
    Change,
    Margin,
    Problem,
    loaded_transit,
    margins_to_try,
)
from atc_desktop.traffic.flight import Flight

LEVEL_STEPS = ((20, -20), (10, -10))  # 2,000 ft keeps the odd or even level that goes with a direction
SPEED_STEPS = 4
_MOST_INSTRUCTIONS = 3  # for more, a level alone is better. Single degrees count as one more


def resolve(problem: Problem, first_attempt: Solution | None = None) -> Solution:
    """The first attempt may be given, if it has been made already."""
    resolver = _Resolver(problem)
    for margin in margins_to_try(problem.settings):
        solution, first_attempt = resolver.with_margin(margin, first_attempt), None
        if solution.status != "failed":
            break
    return solution._replace(effort=resolver.effort)


class _Resolver:
    """It adds up the `effort`. Once a search has used up its budget, only what needs no search is tried."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._settings, self.effort = problem, problem.settings, Effort()

    def with_margin(self, margin: Margin, first_attempt: Solution | None) -> Solution:
        problem = self._problem
        for by_shortcut in (False, True) if has_choice(problem) else (False,):
            if problem.asked != NO_CHANGE:
                solution = self._while_in_budget(margin, by_shortcut, problem.asked, FAR)
                self._counted(solution)
            else:
                solution = (
                    self._counted(first_attempt) if first_attempt else self._by_headings(margin, by_shortcut)
                )
                if solution.may_try_changes:
                    solution = self._by_level_or_speed(margin, by_shortcut=by_shortcut)
            if solution.status != "failed":
                break
        return solution

    def _by_headings(self, margin: Margin, by_shortcut: bool) -> Solution:
        """Or by a level alone, where they would take too many instructions."""
        problem, few, is_free = self._problem, with_few_headings(self._problem), not self._problem.pinned
        if self.effort.is_out_of_budget:
            cleared = attempt(problem, margin, may_stay_unchanged=is_free, may_change_route=False)
            return cleared._replace(may_try_changes=cleared.status == "failed")
        solution = self._counted(
            by_headings(few, margin, may_stay_unchanged=is_free, by_shortcut=by_shortcut)
        )
        if few is problem or not (solution.status == "rerouted" or solution.may_try_changes):
            return solution
        if "level" in self._settings.resolve and is_free:
            if (
                solution.path
                and solution.instruction_count + solution.needs_single_degrees <= _MOST_INSTRUCTIONS
            ):
                return solution
            level = self._first_group(["level"], partial(without_turning, problem, margin))
            if level.status != "failed":
                return level
        if self.effort.is_out_of_budget:
            return solution
        return self._counted(or_more_headings(problem, solution, margin, by_shortcut=by_shortcut))

    def _by_level_or_speed(self, margin: Margin, *, by_shortcut: bool) -> Solution:
        """Where instructions count, any level or speed alone comes before one with headings."""
        problem, means = self._problem, self._settings.resolve
        best, alone = Solution("failed", problem.ownship), partial(without_turning, problem, margin)
        is_alone_first = bool(self._settings.instruction_cost_s) and not problem.pinned
        if is_alone_first and not by_shortcut:
            best = self._first_group(means, alone)
        if best.status == "failed" and not self.effort.is_out_of_budget:
            best = self._first_group(means, partial(self._while_in_budget, margin, by_shortcut))
        if (
            best.status == "failed"
            and self.effort.is_out_of_budget
            and not (is_alone_first or problem.pinned)
        ):
            best = self._first_group(means, alone)
        return best

    def _while_in_budget(
        self, margin: Margin, by_shortcut: bool, change: Change, max_cost: float
    ) -> Solution:
        if self.effort.is_out_of_budget:
            return Solution("failed", self._problem.ownship)
        return with_change(self._problem, margin, change, max_cost, by_shortcut=by_shortcut)

    def _first_group(self, means: Sequence[str], route_with: Callable[[Change, float], Solution]) -> Solution:
        """The cheapest route of the first group of changes that has one."""
        best, least = Solution("failed", self._problem.ownship), FAR
        for changes in change_groups(self._problem, means):
            for change in changes:
                tried = self._counted(route_with(change, least - 2 * SAME_COST))
                if (cost := cost_with_instructions(tried, self._settings)) < least - SAME_COST:
                    best, least = tried, cost
            if best.status != "failed":
                break
        return best

    def _counted(self, solution: Solution) -> Solution:
        self.effort = self.effort.plus(solution.effort)
        return solution


def with_change(
    problem: Problem, margin: Margin, change: Change, max_cost: float = FAR, *, by_shortcut: bool = False
) -> Solution:
    """A level or a speed: alone if that is enough, unless headings as well serve the weight better."""
    alone = (
        Solution("failed", problem.ownship)
        if problem.pinned
        else without_turning(problem, margin, change, max_cost)
    )
    if alone.status != "failed" and not problem.settings.weight:
        return alone
    few = with_few_headings(problem)
    turning = by_headings(few, margin, change, max_cost=max_cost, by_shortcut=by_shortcut)
    if few is not problem and turning.may_try_changes and alone.status == "failed":
        more = by_headings(problem, margin, change, max_cost=max_cost, by_shortcut=by_shortcut)
        turning = more._replace(effort=turning.effort.plus(more.effort))
    best = min(alone, turning, key=lambda each: cost_with_instructions(each, problem.settings))
    return best._replace(effort=alone.effort.plus(turning.effort))


def change_groups(problem: Problem, means: Sequence[str]) -> Iterator[list[Change]]:
    """Groups of equally good changes, the best first. Each counts from what was filed."""
    if "level" not in means and "speed" not in means:
        return
    with loaded_transit(problem) as loaded:
        if not loaded.cleared_path:
            return
        start_s = float(loaded.context.transit.start_s)
    if "level" in means:
        yield from _level_groups(problem, start_s)
    if "speed" in means and problem.ownship.flight.holds_level_from(start_s):
        yield from _speed_groups(problem.ownship.flight, start_s)


def _level_groups(problem: Problem, start_s: float) -> Iterator[list[Change]]:
    """Cruising levels inside the sector, and no climb above the aircraft's ceiling."""
    flight = problem.ownship.flight
    filed = flight.filed_trajectory.state_at(start_s).level
    base = min(CRUISING_LEVELS, key=lambda level: abs(level - filed))
    floor, ceiling = problem.scenario.sector.levels
    highest = min(ceiling, max(flight.performance.ceiling, filed))
    held = set(flight.trajectory.between(start_s, math.inf)[:, LEVEL].tolist())
    for steps in ((0,), *LEVEL_STEPS, *([(40, -40)] if base > HIGHEST_REDUCED_LEVEL else [])):
        levels = [base + step for step in steps if base + step in CRUISING_LEVELS]
        yield [
            Change(level=float(level)) for level in levels if floor <= level <= highest and held != {level}
        ]


def _speed_groups(flight: Flight, start_s: float) -> Iterator[list[Change]]:
    """Round speeds inside the aircraft's limits or, if it is outside them already, nearer to them."""
    level, present_kt = flight.trajectory.state_at(start_s).level, abs(flight.air_velocity_kt(start_s))
    filed_mach = kt_to_mach(
        abs(flight.air_velocity_kt(start_s, as_filed=True)), flight.filed_trajectory.state_at(start_s).level
    )
    slowest_kt, fastest_kt = flight.performance.speed_range_kt(level)
    slowest_kt, fastest_kt = min(slowest_kt, present_kt) - 1e-6, max(fastest_kt, present_kt) + 1e-6
    for steps in range(SPEED_STEPS + 1):
        speeds = dict.fromkeys(assignable_speeds_kt(mach_to_kt(filed_mach, level), level, steps))
        yield [
            Change(speed_kt=kt)
            for kt in speeds
            if abs(kt - present_kt) > 1 and slowest_kt <= kt <= fastest_kt
        ]
