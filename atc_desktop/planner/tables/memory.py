"""The kernel's working memory. It is pooled, as fresh memory costs more than most searches do.

No answer depends on what the tables held before, or on how large they are.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from atc_desktop.flying.timed_points import MAX_PIECES
from atc_desktop.model.errors import Cancel
from atc_desktop.model.settings import Settings
from atc_desktop.model.wind import Wind
from atc_desktop.planner.kernel.context import CandidateLegs, Grid, SearchContext, SearchTree, SpaceTables
from atc_desktop.planner.kernel.obstacles.detectors.conflict_zone import TRACKS
from atc_desktop.planner.kernel.records import (
    CellLinks,
    Counts,
    Leg,
    Limits,
    Node,
    Occupancy,
    OpenNode,
    Outcome,
    SectorTransit,
    SlopeRange,
    SpeedStep,
    Table,
    Task,
    TimedPoint,
    Wall,
    array,
    table,
)
from atc_desktop.planner.kernel.search.a_star import MAX_NODES
from atc_desktop.planner.tables.obstacles import StaticObstacles
from atc_desktop.planner.tables.trajectory import FLOWN_POINTS_PER_POINT

T = TypeVar("T")

_NODE_COUNTS = (20_000, 200_000, MAX_NODES)
_OCCUPANCY_ROWS = 200_000
_MOST_POOLED_BYTES = 64_000_000


class WorkingMemory:
    """The kernel's tables for one question at a time. Each grows when a question needs it to."""

    def __init__(self) -> None:
        self.tasks, self.outcomes = table(Task, 1), table(Outcome, 1)
        self.task, self.outcome = self.tasks[0], self.outcomes[0]
        self.size_bytes = 0
        self._state = table(SectorTransit, 1)[0], table(Counts, 1)[0]
        self._tables: dict[str, Table[Any]] = {}
        self._node_count = _NODE_COUNTS[0]
        # Gathering tables takes longer than a small question does, so groups are kept by their sizes.
        self._route_tables: dict[tuple[int, int], tuple[Any, ...]] = {}
        self._space_tables: dict[tuple[int, int, int, bool], SpaceTables] = {}

    def context(
        self,
        limits: Limits,
        obstacles: StaticObstacles,
        wind: Wind,
        cancel: Cancel,
        points: int,
        threats: int,
    ) -> SearchContext:
        """A context with room for so many threats, and routes of so many points before turns are flown."""
        if not wind.is_uniform:
            points += points * MAX_PIECES // FLOWN_POINTS_PER_POINT + 1
        sizes = 1 << points.bit_length(), 1 << threats.bit_length()
        if sizes not in self._route_tables:
            self._route_tables[sizes] = self._gather_route_tables(*sizes)
        given = limits, self.task, obstacles.volumes, obstacles.walls, wind.grid, cancel.flag
        return SearchContext._make(given + self._route_tables[sizes])

    def space_tables(self, context: SearchContext, grid: Grid, settings: Settings) -> SpaceTables:
        sizes = len(grid.kinds), len(grid.walls), len(context.threats), settings.detector == "interval"
        if sizes not in self._space_tables:
            self._space_tables[sizes] = self._gather_space_tables(*sizes)
        return self._space_tables[sizes]

    def search_tree(self, grid: Grid) -> SearchTree:
        size = self._node_count + 2 * len(grid.kinds)
        return SearchTree(self._table("nodes", Node, size), self._table("open_list", OpenNode, size))

    def enlarge_search_tree(self) -> None:
        """Allow more nodes, for a search that ran out and must start again. The largest size is enough."""
        self._node_count = _NODE_COUNTS[_NODE_COUNTS.index(self._node_count) + 1]

    def _gather_route_tables(self, points: int, threats: int) -> tuple[Any, ...]:
        """The fields of a `SearchContext` from `transit` on."""
        flown_points = points * FLOWN_POINTS_PER_POINT
        return (
            *self._state,
            self._table("threats", Leg, threats),
            self._table("flown_threats", Leg, threats),
            self._table("profile", TimedPoint, points),
            self._table("speeds", SpeedStep, points),
            self._table("before_transit", TimedPoint, flown_points),
            self._table("after_transit", TimedPoint, points),
            *(self._table(name, complex, points) for name in ("cleared_path", "path", "saved_path")),
            *(self._table(name, TimedPoint, flown_points) for name in ("timed", "flown", "with_levels")),
        )

    def _gather_space_tables(self, cells: int, walls: int, threats: int, by_interval: bool) -> SpaceTables:
        return SpaceTables(
            CandidateLegs(
                self._table("cell", int, 2 * cells),
                *(self._table(name, float, 2 * cells) for name in CandidateLegs._fields[1:]),
            ),
            self._table("search_threats", Leg, threats),
            self._table("node_threats", Leg, threats),
            self._table("search_walls", Wall, walls),
            self._table("slope_ranges", SlopeRange, cells),
            self._table("front_times", float, TRACKS),
            self._table("links", CellLinks, cells),
            self._table("occupancy", Occupancy, _OCCUPANCY_ROWS + threats if by_interval else 1),
        )

    def _table(self, name: str, record: type[T], size: int) -> Table[T]:
        rows = self._tables.get(name)
        if rows is None or len(rows) < size:
            rows = self._tables[name] = table(record, size)
            self._route_tables.clear()
            self._space_tables.clear()
            self.size_bytes = sum(array(held).nbytes for held in self._tables.values())
        return rows


_pool: SimpleQueue[WorkingMemory] = SimpleQueue()


@contextmanager
def borrowed_memory() -> Iterator[WorkingMemory]:
    """Lend working memory from the pool. If a long search has made it large, it is freed afterwards."""
    try:
        memory = _pool.get_nowait()
    except Empty:
        memory = WorkingMemory()
    try:
        yield memory
    finally:
        if memory.size_bytes <= _MOST_POOLED_BYTES:
            _pool.put(memory)
