"""How near the ownship passes other traffic. This is Algorithm 2, the distance detector, and it is exact."""

import math

from atc_desktop.planner.kernel.context import CandidateLegs
from atc_desktop.planner.kernel.jit import compiled, entry
from atc_desktop.planner.kernel.motion.geometry import closest_approach, times_within_circle
from atc_desktop.planner.kernel.motion.speed_error import (
    has_speed_error,
    may_come_within,
    own_times,
    worst_approach,
)
from atc_desktop.planner.kernel.records import FAR, Leg, Table, TimedPoint

_HALVINGS = 24


@compiled
def relative_to(threat: Leg, origin: complex, time_s: float) -> tuple[complex, float, float]:
    """Where a threat is, or would have been, at `time_s`, and how long after that it begins and ends."""
    offset = threat.point + threat.velocity * (time_s - threat.start_s) - origin
    return offset, max(threat.start_s - time_s, 0.0), threat.end_s - time_s


@compiled
def leg_separation(
    threats: Table[Leg],
    origin: complex,
    time_s: float,
    velocity: complex,
    duration_s: float,
    radius: float,
    enough: float,
) -> float:
    """The least distance from any threat along a leg, within the speed error, up to `enough`.

    The first distance found below `radius` is returned at once.
    """
    least = enough
    for threat in threats:
        squared = FAR * FAR
        if not has_speed_error(threat):
            offset, first, last = relative_to(threat, origin, time_s)
            last = min(last, duration_s)
            if first <= last:
                _, squared = closest_approach(offset, threat.velocity - velocity, first, last)
        else:
            begin_s, end_s = own_times(threat, threat.start_s, threat.end_s)
            is_at_same_time = begin_s <= time_s + duration_s and end_s >= time_s
            if is_at_same_time and may_come_within(threat, origin, time_s, velocity, duration_s, least):
                _, squared = worst_approach(threat, origin, time_s, velocity, duration_s)
        if squared < least * least:
            least = math.sqrt(squared)
            if least < radius:
                break
    return least


@entry
def route_separation(
    route: Table[TimedPoint], threats: Table[Leg], until_s: float, radius: float, enough: float
) -> float:
    """The least distance from any threat along a route until `until_s`, as `leg_separation` finds it."""
    least = enough
    for i in range(1, len(route)):
        a, b = route[i - 1], route[i]
        velocity = (b.point - a.point) * (1 / (b.time_s - a.time_s))
        least = leg_separation(
            threats, a.point, a.time_s, velocity, min(b.time_s, until_s) - a.time_s, radius, least
        )
        if least < radius:
            break
    return least


@compiled
def find_separations(
    threats: Table[Leg],
    origin: complex,
    time_s: float,
    legs: CandidateLegs,
    count: int,
    radius: float,
    enough: float,
) -> None:
    """Fill in the square of `leg_separation` for many legs at once, in loops of vector instructions."""
    least = legs.separation_squared
    for i in range(count):
        least[i] = enough * enough
    for threat in threats:
        if has_speed_error(threat):
            may_matter = legs.cost  # not yet in use
            for i in range(count):
                own = complex(legs.east[i], legs.north[i]) * legs.per_second[i]
                is_near = may_come_within(
                    threat, origin, time_s, own, legs.duration_s[i], math.sqrt(least[i])
                )
                may_matter[i] = is_near & (least[i] >= radius * radius)
            for i in range(count):
                if may_matter[i]:
                    own = complex(legs.east[i], legs.north[i]) * legs.per_second[i]
                    least[i] = min(
                        least[i], worst_approach(threat, origin, time_s, own, legs.duration_s[i])[1]
                    )
        else:
            offset, first, last = relative_to(threat, origin, time_s)
            velocity = threat.velocity
            for i in range(count):
                closing = velocity - complex(legs.east[i], legs.north[i]) * legs.per_second[i]
                _, squared = closest_approach(offset, closing, first, min(last, legs.duration_s[i]))
                least[i] = min(least[i], squared)


@compiled
def predicted_time_inside(
    threat: Leg, origin: complex, time_s: float, velocity: complex, duration_s: float, radius: float
) -> tuple[float, float, float, float]:
    """Seconds from `time_s` until a leg enters a threat's circle, leaves it and is closest; and how close."""
    offset, first, last = relative_to(threat, origin, time_s)
    closing = threat.velocity - velocity
    last = min(last, duration_s)
    begin, end = times_within_circle(offset, closing, radius)
    closest_s, squared = closest_approach(offset, closing, first, last)
    return max(begin, first), min(end, last), closest_s, math.sqrt(squared)


@entry
def possible_time_inside(
    threat: Leg, origin: complex, time_s: float, velocity: complex, duration_s: float, radius: float
) -> tuple[float, float, float, float]:
    """What `predicted_time_inside` gives, but within the speed error, by the ownship's predicted times.

    The stretch of the leg on which separation can be lost is all in one piece, so its ends are found by
    halving.
    """
    if not has_speed_error(threat):
        return predicted_time_inside(threat, origin, time_s, velocity, duration_s, radius)
    duration_s = min(duration_s, own_times(threat, threat.start_s, threat.end_s)[1] - time_s)
    closest_s, squared = worst_approach(threat, origin, time_s, velocity, duration_s)
    if squared >= radius * radius:
        return FAR, -FAR, closest_s, math.sqrt(squared)
    begin = end = closest_s
    for clear_s in (0.0, duration_s):
        inside_s = closest_s
        for _ in range(_HALVINGS):
            middle_s = (clear_s + inside_s) / 2
            there = origin + velocity * middle_s
            if worst_approach(threat, there, time_s + middle_s, velocity, 0.0)[1] < radius * radius:
                inside_s = middle_s
            else:
                clear_s = middle_s
        begin, end = min(begin, clear_s), max(end, clear_s)
    return begin, end, closest_s, math.sqrt(squared)
