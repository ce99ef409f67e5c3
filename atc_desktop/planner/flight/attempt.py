"""One attempt at a flight's problem, and what comes of it."""

import time
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from atc_desktop.model.clearance import Clearance
from atc_desktop.model.margin import NO_MARGIN, Margin
from atc_desktop.planner.kernel.context import SearchContext
from atc_desktop.planner.kernel.records import (
    FAR,
    NEEDS_MORE_NODES,
    NO_ROUTE,
    REROUTED,
    UNCHANGED,
    UNSAFE,
    Outcome,
    Table,
    TimedPoint,
    array,
    as_table,
    table_of,
)
from atc_desktop.planner.kernel.routes.check import checked_path_separation, record_route
from atc_desktop.planner.kernel.search.attempt import attempt_flight
from atc_desktop.planner.tables.memory import WorkingMemory, borrowed_memory
from atc_desktop.planner.tables.problem import NO_CHANGE, Change, Problem, context_for, loaded_transit
from atc_desktop.planner.tables.trajectory import PackedTrajectory
from atc_desktop.traffic.resolution import WHOLE_TRANSIT, Status, Stretch

_SAME_PLACE_NMI = 0.01


class Effort(NamedTuple):
    """What some searches took. `work` is in the units of their budget, and the same on every machine."""

    work: int = 0
    solution_spaces: int = 0
    search_s: float = 0.0
    is_out_of_budget: bool = False

    def plus(self, other: "Effort") -> "Effort":
        return Effort(
            self.work + other.work,
            self.solution_spaces + other.solution_spaces,
            self.search_s + other.search_s,
            self.is_out_of_budget or other.is_out_of_budget,
        )


class Solution(NamedTuple):
    """What a proposer has found. `cost` is the paper's, and `separation_nmi` from the problem's traffic.

    Only a new route has a `path`, which starts at `start_s`. A path that `turns_later` starts along the
    cleared one, and one that `keeps_waypoints` is the cleared one. `shortcut_s` is the cost of leaving filed
    waypoints out. Once it has been flown from its words it has a `clearance`, and so has the flight of its
    `trajectory`. A failure `is_hopeless` if no level or speed could help either. `levels_off` is how much
    further from its exit level it leaves than the aircraft's ceiling and the time make it.
    """

    status: Status
    trajectory: PackedTrajectory
    effort: Effort = Effort()
    cost: float = 0.0
    separation_nmi: float = FAR
    margin: Margin = NO_MARGIN
    path: Sequence[complex] = ()
    start_s: float = 0.0
    change: Change = NO_CHANGE
    keeps_waypoints: bool = False
    is_hopeless: bool = False
    stretch: Stretch = WHOLE_TRANSIT
    turns_later: bool = False
    shortcut_s: float = 0.0
    clearance: Clearance | None = None
    levels_off: float = 0.0

    @property
    def instruction_count(self) -> int:
        if self.clearance is not None:
            return len(self.clearance.instructions)
        turns = 0 if self.keeps_waypoints else max(len(self.path) - 1 - self.turns_later, 0)
        return turns + (self.change.level is not None) + (self.change.speed_kt is not None)


def attempt(
    problem: Problem,
    margin: Margin,
    change: Change = NO_CHANGE,
    *,
    max_cost: float = FAR,
    may_stay_unchanged: bool = False,
    may_change_route: bool = True,
) -> Solution:
    """The best route with one margin and one change, if it costs no more than `max_cost`."""
    cleared, problem = problem.ownship, problem.for_search() if may_change_route else problem
    grid, pinned = problem.grid(change), table_of(complex, problem.pinned)
    with borrowed_memory() as memory:
        context = context_for(
            memory,
            problem,
            margin,
            change,
            max_cost=max_cost,
            may_stay_unchanged=may_stay_unchanged,
            may_change_route=may_change_route,
        )
        space, started_s = memory.space_tables(context, grid, problem.settings), time.perf_counter()
        while True:
            attempt_flight(
                context, space, grid, memory.search_tree(grid), problem.situation, pinned, memory.outcome
            )
            if memory.outcome.status != NEEDS_MORE_NODES:
                break
            memory.enlarge_search_tree()
        problem.cancel.check()
        memory.outcome.wall_time_s = time.perf_counter() - started_s
        solution = _solution_in(memory, context, problem, margin, change)
    return solution if solution.path else solution._replace(trajectory=cleared)


def as_cleared(problem: Problem, margin: Margin) -> Solution:
    """The ownship left as it is. That has failed if it does not keep the margin."""
    return attempt(problem, margin, may_stay_unchanged=True, may_change_route=False)


def along_path(
    problem: Problem, path: Sequence[complex], margin: Margin, change: Change
) -> tuple[Solution, bool]:
    """The route with a given path through the sector, and whether it is conflict-free."""
    problem = problem.for_search()
    # As pinned waypoints, they make the kernel's tables large enough for the path.
    with loaded_transit(problem._replace(pinned=tuple(path)), margin, change) as loaded:
        memory, context, size = loaded.memory, loaded.context, loaded.set_path(path)
        separation = checked_path_separation(context, size, True, 0.0)
        array(memory.outcomes)[0] = 0
        record_route(context, size, max(separation, 0.0), memory.outcome)
        return _solution_in(memory, context, problem, margin, change), separation != UNSAFE


def cleared_path(problem: Problem) -> list[complex]:
    """Where the cleared route can first change, its waypoints, and the exit. Empty if none of it can."""
    with loaded_transit(problem) as loaded:
        return loaded.cleared_path


def pinned_path(problem: Problem, cleared: Sequence[complex]) -> list[complex]:
    """The path from the start of the cleared one through the pinned waypoints, and then direct."""
    start, target = cleared[0], cleared[-1]
    legs = pairwise([start, *problem.pinned])
    return [start, *(b for a, b in legs if min(abs(b - a), abs(target - b)) > _SAME_PLACE_NMI), target]


def solution_of(
    old: PackedTrajectory,
    outcome: Outcome,
    points: Table[TimedPoint],
    paths: Table[complex],
    margin: Margin,
    change: Change = NO_CHANGE,
) -> Solution:
    """The solution that an outcome stands for, with the tables that it refers to."""
    search_s = outcome.wall_time_s if outcome.solution_spaces else 0.0
    effort = Effort(outcome.work, outcome.solution_spaces, search_s, outcome.is_out_of_budget)
    if outcome.status == UNCHANGED:
        return Solution("unchanged", old, effort, outcome.cost, outcome.separation, margin)
    if outcome.status != REROUTED:
        return Solution("failed", old, effort, is_hopeless=outcome.status != NO_ROUTE)
    own = as_table(array(points)[outcome.first_point : outcome.last_point].copy())
    levels = old.levels_with(change.level)
    return Solution(
        "rerouted",
        PackedTrajectory(old.flight, own, old.direction, outcome.end_s, old.filed_end_s, *levels),
        effort,
        outcome.cost,
        outcome.separation,
        margin,
        array(paths)[outcome.first_path_point : outcome.last_path_point].tolist(),
        outcome.start_s,
        change,
    )


def _solution_in(
    memory: WorkingMemory, context: SearchContext, problem: Problem, margin: Margin, change: Change
) -> Solution:
    outcome = Outcome(*array(memory.outcomes).item(0))
    solution = solution_of(problem.ownship, outcome, context.with_levels, context.path, margin, change)
    return solution._replace(stretch=problem.stretch) if problem.stretch else solution
