"""Algorithm 3: a leg is refused if it is in a cell while a threat's circle touches any part of that cell."""

import math

from atc_desktop.planner.kernel.context import Grid, SearchContext, SpaceTables
from atc_desktop.planner.kernel.jit import compiled
from atc_desktop.planner.kernel.motion.geometry import TOLERANCE, times_within, times_within_circle
from atc_desktop.planner.kernel.motion.speed_error import own_times
from atc_desktop.planner.kernel.motion.timing import transit_duration
from atc_desktop.planner.kernel.records import FAR, Counts, Leg, Node, Occupancy, Table


@compiled
def _in_box(offset: complex, velocity: complex, half_x: float, half_y: float) -> tuple[float, float]:
    enters_x, leaves_x = times_within(offset.real, velocity.real, -half_x, half_x)
    enters_y, leaves_y = times_within(offset.imag, velocity.imag, -half_y, half_y)
    return max(enters_x, enters_y), min(leaves_x, leaves_y)


@compiled
def _time_touching_cell(threat: Leg, centre: complex, half: float, radius: float) -> tuple[float, float]:
    """Exactly when a threat's circle first and last touches a cell: on a side, or at a corner."""
    offset = threat.point - centre
    duration_s = threat.end_s - threat.start_s
    begin, end = _in_box(offset, threat.velocity, half + radius, half + radius)
    first, last = FAR, -FAR
    if max(begin, 0.0) <= min(end, duration_s):
        for half_x, half_y in ((half + radius, half), (half, half + radius)):
            begin, end = _in_box(offset, threat.velocity, half_x, half_y)
            if begin <= end:
                first, last = min(first, begin), max(last, end)
        for corner in (1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j):
            begin, end = times_within_circle(offset + corner * half, threat.velocity, radius)
            first, last = min(first, begin), max(last, end)
    return threat.start_s + max(first, 0.0), threat.start_s + min(last, duration_s)


@compiled
def _find_occupancy(
    threats: Table[Leg],
    cell: int,
    centre: complex,
    half: float,
    radius: float,
    occupancy: Table[Occupancy],
    counts: Counts,
) -> int:
    if counts.occupancy + len(threats) >= len(occupancy):
        counts.occupancy = 0
    header = counts.occupancy
    used = header + 1
    for threat in threats:
        start_s, end_s = _time_touching_cell(threat, centre, half, radius)
        if start_s <= end_s:
            start_s, end_s = own_times(threat, start_s, end_s)
            row = occupancy[used]
            row.cell, row.owner, row.start_s, row.end_s = -1, threat.owner, start_s, end_s
            used += 1
    occupancy[header].cell, occupancy[header].owner = cell, used - header - 1
    counts.occupancy = used
    return header


@compiled
def _first_border(position: float, rate: float) -> tuple[int, float, float]:
    """How a leg crosses cells on one axis: its step, the time to the first border, and that between two.

    `position` and `rate` are measured in cells.
    """
    if rate == 0:
        return 0, FAR, FAR
    border = math.floor(position) + (1 if rate > 0 else 0)
    return (1 if rate > 0 else -1), (border - position) / rate, abs(1 / rate)


@compiled
def first_overlap(
    context: SearchContext, space: SpaceTables, grid: Grid, node: Node, leg: complex
) -> tuple[int, float]:
    """The first trajectory in a leg's way, or −1, and when. A cell's occupancy is found on first use."""
    counts = context.counts
    links, occupancy = space.links, space.occupancy
    time_s = node.time_s
    threats = context.threats[: counts.threats]
    radius = context.task.radius - TOLERANCE
    columns, rows = grid.columns, grid.rows
    duration_s = transit_duration(context.transit, leg)
    position = (node.point - grid.corner) * (1 / grid.size)
    rate = leg * (1 / duration_s) * (1 / grid.size)
    column, row = math.floor(position.real), math.floor(position.imag)
    step_x, next_x, gap_x = _first_border(position.real, rate.real)
    step_y, next_y, gap_y = _first_border(position.imag, rate.imag)
    enters = 0.0
    while enters < duration_s and 0 <= column < columns and 0 <= row < rows:
        leaves = min(next_x, next_y, duration_s)
        cell = column * rows + row
        header = links[cell].occupancy
        if header >= counts.occupancy or occupancy[header].cell != cell:
            centre = grid.corner + complex(column + 0.5, row + 0.5) * grid.size
            header = links[cell].occupancy = _find_occupancy(
                threats, cell, centre, grid.size / 2, radius, occupancy, counts
            )
        for i in range(header + 1, header + 1 + occupancy[header].owner):
            busy = occupancy[i]
            if busy.start_s < time_s + leaves and busy.end_s > time_s + enters:
                return busy.owner, max(busy.start_s, time_s + enters)
        # Through a corner, the leg goes straight into the diagonal cell.
        if next_x <= leaves + 1e-9:
            column, next_x = column + step_x, next_x + gap_x
        if next_y <= leaves + 1e-9:
            row, next_y = row + step_y, next_y + gap_y
        enters = leaves
    return -1, 0.0
