"""The paper's two other displays, and the cells that a level or a speed would open."""

from typing import cast

import numpy as np

import atc_desktop.planner.outlines as outlines
from atc_desktop.model.errors import Cancel
from atc_desktop.model.units import SECONDS_PER_HOUR, heading_deg
from atc_desktop.planner.inspection import findings_from, lattice_of, root_of
from atc_desktop.planner.kernel.explanation import block_velocities, find_safe_waypoints
from atc_desktop.planner.kernel.records import SECTOR, Table, array, table
from atc_desktop.planner.overlays import CellMask, SpeedRing, Verdict
from atc_desktop.planner.request import Request
from atc_desktop.planner.situation import change_in, solver_for
from atc_desktop.planner.sky import point_of
from atc_desktop.planner.solver import Change

_RING_SPEEDS = np.linspace(0.8, 1.2, 17)
_RING_HEADINGS_DEG = np.arange(0.0, 360.0, 1.0)
_TRAFFIC = (Verdict.CONFLICT, Verdict.CAUTION)


def speed_ring(request: Request) -> SpeedRing | None:
    """The SSD, looking as far ahead as the flight has left in the sector."""
    with solver_for(request) as solver:
        if not solver.cut():
            return None
        solver.prepare(request.settings.buffer_nmi, change_in(request))
        passage = solver.bench.passage
        speed_kt = passage["speed"].item() * SECONDS_PER_HOUR
        velocities = np.outer(_RING_SPEEDS * passage["speed"], outlines.directions(_RING_HEADINGS_DEG))
        blocked = table(bool, velocities.size)
        block_velocities(solver.bench.work, cast(Table[complex], velocities.ravel()), blocked)
        heading = heading_deg((0, 0), point_of(passage["direction"].item()))
        ring = array(blocked).reshape(velocities.shape)
        return SpeedRing(
            point_of(solver.present[0]), heading, speed_kt, _RING_SPEEDS * speed_kt, _RING_HEADINGS_DEG, ring
        )


def travel_space(request: Request) -> CellMask | None:
    """The TSR: of the cells within the limits, those where one more waypoint gives a safe route."""
    with solver_for(request) as solver:
        if not solver.cut():
            return None
        bench, grid = solver.bench, solver.prepare(request.settings.buffer_nmi, change_in(request))
        verdicts = findings_from(bench, grid, root_of(solver))["verdict"]
        considered = np.isin(
            verdicts, (Verdict.REACHABLE, Verdict.BEHIND_WALL, Verdict.NOT_FLYABLE, *_TRAFFIC)
        )
        columns, rows = np.nonzero(considered)
        centres = grid.corner + (columns + 0.5 + 1j * (rows + 0.5)) * grid.size
        safe, holds = table(bool, len(centres)), np.zeros_like(considered)
        find_safe_waypoints(bench.work, grid, len(request.pinned), cast(Table[complex], centres), safe)
        holds[considered] = array(safe)
        return CellMask(lattice_of(grid), considered, holds)


def opened_cells(request: Request, cancel: Cancel | None = None) -> tuple[CellMask, CellMask] | None:
    """Of the cells closed by traffic or a zone: those that a level opens, and those only a speed does."""
    with solver_for(request, cancel) as solver:
        if not solver.cut():
            return None
        asked, buffer_nmi = change_in(request), request.settings.buffer_nmi
        grid = solver.prepare(buffer_nmi, asked)
        findings, areas = findings_from(solver.bench, grid, root_of(solver)), solver.bench.terrain.areas
        passable = [
            i for i, area in enumerate(areas) if i != SECTOR and (area.floor or area.ceiling is not None)
        ]
        by_traffic = np.isin(findings["verdict"], _TRAFFIC)
        by_zones = (findings["verdict"] == Verdict.BEHIND_WALL) & np.isin(findings["culprit"], passable)
        closed = by_traffic | by_zones
        masks = []
        for means in ("level", "speed"):
            opened = np.zeros_like(closed)
            groups = solver.changes([means] if means in request.settings.resolve else [])
            for change in [change for group in groups for change in group]:
                solver.bench.cancel.check()
                if (closed & ~opened).any():
                    grid = solver.prepare(
                        buffer_nmi, Change(change.level or asked.level, change.speed_kt or asked.speed_kt)
                    )
                    opened |= closed & (
                        findings_from(solver.bench, grid, root_of(solver))["verdict"] == Verdict.REACHABLE
                    )
            masks.append(CellMask(lattice_of(grid), closed, opened))
            closed = by_traffic & ~opened
        return masks[0], masks[1]
