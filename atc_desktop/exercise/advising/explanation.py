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


class Question(NamedTuple):
    """Which overlays are wanted. With no `step` nothing is searched: the view is from the last pin."""

    request: Request
    step: int | None
    wants_opened: bool = False
    wants_ring: bool = False
    wants_travel: bool = False


@dataclass(frozen=True, eq=False)
class Explanation:
    question: Question | None = None
    inspection: Inspection | None = None
    step: int = 0
    space: SolutionSpace | None = None
    opened: tuple[CellMask, CellMask] | None = None
    ring: SpeedRing | None = None
    travel: CellMask | None = None

    @property
    def step_count(self) -> int:
        return 0 if self.inspection is None else self.inspection.step_count

    def zone_at(self, point: Point) -> ConflictZone | None:
        """Of the conflict zones over a point, the one that is met first."""
        zones = (zone for zone, shape in self._zone_shapes if shapely.contains_xy(shape, *point))
        return min(zones, key=lambda zone: zone.start_s.min(), default=None)

    def remarks(self, point: Point) -> list[str]:
        """What the tinted cells and the travel space have to say about a point."""
        remarks = [
            f"A change of {means} opens it"
            for means, cells in zip(("level", "speed"), self.opened or (), strict=False)
            if (cell := cells.lattice.index(point)) and cells.holds[cell]
        ]
        if self.travel and (cell := self.travel.lattice.index(point)) and self.travel.considered[cell]:
            remarks.append(f"{'Safe' if self.travel.holds[cell] else 'Unsafe'} as the only waypoint")
        return remarks

    @cached_property
    def _zone_shapes(self) -> list[tuple[ConflictZone, shapely.Polygon]]:
        zones = self.space.zones if self.space else ()
        return [(zone, shapely.Polygon(zone.outline)) for zone in zones if len(zone.front) > 1]


def explain(question: Question, last: Explanation, cancel: Cancel) -> Explanation:
    """The search behind the `last` explanation is used again if the request is the same."""
    request, inspection, step = question.request, None, 0
    if question.step is None:
        space = solution_space(request)
    else:
        is_same = last.question is not None and last.question.request == request
        inspection = (last.inspection if is_same else None) or inspect(request, cancel)
        step = max(min(question.step, inspection.step_count - 1), 0)
        space = inspection.step(step) if inspection.step_count else None
    cancel.check()
    # Opened cells are seen from the start of the search, so would mislead beside any later step.
    opened = opened_cells(request, cancel) if question.wants_opened and inspection and step == 0 else None
    cancel.check()
    ring = speed_ring(request) if question.wants_ring else None
    travel = travel_space(request) if question.wants_travel else None
    return Explanation(question, inspection, step, space, opened, ring, travel)
