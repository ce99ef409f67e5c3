"""The one check: fly a proposal from its words, and measure that against the forecast."""

import math
from collections.abc import Iterator
from itertools import islice

from atc_desktop.model.clearance import Clearance, Level
from atc_desktop.model.errors import InputError
from atc_desktop.model.margin import Margin, margins_to_try
from atc_desktop.planner.flight.attempt import Solution
from atc_desktop.planner.flight.blockers import least_separation_within
from atc_desktop.planner.flight.exit_level import (
    Goal,
    cancelling_levels,
    free_starts_s,
    levels_towards,
    with_level_added,
)
from atc_desktop.planner.flight.wording import clearances_for, is_sent_whole
from atc_desktop.planner.kernel.records import FAR
from atc_desktop.planner.kernel.routes.cost import SAME_DELAY_S, cost_of
from atc_desktop.planner.tables.problem import Problem, weights_of
from atc_desktop.planner.tables.trajectory import pack_flights

_MOST_STARTS_FLOWN = 3


def checked(
    problem: Problem, proposal: Solution, margin: Margin, goal: Goal | None, most_off: float = math.inf
) -> Solution | None:
    """A proposal as it would be given and flown, if it then keeps a margin and the limit on delay.

    It gets the instruction that brings it to the flight's `goal`, or as near as is free and at most
    `most_off` levels from it.
    """
    if proposal.status == "failed":
        return None
    if not proposal.path or (goal is None and (problem.is_draft or is_sent_whole(problem, proposal))):
        return proposal._replace(margin=margin, levels_off=goal.levels_off(proposal) if goal else 0.0)
    for spoken in as_spoken(problem, proposal):
        for solution in _at_exit_level(problem, spoken, margin, goal, most_off) if goal else [spoken]:
            is_in_time = solution.trajectory.delay_s <= problem.settings.max_delay_s + SAME_DELAY_S
            if is_in_time and solution.instruction_count and (safe := measured(problem, solution, margin)):
                return safe._replace(levels_off=goal.levels_off(safe) if goal else 0.0)
    return None


def _at_exit_level(
    problem: Problem, spoken: Solution, margin: Margin, goal: Goal, most_off: float
) -> Iterator[Solution]:
    """A proposal with each level and time that could end it, the nearest to the exit level first."""
    assert spoken.clearance is not None
    own_off = goal.levels_off(spoken)
    if own_off == 0:
        yield spoken
    if "level" in problem.settings.resolve and spoken.change.level != goal.level:
        base = flown(problem, spoken, cancelling_levels(spoken.clearance)).trajectory
        first = spoken.change.level
        from_s = max(spoken.start_s, problem.from_s)
        present = base.flight.trajectory.state_at(from_s).level
        if first is not None:
            from_s, present = from_s + base.flight.performance.time_to_change_s(present, first), first
        for level in levels_towards(goal.level, present):
            if abs(level - goal.level) <= most_off and (
                level == goal.level or abs(level - goal.level) < own_off
            ):
                for start_s in islice(
                    free_starts_s(problem, base, level, margin, from_s), _MOST_STARTS_FLOWN
                ):
                    instruction = base.flight.worded(Level(start_s, level))
                    yield flown(problem, spoken, with_level_added(spoken.clearance, instruction))
    if own_off:
        yield spoken


def as_spoken(problem: Problem, proposal: Solution) -> Iterator[Solution]:
    """A proposal as it is flown, for each way to give it. None of them is measured yet."""
    for clearance in clearances_for(problem, proposal):
        try:
            solution = flown(problem, proposal, clearance)
        except InputError:  # such as a speed at which it makes no way against the wind
            continue
        yield solution


def flown(problem: Problem, proposal: Solution, clearance: Clearance) -> Solution:
    """A proposal with the trajectory that a clearance gives the ownship."""
    flight = problem.scenario.cleared(problem.ownship.flight, clearance, problem.pilot)
    (trajectory,), _ = pack_flights([flight], problem.pilot)
    # Past a corner, an aircraft that makes real turns is ahead of the route as drawn.
    start_s = min(
        proposal.start_s, *(each.at_s for each in clearance.instructions if each.at_s > flight.start_s), FAR
    )
    return proposal._replace(trajectory=trajectory, start_s=start_s, clearance=flight.clearances[-1])


def measured(problem: Problem, solution: Solution, margin: Margin) -> Solution | None:
    """A solution with its separation and cost, if it keeps a margin from all traffic and no-fly zones."""
    trajectory = solution.trajectory
    if (separation_nmi := least_separation_within(problem, trajectory, margin)) is None:
        return None
    cost = cost_of(weights_of(problem.settings), trajectory.delay_s, separation_nmi)
    return solution._replace(cost=cost, separation_nmi=separation_nmi, margin=margin)


def with_margin_kept(problem: Problem, solution: Solution) -> Solution | None:
    """A solution that is flown, with the widest margin that it keeps. None if it is not conflict-free."""
    verdicts = (measured(problem, solution, margin) for margin in margins_to_try(problem.settings))
    return next(filter(None, verdicts), None)
