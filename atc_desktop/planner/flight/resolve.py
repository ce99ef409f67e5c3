"""Resolving one flight: headings first, then a level, then a speed, then less buffer."""

import math
from collections.abc import Iterator, Sequence

from atc_desktop.model.flight import Flight
from atc_desktop.model.limits import MAX_LEVEL
from atc_desktop.model.trajectory import LEVEL
from atc_desktop.model.units import SECONDS_PER_HOUR, mach_to_kt
from atc_desktop.planner.flight.attempt import Effort, Solution, attempt
from atc_desktop.planner.kernel.records import FAR
from atc_desktop.planner.kernel.routes.cost import SAME_COST
from atc_desktop.planner.tables.problem import NO_CHANGE, Change, Problem, loaded_transit
from atc_desktop.planner.tables.trajectory import unpack

LEVEL_STEPS = ((20, -20), (10, -10))  # 2,000 ft keeps the odd or even level that goes with a direction
MACH_STEPS = ((-0.01, 0.01), (-0.02, 0.02), (-0.03, 0.03), (-0.04, 0.04))
HIGHEST_CLIMB_LEVEL = 450


def resolve(problem: Problem, first_attempt: Solution | None = None) -> Solution:
    """The first attempt may be given, if it has been made already."""
    full, asked, effort = problem.settings.buffer_nmi, problem.asked, Effort()
    may_stay_unchanged = not problem.pinned and asked == NO_CHANGE
    for buffer_nmi in (full, full / 2, 0.0) if full else (0.0,):
        solution = first_attempt or attempt(
            problem,
            buffer_nmi,
            asked,
            may_stay_unchanged=may_stay_unchanged,
            may_change_route=not effort.is_out_of_budget,
        )
        first_attempt, effort = None, effort.plus(solution.effort)
        if solution.may_try_changes and asked == NO_CHANGE:
            solution = _by_level_or_speed(problem, buffer_nmi, effort)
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
        start_s, speed = float(loaded.context.transit.start_s), float(loaded.context.transit.speed)
    if "level" in means:
        yield from _level_groups(problem, start_s)
    if "speed" in means:
        yield from _speed_groups(problem.ownship.flight, start_s, speed * SECONDS_PER_HOUR)


def _by_level_or_speed(problem: Problem, buffer_nmi: float, effort: Effort) -> Solution:
    """The cheapest route of the first group that has one. Its effort includes the `effort` so far."""
    best = Solution("failed", problem.ownship)
    for changes in change_groups(problem, problem.settings.resolve):
        for change in changes:
            if not effort.is_out_of_budget:
                max_cost = FAR if best.status == "failed" else best.cost - 2 * SAME_COST
                tried = attempt(problem, buffer_nmi, change, max_cost=max_cost)
                best, effort = best if tried.status == "failed" else tried, effort.plus(tried.effort)
        if best.status != "failed":
            break
    return best._replace(effort=effort)


def _level_groups(problem: Problem, start_s: float) -> Iterator[list[Change]]:
    filed = problem.ownship.flight.filed_trajectory
    level = filed.state_at(start_s).level
    base = level if level == filed.state_at(start_s + 1).level else round(level, -1)
    floor, ceiling = problem.scenario.sector.levels
    lowest, highest = max(floor, 10), min(ceiling, max(HIGHEST_CLIMB_LEVEL, base), MAX_LEVEL)
    held = set(unpack(problem.ownship.points).between(start_s, math.inf)[:, LEVEL].tolist())
    for steps in ((0,), *LEVEL_STEPS):
        levels = [float(base + step) for step in steps if lowest <= base + step <= highest]
        yield [Change(level=level) for level in levels if held != {level}]


def _speed_groups(flight: Flight, start_s: float, present_kt: float) -> Iterator[list[Change]]:
    filed = flight.filed_trajectory.state_at(start_s)
    base_kt = present_kt if flight.filed is None else filed.speed_kt
    for steps in ((0.0,), *MACH_STEPS):
        speeds = [base_kt + mach_to_kt(step, filed.level) for step in steps]
        yield [Change(speed_kt=kt) for kt in speeds if abs(kt - present_kt) > 1 and 0.8 < kt / base_kt < 1.2]
