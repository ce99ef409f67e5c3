"""The planner's judgement of every cell, as seen from one node."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from atc_desktop.model.margin import full_margin
from atc_desktop.model.units import point_of
from atc_desktop.planner.displays.overlays import GridLayout
from atc_desktop.planner.kernel.context import Grid
from atc_desktop.planner.kernel.records import Node, Table, Verdict, array, table, table_of
from atc_desktop.planner.kernel.search.explanation import CellFinding, explain_cells
from atc_desktop.planner.kernel.search.tree import START, init_start_nodes
from atc_desktop.planner.tables.problem import Change, LoadedTransit, Problem, loaded_transit

Records = NDArray[Any]

TRAFFIC_VERDICTS = (Verdict.CONFLICT, Verdict.RISK, Verdict.CAUTION)


def layout_of(grid: Grid) -> GridLayout:
    return GridLayout(point_of(grid.corner), grid.size, (grid.columns, grid.rows))


def findings_from(
    problem: Problem, loaded: LoadedTransit, grid: Grid, node: Node, path: Sequence[complex]
) -> Records:
    """A `CellFinding` for each column and row, from the node to which a path leads."""
    findings = table(CellFinding, len(grid.kinds))
    loaded.set_path(path)
    explain_cells(
        loaded.context,
        loaded.memory.space_tables(loaded.context, grid, problem.settings),
        grid,
        node,
        findings,
    )
    problem.cancel.check()
    return array(findings).reshape(grid.columns, grid.rows)


def start_nodes(problem: Problem, loaded: LoadedTransit) -> Table[Node]:
    """The nodes of a search's start and pinned waypoints. The search goes on from the last of them."""
    nodes = table(Node, START + 1 + len(problem.pinned))
    init_start_nodes(loaded.context, nodes, table_of(complex, problem.pinned))
    return nodes


def first_findings(problem: Problem, change: Change) -> Records:
    """The finding for each cell from the last pinned waypoint, or else the start, with the whole margin.

    Some of the route must be free to change.
    """
    with loaded_transit(problem, full_margin(problem.settings), change) as loaded:
        root = start_nodes(problem, loaded)[-1]
        path = (loaded.cleared_path[0], *problem.pinned)
        return findings_from(problem, loaded, problem.grid(change), root, path)
