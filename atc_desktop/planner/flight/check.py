"""The one check: fly a proposal from its words, and measure that against the forecast."""

from collections.abc import Iterator

from atc_desktop.model.clearance import Clearance
from atc_desktop.model.errors import InputError
from atc_desktop.model.margin import Margin, margins_to_try
from atc_desktop.planner.flight.attempt import Solution
from atc_desktop.planner.flight.wording import clearances_for, is_sent_whole
from atc_desktop.planner.kernel.records import FAR, UNSAFE
from atc_desktop.planner.kernel.routes.check import checked_separation
from atc_desktop.planner.kernel.routes.cost import SAME_DELAY_S, cost_of
from atc_desktop.planner.tables.problem import Problem, loaded_ownship, weights_of
from atc_desktop.planner.tables.trajectory import pack_flights

# A route of the paper's may touch the minimum, and timing it again must not make a conflict of that.
_ROUNDING_NMI = 1e-7


def checked(problem: Problem, proposal: Solution, margin: Margin) -> Solution | None:
    """A proposal as it would be given and flown, if it then keeps a margin and the limit on delay."""
    if proposal.status == "failed":
        return None
    if not proposal.path or problem.is_draft or is_sent_whole(problem, proposal):
        return proposal._replace(margin=margin)
    for solution in as_spoken(problem, proposal):
        is_in_time = solution.trajectory.delay_s <= problem.settings.max_delay_s + SAME_DELAY_S
        if is_in_time and (safe := measured(problem, solution, margin)):
            return safe
    return None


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
    with loaded_ownship(problem._replace(ownship=trajectory), margin) as context:
        separation_nmi = checked_separation(context, trajectory.points, FAR, -FAR, -_ROUNDING_NMI)
    if separation_nmi == UNSAFE:
        return None
    cost = cost_of(weights_of(problem.settings), trajectory.delay_s, separation_nmi)
    return solution._replace(cost=cost, separation_nmi=separation_nmi, margin=margin)


def with_margin_kept(problem: Problem, solution: Solution) -> Solution | None:
    """A solution that is flown, with the widest margin that it keeps. None if it is not conflict-free."""
    verdicts = (measured(problem, solution, margin) for margin in margins_to_try(problem.settings))
    return next(filter(None, verdicts), None)
