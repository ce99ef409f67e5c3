"""Moving a route's waypoints off the grid, and dropping those that gain next to nothing."""

from atc_desktop.flying.motion import length, unit
from atc_desktop.planner.kernel.context import Grid, SearchContext
from atc_desktop.planner.kernel.jit import compiled, entry
from atc_desktop.planner.kernel.motion.geometry import closest_approach, cross
from atc_desktop.planner.kernel.motion.separation import route_separation
from atc_desktop.planner.kernel.records import FAR, UNSAFE, SectorTransit, Table, Wall
from atc_desktop.planner.kernel.routes.check import (
    broken_limits,
    checked_path_separation,
    whole_path_separation,
)
from atc_desktop.planner.kernel.routes.cost import cost_of, is_better
from atc_desktop.planner.kernel.routes.speeds import path_delay_s, time_path
from atc_desktop.planner.kernel.search.expansion import WORK_PER_NODE

# A refined route lies right at its limits, so it keeps a small margin for rounding and other maps.
_SEPARATION_MARGIN_NMI = 0.01
_CORNER_MARGIN_NMI = 0.05
_FIRST_STEP_NMI = 3.0
_LAST_STEP_NMI = 0.04
_MAX_ROUNDS = 40
_WAYPOINT_WORTH_S = 1.0
_WORTH_A_TRY = 0.05  # a route without one waypoint may start this much dearer, and still be refined
_MOVES = 12


@compiled
def _grazes_corner(walls: Table[Wall], transit: SectorTransit, path: Table[complex]) -> bool:
    for wall in walls:
        if min(length(wall.a - transit.start), length(wall.a - transit.target)) > 4 * _CORNER_MARGIN_NMI:
            for i in range(1, len(path)):
                offset, leg = path[i - 1] - wall.a, path[i] - path[i - 1]
                if closest_approach(offset, leg, 0.0, 1.0)[1] < _CORNER_MARGIN_NMI * _CORNER_MARGIN_NMI:
                    return True
    return False


@entry
def path_cost_below(context: SearchContext, grid: Grid, size: int, max_cost: float) -> float:
    """The cost of `context.path`, or FAR if it is unsafe, breaks a limit or cannot be below `max_cost`."""
    limits, transit, counts = context.limits, context.transit, context.counts
    path = context.path[:size]
    delay_s = path_delay_s(context, size)
    spare = max_cost - cost_of(limits, delay_s, FAR)
    if spare < 0 or context.cancel[0] or counts.work > 2 * limits.budget:
        return FAR
    # Most moves fail on separation, which is the cheapest thing to check.
    needed = max(context.task.radius, limits.separation_factor / max(spare, 1e-12))
    route = context.timed[: time_path(context, size, True)[0]]
    counts.work += WORK_PER_NODE + counts.threats
    if route_separation(
        route, context.threats[: counts.threats], FAR, needed, needed
    ) < needed or broken_limits(context, grid, size):
        return FAR
    separation = checked_path_separation(context, size, True, _SEPARATION_MARGIN_NMI)
    if separation == UNSAFE or _grazes_corner(grid.walls, transit, path):
        return FAR
    return cost_of(limits, delay_s, separation)


@compiled
def _move_direction(before: complex, here: complex, after: complex, number: int) -> complex:
    """The direction of one numbered move of a waypoint. A slide along a leg keeps what that leg just clears.

    The moves are: back along one leg, on along the other, into the bend and out of it; then each of the four
    ways along the legs, a little into the bend; and those four a little out of it.
    """
    back, on = unit(before - here), unit(after - here)
    inward = unit(back + on)
    slide = (back, on, -back, -on)[number % 4]
    if number < 4:
        return inward if number == 2 else -inward if number == 3 else slide
    return slide + inward * (0.04 if number < 8 else -0.04)


@compiled
def move_waypoints(context: SearchContext, grid: Grid, size: int, pinned_count: int, cost: float) -> float:
    """Move the unpinned waypoints by pattern search, and return the new cost.

    Any step that lowers the cost is taken, and the step is shortened when none does.
    """
    path = context.path[:size]
    step = _FIRST_STEP_NMI
    delay_s = path_delay_s(context, size)
    for _ in range(_MAX_ROUNDS):
        has_moved = False
        for i in range(pinned_count + 1, size - 1):
            for number in range(_MOVES):
                here = path[i]
                path[i] = here + _move_direction(path[i - 1], here, path[i + 1], number) * step
                new = path_cost_below(context, grid, size, cost)
                new_delay_s = path_delay_s(context, size) if new <= cost else FAR
                if new <= cost and is_better(new, new_delay_s, 0, cost, delay_s, 0):
                    has_moved |= cost - new > 2e-5 or context.limits.delay_factor == 0
                    cost, delay_s = new, new_delay_s
                else:
                    path[i] = here
        if not has_moved:
            step /= 2.5
            if step < _LAST_STEP_NMI:
                break
    return cost


@compiled
def _remove_waypoint(path: Table[complex], size: int, i: int, merge: bool) -> None:
    """Take out waypoint i. To merge, the next one moves to where the legs on either side of the two meet."""
    if merge:
        before, after = path[i] - path[i - 1], path[i + 2] - path[i + 1]
        if abs(cross(before, after)) > 1e-9:
            path[i + 1] = path[i] + before * (cross(path[i + 1] - path[i], after) / cross(before, after))
    for j in range(i, size - 1):
        path[j] = path[j + 1]


@entry
def refine(context: SearchContext, grid: Grid, size: int, pinned_count: int) -> int:
    """Improve `context.path` in place, and return its new size. Its cost never ends above where it began."""
    limits, path, saved = context.limits, context.path, context.saved_path
    first = cost_of(limits, path_delay_s(context, size), whole_path_separation(context, size))
    cost = move_waypoints(context, grid, size, pinned_count, first)
    # Each waypoint has two numbers: the even one drops it, and the odd one merges it with the next.
    removal = 2 * (pinned_count + 1)
    while removal < 2 * (size - 1) - 1:
        for j in range(size):
            saved[j] = path[j]
        _remove_waypoint(path, size, removal // 2, removal % 2 == 1)
        new = path_cost_below(context, grid, size - 1, cost + _WORTH_A_TRY)
        if new < FAR:
            new = move_waypoints(context, grid, size - 1, pinned_count, new)
        if new <= min(cost + _WAYPOINT_WORTH_S / max(limits.max_delay_s, 300.0), first):
            size -= 1
            cost = new
            removal = 2 * (pinned_count + 1)
        else:
            for j in range(size):
                path[j] = saved[j]
            removal += 1
    return size
