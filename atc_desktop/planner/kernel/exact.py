"""The exact check that every answer passes, whatever found it."""

import math

from atc_desktop.planner.kernel.cost import SAME_DELAY_S
from atc_desktop.planner.kernel.detectors.distance import leg_separation
from atc_desktop.planner.kernel.geometry import TOLERANCE, dot, length, unit
from atc_desktop.planner.kernel.jit import entry, inner
from atc_desktop.planner.kernel.records import (
    FAR,
    SECTOR,
    Grid,
    Leg,
    Limits,
    Passage,
    Row,
    Table,
    Workspace,
)
from atc_desktop.planner.kernel.rows import drape, put
from atc_desktop.planner.kernel.turns import fly
from atc_desktop.planner.kernel.walls import contains, first_wall, route_stay

UNSAFE = -1.0
SHARP_TURN, SHORT_LEG, TOO_LATE, TOO_MANY_WAYPOINTS, MEETS_WALL = 1, 2, 4, 8, 16


@inner
def turn_is_allowed(limits: Limits, direction: complex, leg: complex, leg_length: float) -> bool:
    return dot(direction, leg) >= (limits.max_turn.real - 1e-12) * leg_length


@inner
def path_delay_s(passage: Passage, path: Table[complex]) -> float:
    distance = 0.0
    for i in range(1, len(path)):
        distance += length(path[i] - path[i - 1])
    return passage.start_s + distance / passage.speed - passage.due_s


@inner
def route_separation(rows: Table[Row], threats: Table[Leg], until_s: float, radius: float) -> float:
    """The least distance from any threat before `until_s`, or the first found that is below `radius`."""
    least = FAR
    for i in range(1, len(rows)):
        a, b = rows[i - 1], rows[i]
        velocity = (b.point - a.point) * (1 / (b.time_s - a.time_s))
        duration_s = min(b.time_s, until_s) - a.time_s
        least = min(least, leg_separation(threats, a.point, a.time_s, velocity, duration_s, radius))
        if least < radius:
            break
    return least


@inner
def zone_entered(work: Workspace, rows: Table[Row], until_s: float) -> int:
    """The first of the no-fly zones that a flat route enters at its profile's levels, or −1."""
    if len(work.volumes) > 1:
        draped = work.draped[: drape(rows, work.profile[: work.counts[0].profile], work.draped)]
        for area in range(SECTOR + 1, len(work.volumes)):
            if route_stay(work.volumes[area], work.outlines, draped, work.passage[0].from_s)[0] < until_s:
                return area
    return -1


@inner
def clearance(work: Workspace, rows: Table[Row], until_s: float, last_turn_s: float, margin: float) -> float:
    """A route's least separation before `until_s`, with instant turns; UNSAFE if it is not conflict-free.

    If routes must be flyable it is also checked as flown, and its turns up to `last_turn_s` must have room.
    """
    limits, counts = work.limits[0], work.counts[0]
    radius = limits.radius + margin - TOLERANCE
    least = route_separation(rows, work.threats[: counts.threats], until_s, radius)
    counts.work += len(rows) * (counts.threats + 8) // 2
    if least < radius or zone_entered(work, rows, until_s) >= 0:
        return UNSAFE
    if limits.flyable:
        count, tight_s = fly(rows, work.passage[0].first_direction, limits.turn_acceleration, work.flown)
        flown = work.flown[:count]
        counts.work += count * (counts.flown_threats + 32) // 4
        until_s = min(until_s + flown[count - 1].time_s - rows[len(rows) - 1].time_s, FAR)
        if (
            tight_s < last_turn_s
            or route_separation(flown, work.flown_threats[: counts.flown_threats], until_s, radius) < radius
            or zone_entered(work, flown, until_s) >= 0
        ):
            return UNSAFE
    return least


@inner
def lay_out(work: Workspace, path: Table[complex], is_whole: bool) -> tuple[int, float]:
    """Put a path in `work.route`, after what leads to it and, if it is whole, before what follows it.

    Returns the rows used and the time at the path's end.
    """
    passage, counts = work.passage[0], work.counts[0]
    for i in range(counts.lead):
        work.route[i] = work.lead[i]
    count, time_s = counts.lead, passage.start_s
    for i in range(1, len(path)):
        time_s += length(path[i] - path[i - 1]) / passage.speed
        count = put(work.route, count, time_s, path[i], 0.0, False)
    if is_whole:
        for row in work.tail[: counts.tail]:
            count = put(work.route, count, time_s + row.time_s, row.point, 0.0, False)
    return count, time_s


@entry
def path_clearance(work: Workspace, size: int, is_whole: bool, margin: float) -> float:
    """`clearance` for the first points of `work.path`.

    The end of a path that is not whole is left out, since the next turn will cut it.
    """
    limits, speed, path = work.limits[0], work.passage[0].speed, work.path[:size]
    count, end_s = lay_out(work, path, is_whole)
    until_s = FAR
    if not is_whole:
        tangent = math.sqrt((1 - limits.max_turn.real) / max(1 + limits.max_turn.real, 1e-6))
        cut = speed * speed / limits.turn_acceleration * tangent if limits.flyable else 0.0
        until_s = end_s - min(cut, length(path[size - 1] - path[max(size - 2, 0)])) / speed
    return clearance(work, work.route[:count], until_s, end_s if size > 1 else -FAR, margin)


@entry
def broken_limits(work: Workspace, grid: Grid, size: int) -> int:
    """The flags of the limits that the first points of `work.path` break, as a whole path."""
    limits, passage, path = work.limits[0], work.passage[0], work.path[:size]
    sector = work.outlines[: work.volumes[SECTOR].last]
    broken = TOO_MANY_WAYPOINTS if size - 2 > limits.max_waypoints else 0
    direction = passage.direction
    for i in range(1, size):
        leg = path[i] - path[i - 1]
        is_new = size > 2 and not (i == 1 and path[i] == passage.heading_for)
        if length(leg) < max(limits.min_leg - TOLERANCE if is_new else 0.0, 1e-3):
            broken |= SHORT_LEG
        if not turn_is_allowed(limits, direction, leg, length(leg)):
            broken |= SHARP_TURN
        if first_wall(grid.walls, passage, path[i - 1], path[i]) >= 0 or (
            i < size - 1 and not contains(sector, path[i])
        ):
            broken |= MEETS_WALL
        direction = unit(leg)
    if not turn_is_allowed(limits, direction, passage.onward, length(passage.onward)):
        broken |= SHARP_TURN
    if path_delay_s(passage, path) > limits.max_delay_s + SAME_DELAY_S:
        broken |= TOO_LATE
    return broken
