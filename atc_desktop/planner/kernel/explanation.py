"""The planner's reasons, computed on request by the functions that the search itself uses."""

import math

from atc_desktop.planner.kernel.cost import SAME_DELAY_S
from atc_desktop.planner.kernel.detectors import interval, zone
from atc_desktop.planner.kernel.detectors.distance import leg_separation, relative
from atc_desktop.planner.kernel.exact import (
    UNSAFE,
    broken_limits,
    lay_out,
    path_clearance,
    turn_is_allowed,
    zone_entered,
)
from atc_desktop.planner.kernel.geometry import TOLERANCE, closest_time, length, within_circle
from atc_desktop.planner.kernel.jit import entry, inner
from atc_desktop.planner.kernel.records import (
    FAR,
    FREE,
    INTERVAL,
    SECTOR,
    Grid,
    Leg,
    Node,
    Row,
    Table,
    View,
    Workspace,
)
from atc_desktop.planner.kernel.solution_space import fan_out, is_refused, narrow, reach_of, stand_at
from atc_desktop.planner.kernel.walls import first_wall, stay
from atc_desktop.planner.overlays import Verdict


class Loss:
    """A period inside the radius of track `other`, or inside no-fly zone `other`."""

    other: int
    is_no_fly_zone: bool
    start_s: float
    end_s: float
    closest_s: float
    closest: float


class Finding:
    verdict: int
    cost: float
    arrival_s: float
    delay_s: float
    culprit: int
    conflict_s: float
    closest: float


class Sample:
    """One heading through a conflict zone, with times from the node."""

    heading: int
    start_s: float
    end_s: float
    closest: float


@inner
def _loss(
    threat: Leg, origin: complex, time_s: float, velocity: complex, duration_s: float, radius: float
) -> tuple[float, float, float, float]:
    """From `time_s`: when a leg enters and leaves a threat's circle, when it is closest, and how close."""
    offset, first, last = relative(threat, origin, time_s)
    closing, last = threat.velocity - velocity, min(last, duration_s)
    begin, end = within_circle(offset, closing, radius)
    closest_s = closest_time(offset, closing, first, last)
    closest = length(offset + closing * closest_s) if first <= last else FAR
    return max(begin, first), min(end, last), closest_s, closest


@entry
def list_losses(
    work: Workspace, rows: Table[Row], threats: Table[Leg], radius: float, losses: Table[Loss]
) -> int:
    """Every pair of a leg and a threat that comes within `radius`, and every leg in a no-fly zone."""
    count = 0
    for i in range(1, len(rows)):
        a, b = rows[i - 1], rows[i]
        duration_s = b.time_s - a.time_s
        velocity = (b.point - a.point) * (1 / duration_s)
        for j in range(len(threats) + len(work.volumes) - 1):
            loss = losses[min(count, len(losses) - 1)]
            loss.is_no_fly_zone = j >= len(threats)
            if loss.is_no_fly_zone:
                loss.other = SECTOR + 1 + j - len(threats)
                loss.start_s, loss.end_s = stay(
                    work.volumes[loss.other], work.outlines, a, b, work.passage[0].from_s
                )
                loss.closest_s, loss.closest = loss.start_s, 0.0 if loss.start_s < FAR else FAR
            else:
                begin, end, closest_s, loss.closest = _loss(
                    threats[j], a.point, a.time_s, velocity, duration_s, radius
                )
                loss.other, loss.closest_s = threats[j].owner, a.time_s + closest_s
                loss.start_s, loss.end_s = a.time_s + min(begin, closest_s), a.time_s + max(end, closest_s)
            if loss.closest < radius - TOLERANCE:
                count += 1
    return count


@inner
def _blame(work: Workspace, view: View, grid: Grid, node: Node, leg: complex, finding: Finding) -> None:
    """Name the flight for which the detector refused a leg: the first that it truly meets, if any does."""
    limits, counts, speed = work.limits[0], work.counts[0], work.passage[0].speed
    threats, radius, duration_s = (
        work.threats[: counts.threats],
        limits.radius - TOLERANCE,
        length(leg) / speed,
    )
    velocity = leg * (1 / duration_s)
    finding.verdict, finding.conflict_s = Verdict.CONFLICT.value, FAR
    for threat in threats:
        begin, _, closest_s, closest = _loss(threat, node.point, node.time_s, velocity, duration_s, radius)
        if closest < radius and node.time_s + min(begin, closest_s) < finding.conflict_s:
            finding.culprit, finding.conflict_s = threat.owner, node.time_s + min(begin, closest_s)
    if finding.conflict_s == FAR:
        finding.verdict = Verdict.CAUTION.value
        if limits.detector == INTERVAL:
            finding.culprit, finding.conflict_s = interval.first_overlap(
                work, view, grid, node, velocity, duration_s
            )
        else:
            sampled = zone.direction_of(zone.nearest_heading(leg)) * speed
            for threat in threats:
                begin, end, _, _ = _loss(threat, node.point, node.time_s, sampled, duration_s, radius)
                if begin <= end and node.time_s + begin < finding.conflict_s:
                    finding.culprit, finding.conflict_s = threat.owner, node.time_s + begin
    finding.closest = FAR
    for i in range(len(threats)):
        if threats[i].owner == finding.culprit:
            passes = leg_separation(threats[i : i + 1], node.point, node.time_s, velocity, duration_s, 0.0)
            finding.closest = min(finding.closest, passes)


@entry
def explain_cells(
    work: Workspace, view: View, grid: Grid, nodes: Table[Node], findings: Table[Finding]
) -> None:
    """Judge every cell from `nodes[0]`, inside the full ellipse. `work.path` must lead to that node."""
    limits, passage, node = work.limits[0], work.passage[0], nodes[0]
    reach = reach_of(passage, node, limits.max_delay_s + SAME_DELAY_S)
    narrow(work, view, grid, node, reach)
    stand_at(work, view, grid, node, reach)
    for finding in findings:
        finding.verdict, finding.culprit = Verdict.NOT_A_CELL.value, -1
    for i in range(fan_out(work, view, grid, node, reach)):
        finding = findings[view.fan.cell[i]]
        finding.verdict, finding.cost = Verdict.REACHABLE.value, view.fan.cost[i]
        finding.closest = math.sqrt(view.fan.separation_squared[i])
    for cell in range(len(findings)):
        if grid.kinds[cell] != FREE:
            continue
        finding = findings[cell]
        point = grid.corner + complex(cell // grid.rows + 0.5, cell % grid.rows + 0.5) * grid.size
        leg = point - node.point
        distance, to_go = length(leg), length(passage.target - point)
        finding.arrival_s = node.time_s + distance / passage.speed
        finding.delay_s = finding.arrival_s + to_go / passage.speed - passage.due_s
        wall = first_wall(grid.walls, passage, node.point, point)
        if distance < max(limits.min_leg - TOLERANCE, 1e-3):
            finding.verdict = Verdict.TOO_NEAR.value
            continue
        if wall < 0 and grid.has_other_zones:
            work.path[node.depth + 1] = point
            wall = zone_entered(work, work.route[: lay_out(work, work.path[: node.depth + 2], False)[0]], FAR)
        if not turn_is_allowed(limits, node.direction, leg, distance):
            finding.verdict = Verdict.TURN_TOO_SHARP.value
        elif distance + to_go > reach:
            finding.verdict = Verdict.TOO_LATE.value
        elif node.depth >= limits.max_waypoints:
            finding.verdict = Verdict.NO_WAYPOINT_LEFT.value
        elif wall >= 0 or finding.verdict != Verdict.REACHABLE.value:
            finding.verdict, finding.culprit = Verdict.BEHIND_WALL.value, max(wall, SECTOR)
        else:
            work.path[node.depth + 1] = point
            if is_refused(work, view, grid, node, leg, finding.closest):
                _blame(work, view, grid, node, leg, finding)
            elif limits.flyable and path_clearance(work, node.depth + 2, False, 0.0) == UNSAFE:
                finding.verdict = Verdict.NOT_FLYABLE.value


@entry
def sample_zone(work: Workspace, nodes: Table[Node], index: int, samples: Table[Sample]) -> int:
    """The conflict zone of one threat from `nodes[0]`, on the headings that `zone.map_fronts` takes."""
    limits, speed, node, threat = work.limits[0], work.passage[0].speed, nodes[0], work.threats[index]
    radius, view = limits.radius - TOLERANCE, zone.angle_of_view(node.direction, limits.max_turn)
    offset, _, _ = relative(threat, node.point, node.time_s)
    count = 0
    for headings in zone.conflict_headings(offset, threat.velocity, speed, radius):
        for sampled in zone.sampled_headings(headings, view):
            for heading in sampled:
                sample, velocity = samples[count], zone.direction_of(heading) * speed
                sample.heading = heading
                sample.start_s, sample.end_s, _, sample.closest = _loss(
                    threat, node.point, node.time_s, velocity, FAR, radius
                )
                if sample.start_s <= sample.end_s:
                    count += 1
    return count


@entry
def find_safe_waypoints(
    work: Workspace, grid: Grid, pinned: int, points: Table[complex], safe: Table[bool]
) -> None:
    """For each point: is the route through it, after the pinned waypoints in `work.path`, a valid answer?"""
    work.path[pinned + 2] = work.passage[0].target
    for i in range(len(points)):
        work.path[pinned + 1] = points[i]
        safe[i] = (
            not broken_limits(work, grid, pinned + 3)
            and path_clearance(work, pinned + 3, True, 0.0) != UNSAFE
        )


@entry
def block_velocities(work: Workspace, velocities: Table[complex], blocked: Table[bool]) -> None:
    """For each velocity: does holding it from the start of the passage until it is due lose separation?"""
    passage, threats = work.passage[0], work.threats[: work.counts[0].threats]
    radius = work.limits[0].radius - TOLERANCE
    duration_s = length(passage.target - passage.start) / passage.speed
    for i in range(len(velocities)):
        blocked[i] = (
            leg_separation(threats, passage.start, passage.start_s, velocities[i], duration_s, radius)
            < radius
        )
