"""Keeps the overlays true to the proposal on screen."""

from dataclasses import replace

from psygnal import Signal

from atc_desktop.exercise.advising.explanation import Explanation, OverlayQuery, explain
from atc_desktop.exercise.scheduling import Scheduler
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.units import Point
from atc_desktop.planner import Request

# The overlays of an old request stay up this long while the new are computed, so that they do not flicker.
KEEP_OUTDATED_S = 0.25


class Explainer:
    """Computes the overlays for the search `step` or route `leg` asked for. `explanation` is the latest."""

    changed = Signal()

    def __init__(self, position: WorkingPosition, scheduler: Scheduler) -> None:
        self.explanation = Explanation()
        self.step = self.leg = 0
        self._searched: Request | None = None
        self._waypoints: tuple[Point, ...] = ()
        self._glanced_leg: int | None = None
        self._lacks_route = False
        self._position = position
        self._submitted: OverlayQuery | None = None
        self._jobs = scheduler.job_runner("overlays")
        self._expiry = scheduler.timeout(KEEP_OUTDATED_S, lambda: self._show(Explanation()))
        position.display_changed.connect(self._refresh)

    def explain_search(self, request: Request, waypoints: tuple[Point, ...], *, lacks_route: bool) -> None:
        """Show how the search went, at the chosen step, or the view from one of its route's `waypoints`."""
        self._searched, self._waypoints, self._lacks_route = request, waypoints, lacks_route
        self._refresh()

    def explain_probe(self, request: Request) -> None:
        """Show the solution space from the last pinned waypoint. Nothing is searched."""
        self._searched, self._waypoints = None, ()
        self._submit(request, None)

    @property
    def leg_count(self) -> int:
        return len(self._waypoints) + 1

    def show_step(self, step: int) -> None:
        self.step, self.leg = step, 0
        self._refresh()

    def show_leg(self, leg: int) -> None:
        self.step, self.leg = 0, min(max(leg, 0), self.leg_count - 1)
        self._refresh()

    def glance_at_leg(self, leg: int | None) -> None:
        """Show the overlays of a leg for a moment, or with None those of the chosen leg again."""
        if leg != self._glanced_leg:
            self._glanced_leg = leg
            self._refresh()

    def clear(self) -> None:
        self._jobs.cancel()
        self._submitted = self._searched = self._glanced_leg = None
        self._waypoints = ()
        self._show(Explanation())

    def _refresh(self) -> None:
        leg = min(self.leg if self._glanced_leg is None else self._glanced_leg, self.leg_count - 1)
        if self._searched is not None and leg and not self.step:
            self._submit(replace(self._searched, pinned=self._waypoints[:leg]), None)
        elif self._searched is not None:
            self._submit(self._searched, self.step)
        elif self._submitted is not None:
            self._submit(self._submitted.request, None)

    def _submit(self, request: Request, step: int | None) -> None:
        overlays = self._position.preferences.overlays
        with_opened = "opened" in (self._position.aids.overlays if self._lacks_route else overlays)
        query = OverlayQuery(request, step, with_opened, "ring" in overlays, "travel" in overlays)
        if query == self._submitted:
            return
        self._submitted = query
        shown = self.explanation
        self._jobs.submit(
            lambda cancel: explain(query, shown, cancel), self._show, self._position.job_failed.emit
        )
        if shown.query and shown.query.request != request and not self._expiry.is_running:
            self._expiry.start()

    def _show(self, explanation: Explanation) -> None:
        self._expiry.stop()
        self.explanation = explanation
        self.changed.emit()
