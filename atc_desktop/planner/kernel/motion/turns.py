"""A whole route with real turns, in the kernel's tables."""

from atc_desktop.flying.turns import Progress, fly_to_corner
from atc_desktop.planner.kernel.jit import entry
from atc_desktop.planner.kernel.records import FAR, Table, TimedPoint


@entry
def fly_turns(
    route: Table[TimedPoint], direction: complex, acceleration: float, flown: Table[TimedPoint]
) -> tuple[int, float]:
    """Fly a route from a track, without its levels. Returns the points used, and a time.

    The time is that of the first turn without room since the last point flown over, which is where a new
    route starts. It is FAR if all have room.
    """
    flown[0] = route[0]
    flown[0].level, flown[0].overfly = 0.0, False
    done = Progress(0, 1, direction, False, FAR)
    while done.corner < len(route) - 1:
        if route[done.corner].overfly:
            done = Progress(done.corner, done.rows, done.track, True, FAR)
        done = fly_to_corner(route, done, acceleration, flown)
    return done.rows, done.no_room_s
