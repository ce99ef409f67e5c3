"""One flight against a set of others: headings first, then a level, then a speed, then less buffer."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, cast

from atc_desktop.model.limits import MAX_LEVEL
from atc_desktop.model.resolution import Status
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import SECONDS_PER_HOUR, speed_of_sound_kt
from atc_desktop.planner.kernel.cost import SAME_COST
from atc_desktop.planner.kernel.exact import TOO_LATE, broken_limits, path_clearance
from atc_desktop.planner.kernel.passage import KEEP, starts_in_loss, write_route
from atc_desktop.planner.kernel.records import FAR, Grid, Row, Table, array
from atc_desktop.planner.kernel.refinement import refine
from atc_desktop.planner.kernel.search import OUT_OF_BUDGET, plant, search
from atc_desktop.planner.sky import Course, trajectory_of
from atc_desktop.planner.workbench import Numbers, Workbench, prices

LEVEL_STEPS = ((20, -20), (10, -10))  # 2,000 ft keeps the odd or even level that goes with a direction
MACH_STEPS = ((-0.01, 0.01), (-0.02, 0.02), (-0.03, 0.03), (-0.04, 0.04))
HIGHEST_CLIMB_LEVEL = 450
# A flight that has been rerouted is not troubled again for less than this gain in cost.
_WORTH_ANOTHER_CLEARANCE = 0.005
_EFFORT_PER_SEARCH = 2_000
_SAME_PLACE_NMI = 0.01


class Change(NamedTuple):
    """A level or a speed, taken up at the start of the passage."""

    level: float | None = None
    speed_kt: float | None = None


NO_CHANGE = Change()


@dataclass(slots=True)
class Solution:
    """`separation_nmi` is from the flights that it was planned against. Only a new route has a `path`."""

    status: Status
    course: Course
    cost: float = 0.0
    separation_nmi: float = FAR
    buffer_nmi: float = 0.0
    path: Sequence[complex] = ()
    start_s: float = 0.0
    direction: complex = 0j
    change: Change = NO_CHANGE
    keeps_route: bool = False


def cost_of(settings: Settings, delay_s: float, separation_nmi: float) -> float:
    delay_price, separation_price = prices(settings)
    return delay_price * delay_s + separation_price / max(separation_nmi, 1e-6)


class Solver:
    """`present` is the path that the flight has in the sector. It is empty if nothing can be changed."""

    def __init__(
        self, bench: Workbench, course: Course, others: Numbers, from_s: float, pinned: Sequence[complex] = ()
    ) -> None:
        self.bench, self.course, self.others, self.from_s, self.pinned = bench, course, others, from_s, pinned
        self.present: list[complex] = []
        self.is_out_of_budget = False
        self.solution_spaces, self.search_s = 0, 0.0
        self._speed, self._asked = 0.0, NO_CHANGE
        self._gathered: tuple[float, float | None] | None = None

    @property
    def speed_kt(self) -> float:
        """The mean speed along the present path."""
        return self._speed * SECONDS_PER_HOUR

    def solve(self, asked: Change = NO_CHANGE) -> Solution:
        full, self._asked = self.bench.settings.buffer_nmi, asked
        for buffer_nmi in (full, full / 2, 0.0) if full else (0.0,):
            solution = self.solve_with(buffer_nmi, asked)
            if solution is not None:
                return solution
        return Solution("failed", self.course)

    def solve_with(self, buffer_nmi: float, asked: Change = NO_CHANGE) -> Solution | None:
        separation = self._gather(buffer_nmi, None)
        if separation >= 0 and not self.pinned and asked == NO_CHANGE:
            return self._keep_or_improve(buffer_nmi, separation)
        if self.is_out_of_budget or not self.cut() or starts_in_loss(self.bench.work):
            return None
        if asked != NO_CHANGE:
            return self.attempt(buffer_nmi, asked)
        if self.pinned or "heading" in self.bench.settings.resolve:
            solution = self.attempt(buffer_nmi, NO_CHANGE)
            if solution is not None:
                return solution
        for changes in self.changes(self.bench.settings.resolve):
            best = None
            for change in changes:
                bound = FAR if best is None else best.cost - 2 * SAME_COST
                best = (None if self.is_out_of_budget else self.attempt(buffer_nmi, change, bound)) or best
            if best is not None:
                return best
        return None

    def cut(self) -> bool:
        """Find the passage, if that has not been done. Is there one?"""
        if not self.present:
            if self._gathered is None:
                self._gather(self.bench.settings.buffer_nmi, None)
            self.present = self.bench.cut(self.course)
            self._speed = self.bench.passage["speed"].item()
        return bool(self.present)

    def pinned_path(self) -> list[complex]:
        """Through the pinned waypoints, and then direct. There must be a passage."""
        start, target = self.present[0], self.present[-1]
        legs = pairwise([start, *self.pinned])
        return [start, *(b for a, b in legs if min(abs(b - a), abs(target - b)) > _SAME_PLACE_NMI), target]

    def pinned_course(self) -> tuple[Course, float]:
        """That path at the level and speed asked for, safe or not, and the time at its last waypoint."""
        self._gathered, path = None, self.pinned_path()
        self.prepare(0.0, self._asked)
        written = self.written(self.bench.lay(path), 0.0, 0.0, self._asked)
        way = sum(abs(b - a) for a, b in pairwise(path[:-1]))
        return written.course, written.start_s + way / self.bench.passage["speed"].item()

    def changes(self, means: Sequence[str]) -> Iterator[list[Change]]:
        """Groups of equally good changes, the best first. Each counts from what was filed."""
        flight, start_s = self.course.flight, self.bench.passage["start_s"].item()
        filed, cleared = flight.filed_trajectory.state_at(start_s), trajectory_of(self.course.rows)
        if "level" in means:
            floor, ceiling = self.bench.scenario.sector.levels
            is_level = filed.level == flight.filed_trajectory.state_at(start_s + 1).level
            base = filed.level if is_level else round(filed.level, -1)
            lowest, highest = max(floor, 10), min(ceiling, max(HIGHEST_CLIMB_LEVEL, base), MAX_LEVEL)
            held = set(cleared.between(start_s, math.inf)[:, -1].tolist())
            for steps in ((0,), *LEVEL_STEPS):
                levels = [float(base + step) for step in steps if lowest <= base + step <= highest]
                yield [Change(level=level) for level in levels if held != {level}]
        if "speed" in means:
            present_kt = self.speed_kt
            base_kt = present_kt if flight.filed is None else filed.speed_kt
            for machs in ((0.0,), *MACH_STEPS):
                speeds = [base_kt + mach * speed_of_sound_kt(filed.level) for mach in machs]
                yield [
                    Change(speed_kt=kt)
                    for kt in speeds
                    if abs(kt - present_kt) > 1 and 0.8 < kt / base_kt < 1.2
                ]

    def prepare(self, buffer_nmi: float, change: Change) -> Grid:
        """Set the workbench up for a search. There must be a passage."""
        if self._gathered != (buffer_nmi, change.level):
            self._gather(buffer_nmi, change.level)
        self.bench.passage["speed"] = (
            self._speed if change.speed_kt is None else change.speed_kt / SECONDS_PER_HOUR
        )
        return self.bench.grid(self.course, change.level)

    def attempt(self, buffer_nmi: float, change: Change, bound: float = FAR) -> Solution | None:
        """The best route with one buffer and one change, if it costs no more than `bound`."""
        bench, settings = self.bench, self.bench.settings
        grid = self.prepare(buffer_nmi, change)
        may_turn = bool(self.pinned) or "heading" in settings.resolve
        if change != NO_CHANGE and not self.pinned:
            # Where the flight's own route is all there is, or is being flown, its shape is not our choice.
            limits = ~0 if may_turn and self.from_s == -math.inf else TOO_LATE
            if not broken_limits(bench.work, grid, bench.lay(self.present)) & limits:
                kept = self.adopt(len(self.present), buffer_nmi, change)
                if kept is not None and (settings.weight == 0 or not may_turn):
                    return kept if kept.cost <= bound else None
        size = self.search(grid, bound) if may_turn else 0
        if size > 2 and settings.refine:
            size = refine(bench.work, grid, size, len(self.pinned), bench.spare)
        bench.cancel.check()
        bench.effort += _EFFORT_PER_SEARCH + bench.counts["work"].item()
        return self.adopt(size, buffer_nmi, change) if size else None

    def plant(self) -> bool:
        """Make the nodes that a search starts from. Are they conflict-free?"""
        self.bench.lay((self.present[0], *self.pinned))
        return plant(self.bench.work, self.bench.tree.nodes, len(self.pinned))

    def search(self, grid: Grid, bound: float = FAR) -> int:
        """The size of the path found, which is left on the workbench, or 0."""
        bench = self.bench
        bench.counts["work"] = 0
        if not self.plant():
            return 0
        started = time.perf_counter()
        ending, size = search(bench.work, bench.view, grid, bench.tree, len(self.pinned), bound)
        self.search_s += time.perf_counter() - started
        self.solution_spaces += bench.counts["expansions"].item()
        bench.cancel.check()
        self.is_out_of_budget |= ending == OUT_OF_BUDGET
        return 0 if self.pinned and size and broken_limits(bench.work, grid, size) else size

    def adopt(self, size: int, buffer_nmi: float, change: Change) -> Solution | None:
        """The path on the workbench, if it passes the exact check."""
        separation = path_clearance(self.bench.work, size, True, 0.0)
        return self.written(size, separation, buffer_nmi, change) if separation >= 0 else None

    def written(self, size: int, separation: float, buffer_nmi: float, change: Change) -> Solution:
        bench, old = self.bench, self.course
        rows = array(bench.work.draped)[: write_route(bench.work, size)].copy()
        end_s, path = rows.item(-1)[0], bench.path[:size].tolist()
        low, high = (
            (old.low, old.high)
            if change.level is None
            else (min(old.low, change.level), max(old.high, change.level))
        )
        course = Course(
            old.flight, cast("Table[Row]", rows), old.direction, end_s, old.filed_end_s, low, high
        )
        cost = cost_of(bench.settings, end_s - old.filed_end_s, separation)
        start_s, direction = bench.passage["start_s"].item(), bench.passage["direction"].item()
        return Solution(
            "rerouted",
            course,
            cost,
            separation,
            buffer_nmi,
            path,
            start_s,
            direction,
            change,
            path == self.present,
        )

    def _gather(self, buffer_nmi: float, level: float | None) -> float:
        self._gathered = buffer_nmi, level
        return self.bench.take_up(
            self.course, self.others, self.from_s, buffer_nmi, KEEP if level is None else level
        )

    def _keep_or_improve(self, buffer_nmi: float, separation: float) -> Solution:
        """A route that is clear changes only for more separation, or for the interval detector's caution."""
        settings, course = self.bench.settings, self.course
        cost = cost_of(settings, course.end_s - course.filed_end_s, separation)
        kept = Solution("unchanged", course, cost, separation, buffer_nmi)
        is_cautious = settings.detector == "interval" and not settings.refine and course.flight.filed is None
        if not (settings.weight > 0 or is_cautious) or separation > FAR / 2:
            return kept
        if "heading" not in settings.resolve or self.is_out_of_budget or not self.cut():
            return kept
        if is_cautious and len(self.present) == 2:
            found = self.attempt(buffer_nmi, NO_CHANGE)
            return kept if found is None or found.keeps_route else found
        if settings.weight == 0:
            return kept
        gain = 2 * SAME_COST if course.flight.filed is None else _WORTH_ANOTHER_CLEARANCE
        found = self.attempt(buffer_nmi, NO_CHANGE, cost - gain)
        return kept if found is None or found.keeps_route or found.separation_nmi <= separation else found
