"""Keeps the overlays true to the proposal on screen."""

from psygnal import Signal

from atc_desktop.exercise.advising.explanation import Explanation, OverlayQuery, explain
from atc_desktop.exercise.scheduling import Scheduler
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.planner import Request

# The overlays of an old request stay up this long while the new are computed, so that they do not flicker.
KEEP_OUTDATED_S = 0.25


class Explainer:
    """`step` is the search step that was asked for. `explanation.step` is the one that is ready."""

    changed = Signal()

    def __init__(self, position: WorkingPosition, scheduler: Scheduler) -> None:
        self.explanation = Explanation()
        self.step = 0
        self._position = position
        self._submitted: OverlayQuery | None = None
        self._jobs = scheduler.job_runner("overlays")
        self._expiry = scheduler.timeout(KEEP_OUTDATED_S, lambda: self._show(Explanation()))
        position.display_changed.connect(self._refresh)

    def explain_search(self, request: Request) -> None:
        """Show how the search for this request went, at the chosen step."""
        self._submit(request, self.step)

    def explain_probe(self, request: Request) -> None:
        """Show the solution space from the last pinned waypoint. Nothing is searched."""
        self._submit(request, None)

    def show_step(self, step: int) -> None:
        self.step = step
        self._refresh()

    def clear(self) -> None:
        self._jobs.cancel()
        self._submitted = None
        self._show(Explanation())

    def _refresh(self) -> None:
        if self._submitted is not None:
            self._submit(self._submitted.request, None if self._submitted.step is None else self.step)

    def _submit(self, request: Request, step: int | None) -> None:
        overlays = self._position.preferences.overlays
        query = OverlayQuery(request, step, "opened" in overlays, "ring" in overlays, "travel" in overlays)
        if query == self._submitted:
            return
        self._submitted, shown = query, self.explanation
        self._jobs.submit(
            lambda cancel: explain(query, shown, cancel), self._show, self._position.job_failed.emit
        )
        if shown.query and shown.query.request != request and not self._expiry.is_running:
            self._expiry.start()

    def _show(self, explanation: Explanation) -> None:
        self._expiry.stop()
        self.explanation = explanation
        self.changed.emit()
