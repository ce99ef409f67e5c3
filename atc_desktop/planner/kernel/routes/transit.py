"""Finding the part of the ownship's route that may change: what is left of its way through the sector."""

from atc_desktop.flying.motion import ground_velocity, length, turn_angle, turn_radius, unit
from atc_desktop.flying.profile import change_level
from atc_desktop.flying.timed_points import airspeed_after, append_point, leg_end_at, position_at
from atc_desktop.flying.turns import direction_after, has_begun_turn, next_corner
from atc_desktop.planner.kernel.context import SearchContext, Situation
from atc_desktop.planner.kernel.jit import compiled, entry
from atc_desktop.planner.kernel.obstacles.traffic import fly_route
from atc_desktop.planner.kernel.obstacles.walls import route_time_inside
from atc_desktop.planner.kernel.records import AS_CLEARED, FAR, SECTOR, Table, TimedPoint
from atc_desktop.planner.kernel.routes.ownship import find_threats
from atc_desktop.planner.kernel.routes.speeds import find_speeds, find_steady_motion, hold_mach

# A route's end that is this near the boundary is on it.
_ON_BOUNDARY_NMI = 0.1
_ON_BOUNDARY_S = 5.0
_SAME_MOMENT_S = 0.01


@compiled
def _find_start(context: SearchContext, route: Table[TimedPoint], entry_s: float) -> None:
    """Find where the flight is first in the sector and free to turn. What comes before is kept."""
    transit, before = context.transit, context.before_transit
    from_s, start_s = max(context.task.from_s, route[0].time_s), entry_s
    transit.inner_start = transit.start = position_at(route, start_s)[0]
    now, _ = position_at(route, from_s)
    if start_s < from_s + _ON_BOUNDARY_S and length(transit.start - now) < _ON_BOUNDARY_NMI:
        start_s, transit.start = from_s, now
    i = leg_end_at(route, start_s)
    transit.start_s = start_s
    transit.direction = (
        context.task.direction if start_s == route[0].time_s else direction_after(route, i - 1)
    )
    for j in range(i):
        before[j] = route[j]
    context.counts.before_transit = count = append_point(before, i, start_s, transit.start, 0.0)
    before[count - 1].overfly, before[count - 1].wind = True, route[i - 1].wind


@compiled
def _find_target(context: SearchContext, route: Table[TimedPoint], exit_s: float) -> float:
    """Find where the flight rejoins its route or last leaves the sector, and return when. Keep the rest."""
    transit, counts, after, end = (
        context.transit,
        context.counts,
        context.after_transit,
        route[len(route) - 1],
    )
    transit.inner_target = transit.target = position_at(route, exit_s)[0]
    if exit_s > end.time_s - _ON_BOUNDARY_S and length(transit.target - end.point) < _ON_BOUNDARY_NMI:
        exit_s, transit.target = end.time_s, end.point
    counts.after_transit = 0
    for i in range(1, len(route)):
        row = route[i]
        if row.time_s > exit_s + _SAME_MOMENT_S:
            counts.after_transit = append_point(
                after, counts.after_transit, row.time_s - exit_s, row.point, 0.0
            )
            after[counts.after_transit - 1].wind = route[i - 1].wind
    transit.onward = unit(after[0].point - transit.target) if counts.after_transit else 0j
    # At a waypoint where the filed route turns sharply, that turn is not ours to limit.
    bend = turn_angle(transit.target - transit.start, transit.onward)
    if context.task.rejoin_s < FAR and abs(bend) > turn_angle(1 + 0j, context.limits.max_turn) / 2:
        transit.onward = 0j
    transit.due_s = context.task.filed_end_s - (end.time_s - exit_s)
    return exit_s


@compiled
def _find_cleared_path(context: SearchContext, route: Table[TimedPoint], exit_s: float) -> None:
    """Find the path as cleared: the start, the turns that have not yet begun, and the target."""
    limits, transit, path = context.limits, context.transit, context.cleared_path
    is_under_way = context.task.from_s > route[0].time_s
    path[0] = transit.start
    size, i = 1, next_corner(route, 0)
    while route[i].time_s < exit_s - _SAME_MOMENT_S:
        corner, following = route[i], next_corner(route, i)
        is_ahead = corner.time_s > transit.start_s + _SAME_MOMENT_S
        if is_ahead and size == 1 and is_under_way and limits.flyable and not corner.overfly:
            airspeed = airspeed_after(route, i - 1)
            ground_speed = length(ground_velocity(direction_after(route, i - 1), airspeed, route[i - 1].wind))
            radius = turn_radius(airspeed, limits.turn_acceleration) * ground_speed / airspeed
            onward = route[following].point - corner.point
            is_ahead = not has_begun_turn(corner.point - transit.start, onward, radius)
        if is_ahead and length(direction_after(route, i) - direction_after(route, i - 1)) > 1e-6:
            path[size] = corner.point
            size += 1
        i = following
    path[size] = transit.target
    transit.cleared_to = path[1] if is_under_way else transit.start
    context.counts.cleared_path = size + 1


@entry
def find_transit(context: SearchContext, situation: Situation) -> bool:
    """Find the loaded ownship's transit, at the task's level and speed. False if nothing can change."""
    limits, task, transit, counts = context.limits, context.task, context.transit, context.counts
    sector, route = context.volumes[SECTOR], situation.route
    so_far, from_s = route, max(task.from_s, task.leave_s, route[0].time_s)
    if limits.flyable and task.from_s > max(task.leave_s, route[0].time_s):
        count = fly_route(route, task.direction, limits.turn_acceleration, context.flown, context.with_levels)
        so_far = context.with_levels[:count]
    entry_s, _ = route_time_inside(sector, context.walls, so_far, from_s, task)
    if entry_s == FAR:
        return False
    _find_start(context, so_far, entry_s)
    exit_s = task.rejoin_s
    if exit_s == FAR:
        exit_s = route_time_inside(sector, context.walls, route, -FAR, task)[1]
    exit_s = _find_target(context, route, exit_s)
    if exit_s < transit.start_s + 1 or length(transit.target - transit.start) < _ON_BOUNDARY_NMI:
        return False
    _find_cleared_path(context, route, exit_s)
    find_speeds(context, route, exit_s)
    if task.level != AS_CLEARED:
        counts.profile = change_level(
            context.profile, counts.profile, transit.start_s, task.level, task.climb_rate
        )
        hold_mach(context)
        find_threats(context, situation)
    find_steady_motion(context)
    return True
