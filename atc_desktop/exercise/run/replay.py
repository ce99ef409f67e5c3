"""Puts a working position into the state that a recorded run had at the time on its clock."""

from dataclasses import replace

from psygnal import Signal

from atc_desktop.exercise.aids import Aids
from atc_desktop.exercise.preferences import Preferences
from atc_desktop.exercise.run import events
from atc_desktop.exercise.run.recorded import RecordedRun
from atc_desktop.exercise.run.scenario_changes import ScenarioHistory
from atc_desktop.exercise.timeline import Mark
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.traffic.scenario import Scenario

REPLAY_AIDS = Aids(advice="on_request", automatic=False, can_clear=False, can_edit=False)
_SAME_MOMENT_S = 0.01
_BEFORE_ANSWER_S = 0.25  # so that the advice is still on screen
_BEFORE_LEAVING_S = 30.0  # so that the aircraft can be watched as it leaves


def start_of(run: RecordedRun) -> tuple[Scenario, Preferences]:
    """The scenario and the preferences that a run began with, to make a replay's position from."""
    start = run.start
    preferences = Preferences(
        start.settings, start.reaction_s, start.gives_later_instructions, start.overlays
    )
    return ScenarioHistory(run.events).after(0), preferences


class Replay:
    """Keeps a position in step with a recorded run. `routes` are those that were proposed at the time.

    The user may select another flight, or change an overlay or the weight. That holds until the recorded run
    changes the same thing.
    """

    changed = Signal()

    def __init__(self, position: WorkingPosition, run: RecordedRun) -> None:
        self.run = run
        self.marks = marks_of(run)
        self.routes: tuple[events.DrawnRoute, ...] = ()
        self._position = position
        self._history = ScenarioHistory(run.events)
        self._index = -1
        self._in_force: dict[type[events.Event], events.Event | None] = {}
        position.fixed_span_s = run.span_s
        position.ticked.connect(self._on_tick, priority=1)
        position.seek(run.span_s[0])

    @property
    def recorded_preferences(self) -> Preferences:
        """The position's preferences, with the settings and the reaction time that the run had."""
        setup = self.run.setup_at(self._index)
        return replace(self._position.preferences, settings=setup.settings, reaction_s=setup.reaction_s)

    def jump(self, direction: int) -> None:
        """Take the clock to the next mark of the run, or with -1 to the one before."""
        now_s = self._position.clock.now_s
        beyond = [
            mark for mark in self.marks[::direction] if (mark.time_s - now_s) * direction > _SAME_MOMENT_S
        ]
        if beyond:
            self.go_to(beyond[0])

    def go_to(self, mark: Mark) -> None:
        self._position.seek(mark.time_s)
        self._select(mark.callsign, mark.pair)

    def _on_tick(self) -> None:
        position = self._position
        index = self.run.index_at(self._position.clock.now_s)
        if index == self._index:
            return
        self._index = index
        position.observe(self._history.after(index))
        if self._has_changed(events.SettingsChanged):
            position.set_reaction_time(self.recorded_preferences.reaction_s)
            position.set_settings(self.recorded_preferences.settings)
        if self._has_changed(events.OverlaySwitched):
            is_shown = dict.fromkeys(self.run.start.overlays, True)
            is_shown |= {
                switch.overlay: switch.is_shown for switch in self.run.until(events.OverlaySwitched, index)
            }
            position.set_preferences(overlays=frozenset(name for name in is_shown if is_shown[name]))
        if self._has_changed(events.Selected):
            selected = self.run.last(events.Selected, index) or events.Selected()
            self._select(selected.callsign, selected.pair)
        proposed = self.run.last(events.RoutesProposed, index)
        self.routes = proposed.routes if proposed else ()
        self.changed.emit()

    def _has_changed(self, kind: type[events.Event]) -> bool:
        before = self._in_force.get(kind)
        self._in_force[kind] = self.run.last(kind, self._index)
        return before is not self._in_force[kind]

    def _select(self, callsign: str, pair: tuple[str, str] | None) -> None:
        position = self._position
        trajectory = position.forecast.traffic.trajectories.get(callsign)
        is_there = trajectory is not None and position.clock.now_s < trajectory.end_s
        position.select(callsign if is_there else None, pair)


def marks_of(run: RecordedRun) -> list[Mark]:
    marks = []
    first_s, last_s = run.span_s
    for event in run.counted:
        time_s, callsign = event.time_s, event.callsign
        if isinstance(event, events.AlertRaised) and not event.is_risk:
            pair = callsign, event.other
            marks.append(Mark(time_s, "conflict", f"Conflict {' / '.join(pair)}", callsign, pair))
        elif isinstance(event, events.LossStarted):
            pair = callsign, event.other
            marks.append(Mark(time_s, "loss", f"Loss {' / '.join(pair)}", callsign, pair))
        elif isinstance(event, events.NoFlyZoneEntered):
            marks.append(
                Mark(time_s, "no-fly zone", f"{callsign} in {event.other}", callsign, (callsign, event.other))
            )
        elif isinstance(event, events.ExitLevelMissed):
            text = f"{callsign} {event.detail}"
            marks.append(Mark(max(time_s - _BEFORE_LEAVING_S, first_s), "exit level", text, callsign))
        elif isinstance(event, events.ClearanceGiven):
            marks.append(Mark(time_s, "clearance", event.detail, callsign))
        elif isinstance(event, events.AdviceDismissed):
            marks.append(
                Mark(max(time_s - _BEFORE_ANSWER_S, first_s), "dismissed", f"Advice for {callsign}", callsign)
            )
    return sorted((mark for mark in marks if first_s <= mark.time_s <= last_s), key=lambda mark: mark.time_s)
