"""The rows of the kernel's tables. Each class declares the fields of a numpy record, and is never built."""

from collections.abc import Iterator
from functools import cache
from typing import Any, Generic, NamedTuple, Protocol, TypeVar, cast, overload

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")

FAR = 1e15  # stands for infinity, so that no difference or product is NaN; a sum with it must be capped
SECTOR = 0  # the index of the sector among the areas
DISTANCE, INTERVAL, ZONE = range(3)
FREE, PARTLY_BLOCKED, BLOCKED = range(3)
OPEN, CLOSED, DROPPED = range(3)


class Table(Protocol, Generic[T]):
    """A numpy array of records or numbers, as compiled code sees it."""

    @overload
    def __getitem__(self, index: int, /) -> T: ...
    @overload
    def __getitem__(self, index: slice, /) -> "Table[T]": ...
    def __setitem__(self, index: int, value: T, /) -> None: ...
    def __iter__(self) -> Iterator[T]: ...
    def __len__(self) -> int: ...


class Row:
    time_s: float
    point: complex
    level: float
    overfly: bool


class Leg:
    """Straight, steady flight of track `owner`. A *threat* is a leg cut to when it is within 1,000 ft."""

    start_s: float
    end_s: float
    point: complex
    velocity: complex
    level: float
    climb: float
    owner: int


class Track:
    """One route of one flight: legs `first` to `middle` with instant turns, then to `last` as flown."""

    first: int
    middle: int
    last: int
    start_s: float
    end_s: float
    low: float
    high: float


class Wall:
    a: complex
    b: complex
    area: int


class Volume:
    """The sector or a no-fly zone: outlines `first` to `last`, inside a bounding box."""

    first: int
    last: int
    floor: float
    ceiling: float
    south_west: complex
    north_east: complex


class Limits:
    """The settings. `radius` is the separation with the buffer now being tried.

    A route costs `delay_price` for each second of delay, and `separation_price` over its least separation.
    """

    by_edge: bool
    detector: int
    max_waypoints: int
    delay_price: float
    separation_price: float
    radius: float
    max_delay_s: float
    max_turn: complex
    min_leg: float
    flyable: bool
    turn_acceleration: float
    budget: int


class Passage:
    """The part of a flight that may change: from `start` at `start_s` to `target`, where it is `due_s`.

    Nothing before `from_s` is checked. The gates are the ends moved into the sector, where rounding left
    them just outside it. `onward` is the direction after the target, or 0. `heading_for` is the waypoint
    that a flight under way is already cleared to, or else the start.
    """

    from_s: float
    first_direction: complex
    start: complex
    start_s: float
    direction: complex
    speed: float
    target: complex
    due_s: float
    onward: complex
    heading_for: complex
    gate_in: complex
    gate_out: complex


class Node:
    """A label of the search. `separation` is the least on the way here, kept only if it has weight."""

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


class Queued:
    cost: float
    delay_s: float
    node: int


class Mark:
    """What is noted on a cell. Nothing is ever cleared: an index counts if its row points back here."""

    label: int
    last_child: int
    mapping: int


class Beam:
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
    threats: int
    flown_threats: int
    lead: int
    tail: int
    path: int
    relevant: int
    near: int
    near_walls: int
    nodes: int
    queue: int
    occupancy: int
    has_fronts: bool
    steps: int
    expansions: int
    work: int


class Grid(NamedTuple):
    """Cells for one band of levels, and the `walls` that hold at them all. A cell is column·rows + row."""

    corner: complex
    size: float
    columns: int
    rows: int
    kinds: Table[int]
    walls: Table[Wall]
    has_other_zones: bool


class Workspace(NamedTuple):
    limits: Table[Limits]
    passage: Table[Passage]
    counts: Table[Counts]
    volumes: Table[Volume]
    outlines: Table[Wall]
    threats: Table[Leg]
    flown_threats: Table[Leg]
    profile: Table[Row]
    lead: Table[Row]
    tail: Table[Row]
    route: Table[Row]
    flown: Table[Row]
    draped: Table[Row]
    path: Table[complex]
    cancel: Table[bool]


class Fan(NamedTuple):
    """The legs from one node to the cells that it sees: a table to each quantity, so loops vectorise."""

    cell: Table[int]
    east: Table[float]
    north: Table[float]
    duration_s: Table[float]
    per_second: Table[float]
    separation_squared: Table[float]
    cost: Table[float]


class View(NamedTuple):
    """What one solution space is made with."""

    fan: Fan
    relevant: Table[Leg]
    near: Table[Leg]
    near_walls: Table[Wall]
    beams: Table[Beam]
    fronts: Table[float]
    marks: Table[Mark]
    occupancy: Table[Occupancy]


@cache
def dtype_of(record: type) -> np.dtype[Any]:
    fields = getattr(record, "__annotations__", None)
    return np.dtype(list(fields.items()), align=True) if fields else np.dtype(record)


def table(record: type[T], size: int) -> Table[T]:
    """Zeroed rows. The system lends the memory only as it is used, so a generous size costs nothing."""
    return cast("Table[T]", np.zeros(size, dtype_of(cast(type, record))))


def array(rows: Table[Any]) -> NDArray[Any]:
    """A table as Python sees it: an array whose fields are read by name."""
    return cast("NDArray[Any]", rows)
