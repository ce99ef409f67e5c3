"""The rows of the kernel's tables. Each class declares the fields of a numpy record.

A range of rows runs from its `first` up to, but not including, its `last`.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from atc_desktop.flying.timed_points import SpeedStep as SpeedStep
from atc_desktop.flying.timed_points import Table as Table
from atc_desktop.flying.timed_points import TimedPoint as TimedPoint

T = TypeVar("T")

FAR = 1e15  # stands for infinity, so that no difference or product is NaN; a sum with it must be capped
UNSAFE = -1.0  # in place of the separation of a route that is not conflict-free
AS_CLEARED = -1.0  # in place of a level or a speed that does not change
SECTOR = 0  # the index of the sector among the volumes; the no-fly zones follow it
DISTANCE, INTERVAL, CONFLICT_ZONE = range(3)  # Limits.detector
FREE, PARTLY_BLOCKED, BLOCKED = range(3)  # Grid.kinds
OPEN, CLOSED, DROPPED = range(3)  # Node.state
# Outcome.status
NOT_TRIED, UNCHANGED, REROUTED, NO_ROUTE, NO_ROUTE_AT_ANY_LEVEL_OR_SPEED, NEEDS_MORE_NODES = range(6)


class Verdict(IntEnum):
    """Whether a cell is in the solution space and, if not, the first test that it fails."""

    REACHABLE = 0
    NOT_A_CELL = 1
    TOO_NEAR = 2
    TURN_TOO_SHARP = 3
    TOO_LATE = 4
    NO_WAYPOINT_LEFT = 5
    BEHIND_WALL = 6
    CONFLICT = 7
    CAUTION = 8
    NOT_FLYABLE = 9
    RISK = 10


class Leg:
    """Straight, steady flight on trajectory number `owner`.

    A *threat* is a leg cut to the time for which it is within the vertical minimum of the ownship. Only
    a threat has the fields from `ratio` on, which `motion.speed_error` explains.
    """

    start_s: float
    end_s: float
    point: complex
    velocity: complex
    level: float
    climb: float
    owner: int
    ratio: float
    inverse_ratio: float
    speed: float
    earliest_s: float
    latest_s: float


class LegRange:
    """Where a trajectory is among the traffic, and the times and levels that it spans.

    Its legs run from `first` with instant turns, and then from `first_flown` to `last` with real ones.
    It starts in `direction`.
    """

    first: int
    first_flown: int
    last: int
    first_point: int
    last_point: int
    direction: complex
    start_s: float
    end_s: float
    low: float
    high: float


class Wall:
    """A side of the outline of a volume."""

    a: complex
    b: complex
    volume: int


class Volume:
    """The sector or a no-fly zone: walls `first` to `last`, inside a bounding box.

    Unless it `is_permanent`, it holds from `from_s` until `until_s`, and is where its walls are at `walls_s`.
    """

    first: int
    last: int
    floor: float
    ceiling: float
    south_west: complex
    north_east: complex
    is_permanent: bool
    from_s: float
    until_s: float
    walls_s: float
    velocity: complex


class Limits:
    """The settings. `max_turn` is a rotation, and `budget` the most work that one search may do."""

    by_edge: bool
    detector: int
    max_waypoints: int
    delay_factor: float
    separation_factor: float
    max_delay_s: float
    max_turn: complex
    min_leg: float
    refine: bool
    flyable: bool
    turn_acceleration: float
    budget: int


class Task:
    """What is asked for the *ownship*, the flight being planned.

    It starts in `direction`, and nothing before `from_s` is checked or changed. It must keep `radius`, the
    minimum plus the buffer now being tried, from all traffic but its own `number`. A new route takes up
    `level` and `speed`, and costs `max_cost` at most. Each flight may be faster or slower by a share
    `speed_error`, from its start or from `now_s`; the kernel notes the later of the two as `seen_s`.

    A new route keeps to the cleared one until `leave_s`, and again from the point due at `rejoin_s`.
    """

    number: int
    direction: complex
    filed_end_s: float
    was_rerouted: bool
    from_s: float
    radius: float
    speed_error: float
    now_s: float
    seen_s: float
    climb_rate: float
    level: float
    speed: float
    max_cost: float
    may_stay_unchanged: bool
    may_change_route: bool
    leave_s: float
    rejoin_s: float


@dataclass(slots=True)
class Outcome:
    """The answer to a `Task`. A new route and its path are ranges of rows, in tables that come with it."""

    status: int
    cost: float
    separation: float
    first_point: int
    last_point: int
    first_path_point: int
    last_path_point: int
    end_s: float
    start_s: float
    direction: complex
    work: int
    solution_spaces: int
    is_out_of_budget: bool
    wall_time_s: float


class QueuedFlight:
    """A flight that waits in a sequence, on points `first` to `last`. The rest is as in `Task`."""

    first: int
    last: int
    direction: complex
    filed_end_s: float
    was_rerouted: bool


class SectorTransit:
    """The part of a flight that may change: from `start` at `start_s` to `target`, where it is `due_s`.

    `onward` is the direction after the target, or 0. `cleared_to` is the waypoint that a flight under way is
    already flying to, or else the start. The inner ends are the ends moved into the sector, where rounding
    left them just outside it. The search goes by one `speed` through the air and one `wind`. These are exact
    if it `is_steady`, and otherwise means.
    """

    start: complex
    start_s: float
    direction: complex
    speed: float
    wind: complex
    is_steady: bool
    target: complex
    due_s: float
    onward: complex
    cleared_to: complex
    inner_start: complex
    inner_target: complex


class Node:
    """A label of the search. `separation` is the least on the way here, kept only if it has weight.

    Its `sibling` is the node made before it from the same cell. `step` counts the nodes expanded before it.
    """

    point: complex
    direction: complex
    time_s: float
    cost: float
    delay_s: float
    separation: float
    parent: int
    sibling: int
    cell: int
    from_cell: int
    depth: int
    state: int
    step: int


class OpenNode:
    cost: float
    delay_s: float
    node: int


class CellLinks:
    """Rows that belong to a cell: the best node in it, the newest node made from it, and its occupancy.

    They are never cleared. An index counts only if the row that it names points back to this cell.
    """

    node: int
    newest_child: int
    occupancy: int


class SlopeRange:
    """Lines of sight that shadowcasting has yet to follow, from a column on."""

    column: int
    low: float
    high: float


class Occupancy:
    """When a threat's circle touches a cell. A cell's rows start with a header, whose `owner` counts them."""

    cell: int
    owner: int
    start_s: float
    end_s: float


class Counts:
    """How many rows of each table are in use, and the work done so far."""

    profile: int
    speeds: int
    threats: int
    flown_threats: int
    before_transit: int
    after_transit: int
    cleared_path: int
    search_threats: int
    node_threats: int
    search_walls: int
    nodes: int
    open_list: int
    occupancy: int
    has_front_times: bool
    steps: int
    solution_spaces: int
    work: int


@cache
def dtype_of(record: type) -> np.dtype[Any]:
    """The numpy type of a record, whose fields are attributes in plain Python as in compiled code.

    `np.record` would do that, but makes numba's check of an entry's arguments take three times as long.
    """
    fields = getattr(record, "__annotations__", None)
    if not fields:
        return np.dtype(record)
    row = type(record.__name__, (np.void,), {name: _field(name) for name in fields})
    return np.dtype((row, np.dtype(list(fields.items()), align=True)))


def _field(name: str) -> property:
    return property(lambda row: row[name], lambda row, value: row.__setitem__(name, value))


def table(record: type[T], size: int) -> Table[T]:
    """A table of zeroed rows."""
    return cast("Table[T]", np.zeros(size, dtype_of(cast(type, record))))


def table_of(record: type[T], rows: Any) -> Table[T]:
    """A table made from numbers, or from tuples with the record's fields in order."""
    return cast("Table[T]", np.array(rows, dtype_of(cast(type, record))))


def as_table(rows: NDArray[Any]) -> Table[Any]:
    """An array as the kernel sees it. An entry refuses one that is strided or of another type."""
    return cast("Table[Any]", rows)


def array(rows: Table[Any]) -> NDArray[Any]:
    """A table as Python sees it: an array whose fields are read by name."""
    return cast("NDArray[Any]", rows)
