"""Resolving one flight: headings first, then a level, then a speed, then less margin."""

import math
from collections.abc import Iterator, Sequence

from atc_desktop.model.aircraft import assignable_speeds_kt
from atc_desktop.model.flight import Flight
from atc_desktop.model.levels import CRUISING_LEVELS, HIGHEST_REDUCED_LEVEL
from atc_desktop.model.trajectory import LEVEL
from atc_desktop.model.units import kt_to_mach, mach_to_kt
from atc_desktop.planner.flight.attempt import Effort, Solution, attempt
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

LEVEL_STEPS = ((20, -20), (10, -10))  # 2,000 ft keeps the odd or even level that goes with a direction
SPEED_STEPS = 4


def resolve(problem: Problem, first_attempt: Solution | None = None) -> Solution:
    """The first attempt may be given, if it has been made already."""
    asked, effort = problem.asked, Effort()
    may_stay_unchanged = not problem.pinned and asked == NO_CHANGE
    for margin in margins_to_try(problem.settings):
        solution = first_attempt or attempt(
            problem,
            margin,
            asked,
            may_stay_unchanged=may_stay_unchanged,
            may_change_route=not effort.is_out_of_budget,
        )
        first_attempt, effort = None, effort.plus(solution.effort)
        if solution.may_try_changes and asked == NO_CHANGE:
            solution = _by_level_or_speed(problem, margin, effort)
            effort = solution.effort
        if solution.status != "failed":
            break
    return solution._replace(effort=effort)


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
    if "speed" in means:
        yield from _speed_groups(problem.ownship.flight, start_s)


def _by_level_or_speed(problem: Problem, margin: Margin, effort: Effort) -> Solution:
    """The cheapest route of the first group that has one. Its effort includes the `effort` so far."""
    best = Solution("failed", problem.ownship)
    for changes in change_groups(problem, problem.settings.resolve):
        for change in changes:
            if not effort.is_out_of_budget:
                max_cost = FAR if best.status == "failed" else best.cost - 2 * SAME_COST
                tried = attempt(problem, margin, change, max_cost=max_cost)
                best, effort = best if tried.status == "failed" else tried, effort.plus(tried.effort)
        if best.status != "failed":
            break
    return best._replace(effort=effort)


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
