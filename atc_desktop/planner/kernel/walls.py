"""Legs against the outlines of the sector and the no-fly zones."""

from atc_desktop.planner.kernel.geometry import crossing, within
from atc_desktop.planner.kernel.jit import inlined, inner
from atc_desktop.planner.kernel.records import FAR, SECTOR, Passage, Row, Table, Volume, Wall, Workspace
from atc_desktop.planner.kernel.rows import level_range

_NUDGE = 1e-9


@inner
def contains(outline: Table[Wall], point: complex) -> bool:
    """By counting the walls due east, which also serves for holes and separate parts."""
    inside = False
    for wall in outline:
        a, b = wall.a - point, wall.b - point
        if (a.imag > 0) != (b.imag > 0) and a.real - a.imag * (b.real - a.real) / (b.imag - a.imag) > 0:
            inside = not inside
    return inside


@inlined
def first_wall(walls: Table[Wall], passage: Passage, a: complex, b: complex) -> int:
    """The area whose wall a leg of the new route meets first, or −1."""
    a = passage.gate_in if a == passage.start else a
    b = passage.gate_out if b == passage.target else b
    nearest, area = FAR, -1
    for wall in walls:
        share = crossing(a, b, wall.a, wall.b)
        if share < nearest:
            nearest, area = share, wall.area
    return area


@inner
def stay(volume: Volume, outlines: Table[Wall], a: Row, b: Row, from_s: float) -> tuple[float, float]:
    """The first and the last moment from `from_s` at which the leg between two rows is in a volume."""
    low, high = volume.south_west, volume.north_east
    if (
        max(a.point.real, b.point.real) < low.real
        or min(a.point.real, b.point.real) > high.real
        or max(a.point.imag, b.point.imag) < low.imag
        or min(a.point.imag, b.point.imag) > high.imag
    ):
        return FAR, -FAR
    duration_s, along = b.time_s - a.time_s, b.point - a.point
    begin, end = within(a.level, b.level - a.level, volume.floor, volume.ceiling)
    begin, end = max(begin, 0.0, (from_s - a.time_s) / duration_s), min(end, 1.0)
    if begin > end:
        return FAR, -FAR
    outline = outlines[volume.first : volume.last]
    first, last = FAR, -FAR
    for share in (begin, end):
        if contains(outline, a.point + along * share):
            first, last = min(first, share), max(last, share)
    for wall in outline:
        share = crossing(a.point, b.point, wall.a, wall.b)
        if begin <= share <= end:
            # The sector's gates must lie inside its walls, or no leg could leave them.
            nudge = _NUDGE if wall.area == SECTOR else 0.0
            first, last = min(first, share + nudge), max(last, share - nudge)
    if first > last:
        return FAR, -FAR
    return a.time_s + first * duration_s, a.time_s + last * duration_s


@inner
def route_stay(volume: Volume, outlines: Table[Wall], rows: Table[Row], from_s: float) -> tuple[float, float]:
    first_s, last_s = FAR, -FAR
    for i in range(1, len(rows)):
        begin_s, end_s = stay(volume, outlines, rows[i - 1], rows[i], from_s)
        first_s, last_s = min(first_s, begin_s), max(last_s, end_s)
    return first_s, last_s


@inner
def is_target_walled_in(work: Workspace) -> bool:
    """Whether a no-fly zone covers the target at every level of the flight, so that no search can help."""
    low, high = level_range(work.profile[: work.counts[0].profile])
    for area in range(SECTOR + 1, len(work.volumes)):
        zone = work.volumes[area]
        outline = work.outlines[zone.first : zone.last]
        if zone.floor <= low and high <= zone.ceiling and contains(outline, work.passage[0].target):
            return True
    return False
