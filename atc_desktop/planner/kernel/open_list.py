"""The open list: a binary heap of nodes, best first."""

from atc_desktop.planner.kernel.cost import SAME_COST, is_better
from atc_desktop.planner.kernel.jit import inlined, inner
from atc_desktop.planner.kernel.records import Counts, Node, Queued, Table


@inlined
def _precedes(nodes: Table[Node], cost: float, node: int, other: Queued) -> bool:
    if abs(cost - other.cost) > SAME_COST:
        return cost < other.cost
    a, b = nodes[node], nodes[other.node]
    return is_better(a.cost, a.delay_s, a.depth, b.cost, b.delay_s, b.depth)


@inner
def push(queue: Table[Queued], nodes: Table[Node], counts: Counts, node: int) -> None:
    cost, i = nodes[node].cost, counts.queue
    counts.queue += 1
    while i > 0 and _precedes(nodes, cost, node, queue[(i - 1) >> 1]):
        queue[i] = queue[(i - 1) >> 1]
        i = (i - 1) >> 1
    queue[i].cost, queue[i].node = cost, node


@inner
def pop(queue: Table[Queued], nodes: Table[Node], counts: Counts) -> int:
    counts.queue -= 1
    best, cost, node = queue[0].node, queue[counts.queue].cost, queue[counts.queue].node
    i, child = 0, 1
    while child < counts.queue:
        if child + 1 < counts.queue and _precedes(
            nodes, queue[child + 1].cost, queue[child + 1].node, queue[child]
        ):
            child += 1
        if _precedes(nodes, cost, node, queue[child]):
            break
        queue[i] = queue[child]
        i, child = child, 2 * child + 1
    queue[i].cost, queue[i].node = cost, node
    return best
