"""Checking legs against the walls of the sector and the no-fly zones."""

from atc_desktop.flying.profile import level_range
from atc_desktop.flying.timed_points import position_at
from atc_desktop.planner.kernel.context import SearchContext
from atc_desktop.planner.kernel.jit import compiled, entry
from atc_desktop.planner.kernel.motion.geometry import crossing, times_within
from atc_desktop.planner.kernel.records import (
    FAR,
    SECTOR,
    Node,
    SectorTransit,
    Table,
    Task,
    TimedPoint,
    Volume,
    Wall,
)

_NUDGE = 1e-9


@compiled
def contains(outline: Table[Wall], point: complex) -> bool:
    """Whether a point is in an outline. It counts the walls due east, so holes and separate parts work."""
    inside = False
    for wall in outline:
        a, b = wall.a - point, wall.b - point
        if (a.imag > 0) != (b.imag > 0) and a.real - a.imag * (b.real - a.real) / (b.imag - a.imag) > 0:
            inside = not inside
    return inside


@compiled
def first_wall(walls: Table[Wall], transit: SectorTransit, a: complex, b: complex) -> int:
    """The volume whose wall a leg of the new route meets first, or −1."""
    a = transit.inner_start if a == transit.start else a
    b = transit.inner_target if b == transit.target else b
    nearest, volume = FAR, -1
    for wall in walls:
        share = crossing(a, b, wall.a, wall.b)
        if share < nearest:
            nearest, volume = share, wall.volume
    return volume


@compiled
def _shares_inside(
    volume: Volume, walls: Table[Wall], a: complex, b: complex, begin: float, end: float
) -> tuple[float, float]:
    """The first and the last share of the way from a to b, within `begin` to `end`, that is in an outline."""
    first, last = FAR, -FAR
    low, high = volume.south_west, volume.north_east
    if (
        max(a.real, b.real) < low.real
        or min(a.real, b.real) > high.real
        or max(a.imag, b.imag) < low.imag
        or min(a.imag, b.imag) > high.imag
    ):
        return first, last
    outline = walls[volume.first : volume.last]
    for share in (begin, end):
        if contains(outline, a + (b - a) * share):
            first, last = min(first, share), max(last, share)
    for wall in outline:
        share = crossing(a, b, wall.a, wall.b)
        if begin <= share <= end:
            # The ends of a transit must lie inside the sector, or no leg could leave them.
            nudge = _NUDGE if wall.volume == SECTOR else 0.0
            first, last = min(first, share + nudge), max(last, share - nudge)
    return first, last


@entry
def route_time_inside(
    volume: Volume, walls: Table[Wall], route: Table[TimedPoint], from_s: float, task: Task
) -> tuple[float, float]:
    """The first and the last predicted moment from `from_s` at which the ownship can be in a volume.

    A moving volume stands still in its own frame, so its motion is taken off each leg: once for the fastest
    ownship within the speed error, and once for the slowest.
    """
    seen_s, error = task.seen_s, task.speed_error
    first_s, last_s = FAR, -FAR
    from_s = max(from_s, seen_s + (volume.from_s - seen_s) * (1 - error))
    until_s = seen_s + (volume.until_s - seen_s) * (1 + error)
    for i in range(1, len(route)):
        a, b = route[i - 1], route[i]
        duration_s = b.time_s - a.time_s
        begin, end = times_within(a.level, b.level - a.level, volume.floor, volume.ceiling)
        begin = max(begin, 0.0, (from_s - a.time_s) / duration_s)
        end = min(end, 1.0, (until_s - a.time_s) / duration_s)
        if begin > end:
            continue
        for factor in (1 + error, 1 - error):
            start = a.point - volume.velocity * (seen_s + (a.time_s - seen_s) / factor - volume.walls_s)
            finish = b.point - volume.velocity * (seen_s + (b.time_s - seen_s) / factor - volume.walls_s)
            first, last = _shares_inside(volume, walls, start, finish, begin, end)
            if first <= last:
                first_s = min(first_s, a.time_s + first * duration_s)
                last_s = max(last_s, a.time_s + last * duration_s)
            if error == 0 or volume.velocity == 0:
                break
    return first_s, last_s


@compiled
def meets_changing_no_fly_zone(context: SearchContext, node: Node, point: complex, arrival_s: float) -> bool:
    """Whether the leg from a node to a point enters a no-fly zone that has hours or moves.

    Those zones cast no shadows, so the search asks about each leg.
    """
    leg = context.with_levels[:2]
    profile = context.profile[: context.counts.profile]
    leg[0].time_s, leg[0].point = node.time_s, node.point
    leg[1].time_s, leg[1].point = arrival_s, point
    for end in leg:
        _, end.level = position_at(profile, end.time_s)
    for volume in context.volumes:
        if (
            not volume.is_permanent
            and route_time_inside(volume, context.walls, leg, -FAR, context.task)[0] < FAR
        ):
            return True
    return False


@compiled
def is_target_in_no_fly_zone(context: SearchContext) -> bool:
    """Whether a no-fly zone covers the target at every level of the flight, so that no search can help."""
    low, high = level_range(context.profile[: context.counts.profile])
    for volume in context.volumes[SECTOR + 1 :]:
        outline = context.walls[volume.first : volume.last]
        is_solid = volume.is_permanent and volume.floor <= low and high <= volume.ceiling
        if is_solid and contains(outline, context.transit.target):
            return True
    return False
