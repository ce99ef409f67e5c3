"""A route as it is really flown: turns at a set bank angle, drawn as short chords."""

import math

from atc_desktop.model.motion import (
    SHARPEST_ANTICIPATED_RAD,
    direct_turn,
    leg_duration,
    length,
    turn_angle,
    turn_anticipation,
    turn_chord,
    turn_radius,
)
from atc_desktop.planner.kernel.jit import compiled
from atc_desktop.planner.kernel.motion.geometry import unit
from atc_desktop.planner.kernel.motion.timing import append_point
from atc_desktop.planner.kernel.records import FAR, Table, TimedPoint

# Chords are within 0.01 nmi of the arc. A turn no larger than one chord's is taken as instant, so a
# route that has already been flown is left exactly as it is.
CHORD_RAD = math.radians(5)
MAX_CHORDS = 74


@compiled
def _append_turn(
    flown: Table[TimedPoint], count: int, direction: complex, angle: float, radius: float, speed: float
) -> int:
    chords = int(abs(angle) / CHORD_RAD) + 1
    each = angle / chords
    chord, rotation = turn_chord(direction, each, radius), complex(math.cos(each), math.sin(each))
    time_s, point = flown[count - 1].time_s, flown[count - 1].point
    for _ in range(chords):
        time_s += radius * abs(each) / speed
        point += chord
        chord *= rotation
        count = append_point(flown, count, time_s, point, 0.0)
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
def _speed_after(route: Table[TimedPoint], i: int) -> float:
    return length(route[i + 1].point - route[i].point) / (route[i + 1].time_s - route[i].time_s)


@compiled
def next_corner(route: Table[TimedPoint], i: int) -> int:
    """The next point at which direction or speed changes, or the last."""
    along, speed = direction_after(route, i), _speed_after(route, i)
    j = i + 1
    while j < len(route) - 1 and not route[j].overfly:
        if length(direction_after(route, j) - along) > 1e-6:
            break
        if abs(_speed_after(route, j) - speed) > 1e-6 * speed:
            break
        j += 1
    return j


@compiled
def fly_turns(
    route: Table[TimedPoint], direction: complex, acceleration: float, flown: Table[TimedPoint]
) -> tuple[int, float]:
    """Fly a route from a direction, without its levels. Returns the points used, and a time.

    Like an autopilot, it banks towards the next corner, and takes the one after as soon as a turn would just
    meet the next leg. The time is that of the first turn without room to do so, since the last point flown
    over, which is where a new route starts. It is FAR if all have room.
    """
    start = flown[0]
    start.time_s, start.point, start.level, start.overfly = route[0].time_s, route[0].point, 0.0, False
    count, no_room_s, speed, is_turning = 1, FAR, 0.0, False
    i = 0
    j = next_corner(route, i)
    while i < len(route) - 1:
        corner = route[j].point
        if route[i].overfly:
            no_room_s, speed, is_turning = FAR, _speed_after(route, i), True
        if is_turning:
            radius = turn_radius(speed, acceleration)
            angle, fitted = direct_turn(corner - flown[count - 1].point, direction, radius)
            no_room_s = min(no_room_s, route[i].time_s) if fitted < radius else no_room_s
            count = _append_turn(flown, count, direction, angle, fitted, speed)
        here, speed = flown[count - 1], _speed_after(route, i)
        room, direction = length(corner - here.point), unit(corner - here.point)
        k = j if j == len(route) - 1 else next_corner(route, j)
        onward = route[k].point - corner
        angle = abs(turn_angle(direction, onward))
        is_turning, early = k != j and not route[j].overfly and angle > CHORD_RAD + 1e-6, 0.0
        if is_turning:
            early = turn_anticipation(angle, turn_radius(speed, acceleration))
            if early > min(room, length(onward)) or angle > SHARPEST_ANTICIPATED_RAD:
                no_room_s, early = min(no_room_s, route[j].time_s), min(early, room)
        end = corner - direction * early
        count = append_point(flown, count, here.time_s + leg_duration(end - here.point, speed), end, 0.0)
        i, j = j, k
    return count, no_room_s
