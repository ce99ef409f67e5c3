"""The main window: a working position with every aid, its files, and its log."""

from PySide6.QtGui import QCloseEvent

from atc_desktop.exercise.aids import ALL_AIDS
from atc_desktop.exercise.preferences import Preferences
from atc_desktop.exercise.run.recorded import RecordedRun
from atc_desktop.exercise.run.recorder import Recorder, RunFile
from atc_desktop.exercise.timeline import Timeline
from atc_desktop.traffic.scenario import Scenario
from atc_desktop.ui.debrief.window import DebriefWindow, Moment
from atc_desktop.ui.documents.documents import Documents
from atc_desktop.ui.documents.menu import fill_file_menu
from atc_desktop.ui.menus import fill_menu_bar
from atc_desktop.ui.panels.timeline import TimelineBar
from atc_desktop.ui.position_window import PositionWindow
from atc_desktop.ui.preferences_file import save_preferences

_AS_SOON_S = 60.0


class Window(PositionWindow):
    def __init__(self, scenario: Scenario, preferences: Preferences) -> None:
        super().__init__(scenario, preferences, ALL_AIDS)
        position = self.position
        self.recorder, self.run_file = Recorder(position, self.adviser), RunFile(position)
        self._marks = Timeline(position, self.scheduler)
        self.timeline = TimelineBar(position, self._marks.marks)
        self._marks.changed.connect(self.timeline.show_marks)
        self.documents = Documents(self, self.recorder, self.open_debrief)
        self.debrief: DebriefWindow | None = None
        self._awaits_first_forecast = True
        fill_file_menu(self.menuBar().addMenu("&File"), self.documents)
        debrief = self.commands.command("De&brief", self._debrief_this_run, "Ctrl+B")
        fill_menu_bar(self.menuBar(), self.commands, debrief)
        self.lay_out(self.timeline)
        self.gestures.rested_on.connect(self.recorder.point_at)
        position.opened.connect(self._on_opened)
        position.forecast_changed.connect(self._on_forecast)
        position.finished.connect(self._on_finished)

    def stop(self) -> None:
        """Unsaved work is kept for recovery, unless the user has discarded it."""
        self._close_debrief()
        self.recorder.end()
        self.run_file.close()
        self.documents.close()
        super().stop()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.documents.may_close():
            save_preferences(self.left_preferences)
            self.stop()
        else:
            event.ignore()

    def open_debrief(self, run: RecordedRun, name: str) -> None:
        self.position.set_running(False)
        self._close_debrief()
        self.debrief = DebriefWindow(run, name)
        self.debrief.take_over_requested.connect(self._on_take_over_requested)
        self.debrief.resize(self.size())
        self.debrief.show()
        self.debrief.start()

    def take_over(self, moment: Moment) -> None:
        """Of the open scenario, which is that of the moment."""
        self._awaits_first_forecast = False
        self.position.set_settings(moment.preferences.settings)
        self.side.settings.gives_later.setChecked(moment.preferences.gives_later_instructions)
        self.position.seek(moment.time_s)
        self.position.notice.emit("You have control. Space starts the clock.")

    def _on_take_over_requested(self, moment: Moment) -> None:
        self._close_debrief()
        self.activateWindow()
        self.documents.open_scenario(moment.scenario, lambda: self.take_over(moment))

    def _close_debrief(self) -> None:
        if self.debrief is not None:
            self.debrief.close()
            self.debrief.deleteLater()
            self.debrief = None

    def _debrief_this_run(self) -> None:
        run = RecordedRun(self.recorder.events_so_far())
        if run.segments:
            self.open_debrief(run, self.position.scenario.name)
        else:
            self.position.notice.emit("There is nothing to debrief until the clock has run.")

    def _on_finished(self) -> None:
        self.position.notice.emit(
            "No flight is left. Traffic → Debrief shows how it went, and Restart takes the clock back."
        )

    def _on_opened(self) -> None:
        self._awaits_first_forecast = True

    def _on_forecast(self) -> None:
        """A scenario opens on a close early conflict, or else an exit level, unless the user is quicker."""
        position = self.position
        is_free = (
            self._awaits_first_forecast
            and self.adviser.query is None
            and position.selected_no_fly_zone is None
        )
        if is_free and position.level_needs and not position.alerts:
            position.select(position.level_needs[0].callsign)
        elif is_free and position.alerts:
            position.select_alert(
                min(
                    (each for each in position.alerts if each.in_s <= position.alerts[0].in_s + _AS_SOON_S),
                    key=lambda a: (a.is_risk, a.conflict.is_no_fly_zone, a.conflict.closest_nmi),
                )
            )
        self._awaits_first_forecast = False
