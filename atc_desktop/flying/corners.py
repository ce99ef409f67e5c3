"""A path with real turns, redrawn as a route from corner to corner, for files and for the search."""

import math
from collections.abc import Collection, Iterator

from atc_desktop.flying.motion import turn_angle, turn_radius, unit
from atc_desktop.flying.timed_points import TimedPoint, airspeed_after
from atc_desktop.flying.turns import CHORD_RAD, direction_after

_STRAIGHT_RAD = 1e-6
_SHARPEST_CORNER_RAD = math.radians(120)
_AT_WAYPOINT_NMI = 0.3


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
        airspeed = airspeed_after(flown, i)
        chord_s = turn_radius(airspeed, acceleration) * CHORD_RAD / airspeed
        if flown[i + 1].time_s - flown[i].time_s > 1.1 * chord_s:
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
