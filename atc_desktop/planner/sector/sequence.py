"""Flights planned one after another, each against those before it."""

import time
from itertools import groupby
from typing import NamedTuple

import numpy as np

from atc_desktop.model.errors import Cancel
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.planner.flight.attempt import Solution, attempt, solution_of
from atc_desktop.planner.flight.resolve import resolve
from atc_desktop.planner.flight.rounding import with_round_headings
from atc_desktop.planner.kernel.compilation import CLOCK
from atc_desktop.planner.kernel.context import Queue
from atc_desktop.planner.kernel.records import (
    NO_CHANGE_HELPS,
    NO_ROUTE,
    Outcome,
    QueuedFlight,
    Table,
    TimedPoint,
    array,
    as_table,
    table,
    table_of,
)
from atc_desktop.planner.kernel.search.attempt import attempt_in_sequence
from atc_desktop.planner.tables.memory import borrowed_memory
from atc_desktop.planner.tables.obstacles import obstacles_of
from atc_desktop.planner.tables.problem import Problem, context_for
from atc_desktop.planner.tables.traffic import TrafficTable
from atc_desktop.planner.tables.trajectory import PackedTrajectory, pack_flights


class SequencedFlight(NamedTuple):
    """A flight that has had its place in a sequence. Its solution is among the traffic as `number`."""

    problem: Problem
    solution: Solution
    number: int
    plan_s: float


def plan_in_entry_order(
    scenario: Scenario, settings: Settings, from_s: float, cancel: Cancel, *, is_spoken: bool
) -> list[SequencedFlight]:
    """First come, first served. Locked flights go first, since nothing can move them."""
    flights = sorted(scenario.flights, key=lambda flight: (not flight.locked, flight.start_s))
    ownships, points = pack_flights(flights)
    obstacles, traffic = (
        obstacles_of(scenario.sector, scenario.no_fly),
        TrafficTable(settings, len(flights), len(points)),
    )
    queue = _queue(ownships, points, settings)
    problems = [
        Problem(scenario, settings, obstacles, traffic, from_s, cancel, ownship, queue.numbers[:place])
        for place, ownship in enumerate(ownships)
    ]
    if is_spoken:
        return [plan_flight(problem, is_spoken=True) for problem in problems]
    sequence: list[SequencedFlight] = []
    # The kernel takes flights together for as long as they share a grid and are all locked or all free.
    for _, alike in groupby(
        problems, key=lambda problem: (id(problem.grid()), problem.ownship.flight.locked)
    ):
        last = len(sequence) + len(list(alike))
        while len(sequence) < last:
            sequence += _plan_in_kernel(problems[len(sequence) : last], queue)
    return sequence


def plan_flight(
    problem: Problem, *, is_spoken: bool, first_attempt: Solution | None = None
) -> SequencedFlight:
    """Plan it, and add its route to the problem's traffic. If it `is_spoken`, its headings are rounded."""
    started_s = time.perf_counter()
    if problem.ownship.flight.locked:
        solution = attempt(problem, 0.0, may_keep_route=True, may_change_route=False)
    else:
        solution = resolve(problem, first_attempt)
    if is_spoken:
        solution = with_round_headings(problem, solution)
    number = problem.traffic.add(solution.trajectory)
    return SequencedFlight(problem, solution, number, time.perf_counter() - started_s)


def _queue(ownships: list[PackedTrajectory], points: Table[TimedPoint], settings: Settings) -> Queue:
    rows, first, count = [], 0, len(ownships)
    for ownship in ownships:
        last = first + len(ownship.points)
        rows.append((first, last, ownship.direction, ownship.filed_end_s, ownship.flight.filed is not None))
        first = last
    numbers, paths = np.arange(count, dtype=np.int64), table(complex, count * (settings.max_waypoints + 2))
    return Queue(table_of(QueuedFlight, rows), points, as_table(numbers), table(Outcome, count), paths)


def _plan_in_kernel(problems: list[Problem], queue: Queue) -> list[SequencedFlight]:
    """As many as the kernel's first attempts settle, and then the one at which it stopped."""
    head = problems[0]
    settings, traffic, grid, is_locked = head.settings, head.traffic, head.grid(), head.ownship.flight.locked
    first, buffer_nmi = len(traffic.trajectories), 0.0 if is_locked else settings.buffer_nmi
    last, most_points = first + len(problems), max([len(each.ownship.points) for each in problems])
    with borrowed_memory() as memory:
        context = context_for(
            memory,
            problems[-1],
            buffer_nmi,
            may_keep_route=True,
            may_change_route=not is_locked,
            most_points=most_points,
        )
        space, tree = memory.space_tables(context, grid, settings), memory.search_tree(grid)
        stop = attempt_in_sequence(context, space, grid, tree, queue, traffic.packed, first, last, CLOCK)
    head.cancel.check()
    sequence, path_room = [], settings.max_waypoints + 2
    outcomes, starts = (
        array(queue.outcomes)[first:stop].tolist(),
        array(traffic.packed.ranges)["first_point"].tolist(),
    )
    for number, problem, outcome in zip(range(first, stop), problems, outcomes, strict=False):
        points, path = traffic.packed.points[starts[number] :], queue.paths[number * path_room :]
        solution = solution_of(problem, outcome, points, path, buffer_nmi)
        traffic.register(solution.trajectory)
        sequence.append(SequencedFlight(problem, solution, number, outcome[-1]))
    if stop < last:
        problem, outcome, failure = problems[stop - first], queue.outcomes[stop], None
        if outcome.status in (NO_ROUTE, NO_CHANGE_HELPS):
            failure = solution_of(
                problem, array(queue.outcomes).item(stop), queue.points, queue.paths, buffer_nmi
            )
        planned = plan_flight(problem, is_spoken=False, first_attempt=failure)
        sequence.append(planned._replace(plan_s=planned.plan_s + float(outcome.wall_time_s)))
    return sequence
