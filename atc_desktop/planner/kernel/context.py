"""The groups of tables that the kernel's functions are given."""

from typing import NamedTuple

from atc_desktop.model.wind import WindGrid
from atc_desktop.planner.kernel.records import (
    CellLinks,
    Counts,
    Leg,
    LegRange,
    Limits,
    Node,
    Occupancy,
    OpenNode,
    Outcome,
    QueuedFlight,
    SectorTransit,
    SlopeRange,
    SpeedStep,
    Table,
    Task,
    TimedPoint,
    Volume,
    Wall,
)


class PackedTraffic(NamedTuple):
    """Trajectories, each known by its index in `ranges`."""

    ranges: Table[LegRange]
    legs: Table[Leg]
    points: Table[TimedPoint]


class Situation(NamedTuple):
    """The ownship's cleared `route`, the `traffic`, and the numbers of the `others` in it to avoid."""

    route: Table[TimedPoint]
    traffic: PackedTraffic
    others: Table[int]


class Queue(NamedTuple):
    """Flights to be planned in order, with room for the outcome and the longest path of each."""

    flights: Table[QueuedFlight]
    points: Table[TimedPoint]
    numbers: Table[int]
    outcomes: Table[Outcome]
    paths: Table[complex]


class Grid(NamedTuple):
    """Cells for one band of levels, and the `walls` that hold at them all. A cell is column·rows + row.

    A no-fly zone that covers only some of those levels is *partial*, and not among the walls. So is one
    that is *changing*: it has hours, or moves.
    """

    corner: complex
    size: float
    columns: int
    rows: int
    kinds: Table[int]
    walls: Table[Wall]
    has_partial_no_fly_zones: bool
    has_changing_no_fly_zones: bool = False


class SearchContext(NamedTuple):
    """One question about one flight, and room to check routes for it.

    A *path* is the untimed points of a route from the start of the transit. `after_transit` is timed from the
    target, and has the wind on the way to each point. The last five tables hold the route being checked, and
    any check may overwrite them.

    It is filled by `load_ownship` and then, once, by `find_transit`. Only then can a path be put in it.
    Python gets one in that state from `loaded_transit`.
    """

    limits: Limits
    task: Task
    volumes: Table[Volume]
    walls: Table[Wall]
    winds: WindGrid
    cancel: Table[bool]
    transit: SectorTransit
    counts: Counts
    threats: Table[Leg]
    flown_threats: Table[Leg]
    profile: Table[TimedPoint]
    speeds: Table[SpeedStep]
    before_transit: Table[TimedPoint]
    after_transit: Table[TimedPoint]
    cleared_path: Table[complex]
    path: Table[complex]
    saved_path: Table[complex]
    timed: Table[TimedPoint]
    flown: Table[TimedPoint]
    with_levels: Table[TimedPoint]


class CandidateLegs(NamedTuple):
    """The legs from one node to the cells that it sees: a table to each quantity, so loops vectorise."""

    cell: Table[int]
    east: Table[float]
    north: Table[float]
    duration_s: Table[float]
    per_second: Table[float]
    separation_squared: Table[float]
    cost: Table[float]


class SpaceTables(NamedTuple):
    """Working tables for solution spaces, with the threats and walls that matter to the search or node."""

    candidates: CandidateLegs
    search_threats: Table[Leg]
    node_threats: Table[Leg]
    search_walls: Table[Wall]
    slope_ranges: Table[SlopeRange]
    front_times: Table[float]
    links: Table[CellLinks]
    occupancy: Table[Occupancy]


class SearchTree(NamedTuple):
    nodes: Table[Node]
    open_list: Table[OpenNode]
