"""The overlays that explain a route, computed only when they are to be seen."""

from dataclasses import dataclass
from typing import NamedTuple

from atc_desktop.planner.displays import opened_cells, speed_ring, travel_space
from atc_desktop.planner.inspection import Inspection, inspect, solution_space
from atc_desktop.planner.overlays import CellMask, SolutionSpace, SpeedRing
from atc_desktop.planner.request import Cancel, Request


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
    opened = opened_cells(request) if question.wants_opened and inspection and step == 0 else None
    cancel.check()
    ring = speed_ring(request) if question.wants_ring else None
    travel = travel_space(request) if question.wants_travel else None
    return Explanation(question, inspection, step, space, opened, ring, travel)
