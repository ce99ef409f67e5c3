"""The marks on the timeline: when flights enter, conflicts start and clearances were given."""

from dataclasses import replace
from typing import Literal, NamedTuple

from psygnal import Signal

from atc_desktop.exercise.scheduling import Scheduler
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.conflict import Conflict
from atc_desktop.planner import predict_conflicts

_AFTER_EDIT_WALL_S = 0.3  # a drag makes many edits, and the whole run is too long to predict after each


class Mark(NamedTuple):
    time_s: float
    kind: Literal["entry", "conflict", "clearance", "loss", "no-fly zone", "exit level", "dismissed"]
    text: str
    callsign: str = ""
    pair: tuple[str, str] | None = None


class Timeline:
    """Keeps the `marks` current. Conflicts are of the whole run on the present routes, past and to come."""

    changed = Signal(list)

    def __init__(self, position: WorkingPosition, scheduler: Scheduler) -> None:
        self.marks: list[Mark] = []
        self._settings = position.settings
        self._position = position
        self._jobs = scheduler.job_runner("timeline")
        self._after_edit = scheduler.timeout(_AFTER_EDIT_WALL_S, self._predict)
        position.edited.connect(self._on_edited)
        position.settings_changed.connect(self._on_settings_changed)
        position.planner_ready.connect(self._predict)
        position.opened.connect(self._on_opened)
        self._show(())

    def _on_opened(self) -> None:
        self._show(())

    def _on_settings_changed(self) -> None:
        if not self._position.settings.predicts_like(self._settings):
            self._on_edited()

    def _on_edited(self) -> None:
        self._jobs.cancel()
        self._after_edit.start()

    def _predict(self) -> None:
        position = self._position
        self._settings = self._position.settings
        scenario = position.forecast.scenario
        settings = replace(position.settings, speed_error_pct=0)
        if position.is_planner_ready:
            self._jobs.submit(
                lambda _: predict_conflicts(scenario, settings), self._show, position.job_failed.emit
            )
        else:
            self._show(())

    def _show(self, conflicts: tuple[Conflict, ...]) -> None:
        exercise = self._position.exercise
        self.marks = [
            *(
                Mark(flight.start_s, "entry", f"{flight.callsign} enters")
                for flight in exercise.scenario.flights
            ),
            *(
                Mark(conflict.start_s, "conflict", f"Conflict {conflict.callsign} / {conflict.other}")
                for conflict in conflicts
            ),
            *(
                Mark(change.given_s, "clearance", change.description)
                for change in exercise.done
                if change.given_s is not None
            ),
        ]
        self.changed.emit(self.marks)
