"""A route as it is really flown: turns at a set bank angle, drawn as short chords.

The planner's kernel compiles these same functions.
"""

import math
from typing import NamedTuple

from atc_desktop.flying.motion import (
    SHARPEST_ANTICIPATED_RAD,
    heading_for_track,
    leg_duration,
    length,
    turn_abeam,
    turn_angle,
    turn_anticipation,
    turn_chord,
    turn_over_ground,
    turn_radius,
    turn_to_point,
    unit,
)
from atc_desktop.flying.timed_points import Table, TimedPoint, airspeed_after, append_point

# Chords are within 0.01 nmi of the arc. A turn no larger than one chord's is taken as instant, so a
# route that has already been flown is left exactly as it is.
CHORD_RAD = math.radians(5)
MAX_CHORDS = 74


class Progress(NamedTuple):
    """How far a route has been flown: up to the turn at its point number `corner`, in so many `rows`.

    `no_room_s` is the time on the route of the first turn that had no room.
    """

    corner: int
    rows: int
    track: complex
    must_turn: bool
    no_room_s: float


def append_turn(
    flown: Table[TimedPoint],
    count: int,
    heading: complex,
    angle: float,
    radius: float,
    airspeed: float,
    wind: complex,
) -> int:
    """Fly a turn, which is a circle in the air, from the last point. Returns the new count of points."""
    chords = int(abs(angle) / CHORD_RAD) + 1
    each = angle / chords
    chord, rotation = turn_chord(heading, each, radius), complex(math.cos(each), math.sin(each))
    time_s, point, each_s = flown[count - 1].time_s, flown[count - 1].point, radius * abs(each) / airspeed
    flown[count - 1].wind = wind
    for _ in range(chords):
        time_s += each_s
        point += chord + wind * each_s
        chord *= rotation
        count = append_point(flown, count, time_s, point, 0.0)
    return count


def _append_straight(flown: Table[TimedPoint], count: int, route: Table[TimedPoint], early: float) -> int:
    """Fly towards the end of a straight route, and stop `early`. Speed and wind change where they did."""
    last = len(route) - 1
    corner, start = route[last].point, flown[count - 1].point
    direction, room = unit(corner - start), length(corner - start)
    for i in range(last):
        airspeed, wind, to_go = airspeed_after(route, i), route[i].wind, early
        if i + 1 < last:
            to_go = length(corner - route[i + 1].point)
            if to_go >= room or (
                route[i + 1].wind == wind and abs(airspeed_after(route, i + 1) - airspeed) < 1e-7
            ):
                continue
        here, end = flown[count - 1], corner - direction * max(to_go, early)
        here.wind = wind
        count = append_point(
            flown, count, here.time_s + leg_duration(end - here.point, airspeed, wind), end, 0.0
        )
        if to_go <= early:
            break
    return count


def has_begun_turn(to_corner: complex, onward: complex, radius: float) -> bool:
    """Whether a corner is so near that the aircraft is already flying by it."""
    angle = turn_angle(to_corner, onward)
    return abs(angle) > CHORD_RAD and length(to_corner) < turn_anticipation(angle, radius)


def direction_after(route: Table[TimedPoint], i: int) -> complex:
    return unit(route[i + 1].point - route[i].point)


def next_corner(route: Table[TimedPoint], i: int) -> int:
    """The next point at which the track changes or a new route starts, or the last."""
    along, j = direction_after(route, i), i + 1
    while j < len(route) - 1 and not route[j].overfly and length(direction_after(route, j) - along) <= 1e-6:
        j += 1
    return j


def _track_after(heading: complex, angle: float, drift: complex) -> complex:
    return unit(heading * complex(math.cos(angle), math.sin(angle)) + drift)


def turn_towards(offset: complex, heading: complex, radius: float, drift: complex) -> tuple[float, bool]:
    """The turn towards a point, and whether that is too near for it: inside the circle, or just behind."""
    angle, fitted = turn_to_point(offset, heading, radius, drift)
    # In a wind, the point may also drift into the circle during the turn, which then ends facing away.
    onward = offset - turn_over_ground(heading, angle, radius, drift)[0]
    is_missed = abs(turn_angle(_track_after(heading, angle, drift), onward)) > CHORD_RAD
    return angle, fitted < radius or is_missed or (abs(angle) > math.pi and length(offset) < radius)


def fly_to_corner(
    route: Table[TimedPoint], done: Progress, acceleration: float, flown: Table[TimedPoint]
) -> Progress:
    """Fly on, without levels, until the turn at the route's next corner is due.

    Like an autopilot, it banks towards that corner, and leaves it as soon as a turn would just meet the next
    leg. A corner that is inside its turning circle, or just behind it, is left when it is abeam.
    """
    i, count, track, must_turn, no_room_s = done
    j = next_corner(route, i)
    corner = route[j].point
    if must_turn or route[i].overfly:
        leg = i if route[i].overfly else i - 1
        airspeed, wind = airspeed_after(route, leg), route[leg].wind
        drift, radius = wind * (1 / airspeed), turn_radius(airspeed, acceleration)
        heading, offset = heading_for_track(track, drift), corner - flown[count - 1].point
        angle, is_too_near = turn_towards(offset, heading, radius, drift)
        if is_too_near:
            angle = turn_abeam(offset, heading, radius)
        count = append_turn(flown, count, heading, angle, radius, airspeed, wind)
        if is_too_near:
            return Progress(
                j, count, _track_after(heading, angle, drift), True, min(no_room_s, route[i].time_s)
            )
    room, track = length(corner - flown[count - 1].point), unit(corner - flown[count - 1].point)
    must_turn, early = False, 0.0
    if j < len(route) - 1 and not route[j].overfly:
        airspeed, onward = airspeed_after(route, j - 1), route[next_corner(route, j)].point - corner
        drift = route[j - 1].wind * (1 / airspeed)
        heading = heading_for_track(track, drift)
        angle = abs(turn_angle(heading, heading_for_track(onward, drift)))
        must_turn = angle > CHORD_RAD + 1e-6
        if must_turn:
            early = turn_anticipation(angle, turn_radius(airspeed, acceleration)) * length(heading + drift)
            if early > min(room, length(onward)) or angle > SHARPEST_ANTICIPATED_RAD:
                no_room_s, early = min(no_room_s, route[j].time_s), min(early, room)
    return Progress(j, _append_straight(flown, count, route[i : j + 1], early), track, must_turn, no_room_s)
