"""The overlays that explain a route, computed only when they are to be seen."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import shapely

from atc_desktop.model.errors import Cancel
from atc_desktop.model.units import Point
from atc_desktop.planner import (
    CellMask,
    ConflictZone,
    Inspection,
    Request,
    SolutionSpace,
    SpeedRing,
    inspect,
    opened_cells,
    solution_space,
    speed_ring,
    travel_space,
)

Shapes = list[tuple[ConflictZone, shapely.Polygon]]


class OverlayQuery(NamedTuple):
    """Which overlays are wanted. With no `step` nothing is searched: the view is from the last pin.

    For a later leg of the proposed route, the pins are the waypoints before it.
    """

    request: Request
    step: int | None
    with_opened_cells: bool = False
    with_ssd: bool = False
    with_tsr: bool = False


@dataclass(frozen=True, eq=False)
class Explanation:
    """The solution `space` at one `step` of the search, and the other overlays that were asked for.

    `opened_masks` are the cells that only another level opens, and those that only another speed opens.
    `ssd` is the solution space diagram, and `tsr` the travel space representation.
    """

    query: OverlayQuery | None = None
    inspection: Inspection | None = None
    step: int = 0
    space: SolutionSpace | None = None
    opened_masks: tuple[CellMask, CellMask] | None = None
    ssd: SpeedRing | None = None
    tsr: CellMask | None = None

    @property
    def step_count(self) -> int:
        return 0 if self.inspection is None else self.inspection.step_count

    def conflict_zone_at(self, point: Point) -> ConflictZone | None:
        """The conflict zone over a point that is met first, among those that are certain."""
        return _first_met(self._conflict_zone_shapes, point)

    def margin_at(self, point: Point) -> ConflictZone | None:
        """The conflict zone over a point that is met first, among the larger ones of the speed error."""
        return _first_met(self._margin_shapes, point)

    def remarks(self, point: Point) -> list[str]:
        """What the tinted cells and the travel space have to say about a point."""
        remarks = [
            f"A change of {means} opens it"
            for means, cells in zip(("level", "speed"), self.opened_masks or (), strict=False)
            if (cell := cells.grid.index(point)) and cells.holds[cell]
        ]
        if self.tsr and (cell := self.tsr.grid.index(point)) and self.tsr.considered[cell]:
            remarks.append(f"{'Safe' if self.tsr.holds[cell] else 'Unsafe'} as the only waypoint")
        return remarks

    @cached_property
    def _conflict_zone_shapes(self) -> Shapes:
        return _shapes(self.space.zones if self.space else ())

    @cached_property
    def _margin_shapes(self) -> Shapes:
        return _shapes(self.space.margins if self.space else ())


def _shapes(conflict_zones: tuple[ConflictZone, ...]) -> Shapes:
    return [(zone, shapely.Polygon(zone.outline)) for zone in conflict_zones if len(zone.front) > 1]


def _first_met(shapes: Shapes, point: Point) -> ConflictZone | None:
    over = (conflict_zone for conflict_zone, shape in shapes if shapely.contains_xy(shape, *point))
    return min(over, key=lambda conflict_zone: conflict_zone.start_s.min(), default=None)


def explain(query: OverlayQuery, previous: Explanation, cancel: Cancel) -> Explanation:
    """Compute the overlays of a query. The search behind `previous` is used again for the same request."""
    request = query.request
    inspection = None
    step = 0
    if query.step is None:
        space = solution_space(request)
    else:
        is_same = previous.query is not None and previous.query.request == request
        inspection = (previous.inspection if is_same else None) or inspect(request, cancel)
        step = max(min(query.step, inspection.step_count - 1), 0)
        space = inspection.step(step) if inspection.step_count else None
    cancel.check()
    # Opened cells are seen from the start of the search, so would mislead beside any later step.
    opened_masks = (
        opened_cells(request, cancel) if query.with_opened_cells and inspection and step == 0 else None
    )
    cancel.check()
    ssd = speed_ring(request) if query.with_ssd else None
    tsr = travel_space(request) if query.with_tsr else None
    return Explanation(query, inspection, step, space, opened_masks, ssd, tsr)
