"""Algorithm 1: what can be reached from a node in one leg."""

import math

from atc_desktop.planner.kernel.detectors import interval, zone
from atc_desktop.planner.kernel.detectors.distance import leg_separation
from atc_desktop.planner.kernel.exact import UNSAFE
from atc_desktop.planner.kernel.geometry import TOLERANCE, length, unit
from atc_desktop.planner.kernel.jit import inlined, inner
from atc_desktop.planner.kernel.records import (
    INTERVAL,
    ZONE,
    Grid,
    Limits,
    Node,
    Passage,
    Table,
    View,
    Wall,
    Workspace,
)
from atc_desktop.planner.kernel.traffic import select_near


@inner
def reach_of(passage: Passage, node: Node, delay_s: float) -> float:
    """The longest way from a node to the target within a delay: the major axis of the ellipse."""
    return (passage.due_s + delay_s - node.time_s) * passage.speed + TOLERANCE


@inner
def _watch_radius(limits: Limits, node: Node, reach: float) -> float:
    """How near a threat must come to change a leg's cost, or to cover a sampled heading beside it."""
    radius = limits.radius + (reach * zone.STEP_RAD / 2 if limits.detector == ZONE else 0.0)
    return max(radius, node.separation) if limits.weight > 0 else radius


@inner
def _select_walls(
    walls: Table[Wall], origin: complex, target: complex, reach: float, near: Table[Wall]
) -> int:
    """Keep the walls that may touch the box around an ellipse."""
    direct, to_axis = length(target - origin), unit(target - origin).conjugate()
    major, minor = reach / 2 + 0.2, math.sqrt(max(reach * reach - direct * direct, 0.0)) / 2 + 0.2
    centre = (origin + target) * 0.5
    count = 0
    for wall in walls:
        a, b = (wall.a - centre) * to_axis, (wall.b - centre) * to_axis
        if (
            max(min(a.real, b.real), -max(a.real, b.real)) <= major
            and max(min(a.imag, b.imag), -max(a.imag, b.imag)) <= minor
        ):
            near[count] = wall
            count += 1
    return count


@inner
def narrow(work: Workspace, view: View, grid: Grid, root: Node, reach: float) -> None:
    """Set aside, once for a whole search, the traffic and the walls that its ellipse leaves out."""
    passage, counts = work.passage[0], work.counts[0]
    radius, threats = _watch_radius(work.limits[0], root, reach), work.threats[: counts.threats]
    counts.relevant = select_near(
        threats, root.point, root.time_s, passage.target, passage.speed, reach, radius, view.relevant
    )
    counts.near_walls = _select_walls(grid.walls, root.point, passage.target, reach, view.near_walls)


@inlined
def stand_at(work: Workspace, view: View, node: Node, reach: float) -> None:
    """Get ready to judge legs from one node."""
    passage, counts = work.passage[0], work.counts[0]
    radius, threats = _watch_radius(work.limits[0], node, reach), view.relevant[: counts.relevant]
    counts.near = select_near(
        threats, node.point, node.time_s, passage.target, passage.speed, reach, radius, view.near
    )
    counts.has_fronts = False


@inlined
def detect(work: Workspace, view: View, grid: Grid, node: Node, point: complex, distance: float) -> float:
    """The separation along a leg, or UNSAFE. What the chosen detector lets through is checked exactly."""
    limits, passage, counts = work.limits[0], work.passage[0], work.counts[0]
    radius, near = limits.radius - TOLERANCE, view.near[: counts.near]
    duration_s = distance / passage.speed
    velocity = (point - node.point) * (1 / duration_s)
    # The target has one exact heading, so there is nothing to gain by sampling for it.
    if limits.detector == ZONE and counts.near > 0 and point != passage.target:
        if not counts.has_fronts:
            zone.map_fronts(near, node, limits.max_turn, passage.speed, radius, view.fronts)
            counts.has_fronts = True
        if distance > view.fronts[zone.nearest_heading(velocity)]:
            return UNSAFE
    elif limits.detector == INTERVAL:
        threats = work.threats[: counts.threats]
        other, _ = interval.first_overlap(
            threats,
            grid,
            view.marks,
            view.occupancy,
            counts,
            radius,
            node.point,
            node.time_s,
            velocity,
            duration_s,
        )
        if other >= 0:
            return UNSAFE
    separation = leg_separation(near, node.point, node.time_s, velocity, duration_s, radius)
    return separation if separation >= radius else UNSAFE
