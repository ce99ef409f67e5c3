"""Legs against the walls of the sector and the no-fly zones."""

from atc_desktop.planner.kernel.context import SearchContext
from atc_desktop.planner.kernel.jit import compiled
from atc_desktop.planner.kernel.motion.geometry import crossing, times_within
from atc_desktop.planner.kernel.motion.profile import level_range
from atc_desktop.planner.kernel.records import FAR, SECTOR, SectorTransit, Table, TimedPoint, Volume, Wall

_NUDGE = 1e-9


@compiled
def contains(outline: Table[Wall], point: complex) -> bool:
    """By counting the walls due east, which also serves for holes and separate parts."""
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
def leg_time_inside(
    volume: Volume, walls: Table[Wall], a: TimedPoint, b: TimedPoint, from_s: float
) -> tuple[float, float]:
    """The first and the last moment from `from_s` at which the leg between two points is in a volume."""
    low, high = volume.south_west, volume.north_east
    if (
        max(a.point.real, b.point.real) < low.real
        or min(a.point.real, b.point.real) > high.real
        or max(a.point.imag, b.point.imag) < low.imag
        or min(a.point.imag, b.point.imag) > high.imag
    ):
        return FAR, -FAR
    duration_s, along = b.time_s - a.time_s, b.point - a.point
    begin, end = times_within(a.level, b.level - a.level, volume.floor, volume.ceiling)
    begin, end = max(begin, 0.0, (from_s - a.time_s) / duration_s), min(end, 1.0)
    if begin > end:
        return FAR, -FAR
    outline = walls[volume.first : volume.last]
    first, last = FAR, -FAR
    for share in (begin, end):
        if contains(outline, a.point + along * share):
            first, last = min(first, share), max(last, share)
    for wall in outline:
        share = crossing(a.point, b.point, wall.a, wall.b)
        if begin <= share <= end:
            # The ends of a transit must lie inside the sector, or no leg could leave them.
            nudge = _NUDGE if wall.volume == SECTOR else 0.0
            first, last = min(first, share + nudge), max(last, share - nudge)
    if first > last:
        return FAR, -FAR
    return a.time_s + first * duration_s, a.time_s + last * duration_s


@compiled
def route_time_inside(
    volume: Volume, walls: Table[Wall], route: Table[TimedPoint], from_s: float
) -> tuple[float, float]:
    first_s, last_s = FAR, -FAR
    for i in range(1, len(route)):
        begin_s, end_s = leg_time_inside(volume, walls, route[i - 1], route[i], from_s)
        first_s, last_s = min(first_s, begin_s), max(last_s, end_s)
    return first_s, last_s


@compiled
def is_target_in_no_fly_zone(context: SearchContext) -> bool:
    """Whether a no-fly zone covers the target at every level of the flight, so that no search can help."""
    low, high = level_range(context.profile[: context.counts.profile])
    for volume in context.volumes[SECTOR + 1 :]:
        outline = context.walls[volume.first : volume.last]
        if volume.floor <= low and high <= volume.ceiling and contains(outline, context.transit.target):
            return True
    return False
