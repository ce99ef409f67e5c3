"""How near the ownship passes other traffic. This is Algorithm 2, the distance detector, and it is exact."""

import math

from atc_desktop.planner.kernel.context import CandidateLegs
from atc_desktop.planner.kernel.jit import compiled
from atc_desktop.planner.kernel.motion.geometry import dot, times_within_circle
from atc_desktop.planner.kernel.records import FAR, Leg, Table, TimedPoint


@compiled
def closest_approach(offset: complex, velocity: complex, first: float, last: float) -> tuple[float, float]:
    """Equations 1 and 4: when offset + velocity·t is nearest the origin, and the square of that distance.

    Only times from `first` to `last` count.
    """
    time = min(max(-dot(offset, velocity) / max(dot(velocity, velocity), 1e-24), first), last)
    miss = offset + velocity * time
    return time, dot(miss, miss) if first <= last else FAR * FAR


@compiled
def relative_to(threat: Leg, origin: complex, time_s: float) -> tuple[complex, float, float]:
    """Where a threat is, or would have been, at `time_s`, and how long after that it begins and ends."""
    offset = threat.point + threat.velocity * (time_s - threat.start_s) - origin
    return offset, max(threat.start_s - time_s, 0.0), threat.end_s - time_s


@compiled
def leg_separation(
    threats: Table[Leg], origin: complex, time_s: float, velocity: complex, duration_s: float, radius: float
) -> float:
    """The least distance from any threat along a leg, or the first found that is below `radius`."""
    least = FAR * FAR
    for threat in threats:
        offset, first, last = relative_to(threat, origin, time_s)
        last = min(last, duration_s)
        if first <= last:
            least = min(least, closest_approach(offset, threat.velocity - velocity, first, last)[1])
            if least < radius * radius:
                break
    return math.sqrt(least)


@compiled
def route_separation(route: Table[TimedPoint], threats: Table[Leg], until_s: float, radius: float) -> float:
    """The same for a route, up to `until_s`."""
    least = FAR
    for i in range(1, len(route)):
        a, b = route[i - 1], route[i]
        velocity = (b.point - a.point) * (1 / (b.time_s - a.time_s))
        duration_s = min(b.time_s, until_s) - a.time_s
        least = min(least, leg_separation(threats, a.point, a.time_s, velocity, duration_s, radius))
        if least < radius:
            break
    return least


@compiled
def find_separations(
    threats: Table[Leg], origin: complex, time_s: float, legs: CandidateLegs, count: int
) -> None:
    """Fill in the least distance from any threat, for many legs at once."""
    least = legs.separation_squared
    for i in range(count):
        least[i] = FAR * FAR
    for threat in threats:
        offset, first, last = relative_to(threat, origin, time_s)
        velocity = threat.velocity
        for i in range(count):
            closing = velocity - complex(legs.east[i], legs.north[i]) * legs.per_second[i]
            _, squared = closest_approach(offset, closing, first, min(last, legs.duration_s[i]))
            least[i] = min(least[i], squared)


@compiled
def time_inside_radius(
    threat: Leg, origin: complex, time_s: float, velocity: complex, duration_s: float, radius: float
) -> tuple[float, float, float, float]:
    """From `time_s`: when a leg enters and leaves a threat's circle, when it is closest, and how close."""
    offset, first, last = relative_to(threat, origin, time_s)
    closing, last = threat.velocity - velocity, min(last, duration_s)
    begin, end = times_within_circle(offset, closing, radius)
    closest_s, squared = closest_approach(offset, closing, first, last)
    return max(begin, first), min(end, last), closest_s, math.sqrt(squared)
