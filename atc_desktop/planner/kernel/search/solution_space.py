"""Algorithm 1: what can be reached from a node in one leg."""

import math

from atc_desktop.flying.motion import leg_duration, length, unit
from atc_desktop.planner.kernel.context import CandidateLegs, Grid, SearchContext, SpaceTables
from atc_desktop.planner.kernel.jit import compiled, entry, inlined
from atc_desktop.planner.kernel.motion.geometry import TOLERANCE, dot
from atc_desktop.planner.kernel.motion.separation import find_separations
from atc_desktop.planner.kernel.motion.timing import least_delay_s, transit_duration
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
def time_left(transit: SectorTransit, node: Node, delay_s: float) -> float:
    """The seconds that are left to fly from a node to the target, if the delay is at most `delay_s`."""
    return transit.due_s + delay_s - node.time_s + TOLERANCE / transit.speed


@compiled
def ellipse_length(transit: SectorTransit, node: Node, time_left_s: float) -> float:
    """An upper bound on the length of any way from a node to the target in the time left.

    In still air it is the major axis of the delay ellipse. A wind stretches that ellipse across the wind, and
    this is then the axis of a plain ellipse round it.
    """
    excess = max(transit.speed * transit.speed - dot(transit.wind, transit.wind), 1e-12)
    return (time_left_s * excess + dot(transit.target - node.point, transit.wind)) / math.sqrt(excess)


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
    """Copy to `kept` the walls that may touch the box around an ellipse, and return how many."""
    direct = length(target - origin)
    to_axis = unit(target - origin).conjugate()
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
    context: SearchContext, space: SpaceTables, grid: Grid, node: Node, time_left_s: float, is_first: bool
) -> None:
    """Select the threats and walls that can matter inside a node's ellipse, before its legs are judged.

    The first node's ellipse holds all the later ones, so they need look only at what it keeps.
    """
    transit, counts = context.transit, context.counts
    reach = ellipse_length(transit, node, time_left_s)
    radius = threat_radius(context.limits, context.task, grid.size, node, reach)
    if is_first:
        threats = context.threats[: counts.threats]
        counts.search_threats = select_threats(
            threats, transit, node, time_left_s, reach, radius, space.search_threats
        )
        counts.search_walls = _select_walls(grid.walls, node.point, transit.target, reach, space.search_walls)
    threats = space.search_threats[: counts.search_threats]
    counts.node_threats = select_threats(
        threats, transit, node, time_left_s, reach, radius, space.node_threats
    )
    counts.has_front_times = False


@entry
def detector_refuses(
    context: SearchContext, space: SpaceTables, grid: Grid, node: Node, leg: complex
) -> bool:
    limits, transit, counts = context.limits, context.transit, context.counts
    if limits.detector == INTERVAL:
        return interval.first_overlap(context, space, grid, node, leg)[0] >= 0
    # The target has one exact track, so there is nothing to gain by sampling for it.
    if leg == context.transit.target - node.point:
        return False
    if not counts.has_front_times:
        threats = space.node_threats[: counts.node_threats]
        radius = context.task.radius - TOLERANCE
        conflict_zone.find_front_times(threats, node, limits.max_turn, transit, radius, space.front_times)
        counts.has_front_times = True
    return transit_duration(transit, leg) > space.front_times[conflict_zone.nearest_track(leg)]


@compiled
def detector_may_refuse(
    limits: Limits, task: Task, cell_size: float, leg: complex, separation: float
) -> bool:
    """Whether the cautious detector could disagree with the exact check of a leg, and so must be asked."""
    margin = _detector_margin(limits.detector, cell_size, length(leg))
    return limits.detector != DISTANCE and separation <= task.radius + margin


@entry
def find_leg_costs(
    legs: CandidateLegs,
    count: int,
    threats: Table[Leg],
    node: Node,
    time_left_s: float,
    transit: SectorTransit,
    limits: Limits,
    radius: float,
    enough: float,
) -> None:
    origin, time_s, direction = node.point, node.time_s, node.direction
    so_far = node.separation
    speed, wind = transit.speed, transit.wind
    for i in range(count):
        duration_s = max(leg_duration(complex(legs.east[i], legs.north[i]), speed, wind), 1e-9)
        legs.duration_s[i], legs.per_second[i] = duration_s, 1 / duration_s
    find_separations(threats, origin, time_s, legs, count, radius, enough)
    min_leg = shortest_leg(limits)
    max_delay_s = time_s + time_left_s - transit.due_s
    for i in range(count):
        leg = complex(legs.east[i], legs.north[i])
        separation = math.sqrt(legs.separation_squared[i])
        delay_s = least_delay_s(transit, origin + leg, time_s + legs.duration_s[i])
        cost = cost_of(limits, delay_s, min(separation, so_far))
        is_allowed = (dot(leg, leg) >= min_leg * min_leg) & (delay_s <= max_delay_s) & (separation >= radius)
        legs.cost[i] = cost if is_allowed & turn_is_allowed(limits, direction, leg) else FAR


@inlined
def find_candidate_legs(
    context: SearchContext, space: SpaceTables, grid: Grid, node: Node, time_left_s: float
) -> int:
    """List and count the legs to cells in sight. One that breaks a limit or loses separation costs FAR."""
    limits, task, transit = context.limits, context.task, context.transit
    legs = space.candidates
    reach = ellipse_length(transit, node, time_left_s)
    seen = find_visible_cells(
        grid, node.point, node.direction, limits.max_turn, transit.target, reach, space.slope_ranges, legs
    )
    count = (seen + LANES - 1) // LANES * LANES
    threats = space.node_threats[: context.counts.node_threats]
    enough = threat_radius(limits, task, grid.size, node, reach) + TOLERANCE
    find_leg_costs(legs, count, threats, node, time_left_s, transit, limits, task.radius - TOLERANCE, enough)
    return seen
