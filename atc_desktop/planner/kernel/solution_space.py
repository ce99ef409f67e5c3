"""Algorithm 1: what can be reached from a node in one leg."""

import math

from atc_desktop.planner.kernel.detectors import interval, zone
from atc_desktop.planner.kernel.detectors.distance import fan_separations
from atc_desktop.planner.kernel.geometry import TOLERANCE, dot, length, unit
from atc_desktop.planner.kernel.jit import inlined, inner
from atc_desktop.planner.kernel.records import (
    DISTANCE,
    FAR,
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
from atc_desktop.planner.kernel.shadowcasting import cast
from atc_desktop.planner.kernel.traffic import select_near

LANES = 8  # a fan is judged in whole vectors, whatever is left over in the last one


@inner
def reach_of(passage: Passage, node: Node, delay_s: float) -> float:
    """The longest way from a node to the target within a delay: the major axis of the ellipse."""
    return (passage.due_s + delay_s - node.time_s) * passage.speed + TOLERANCE


@inner
def _caution(limits: Limits, grid: Grid, distance: float) -> float:
    """How far outside the radius the chosen detector can still object to a leg of some length."""
    if limits.detector == ZONE:
        return distance * zone.STEP_RAD / 2 + TOLERANCE
    return grid.size * math.sqrt(2) + TOLERANCE if limits.detector == INTERVAL else 0.0


@inner
def _watch_radius(limits: Limits, grid: Grid, node: Node, reach: float) -> float:
    """How near a threat must come to change a leg's cost, or the detector's mind."""
    radius = limits.radius + _caution(limits, grid, reach)
    return max(radius, node.separation) if limits.separation_price > 0 else radius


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
    radius, threats = _watch_radius(work.limits[0], grid, root, reach), work.threats[: counts.threats]
    counts.relevant = select_near(
        threats, root.point, root.time_s, passage.target, passage.speed, reach, radius, view.relevant
    )
    counts.near_walls = _select_walls(grid.walls, root.point, passage.target, reach, view.near_walls)


@inlined
def stand_at(work: Workspace, view: View, grid: Grid, node: Node, reach: float) -> None:
    """Get ready to judge legs from one node."""
    passage, counts = work.passage[0], work.counts[0]
    radius, threats = _watch_radius(work.limits[0], grid, node, reach), view.relevant[: counts.relevant]
    counts.near = select_near(
        threats, node.point, node.time_s, passage.target, passage.speed, reach, radius, view.near
    )
    counts.has_fronts = False


@inner
def _detector_objects(work: Workspace, view: View, grid: Grid, node: Node, leg: complex) -> bool:
    limits, passage, counts = work.limits[0], work.passage[0], work.counts[0]
    radius, duration_s = limits.radius - TOLERANCE, length(leg) / passage.speed
    if limits.detector == INTERVAL:
        return interval.first_overlap(work, view, grid, node, leg * (1 / duration_s), duration_s)[0] >= 0
    if not counts.has_fronts:
        zone.map_fronts(view.near[: counts.near], node, limits.max_turn, passage.speed, radius, view.fronts)
        counts.has_fronts = True
    return length(leg) > view.fronts[zone.nearest_heading(leg)]


@inlined
def is_refused(work: Workspace, view: View, grid: Grid, node: Node, leg: complex, separation: float) -> bool:
    """Every leg is checked exactly, and a cautious detector is asked only where it could disagree."""
    limits = work.limits[0]
    if separation < limits.radius - TOLERANCE:
        return True
    if limits.detector == DISTANCE or separation > limits.radius + _caution(limits, grid, length(leg)):
        return False
    # The target has one exact heading, so there is nothing to gain by sampling for it.
    if limits.detector == ZONE and leg == work.passage[0].target - node.point:
        return False
    return _detector_objects(work, view, grid, node, leg)


@inner
def fan_out(work: Workspace, view: View, grid: Grid, node: Node, reach: float) -> int:
    """Fill `view.fan` with the legs in sight. One that breaks a limit or loses separation costs FAR."""
    limits, passage, fan = work.limits[0], work.passage[0], view.fan
    seen = cast(grid, node.point, node.direction, limits.max_turn, passage.target, reach, view.beams, fan)
    count = (seen + LANES - 1) // LANES * LANES
    speed, to_target, direction = passage.speed, passage.target - node.point, node.direction
    per_mile, late_s, so_far = 1 / speed, node.time_s - passage.due_s, node.separation
    for i in range(count):
        duration_s = max(length(complex(fan.east[i], fan.north[i])) * per_mile, 1e-9)
        fan.duration_s[i], fan.per_second[i] = duration_s, 1 / duration_s
    fan_separations(view.near[: work.counts[0].near], node.point, node.time_s, fan, count)
    min_leg, min_cosine = max(limits.min_leg - TOLERANCE, 1e-3), limits.max_turn.real - 1e-12
    radius, delay_price, separation_price = (
        limits.radius - TOLERANCE,
        limits.delay_price,
        limits.separation_price,
    )
    for i in range(count):
        leg, distance = complex(fan.east[i], fan.north[i]), fan.duration_s[i] * speed
        way, separation = distance + length(to_target - leg), math.sqrt(fan.separation_squared[i])
        cost = delay_price * (late_s + way * per_mile) + separation_price / max(min(separation, so_far), 1e-6)
        is_allowed = (distance >= min_leg) & (way <= reach) & (dot(direction, leg) >= min_cosine * distance)
        fan.cost[i] = cost if is_allowed & (separation >= radius) else FAR
    return seen
