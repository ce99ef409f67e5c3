"""The kernel's working tables, and the steps by which one flight is set up in them."""

import cmath
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from atc_desktop.model.errors import Cancel
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import CHOICES, Settings
from atc_desktop.planner.kernel.detectors.zone import HEADINGS
from atc_desktop.planner.kernel.passage import KEEP, cut_passage, gather_threats, least_separation
from atc_desktop.planner.kernel.records import (
    FAR,
    Beam,
    Counts,
    Fan,
    Grid,
    Leg,
    Limits,
    Mark,
    Node,
    Occupancy,
    Passage,
    Queued,
    Row,
    Table,
    View,
    Wall,
    Workspace,
    array,
    table,
)
from atc_desktop.planner.kernel.search import Tree
from atc_desktop.planner.sky import MAX_ROWS, Course, Sky, turn_acceleration
from atc_desktop.planner.terrain import terrain_of
from atc_desktop.planner.warmup import warm_up

T = TypeVar("T")
Numbers = NDArray[np.int64]

# One search may look at this many cells and threats, which takes a few seconds, and keep this many labels.
SEARCH_BUDGET = 400_000_000
MAX_LABELS = 2_000_000
_OCCUPANCY_ROWS = 200_000
_TURNING_S = 300.0  # more than real turns can add to a flight

_idle_tables: list[dict[str, Table[Any]]] = []


def prices(settings: Settings) -> tuple[float, float]:
    """Equation 5's factors for delay and for one over separation. The paper's w1 is 1 − weight."""
    return (1 - settings.weight) / max(settings.max_delay_s, 1.0), settings.weight * settings.separation_nmi


class Workbench:
    """For one thread at a time. `effort` adds up the work of its searches, the same on every machine."""

    def __init__(self, scenario: Scenario, sky: Sky, cancel: Cancel, tables: dict[str, Table[Any]]) -> None:
        self.scenario, self.sky, self.cancel = scenario, sky, cancel
        self.terrain = terrain_of(scenario.sector, scenario.no_fly)
        self.effort = 0
        self._tables = tables
        self._threats, self._cells, self._walls = 8192, 4096, 256
        self._lay_tables()
        self.passage, self.counts = array(self.work.passage), array(self.work.counts)
        self.path = array(self.work.path)
        self.use(sky.settings)

    def use(self, settings: Settings, budget: int = SEARCH_BUDGET) -> None:
        """Change any setting but those that the sky was flown with."""
        self.settings, self.budget = settings, budget
        array(self.work.limits)[0] = (
            settings.search == "edge",
            CHOICES["detector"].index(settings.detector),
            settings.max_waypoints,
            *prices(settings),
            settings.separation_nmi,
            settings.max_delay_s,
            cmath.rect(1, math.radians(settings.max_turn_deg)),
            settings.min_leg_nmi,
            settings.flyable,
            turn_acceleration(settings),
            budget,
        )

    def take_up(
        self, course: Course, others: Numbers, from_s: float, buffer_nmi: float, level: float = KEEP
    ) -> float:
        """Gather a flight's traffic. Returns its least separation, which is negative if it is not clear."""
        sky, settings = self.sky, self.settings
        threats = sky.used + len(others) * (len(course.rows) + 3)
        if threats > self._threats:
            self._threats = 2 * threats
            self._lay_tables()
        until_s = max(course.end_s, course.filed_end_s + settings.max_delay_s) + _TURNING_S
        radius = settings.separation_nmi + buffer_nmi
        numbers = cast("Table[int]", others)
        return gather_threats(
            self.work,
            course.rows,
            course.direction,
            max(from_s, -FAR),
            until_s,
            radius,
            level,
            sky.tracks,
            sky.legs,
            numbers,
        )

    def separation_nmi(self, course: Course, others: Numbers, from_s: float) -> float | None:
        self.take_up(course, others, from_s, 0.0)
        least = least_separation(self.work, course.rows)
        return least if least < FAR / 2 else None

    def cut(self, course: Course) -> list[complex]:
        """The present path of the flight taken up, through the part of the sector that is still ahead."""
        return cast(
            "list[complex]", self.path[: cut_passage(self.work, course.rows, course.filed_end_s)].tolist()
        )

    def lay(self, path: Sequence[complex]) -> int:
        self.path[: len(path)] = path
        return len(path)

    def grid(self, course: Course, level: float | None = None) -> Grid:
        low, high = course.low, course.high
        if level is not None:
            low, high = min(low, level), max(high, level)
        grid = self.terrain.grid(self.settings.grid_nmi, low, high)
        if len(grid.kinds) > self._cells or len(grid.walls) > self._walls:
            self._cells, self._walls = max(self._cells, len(grid.kinds)), max(self._walls, len(grid.walls))
            self._lay_tables()
        return grid

    def _table(self, name: str, record: type[T], size: int) -> Table[T]:
        if name not in self._tables or len(self._tables[name]) < size:
            self._tables[name] = table(record, size)
        return self._tables[name]

    def _lay_tables(self) -> None:
        """Tables that are large enough stay, with what is in them."""
        threats, cells, labels = self._threats, self._cells, MAX_LABELS + 2 * self._cells
        self.work = Workspace(
            self._table("limits", Limits, 1),
            self._table("passage", Passage, 1),
            self._table("counts", Counts, 1),
            self.terrain.volumes,
            self.terrain.outlines,
            self._table("threats", Leg, threats),
            self._table("flown_threats", Leg, threats),
            self._table("profile", Row, MAX_ROWS),
            self._table("lead", Row, MAX_ROWS),
            self._table("tail", Row, MAX_ROWS),
            self._table("route", Row, MAX_ROWS),
            self._table("flown", Row, MAX_ROWS),
            self._table("draped", Row, MAX_ROWS),
            self._table("path", complex, MAX_ROWS),
            cast("Table[bool]", self.cancel.flag),
        )
        self.view = View(
            Fan(
                self._table("cell", int, 2 * cells),
                *(self._table(name, float, 2 * cells) for name in Fan._fields[1:]),
            ),
            self._table("relevant", Leg, threats),
            self._table("near", Leg, threats),
            self._table("near_walls", Wall, self._walls),
            self._table("beams", Beam, cells),
            self._table("fronts", float, HEADINGS),
            self._table("marks", Mark, cells),
            self._table("occupancy", Occupancy, _OCCUPANCY_ROWS + threats),
        )
        self.tree = Tree(self._table("nodes", Node, labels)[:labels], self._table("queue", Queued, labels))
        self.spare = self._table("spare", complex, MAX_ROWS)


@contextmanager
def workbench(scenario: Scenario, sky: Sky, cancel: Cancel | None = None) -> Iterator[Workbench]:
    """Tables are used again, as fresh memory costs more than most searches. Those of a long one are freed."""
    warm_up(cancel=cancel)
    try:
        tables = _idle_tables.pop()
    except IndexError:
        tables = {}
    bench = Workbench(scenario, sky, cancel or Cancel(), tables)
    try:
        yield bench
    finally:
        if not array(bench.tree.nodes)["time_s"][MAX_LABELS // 20]:
            _idle_tables.append(tables)
