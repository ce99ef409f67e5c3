"""Moves the exercise's clock with the wall clock."""

import time

from PySide6.QtCore import QObject, QTimer

from atc_desktop.exercise.working_position import WorkingPosition

FRAME_MS = 33
# After a stall, such as a laptop's sleep, the traffic carries on instead of leaping ahead.
LONGEST_TICK_S = 0.5


class Ticker(QTimer):
    """Fires once a frame, for as long as the exercise's clock runs."""

    def __init__(self, position: WorkingPosition, parent: QObject) -> None:
        super().__init__(parent, interval=FRAME_MS)
        self._position = position
        self._last_tick_wall_s = 0.0
        self.timeout.connect(self._tick)
        position.clock_changed.connect(self._start_or_stop)

    def _start_or_stop(self) -> None:
        if not self._position.clock.running:
            self.stop()
        elif not self.isActive():
            self._last_tick_wall_s = time.monotonic()
            self.start()

    def _tick(self) -> None:
        before_s, self._last_tick_wall_s = self._last_tick_wall_s, time.monotonic()
        self._position.advance(min(self._last_tick_wall_s - before_s, LONGEST_TICK_S))
