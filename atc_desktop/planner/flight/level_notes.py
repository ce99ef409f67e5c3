"""What an answer must say about its levels: an exit level that it misses, or one of the wrong direction."""

from collections.abc import Iterator

from atc_desktop.model.margin import full_margin
from atc_desktop.planner.flight.attempt import Solution
from atc_desktop.planner.flight.blockers import blockers_of, names_of
from atc_desktop.planner.flight.changes import is_against_direction
from atc_desktop.planner.flight.exit_level import Goal, changing_level
from atc_desktop.planner.tables.problem import Problem
from atc_desktop.planner.tables.trajectory import unpack
from atc_desktop.traffic.exit_level import leaving_level


def level_notes(problem: Problem, solution: Solution, *, is_by_hand: bool) -> Iterator[str]:
    """The notes on a solution's levels. A controller's own hears of an exit level only if it harms that."""
    if is_against_direction(problem, solution):
        yield f"FL{solution.change.level:03.0f} is a level of the opposite direction"
    if (goal := Goal.of(problem)) is None:
        return
    level = leaving_level(unpack(solution.trajectory.points), goal.sector)
    off = goal.wanted.levels_off(level)
    if not off or (is_by_hand and off <= goal.wanted.levels_off(_level_as_cleared(problem, goal)) + 1):
        return
    wanted = f"FL{goal.wanted.level:03.0f}"
    missed = f"its exit level {wanted}" if goal.wanted.is_promised else f"{wanted} as filed"
    cause = "" if is_by_hand or problem.ownship.flight.locked else _cause(problem, goal)
    yield f"it leaves at FL{level:03.0f}, not at {missed}" + (f": {cause}" if cause else "")


def _level_as_cleared(problem: Problem, goal: Goal) -> float:
    return leaving_level(problem.ownship.flight.trajectory, goal.sector)


def _cause(problem: Problem, goal: Goal) -> str:
    ownship, flight = problem.ownship, problem.ownship.flight
    if "level" not in problem.settings.resolve:
        return "no level may be given"
    if goal.wanted.level > flight.performance.ceiling and goal.level < goal.wanted.level:
        return f"that is above the aircraft's ceiling, FL{flight.performance.ceiling}"
    if goal.level != goal.wanted.level:
        return "there is not the time to get there"
    start_s = max(problem.from_s, flight.start_s)
    at_once = changing_level(ownship, unpack(ownship.points), start_s, goal.level)
    names = names_of(problem, blockers_of(problem._replace(ownship=at_once), full_margin(problem.settings)))
    return f"the way there is blocked by {names}" if names else "there is not the time to get there"
