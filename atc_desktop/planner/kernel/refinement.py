"""Moving a route's waypoints off the grid, and dropping those that gain next to nothing."""

from atc_desktop.planner.kernel.cost import cost_of, is_better
from atc_desktop.planner.kernel.exact import (
    UNSAFE,
    broken_limits,
    lay_out,
    path_clearance,
    path_delay_s,
    route_separation,
)
from atc_desktop.planner.kernel.geometry import closest_time, cross, length, unit
from atc_desktop.planner.kernel.jit import entry, inlined, inner
from atc_desktop.planner.kernel.records import FAR, Grid, Passage, Table, Wall, Workspace
from atc_desktop.planner.kernel.search import WORK_PER_LABEL

# A refined route presses against its limits, so it keeps a little in hand for rounding and other maps.
_SEPARATION_MARGIN_NMI = 0.01
_CORNER_MARGIN_NMI = 0.05
_FIRST_STEP_NMI = 3.0
_LAST_STEP_NMI = 0.04
_MAX_ROUNDS = 40
_WAYPOINT_WORTH_S = 1.0
_WORTH_A_TRY = 0.05  # a route without one waypoint may start this much dearer, and still be refined
_MOVES = 12


@inner
def _grazes_corner(walls: Table[Wall], passage: Passage, path: Table[complex]) -> bool:
    for wall in walls:
        if min(length(wall.a - passage.start), length(wall.a - passage.target)) > 4 * _CORNER_MARGIN_NMI:
            for i in range(1, len(path)):
                offset, leg = path[i - 1] - wall.a, path[i] - path[i - 1]
                if length(offset + leg * closest_time(offset, leg, 0.0, 1.0)) < _CORNER_MARGIN_NMI:
                    return True
    return False


@inner
def _cost_below(work: Workspace, grid: Grid, size: int, bound: float) -> float:
    """The cost of `work.path`, or FAR if it is unsafe, breaks a limit or cannot be below `bound`."""
    limits, passage, path = work.limits[0], work.passage[0], work.path[:size]
    delay_s = path_delay_s(passage, path)
    spare, counts = bound - cost_of(limits, delay_s, FAR), work.counts[0]
    if spare < 0 or work.cancel[0] or counts.work > 2 * limits.budget:
        return FAR
    # Most moves fail on separation, which is the cheapest thing to check.
    needed = max(limits.radius, limits.separation_price / max(spare, 1e-12))
    rows = work.route[: lay_out(work, path, True)[0]]
    counts.work += WORK_PER_LABEL + counts.threats
    if route_separation(rows, work.threats[: counts.threats], FAR, needed) < needed or broken_limits(
        work, grid, size
    ):
        return FAR
    separation = path_clearance(work, size, True, _SEPARATION_MARGIN_NMI)
    if separation == UNSAFE or _grazes_corner(grid.walls, passage, path):
        return FAR
    return cost_of(limits, delay_s, separation)


@inlined
def _move(before: complex, here: complex, after: complex, number: int) -> complex:
    """Directions worth trying. Sliding along a leg keeps whatever that leg just clears."""
    back, on = unit(before - here), unit(after - here)
    inward = unit(back + on)
    slide = (back, on, -back, -on)[number % 4]
    if number < 4:
        return inward if number == 2 else -inward if number == 3 else slide
    return slide + inward * (0.04 if number < 8 else -0.04)


@inner
def _descend(work: Workspace, grid: Grid, size: int, pinned: int, cost: float) -> float:
    """Pattern search: take any step that lowers the cost, and halve the step when none does."""
    passage, path = work.passage[0], work.path[:size]
    step, delay_s = _FIRST_STEP_NMI, path_delay_s(passage, path)
    for _ in range(_MAX_ROUNDS):
        has_moved = False
        for i in range(pinned + 1, size - 1):
            for number in range(_MOVES):
                here = path[i]
                path[i] = here + _move(path[i - 1], here, path[i + 1], number) * step
                new, new_delay_s = _cost_below(work, grid, size, cost), path_delay_s(passage, path)
                if new <= cost and is_better(new, new_delay_s, 0, cost, delay_s, 0):
                    has_moved |= cost - new > 2e-5 or work.limits[0].delay_price == 0
                    cost, delay_s = new, new_delay_s
                else:
                    path[i] = here
        if not has_moved:
            step /= 2.5
            if step < _LAST_STEP_NMI:
                break
    return cost


@inner
def _remove(path: Table[complex], size: int, i: int, merge: bool) -> None:
    """Take out waypoint i. To merge, the next one moves to where the legs on either side of the two meet."""
    if merge:
        before, after = path[i] - path[i - 1], path[i + 2] - path[i + 1]
        if abs(cross(before, after)) > 1e-9:
            path[i + 1] = path[i] + before * (cross(path[i + 1] - path[i], after) / cross(before, after))
    for j in range(i, size - 1):
        path[j] = path[j + 1]


@entry
def refine(work: Workspace, grid: Grid, size: int, pinned: int, spare: Table[complex]) -> int:
    """Improve `work.path` in place, and return its new size. Its cost never ends above where it began."""
    limits, path = work.limits[0], work.path
    first = cost_of(limits, path_delay_s(work.passage[0], path[:size]), path_clearance(work, size, True, 0.0))
    cost = _descend(work, grid, size, pinned, first)
    attempt = 2 * (pinned + 1)
    while attempt < 2 * (size - 1) - 1:
        for j in range(size):
            spare[j] = path[j]
        _remove(path, size, attempt // 2, attempt % 2 == 1)
        new = _cost_below(work, grid, size - 1, cost + _WORTH_A_TRY)
        if new < FAR:
            new = _descend(work, grid, size - 1, pinned, new)
        if new <= min(cost + _WAYPOINT_WORTH_S / max(limits.max_delay_s, 300.0), first):
            size, cost, attempt = size - 1, new, 2 * (pinned + 1)
        else:
            for j in range(size):
                path[j] = spare[j]
            attempt += 1
    return size
