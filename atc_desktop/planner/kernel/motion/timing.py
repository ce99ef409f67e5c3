"""Building and reading routes in time."""

from atc_desktop.flying.motion import leg_duration, length
from atc_desktop.planner.kernel.jit import compiled
from atc_desktop.planner.kernel.records import SectorTransit, Table, TimedPoint

SAME_TIME_S = 1e-3


@compiled
def transit_duration(transit: SectorTransit, leg: complex) -> float:
    return leg_duration(leg, transit.speed, transit.wind)


@compiled
def airspeed_after(route: Table[TimedPoint], i: int) -> float:
    a, b = route[i], route[i + 1]
    return length((b.point - a.point) * (1 / (b.time_s - a.time_s)) - a.wind)


@compiled
def least_delay_s(transit: SectorTransit, point: complex, time_s: float) -> float:
    """The delay of a flight that is at a point at some time, and flies on direct to the target."""
    return time_s + transit_duration(transit, transit.target - point) - transit.due_s


@compiled
def steady_delay_s(transit: SectorTransit, path: Table[complex]) -> float:
    time_s = transit.start_s
    for i in range(1, len(path)):
        time_s += transit_duration(transit, path[i] - path[i - 1])
    return time_s - transit.due_s


@compiled
def append_point(route: Table[TimedPoint], count: int, time_s: float, point: complex, level: float) -> int:
    """Add a point after the first `count`, or replace the last if that is at the same time.

    A new point has the wind of the one before, until it is given another.
    """
    if count > 0 and time_s < route[count - 1].time_s + SAME_TIME_S:
        count -= 1
    else:
        route[count].overfly, route[count].wind = False, route[count - 1].wind if count > 0 else 0j
    row = route[count]
    row.time_s, row.point, row.level = time_s, point, level
    return count + 1


@compiled
def leg_end_at(route: Table[TimedPoint], time_s: float) -> int:
    """The point that ends the leg being flown."""
    i = 1
    while i < len(route) - 1 and route[i].time_s < time_s:
        i += 1
    return i


@compiled
def position_at(route: Table[TimedPoint], time_s: float) -> tuple[complex, float]:
    """The point and the level."""
    i = leg_end_at(route, time_s)
    a, b = route[i - 1], route[i]
    if time_s >= b.time_s:
        return b.point, b.level
    share = max((time_s - a.time_s) / (b.time_s - a.time_s), 0.0)
    return a.point + (b.point - a.point) * share, a.level + (b.level - a.level) * share
