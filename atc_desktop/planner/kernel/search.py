"""Algorithms 5 and 6: A* over solution spaces.

They differ in what a label is kept for: a cell (SSPPV), or a cell and the cell before it (SSPPE).
"""

import math
from typing import NamedTuple

from atc_desktop.planner.kernel.cost import SAME_COST, SAME_DELAY_S, affordable_delay_s, cost_of, is_better
from atc_desktop.planner.kernel.detectors.distance import leg_separation
from atc_desktop.planner.kernel.exact import UNSAFE, path_clearance, turn_is_allowed
from atc_desktop.planner.kernel.geometry import TOLERANCE, cross, length, unit
from atc_desktop.planner.kernel.jit import entry, inlined, inner
from atc_desktop.planner.kernel.open_list import pop, push
from atc_desktop.planner.kernel.records import (
    CLOSED,
    DROPPED,
    FAR,
    OPEN,
    Counts,
    Grid,
    Limits,
    Mark,
    Node,
    Passage,
    Queued,
    Table,
    View,
    Workspace,
)
from atc_desktop.planner.kernel.solution_space import LANES, fan_out, is_refused, narrow, reach_of, stand_at
from atc_desktop.planner.kernel.walls import first_wall, is_target_walled_in

EXHAUSTED, OUT_OF_BUDGET, CANCELLED = range(3)
BEST = 0  # the node that holds the best arrival at the target; the start and the pinned waypoints follow it
# Work is counted in cells seen. Each label tried, and each solution space, costs about this many more.
WORK_PER_LABEL = 10
WORK_PER_STEP = 100

_FIRST_MARGIN = 0.03
_WIDENING = 6.0


class Tree(NamedTuple):
    nodes: Table[Node]
    queue: Table[Queued]


@inner
def _attach(
    nodes: Table[Node],
    index: int,
    parent: int,
    point: complex,
    passage: Passage,
    limits: Limits,
    separation: float,
) -> None:
    node, before = nodes[index], nodes[parent]
    distance = length(point - before.point)
    node.point, node.direction = point, unit(point - before.point)
    node.time_s = before.time_s + distance / passage.speed
    node.delay_s = node.time_s + length(passage.target - point) / passage.speed - passage.due_s
    node.separation, node.cost = separation, cost_of(limits, node.delay_s, separation)
    node.parent, node.from_cell, node.depth = parent, before.cell, before.depth + 1
    node.cell, node.state, node.step = -1, OPEN, -1


@entry
def plant(work: Workspace, nodes: Table[Node], pinned: int) -> bool:
    """Make nodes of the start and the waypoints that follow it in `work.path`. Are they conflict-free?"""
    limits, passage, start = work.limits[0], work.passage[0], nodes[BEST + 1]
    separation = path_clearance(work, pinned + 1, False, 0.0) if pinned or work.counts[0].lead > 1 else FAR
    start.point, start.time_s, start.depth, start.cell = passage.start, passage.start_s, -1, -1
    for i in range(pinned + 1):
        _attach(nodes, BEST + 1 + i, max(BEST + i, BEST + 1), work.path[i], passage, limits, separation)
    start.direction, start.parent = passage.direction, -1
    return separation != UNSAFE


@inner
def trace_back(nodes: Table[Node], index: int, path: Table[complex]) -> int:
    size = nodes[index].depth + 1
    while index >= 0:
        path[nodes[index].depth] = nodes[index].point
        index = nodes[index].parent
    return size


@inlined
def _label(
    nodes: Table[Node], marks: Table[Mark], counts: Counts, cell: int, node: Node, by_edge: bool
) -> int:
    """The label that a leg from `node` to a cell must beat, or −1."""
    index = marks[cell].label
    if index >= counts.nodes or nodes[index].cell != cell or nodes[index].state == DROPPED:
        return -1
    return -1 if by_edge and nodes[index].from_cell != node.cell else index


@inlined
def _recall_edges(nodes: Table[Node], marks: Table[Mark], counts: Counts, cell: int) -> int:
    """Note on their cells the labels of the edges that leave a cell, and return the newest.

    Following this chain is what saves SSPPE a table of all pairs of cells. Dropped labels are taken out of
    it on the way.
    """
    newest = marks[cell].last_child if cell >= 0 else -1
    if not BEST < newest < counts.nodes or nodes[newest].from_cell != cell:
        return -1
    index = kept = newest
    while index >= 0:
        if nodes[index].state != DROPPED:
            marks[nodes[index].cell].label = kept = index
        elif index != kept:
            nodes[kept].sibling = nodes[index].sibling
        index = nodes[index].sibling
        counts.work += 1
    return newest


@inlined
def _try_target(work: Workspace, view: View, grid: Grid, nodes: Table[Node], index: int) -> None:
    limits, passage, node, best = work.limits[0], work.passage[0], nodes[index], nodes[BEST]
    leg = passage.target - node.point
    distance = length(leg)
    if (
        distance < max(limits.min_leg - TOLERANCE if node.depth > 0 else 0.0, 1e-3)
        or not turn_is_allowed(limits, node.direction, leg, distance)
        or not turn_is_allowed(limits, passage.onward, leg, distance * length(passage.onward))
    ):
        return
    near, duration_s = view.near[: work.counts[0].near], distance / passage.speed
    separation = leg_separation(
        near, node.point, node.time_s, leg * (1 / duration_s), duration_s, limits.radius - TOLERANCE
    )
    if (
        cost_of(limits, node.delay_s, min(separation, node.separation)) > best.cost + SAME_COST
        or is_refused(work, view, grid, node, leg, separation)
        or first_wall(view.near_walls[: work.counts[0].near_walls], passage, node.point, passage.target) >= 0
    ):
        return
    size = trace_back(nodes, index, work.path)
    work.path[size] = passage.target
    separation = path_clearance(work, size + 1, True, 0.0)
    cost = cost_of(limits, node.delay_s, separation)
    if separation != UNSAFE and is_better(cost, node.delay_s, size, best.cost, best.delay_s, best.depth):
        _attach(nodes, BEST, index, passage.target, passage, limits, separation)
        best.from_cell = -1


@inlined
def _can_go_on(limits: Limits, passage: Passage, node: Node, bound: float) -> bool:
    """False for a node whose solution space would be empty, because it faces away from the target."""
    to_target = passage.target - node.point
    direct = length(to_target)
    is_facing = turn_is_allowed(limits, node.direction, to_target, direct)
    if is_facing and direct >= limits.min_leg - TOLERANCE:
        return True
    way = 2 * limits.min_leg
    if not is_facing:
        turn = limits.max_turn if cross(node.direction, to_target) > 0 else limits.max_turn.conjugate()
        way = max(way, limits.min_leg + length(to_target - node.direction * turn * limits.min_leg))
    delay_s = affordable_delay_s(limits, bound, node.separation) + SAME_DELAY_S
    return node.depth < limits.max_waypoints and way <= reach_of(passage, node, delay_s)


@inlined
def _expand(
    work: Workspace, view: View, grid: Grid, tree: Tree, index: int, reach: float, by_edge: bool
) -> None:
    """Label each cell of a node's solution space to which this node is the best way so far."""
    limits, passage, counts, nodes = work.limits[0], work.passage[0], work.counts[0], tree.nodes
    node, bound, walls = nodes[index], nodes[BEST].cost + SAME_COST, view.near_walls[: counts.near_walls]
    fan, seen = view.fan, fan_out(work, view, grid, node, reach)
    sibling = _recall_edges(nodes, view.marks, counts, node.cell) if by_edge and seen else -1
    counts.work += seen + seen * counts.near // LANES
    for i in range(seen):
        cost, cell = fan.cost[i], fan.cell[i]
        if cost > bound:
            continue
        rival = _label(nodes, view.marks, counts, cell, node, by_edge)
        old = nodes[max(rival, BEST)]
        if cost > old.cost + SAME_COST or (rival >= 0 and old.state == CLOSED):
            continue
        leg = complex(fan.east[i], fan.north[i])
        point = node.point + leg
        delay_s = (
            node.time_s + fan.duration_s[i] + length(passage.target - point) / passage.speed - passage.due_s
        )
        if not is_better(cost, delay_s, node.depth + 1, old.cost, old.delay_s, old.depth):
            continue
        counts.work += WORK_PER_LABEL
        separation = math.sqrt(fan.separation_squared[i])
        if first_wall(walls, passage, node.point, point) >= 0 or is_refused(
            work, view, grid, node, leg, separation
        ):
            continue
        if rival >= 0:
            old.state = DROPPED
        child = view.marks[cell].label = counts.nodes
        counts.nodes += 1
        _attach(nodes, child, index, point, passage, limits, min(separation, node.separation))
        nodes[child].cell, nodes[child].sibling = cell, sibling
        if by_edge and node.cell >= 0:
            sibling = view.marks[node.cell].last_child = child
        if _can_go_on(limits, passage, nodes[child], bound):
            push(tree.queue, nodes, counts, child)


@inner
def _search_within(
    work: Workspace, view: View, grid: Grid, tree: Tree, root: int, bound: float, by_edge: bool
) -> int:
    """A* among the routes that cost no more than `bound`. If it finds one, the BEST node gets a parent."""
    limits, passage, counts, nodes = work.limits[0], work.passage[0], work.counts[0], tree.nodes
    best = nodes[BEST]
    best.parent, best.cell, best.cost, best.delay_s, best.depth = -1, -1, bound, FAR, 0
    counts.nodes, counts.queue, counts.steps = root + 1, 0, 0
    nodes[root].state = OPEN
    push(tree.queue, nodes, counts, root)
    while counts.queue > 0:
        if work.cancel[0]:
            return CANCELLED
        if counts.work > limits.budget or counts.nodes + 2 * len(grid.kinds) > len(nodes):
            return OUT_OF_BUDGET
        index = pop(tree.queue, nodes, counts)
        node = nodes[index]
        if node.state == DROPPED:
            continue
        if not is_better(node.cost, node.delay_s, node.depth + 1, best.cost, best.delay_s, best.depth):
            break
        # Real turns, and zones that hold at only some of the flight's levels, depend on the whole way here.
        is_in_doubt = index != root and (limits.flyable or grid.has_other_zones)
        if is_in_doubt and path_clearance(work, trace_back(nodes, index, work.path), False, 0.0) == UNSAFE:
            node.state = DROPPED
            continue
        node.state, node.step = CLOSED, counts.steps
        counts.steps += 1
        counts.expansions += 1
        counts.work += WORK_PER_STEP
        reach = reach_of(passage, node, affordable_delay_s(limits, best.cost, node.separation) + SAME_DELAY_S)
        if index == root:
            narrow(work, view, grid, node, reach)
        stand_at(work, view, grid, node, reach)
        _try_target(work, view, grid, nodes, index)
        if best.parent == index and best.cost <= node.cost + SAME_COST:
            break
        if node.depth < limits.max_waypoints:
            _expand(work, view, grid, tree, index, reach, by_edge)
    return EXHAUSTED


@inner
def _widen(
    work: Workspace, view: View, grid: Grid, tree: Tree, root: int, bound: float, by_edge: bool
) -> int:
    """Search a small ellipse, and widen it until it holds a route: the same route for far less work."""
    least, margin = tree.nodes[root].cost, _FIRST_MARGIN if work.limits[0].separation_price == 0 else FAR
    while True:
        ending = _search_within(work, view, grid, tree, root, min(least + margin, bound), by_edge)
        if ending != EXHAUSTED or tree.nodes[BEST].parent >= 0 or least + margin >= bound:
            return ending
        margin *= _WIDENING


@entry
def search(work: Workspace, view: View, grid: Grid, tree: Tree, pinned: int, bound: float) -> tuple[int, int]:
    """Search from the nodes that `plant` made, for a route that costs `bound` at most.

    Returns why the search ended, and the size of the route in `work.path`, or 0. Edge search keeps to
    the ellipse of the route that vertex search finds.
    """
    limits, nodes, root = work.limits[0], tree.nodes, BEST + 1 + pinned
    best, counts = nodes[BEST], work.counts[0]
    best.parent, counts.nodes, counts.expansions, counts.work = -1, 0, 0, 0
    if nodes[root].delay_s > limits.max_delay_s + SAME_DELAY_S or pinned > limits.max_waypoints:
        return EXHAUSTED, 0
    if is_target_walled_in(work):
        return EXHAUSTED, 0
    bound = min(bound, 1 + SAME_COST)
    ending = _widen(work, view, grid, tree, root, bound, False)
    is_direct = best.parent == root and best.cost <= nodes[root].cost
    if limits.by_edge and ending == EXHAUSTED and not is_direct:
        if best.parent < 0:
            ending = _widen(work, view, grid, tree, root, bound, True)
        else:
            bound = best.cost + SAME_COST
            ending = _search_within(work, view, grid, tree, root, bound, True)
            if best.parent < 0 and ending != CANCELLED:
                # Edge search fell short of the vertex route, so that route's tree is grown again.
                counts.work = 0
                _search_within(work, view, grid, tree, root, bound, False)
    return ending, trace_back(nodes, BEST, work.path) if best.parent >= 0 else 0
