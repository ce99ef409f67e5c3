"""Algorithm 1: what can be reached from a node in one leg."""

import math

from atc_desktop.model.motion import leg_duration, length
from atc_desktop.planner.kernel.context import CandidateLegs, Grid, SearchContext, SpaceTables
from atc_desktop.planner.kernel.jit import compiled, entry, inlined
from atc_desktop.planner.kernel.motion.geometry import TOLERANCE, unit
from atc_desktop.planner.kernel.motion.separation import find_separations
from atc_desktop.planner.kernel.motion.timing import least_delay_s
from atc_desktop.planner.kernel.obstacles.detectors import conflict_zone, interval
from atc_desktop.planner.kernel.obstacles.shadowcasting import find_visible_cells
from atc_desktop.planner.kernel.obstacles.traffic import select_threats
from atc_desktop.planner.kernel.records import (
    CONFLICT_ZONE,
    DISTANCE,
    FAR,
    INTERVAL,
    Leg,
    Limits,
    Node,
    SectorTransit,
    Table,
    Task,
    Wall,
)
from atc_desktop.planner.kernel.routes.check import shortest_leg, turn_is_allowed
from atc_desktop.planner.kernel.routes.cost import cost_of

LANES = 8  # candidate legs are judged in whole vectors, whatever is left over in the last one
_WALL_MARGIN_NMI = 0.2


@compiled
def ellipse_length(transit: SectorTransit, node: Node, delay_s: float) -> float:
    """The longest way from a node to the target within a delay: the major axis of the delay ellipse."""
    return (transit.due_s + delay_s - node.time_s) * transit.speed + TOLERANCE


@compiled
def _detector_margin(detector: int, cell_size: float, distance: float) -> float:
    """How far outside the radius the chosen detector can still object to a leg of some length."""
    if detector == CONFLICT_ZONE:
        return distance * conflict_zone.STEP_RAD / 2 + TOLERANCE
    return cell_size * math.sqrt(2) + TOLERANCE if detector == INTERVAL else 0.0


@compiled
def threat_radius(limits: Limits, task: Task, cell_size: float, node: Node, reach: float) -> float:
    """How near a threat must come to change the cost of a leg from a node, or to have it refused."""
    radius = task.radius + _detector_margin(limits.detector, cell_size, reach)
    return max(radius, node.separation) if limits.separation_factor > 0 else radius


@compiled
def _select_walls(
    walls: Table[Wall], origin: complex, target: complex, reach: float, kept: Table[Wall]
) -> int:
    """Keep the walls that may touch the box around an ellipse."""
    direct, to_axis = length(target - origin), unit(target - origin).conjugate()
    major = reach / 2 + _WALL_MARGIN_NMI
    minor = math.sqrt(max(reach * reach - direct * direct, 0.0)) / 2 + _WALL_MARGIN_NMI
    centre = (origin + target) * 0.5
    count = 0
    for wall in walls:
        a, b = (wall.a - centre) * to_axis, (wall.b - centre) * to_axis
        if (
            max(min(a.real, b.real), -max(a.real, b.real)) <= major
            and max(min(a.imag, b.imag), -max(a.imag, b.imag)) <= minor
        ):
            kept[count] = wall
            count += 1
    return count


@inlined
def select_obstacles(
    context: SearchContext, space: SpaceTables, grid: Grid, node: Node, reach: float, is_first: bool
) -> None:
    """Get ready to judge legs from a node, by setting aside the traffic that its ellipse leaves out.

    The first node's ellipse holds all the later ones, so they need look only at what it keeps.
    """
    transit, counts = context.transit, context.counts
    radius = threat_radius(context.limits, context.task, grid.size, node, reach)
    if is_first:
        threats = context.threats[: counts.threats]
        counts.search_threats = select_threats(threats, transit, node, reach, radius, space.search_threats)
        counts.search_walls = _select_walls(grid.walls, node.point, transit.target, reach, space.search_walls)
    threats = space.search_threats[: counts.search_threats]
    counts.node_threats = select_threats(threats, transit, node, reach, radius, space.node_threats)
    counts.has_front_ranges = False


@entry
def detector_refuses(
    context: SearchContext, space: SpaceTables, grid: Grid, node: Node, leg: complex
) -> bool:
    limits, speed, counts = context.limits, context.transit.speed, context.counts
    if limits.detector == INTERVAL:
        return interval.first_overlap(context, space, grid, node, leg)[0] >= 0
    # The target has one exact heading, so there is nothing to gain by sampling for it.
    if leg == context.transit.target - node.point:
        return False
    if not counts.has_front_ranges:
        threats, radius = space.node_threats[: counts.node_threats], context.task.radius - TOLERANCE
        conflict_zone.find_front_ranges(threats, node, limits.max_turn, speed, radius, space.front_ranges)
        counts.has_front_ranges = True
    return length(leg) > space.front_ranges[conflict_zone.nearest_heading(leg)]


@compiled
def detector_may_refuse(
    limits: Limits, task: Task, cell_size: float, leg: complex, separation: float
) -> bool:
    """Every leg is checked exactly, so a cautious detector need be asked only where it could disagree."""
    margin = _detector_margin(limits.detector, cell_size, length(leg))
    return limits.detector != DISTANCE and separation <= task.radius + margin


@entry
def find_leg_costs(
    legs: CandidateLegs,
    count: int,
    threats: Table[Leg],
    node: Node,
    reach: float,
    transit: SectorTransit,
    limits: Limits,
    radius: float,
) -> None:
    origin, time_s, direction, so_far, speed = (
        node.point,
        node.time_s,
        node.direction,
        node.separation,
        transit.speed,
    )
    for i in range(count):
        duration_s = max(leg_duration(complex(legs.east[i], legs.north[i]), speed), 1e-9)
        legs.duration_s[i], legs.per_second[i] = duration_s, 1 / duration_s
    find_separations(threats, origin, time_s, legs, count)
    min_leg, max_delay_s = shortest_leg(limits), time_s + reach / speed - transit.due_s
    for i in range(count):
        leg, distance = complex(legs.east[i], legs.north[i]), legs.duration_s[i] * speed
        delay_s = least_delay_s(transit, origin + leg, time_s + legs.duration_s[i])
        separation = math.sqrt(legs.separation_squared[i])
        cost = cost_of(limits, delay_s, min(separation, so_far))
        is_allowed = (distance >= min_leg) & (delay_s <= max_delay_s) & (separation >= radius)
        legs.cost[i] = cost if is_allowed & turn_is_allowed(limits, direction, leg, distance) else FAR


@inlined
def find_candidate_legs(
    context: SearchContext, space: SpaceTables, grid: Grid, node: Node, reach: float
) -> int:
    """List the legs to the cells in sight. One that breaks a limit or loses separation costs FAR."""
    limits, transit, legs = context.limits, context.transit, space.candidates
    seen = find_visible_cells(
        grid, node.point, node.direction, limits.max_turn, transit.target, reach, space.slope_ranges, legs
    )
    count, threats = (seen + LANES - 1) // LANES * LANES, space.node_threats[: context.counts.node_threats]
    find_leg_costs(legs, count, threats, node, reach, transit, limits, context.task.radius - TOLERANCE)
    return seen
