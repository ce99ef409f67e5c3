"""What makes one route better than another."""

from atc_desktop.planner.kernel.jit import inner
from atc_desktop.planner.kernel.records import Limits

SAME_COST = 1e-10
SAME_DELAY_S = 1e-7


@inner
def cost_of(limits: Limits, delay_s: float, separation: float) -> float:
    """Equation 5."""
    return limits.delay_price * delay_s + limits.separation_price / max(separation, 1e-6)


@inner
def affordable_delay_s(limits: Limits, cost: float, separation: float) -> float:
    """The most delay that a route with this separation can have, within a cost and the limit on delay."""
    if limits.delay_price == 0:
        return limits.max_delay_s
    return min(limits.max_delay_s, (cost - cost_of(limits, 0.0, separation)) / limits.delay_price)


@inner
def is_better(cost: float, delay_s: float, depth: int, than: float, than_s: float, than_depth: int) -> bool:
    """By cost, then by delay, then by fewer waypoints."""
    if abs(cost - than) > SAME_COST:
        return cost < than
    if abs(delay_s - than_s) > SAME_DELAY_S:
        return delay_s < than_s
    return depth < than_depth
