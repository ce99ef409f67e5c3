"""Replaying a search: each of its steps as the kernel saw it."""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

import atc_desktop.planner.outlines as outlines
from atc_desktop.model.errors import Cancel, InputError
from atc_desktop.model.units import heading_deg
from atc_desktop.planner.kernel.detectors.zone import HEADINGS
from atc_desktop.planner.kernel.explanation import Finding, Sample, explain_cells, sample_zone
from atc_desktop.planner.kernel.records import Grid, Node, Table, array, table
from atc_desktop.planner.kernel.search import BEST
from atc_desktop.planner.overlays import ConflictZone, Lattice, SolutionSpace, Verdict
from atc_desktop.planner.request import Request
from atc_desktop.planner.situation import change_in, solver_for
from atc_desktop.planner.sky import point_of
from atc_desktop.planner.solver import Solver
from atc_desktop.planner.workbench import Workbench

Records = NDArray[Any]


class Inspection:
    """The steps of one search, in the order taken. There are none if nothing of the route can change."""

    def __init__(self, request: Request, nodes: Records, steps: NDArray[np.intp]) -> None:
        self._request, self._nodes, self._steps = request, nodes, steps

    @property
    def step_count(self) -> int:
        return len(self._steps)

    def step(self, number: int) -> SolutionSpace:
        if not 0 <= number < self.step_count:
            raise InputError(f"there is no step {number}: this search has {self.step_count}")
        request, nodes, index = self._request, self._nodes, self._steps[number]
        way = [index]
        while nodes["parent"][way[0]] >= 0:
            way.insert(0, nodes["parent"][way[0]])
        grown = nodes[self._steps[1 : number + 1]]
        branches = np.hstack(
            [outlines.pairs(nodes["point"][grown["parent"]]), outlines.pairs(grown["point"])]
        )
        with solver_for(request) as solver:
            solver.cut()
            grid = solver.prepare(request.settings.buffer_nmi, change_in(request))
            return _seen_from(solver, grid, nodes[index : index + 1], nodes["point"][way], branches)


def inspect(request: Request, cancel: Cancel | None = None) -> Inspection:
    """Run the search for a request, with its whole buffer and at the level and speed that it gives."""
    return _inspection(request, cancel, should_search=True)


def solution_space(request: Request) -> SolutionSpace | None:
    """From the last pinned waypoint, without a search."""
    inspection = _inspection(request, None, should_search=False)
    return inspection.step(0) if inspection.step_count else None


def lattice_of(grid: Grid) -> Lattice:
    return Lattice(point_of(grid.corner), grid.size, (grid.columns, grid.rows))


def findings_from(bench: Workbench, grid: Grid, node: Records) -> Records:
    """The judgement of each cell, by column and row. The path to the node must be on the workbench."""
    findings = table(Finding, len(grid.kinds))
    explain_cells(bench.work, bench.view, grid, cast("Table[Node]", node), findings)
    return array(findings).reshape(grid.columns, grid.rows)


def root_of(solver: Solver) -> Records:
    solver.plant()
    root = BEST + 1 + len(solver.pinned)
    return array(solver.bench.tree.nodes)[root : root + 1]


def _inspection(request: Request, cancel: Cancel | None, *, should_search: bool) -> Inspection:
    with solver_for(request, cancel) as solver:
        bench, root = solver.bench, BEST + 1 + len(request.pinned)
        nodes = array(bench.tree.nodes)
        if not solver.cut():
            return Inspection(request, nodes[:0].copy(), np.arange(0))
        grid = solver.prepare(request.settings.buffer_nmi, change_in(request))
        bench.counts["nodes"] = 0
        solver.search(grid) if should_search else solver.plant()
        later = root + 1 + np.flatnonzero(nodes["step"][root + 1 : bench.counts["nodes"].item()] >= 0)
        # Only expanded nodes are kept, and they keep their order, so parents can be found again.
        kept = np.concatenate([np.arange(root + 1), later])
        nodes = nodes[kept]
        nodes["parent"] = np.where(nodes["parent"] < 0, -1, np.searchsorted(kept, nodes["parent"]))
        steps = np.concatenate([[root], root + 1 + np.argsort(nodes["step"][root + 1 :])])
        return Inspection(request, nodes, steps)


def _seen_from(
    solver: Solver, grid: Grid, node: Records, path: outlines.Places, branches: Any
) -> SolutionSpace:
    bench, settings = solver.bench, solver.bench.settings
    bench.lay(path.tolist())
    findings = findings_from(bench, grid, node)
    origin, time_s, target = node["point"].item(), node["time_s"].item(), solver.present[-1]
    reach = (bench.passage["due_s"].item() + settings.max_delay_s - time_s) * bench.passage["speed"].item()
    heading = heading_deg((0, 0), point_of(node["direction"].item()))
    view = heading - settings.max_turn_deg, heading + settings.max_turn_deg
    sector, *no_fly = bench.terrain.areas
    walls = (f"the boundary of {sector.name}", *(area.name for area in no_fly))
    is_flight = np.isin(findings["verdict"], (Verdict.CONFLICT, Verdict.CAUTION)) & (findings["culprit"] >= 0)
    return SolutionSpace(
        origin=point_of(origin),
        time_s=time_s,
        heading_deg=heading,
        target=point_of(target),
        min_leg_nmi=settings.min_leg_nmi,
        ellipse=outlines.ellipse(origin, target, reach),
        wedge=outlines.wedge(origin, target, reach, view, settings.min_leg_nmi),
        zones=tuple(_zones(solver, node, reach)),
        path=outlines.pairs(path),
        tree=branches,
        lattice=lattice_of(grid),
        verdict=findings["verdict"].astype(np.int8),
        cost=np.clip(findings["cost"], 0, 1),
        arrival_s=findings["arrival_s"],
        delay_s=findings["delay_s"],
        culprit=findings["culprit"] + len(walls) * is_flight,
        conflict_s=findings["conflict_s"],
        closest_nmi=findings["closest"],
        names=(*walls, *(flight.callsign for flight in bench.scenario.flights)),
    )


def _zones(solver: Solver, node: Records, reach: float) -> Iterator[ConflictZone]:
    """Each threat's zone, as far as the ellipse. Beyond that no cell could be reached anyway."""
    bench, samples = solver.bench, table(Sample, 2 * HEADINGS + 8)
    origin, time_s, speed = node["point"].item(), node["time_s"].item(), bench.passage["speed"].item()
    for index, owner in enumerate(
        array(bench.work.threats)["owner"][: bench.counts["threats"].item()].tolist()
    ):
        count = sample_zone(bench.work, cast("Table[Node]", node), index, samples)
        if count == 0:
            continue
        _, first = np.unique(array(samples)["heading"][:count], return_index=True)
        found = array(samples)[first]
        towards = outlines.directions(found["heading"] * 360 / HEADINGS)
        far = outlines.range_to_ellipse(origin, solver.present[-1], reach, towards)
        inside = np.flatnonzero(found["start_s"] * speed <= far)
        for run in np.split(inside, np.flatnonzero(np.diff(found["heading"][inside]) > 1) + 1):
            if len(run):
                rows = found[run]
                yield ConflictZone(
                    bench.sky.callsign(owner),
                    rows["heading"] * 360 / HEADINGS % 360,
                    outlines.pairs(origin + towards[run] * rows["start_s"] * speed),
                    outlines.pairs(origin + towards[run] * np.minimum(rows["end_s"] * speed, far[run])),
                    time_s + rows["start_s"],
                    rows["closest"],
                )
