"""The open list: a binary heap of nodes, best first."""

from atc_desktop.planner.kernel.jit import compiled
from atc_desktop.planner.kernel.records import Counts, Node, OpenNode, Table
from atc_desktop.planner.kernel.routes.cost import SAME_COST, SAME_DELAY_S


@compiled
def _precedes(nodes: Table[Node], cost: float, delay_s: float, node: int, other: OpenNode) -> bool:
    """Whether a node comes before another by `is_better`. The nodes are read only if depth must decide."""
    if abs(cost - other.cost) > SAME_COST:
        return cost < other.cost
    if abs(delay_s - other.delay_s) > SAME_DELAY_S:
        return delay_s < other.delay_s
    return nodes[node].depth < nodes[other.node].depth


@compiled
def push(heap: Table[OpenNode], nodes: Table[Node], counts: Counts, node: int) -> None:
    cost, delay_s = nodes[node].cost, nodes[node].delay_s
    i = counts.open_list
    counts.open_list += 1
    while i > 0 and _precedes(nodes, cost, delay_s, node, heap[(i - 1) >> 1]):
        heap[i] = heap[(i - 1) >> 1]
        i = (i - 1) >> 1
    heap[i].cost, heap[i].delay_s, heap[i].node = cost, delay_s, node


@compiled
def pop(heap: Table[OpenNode], nodes: Table[Node], counts: Counts) -> int:
    counts.open_list -= 1
    best = heap[0].node
    last = heap[counts.open_list]
    size = counts.open_list
    i, child = 0, 1
    while child < size:
        right = heap[child + 1]
        if child + 1 < size and _precedes(nodes, right.cost, right.delay_s, right.node, heap[child]):
            child += 1
        if _precedes(nodes, last.cost, last.delay_s, last.node, heap[child]):
            break
        heap[i] = heap[child]
        i, child = child, 2 * child + 1
    heap[i] = last
    return best
