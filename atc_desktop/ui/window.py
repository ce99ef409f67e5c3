"""The main window: a controller's working position."""

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QCloseEvent, QKeyEvent
from PySide6.QtWidgets import QAbstractButton, QMainWindow, QSplitter, QWidget

from atc_desktop.exercise.wording import sentence
from atc_desktop.model.errors import InputError
from atc_desktop.model.scenario import Scenario
from atc_desktop.ui.adviser import Adviser
from atc_desktop.ui.commands import Commands
from atc_desktop.ui.desk import Desk
from atc_desktop.ui.dialogs.errors import show_error
from atc_desktop.ui.documents.documents import Documents
from atc_desktop.ui.menus import context_menu, fill_menu_bar
from atc_desktop.ui.panels.banner import Banner
from atc_desktop.ui.panels.footer import Footer
from atc_desktop.ui.panels.side import SidePanel
from atc_desktop.ui.panels.traffic import TrafficPanel
from atc_desktop.ui.panels.widgets import column
from atc_desktop.ui.preferences import Preferences, save_preferences
from atc_desktop.ui.scope.input.gestures import Gestures
from atc_desktop.ui.scope.input.hit_test import Target
from atc_desktop.ui.scope.input.level_speed_menu import ProfileMenu
from atc_desktop.ui.scope.layers.labels import Field
from atc_desktop.ui.scope.scope import Scope
from atc_desktop.ui.toolbar import Toolbar

_SIZE_PX = (1440, 860)
_COLUMNS_PX = (196, 800, 304)


class Window(QMainWindow):
    """`settled` is emitted whenever the workers are done, and what they found is there to draw."""

    settled = Signal()

    def __init__(self, scenario: Scenario, preferences: Preferences) -> None:
        super().__init__()
        self.desk = Desk(scenario, preferences, self)
        self.adviser = Adviser(self.desk)
        self.scope = Scope(self.adviser)
        self.gestures = Gestures(self.scope)
        self.banner = Banner(self.desk, self.scope)
        self.traffic = TrafficPanel(self.scope)
        self.commands = Commands(self, self.scope, self.gestures, self.traffic.find_flight)
        self.side = SidePanel(self.adviser, self.commands)
        self.footer = Footer(self.adviser)
        self.toolbar = Toolbar(self.desk, self.commands)
        self.documents = Documents(self.desk, self)
        self._is_fresh = True
        self._lay_out(preferences)
        self.gestures.pointed.connect(self.footer.show_position)
        self.gestures.menu_asked.connect(self._open_menu)
        self.gestures.field_clicked.connect(self._open_profiles)
        self.gestures.edit_asked.connect(self.commands.edit.trigger)
        self.desk.failed.connect(self._on_failed)
        self.desk.opened.connect(self._on_opened)
        self.desk.forecast_made.connect(self._on_forecast)
        self.desk.idled.connect(self.settled)

    def start(self, callsign: str | None = None) -> None:
        """Load the planner, and plan the flight named, or else the one in the closest conflict."""
        if callsign is not None:
            self.desk.select(self.desk.scenario.flight(callsign).callsign)
        self.desk.start()

    def event(self, event: QEvent) -> bool:
        # Space plays and pauses, but must still press a button that was reached with the keyboard.
        is_space = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Space
        if is_space and event.type() == QEvent.Type.ShortcutOverride:
            event.setAccepted(isinstance(self.focusWidget(), QAbstractButton))
            return True
        return super().event(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.documents.may_close():
            event.ignore()
            return
        self.desk.prefer(
            geometry=bytes(self.saveGeometry().data()), splitter=bytes(self.splitter.saveState().data())
        )
        save_preferences(self.desk.preferences)
        self.documents.close()
        self.desk.close()

    def _lay_out(self, preferences: Preferences) -> None:
        fill_menu_bar(self.menuBar(), self.commands, self.documents)
        self.addToolBar(self.toolbar)
        self.splitter = QSplitter(handleWidth=1, childrenCollapsible=False)
        for index, part in enumerate((self.traffic, self.scope, self.side)):
            self.splitter.addWidget(part)
            self.splitter.setStretchFactor(index, int(part is self.scope))
        self.splitter.setSizes(list(_COLUMNS_PX))
        self.splitter.restoreState(preferences.splitter)
        centre = QWidget()
        centre.setLayout(layout := column(self.splitter, self.footer, spacing=0))
        layout.setStretchFactor(self.splitter, 1)
        self.setCentralWidget(centre)
        if not self.restoreGeometry(preferences.geometry):
            room = self.screen().availableSize()
            self.resize(min(_SIZE_PX[0], room.width()), min(_SIZE_PX[1], room.height() - 32))
        self.scope.setFocus()

    def _open_menu(self, target: Target, pixel: QPointF) -> None:
        context_menu(self.scope, self.commands, target).popup(self.scope.mapToGlobal(pixel).toPoint())

    def _open_profiles(self, field: Field, pixel: QPointF) -> None:
        if self.desk.selected is not None and self.desk.is_ready:
            ProfileMenu(self.adviser, field, self.scope).popup(self.scope.mapToGlobal(pixel).toPoint())

    def _on_failed(self, error: Exception) -> None:
        """A refusal may come in the middle of a drag, where a dialog would be in the way."""
        if isinstance(error, InputError):
            self.desk.noticed.emit(sentence(str(error)))
        else:
            show_error(error, self)

    def _on_opened(self) -> None:
        self._is_fresh = True

    def _on_forecast(self) -> None:
        """A scenario opens on its closest conflict, unless the user has been quicker."""
        desk = self.desk
        if self._is_fresh and desk.alerts and self.adviser.intent is None and desk.zone is None:
            desk.select_alert(
                min(desk.alerts, key=lambda a: (a.conflict.is_no_fly_zone, a.conflict.closest_nmi))
            )
        self._is_fresh = False
