"""What makes one route better than another."""

from typing import Protocol

from atc_desktop.planner.kernel.jit import compiled
from atc_desktop.planner.kernel.records import Limits

SAME_COST = 1e-10
SAME_DELAY_S = 1e-7


class CostFactors(Protocol):
    """What a second of delay costs, and what one over the least separation costs."""

    @property
    def delay_factor(self) -> float: ...
    @property
    def separation_factor(self) -> float: ...


@compiled
def cost_of(factors: CostFactors, delay_s: float, separation: float) -> float:
    """The weighted cost of a route's delay and least separation: the paper's equation 5."""
    return factors.delay_factor * delay_s + factors.separation_factor / max(separation, 1e-6)


@compiled
def affordable_delay_s(limits: Limits, cost: float, separation: float) -> float:
    """The most delay that a route with this separation can have, within a cost and the limit on delay."""
    if limits.delay_factor == 0:
        return limits.max_delay_s + SAME_DELAY_S
    return (
        min(limits.max_delay_s, (cost - cost_of(limits, 0.0, separation)) / limits.delay_factor)
        + SAME_DELAY_S
    )


@compiled
def is_better(cost: float, delay_s: float, depth: int, than: float, than_s: float, than_depth: int) -> bool:
    """Whether one route beats another: by cost, then by delay, then by fewer waypoints."""
    if abs(cost - than) > SAME_COST:
        return cost < than
    if abs(delay_s - than_s) > SAME_DELAY_S:
        return delay_s < than_s
    return depth < than_depth
