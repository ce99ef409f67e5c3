"""Separation when each flight may be steadily faster or slower than predicted.

A flight seen at s, with an error of up to e, reaches the point predicted for t at some time from
s + (t − s)/(1 + e) to s + (t − s)/(1 − e). So while the ownship is at the point predicted for t, a threat
may be at any of its own from `earliest_s + t·ratio` to `latest_s + t/ratio`. Those are fields of a threat.
"""

from atc_desktop.planner.kernel.jit import compiled, entry, inlined
from atc_desktop.planner.kernel.motion.geometry import closest_approach, cross
from atc_desktop.planner.kernel.records import FAR, Leg


@compiled
def set_speed_error(threat: Leg, error: float, own_seen_s: float, other_seen_s: float) -> None:
    threat.ratio = (1 - error) / (1 + error)
    threat.inverse_ratio = (1 + error) / (1 - error)
    threat.earliest_s = own_seen_s * (1 - threat.ratio) + error * (other_seen_s - own_seen_s)
    threat.latest_s = own_seen_s * (1 - threat.inverse_ratio) - error * (other_seen_s - own_seen_s)


@compiled
def has_speed_error(threat: Leg) -> bool:
    return threat.ratio < 1


@compiled
def threat_times(threat: Leg, own_from_s: float, own_until_s: float) -> tuple[float, float]:
    """The span of its own predicted times at which a threat can be, during a span of the ownship's."""
    return threat.earliest_s + own_from_s * threat.ratio, threat.latest_s + own_until_s * threat.inverse_ratio


@compiled
def own_times(threat: Leg, from_s: float, until_s: float) -> tuple[float, float]:
    """The span of its own predicted times at which the ownship can be, during a span of a threat's."""
    return (from_s - threat.latest_s) * threat.ratio, (until_s - threat.earliest_s) * threat.inverse_ratio


@compiled
def _shared_times(threat: Leg, time_s: float, duration_s: float) -> tuple[float, float, float, float]:
    """How far a threat's leg and the ownship's can overlap in time, as four numbers of seconds.

    The first two are the least and the most that the threat can be along its leg as the ownship's starts. The
    others are the first and the last time along the ownship's leg at which the threat can be on its own.
    """
    low, high = threat_times(threat, time_s, time_s)
    begin_s, end_s = own_times(threat, threat.start_s, threat.end_s)
    return (
        low - threat.start_s,
        high - threat.start_s,
        max(begin_s - time_s, 0.0),
        min(end_s - time_s, duration_s),
    )


@inlined
def may_come_within(
    threat: Leg, origin: complex, time_s: float, velocity: complex, duration_s: float, distance: float
) -> bool:
    """Whether a threat might come within a distance of a leg. False is certain, and settles most cases.

    The test is quick, because a threat is never far from where it is at its earliest.
    """
    low, high, first, last = _shared_times(threat, time_s, duration_s)
    distance += threat.speed * (high - low + last * (threat.inverse_ratio - threat.ratio))
    offset = threat.point - origin + threat.velocity * low
    closing = threat.velocity * threat.ratio - velocity
    return (first <= last) & (closest_approach(offset, closing, first, last)[1] < distance * distance)


@entry
def worst_approach(
    threat: Leg, origin: complex, time_s: float, velocity: complex, duration_s: float
) -> tuple[float, float]:
    """How long into a leg the ownship can be nearest a threat, and the square of that distance.

    With the ownship x seconds along its leg and the threat y along its own, the pairs that can happen at once
    are a rectangle less two corners. The offset is linear in x and y, so it is least at 0, where the tracks
    cross, or on one of the six edges.
    """
    offset = threat.point - origin
    other = threat.velocity
    span_s = threat.end_s - threat.start_s
    ratio, inverse = threat.ratio, threat.inverse_ratio
    low, high, first, last = _shared_times(threat, time_s, duration_s)
    if first > last:
        return 0.0, FAR * FAR
    turned = cross(velocity, other)
    if abs(turned) > 1e-12:
        x, y = cross(offset, other) / turned, cross(offset, velocity) / turned
        if first <= x <= last and max(low + x * ratio, 0.0) <= y <= min(high + x * inverse, span_s):
            return x, 0.0
    leaves_start, meets_end = -low * inverse, (span_s - high) * ratio
    when, least = 0.0, FAR * FAR
    for y, slope, begin, end in (
        (0.0, 0.0, first, min(last, leaves_start)),
        (low, ratio, max(first, leaves_start), last),
        (high, inverse, first, min(last, meets_end)),
        (span_s, 0.0, max(first, meets_end), last),
    ):
        x, squared = closest_approach(offset + other * y, other * slope - velocity, begin, end)
        if squared < least:
            when, least = x, squared
    for x in (first, last):
        begin, end = max(low + x * ratio, 0.0), min(high + x * inverse, span_s)
        _, squared = closest_approach(offset - velocity * x, other, begin, end)
        if squared < least:
            when, least = x, squared
    return when, least
