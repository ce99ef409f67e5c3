"""The planner's reasons, computed on request by the functions that the search itself uses."""

import math

from atc_desktop.model.motion import leg_duration, length
from atc_desktop.planner.kernel.context import Grid, SearchContext, SpaceTables
from atc_desktop.planner.kernel.jit import compiled, entry
from atc_desktop.planner.kernel.motion.geometry import TOLERANCE
from atc_desktop.planner.kernel.motion.separation import leg_separation, relative_to, time_inside_radius
from atc_desktop.planner.kernel.motion.timing import least_delay_s
from atc_desktop.planner.kernel.obstacles.detectors import conflict_zone, interval
from atc_desktop.planner.kernel.obstacles.walls import first_wall, leg_time_inside
from atc_desktop.planner.kernel.records import (
    FAR,
    FREE,
    INTERVAL,
    SECTOR,
    UNSAFE,
    Node,
    Table,
    TimedPoint,
    Verdict,
)
from atc_desktop.planner.kernel.routes.check import (
    broken_limits,
    checked_path_separation,
    no_fly_zone_entered,
    shortest_leg,
    time_path,
    turn_is_allowed,
)
from atc_desktop.planner.kernel.routes.cost import SAME_DELAY_S
from atc_desktop.planner.kernel.search.solution_space import (
    detector_may_refuse,
    detector_refuses,
    ellipse_length,
    find_candidate_legs,
    select_obstacles,
)


class ConflictPeriod:
    """A period inside the radius of trajectory `other`, or inside no-fly zone `other`."""

    other: int
    is_no_fly_zone: bool
    start_s: float
    end_s: float
    closest_s: float
    closest: float


class CellFinding:
    """What the planner makes of the leg to one cell. The `blocker` is a volume or a trajectory."""

    verdict: int
    cost: float
    arrival_s: float
    delay_s: float
    blocker: int
    conflict_s: float
    closest: float


class HeadingSample:
    """One heading through a conflict zone, with times from the node."""

    heading: int
    start_s: float
    end_s: float
    closest: float


@entry
def list_conflict_periods(
    context: SearchContext,
    route: Table[TimedPoint],
    is_flown: bool,
    periods: Table[ConflictPeriod],
) -> int:
    """Every pair of a leg and a threat that comes within the radius, and every leg in a no-fly zone.

    If there are more than the table holds, they are only counted.
    """
    counts, radius = context.counts, context.task.radius
    threats = context.flown_threats[: counts.flown_threats] if is_flown else context.threats[: counts.threats]
    count = 0
    for i in range(1, len(route)):
        a, b = route[i - 1], route[i]
        duration_s = b.time_s - a.time_s
        velocity = (b.point - a.point) * (1 / duration_s)
        for j in range(len(threats) + len(context.volumes) - 1):
            period = periods[min(count, len(periods) - 1)]
            period.is_no_fly_zone = j >= len(threats)
            if period.is_no_fly_zone:
                period.other = SECTOR + 1 + j - len(threats)
                period.start_s, period.end_s = leg_time_inside(
                    context.volumes[period.other], context.walls, a, b, context.task.from_s
                )
                period.closest_s, period.closest = period.start_s, 0.0 if period.start_s < FAR else FAR
            else:
                begin, end, closest_s, period.closest = time_inside_radius(
                    threats[j], a.point, a.time_s, velocity, duration_s, radius
                )
                period.other, period.closest_s = threats[j].owner, a.time_s + closest_s
                period.start_s, period.end_s = (
                    a.time_s + min(begin, closest_s),
                    a.time_s + max(end, closest_s),
                )
            if period.closest < radius - TOLERANCE:
                count += 1
    return count


@compiled
def _name_blocker(
    context: SearchContext, space: SpaceTables, grid: Grid, node: Node, leg: complex, finding: CellFinding
) -> None:
    """Name the flight for which the detector refused a leg: the first that it truly meets, if any does."""
    limits, counts, speed = context.limits, context.counts, context.transit.speed
    threats, radius, duration_s = (
        context.threats[: counts.threats],
        context.task.radius - TOLERANCE,
        leg_duration(leg, speed),
    )
    velocity = leg * (1 / duration_s)
    finding.verdict, finding.conflict_s = Verdict.CONFLICT.value, FAR
    for threat in threats:
        begin, _, closest_s, closest = time_inside_radius(
            threat, node.point, node.time_s, velocity, duration_s, radius
        )
        if closest < radius and node.time_s + min(begin, closest_s) < finding.conflict_s:
            finding.blocker, finding.conflict_s = threat.owner, node.time_s + min(begin, closest_s)
    if finding.conflict_s == FAR:
        finding.verdict = Verdict.CAUTION.value
        if limits.detector == INTERVAL:
            finding.blocker, finding.conflict_s = interval.first_overlap(context, space, grid, node, leg)
        else:
            sampled = conflict_zone.direction_of(conflict_zone.nearest_heading(leg)) * speed
            for threat in threats:
                begin, end, _, _ = time_inside_radius(
                    threat, node.point, node.time_s, sampled, duration_s, radius
                )
                if begin <= end and node.time_s + begin < finding.conflict_s:
                    finding.blocker, finding.conflict_s = threat.owner, node.time_s + begin
    finding.closest = FAR
    for i in range(len(threats)):
        if threats[i].owner == finding.blocker:
            passes = leg_separation(threats[i : i + 1], node.point, node.time_s, velocity, duration_s, 0.0)
            finding.closest = min(finding.closest, passes)


@entry
def explain_cells(
    context: SearchContext, space: SpaceTables, grid: Grid, node: Node, findings: Table[CellFinding]
) -> None:
    """Judge every cell from a node, inside the full ellipse. `context.path` must lead to that node."""
    limits, transit = context.limits, context.transit
    reach = ellipse_length(transit, node, limits.max_delay_s + SAME_DELAY_S)
    select_obstacles(context, space, grid, node, reach, True)
    for finding in findings:
        finding.verdict, finding.blocker = Verdict.NOT_A_CELL.value, -1
    for i in range(find_candidate_legs(context, space, grid, node, reach)):
        finding = findings[space.candidates.cell[i]]
        finding.verdict, finding.cost = Verdict.REACHABLE.value, space.candidates.cost[i]
        finding.closest = math.sqrt(space.candidates.separation_squared[i])
    for cell in range(len(findings)):
        if context.cancel[0]:
            return
        if grid.kinds[cell] != FREE:
            continue
        finding = findings[cell]
        point = grid.corner + complex(cell // grid.rows + 0.5, cell % grid.rows + 0.5) * grid.size
        leg = point - node.point
        distance, to_go = length(leg), length(transit.target - point)
        finding.arrival_s = node.time_s + leg_duration(leg, transit.speed)
        finding.delay_s = least_delay_s(transit, point, finding.arrival_s)
        wall = first_wall(grid.walls, transit, node.point, point)
        if distance < shortest_leg(limits):
            finding.verdict = Verdict.TOO_NEAR.value
            continue
        if wall < 0 and grid.has_partial_no_fly_zones:
            context.path[node.depth + 1] = point
            wall = no_fly_zone_entered(
                context, context.timed[: time_path(context, node.depth + 2, False)[0]], FAR
            )
        if not turn_is_allowed(limits, node.direction, leg, distance):
            finding.verdict = Verdict.TURN_TOO_SHARP.value
        elif distance + to_go > reach:
            finding.verdict = Verdict.TOO_LATE.value
        elif node.depth >= limits.max_waypoints:
            finding.verdict = Verdict.NO_WAYPOINT_LEFT.value
        elif wall >= 0 or finding.verdict != Verdict.REACHABLE.value:
            finding.verdict, finding.blocker = Verdict.BEHIND_WALL.value, max(wall, SECTOR)
        else:
            context.path[node.depth + 1] = point
            if finding.closest < context.task.radius - TOLERANCE or (
                detector_may_refuse(limits, context.task, grid.size, leg, finding.closest)
                and detector_refuses(context, space, grid, node, leg)
            ):
                _name_blocker(context, space, grid, node, leg, finding)
            elif limits.flyable and checked_path_separation(context, node.depth + 2, False, 0.0) == UNSAFE:
                finding.verdict = Verdict.NOT_FLYABLE.value


@entry
def sample_conflict_zone(
    context: SearchContext, node: Node, index: int, samples: Table[HeadingSample]
) -> int:
    """The conflict zone of one threat from a node, on the headings that its detector samples."""
    limits, speed, threat = context.limits, context.transit.speed, context.threats[index]
    radius, view = (
        context.task.radius - TOLERANCE,
        conflict_zone.angle_of_view(node.direction, limits.max_turn),
    )
    offset, _, _ = relative_to(threat, node.point, node.time_s)
    count = 0
    for headings in conflict_zone.conflict_headings(offset, threat.velocity, speed, radius):
        for sampled in conflict_zone.sampled_headings(headings, view):
            for heading in sampled:
                sample, velocity = samples[count], conflict_zone.direction_of(heading) * speed
                sample.heading = heading
                sample.start_s, sample.end_s, _, sample.closest = time_inside_radius(
                    threat, node.point, node.time_s, velocity, FAR, radius
                )
                if sample.start_s <= sample.end_s:
                    count += 1
    return count


@entry
def find_safe_waypoints(
    context: SearchContext, grid: Grid, size: int, points: Table[complex], safe: Table[bool]
) -> None:
    """For each point: is the route through it, after the first points of `context.path`, a valid answer?"""
    context.path[size + 1] = context.transit.target
    for i in range(len(points)):
        context.path[size] = points[i]
        safe[i] = (
            not broken_limits(context, grid, size + 2)
            and checked_path_separation(context, size + 2, True, 0.0) != UNSAFE
        )


@entry
def find_blocked_velocities(context: SearchContext, velocities: Table[complex], blocked: Table[bool]) -> None:
    """For each velocity: does holding it from the start of the transit until it is due lose separation?"""
    transit, threats = context.transit, context.threats[: context.counts.threats]
    radius = context.task.radius - TOLERANCE
    duration_s = leg_duration(transit.target - transit.start, transit.speed)
    for i in range(len(velocities)):
        blocked[i] = (
            leg_separation(threats, transit.start, transit.start_s, velocities[i], duration_s, radius)
            < radius
        )
