"""The nodes of a search, and how to find the one that a new node must beat."""

from atc_desktop.flying.motion import unit
from atc_desktop.planner.kernel.context import SearchContext
from atc_desktop.planner.kernel.jit import compiled, entry
from atc_desktop.planner.kernel.motion.timing import least_delay_s, transit_duration
from atc_desktop.planner.kernel.records import (
    DROPPED,
    FAR,
    OPEN,
    UNSAFE,
    CellLinks,
    Counts,
    Limits,
    Node,
    SectorTransit,
    Table,
)
from atc_desktop.planner.kernel.routes.check import checked_path_separation
from atc_desktop.planner.kernel.routes.cost import cost_of

BEST = 0  # the node that holds the best arrival at the target
START = 1  # the start of the transit; the pinned waypoints follow it


@compiled
def attach_node(
    nodes: Table[Node],
    index: int,
    parent: int,
    point: complex,
    transit: SectorTransit,
    limits: Limits,
    separation: float,
) -> None:
    node, before = nodes[index], nodes[parent]
    leg = point - before.point
    node.point, node.direction = point, unit(leg)
    node.time_s = before.time_s + transit_duration(transit, leg)
    node.delay_s = least_delay_s(transit, point, node.time_s)
    node.separation, node.cost = separation, cost_of(limits, node.delay_s, separation)
    node.parent, node.from_cell, node.depth = parent, before.cell, before.depth + 1
    node.cell = node.step = -1
    node.state = OPEN


@entry
def init_start_nodes(context: SearchContext, nodes: Table[Node], pinned: Table[complex]) -> bool:
    """Make nodes and a path of the start and the pinned waypoints. Returns whether they are conflict-free."""
    transit, path = context.transit, context.path
    start = nodes[START]
    path[0] = transit.start
    for i in range(len(pinned)):
        path[i + 1] = pinned[i]
    separation = FAR
    if len(pinned) or context.counts.before_transit > 1:
        separation = checked_path_separation(context, len(pinned) + 1, False, 0.0)
    start.point, start.direction, start.time_s = transit.start, transit.direction, transit.start_s
    start.delay_s = least_delay_s(transit, start.point, start.time_s)
    start.separation = separation
    start.cost = cost_of(context.limits, start.delay_s, separation)
    start.depth = 0
    start.state = OPEN
    start.parent = start.cell = start.from_cell = start.step = -1
    for i in range(len(pinned)):
        attach_node(nodes, START + i + 1, START + i, pinned[i], transit, context.limits, separation)
    return separation != UNSAFE


@compiled
def trace_back(nodes: Table[Node], index: int, path: Table[complex]) -> int:
    """Put the way to a node in a path, and return its size."""
    size = nodes[index].depth + 1
    while index >= 0:
        path[nodes[index].depth] = nodes[index].point
        index = nodes[index].parent
    return size


@compiled
def rival_of(
    nodes: Table[Node], links: Table[CellLinks], counts: Counts, cell: int, node: Node, by_edge: bool
) -> int:
    """The node that a leg from `node` to a cell must beat, or −1."""
    index = links[cell].node
    if index >= counts.nodes or nodes[index].cell != cell or nodes[index].state == DROPPED:
        return -1
    return -1 if by_edge and nodes[index].from_cell != node.cell else index


@compiled
def link_edges_from(nodes: Table[Node], links: Table[CellLinks], counts: Counts, cell: int) -> int:
    """Link the nodes made from a cell to the cells that they are in, and return the newest.

    Following this chain of siblings is what saves SSPPE a table of all pairs of cells. Dropped nodes are
    taken out of it on the way.
    """
    newest = links[cell].newest_child if cell >= 0 else -1
    if not BEST < newest < counts.nodes or nodes[newest].from_cell != cell:
        return -1
    index = kept = newest
    while index >= 0:
        if nodes[index].state != DROPPED:
            links[nodes[index].cell].node = kept = index
        elif index != kept:
            nodes[kept].sibling = nodes[index].sibling
        index = nodes[index].sibling
        counts.work += 1
    return newest
