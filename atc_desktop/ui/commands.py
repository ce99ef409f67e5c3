"""Everything that a menu, a button or a key can ask for, and when it can."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from atc_desktop.exercise.advising.automatic import AutomaticMode
from atc_desktop.exercise.advising.proposal import AdviceProposal
from atc_desktop.exercise.clearing.choices import LabelField
from atc_desktop.exercise.clock import RATES
from atc_desktop.exercise.editing.flights import as_filed, without_flight
from atc_desktop.exercise.editing.no_fly_zones import replace_no_fly_zone
from atc_desktop.exercise.preferences import VECTOR_MINUTES, Overlay, Panel
from atc_desktop.ui.dialogs.exercise import add_conflict, edit_name_and_briefing
from atc_desktop.ui.dialogs.flight import add_flight, edit_flight
from atc_desktop.ui.dialogs.generate_traffic import generate_traffic
from atc_desktop.ui.dialogs.help import show_about, show_help
from atc_desktop.ui.dialogs.messages import ask
from atc_desktop.ui.dialogs.no_fly_zone import edit_no_fly_zone
from atc_desktop.ui.dialogs.wind import edit_wind
from atc_desktop.ui.menu_text import escape_menu_text
from atc_desktop.ui.panels.legend import LEGEND
from atc_desktop.ui.scope.input.gestures import OUTLINE_TOOLS, ZOOM_STEP, Gestures, Tool
from atc_desktop.ui.scope.scope import Scope

_Key = QKeySequence.StandardKey
Keys = str | QKeySequence.StandardKey
_PANELS: dict[Panel, tuple[str, str]] = {
    "traffic": ("&Lists", "F2"),
    "advice": ("&Advice and settings", "F3"),
    "vertical": ("&Vertical view", "V"),
}
_LIST_KEYS: dict[LabelField, str] = {
    "heading": "Shift+H",
    "direct": "Shift+D",
    "level": "Shift+L",
    "speed": "Shift+S",
}
# The key that a Mac labels "delete" is Backspace.
_DELETE_KEYS = ("Del", "Backspace")


class Commands(QObject):
    def __init__(
        self,
        window: QWidget,
        scope: Scope,
        gestures: Gestures,
        automatic: AutomaticMode,
        find: Callable[[], None],
        type_clearance: Callable[[], None],
    ) -> None:
        super().__init__(window)
        self._window, self._scope, self._gestures, self._automatic = window, scope, gestures, automatic
        self._adviser = adviser = scope.adviser
        self._position = position = scope.position
        command, toggle = self.command, self._toggle

        self.undo = command("&Undo", position.undo, _Key.Undo)
        self.redo = command("&Redo", position.redo, "Ctrl+Shift+Z", "Ctrl+Y")
        self.add_flight = command("&Add flight…", lambda: add_flight(position, window), "Ctrl+Shift+A")
        self.generate = command("&Generate traffic…", lambda: generate_traffic(position, window), "Ctrl+G")
        self.draw_no_fly_zone = toggle("Draw no-fly &zone", partial(self._switch_tool, "no_fly_zone"), "Z")
        self.tools: dict[Tool, QAction] = {
            "sector": toggle("Draw the &sector", partial(self._switch_tool, "sector")),
            "fix": toggle("Place and name &fixes", partial(self._switch_tool, "fix"), "X"),
            "entry": toggle("Drag entry &times", partial(self._switch_tool, "entry"), "Y"),
        }
        self.add_conflict = command("Add a &conflict…", lambda: add_conflict(position, window), "I")
        self.briefing = command("&Name and briefing…", lambda: edit_name_and_briefing(position, window))
        self.panels = {
            panel: toggle(text, partial(self._show_panel, panel), key)
            for panel, (text, key) in _PANELS.items()
        }
        self.wind = command("&Wind…", lambda: edit_wind(position, window), "W")
        self.edit = command("&Edit selected…", self._edit, "E")
        self.delete = command("&Delete selected", self._delete, *_DELETE_KEYS)
        self.as_filed = command(
            "Put all routes back as &filed", lambda: position.edit("Routes as filed", as_filed)
        )
        self.cancel = command("&Clear selection", gestures.cancel, "Esc")

        self.play = command("&Play", lambda: position.set_running(not position.clock.running), "Space")
        self.faster = command("&Faster", lambda: self._change_rate(1), "]")
        self.slower = command("&Slower", lambda: self._change_rate(-1), "[")
        self.restart = command("Res&tart", self._restart, "Ctrl+R")
        self.next_conflict = command("&Next conflict", self._next_conflict, "N")
        self.plan_selected = command("Plan se&lected", adviser.advise, "P")
        self.resolve_all = command("&Resolve all", adviser.resolve_all, "R")
        self.accept = command("&Accept", adviser.accept, "A")
        self.give_anyway = command("&Give anyway", partial(adviser.accept, despite_warning=True), "Shift+A")
        self.give_next = command("Give ne&xt instruction", adviser.give_next_instruction, "G")
        self.type_clearance = command("Type a &clearance", type_clearance, "C")
        self.resume = command("Res&ume own navigation", adviser.resume_own_navigation, "U")
        self.lists = {
            field: command(f"{field.capitalize()}…", partial(self._open_list, field), key)
            for field, key in _LIST_KEYS.items()
        }
        self.dismiss = command("&Dismiss", adviser.dismiss, "D")
        self.finish = command("Finish from &here", adviser.finish_from_here, "H")
        self.alternatives = command("Alternati&ves", adviser.find_alternatives, "O")
        self.lock = toggle("Loc&k flight", position.set_locked, "L")
        self.automatic = toggle("Auto&matic", automatic.switch, "Ctrl+Shift+M")

        self.fit = command("&Fit sector", scope.fit, "F")
        self.zoom_in = command("Zoom &in", lambda: scope.zoom(ZOOM_STEP), "+", "=")
        self.zoom_out = command("Zoom &out", lambda: scope.zoom(1 / ZOOM_STEP), "-")
        self.find = command("Find &callsign", find, _Key.Find)
        self.measure = toggle("&Measure", partial(self._switch_tool, "measure"), "M")
        self.tidy_labels = command("&Tidy labels", self._tidy_labels, "T")
        self.next_step = command("&Next search step", lambda: self._step(1), ".")
        self.previous_step = command("&Previous search step", lambda: self._step(-1), ",")
        self.next_leg = command(
            "Next le&g", lambda: adviser.explainer.show_leg(adviser.explainer.leg + 1), ">"
        )
        self.previous_leg = command(
            "Previous l&eg", lambda: adviser.explainer.show_leg(adviser.explainer.leg - 1), "<"
        )
        self.vectors = {
            minutes: toggle(f"{minutes} min", partial(self._set_vector, minutes), str(minutes))
            for minutes in VECTOR_MINUTES
        }
        self.overlays: dict[Overlay, QAction] = {
            overlay: toggle(entry.name, partial(position.show_overlay, overlay))
            for overlay, entry in LEGEND.items()
        }
        self.help = command("&Overlays and keys", lambda: show_help(window), "F1")
        self.about = command("&About", lambda: show_about(window))

        self.draw_no_fly_zone.setIconText("Draw zone")
        self.fit.setIconText("Fit")
        self.give_next.setIconText("Give next")
        self.finish.setIconText("Finish")
        for action, tip in (
            (self.plan_selected, "Plan the selected flight afresh"),
            (self.next_conflict, "Select the next conflict, or flight that needs its exit level"),
            (
                self.resolve_all,
                "List the fewest clearances for all conflicts and exit levels; locked flights stay",
            ),
            (self.automatic, "Plan and clear each flight as it enters, as in the paper"),
            (self.accept, "Check the route again, and give the clearance"),
            (self.finish, "Keep the pinned waypoints, and plan the rest"),
            (self.alternatives, "Offer other levels, speeds and shortcuts"),
            (self.give_anyway, "Give this clearance in spite of the warning"),
            (self.give_next, "Give the next instruction; one that is early or late is probed first"),
            (self.measure, "Range and bearing; Shift and drag does the same"),
            (self.panels["traffic"], "Show or hide the lists of conflicts and flights"),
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
                position.planner_ready,
            ),
            *(adviser.changed, adviser.explainer.changed, gestures.tool_changed),
        ):
            signal.connect(self._refresh)
        gestures.tool_changed.connect(self._set_delete_keys)
        self._refresh()

    def command(self, text: str, run: Callable[[], object], *keys: Keys) -> QAction:
        action = self._action(text, keys)
        action.triggered.connect(lambda: run())
        return action

    def _toggle(self, text: str, set_state: Callable[[bool], object], *keys: Keys) -> QAction:
        action = self._action(text, keys)
        action.setCheckable(True)
        action.triggered.connect(lambda: set_state(action.isChecked()))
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
        self.undo.setText(f"&Undo {escape_menu_text(done[-1].description)}" if done else "&Undo")
        self.redo.setText(f"&Redo {escape_menu_text(undone[-1].description)}" if undone else "&Redo")
        self.play.setText("&Pause" if position.clock.running else "&Play")
        is_advice = isinstance(proposal, AdviceProposal) and bool(proposal.cleared_corners)
        for actions, is_possible in (
            ((self.undo,), done),
            ((self.redo,), undone),
            ((self.edit, self.delete), flight or position.selected_no_fly_zone),
            ((self.plan_selected, self.lock, self.add_conflict), flight),
            ((self.play, self.resolve_all), position.scenario.flights),
            ((self.as_filed,), any(each.clearances for each in position.scenario.flights)),
            ((self.accept,), proposal and proposal.is_acceptable),
            ((self.give_anyway,), proposal and proposal.is_imperfect),
            ((self.give_next,), flight and position.held_instructions(flight)),
            (tuple(self.lists.values()), flight and position.is_planner_ready),
            ((self.resume,), flight and flight.clearances and position.is_planner_ready),
            ((self.dismiss,), adviser.query),
            ((self.finish,), adviser.query and adviser.query.kind == "probe"),
            ((self.alternatives,), is_advice),
            ((self.next_step, self.previous_step), adviser.explainer.explanation.step_count > 1),
            ((self.next_leg, self.previous_leg), adviser.explainer.leg_count > 1),
            ((self.faster,), position.clock.rate < RATES[-1]),
            ((self.slower,), position.clock.rate > RATES[0]),
        ):
            for action in actions:
                action.setEnabled(bool(is_possible) and action.isVisible())
        self.automatic.setChecked(self._automatic.is_on)
        for tool, action in self.tools.items():
            action.setChecked(self._gestures.tool == tool)
        for panel, action in self.panels.items():
            action.setChecked(panel not in position.preferences.hidden_panels)
        self.lock.setChecked(flight is not None and flight.locked)
        self.draw_no_fly_zone.setChecked(self._gestures.tool == "no_fly_zone")
        self.measure.setChecked(self._gestures.tool == "measure")
        for minutes, action in self.vectors.items():
            action.setChecked(minutes == position.preferences.vector_minutes)
        for overlay, action in self.overlays.items():
            action.setChecked(overlay in position.preferences.overlays)

    def _set_delete_keys(self) -> None:
        """While an outline is drawn, Backspace takes back a corner, and must not delete the selection."""
        keys = ("Del",) if self._gestures.tool in OUTLINE_TOOLS else _DELETE_KEYS
        self.delete.setShortcuts([QKeySequence(key) for key in keys])

    def _switch_tool(self, tool: Tool, is_on: bool) -> None:
        self._gestures.set_tool(tool if is_on else "select")

    def _edit(self) -> None:
        if self._position.selected_callsign is not None:
            edit_flight(self._position, self._position.selected_callsign, self._window)
        elif self._position.selected_no_fly_zone is not None:
            edit_no_fly_zone(self._position, self._position.selected_no_fly_zone, self._window)

    def _delete(self) -> None:
        callsign, no_fly_zone = self._position.selected_callsign, self._position.selected_no_fly_zone
        if callsign is not None:
            self._position.edit(f"Delete {callsign}", lambda scenario: without_flight(scenario, callsign))
        elif no_fly_zone is not None:
            self._position.edit(
                f"Delete {no_fly_zone.name}",
                lambda scenario: replace_no_fly_zone(scenario, no_fly_zone, None),
            )

    def _restart(self) -> None:
        position = self._position

        def as_it_began() -> None:
            position.edit("Routes as filed", as_filed)
            position.restart()

        if any(change.given_s is not None for change in position.exercise.done) and any(
            each.clearances for each in position.scenario.flights
        ):
            text = "Keep the clearances that were given, so that they are flown again?"
            ask(
                self._window,
                "Restart",
                text,
                {"&Keep them": position.restart, "Start as &filed": as_it_began},
            )
        else:
            position.restart()

    def _show_panel(self, panel: Panel, is_shown: bool) -> None:
        hidden = self._position.preferences.hidden_panels
        self._position.set_preferences(hidden_panels=hidden - {panel} if is_shown else hidden | {panel})

    def _open_list(self, field: LabelField) -> None:
        scope, callsign = self._scope, self._position.selected_callsign or ""
        box = scope.labels.boxes.get(callsign) if callsign in scope.frame.picture.index else None
        self._gestures.field_clicked.emit(field, (box or scope.viewport.rect).center())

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
