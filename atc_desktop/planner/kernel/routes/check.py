"""The exact check that every answer passes, whatever found it."""

import math

from atc_desktop.flying.motion import (
    heading_for_track,
    length,
    turn_angle,
    turn_anticipation,
    turn_radius,
    turn_to_point,
    unit,
)
from atc_desktop.flying.profile import apply_vertical_profile
from atc_desktop.flying.timed_points import SAME_TIME_S
from atc_desktop.planner.kernel.context import Grid, SearchContext
from atc_desktop.planner.kernel.jit import compiled, entry, inlined
from atc_desktop.planner.kernel.motion.geometry import NO_LENGTH_NMI, TOLERANCE, dot
from atc_desktop.planner.kernel.motion.separation import route_separation
from atc_desktop.planner.kernel.motion.turns import fly_turns
from atc_desktop.planner.kernel.obstacles.walls import contains, first_wall, route_time_inside
from atc_desktop.planner.kernel.records import (
    FAR,
    REROUTED,
    SECTOR,
    UNSAFE,
    Limits,
    Outcome,
    Table,
    TimedPoint,
)
from atc_desktop.planner.kernel.routes.cost import SAME_DELAY_S, cost_of
from atc_desktop.planner.kernel.routes.speeds import path_delay_s, time_path

SHARP_TURN, SHORT_LEG, TOO_LATE, TOO_MANY_WAYPOINTS, MEETS_WALL = 1, 2, 4, 8, 16


@compiled
def turn_is_allowed(limits: Limits, direction: complex, leg: complex) -> bool:
    """Whether a turn is within the limit, as any from or to a vector of 0 is. It takes no root."""
    along, least = dot(direction, leg), limits.max_turn.real - 1e-12
    return along * abs(along) >= least * abs(least) * dot(direction, direction) * dot(leg, leg)


@entry
def spoken_turns_are_allowed(context: SearchContext, size: int) -> bool:
    """Whether the turns are within the limit as headings, which differ from the tracks that are drawn."""
    limits, transit, path = context.limits, context.transit, context.path
    drift, most = transit.wind * (1 / transit.speed), turn_angle(1 + 0j, limits.max_turn) + TOLERANCE
    heading, radius = (
        heading_for_track(transit.direction, drift),
        turn_radius(transit.speed, limits.turn_acceleration),
    )
    turn, _ = turn_to_point(path[1] - path[0], heading, radius, drift)
    heading *= complex(math.cos(turn), math.sin(turn))
    for i in range(2, size):
        onward = heading_for_track(path[i] - path[i - 1], drift)
        turn, heading = max(abs(turn), abs(turn_angle(heading, onward))), onward
    return abs(turn) <= most


@compiled
def shortest_leg(limits: Limits) -> float:
    return max(limits.min_leg - TOLERANCE, NO_LENGTH_NMI)


@compiled
def no_fly_zone_entered(context: SearchContext, route: Table[TimedPoint], until_s: float) -> int:
    """The first of the no-fly zones that a flat route enters at its profile's levels, or −1."""
    volumes = context.volumes
    if len(volumes) > SECTOR + 1:
        count = apply_vertical_profile(route, context.profile[: context.counts.profile], context.with_levels)
        route = context.with_levels[:count]
        for index in range(SECTOR + 1, len(volumes)):
            if (
                route_time_inside(volumes[index], context.walls, route, context.task.from_s, context.task)[0]
                < until_s
            ):
                return index
    return -1


@entry
def checked_separation(
    context: SearchContext, route: Table[TimedPoint], until_s: float, last_turn_s: float, margin_nmi: float
) -> float:
    """A route's least separation before `until_s`, with instant turns; UNSAFE if it is not conflict-free.

    If routes must be flyable it is also checked as flown, and its turns up to `last_turn_s` must have room.
    """
    limits, counts = context.limits, context.counts
    radius = context.task.radius + margin_nmi - TOLERANCE
    # Within a speed error each distance is dear, so without a weight only those near the radius are found.
    enough = (
        1.5 * radius
        if context.task.speed_error > 0 and limits.separation_factor == 0 and counts.threats
        else FAR
    )
    least = route_separation(route, context.threats[: counts.threats], until_s, radius, enough)
    counts.work += len(route) * (counts.threats + 8) // 2
    if least < radius or no_fly_zone_entered(context, route, until_s) >= 0:
        return UNSAFE
    if limits.flyable:
        count, no_room_s = fly_turns(route, context.task.direction, limits.turn_acceleration, context.flown)
        flown, threats = context.flown[:count], context.flown_threats[: counts.flown_threats]
        counts.work += count * (len(threats) + 32) // 4
        until_s = min(until_s + flown[count - 1].time_s - route[len(route) - 1].time_s, FAR)
        if (
            no_room_s < last_turn_s
            or route_separation(flown, threats, until_s, radius, radius) < radius
            or no_fly_zone_entered(context, flown, until_s) >= 0
        ):
            return UNSAFE
    return least


@entry
def checked_path_separation(context: SearchContext, size: int, is_whole: bool, margin_nmi: float) -> float:
    """`checked_separation` for the first points of `context.path`.

    The end of a path that is not whole is left out, since the next turn will cut it.
    """
    limits, speed, path = context.limits, context.transit.speed, context.path
    count, end_s = time_path(context, size, is_whole)
    until_s = FAR if is_whole else end_s
    if limits.flyable and not is_whole:
        sharpest = turn_angle(1 + 0j, limits.max_turn)
        cut = turn_anticipation(sharpest, turn_radius(speed, limits.turn_acceleration))
        until_s -= min(cut, length(path[size - 1] - path[max(size - 2, 0)])) / speed
    # The turn back on to a filed route must have room too.
    last_turn_s = end_s + SAME_TIME_S if is_whole and context.task.rejoin_s < FAR else end_s
    return checked_separation(
        context, context.timed[:count], until_s, last_turn_s if size > 1 else -FAR, margin_nmi
    )


@inlined
def whole_route_separation(context: SearchContext, route: Table[TimedPoint]) -> float:
    """`checked_separation` for a route that is already cleared, and whose turns are as they are."""
    return checked_separation(context, route, FAR, -FAR, 0.0)


@inlined
def whole_path_separation(context: SearchContext, size: int) -> float:
    return checked_path_separation(context, size, True, 0.0)


@entry
def broken_limits(context: SearchContext, grid: Grid, size: int) -> int:
    """The flags of the limits that the first points of `context.path` break, as a whole path."""
    limits, transit, path = context.limits, context.transit, context.path[:size]
    sector = context.walls[: context.volumes[SECTOR].last]
    broken = TOO_MANY_WAYPOINTS if size - 2 > limits.max_waypoints else 0
    direction = transit.direction
    for i in range(1, size):
        leg = path[i] - path[i - 1]
        is_new = size > 2 and not (i == 1 and path[i] == transit.cleared_to)
        if length(leg) < (shortest_leg(limits) if is_new else NO_LENGTH_NMI):
            broken |= SHORT_LEG
        if not turn_is_allowed(limits, direction, leg):
            broken |= SHARP_TURN
        if first_wall(grid.walls, transit, path[i - 1], path[i]) >= 0 or (
            i < size - 1 and not contains(sector, path[i])
        ):
            broken |= MEETS_WALL
        direction = unit(leg)
    if not turn_is_allowed(limits, direction, transit.onward) or (
        limits.flyable and not spoken_turns_are_allowed(context, size)
    ):
        broken |= SHARP_TURN
    if path_delay_s(context, size) > limits.max_delay_s + SAME_DELAY_S:
        broken |= TOO_LATE
    return broken


@compiled
def is_cleared_path(context: SearchContext, size: int) -> bool:
    same = 0
    while same < min(size, context.counts.cleared_path) and context.path[same] == context.cleared_path[same]:
        same += 1
    return same == size == context.counts.cleared_path


@entry
def record_route(context: SearchContext, size: int, separation: float, outcome: Outcome) -> None:
    """Make the first points of `context.path` the outcome, and put the whole route in `with_levels`."""
    transit, counts = context.transit, context.counts
    count, _ = time_path(context, size, True)
    profile = context.profile[: counts.profile]
    count = apply_vertical_profile(context.timed[:count], profile, context.with_levels)
    outcome.first_point, outcome.last_point, outcome.first_path_point, outcome.last_path_point = (
        0,
        count,
        0,
        size,
    )
    outcome.end_s = context.with_levels[count - 1].time_s
    delay_s = outcome.end_s - context.task.filed_end_s
    outcome.status, outcome.separation = REROUTED, separation
    outcome.cost = cost_of(context.limits, delay_s, separation)
    outcome.start_s, outcome.direction = transit.start_s, transit.direction
