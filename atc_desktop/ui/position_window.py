"""The scope and panels of a working position, which the main window, a debrief and a trial share."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QMainWindow, QSplitter, QWidget

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.advising.automatic import AutomaticMode
from atc_desktop.exercise.advising.insight import Insight
from atc_desktop.exercise.advising.offers import Offers
from atc_desktop.exercise.aids import Aids
from atc_desktop.exercise.clearing.choices import LabelField
from atc_desktop.exercise.preferences import Panel, Preferences
from atc_desktop.exercise.vertical_view import VerticalView
from atc_desktop.exercise.wording import sentence
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.errors import InputError
from atc_desktop.planner import warm_up
from atc_desktop.traffic.scenario import Scenario
from atc_desktop.ui.adapters.scheduler import QtScheduler
from atc_desktop.ui.adapters.ticker import Ticker
from atc_desktop.ui.commands import Commands
from atc_desktop.ui.dialogs.errors import show_error
from atc_desktop.ui.dialogs.exercise import edit_fix
from atc_desktop.ui.menus import context_menu
from atc_desktop.ui.panels.banner import Banner
from atc_desktop.ui.panels.footer import Footer
from atc_desktop.ui.panels.side import SidePanel
from atc_desktop.ui.panels.traffic import TrafficPanel
from atc_desktop.ui.panels.vertical_view import VerticalViewPanel
from atc_desktop.ui.panels.widgets import column
from atc_desktop.ui.panels.wind import WindPanel
from atc_desktop.ui.scope.input.choice_menu import ChoiceMenu
from atc_desktop.ui.scope.input.gestures import Gestures
from atc_desktop.ui.scope.input.hit_test import Hit
from atc_desktop.ui.scope.scope import Scope
from atc_desktop.ui.toolbar import Toolbar
from atc_desktop.ui.withheld import withheld_commands

_SIZE_PX = (1440, 860)
_ROOMY_PX = (1100, 700)
_COLUMNS_PX = (196, 800, 304)


class PositionWindow(QMainWindow):
    """Builds the state machines of `exercise`, and hands them to the widgets that show them.

    A subclass fills the menu bar, and calls `lay_out`.
    """

    def __init__(self, scenario: Scenario, preferences: Preferences, aids: Aids) -> None:
        super().__init__()
        self.scheduler = QtScheduler(self)
        self.position = WorkingPosition(scenario, preferences, self.scheduler, aids)
        self.adviser = Adviser(self.position, self.scheduler)
        self.insight = Insight(self.adviser, self.scheduler)
        self.automatic = AutomaticMode(self.position, self.adviser.start_time, self.scheduler)
        self.offers = Offers(self.adviser, self.scheduler, self._is_input_under_way)
        self._ticker = Ticker(self.position, self)
        self._planner_loader = self.scheduler.job_runner("compiler")
        self.scope = Scope(self.adviser, self.insight)
        self.gestures = Gestures(self.scope)
        self.banner = Banner(self.position, self.scope)
        self.wind = WindPanel(self.position, self.scheduler)
        self.traffic = TrafficPanel(self.scope, self.wind)
        self.footer = Footer(self.adviser)
        self.footer.clearance.finished.connect(self.scope.setFocus)
        self.commands = Commands(
            self,
            self.scope,
            self.gestures,
            self.automatic,
            self.traffic.find_flight,
            self.footer.clearance.setFocus,
        )
        for action in withheld_commands(self.commands, aids):
            action.setVisible(False)
            action.setEnabled(False)
        self.side = SidePanel(self.adviser, self.insight, self.offers, self.commands)
        self.vertical = VerticalViewPanel(self.adviser, VerticalView(self.position, self.scheduler))
        self._cramped: set[Panel] = set()
        self._folded: set[Panel] = set()
        self.gestures.pointer_moved.connect(self.footer.show_coordinates)
        self.gestures.menu_requested.connect(self._open_menu)
        self.gestures.field_clicked.connect(self._open_list)
        self.gestures.edit_requested.connect(self.commands.edit.trigger)
        self.wind.edit.clicked.connect(self.commands.wind.trigger)
        self.position.job_failed.connect(self._on_failed)
        self.position.display_changed.connect(self._show_panels)
        self.gestures.fix_requested.connect(lambda point, old: edit_fix(self.position, point, old, self))
        self._planner_loader.progressed.connect(self.banner.show_compile_progress)

    def start(self, callsign: str | None = None) -> None:
        """Load the planner, and select the flight named."""
        if callsign is not None:
            self.position.select(self.position.scenario.flight(callsign).callsign)
        self._planner_loader.submit(
            partial(warm_up, self._planner_loader.progressed.emit),
            lambda _: self.position.set_planner_ready(),
            self.position.job_failed.emit,
        )

    def stop(self) -> None:
        """End every thread and timer."""
        self._ticker.stop()
        self.scheduler.close()
        self.banner.dismiss()

    def event(self, event: QEvent) -> bool:
        # Space plays and pauses, but must still press a button that was reached with the keyboard.
        is_space = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Space
        if is_space and event.type() == QEvent.Type.ShortcutOverride:
            event.setAccepted(isinstance(self.focusWidget(), QAbstractButton))
            return True
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """In a small window the lists and the vertical view fold away, until there is room again."""
        cramped: set[Panel] = set()
        if self.width() < _ROOMY_PX[0]:
            cramped.add("traffic")
        if self.height() < _ROOMY_PX[1]:
            cramped.add("vertical")
        if cramped != self._cramped:
            hidden = self.position.preferences.hidden_panels - self._folded
            self._cramped, self._folded = cramped, cramped - hidden
            self.position.set_preferences(hidden_panels=hidden | cramped)
        self.side.card.fit_to_window(self.height())

    @property
    def left_preferences(self) -> Preferences:
        """With the layout, and without the folding that only the window's size has caused."""
        return replace(
            self.position.preferences,
            hidden_panels=self.position.preferences.hidden_panels - self._folded,
            geometry=bytes(self.saveGeometry().data()),
            splitter=bytes(self.splitter.saveState().data()),
        )

    def lay_out(self, beside_clock: QWidget, *under_scope: QWidget) -> None:
        preferences = self.position.preferences
        self.toolbar = Toolbar(self.position, self.commands, beside_clock)
        self.addToolBar(self.toolbar)
        self.splitter = QSplitter(handleWidth=1, childrenCollapsible=False)
        middle = QWidget()
        middle.setLayout(stack := column(self.scope, self.vertical, *under_scope, spacing=0))
        stack.setStretchFactor(self.scope, 1)
        for index, part in enumerate((self.traffic, middle, self.side)):
            self.splitter.addWidget(part)
            self.splitter.setStretchFactor(index, int(part is middle))
        self.splitter.setSizes(list(_COLUMNS_PX))
        self.splitter.restoreState(preferences.splitter)
        centre = QWidget()
        centre.setLayout(layout := column(self.splitter, self.footer, spacing=0))
        layout.setStretchFactor(self.splitter, 1)
        self.setCentralWidget(centre)
        if not self.restoreGeometry(preferences.geometry):
            room = self.screen().availableSize()
            self.resize(min(_SIZE_PX[0], room.width()), min(_SIZE_PX[1], room.height() - 32))
        self._show_panels()
        self.scope.setFocus()

    def _show_panels(self) -> None:
        for name, panel in (("traffic", self.traffic), ("advice", self.side), ("vertical", self.vertical)):
            is_withheld = name == "vertical" and not self.position.aids.vertical_view
            panel.setVisible(name not in self.position.preferences.hidden_panels and not is_withheld)

    def _is_input_under_way(self) -> bool:
        is_pressed = QApplication.mouseButtons() != Qt.MouseButton.NoButton
        return (
            is_pressed or QApplication.activePopupWidget() is not None or self.footer.clearance.is_being_typed
        )

    def _open_menu(self, hit: Hit, pixel: QPointF) -> None:
        context_menu(self.scope, self.commands, hit).popup(self.scope.mapToGlobal(pixel).toPoint())

    def _open_list(self, field: LabelField, pixel: QPointF) -> None:
        if self.commands.lists[field].isEnabled():
            menu = ChoiceMenu(self.adviser, field, self.scope)
            if menu.isEmpty():
                self.position.notice.emit("Nothing is left to change inside the sector.")
                menu.aboutToHide.emit()
            else:
                menu.popup(self.scope.mapToGlobal(menu.corner_clear_of_route(self.scope, pixel)).toPoint())

    def _on_failed(self, error: Exception) -> None:
        """An input error may come in the middle of a drag, where a dialog would be in the way."""
        if isinstance(error, InputError):
            self.position.notice.emit(sentence(str(error)))
        else:
            show_error(error, self)
