"""Everything that an answer about one flight depends on, and how it is loaded into the kernel."""

import cmath
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

from atc_desktop.flying.motion import turn_acceleration, turn_angle
from atc_desktop.flying.pilot import Pilot
from atc_desktop.model.errors import Cancel
from atc_desktop.model.margin import NO_MARGIN, Margin
from atc_desktop.model.settings import CHOICES, Settings
from atc_desktop.model.units import FEET_PER_LEVEL, SECONDS_PER_HOUR
from atc_desktop.planner.kernel.context import Grid, SearchContext, Situation
from atc_desktop.planner.kernel.records import AS_CLEARED, FAR, Limits, array, table
from atc_desktop.planner.kernel.routes.ownship import load_ownship
from atc_desktop.planner.kernel.routes.transit import find_transit
from atc_desktop.planner.tables.memory import WorkingMemory, borrowed_memory
from atc_desktop.planner.tables.obstacles import StaticObstacles
from atc_desktop.planner.tables.traffic import Numbers, TrafficTable
from atc_desktop.planner.tables.trajectory import PackedTrajectory, as_drawn
from atc_desktop.traffic.resolution import Stretch
from atc_desktop.traffic.scenario import Scenario

# One search may look at this many cells and threats, which takes a few seconds.
SEARCH_BUDGET = 400_000_000
_SLIGHT_BEND_RAD = math.radians(2)


class Change(NamedTuple):
    """A level or a true airspeed, taken up at the start of the transit."""

    level: float | None = None
    speed_kt: float | None = None


NO_CHANGE = Change()


class Problem(NamedTuple):
    """The `ownship` must keep away from the `others` among the traffic, from `from_s` on.

    Speed errors add up from `now_s`. If the ownship is among the others itself, it is there as `number`. A
    new route first passes the `pinned` waypoints, and has the level and speed that are `asked` for, if any.
    It replaces a `stretch`; without one, an attempt takes the whole transit, and the proposers choose.
    The routes of a problem that `is_draft` are not flown from their words, so none may be shown.
    """

    scenario: Scenario
    settings: Settings
    obstacles: StaticObstacles
    traffic: TrafficTable
    from_s: float
    now_s: float
    cancel: Cancel
    ownship: PackedTrajectory
    others: Numbers
    number: int = -1
    pinned: tuple[complex, ...] = ()
    asked: Change = NO_CHANGE
    budget: int = SEARCH_BUDGET
    stretch: Stretch | None = None
    is_draft: bool = False

    @property
    def pilot(self) -> Pilot:
        return Pilot.assumed(self.settings)

    def for_search(self) -> "Problem":
        """The same problem with the ownship from corner to corner, as the search needs it."""
        return self._replace(ownship=as_drawn(self.ownship)) if self.ownship.is_flown else self

    @property
    def situation(self) -> Situation:
        return Situation(self.ownship.points, self.traffic.packed, self.others)

    def grid(self, change: Change = NO_CHANGE) -> Grid:
        return self.obstacles.grid(self.settings.grid_nmi, *self.ownship.levels_with(change.level))


class Weights(NamedTuple):
    delay_factor: float
    separation_factor: float


def weights_of(settings: Settings) -> Weights:
    """Equation 5's factors for delay and for one over separation. The paper's w1 is 1 − weight."""
    weight = settings.weight
    return Weights((1 - weight) / max(settings.max_delay_s, 1.0), weight * settings.separation_nmi)


@lru_cache(maxsize=64)
def _limits_of(settings: Settings, budget: int) -> Limits:
    limits = table(Limits, 1)[0]
    limits.by_edge = settings.search == "edge"
    limits.detector = CHOICES["detector"].index(settings.detector)
    limits.delay_factor, limits.separation_factor = weights_of(settings)
    limits.max_waypoints, limits.max_delay_s = settings.max_waypoints, settings.max_delay_s
    limits.max_turn, limits.min_leg = cmath.rect(1, math.radians(settings.max_turn_deg)), settings.min_leg_nmi
    limits.refine, limits.flyable = settings.refine, settings.flyable
    limits.turn_acceleration, limits.budget = turn_acceleration(settings.bank_deg), budget
    return limits


def context_for(
    memory: WorkingMemory,
    problem: Problem,
    margin: Margin = NO_MARGIN,
    change: Change = NO_CHANGE,
    *,
    max_cost: float = FAR,
    may_stay_unchanged: bool = False,
    may_change_route: bool = True,
    most_points: int = 0,
) -> SearchContext:
    """A context with its limits and task filled in, and room for other ownships of up to `most_points`."""
    settings, ownship = problem.settings, problem.ownship
    array(memory.tasks)[0] = (  # in the order of the fields of a Task
        problem.number,
        ownship.direction,
        ownship.filed_end_s,
        bool(ownship.flight.clearances),
        min(max(problem.from_s, -FAR), FAR),
        settings.separation_nmi + margin.buffer_nmi,
        margin.speed_error_pct / 100,
        min(max(problem.now_s, -FAR), FAR),
        0.0,
        0.0 if change.level is None else ownship.flight.performance.climb_fpm / FEET_PER_LEVEL / 60,
        AS_CLEARED if change.level is None else change.level,
        AS_CLEARED if change.speed_kt is None else change.speed_kt / SECONDS_PER_HOUR,
        max_cost,
        may_stay_unchanged,
        may_change_route,
        max(problem.stretch.leave_s, -FAR) if problem.stretch else -FAR,
        min(problem.stretch.rejoin_s, FAR) if problem.stretch else FAR,
    )
    # A new route can have all the old points, new waypoints, the transit's ends and those of a climb.
    most_points = max(most_points, len(ownship.points))
    points = 2 * most_points + len(problem.pinned) + settings.max_waypoints + 8
    # Each point of the ownship's profile can cut one leg of each other flight in two.
    threats = len(problem.traffic.packed.legs) + len(problem.others) * (most_points + 3) + 1
    limits = _limits_of(settings, problem.budget)
    return memory.context(limits, problem.obstacles, problem.scenario.wind, problem.cancel, points, threats)


@contextmanager
def loaded_ownship(problem: Problem, margin: Margin = NO_MARGIN) -> Iterator[SearchContext]:
    """A context that holds the threats to the ownship's route."""
    with borrowed_memory() as memory:
        context = context_for(memory, problem, margin)
        load_ownship(context, problem.situation)
        yield context


class LoadedTransit(NamedTuple):
    """A flight set up for new routes. `cleared_path` is the one that it has through the sector."""

    memory: WorkingMemory
    context: SearchContext
    cleared_path: list[complex]

    def set_path(self, path: Sequence[complex]) -> int:
        array(self.context.path)[: len(path)] = path
        return len(path)


@contextmanager
def loaded_transit(
    problem: Problem, margin: Margin = NO_MARGIN, change: Change = NO_CHANGE
) -> Iterator[LoadedTransit]:
    """The ownship set up for new routes. If no part of its route can change, `cleared_path` is empty."""
    problem = problem.for_search()
    with borrowed_memory() as memory:
        context, situation = context_for(memory, problem, margin, change), problem.situation
        load_ownship(context, situation)
        size = context.counts.cleared_path if find_transit(context, situation) else 0
        path = array(context.cleared_path)[:size].tolist()
        yield LoadedTransit(memory, context, straightened(path) if problem.ownship.flight.is_spoken else path)


def straightened(path: list[complex]) -> list[complex]:
    """A path without a held heading's slight bends, or a turn being made. Neither is a waypoint."""
    bends = zip(path, path[1:], path[2:], strict=False)
    corners = (
        b for a, b, c in bends if abs(turn_angle(b - a, c - b)) > _SLIGHT_BEND_RAD and abs(b - path[0]) > 1
    )
    return [path[0], *corners, path[-1]] if path else path
