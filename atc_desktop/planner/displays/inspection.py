"""Replaying a search: each of its steps as the kernel saw it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from atc_desktop.model.errors import Cancel, InputError
from atc_desktop.model.margin import Margin, full_margin
from atc_desktop.model.units import Floats, heading_deg, point_of
from atc_desktop.planner.displays import outlines
from atc_desktop.planner.displays.cells import (
    TRAFFIC_VERDICTS,
    Records,
    findings_from,
    layout_of,
    start_nodes,
)
from atc_desktop.planner.displays.overlays import ConflictZone, SolutionSpace
from atc_desktop.planner.flight.request import Request, problem_of
from atc_desktop.planner.kernel.context import SearchContext
from atc_desktop.planner.kernel.obstacles.detectors.conflict_zone import TRACKS
from atc_desktop.planner.kernel.records import FAR, Node, Table, array, table, table_of
from atc_desktop.planner.kernel.search.a_star import OUT_OF_NODES, search
from atc_desktop.planner.kernel.search.explanation import TrackSample, sample_conflict_zone
from atc_desktop.planner.kernel.search.solution_space import time_left
from atc_desktop.planner.kernel.search.tree import START
from atc_desktop.planner.tables.problem import LoadedTransit, Problem, loaded_transit


class Inspection:
    """The steps of one search, in the order taken. There are none if nothing of the route can change."""

    def __init__(self, request: Request, nodes: Records, steps: NDArray[np.intp]) -> None:
        self._request = request
        self._nodes = nodes
        self._steps = steps

    @property
    def step_count(self) -> int:
        return len(self._steps)

    def step(self, number: int) -> SolutionSpace:
        if not 0 <= number < self.step_count:
            raise InputError(f"there is no step {number}: this search has {self.step_count}")
        request = self._request
        nodes = self._nodes
        index = self._steps[number]
        way = [index]
        while nodes["parent"][way[0]] >= 0:
            way.insert(0, nodes["parent"][way[0]])
        grown = nodes[self._steps[1 : number + 1]]
        branches = np.hstack(
            [outlines.pairs(nodes["point"][grown["parent"]]), outlines.pairs(grown["point"])]
        )
        return _seen_from(problem_of(request), nodes[index], nodes["point"][way], branches)


def inspect(request: Request, cancel: Cancel | None = None) -> Inspection:
    """Run the search for a request, with its whole margin and at the level and speed that it gives."""
    return _inspection(request, cancel, should_search=True)


def solution_space(request: Request) -> SolutionSpace | None:
    """The solution space from the last pinned waypoint, with no search. None if the route cannot change."""
    inspection = _inspection(request, None, should_search=False)
    return inspection.step(0) if inspection.step_count else None


def _inspection(request: Request, cancel: Cancel | None, *, should_search: bool) -> Inspection:
    problem = problem_of(request, cancel)
    root = START + len(request.pinned)
    with loaded_transit(problem, full_margin(request.settings), problem.asked) as loaded:
        if not loaded.cleared_path:
            return Inspection(request, array(table(Node, 0)), np.arange(0))
        nodes = array(_searched_nodes(problem, loaded) if should_search else start_nodes(problem, loaded))
        # Only expanded nodes are kept, and they keep their order, so parents can be found again.
        kept = np.concatenate(
            [np.arange(root + 1), root + 1 + np.flatnonzero(nodes["step"][root + 1 :] >= 0)]
        )
        nodes = nodes[kept]
    nodes["parent"] = np.where(nodes["parent"] < 0, -1, np.searchsorted(kept, nodes["parent"]))
    return Inspection(
        request, nodes, np.concatenate([[root], root + 1 + np.argsort(nodes["step"][root + 1 :])])
    )


def _searched_nodes(problem: Problem, loaded: LoadedTransit) -> Table[Node]:
    context = loaded.context
    grid = problem.grid(problem.asked)
    space = loaded.memory.space_tables(context, grid, problem.settings)
    pinned = table_of(complex, problem.pinned)
    tree = loaded.memory.search_tree(grid)
    while search(context, space, grid, tree, pinned, FAR)[0] == OUT_OF_NODES:
        loaded.memory.enlarge_search_tree()
        tree = loaded.memory.search_tree(grid)
    problem.cancel.check()
    return tree.nodes[: max(context.counts.nodes, START + 1 + len(problem.pinned))]


def _seen_from(problem: Problem, node: Node, path: outlines.Vectors, branches: Floats) -> SolutionSpace:
    settings = problem.settings
    grid = problem.grid(problem.asked)
    with loaded_transit(problem, full_margin(settings), problem.asked) as loaded:
        findings = findings_from(problem, loaded, grid, node, path.tolist())
        transit = loaded.context.transit
        origin, time_s = complex(node.point), float(node.time_s)
        target = loaded.cleared_path[-1]
        time_left_s = float(time_left(transit, node, settings.max_delay_s))
        ellipse = outlines.DelayEllipse(
            origin, target, time_left_s, float(transit.speed), complex(transit.wind)
        )
        margins = (
            tuple(_conflict_zones(problem, loaded.context, node, ellipse)) if settings.speed_error_pct else ()
        )
    with loaded_transit(problem, Margin(settings.buffer_nmi), problem.asked) as loaded:
        cores = tuple(_conflict_zones(problem, loaded.context, node, ellipse))
    heading = heading_deg((0, 0), point_of(node.direction))
    view = heading - settings.max_turn_deg, heading + settings.max_turn_deg
    sector, *no_fly = problem.obstacles.areas
    walls = (f"the boundary of {sector.name}", *(area.name for area in no_fly))
    is_flight = np.isin(findings["verdict"], TRAFFIC_VERDICTS) & (findings["blocker"] >= 0)
    return SolutionSpace(
        origin=point_of(origin),
        time_s=time_s,
        heading_deg=heading,
        target=point_of(target),
        min_leg_nmi=settings.min_leg_nmi,
        ellipse=ellipse.outline(),
        wedge=ellipse.wedge(view, settings.min_leg_nmi),
        zones=cores,
        margins=margins,
        path=outlines.pairs(path),
        tree=branches,
        grid=layout_of(grid),
        verdict=findings["verdict"].astype(np.int8),
        cost=np.clip(findings["cost"], 0, 1),
        arrival_s=findings["arrival_s"],
        delay_s=findings["delay_s"],
        blocker=findings["blocker"] + len(walls) * is_flight,
        conflict_s=findings["conflict_s"],
        closest_nmi=findings["closest"],
        names=(*walls, *(flight.callsign for flight in problem.scenario.flights)),
    )


def _conflict_zones(
    problem: Problem, context: SearchContext, node: Node, ellipse: outlines.DelayEllipse
) -> Iterator[ConflictZone]:
    """Each threat's conflict zones from a node, cut at the ellipse, beyond which no cell can be reached."""
    samples = table(TrackSample, 2 * TRACKS + 8)
    origin, time_s = complex(node.point), float(node.time_s)
    for index, owner in enumerate(array(context.threats)["owner"][: context.counts.threats].tolist()):
        count = sample_conflict_zone(context, node, index, samples)
        if count == 0:
            continue
        _, first = np.unique(array(samples)["track"][:count], return_index=True)
        found = array(samples)[first]
        towards = outlines.directions(found["track"] * 360 / TRACKS)
        far = ellipse.ranges(towards)
        speed = np.abs(found["velocity"])
        inside = np.flatnonzero(found["start_s"] * speed <= far)
        for run in np.split(inside, np.flatnonzero(np.diff(found["track"][inside]) > 1) + 1):
            if len(run):
                rows = found[run]
                yield ConflictZone(
                    problem.traffic.callsign(owner),
                    rows["track"] * 360 / TRACKS % 360,
                    outlines.pairs(origin + towards[run] * rows["start_s"] * speed[run]),
                    outlines.pairs(origin + towards[run] * np.minimum(rows["end_s"] * speed[run], far[run])),
                    time_s + rows["start_s"],
                    rows["closest"],
                )
