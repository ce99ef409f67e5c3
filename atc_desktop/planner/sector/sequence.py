"""Flights planned one after another, each against those before it."""

import time
from itertools import groupby, starmap
from typing import NamedTuple

import numpy as np

from atc_desktop.flying.pilot import Pilot
from atc_desktop.model.errors import Cancel
from atc_desktop.model.margin import Margin, full_margin, margins_to_try
from atc_desktop.model.settings import Settings
from atc_desktop.planner.flight.attempt import Solution, as_cleared, solution_of
from atc_desktop.planner.flight.check import checked, measured
from atc_desktop.planner.flight.resolve import is_one_attempt, resolve
from atc_desktop.planner.kernel.compilation import CLOCK
from atc_desktop.planner.kernel.context import Queue
from atc_desktop.planner.kernel.records import (
    NO_ROUTE,
    NO_ROUTE_AT_ANY_LEVEL_OR_SPEED,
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
from atc_desktop.traffic.scenario import Scenario


class SequencedFlight(NamedTuple):
    """A flight that has had its place in a sequence. Its solution is among the traffic as `number`."""

    cleared: PackedTrajectory
    solution: Solution
    number: int
    plan_s: float


def plan_in_entry_order(
    scenario: Scenario,
    settings: Settings,
    from_s: float,
    now_s: float,
    cancel: Cancel,
) -> tuple[Problem, list[SequencedFlight]]:
    """Draft a plan, first come, first served. Locked flights go first, since nothing can move them.

    Each flight's problem is the one returned, with its own `ownship` and `others`.
    """
    flights = sorted(scenario.flights, key=lambda flight: (not flight.locked, flight.start_s))
    cleared, points = pack_flights(flights, Pilot.assumed(settings))
    obstacles = obstacles_of(scenario.sector, scenario.no_fly)
    traffic, queue = TrafficTable(settings, len(flights), len(points)), _queue(cleared, points, settings)
    shared = Problem(scenario, settings, obstacles, traffic, from_s, now_s, cancel, cleared[0], queue.numbers)
    shared = shared._replace(is_draft=bool(settings.instruction_cost_s))
    sequence: list[SequencedFlight] = []
    is_papers = settings.resolve == ("heading",) and not (settings.instruction_cost_s or settings.keep_route)

    def batch_of(each: PackedTrajectory) -> tuple[bool, bool, int]:
        """What flights must share for the kernel to take them together, if it can take them at all."""
        is_unbegun = from_s <= each.flight.start_s and not each.flight.clearances
        is_for_kernel = is_unbegun and (is_papers or is_one_attempt(shared._replace(ownship=each)))
        return is_for_kernel, each.flight.locked, id(obstacles.grid(settings.grid_nmi, each.low, each.high))

    for (is_for_kernel, *_), batch in groupby(cleared, batch_of):
        last = len(sequence) + len(list(batch))
        while len(sequence) < last:
            if is_for_kernel:
                sequence += _plan_in_kernel(shared, cleared[len(sequence) : last], queue)
            if (place := len(sequence)) < last:
                problem = shared._replace(ownship=cleared[place], others=queue.numbers[:place])
                sequence.append(_plan_left_over(problem, queue))
    return shared, sequence


def plan_flight(problem: Problem, first_attempt: Solution | None = None) -> SequencedFlight:
    """Plan the ownship, and add its route to the problem's traffic."""
    started_s = time.perf_counter()
    if problem.ownship.flight.locked:
        for margin in (each for each in margins_to_try(problem.settings) if not each.buffer_nmi):
            solution = as_cleared(problem, margin)
            if solution.status != "failed":
                break
    else:
        solution = resolve(problem, first_attempt)
    number = problem.traffic.add(solution.trajectory)
    return SequencedFlight(problem.ownship, solution, number, time.perf_counter() - started_s)


def flown_from_words(shared: Problem, draft: list[SequencedFlight]) -> list[SequencedFlight]:
    """The flights of a draft, in its order, each checked as it is spoken against those before it.

    One that no longer keeps its margin is planned again.
    """
    numbers, sequence, is_as_drafted = table(int, len(draft)), [], True
    for place, drafted in enumerate(draft):
        started_s, solution = time.perf_counter(), drafted.solution
        problem = shared._replace(ownship=drafted.cleared, others=numbers[:place], is_draft=False)
        kept: Solution | None = solution
        if solution.path:
            kept, is_as_drafted = checked(problem, solution, solution.margin), False
        elif not is_as_drafted and solution.status != "failed":
            kept = measured(problem, solution, solution.margin)
        if kept is None:
            drafted, is_as_drafted = plan_flight(problem)._replace(plan_s=drafted.plan_s), False
        elif kept.trajectory is not solution.trajectory:
            drafted = drafted._replace(solution=kept, number=shared.traffic.add(kept.trajectory))
        sequence.append(drafted._replace(plan_s=drafted.plan_s + time.perf_counter() - started_s))
        numbers[place] = drafted.number
    return sequence


def _queue(cleared: list[PackedTrajectory], points: Table[TimedPoint], settings: Settings) -> Queue:
    rows, first, count = [], 0, len(cleared)
    for each in cleared:
        last = first + len(each.points)
        rows.append((first, last, each.direction, each.filed_end_s, bool(each.flight.clearances)))
        first = last
    numbers, paths = np.arange(count, dtype=np.int64), table(complex, count * (settings.max_waypoints + 2))
    return Queue(table_of(QueuedFlight, rows), points, as_table(numbers), table(Outcome, count), paths)


def _plan_in_kernel(shared: Problem, batch: list[PackedTrajectory], queue: Queue) -> list[SequencedFlight]:
    """Plan the first flights of a batch, for as long as one attempt at each is enough."""
    settings, traffic, is_locked = shared.settings, shared.traffic, batch[0].flight.locked
    grid = shared.obstacles.grid(settings.grid_nmi, batch[0].low, batch[0].high)
    first, margin = (
        len(traffic.trajectories),
        Margin(0.0, settings.speed_error_pct) if is_locked else full_margin(settings),
    )
    with borrowed_memory() as memory:
        context = context_for(
            memory,
            shared,
            margin,
            may_stay_unchanged=True,
            may_change_route=not is_locked,
            most_points=max([len(each.points) for each in batch]),
        )
        space, tree, last = (
            memory.space_tables(context, grid, settings),
            memory.search_tree(grid),
            first + len(batch),
        )
        stop = attempt_in_sequence(context, space, grid, tree, queue, traffic.packed, first, last, CLOCK)
    shared.cancel.check()
    sequence, outcomes = [], array(queue.outcomes)[first:stop].tolist()
    for number, cleared, outcome in zip(range(first, stop), batch, starmap(Outcome, outcomes), strict=False):
        solution = solution_of(cleared, outcome, traffic.packed.points, queue.paths, margin)
        traffic.register(solution.trajectory)
        sequence.append(SequencedFlight(cleared, solution, number, outcome.wall_time_s))
    return sequence


def _plan_left_over(problem: Problem, queue: Queue) -> SequencedFlight:
    """Plan a flight that the kernel has not settled. A search of its that found no route is not repeated."""
    outcome, failure = Outcome(*array(queue.outcomes).item(len(problem.others))), None
    if outcome.status in (NO_ROUTE, NO_ROUTE_AT_ANY_LEVEL_OR_SPEED):
        failure = solution_of(
            problem.ownship, outcome, queue.points, queue.paths, full_margin(problem.settings)
        )
    planned = plan_flight(problem, failure)
    return planned._replace(plan_s=planned.plan_s + outcome.wall_time_s)
