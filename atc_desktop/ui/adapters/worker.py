"""A `JobRunner` with a thread of its own, which answers on the window's thread."""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal

from atc_desktop.exercise.scheduling import Result
from atc_desktop.model.errors import Cancel, Cancelled, InputError

_log = logging.getLogger(__name__)


class Worker(QObject):
    """A job may emit `progressed` from its thread. `finished` follows each callback."""

    progressed = Signal(float)
    finished = Signal()
    _job_ended = Signal(object, object)

    def __init__(self, name: str, parent: QObject) -> None:
        super().__init__(parent)
        self._thread = ThreadPoolExecutor(1, f"atc-{name}")
        self._current: Cancel | None = None
        self._is_closed = False
        self._job_ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return self._current is not None

    def submit(
        self,
        job: Callable[[Cancel], Result],
        on_result: Callable[[Result], object],
        on_error: Callable[[Exception], object],
    ) -> None:
        def run(cancel: Cancel) -> None:
            try:
                cancel.check()
                result = job(cancel)
            except Cancelled:
                pass
            except Exception as error:
                if not isinstance(error, InputError):
                    _log.exception("A job failed on the worker")
                self._job_ended.emit(cancel, partial(on_error, error))
            else:
                self._job_ended.emit(cancel, partial(on_result, result))

        self.cancel()
        if not self._is_closed:
            self._current = Cancel()
            self._thread.submit(run, self._current)

    def cancel(self) -> None:
        if self._current is not None:
            self._current.set()
        self._current = None

    def close(self) -> None:
        """Cancel the job, and wait for the thread to end."""
        self._is_closed = True
        self.cancel()
        self._thread.shutdown(cancel_futures=True)

    def _deliver(self, cancel: Cancel, callback: Callable[[], object]) -> None:
        if cancel is self._current:
            self._current = None
            callback()
            self.finished.emit()
