"""The scope as it was during a run, with marks to jump between and a summary."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QCloseEvent, QPainter

from atc_desktop.exercise.clock import clock_text
from atc_desktop.exercise.preferences import Preferences
from atc_desktop.exercise.run.recorded import RecordedRun
from atc_desktop.exercise.run.replay import REPLAY_AIDS, Replay, start_of
from atc_desktop.exercise.run.summary import automatic_run, summary_of
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.traffic.scenario import Scenario
from atc_desktop.ui import theme
from atc_desktop.ui.debrief.summary import SummaryTable
from atc_desktop.ui.menus import fill_menu_bar
from atc_desktop.ui.panels.row_list import RowList, RowText
from atc_desktop.ui.panels.timeline import MARK_COLOURS, TimelineBar
from atc_desktop.ui.position_window import PositionWindow
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer
from atc_desktop.ui.scope.layers.routes import draw_trajectory


class Moment(NamedTuple):
    """A run at one time, with only the clearances that had been given by then."""

    scenario: Scenario
    preferences: Preferences
    time_s: float


class RecordedRoutesLayer(Layer):
    """What was proposed at the time. It gives way to advice that is asked for now."""

    def __init__(self, replay: Replay) -> None:
        self._replay = replay

    def draw(self, painter: QPainter, frame: Frame) -> None:
        painter.setPen(theme.pen(theme.ADVICE, width=2, dashes=(4, 2.5)))
        for route in self._replay.routes if frame.proposal is None else ():
            if len(route.rows) > 1:
                draw_trajectory(painter, frame, Trajectory(np.array(route.rows)), frame.now_s)


class DebriefWindow(PositionWindow):
    take_over_requested = Signal(object)

    def __init__(self, run: RecordedRun, name: str) -> None:
        super().__init__(*start_of(run), REPLAY_AIDS)
        self.setWindowTitle(f"Debrief: {name}".replace("[*]", "[*][*]"))
        self.replay = replay = Replay(self.position, run)
        self.timeline = TimelineBar(self.position, replay.marks)
        self.summary = SummaryTable(run, summary_of(run))
        self.marks = RowList("Events", self._mark_row)
        self.marks.show_rows([mark.text for mark in replay.marks], "No conflict and no clearance.")
        self.traffic.add_list("Events", self.marks)
        self.wind.setVisible(not self.position.scenario.wind.is_still)
        self.side.add_first(self.summary)
        self.scope.add_layer(RecordedRoutesLayer(replay))
        command = self.commands.command
        self.previous_mark = command("Pre&vious event", lambda: replay.jump(-1), "PgUp")
        self.next_mark = command("Ne&xt event", lambda: replay.jump(1), "PgDown")
        self.take_over = command("Take &over here", self._take_over, "Ctrl+T")
        self.menuBar().addMenu("&File").addAction(command("&Close", self.close, "Ctrl+W"))
        own = (self.previous_mark, self.next_mark, self.take_over)
        fill_menu_bar(self.menuBar(), self.commands, *own)
        self.lay_out(self.timeline)
        self.toolbar.add_beside_clock(own)
        self._automatic_jobs = self.scheduler.job_runner("comparison")
        self.position.planner_ready.connect(self._compare)
        self.marks.chosen.connect(lambda index: replay.go_to(replay.marks[index]))
        replay.changed.connect(self._on_replayed)
        self._on_replayed()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.stop()

    def _compare(self) -> None:
        run = self.replay.run
        self._automatic_jobs.submit(
            lambda cancel: summary_of(automatic_run(run, cancel)),
            self.summary.show_automatic,
            self.position.job_failed.emit,
        )

    def _on_replayed(self) -> None:
        self.side.card.show_recorded("\n".join(route.words for route in self.replay.routes))
        self.marks.viewport().update()

    def _mark_row(self, index: int) -> RowText:
        mark = self.replay.marks[index]
        is_now = math.isclose(mark.time_s, self.position.clock.now_s, abs_tol=0.5)
        colour = MARK_COLOURS[mark.kind]
        words = (
            mark.text.replace("turn ", "")
            .replace("heading ", "")
            .replace("continue as cleared, then", "later")
        )
        title = " / ".join(mark.pair) if mark.pair else words
        return RowText(title, clock_text(mark.time_s), mark.kind, colour, is_now, colour)

    def _take_over(self) -> None:
        position = self.position
        self.take_over_requested.emit(
            Moment(position.scenario, self.replay.recorded_preferences, position.clock.now_s)
        )
