"""Other flights: storing their legs, and picking out those that matter."""

import math

from atc_desktop.model.motion import length
from atc_desktop.model.units import VERTICAL_SEPARATION_LEVELS
from atc_desktop.planner.kernel.context import PackedTraffic
from atc_desktop.planner.kernel.jit import compiled, entry
from atc_desktop.planner.kernel.motion.geometry import times_within, unit
from atc_desktop.planner.kernel.motion.profile import apply_vertical_profile, extract_profile
from atc_desktop.planner.kernel.motion.turns import fly_turns
from atc_desktop.planner.kernel.records import FAR, Leg, LegRange, Node, SectorTransit, Table, TimedPoint

_TOO_CLOSE_LEVELS = VERTICAL_SEPARATION_LEVELS - 1e-7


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
    traffic: PackedTraffic, number: int, route: Table[TimedPoint], flown: Table[TimedPoint]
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
    return other.end_s < from_s or other.start_s > until_s or levels_apart > _TOO_CLOSE_LEVELS


@compiled
def append_threats(
    legs: Table[Leg], profile: Table[TimedPoint], from_s: float, threats: Table[Leg], count: int
) -> int:
    """Add the parts of some legs that are within 1,000 ft of a profile, whose last level is held."""
    for i in range(len(profile)):
        own = profile[i]
        end_s, climb = FAR, 0.0
        if i + 1 < len(profile):
            end_s = profile[i + 1].time_s
            climb = (profile[i + 1].level - own.level) / (end_s - own.time_s)
        for leg in legs:
            first_s, last_s = max(leg.start_s, own.time_s, from_s), min(leg.end_s, end_s)
            if first_s > last_s:
                continue
            above = (
                leg.level + leg.climb * (first_s - leg.start_s) - own.level - climb * (first_s - own.time_s)
            )
            begin, end = times_within(above, leg.climb - climb, -_TOO_CLOSE_LEVELS, _TOO_CLOSE_LEVELS)
            first_s, last_s = first_s + max(begin, 0.0), min(first_s + end, last_s)
            if first_s > last_s:
                continue
            if count > 0:
                before = threats[count - 1]
                if before.owner == leg.owner and before.end_s == first_s and before.velocity == leg.velocity:
                    before.end_s = last_s
                    continue
            threat = threats[count]
            threat.start_s, threat.end_s, threat.owner = first_s, last_s, leg.owner
            threat.point, threat.velocity = leg.point + leg.velocity * (first_s - leg.start_s), leg.velocity
            count += 1
    return count


@compiled
def select_threats(
    threats: Table[Leg], transit: SectorTransit, node: Node, reach: float, radius: float, kept: Table[Leg]
) -> int:
    """Keep the threats that could come within `radius` of any route to the target no longer than `reach`.

    Such a route never lags the direct one by more than its extra length, nor leaves the ellipse, so the
    aircraft is inside a box that slides along the direct route.
    """
    origin, time_s, target, speed = node.point, node.time_s, transit.target, transit.speed
    direct, to_axis = length(target - origin), unit(target - origin).conjugate()
    lag, width = reach - direct + radius, math.sqrt(max(reach * reach - direct * direct, 0.0)) / 2 + radius
    duration_s = reach / speed
    count = 0
    for threat in threats:
        first, last = max(threat.start_s - time_s, 0.0), min(threat.end_s - time_s, duration_s)
        offset = (threat.point + threat.velocity * (time_s - threat.start_s) - origin) * to_axis
        velocity = threat.velocity * to_axis
        abreast, passed = times_within(offset.real, velocity.real - speed, -lag, radius)
        enters, leaves = times_within(offset.imag, velocity.imag, -width, width)
        if max(first, abreast, enters) <= min(last, passed, leaves):
            kept[count] = threat
            count += 1
    return count
