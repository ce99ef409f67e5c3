"""Reading a path whose turns are chords: the track inside a turn, and the corners that the turns fly by."""

import cmath
import math
from collections.abc import Collection, Iterator

from atc_desktop.flying.motion import turn_angle, unit
from atc_desktop.flying.timed_points import TimedPoint, airspeed_after, leg_end_at
from atc_desktop.flying.turns import CHORD_RAD, direction_after

_STRAIGHT_RAD = 1e-6
_LONGEST_CHORD_RAD = 1.01 * CHORD_RAD
_SHARPEST_CORNER_RAD = math.radians(120)
_AT_WAYPOINT_NMI = 0.3


def track_at(flown: list[TimedPoint], time_s: float, first_track: complex, acceleration: float) -> complex:
    """The direction over the ground at a time. Inside a turn it is that of the arc, and not of the chord."""
    i = leg_end_at(flown, time_s) - 1
    track, start, end = direction_after(flown, i), flown[i], flown[i + 1]
    angle = (end.time_s - start.time_s) * acceleration / airspeed_after(flown, i)
    bend = turn_angle(direction_after(flown, i - 1) if i else first_track, track)
    if not angle < _LONGEST_CHORD_RAD or abs(bend) < angle / 4:
        return track
    share = (time_s - start.time_s) / (end.time_s - start.time_s)
    through_air = (end.point - start.point) / (end.time_s - start.time_s) - start.wind
    return unit(through_air * cmath.rect(1, math.copysign(angle, bend) * (share - 0.5)) + start.wind)


def corners_of(
    flown: list[TimedPoint], track: complex, acceleration: float, waypoints: Collection[complex]
) -> list[complex]:
    """The points of a route that gives the same path when it is flown. `track` is that at the start.

    A simple turn becomes the one corner that it flies by, which may be among the `waypoints`. Any other keeps
    its chords.
    """
    corners = [flown[0].point]
    for first, last in _turns(flown, acceleration):
        before = direction_after(flown, first - 1) if first else track
        after = direction_after(flown, min(last, len(flown) - 2))
        start, end = flown[first].point, flown[last].point
        corner = _corner(start, before, end, after)
        if corner is not None and last < len(flown) - 1:
            nearest = min(waypoints, key=lambda waypoint: abs(waypoint - corner))
            corners.append(nearest if abs(nearest - corner) < _AT_WAYPOINT_NMI else corner)
        elif first < last or abs(turn_angle(before, after)) > _STRAIGHT_RAD or start in waypoints:
            corners += (row.point for row in flown[max(first, 1) : min(last + 1, len(flown) - 1)])
    return [*corners, flown[-1].point]


def _turns(flown: list[TimedPoint], acceleration: float) -> Iterator[tuple[int, int]]:
    """The first and last index of each run of points that are no further apart than a turn's chords."""
    first = 0
    for i in range(len(flown) - 1):
        if (flown[i + 1].time_s - flown[i].time_s) * acceleration / airspeed_after(
            flown, i
        ) > _LONGEST_CHORD_RAD:
            yield first, i
            first = i + 1
    yield first, len(flown) - 1


def _corner(start: complex, before: complex, end: complex, after: complex) -> complex | None:
    """Where the legs on either side of a turn meet. None if flying by that point would be another turn."""
    angle, chord = turn_angle(before, after), (end - start) / unit(before)
    if start == end or not _STRAIGHT_RAD < abs(angle) < _SHARPEST_CORNER_RAD:
        return None
    outbound = chord.imag / math.sin(angle)
    inbound = chord.real - outbound * math.cos(angle)
    return start + unit(before) * inbound if 0 < inbound / 2 < outbound < inbound * 2 else None
