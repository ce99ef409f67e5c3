"""Setting a flight up for planning: its traffic, and the part of its route that may change."""

from atc_desktop.planner.kernel.detectors.distance import leg_separation
from atc_desktop.planner.kernel.exact import clearance, lay_out, route_separation
from atc_desktop.planner.kernel.geometry import TOLERANCE, length, unit
from atc_desktop.planner.kernel.jit import entry, inner
from atc_desktop.planner.kernel.records import FAR, SECTOR, Leg, Row, Table, Track, Workspace
from atc_desktop.planner.kernel.rows import (
    change_level,
    drape,
    extract_profile,
    leg_at,
    level_range,
    put,
    state_at,
)
from atc_desktop.planner.kernel.traffic import cut_threats, is_apart
from atc_desktop.planner.kernel.turns import fly, has_begun_turn, next_corner
from atc_desktop.planner.kernel.walls import route_stay

# A route's end that is this near the boundary is on it.
_ON_BOUNDARY_NMI = 0.1
KEEP = -1.0


@entry
def gather_threats(
    work: Workspace,
    rows: Table[Row],
    direction: complex,
    from_s: float,
    until_s: float,
    radius: float,
    level: float,
    tracks: Table[Track],
    legs: Table[Leg],
    others: Table[int],
) -> float:
    """Take up a flight, and return its present route's `clearance`.

    A `level` other than KEEP is taken up from the start of the passage, which must be known by then.
    """
    passage, counts = work.passage[0], work.counts[0]
    passage.from_s, passage.first_direction, work.limits[0].radius = from_s, direction, radius
    counts.profile = extract_profile(rows, work.profile)
    if level != KEEP:
        counts.profile = change_level(work.profile, counts.profile, passage.start_s, level)
    profile = work.profile[: counts.profile]
    low, high = level_range(profile)
    counts.threats = counts.flown_threats = counts.occupancy = 0
    for other in others:
        track = tracks[other]
        if not is_apart(track, max(from_s, rows[0].time_s), until_s, low, high):
            planned, flown = legs[track.first : track.middle], legs[track.middle : track.last]
            counts.threats = cut_threats(planned, profile, from_s, work.threats, counts.threats)
            counts.flown_threats = cut_threats(
                flown, profile, from_s, work.flown_threats, counts.flown_threats
            )
    return clearance(work, rows, FAR, -FAR, 0.0)


@entry
def least_separation(work: Workspace, rows: Table[Row]) -> float:
    """Of the flight just taken up, however small, with instant turns."""
    return route_separation(rows, work.threats[: work.counts[0].threats], FAR, 0.0)


@inner
def _cut_lead(work: Workspace, rows: Table[Row]) -> bool:
    """Find where the flight is first in the sector and free to turn, and keep what comes before."""
    passage, counts = work.passage[0], work.counts[0]
    from_s = max(passage.from_s, rows[0].time_s)
    start_s, _ = route_stay(work.volumes[SECTOR], work.outlines, rows, from_s)
    if start_s == FAR:
        return False
    passage.gate_in = passage.start = state_at(rows, start_s)[0]
    if start_s < from_s + 5 and length(passage.start - state_at(rows, from_s)[0]) < _ON_BOUNDARY_NMI:
        start_s, passage.start = from_s, state_at(rows, from_s)[0]
    i = leg_at(rows, start_s)
    passage.start_s = start_s
    passage.direction = unit(rows[i].point - rows[i - 1].point)
    if start_s == rows[0].time_s:
        passage.direction = passage.first_direction
    for j in range(i):
        work.lead[j] = rows[j]
    counts.lead = put(work.lead, i, start_s, passage.start, 0.0, True)
    return True


@inner
def _cut_tail(work: Workspace, rows: Table[Row], filed_end_s: float) -> float:
    """Find when the flight last leaves the sector, and keep what comes after, timed from there."""
    passage, counts, end = work.passage[0], work.counts[0], rows[len(rows) - 1]
    _, exit_s = route_stay(work.volumes[SECTOR], work.outlines, rows, -FAR)
    passage.gate_out = passage.target = state_at(rows, exit_s)[0]
    if exit_s > end.time_s - 5 and length(passage.target - end.point) < _ON_BOUNDARY_NMI:
        exit_s, passage.target = end.time_s, end.point
    counts.tail = 0
    for row in rows:
        if row.time_s > exit_s + 0.01:
            counts.tail = put(work.tail, counts.tail, row.time_s - exit_s, row.point, 0.0, False)
    passage.onward = unit(work.tail[0].point - passage.target) if counts.tail else 0j
    passage.due_s = filed_end_s - (end.time_s - exit_s)
    return exit_s


@entry
def cut_passage(work: Workspace, rows: Table[Row], filed_end_s: float) -> int:
    """Split a route at the sector's boundary, and put the present path through it in `work.path`.

    Returns the size of that path: 0 if nothing is left to change.
    """
    limits, passage = work.limits[0], work.passage[0]
    past, is_under_way = rows, passage.from_s > rows[0].time_s
    if limits.flyable and is_under_way:
        count, _ = fly(rows, passage.first_direction, limits.turn_acceleration, work.flown)
        past = work.draped[: drape(work.flown[:count], work.profile[: work.counts[0].profile], work.draped)]
    if not _cut_lead(work, past):
        return 0
    exit_s = _cut_tail(work, rows, filed_end_s)
    if exit_s < passage.start_s + 1 or length(passage.target - passage.start) < _ON_BOUNDARY_NMI:
        return 0
    distance = 0.0
    for i in range(1, len(rows)):
        a, b = rows[i - 1], rows[i]
        share = max(min(b.time_s, exit_s) - max(a.time_s, passage.start_s), 0.0) / (b.time_s - a.time_s)
        distance += share * length(b.point - a.point)
    passage.speed = distance / (exit_s - passage.start_s)
    work.path[0] = passage.start
    size, i = 1, next_corner(rows, 0)
    while rows[i].time_s < exit_s - 0.01:
        is_ahead = rows[i].time_s > passage.start_s + 0.01
        if is_ahead and size == 1 and is_under_way and limits.flyable:
            onward = rows[next_corner(rows, i)].point - rows[i].point
            radius = passage.speed * passage.speed / limits.turn_acceleration
            is_ahead = rows[i].overfly or not has_begun_turn(rows[i].point - passage.start, onward, radius)
        if (
            is_ahead
            and length(unit(rows[i + 1].point - rows[i].point) - unit(rows[i].point - rows[i - 1].point))
            > 1e-6
        ):
            work.path[size] = rows[i].point
            size += 1
        i = next_corner(rows, i)
    work.path[size] = passage.target
    passage.heading_for = work.path[1] if is_under_way else passage.start
    return size + 1


@entry
def starts_in_loss(work: Workspace) -> bool:
    """Whether separation is lost at the very start of the passage, so that no change can help."""
    passage, threats, radius = work.passage[0], work.threats[: work.counts[0].threats], work.limits[0].radius
    return leg_separation(threats, passage.start, passage.start_s, 0j, 0.0, 0.0) < radius - TOLERANCE


@entry
def write_route(work: Workspace, size: int) -> int:
    """Put the whole route through the first points of `work.path`, with its levels, in `work.draped`."""
    count, _ = lay_out(work, work.path[:size], True)
    return drape(work.route[:count], work.profile[: work.counts[0].profile], work.draped)
