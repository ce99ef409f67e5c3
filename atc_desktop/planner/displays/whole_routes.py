"""The reachable cells from which a complete safe route goes on, and that route in words."""

import time
from dataclasses import dataclass, replace

import numpy as np

from atc_desktop.model.errors import Cancel
from atc_desktop.model.margin import full_margin
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import Floats, Point
from atc_desktop.planner.advice.clearances import on_round_headings
from atc_desktop.planner.displays.overlays import GridLayout, SolutionSpace
from atc_desktop.planner.flight.answer import measured_resolution
from atc_desktop.planner.flight.attempt import attempt
from atc_desktop.planner.flight.request import Request, problem_of
from atc_desktop.planner.flight.resolve import best_with
from atc_desktop.planner.kernel.records import Verdict
from atc_desktop.traffic.resolution import Resolution

# In the search's units: for the way on from one cell, and for all cells together.
_WORK_PER_CELL = 150_000
_WORK = 12_000_000
_WORK_OF_SETTING_UP = 15_000


@dataclass(frozen=True, eq=False)
class WholeRoutes:
    """For each cell, the cost of the best route found that turns there next, from 0 to 1, or else NaN."""

    grid: GridLayout
    cost: Floats

    def centre_at(self, point: Point) -> Point | None:
        """The centre of the cell at a point, if a route goes on from it."""
        cell = self.grid.index(point)
        return None if cell is None or np.isnan(self.cost[cell]) else self.grid.centre(*cell)


def whole_routes(request: Request, space: SolutionSpace, cancel: Cancel | None = None) -> WholeRoutes:
    """Find a route on from each cell, with one more waypoint. The cheapest go first, as effort runs out."""
    problem = problem_of(replace(request, settings=replace(_with_one_more(request), refine=False)), cancel)
    cost, work, margin = np.full(space.grid.shape, np.nan), 0, full_margin(request.settings)
    cells = np.argwhere(space.verdict == Verdict.REACHABLE).tolist()
    for cell in sorted(map(tuple, cells), key=lambda cell: space.cost[cell]):
        pinned = (*problem.pinned, complex(*space.grid.centre(*cell)))
        found = attempt(problem._replace(pinned=pinned, budget=_WORK_PER_CELL), margin, problem.asked)
        cost[cell] = min(max(found.cost, 0.0), 1.0) if found.status == "rerouted" else np.nan
        if (work := work + found.effort.work + _WORK_OF_SETTING_UP) > _WORK:
            break
    return WholeRoutes(space.grid, cost)


def route_through(request: Request, point: Point, cancel: Cancel | None = None) -> Resolution | None:
    """The route by way of a point: on the nearest multiple of 5° that gives one, or else a whole degree."""
    started_s = time.perf_counter()
    through = replace(request, settings=_with_one_more(request), pinned=(*request.pinned, point))
    for step_deg in (5, 1):
        problem = problem_of(on_round_headings(through, step_deg, len(request.pinned)), cancel)
        found = best_with(problem, full_margin(request.settings), problem.asked)
        if found.status == "rerouted":
            return measured_resolution(problem, found, started_s)
    return None


def _with_one_more(request: Request) -> Settings:
    return replace(
        request.settings, max_waypoints=min(request.settings.max_waypoints, len(request.pinned) + 2)
    )
