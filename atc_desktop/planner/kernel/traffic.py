"""Other flights: storing their legs, and picking out those that matter."""

import math

from atc_desktop.model.units import VERTICAL_SEPARATION_LEVELS
from atc_desktop.planner.kernel.geometry import length, unit, within
from atc_desktop.planner.kernel.jit import entry, inner
from atc_desktop.planner.kernel.records import FAR, Leg, Row, Table, Track
from atc_desktop.planner.kernel.rows import drape, extract_profile
from atc_desktop.planner.kernel.turns import fly

_TOO_CLOSE_LEVELS = VERTICAL_SEPARATION_LEVELS - 1e-7


@entry
def fly_route(
    rows: Table[Row], direction: complex, acceleration: float, scratch: Table[Row], flown: Table[Row]
) -> int:
    """A whole route as flown, levels included."""
    bends = extract_profile(rows, scratch)
    count, _ = fly(rows, direction, acceleration, scratch[bends:])
    return drape(scratch[bends : bends + count], scratch[:bends], flown)


@entry
def store_track(
    tracks: Table[Track], owner: int, legs: Table[Leg], used: int, rows: Table[Row], flown: Table[Row]
) -> int:
    track = tracks[owner]
    track.first, track.middle = used, used + len(rows) - 1
    track.start_s, track.end_s, track.low, track.high = rows[0].time_s, -FAR, FAR, -FAR
    for route in (rows, flown):
        for i in range(1, len(route)):
            a, b, leg = route[i - 1], route[i], legs[used]
            per_second = 1 / (b.time_s - a.time_s)
            leg.start_s, leg.end_s, leg.owner = a.time_s, b.time_s, owner
            leg.point, leg.velocity = a.point, (b.point - a.point) * per_second
            leg.level, leg.climb = a.level, (b.level - a.level) * per_second
            track.low, track.high = min(track.low, a.level, b.level), max(track.high, a.level, b.level)
            track.end_s = max(track.end_s, b.time_s)
            used += 1
    track.last = used
    return used


@inner
def is_apart(track: Track, from_s: float, until_s: float, low: float, high: float) -> bool:
    """Whether a track is wholly at another time or at other levels."""
    levels_apart = max(track.low - high, low - track.high)
    return track.end_s < from_s or track.start_s > until_s or levels_apart > _TOO_CLOSE_LEVELS


@inner
def cut_threats(legs: Table[Leg], profile: Table[Row], from_s: float, threats: Table[Leg], count: int) -> int:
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
            begin, end = within(above, leg.climb - climb, -_TOO_CLOSE_LEVELS, _TOO_CLOSE_LEVELS)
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


@inner
def select_near(
    threats: Table[Leg],
    origin: complex,
    time_s: float,
    target: complex,
    speed: float,
    reach: float,
    radius: float,
    near: Table[Leg],
) -> int:
    """Keep the threats that could come within `radius` of any route to the target no longer than `reach`.

    Such a route never lags the direct one by more than its extra length, nor leaves the ellipse, so the
    aircraft is inside a box that slides along the direct route.
    """
    direct, to_axis = length(target - origin), unit(target - origin).conjugate()
    lag, width = reach - direct + radius, math.sqrt(max(reach * reach - direct * direct, 0.0)) / 2 + radius
    duration_s = reach / speed
    count = 0
    for threat in threats:
        first, last = max(threat.start_s - time_s, 0.0), min(threat.end_s - time_s, duration_s)
        offset = (threat.point + threat.velocity * (time_s - threat.start_s) - origin) * to_axis
        velocity = threat.velocity * to_axis
        abreast, passed = within(offset.real, velocity.real - speed, -lag, radius)
        enters, leaves = within(offset.imag, velocity.imag, -width, width)
        if max(first, abreast, enters) <= min(last, passed, leaves):
            near[count] = threat
            count += 1
    return count
