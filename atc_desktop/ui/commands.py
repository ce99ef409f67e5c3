"""Everything that a menu, a button or a key can ask for, and when it can."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from atc_desktop.exercise.advising.automatic import AutomaticMode
from atc_desktop.exercise.clock import RATES
from atc_desktop.exercise.editing.flights import as_filed, without_flight
from atc_desktop.exercise.editing.no_fly_zones import replace_no_fly_zone
from atc_desktop.exercise.preferences import VECTOR_MINUTES, Overlay
from atc_desktop.ui.dialogs.flight import add_flight, edit_flight
from atc_desktop.ui.dialogs.help import show_about, show_help
from atc_desktop.ui.dialogs.no_fly_zone import edit_zone
from atc_desktop.ui.dialogs.traffic import generate_traffic
from atc_desktop.ui.panels.legend import LEGEND
from atc_desktop.ui.panels.widgets import literal
from atc_desktop.ui.scope.input.gestures import ZOOM_STEP, Gestures, Tool
from atc_desktop.ui.scope.scope import Scope

_Key = QKeySequence.StandardKey
Keys = str | QKeySequence.StandardKey


class Commands(QObject):
    def __init__(
        self,
        window: QWidget,
        scope: Scope,
        gestures: Gestures,
        automatic: AutomaticMode,
        find: Callable[[], None],
    ) -> None:
        super().__init__(window)
        self._window, self._scope, self._gestures = window, scope, gestures
        self._adviser = adviser = scope.adviser
        self._position = position = scope.position
        make, switch = self._make, self._switch

        self.undo = make("&Undo", position.undo, _Key.Undo)
        self.redo = make("&Redo", position.redo, "Ctrl+Shift+Z", "Ctrl+Y")
        self.add_flight = make("&Add flight…", lambda: add_flight(position, window), "Ctrl+Shift+A")
        self.generate = make("&Generate traffic…", lambda: generate_traffic(position, window), "Ctrl+G")
        self.draw_zone = switch("Draw no-fly &zone", partial(self._take_up, "zone"), "Z")
        self.edit = make("&Edit selected…", self._edit, "E")
        self.delete = make("&Delete selected", self._delete, "Del")
        self.as_filed = make(
            "Put all routes back as &filed", lambda: position.edit("Routes as filed", as_filed)
        )
        self.cancel = make("&Clear selection", gestures.cancel, "Esc")

        self.play = make("&Play", lambda: position.set_running(not position.clock.running), "Space")
        self.faster = make("&Faster", lambda: self._change_rate(1), "]")
        self.slower = make("&Slower", lambda: self._change_rate(-1), "[")
        self.restart = make("Res&tart", position.restart, "Ctrl+R")
        self.next_conflict = make("&Next conflict", self._next_conflict, "N")
        self.plan_selected = make("Plan se&lected", adviser.advise, "P")
        self.resolve_all = make("&Resolve all", adviser.resolve_all, "R")
        self.accept = make("&Accept", adviser.accept, "A")
        self.dismiss = make("&Dismiss", adviser.dismiss, "D")
        self.finish = make("Finish from &here", adviser.finish_from_here, "H")
        self.alternatives = make("Alternati&ves", adviser.find_alternatives, "O")
        self.lock = switch("Loc&k flight", position.set_locked, "L")
        self.automatic = switch("Auto&matic", automatic.switch, "Ctrl+Shift+M")

        self.fit = make("&Fit sector", scope.fit, "F")
        self.zoom_in = make("Zoom &in", lambda: scope.zoom(ZOOM_STEP), "+", "=")
        self.zoom_out = make("Zoom &out", lambda: scope.zoom(1 / ZOOM_STEP), "-")
        self.find = make("Find &callsign", find, _Key.Find)
        self.measure = switch("&Measure", partial(self._take_up, "measure"), "M")
        self.tidy_labels = make("&Tidy labels", self._tidy_labels, "T")
        self.step_on = make("&Next search step", lambda: self._step(1), ".")
        self.step_back = make("&Previous search step", lambda: self._step(-1), ",")
        self.vectors = {
            minutes: switch(f"{minutes} min", partial(self._set_vector, minutes), str(minutes))
            for minutes in VECTOR_MINUTES
        }
        self.overlays: dict[Overlay, QAction] = {
            overlay: switch(entry.name, partial(position.show_overlay, overlay))
            for overlay, entry in LEGEND.items()
        }
        self.help = make("&Overlays and keys", lambda: show_help(window), "F1")
        self.about = make("&About", lambda: show_about(window))

        self.draw_zone.setIconText("Draw zone")
        self.fit.setIconText("Fit")
        for action, tip in (
            (self.plan_selected, "Plan the selected flight afresh"),
            (self.resolve_all, "Propose routes for the whole sector; locked flights stay as they are"),
            (self.automatic, "Plan and clear each flight as it enters, as in the paper"),
            (self.accept, "Check the route again, and give the clearance"),
            (self.finish, "Keep the pinned waypoints, and plan the rest"),
            (self.alternatives, "Offer other levels and speeds"),
            (self.measure, "Range and bearing; Shift and drag does the same"),
            (self.restart, "Take the clock back to the start"),
        ):
            _set_tip(action, tip)
        for signal in (
            *(
                position.edited,
                position.selection_changed,
                position.clock_changed,
                position.display_changed,
                position.forecast_changed,
            ),
            *(adviser.changed, adviser.explainer.changed, gestures.tool_changed),
        ):
            signal.connect(self._refresh)
        self._refresh()

    def _make(self, text: str, run: Callable[[], object], *keys: Keys) -> QAction:
        action = self._action(text, keys)
        action.triggered.connect(lambda: run())
        return action

    def _switch(self, text: str, turn: Callable[[bool], object], *keys: Keys) -> QAction:
        action = self._action(text, keys)
        action.setCheckable(True)
        action.triggered.connect(lambda: turn(action.isChecked()))
        return action

    def _action(self, text: str, keys: tuple[Keys, ...]) -> QAction:
        action = QAction(text, self)
        action.setShortcuts([QKeySequence(key) for key in keys])
        _set_tip(action, action.iconText())
        # An action keeps its short name on a button, whatever its menu entry goes on to say.
        action.setIconText(action.iconText())
        return action

    def _refresh(self) -> None:
        position, adviser, flight = self._position, self._adviser, self._position.selected_flight
        done, undone, proposal = position.exercise.done, position.exercise.undone, adviser.proposal
        self.undo.setText(f"&Undo {literal(done[-1].description)}" if done else "&Undo")
        self.redo.setText(f"&Redo {literal(undone[-1].description)}" if undone else "&Redo")
        self.play.setText("&Pause" if position.clock.running else "&Play")
        is_advice = proposal is not None and proposal.kind == "advice" and bool(proposal.cleared_corners)
        for actions, is_possible in (
            ((self.undo,), done),
            ((self.redo,), undone),
            ((self.edit, self.delete), flight or position.selected_no_fly_zone),
            ((self.plan_selected, self.lock), flight),
            ((self.play, self.resolve_all), position.scenario.flights),
            ((self.as_filed,), any(each.filed for each in position.scenario.flights)),
            ((self.accept,), proposal and proposal.is_acceptable),
            ((self.dismiss,), adviser.query),
            ((self.finish,), adviser.query and adviser.query.kind == "probe"),
            ((self.alternatives,), is_advice),
            ((self.step_on, self.step_back), adviser.explainer.explanation.step_count > 1),
            ((self.faster,), position.clock.rate < RATES[-1]),
            ((self.slower,), position.clock.rate > RATES[0]),
        ):
            for action in actions:
                action.setEnabled(bool(is_possible))
        self.lock.setChecked(flight is not None and flight.locked)
        self.draw_zone.setChecked(self._gestures.tool == "zone")
        self.measure.setChecked(self._gestures.tool == "measure")
        for minutes, action in self.vectors.items():
            action.setChecked(minutes == position.preferences.vector_minutes)
        for overlay, action in self.overlays.items():
            action.setChecked(overlay in position.preferences.overlays)

    def _take_up(self, tool: Tool, is_on: bool) -> None:
        self._gestures.take_up(tool if is_on else "select")

    def _edit(self) -> None:
        if self._position.selected_callsign is not None:
            edit_flight(self._position, self._position.selected_callsign, self._window)
        elif self._position.selected_no_fly_zone is not None:
            edit_zone(self._position, self._position.selected_no_fly_zone, self._window)

    def _delete(self) -> None:
        callsign, zone = self._position.selected_callsign, self._position.selected_no_fly_zone
        if callsign is not None:
            self._position.edit(f"Delete {callsign}", lambda scenario: without_flight(scenario, callsign))
        elif zone is not None:
            self._position.edit(
                f"Delete {zone.name}", lambda scenario: replace_no_fly_zone(scenario, zone, None)
            )

    def _next_conflict(self) -> None:
        self._position.select_next_alert()
        if self._position.selected_callsign is not None:
            self._scope.reveal(self._position.selected_callsign)

    def _change_rate(self, notches: int) -> None:
        self._position.set_rate(RATES[RATES.index(self._position.clock.rate) + notches])

    def _set_vector(self, minutes: int, _: bool) -> None:
        self._position.set_preferences(vector_minutes=minutes)

    def _tidy_labels(self) -> None:
        self._scope.labels.placement.reset()
        self._scope.refresh()

    def _step(self, by: int) -> None:
        last = self._adviser.explainer.explanation.step_count - 1
        self._adviser.explainer.show_step(min(max(min(self._adviser.explainer.step, last) + by, 0), last))


def _set_tip(action: QAction, tip: str) -> None:
    key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip(f"{tip} ({key})" if key else tip)
