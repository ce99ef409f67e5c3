"""One attempt at a flight, with one buffer, level and speed; and such attempts for a sequence of flights."""

from collections.abc import Callable

from atc_desktop.planner.kernel.context import (
    Grid,
    PackedTraffic,
    Queue,
    SearchContext,
    SearchTree,
    Situation,
    SpaceTables,
)
from atc_desktop.planner.kernel.jit import compiled, entry
from atc_desktop.planner.kernel.motion.geometry import TOLERANCE
from atc_desktop.planner.kernel.motion.separation import leg_separation
from atc_desktop.planner.kernel.obstacles.traffic import fly_route, store_trajectory
from atc_desktop.planner.kernel.records import (
    FAR,
    INTERVAL,
    NEEDS_MORE_NODES,
    NO_ROUTE,
    NO_ROUTE_AT_ANY_LEVEL_OR_SPEED,
    REROUTED,
    UNCHANGED,
    UNSAFE,
    Limits,
    Outcome,
    Table,
    Task,
)
from atc_desktop.planner.kernel.routes.check import (
    broken_limits,
    is_cleared_path,
    record_route,
    whole_path_separation,
    whole_route_separation,
)
from atc_desktop.planner.kernel.routes.cost import SAME_COST, cost_of
from atc_desktop.planner.kernel.routes.ownship import load_ownship
from atc_desktop.planner.kernel.routes.transit import find_transit
from atc_desktop.planner.kernel.search.a_star import OUT_OF_BUDGET, OUT_OF_NODES, search
from atc_desktop.planner.kernel.search.refinement import refine

# A flight that has been rerouted is not troubled again for less than this gain in cost.
_WORTH_ANOTHER_CLEARANCE = 0.005
_WORK_PER_SEARCH = 2_000
_WORK_BETWEEN_RETURNS = 20_000_000  # so that Python sees an interrupt in good time


@compiled
def _interval_detector_decides(limits: Limits, task: Task) -> bool:
    """Whether the interval detector may turn a direct route that is really clear, as in the paper."""
    return limits.detector == INTERVAL and not limits.refine and not task.was_rerouted


@compiled
def _starts_too_close(context: SearchContext) -> bool:
    transit, threats = context.transit, context.threats[: context.counts.threats]
    return (
        leg_separation(threats, transit.start, transit.start_s, 0j, 0.0, 0.0, FAR)
        < context.task.radius - TOLERANCE
    )


@entry
def attempt_flight(
    context: SearchContext,
    space: SpaceTables,
    grid: Grid,
    tree: SearchTree,
    situation: Situation,
    pinned: Table[complex],
    outcome: Outcome,
) -> None:
    """Keep the cleared route if it is clear, or search for a new one, as far as the task allows either.

    A new route is left in `context.path` and `context.with_levels`.
    """
    limits, task, counts, route = context.limits, context.task, context.counts, situation.route
    outcome.status, outcome.is_out_of_budget = NO_ROUTE_AT_ANY_LEVEL_OR_SPEED, False
    outcome.work = outcome.solution_spaces = 0
    load_ownship(context, situation)
    cleared_separation = whole_route_separation(context, route) if task.may_stay_unchanged else UNSAFE
    is_clear, is_weighted = cleared_separation != UNSAFE, limits.separation_factor > 0
    is_up_to_detector = is_clear and _interval_detector_decides(limits, task)
    if is_clear:
        outcome.status, outcome.separation = UNCHANGED, cleared_separation
        outcome.cost = cost_of(limits, route[len(route) - 1].time_s - task.filed_end_s, cleared_separation)
        has_traffic = cleared_separation < FAR / 2
        if not (has_traffic and (is_weighted or is_up_to_detector)):
            return
    if not task.may_change_route or not find_transit(context, situation):
        return

    max_cost, is_up_to_detector = task.max_cost, is_up_to_detector and counts.cleared_path == 2
    if not is_clear:
        if _starts_too_close(context):
            return
        outcome.status = NO_ROUTE
    elif not is_up_to_detector:
        if not is_weighted:
            return
        max_cost = outcome.cost - (_WORTH_ANOTHER_CLEARANCE if task.was_rerouted else 2 * SAME_COST)

    ending, size = search(context, space, grid, tree, pinned, max_cost)
    if ending == OUT_OF_NODES:
        outcome.status = NEEDS_MORE_NODES
        return
    if len(pinned) and size and broken_limits(context, grid, size):
        size = 0
    if size > 2 and limits.refine:
        size = refine(context, grid, size, len(pinned))
    outcome.work, outcome.solution_spaces = _WORK_PER_SEARCH + counts.work, counts.solution_spaces
    outcome.is_out_of_budget = ending == OUT_OF_BUDGET
    separation = whole_path_separation(context, size) if size else UNSAFE
    if separation == UNSAFE:
        return
    is_gain = is_up_to_detector or separation > cleared_separation
    if not is_clear or (is_gain and not is_cleared_path(context, size)):
        record_route(context, size, separation, outcome)


@entry
def attempt_in_sequence(
    context: SearchContext,
    space: SpaceTables,
    grid: Grid,
    tree: SearchTree,
    queue: Queue,
    traffic: PackedTraffic,
    first: int,
    last: int,
    clock: Callable[[], float],
) -> int:
    """Make an attempt at each flight against those before it, and add its route to the traffic.

    Returns the first flight that is not done: for want of a route or of room, or only to let Python look in.
    """
    limits, task, work, before_s = context.limits, context.task, 0, clock()
    for number in range(first, last):
        flight, outcome = queue.flights[number], queue.outcomes[number]
        task.direction, task.filed_end_s, task.was_rerouted = (
            flight.direction,
            flight.filed_end_s,
            flight.was_rerouted,
        )
        route = queue.points[flight.first : flight.last]
        attempt_flight(
            context,
            space,
            grid,
            tree,
            Situation(route, traffic, queue.numbers[:number]),
            context.path[:0],
            outcome,
        )
        is_done = UNCHANGED <= outcome.status <= REROUTED
        if outcome.status == REROUTED:
            route, size = context.with_levels[: outcome.last_point], outcome.last_path_point
            outcome.first_point = traffic.ranges[number - 1].last_point if number > 0 else 0
            outcome.first_path_point = number * (limits.max_waypoints + 2)
            outcome.last_point += outcome.first_point
            outcome.last_path_point += outcome.first_path_point
            for i in range(size):
                queue.paths[outcome.first_path_point + i] = context.path[i]
        if is_done:
            count = 0
            if limits.flyable:
                count = fly_route(
                    route, flight.direction, limits.turn_acceleration, context.timed, context.flown
                )
            is_done = store_trajectory(traffic, number, route, flight.direction, context.flown[:count])
        now_s = clock()
        outcome.wall_time_s, before_s = now_s - before_s, now_s
        work += outcome.work + number
        if not is_done:
            return number
        if work > _WORK_BETWEEN_RETURNS or context.cancel[0]:
            return number + 1
    return last
