"""The open list: a binary heap of nodes, best first."""

from atc_desktop.planner.kernel.cost import SAME_COST, SAME_DELAY_S
from atc_desktop.planner.kernel.jit import inlined, inner
from atc_desktop.planner.kernel.records import Counts, Node, Queued, Table


@inlined
def _precedes(nodes: Table[Node], cost: float, delay_s: float, node: int, other: Queued) -> bool:
    """`is_better`, without a look at the nodes unless it comes down to their depth."""
    if abs(cost - other.cost) > SAME_COST:
        return cost < other.cost
    if abs(delay_s - other.delay_s) > SAME_DELAY_S:
        return delay_s < other.delay_s
    return nodes[node].depth < nodes[other.node].depth


@inner
def push(queue: Table[Queued], nodes: Table[Node], counts: Counts, node: int) -> None:
    cost, delay_s, i = nodes[node].cost, nodes[node].delay_s, counts.queue
    counts.queue += 1
    while i > 0 and _precedes(nodes, cost, delay_s, node, queue[(i - 1) >> 1]):
        queue[i] = queue[(i - 1) >> 1]
        i = (i - 1) >> 1
    queue[i].cost, queue[i].delay_s, queue[i].node = cost, delay_s, node


@inner
def pop(queue: Table[Queued], nodes: Table[Node], counts: Counts) -> int:
    counts.queue -= 1
    best, last, size = queue[0].node, queue[counts.queue], counts.queue
    i, child = 0, 1
    while child < size:
        right = queue[child + 1]
        if child + 1 < size and _precedes(nodes, right.cost, right.delay_s, right.node, queue[child]):
            child += 1
        if _precedes(nodes, last.cost, last.delay_s, last.node, queue[child]):
            break
        queue[i] = queue[child]
        i, child = child, 2 * child + 1
    queue[i] = last
    return best
