"""The window's `Scheduler`, which owns every thread and timer that the state machines use."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from atc_desktop.ui.adapters.worker import Worker


class QtTimeout(QTimer):
    @property
    def is_running(self) -> bool:
        return self.isActive()


class QtScheduler(QObject):
    """`became_idle` is emitted when the last pending job has been answered."""

    became_idle = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._workers: list[Worker] = []
        self._timeouts: list[QtTimeout] = []

    @property
    def is_busy(self) -> bool:
        return any(worker.is_busy for worker in self._workers)

    def job_runner(self, name: str) -> Worker:
        self._workers.append(worker := Worker(name, self))
        worker.finished.connect(self._on_job_finished)
        return worker

    def timeout(self, after_s: float, callback: Callable[[], object]) -> QtTimeout:
        self._timeouts.append(timeout := QtTimeout(self, singleShot=True, interval=round(after_s * 1000)))
        timeout.timeout.connect(lambda: callback())
        return timeout

    def close(self) -> None:
        for timeout in self._timeouts:
            timeout.stop()
        # All are cancelled before any is waited for, so that they wind down together.
        for worker in self._workers:
            worker.cancel()
        for worker in self._workers:
            worker.close()

    def _on_job_finished(self) -> None:
        if not self.is_busy:
            self.became_idle.emit()
