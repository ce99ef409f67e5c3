"""Work done off the window's thread, where the newest request wins."""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from atc_desktop.model.errors import Cancel, Cancelled, InputError

Result = TypeVar("Result")
_log = logging.getLogger(__name__)


class Worker(QObject):
    """One thread. A new job cancels the one before it, whose result is then never delivered."""

    failed = Signal(object)
    progressed = Signal(float)
    finished = Signal()
    _ended = Signal(object, object)

    def __init__(self, name: str, parent: QObject) -> None:
        super().__init__(parent)
        self._thread = ThreadPoolExecutor(1, f"atc-{name}")
        self._current: Cancel | None = None
        self._is_closed = False
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return self._current is not None

    def submit(self, job: Callable[[Cancel], Result], done: Callable[[Result], object]) -> None:
        """Run `job` on the thread, then `done` on the window's. An exception goes to `failed` instead."""
        self.cancel()
        if not self._is_closed:
            self._current = Cancel()
            self._thread.submit(self._run, job, done, self._current)

    def cancel(self) -> None:
        if self._current is not None:
            self._current.set()
        self._current = None

    def close(self) -> None:
        self._is_closed = True
        self.cancel()
        self._thread.shutdown(cancel_futures=True)

    def _run(self, job: Callable[[Cancel], Result], done: Callable[[Result], object], cancel: Cancel) -> None:
        try:
            cancel.check()
            result = job(cancel)
        except Cancelled:
            pass
        except Exception as error:
            if not isinstance(error, InputError):
                _log.exception("A job failed on the worker")
            self._ended.emit(cancel, lambda error=error: self.failed.emit(error))
        else:
            self._ended.emit(cancel, lambda: done(result))

    def _deliver(self, cancel: Cancel, finish: Callable[[], object]) -> None:
        if cancel is self._current:
            self._current = None
            finish()
            self.finished.emit()
