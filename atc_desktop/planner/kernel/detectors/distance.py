"""Algorithm 2: conflict detection by the closest point of approach. It is exact."""

import math

from atc_desktop.planner.kernel.geometry import closest_time, dot
from atc_desktop.planner.kernel.jit import inlined
from atc_desktop.planner.kernel.records import FAR, Fan, Leg, Table


@inlined
def relative(threat: Leg, origin: complex, time_s: float) -> tuple[complex, float, float]:
    """Where a threat is, or would have been, at `time_s`, and how long after that it begins and ends."""
    offset = threat.point + threat.velocity * (time_s - threat.start_s) - origin
    return offset, max(threat.start_s - time_s, 0.0), threat.end_s - time_s


@inlined
def _miss_squared(offset: complex, closing: complex, first: float, last: float) -> float:
    miss = offset + closing * closest_time(offset, closing, first, last)
    return dot(miss, miss) if first <= last else FAR * FAR


@inlined
def leg_separation(
    threats: Table[Leg], origin: complex, time_s: float, velocity: complex, duration_s: float, radius: float
) -> float:
    """The least distance from any threat along a leg, or the first found that is below `radius`."""
    least = FAR * FAR
    for threat in threats:
        offset, first, last = relative(threat, origin, time_s)
        if first <= min(last, duration_s):
            least = min(
                least, _miss_squared(offset, threat.velocity - velocity, first, min(last, duration_s))
            )
            if least < radius * radius:
                break
    return math.sqrt(least)


@inlined
def fan_separations(threats: Table[Leg], origin: complex, time_s: float, fan: Fan, count: int) -> None:
    """The same for many legs at once."""
    least = fan.separation_squared
    for i in range(count):
        least[i] = FAR * FAR
    for threat in threats:
        offset, first, last = relative(threat, origin, time_s)
        velocity = threat.velocity
        for i in range(count):
            closing = velocity - complex(fan.east[i], fan.north[i]) * fan.per_second[i]
            least[i] = min(least[i], _miss_squared(offset, closing, first, min(last, fan.duration_s[i])))
