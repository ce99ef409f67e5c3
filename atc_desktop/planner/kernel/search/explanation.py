"""The planner's reasons, computed on request by the functions that the search itself uses."""

import math

from atc_desktop.flying.motion import length
from atc_desktop.planner.kernel.context import Grid, SearchContext, SpaceTables
from atc_desktop.planner.kernel.jit import compiled, entry
from atc_desktop.planner.kernel.motion.geometry import TOLERANCE
from atc_desktop.planner.kernel.motion.separation import (
    leg_separation,
    possible_time_inside,
    predicted_time_inside,
    relative_to,
)
from atc_desktop.planner.kernel.motion.speed_error import has_speed_error
from atc_desktop.planner.kernel.motion.timing import least_delay_s, transit_duration
from atc_desktop.planner.kernel.obstacles.detectors import conflict_zone, interval
from atc_desktop.planner.kernel.obstacles.walls import first_wall, route_time_inside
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
    turn_is_allowed,
)
from atc_desktop.planner.kernel.routes.cost import SAME_DELAY_S
from atc_desktop.planner.kernel.routes.speeds import time_path
from atc_desktop.planner.kernel.search.solution_space import (
    detector_may_refuse,
    detector_refuses,
    find_candidate_legs,
    select_obstacles,
    time_left,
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


class TrackSample:
    """One track through a conflict zone, with times from the node."""

    track: int
    velocity: complex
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
    """List a period for each leg and each threat or no-fly zone that it meets, and return how many.

    A leg meets a threat that comes within the radius. Periods beyond the end of the table are only counted.
    """
    counts = context.counts
    radius = context.task.radius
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
                period.start_s, period.end_s = route_time_inside(
                    context.volumes[period.other],
                    context.walls,
                    route[i - 1 : i + 1],
                    context.task.from_s,
                    context.task,
                )
                period.closest_s = period.start_s
                period.closest = 0.0 if period.start_s < FAR else FAR
            else:
                begin, end, closest_s, period.closest = possible_time_inside(
                    threats[j], a.point, a.time_s, velocity, duration_s, radius
                )
                period.other = threats[j].owner
                period.closest_s = a.time_s + closest_s
                period.start_s = a.time_s + min(begin, closest_s)
                period.end_s = a.time_s + max(end, closest_s)
            if period.closest < radius - TOLERANCE:
                count += 1
    return count


@compiled
def _name_blocker(
    context: SearchContext, space: SpaceTables, grid: Grid, node: Node, leg: complex, finding: CellFinding
) -> None:
    """Note in `finding` the flight for which a leg was refused.

    That is the first that it is predicted to meet, or else the first that it may meet within the speed error,
    or else the one that the detector is cautious of.
    """
    transit = context.transit
    threats = context.threats[: context.counts.threats]
    radius = context.task.radius - TOLERANCE
    duration_s = transit_duration(context.transit, leg)
    velocity = leg * (1 / duration_s)
    sampled = conflict_zone.velocity_on(conflict_zone.nearest_track(leg), transit)
    finding.conflict_s = FAR
    for verdict in (Verdict.CONFLICT.value, Verdict.RISK.value, Verdict.CAUTION.value):
        finding.verdict = verdict
        own = sampled if verdict == Verdict.CAUTION.value else velocity
        for threat in threats:
            if verdict == Verdict.RISK.value:
                begin, _, closest_s, closest = possible_time_inside(
                    threat, node.point, node.time_s, own, duration_s, radius
                )
            else:
                begin, _, closest_s, closest = predicted_time_inside(
                    threat, node.point, node.time_s, own, duration_s, radius
                )
            if closest < radius and node.time_s + min(begin, closest_s) < finding.conflict_s:
                finding.blocker, finding.conflict_s = threat.owner, node.time_s + min(begin, closest_s)
        if finding.conflict_s < FAR:
            break
    if finding.verdict == Verdict.CAUTION.value and context.limits.detector == INTERVAL:
        finding.blocker, finding.conflict_s = interval.first_overlap(context, space, grid, node, leg)
    finding.closest = FAR
    for threat in threats:
        if threat.owner == finding.blocker:
            passes = predicted_time_inside(threat, node.point, node.time_s, velocity, duration_s, radius)[3]
            finding.closest = min(finding.closest, passes)


@entry
def explain_cells(
    context: SearchContext, space: SpaceTables, grid: Grid, node: Node, findings: Table[CellFinding]
) -> None:
    """Judge every cell from a node, inside the full ellipse. `context.path` must lead to that node."""
    limits, transit = context.limits, context.transit
    time_left_s = time_left(transit, node, limits.max_delay_s + SAME_DELAY_S)
    select_obstacles(context, space, grid, node, time_left_s, True)
    for finding in findings:
        finding.verdict, finding.blocker = Verdict.NOT_A_CELL.value, -1
    for i in range(find_candidate_legs(context, space, grid, node, time_left_s)):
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
        distance = length(leg)
        finding.arrival_s = node.time_s + transit_duration(transit, leg)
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
        if not turn_is_allowed(limits, node.direction, leg):
            finding.verdict = Verdict.TURN_TOO_SHARP.value
        elif finding.delay_s > node.time_s + time_left_s - transit.due_s:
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
            elif (limits.flyable or not transit.is_steady) and checked_path_separation(
                context, node.depth + 2, False, 0.0
            ) == UNSAFE:
                finding.verdict = Verdict.NOT_FLYABLE.value


@entry
def sample_conflict_zone(context: SearchContext, node: Node, index: int, samples: Table[TrackSample]) -> int:
    """Sample one threat's conflict zone from a node, on its detector's tracks, and return the count.

    The margin of a speed error is no velocity obstacle, so for that every track in view is tried.
    """
    transit = context.transit
    threat = context.threats[index]
    radius = context.task.radius - TOLERANCE
    view = conflict_zone.angle_of_view(node.direction, context.limits.max_turn)
    offset, _, _ = relative_to(threat, node.point, node.time_s)
    count = 0
    offset = 0j if has_speed_error(threat) else offset
    for tracks in conflict_zone.conflict_tracks(offset, threat.velocity, transit.speed, transit.wind, radius):
        for sampled in conflict_zone.sampled_tracks(tracks, view):
            for track in sampled:
                sample = samples[count]
                sample.track, sample.velocity = track, conflict_zone.velocity_on(track, transit)
                sample.start_s, sample.end_s, _, sample.closest = possible_time_inside(
                    threat, node.point, node.time_s, sample.velocity, FAR, radius
                )
                if sample.start_s <= sample.end_s:
                    count += 1
    return count


@entry
def find_safe_waypoints(
    context: SearchContext, grid: Grid, size: int, points: Table[complex], safe: Table[bool]
) -> None:
    """Mark each point that gives a valid route as the last waypoint, after `context.path[:size]`."""
    context.path[size + 1] = context.transit.target
    for i in range(len(points)):
        context.path[size] = points[i]
        safe[i] = (
            not broken_limits(context, grid, size + 2)
            and checked_path_separation(context, size + 2, True, 0.0) != UNSAFE
        )


@entry
def find_blocked_velocities(context: SearchContext, velocities: Table[complex], blocked: Table[bool]) -> None:
    """Mark each velocity that loses separation if held from the start, for the direct route's time."""
    transit = context.transit
    threats = context.threats[: context.counts.threats]
    radius = context.task.radius - TOLERANCE
    duration_s = transit_duration(transit, transit.target - transit.start)
    for i in range(len(velocities)):
        blocked[i] = (
            leg_separation(threats, transit.start, transit.start_s, velocities[i], duration_s, radius, radius)
            < radius
        )
