"""Routes in time, as tables of points: how they are built and read.

The planner's kernel compiles these same functions. So they keep to plain arithmetic, and write into tables
that already have room.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar, overload

from atc_desktop.flying.motion import ENDLESS, leg_duration, length
from atc_desktop.model.units import SECONDS_PER_HOUR
from atc_desktop.model.wind import PIECE_NMI, WindGrid, wind_at

T = TypeVar("T")

SAME_TIME_S = 1e-3
SAME_SPEED = 0.01 / SECONDS_PER_HOUR
MAX_PIECES = 120  # of one leg; no leg inside a sector needs as many
_SHORTEST_PIECE_S = 1.0
_NO_LIMIT = 1e15


class Table(Protocol, Generic[T]):
    """Rows: a list in Python, and a numpy array of records or numbers in compiled code."""

    @overload
    def __getitem__(self, index: int, /) -> T: ...
    @overload
    def __getitem__(self, index: slice, /) -> "Table[T]": ...
    def __setitem__(self, index: int, value: T, /) -> None: ...
    def __iter__(self) -> Iterator[T]: ...
    def __len__(self) -> int: ...


@dataclass(slots=True)
class TimedPoint:
    """A point of a route. At an `overfly` point the turn starts overhead, and not before.

    The `wind` is that on the leg which follows, in nautical miles a second.
    """

    time_s: float = 0.0
    point: complex = 0j
    level: float = 0.0
    overfly: bool = False
    wind: complex = 0j


@dataclass(slots=True)
class SpeedStep:
    """The airspeed from some time on, in nautical miles a second."""

    time_s: float
    airspeed: float


def with_room(rows: list[TimedPoint], size: int) -> list[TimedPoint]:
    """The same list, filled up with blank rows to at least that size."""
    rows += (TimedPoint() for _ in range(size - len(rows)))
    return rows


def airspeed_after(route: Table[TimedPoint], i: int) -> float:
    a, b = route[i], route[i + 1]
    return length((b.point - a.point) * (1 / (b.time_s - a.time_s)) - a.wind)


def append_point(route: Table[TimedPoint], count: int, time_s: float, point: complex, level: float) -> int:
    """Add a point after the first `count`, or replace the last if that is at the same time.

    A new point has the wind of the one before, until it is given another. Returns the new count.
    """
    if count > 0 and time_s < route[count - 1].time_s + SAME_TIME_S:
        count -= 1
    else:
        route[count].overfly, route[count].wind = False, route[count - 1].wind if count > 0 else 0j
    row = route[count]
    row.time_s, row.point, row.level = time_s, point, level
    return count + 1


def leg_end_at(route: Table[TimedPoint], time_s: float) -> int:
    """The index of the point that ends the leg being flown."""
    i = 1
    while i < len(route) - 1 and route[i].time_s < time_s:
        i += 1
    return i


def position_at(route: Table[TimedPoint], time_s: float) -> tuple[complex, float]:
    """The point and the level at a time."""
    i = leg_end_at(route, time_s)
    a, b = route[i - 1], route[i]
    if time_s >= b.time_s:
        return b.point, b.level
    share = max((time_s - a.time_s) / (b.time_s - a.time_s), 0.0)
    return a.point + (b.point - a.point) * share, a.level + (b.level - a.level) * share


def append_leg(
    timed: Table[TimedPoint],
    count: int,
    point: complex,
    speeds: Table[SpeedStep],
    profile: Table[TimedPoint],
    winds: WindGrid,
) -> int:
    """Fly straight on to a point, in pieces that each have one airspeed and one wind."""
    longest = _NO_LIMIT
    if len(winds.vectors) > 1:
        longest = max(PIECE_NMI, length(point - timed[count - 1].point) / MAX_PIECES)
    step, is_there = 0, False
    while not is_there:
        here = timed[count - 1]
        while step + 1 < len(speeds) and speeds[step + 1].time_s < here.time_s + _SHORTEST_PIECE_S:
            step += 1
        airspeed = speeds[step].airspeed
        available_s = speeds[step + 1].time_s - here.time_s if step + 1 < len(speeds) else _NO_LIMIT
        pieces = max(math.ceil(length(point - here.point) / longest - 1e-6), 1)
        piece, is_there = (point - here.point) * (1 / pieces), pieces == 1
        duration_s = leg_duration(piece, airspeed, 0j)
        # The wind gives the duration, which gives the level and the length, which give the wind.
        for is_first_round in (True, False):
            _, level = position_at(profile, here.time_s + duration_s / 2)
            here.wind = wind_at(winds, here.point + piece * 0.5, level) * (1 / SECONDS_PER_HOUR)
            duration_s = leg_duration(piece, airspeed, here.wind)
            if is_first_round and available_s + _SHORTEST_PIECE_S < duration_s < ENDLESS:
                piece, duration_s, is_there = piece * (available_s / duration_s), available_s, False
        count = append_point(
            timed, count, here.time_s + duration_s, point if is_there else here.point + piece, 0.0
        )
    return count
