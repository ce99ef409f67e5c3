"""Algorithms 5 and 6: A* over solution spaces.

Vertex search (SSPPV) keeps the best way to each cell. Edge search (SSPPE) keeps the best way to each pair of
a cell and the cell before it.
"""

from atc_desktop.planner.kernel.context import Grid, SearchContext, SearchTree, SpaceTables
from atc_desktop.planner.kernel.jit import compiled, entry, inlined
from atc_desktop.planner.kernel.obstacles.walls import is_target_in_no_fly_zone
from atc_desktop.planner.kernel.records import CLOSED, DROPPED, FAR, OPEN, UNSAFE, Table
from atc_desktop.planner.kernel.routes.check import checked_path_separation, spoken_turns_are_allowed
from atc_desktop.planner.kernel.routes.cost import SAME_COST, SAME_DELAY_S, affordable_delay_s, is_better
from atc_desktop.planner.kernel.search.expansion import add_children, try_target
from atc_desktop.planner.kernel.search.open_list import pop, push
from atc_desktop.planner.kernel.search.solution_space import find_candidate_legs, select_obstacles, time_left
from atc_desktop.planner.kernel.search.tree import BEST, START, init_start_nodes, trace_back

FINISHED, OUT_OF_BUDGET, OUT_OF_NODES, CANCELLED = range(4)
MAX_NODES = 2_000_000
_WORK_PER_STEP = 100
_FIRST_EXTRA_COST = 0.03  # above that of the direct route
_WIDENING = 6.0


@inlined
def _search_within(
    context: SearchContext,
    space: SpaceTables,
    grid: Grid,
    tree: SearchTree,
    root: int,
    max_cost: float,
    by_edge: bool,
) -> int:
    """Run A* up to `max_cost`, and return why it ended. If it finds a route, the BEST node gets a parent."""
    limits, counts = context.limits, context.counts
    nodes = tree.nodes
    best = nodes[BEST]
    best.parent = best.cell = -1
    best.cost, best.delay_s, best.depth = max_cost, FAR, 0
    counts.nodes = root + 1
    counts.open_list = counts.steps = 0
    nodes[root].state = OPEN
    push(tree.open_list, nodes, counts, root)
    while counts.open_list > 0:
        if context.cancel[0]:
            return CANCELLED
        if counts.work > limits.budget or counts.nodes > MAX_NODES:
            return OUT_OF_BUDGET
        if counts.nodes + 2 * len(grid.kinds) > len(nodes):
            return OUT_OF_NODES
        index = pop(tree.open_list, nodes, counts)
        node = nodes[index]
        if node.state == DROPPED:
            continue
        if not is_better(node.cost, node.delay_s, node.depth + 1, best.cost, best.delay_s, best.depth):
            break
        # Real turns, true timing and partial no-fly zones depend on the whole way here.
        if index != root and (
            limits.flyable or grid.has_partial_no_fly_zones or not context.transit.is_steady
        ):
            size = trace_back(nodes, index, context.path)
            if (limits.flyable and not spoken_turns_are_allowed(context, size)) or checked_path_separation(
                context, size, False, 0.0
            ) == UNSAFE:
                node.state = DROPPED
                continue
        node.state = CLOSED
        node.step = counts.steps
        counts.steps += 1
        counts.solution_spaces += 1
        counts.work += _WORK_PER_STEP
        time_left_s = time_left(context.transit, node, affordable_delay_s(limits, best.cost, node.separation))
        select_obstacles(context, space, grid, node, time_left_s, index == root)
        try_target(context, space, grid, nodes, index)
        if best.parent == index and best.cost <= node.cost + SAME_COST:
            break
        if node.depth < limits.max_waypoints:
            seen = find_candidate_legs(context, space, grid, node, time_left_s)
            add_children(context, space, grid, tree, index, seen, by_edge)
    return FINISHED


@compiled
def search_widening(
    context: SearchContext,
    space: SpaceTables,
    grid: Grid,
    tree: SearchTree,
    root: int,
    extra_cost: float,
    max_cost: float,
    by_edge: bool,
) -> int:
    """Search a small ellipse, widen it until it holds a route, and return why the search ended.

    This finds the same route as the full ellipse does, for far less work.
    """
    least = tree.nodes[root].cost
    while True:
        ending = _search_within(context, space, grid, tree, root, min(least + extra_cost, max_cost), by_edge)
        if ending != FINISHED or tree.nodes[BEST].parent >= 0 or least + extra_cost >= max_cost:
            return ending
        extra_cost *= _WIDENING


@entry
def search(
    context: SearchContext,
    space: SpaceTables,
    grid: Grid,
    tree: SearchTree,
    pinned: Table[complex],
    max_cost: float,
) -> tuple[int, int]:
    """Search on from the pinned waypoints. Returns why it ended, and the size of the path found, or 0.

    Edge search keeps to the ellipse of the route that vertex search finds.
    """
    limits, counts = context.limits, context.counts
    nodes = tree.nodes
    root = START + len(pinned)
    best = nodes[BEST]
    best.parent = -1
    counts.nodes = counts.solution_spaces = counts.work = 0
    if (
        not init_start_nodes(context, nodes, pinned)
        or nodes[root].delay_s > limits.max_delay_s + SAME_DELAY_S
        or len(pinned) > limits.max_waypoints
        or is_target_in_no_fly_zone(context)
    ):
        return FINISHED, 0
    counts.work = 0
    max_cost = min(max_cost, 1 + SAME_COST)
    extra_cost = _FIRST_EXTRA_COST if limits.separation_factor == 0 else FAR
    ending = search_widening(context, space, grid, tree, root, extra_cost, max_cost, False)
    has_route = best.parent >= 0
    is_direct = best.parent == root and best.cost <= nodes[root].cost
    if limits.by_edge and ending == FINISHED and not is_direct:
        if has_route:
            max_cost = best.cost + SAME_COST
            extra_cost = FAR
        ending = search_widening(context, space, grid, tree, root, extra_cost, max_cost, True)
        if has_route and best.parent < 0 and ending <= OUT_OF_BUDGET:
            # Edge search fell short of the vertex route, so that route's tree is grown again.
            spent, counts.work = counts.work, 0
            if search_widening(context, space, grid, tree, root, extra_cost, max_cost, False) == OUT_OF_NODES:
                return OUT_OF_NODES, 0
            counts.work += spent
    return ending, trace_back(nodes, BEST, context.path) if best.parent >= 0 else 0
