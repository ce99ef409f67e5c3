"""A route as it is really flown: turns at a set bank angle, drawn as short chords."""

import math

from atc_desktop.flying.motion import (
    SHARPEST_ANTICIPATED_RAD,
    heading_for_track,
    leg_duration,
    length,
    turn_angle,
    turn_anticipation,
    turn_chord,
    turn_radius,
    turn_to_point,
)
from atc_desktop.planner.kernel.jit import compiled, entry
from atc_desktop.planner.kernel.motion.geometry import unit
from atc_desktop.planner.kernel.motion.timing import airspeed_after, append_point
from atc_desktop.planner.kernel.records import FAR, Table, TimedPoint

# Chords are within 0.01 nmi of the arc. A turn no larger than one chord's is taken as instant, so a
# route that has already been flown is left exactly as it is.
CHORD_RAD = math.radians(5)
MAX_CHORDS = 74


@compiled
def _append_turn(
    flown: Table[TimedPoint],
    count: int,
    heading: complex,
    angle: float,
    radius: float,
    airspeed: float,
    wind: complex,
) -> int:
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


@compiled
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


@compiled
def has_begun_turn(to_corner: complex, onward: complex, radius: float) -> bool:
    """Whether a corner is so near that the aircraft is already flying by it."""
    angle = turn_angle(to_corner, onward)
    return abs(angle) > CHORD_RAD and length(to_corner) < turn_anticipation(angle, radius)


@compiled
def direction_after(route: Table[TimedPoint], i: int) -> complex:
    return unit(route[i + 1].point - route[i].point)


@compiled
def next_corner(route: Table[TimedPoint], i: int) -> int:
    """The next point at which the track changes or a new route starts, or the last."""
    along, j = direction_after(route, i), i + 1
    while j < len(route) - 1 and not route[j].overfly and length(direction_after(route, j) - along) <= 1e-6:
        j += 1
    return j


@entry
def fly_turns(
    route: Table[TimedPoint], direction: complex, acceleration: float, flown: Table[TimedPoint]
) -> tuple[int, float]:
    """Fly a route from a track, without its levels. Returns the points used, and a time.

    Like an autopilot, it banks towards the next corner, and takes the one after as soon as a turn would just
    meet the next leg. A turn is a circle in the air. The time is that of the first turn without room, since
    the last point flown over, which is where a new route starts. It is FAR if all have room.
    """
    flown[0] = route[0]
    flown[0].level, flown[0].overfly = 0.0, False
    count, no_room_s, airspeed, wind, is_turning = 1, FAR, 1.0, 0j, False
    i = 0
    j = next_corner(route, i)
    while i < len(route) - 1:
        corner = route[j].point
        if route[i].overfly:
            no_room_s, airspeed, wind, is_turning = FAR, airspeed_after(route, i), route[i].wind, True
        if is_turning:
            drift, radius = wind * (1 / airspeed), turn_radius(airspeed, acceleration)
            heading = heading_for_track(direction, drift)
            angle, fitted = turn_to_point(corner - flown[count - 1].point, heading, radius, drift)
            no_room_s = min(no_room_s, route[i].time_s) if fitted < radius else no_room_s
            count = _append_turn(flown, count, heading, angle, fitted, airspeed, wind)
        room, direction = length(corner - flown[count - 1].point), unit(corner - flown[count - 1].point)
        k = j if j == len(route) - 1 else next_corner(route, j)
        airspeed, wind, is_turning, early = airspeed_after(route, j - 1), route[j - 1].wind, False, 0.0
        if k != j and not route[j].overfly:
            onward, drift = route[k].point - corner, wind * (1 / airspeed)
            heading = heading_for_track(direction, drift)
            angle = abs(turn_angle(heading, heading_for_track(onward, drift)))
            is_turning = angle > CHORD_RAD + 1e-6
            if is_turning:
                early = turn_anticipation(angle, turn_radius(airspeed, acceleration)) * length(
                    heading + drift
                )
                if early > min(room, length(onward)) or angle > SHARPEST_ANTICIPATED_RAD:
                    no_room_s, early = min(no_room_s, route[j].time_s), min(early, room)
        count = _append_straight(flown, count, route[i : j + 1], early)
        i, j = j, k
    return count, no_room_s
