"""Other flights: storing their legs, and picking out those that matter."""

import math

from atc_desktop.flying.motion import length, unit
from atc_desktop.flying.profile import apply_vertical_profile, extract_profile
from atc_desktop.model.levels import (
    HIGH_VERTICAL_SEPARATION_LEVELS,
    HIGHEST_REDUCED_LEVEL,
    VERTICAL_SEPARATION_LEVELS,
    vertical_minimum,
)
from atc_desktop.planner.kernel.context import PackedTraffic
from atc_desktop.planner.kernel.jit import compiled, entry
from atc_desktop.planner.kernel.motion.geometry import times_within
from atc_desktop.planner.kernel.motion.speed_error import (
    has_speed_error,
    own_times,
    set_speed_error,
    threat_times,
)
from atc_desktop.planner.kernel.motion.turns import fly_turns
from atc_desktop.planner.kernel.records import (
    FAR,
    Leg,
    LegRange,
    Node,
    SectorTransit,
    Table,
    Task,
    TimedPoint,
)

_EXACT_LEVELS = 1e-7  # exactly the minimum is separated, whichever way the last digit was rounded


@entry
def fly_route(
    route: Table[TimedPoint],
    direction: complex,
    acceleration: float,
    scratch: Table[TimedPoint],
    flown: Table[TimedPoint],
) -> int:
    """A whole route as flown, levels included."""
    size = extract_profile(route, scratch)
    count, _ = fly_turns(route, direction, acceleration, scratch[size:])
    return apply_vertical_profile(scratch[size : size + count], scratch[:size], flown)


@entry
def store_trajectory(
    traffic: PackedTraffic,
    number: int,
    route: Table[TimedPoint],
    direction: complex,
    flown: Table[TimedPoint],
) -> bool:
    """Put a trajectory after the one with the number before it. False if there is no room."""
    used = traffic.ranges[number - 1].last if number > 0 else 0
    first_point = traffic.ranges[number - 1].last_point if number > 0 else 0
    if (
        number >= len(traffic.ranges)
        or used + len(route) + len(flown) > len(traffic.legs)
        or first_point + len(route) > len(traffic.points)
    ):
        return False
    span = traffic.ranges[number]
    span.first_point, span.last_point = first_point, first_point + len(route)
    span.direction = direction
    for i in range(len(route)):
        traffic.points[first_point + i] = route[i]
    span.first, span.first_flown = used, used + len(route) - 1
    span.start_s, span.end_s, span.low, span.high = route[0].time_s, -FAR, FAR, -FAR
    for points in (route, flown):
        for i in range(1, len(points)):
            a, b, leg = points[i - 1], points[i], traffic.legs[used]
            per_second = 1 / (b.time_s - a.time_s)
            leg.start_s, leg.end_s, leg.owner = a.time_s, b.time_s, number
            leg.point, leg.velocity = a.point, (b.point - a.point) * per_second
            leg.level, leg.climb = a.level, (b.level - a.level) * per_second
            span.low, span.high = min(span.low, a.level, b.level), max(span.high, a.level, b.level)
            span.end_s = max(span.end_s, b.time_s)
            used += 1
    span.last = used
    return True


@compiled
def is_apart(other: LegRange, from_s: float, until_s: float, low: float, high: float) -> bool:
    """Whether a trajectory is wholly at another time or at other levels."""
    levels_apart = max(other.low - high, low - other.high)
    is_above_or_below = levels_apart > vertical_minimum(high, other.high) - _EXACT_LEVELS
    return other.end_s < from_s or other.start_s > until_s or is_above_or_below


@compiled
def _times_too_close(
    level: float, climb: float, own_level: float, own_climb: float, slack: float
) -> tuple[float, float]:
    """When two steady climbs are within the vertical minimum. The ownship may be `slack` levels off."""
    above, rate, slack = level - own_level, climb - own_climb, slack - _EXACT_LEVELS
    begin, end = times_within(
        above, rate, -VERTICAL_SEPARATION_LEVELS - slack, VERTICAL_SEPARATION_LEVELS + slack
    )
    limit = HIGH_VERTICAL_SEPARATION_LEVELS + slack
    near_from, near_until = times_within(above, rate, -limit, limit)
    for start, each_climb in ((level - _EXACT_LEVELS, climb), (own_level + slack, own_climb)):
        high_from, high_until = times_within(start, each_climb, HIGHEST_REDUCED_LEVEL, FAR)
        if max(near_from, high_from) <= min(near_until, high_until):
            begin, end = min(begin, max(near_from, high_from)), max(end, min(near_until, high_until))
    return begin, end


@compiled
def append_threats(
    legs: Table[Leg], seen_s: float, profile: Table[TimedPoint], task: Task, threats: Table[Leg], count: int
) -> int:
    """Add the parts of a flight's legs that can be within the vertical minimum of the ownship's profile.

    The profile's last level is held. With speed error the parts of one leg can overlap, and are then joined.
    So are any that would make more threats than there are legs and points of the profile together.
    """
    splits_left = len(profile) - 1
    for leg in legs:
        leg_first = count
        for i in range(len(profile)):
            own, threat = profile[i], threats[count]
            end_s, climb = FAR, 0.0
            if i + 1 < len(profile):
                end_s = profile[i + 1].time_s
                climb = (profile[i + 1].level - own.level) / (end_s - own.time_s)
            set_speed_error(threat, task.speed_error, task.seen_s, seen_s)
            first_s, last_s = threat_times(threat, own.time_s, end_s)
            first_s, last_s = max(first_s, leg.start_s, task.from_s), min(last_s, leg.end_s)
            if first_s > last_s:
                continue
            soonest_s, latest_s = own_times(threat, last_s, last_s)
            begin, end = _times_too_close(
                leg.level + leg.climb * (first_s - leg.start_s),
                leg.climb,
                own.level + climb * (first_s - own.time_s),
                climb,
                abs(climb) * max(last_s - soonest_s, latest_s - last_s),
            )
            first_s, last_s = first_s + max(begin, 0.0), min(first_s + end, last_s)
            if first_s > last_s:
                continue
            before = threats[max(count - 1, 0)]
            goes_on = count > 0 and before.owner == leg.owner and before.end_s == first_s
            is_joined = count > leg_first and task.speed_error > 0
            if is_joined and first_s > before.end_s and splits_left > 0:
                is_joined, splits_left = False, splits_left - 1
            if (goes_on and before.velocity == leg.velocity) or is_joined:
                threat, first_s, last_s = before, min(first_s, before.start_s), max(last_s, before.end_s)
            else:
                count += 1
            threat.start_s, threat.end_s, threat.owner = first_s, last_s, leg.owner
            threat.point, threat.velocity = leg.point + leg.velocity * (first_s - leg.start_s), leg.velocity
            threat.speed = length(leg.velocity)
    return count


@compiled
def select_threats(
    threats: Table[Leg],
    transit: SectorTransit,
    node: Node,
    time_left_s: float,
    reach: float,
    radius: float,
    kept: Table[Leg],
) -> int:
    """Keep the threats that could come within `radius` of a route that reaches the target in the time left.

    Such a route is no longer than `reach`, so it stays in that ellipse. It also lags the fastest progress
    towards the target by no more than it can make up, so the aircraft is inside a box that slides along.
    """
    origin, time_s = node.point, node.time_s
    direct, to_axis = length(transit.target - origin), unit(transit.target - origin).conjugate()
    speed = transit.speed + (transit.wind * to_axis).real
    lag, width = speed * time_left_s - direct, math.sqrt(max(reach * reach - direct * direct, 0.0)) / 2
    count, end_s = 0, time_s + time_left_s
    for threat in threats:
        skew_s, near = 0.0, radius
        if has_speed_error(threat):
            earliest_s, latest_s = threat_times(threat, end_s, end_s)
            skew_s = max(end_s - earliest_s, latest_s - end_s)
            near += threat.speed * skew_s
        first, last = (
            max(threat.start_s - skew_s - time_s, 0.0),
            min(threat.end_s + skew_s - time_s, time_left_s),
        )
        offset = (threat.point + threat.velocity * (time_s - threat.start_s) - origin) * to_axis
        velocity = threat.velocity * to_axis
        abreast, passed = times_within(offset.real, velocity.real - speed, -lag - near, near)
        enters, leaves = times_within(offset.imag, velocity.imag, -width - near, width + near)
        if max(first, abreast, enters) <= min(last, passed, leaves):
            kept[count] = threat
            count += 1
    return count
