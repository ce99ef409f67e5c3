"""The paper's two other displays (SSD and TSR), and the cells that a level or a speed would open."""

import numpy as np
from numpy.typing import NDArray

from atc_desktop.flying.motion import heading_for_track
from atc_desktop.model.errors import Cancel
from atc_desktop.model.margin import full_margin
from atc_desktop.model.settings import Means
from atc_desktop.model.units import SECONDS_PER_HOUR, heading_deg, point_of
from atc_desktop.planner.displays import outlines
from atc_desktop.planner.displays.cells import TRAFFIC_VERDICTS, first_findings, layout_of
from atc_desktop.planner.displays.overlays import CellMask, SpeedRing
from atc_desktop.planner.flight.attempt import cleared_path
from atc_desktop.planner.flight.changes import Changes
from atc_desktop.planner.flight.request import Request, problem_of
from atc_desktop.planner.kernel.records import SECTOR, Verdict, array, as_table, table
from atc_desktop.planner.kernel.search.explanation import find_blocked_velocities, find_safe_waypoints
from atc_desktop.planner.tables.problem import Change, Problem, loaded_transit

_RING_SPEEDS = np.linspace(0.8, 1.2, 17)
_RING_HEADINGS_DEG = np.arange(0.0, 360.0, 1.0)


def speed_ring(request: Request) -> SpeedRing | None:
    """The solution space diagram (SSD), looking as far ahead as the flight has left in the sector."""
    problem = problem_of(request)
    with loaded_transit(problem, full_margin(request.settings), problem.asked) as loaded:
        if not loaded.cleared_path:
            return None
        transit = loaded.context.transit
        velocities = (
            np.outer(_RING_SPEEDS * transit.speed, outlines.directions(_RING_HEADINGS_DEG)) + transit.wind
        )
        blocked = table(bool, velocities.size)
        find_blocked_velocities(loaded.context, as_table(velocities.ravel()), blocked)
        speed_kt = float(transit.speed) * SECONDS_PER_HOUR
        return SpeedRing(
            point_of(transit.start),
            heading_deg((0, 0), point_of(heading_for_track(transit.direction, transit.wind / transit.speed))),
            speed_kt,
            _RING_SPEEDS * speed_kt,
            _RING_HEADINGS_DEG,
            array(blocked).reshape(velocities.shape),
            point_of(transit.wind * SECONDS_PER_HOUR),
        )


def travel_space(request: Request) -> CellMask | None:
    """The travel space (TSR): the cells within the limits where one more waypoint gives a safe route."""
    problem = problem_of(request)
    if not cleared_path(problem):
        return None
    grid = problem.grid(problem.asked)
    verdicts = first_findings(problem, problem.asked)["verdict"]
    considered = np.isin(
        verdicts, (Verdict.REACHABLE, Verdict.BEHIND_WALL, Verdict.NOT_FLYABLE, *TRAFFIC_VERDICTS)
    )
    columns, rows = np.nonzero(considered)
    centres = grid.corner + (columns + 0.5 + 1j * (rows + 0.5)) * grid.size
    safe = table(bool, len(centres))
    holds = np.zeros_like(considered)
    with loaded_transit(problem, full_margin(request.settings), problem.asked) as loaded:
        size = loaded.set_path((loaded.cleared_path[0], *problem.pinned))
        find_safe_waypoints(loaded.context, grid, size, as_table(centres), safe)
    holds[considered] = array(safe)
    return CellMask(layout_of(grid), considered, holds)


def opened_cells(request: Request, cancel: Cancel | None = None) -> tuple[CellMask, CellMask] | None:
    """The cells closed by traffic or a no-fly zone that a level opens, and those that only a speed opens."""
    problem = problem_of(request, cancel)
    if not cleared_path(problem):
        return None
    findings = first_findings(problem, problem.asked)
    areas = problem.obstacles.areas
    passable = [i for i, area in enumerate(areas) if i != SECTOR and (area.floor or area.ceiling is not None)]
    by_traffic = np.isin(findings["verdict"], TRAFFIC_VERDICTS)
    by_no_fly_zone = (findings["verdict"] == Verdict.BEHIND_WALL) & np.isin(findings["blocker"], passable)
    by_level = _opened_by(problem, "level", by_traffic | by_no_fly_zone)
    return by_level, _opened_by(problem, "speed", by_traffic & ~by_level.holds)


def _opened_by(problem: Problem, means: Means, closed: NDArray[np.bool_]) -> CellMask:
    opened = np.zeros_like(closed)
    asked = problem.asked
    for change in Changes(problem).all_by(means) if means in problem.settings.resolve else ():
        if (closed & ~opened).any():
            both = Change(change.level or asked.level, change.speed_kt or asked.speed_kt)
            opened |= closed & (first_findings(problem, both)["verdict"] == Verdict.REACHABLE)
    return CellMask(layout_of(problem.grid(asked)), closed, opened)
