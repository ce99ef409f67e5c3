"""One step of the search: the legs from a node to the target, and to the cells of its solution space."""

import math

from atc_desktop.flying.motion import length
from atc_desktop.planner.kernel.context import Grid, SearchContext, SearchTree, SpaceTables
from atc_desktop.planner.kernel.jit import compiled, inlined
from atc_desktop.planner.kernel.motion.geometry import NO_LENGTH_NMI, TOLERANCE, cross
from atc_desktop.planner.kernel.motion.separation import leg_separation
from atc_desktop.planner.kernel.motion.timing import least_delay_s, transit_duration
from atc_desktop.planner.kernel.obstacles.walls import first_wall, meets_changing_no_fly_zone
from atc_desktop.planner.kernel.records import (
    CLOSED,
    DROPPED,
    FAR,
    UNSAFE,
    Limits,
    Node,
    SectorTransit,
    Table,
)
from atc_desktop.planner.kernel.routes.check import (
    shortest_leg,
    spoken_turns_are_allowed,
    turn_is_allowed,
    whole_path_separation,
)
from atc_desktop.planner.kernel.routes.cost import (
    SAME_COST,
    SAME_DELAY_S,
    affordable_delay_s,
    cost_of,
    is_better,
)
from atc_desktop.planner.kernel.routes.speeds import path_delay_s
from atc_desktop.planner.kernel.search.open_list import push
from atc_desktop.planner.kernel.search.solution_space import (
    LANES,
    detector_may_refuse,
    detector_refuses,
    ellipse_length,
    time_left,
)
from atc_desktop.planner.kernel.search.tree import BEST, attach_node, link_edges_from, rival_of, trace_back

# Work is counted in cells seen. Each new node that is tried costs about this many more.
WORK_PER_NODE = 10


@inlined
def try_target(
    context: SearchContext, space: SpaceTables, grid: Grid, nodes: Table[Node], index: int
) -> None:
    """Try the leg from a node to the target, and keep the route as the BEST if it is safe and better."""
    limits, task, transit, counts = context.limits, context.task, context.transit, context.counts
    node, best = nodes[index], nodes[BEST]
    leg = transit.target - node.point
    distance, duration_s = length(leg), transit_duration(transit, leg)
    if (
        distance < (shortest_leg(limits) if node.depth > 0 else NO_LENGTH_NMI)
        or not turn_is_allowed(limits, node.direction, leg)
        or not turn_is_allowed(limits, transit.onward, leg)
    ):
        return
    threats = space.node_threats[: counts.node_threats]
    radius = task.radius - TOLERANCE
    separation = leg_separation(
        threats, node.point, node.time_s, leg * (1 / duration_s), duration_s, radius, FAR
    )
    if (
        separation < radius
        or cost_of(limits, node.delay_s, min(separation, node.separation)) > best.cost + SAME_COST
        or (
            detector_may_refuse(limits, task, grid.size, leg, separation)
            and detector_refuses(context, space, grid, node, leg)
        )
        or first_wall(space.search_walls[: counts.search_walls], transit, node.point, transit.target) >= 0
    ):
        return
    size = trace_back(nodes, index, context.path)
    context.path[size] = transit.target
    separation = whole_path_separation(context, size + 1)
    if separation == UNSAFE or (limits.flyable and not spoken_turns_are_allowed(context, size + 1)):
        return
    delay_s = node.delay_s if transit.is_steady else path_delay_s(context, size + 1)
    cost = cost_of(limits, delay_s, separation)
    if delay_s <= limits.max_delay_s + 2 * SAME_DELAY_S and is_better(
        cost, delay_s, size, best.cost, best.delay_s, best.depth
    ):
        attach_node(nodes, BEST, index, transit.target, transit, limits, separation)
        best.from_cell = -1
        best.delay_s, best.cost = delay_s, cost


@compiled
def _can_go_on(limits: Limits, transit: SectorTransit, node: Node, max_cost: float) -> bool:
    """Whether a node is worth expanding. One that faces away from the target may have no solution space."""
    to_target = transit.target - node.point
    direct = length(to_target)
    is_facing = turn_is_allowed(limits, node.direction, to_target)
    if is_facing and direct >= limits.min_leg - TOLERANCE:
        return True
    shortest = 2 * limits.min_leg
    if not is_facing:
        turn = limits.max_turn if cross(node.direction, to_target) > 0 else limits.max_turn.conjugate()
        shortest = max(shortest, limits.min_leg + length(to_target - node.direction * turn * limits.min_leg))
    delay_s = affordable_delay_s(limits, max_cost, node.separation)
    return node.depth < limits.max_waypoints and shortest <= ellipse_length(
        transit, node, time_left(transit, node, delay_s)
    )


@inlined
def add_children(
    context: SearchContext,
    space: SpaceTables,
    grid: Grid,
    tree: SearchTree,
    index: int,
    seen: int,
    by_edge: bool,
) -> None:
    """Make a node of each candidate leg that is the best way so far to its cell."""
    limits, transit, counts = context.limits, context.transit, context.counts
    nodes = tree.nodes
    node = nodes[index]
    max_cost = nodes[BEST].cost + SAME_COST
    legs, links = space.candidates, space.links
    walls = space.search_walls[: counts.search_walls]
    sibling = link_edges_from(nodes, links, counts, node.cell) if by_edge and seen else -1
    counts.work += seen + seen * counts.node_threats // LANES
    for i in range(seen):
        cost, cell = legs.cost[i], legs.cell[i]
        if cost > max_cost:
            continue
        rival = rival_of(nodes, links, counts, cell, node, by_edge)
        old = nodes[max(rival, BEST)]
        if cost > old.cost + SAME_COST or (rival >= 0 and old.state == CLOSED):
            continue
        leg = complex(legs.east[i], legs.north[i])
        point = node.point + leg
        delay_s = least_delay_s(transit, point, node.time_s + legs.duration_s[i])
        if not is_better(cost, delay_s, node.depth + 1, old.cost, old.delay_s, old.depth):
            continue
        counts.work += WORK_PER_NODE
        separation = math.sqrt(legs.separation_squared[i])
        if first_wall(walls, transit, node.point, point) >= 0 or (
            detector_may_refuse(limits, context.task, grid.size, leg, separation)
            and detector_refuses(context, space, grid, node, leg)
        ):
            continue
        if grid.has_changing_no_fly_zones and meets_changing_no_fly_zone(
            context, node, point, node.time_s + legs.duration_s[i]
        ):
            continue
        if rival >= 0:
            old.state = DROPPED
        child = links[cell].node = counts.nodes
        counts.nodes += 1
        attach_node(nodes, child, index, point, transit, limits, min(separation, node.separation))
        nodes[child].cell, nodes[child].sibling = cell, sibling
        if by_edge and node.cell >= 0:
            sibling = links[node.cell].newest_child = child
        if _can_go_on(limits, transit, nodes[child], max_cost):
            push(tree.open_list, nodes, counts, child)
