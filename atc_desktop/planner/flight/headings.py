"""The best route with one margin, level and speed: on the best stretch, and as it would be spoken."""

from dataclasses import replace

from atc_desktop.planner.flight.attempt import Solution, attempt
from atc_desktop.planner.flight.rounding import cost_of_seconds, cost_with_instructions, in_round_numbers
from atc_desktop.planner.flight.stretches import SHORTCUT_S, has_choice, stretch_options
from atc_desktop.planner.kernel.records import FAR
from atc_desktop.planner.tables.problem import NO_CHANGE, Change, Margin, Problem

FEW_HEADINGS = 2
_BEYOND_NEAREST_NMI = 0.1


def is_one_attempt(problem: Problem) -> bool:
    """Whether the kernel's first answer is final: there is nothing to round, and no stretch to choose."""
    return not problem.settings.instruction_cost_s and not has_choice(problem)


def with_few_headings(problem: Problem) -> Problem:
    """Where instructions count, a search for few headings comes first. Else it is the same problem."""
    settings, most = problem.settings, len(problem.pinned) + FEW_HEADINGS
    if not settings.instruction_cost_s or settings.max_waypoints <= most:
        return problem
    return problem._replace(settings=replace(settings, max_waypoints=most))


def or_more_headings(problem: Problem, few: Solution, margin: Margin, *, by_shortcut: bool) -> Solution:
    """The solution with `few`, or one with more if that is worth its instructions. Its effort is new."""
    settings, cost = problem.settings, min(cost_with_instructions(few, problem.settings), FAR)
    max_cost = cost - cost_of_seconds(settings, settings.instruction_cost_s * (FEW_HEADINGS + 2))
    more = by_headings(problem, margin, max_cost=max_cost, by_shortcut=by_shortcut)
    is_better = few.status == "failed" or cost_with_instructions(more, settings) < cost
    return more if is_better else few._replace(effort=more.effort)


def by_headings(
    problem: Problem,
    margin: Margin,
    change: Change = NO_CHANGE,
    *,
    max_cost: float = FAR,
    may_stay_unchanged: bool = False,
    by_shortcut: bool = False,
) -> Solution:
    """It keeps to the filed route as far as it can, or else tries only the ways `by_shortcut`."""
    settings = problem.settings
    if is_one_attempt(problem):
        return attempt(problem, margin, change, max_cost=max_cost, may_stay_unchanged=may_stay_unchanged)
    best, avoided = Solution("failed", problem.ownship), margin
    if may_stay_unchanged:
        best = attempt(problem, margin, may_stay_unchanged=True, may_change_route=False)
    if is_clear := best.status == "unchanged":
        if not settings.weight or best.separation_nmi > FAR / 2:
            return best
        avoided = Margin(
            best.separation_nmi - settings.separation_nmi + _BEYOND_NEAREST_NMI, margin.speed_error_pct
        )
    effort, least, may_try_changes = best.effort, cost_with_instructions(best, settings), False
    for option in stretch_options(problem, avoided, may_leave_later=change == NO_CHANGE):
        may_try_changes |= (option.shortcut_s > SHORTCUT_S) != by_shortcut
        if (option.shortcut_s > SHORTCUT_S) != by_shortcut or effort.is_out_of_budget:
            continue
        part, penalty = problem._replace(stretch=option.stretch), cost_of_seconds(settings, option.penalty_s)
        affordable = min(max_cost, least - penalty - cost_of_seconds(settings, settings.instruction_cost_s))
        found = attempt(part, margin, change, max_cost=affordable, may_stay_unchanged=is_clear)
        if found.status == "rerouted" and settings.instruction_cost_s:
            found = in_round_numbers(part, found)
        effort, may_try_changes = effort.plus(found.effort), may_try_changes or found.may_try_changes
        is_gain = found.status == "rerouted" and (not is_clear or found.separation_nmi > best.separation_nmi)
        if is_gain and found.cost <= max_cost and cost_with_instructions(found, settings) + penalty < least:
            best, least = found, cost_with_instructions(found, settings) + penalty
    return best._replace(effort=effort, may_try_changes=may_try_changes and best.status == "failed")


def without_turning(problem: Problem, margin: Margin, change: Change, max_cost: float = FAR) -> Solution:
    """A level or a speed alone, on the cleared route."""
    settings = replace(problem.settings, resolve=("level", "speed"))
    return attempt(problem._replace(settings=settings, stretch=None), margin, change, max_cost=max_cost)
