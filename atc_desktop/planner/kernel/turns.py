"""A route as it is really flown: turns at a set bank angle, drawn as short chords."""

import math

from atc_desktop.planner.kernel.geometry import cross, dot, length, unit
from atc_desktop.planner.kernel.jit import entry, inner
from atc_desktop.planner.kernel.records import FAR, Row, Table
from atc_desktop.planner.kernel.rows import put

# Chords are within 0.01 nmi of the arc. A turn no larger than one chord's is taken as instant, so a
# path that has already been flown is left exactly as it is.
CHORD_RAD = math.radians(5)
MAX_CHORDS = 74
_SHARPEST_ANTICIPATED_RAD = math.radians(135)


@entry
def direct_turn(offset: complex, direction: complex, radius: float) -> tuple[float, float]:
    """The turn, positive to the left, after which an aircraft points at `offset`, and its radius.

    The radius shrinks only if the point is inside the turning circle.
    """
    ahead, left = dot(direction, offset), cross(direction, offset)
    aside = abs(left)
    if aside < 1e-4 and ahead > 0:
        return 0.0, radius
    radius = min(radius, 0.99 * dot(offset, offset) / max(2 * aside, 1e-12))
    from_centre = complex(ahead, aside - radius)
    angle = math.atan2(from_centre.imag, ahead) + math.asin(min(radius / length(from_centre), 1.0))
    return math.copysign(angle % (2 * math.pi), left), radius


@inner
def _arc(flown: Table[Row], count: int, direction: complex, angle: float, radius: float, speed: float) -> int:
    chords = int(abs(angle) / CHORD_RAD) + 1
    half = complex(math.cos(angle / chords / 2), math.sin(angle / chords / 2))
    chord = direction * half * (2 * radius * abs(half.imag))
    time_s, point = flown[count - 1].time_s, flown[count - 1].point
    for _ in range(chords):
        time_s += radius * abs(angle) / chords / speed
        point += chord
        chord *= half * half
        count = put(flown, count, time_s, point, 0.0, False)
    return count


@inner
def _anticipation(angle: float, radius: float) -> float:
    """How far before its corner a turn starts."""
    return radius * math.tan(min(angle, _SHARPEST_ANTICIPATED_RAD) / 2)


@inner
def has_begun_turn(to_corner: complex, onward: complex, radius: float) -> bool:
    """Whether a corner is so near that the aircraft is already flying by it."""
    angle = abs(math.atan2(cross(to_corner, onward), dot(to_corner, onward)))
    return angle > CHORD_RAD and length(to_corner) < _anticipation(angle, radius)


@inner
def speed_after(rows: Table[Row], i: int) -> float:
    return length(rows[i + 1].point - rows[i].point) / (rows[i + 1].time_s - rows[i].time_s)


@inner
def next_corner(rows: Table[Row], i: int) -> int:
    """The next row at which heading or speed changes, or the last."""
    along, speed = unit(rows[i + 1].point - rows[i].point), speed_after(rows, i)
    j = i + 1
    while j < len(rows) - 1 and not rows[j].overfly:
        onward = unit(rows[j + 1].point - rows[j].point)
        if length(onward - along) > 1e-6 or abs(speed_after(rows, j) - speed) > 1e-6 * speed:
            break
        j += 1
    return j


@inner
def fly(rows: Table[Row], direction: complex, acceleration: float, flown: Table[Row]) -> tuple[int, float]:
    """Fly a route from a heading, without its levels. Returns the rows used, and a time.

    Like an autopilot, it banks towards the next corner, and takes the one after as soon as a turn would just
    meet the next leg. The time is that of the first turn without room to do so, since the last point flown
    over, which is where a new route starts. It is FAR if all have room.
    """
    count = put(flown, 0, rows[0].time_s, rows[0].point, 0.0, False)
    tight_s, speed, is_turning = FAR, 0.0, False
    i, j = 0, next_corner(rows, 0)
    while i < len(rows) - 1:
        corner = rows[j].point
        if rows[i].overfly:
            tight_s, speed, is_turning = FAR, speed_after(rows, i), True
        if is_turning:
            radius = speed * speed / acceleration
            angle, fitted = direct_turn(corner - flown[count - 1].point, direction, radius)
            tight_s = min(tight_s, rows[i].time_s) if fitted < radius else tight_s
            count = _arc(flown, count, direction, angle, fitted, speed)
        here, speed = flown[count - 1], speed_after(rows, i)
        room, direction = length(corner - here.point), unit(corner - here.point)
        k = j if j == len(rows) - 1 else next_corner(rows, j)
        onward = rows[k].point - corner
        angle = abs(math.atan2(cross(direction, onward), dot(direction, onward)))
        is_turning, early = k != j and not rows[j].overfly and angle > CHORD_RAD + 1e-6, 0.0
        if is_turning:
            early = _anticipation(angle, speed * speed / acceleration)
            if early > min(room, length(onward)) or angle > _SHARPEST_ANTICIPATED_RAD:
                tight_s, early = min(tight_s, rows[j].time_s), min(early, room)
        count = put(
            flown, count, here.time_s + (room - early) / speed, corner - direction * early, 0.0, False
        )
        i, j = j, k
    return count, tight_s
