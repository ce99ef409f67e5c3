"""The one cost, by which every proposal is ranked."""

import math

from atc_desktop.model.clearance import Level
from atc_desktop.model.margin import margins_to_try
from atc_desktop.model.settings import Settings
from atc_desktop.planner.flight.attempt import Solution
from atc_desktop.planner.kernel.records import FAR
from atc_desktop.planner.kernel.routes.cost import cost_of
from atc_desktop.planner.tables.problem import NO_CHANGE, Change, weights_of
from atc_desktop.traffic.exit_level import TOLERANCE_LEVELS
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.resolution import Resolution

_LEAST_WEIGHT_OF_DELAY = 0.1


def surcharge_s(settings: Settings, instruction_count: int, *, changes_level_or_speed: bool = False) -> float:
    """What a clearance costs beside its delay, in seconds.

    The proposers' bounds come from here. They stay true while `cost_s` adds nothing negative to it.
    """
    preference_s = settings.heading_preference_s if changes_level_or_speed else 0.0
    return settings.instruction_cost_s * instruction_count + preference_s


def is_unasked(flight: Flight, change: Change, at_s: float) -> bool:
    """Whether a flight did not ask for a change. It asks for the levels on the way to its exit level."""
    if change.level is None or change.speed_kt is not None or flight.exit_level is None:
        return change != NO_CHANGE
    low, high = sorted((flight.trajectory.state_at(at_s).level, flight.exit_level))
    return not low - TOLERANCE_LEVELS <= change.level <= high + TOLERANCE_LEVELS


def cost_s(solution: Solution, settings: Settings) -> float:
    """The cost of a solution in seconds: its delay, its surcharge, and what it cuts off its filed route."""
    flight, (level, speed_kt) = solution.trajectory.flight, solution.change
    if solution.clearance and flight.exit_level is None:
        level = next(
            (each.level for each in solution.clearance.instructions if isinstance(each, Level)), None
        )
    is_changed = is_unasked(flight, Change(level, speed_kt), solution.start_s)
    spoken_s = surcharge_s(settings, solution.instruction_count, changes_level_or_speed=is_changed)
    return solution.trajectory.delay_s + spoken_s + solution.shortcut_s


def weighted(settings: Settings, seconds: float) -> float:
    """Seconds in the units of the paper's cost. Where separation has all the weight, they count a little."""
    return seconds * max(1 - settings.weight, _LEAST_WEIGHT_OF_DELAY) / max(settings.max_delay_s, 1.0)


def weighted_cost(solution: Solution, settings: Settings) -> float:
    """The paper's cost of a solution, with `cost_s` in the place of the delay. A failure's is infinite."""
    if solution.status == "failed":
        return math.inf
    return solution.cost + weighted(settings, cost_s(solution, settings) - solution.trajectory.delay_s)


def rank(resolution: Resolution, settings: Settings, bonus_s: float = 0.0) -> tuple[float, ...]:
    """The key that sorts answers, the best first. The margin counts most, then the exit level, then cost."""
    margins = margins_to_try(settings)
    if resolution.status in ("failed", "avoiding"):
        return (len(margins),)
    shortfall = sum(margin > resolution.margin for margin in margins)
    cost = cost_of(weights_of(settings), resolution.delay_s, resolution.min_separation_nmi or FAR)
    return (
        shortfall,
        resolution.missed_exit_level,
        cost + weighted(settings, resolution.cost_s - resolution.delay_s - bonus_s),
    )
