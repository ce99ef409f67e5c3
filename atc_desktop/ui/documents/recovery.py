"""A spare copy of unsaved work, which outlives a crash."""

import logging
import secrets
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer

from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.formats.files import load, save
from atc_desktop.model.errors import InputError
from atc_desktop.model.folders import state_folder
from atc_desktop.traffic.scenario import Scenario
from atc_desktop.ui.adapters.worker import Worker
from atc_desktop.ui.documents.run_state import RunState, read_run_state, write_run_state

DELAY_MS = 1000
Unsaved = tuple[Scenario, RunState]
_log = logging.getLogger(__name__)


class RecoveryCopy:
    """A scenario file that belongs to whichever running window holds the lock beside it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._state_path = path.with_suffix(".run")
        self._written: Scenario | None = None
        self._lock = QLockFile(str(path.with_suffix(".lock")))
        # A lock then lapses with its process, and never through age.
        self._lock.setStaleLockTime(0)

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def read(self) -> tuple[Scenario, RunState | None]:
        return load(self.path), read_run_state(self._state_path)

    def write(self, scenario: Scenario, state: RunState) -> None:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot write {self.path.parent}: {error.strerror}") from None
        if not self.claim():
            raise InputError(f"cannot write in {self.path.parent}")
        if scenario is not self._written:
            save(scenario, self.path)
            self._written = scenario
        write_run_state(state, self._state_path)

    def remove(self) -> None:
        self._written = None
        for path in (self.path, self._state_path):
            with suppress(OSError):
                path.unlink()
        self.release()


class AbandonedCopy(NamedTuple):
    copy: RecoveryCopy
    written: datetime


def _folder() -> Path:
    return state_folder() / "unsaved"


def claim_abandoned_copy() -> AbandonedCopy | None:
    """The newest copy that no running window owns."""
    found = []
    with suppress(OSError):
        for path in _folder().glob("*.json"):
            with suppress(OSError):
                found.append((path.stat().st_mtime, path))
    for written_s, path in sorted(found, reverse=True):
        if (copy := RecoveryCopy(path)).claim():
            return AbandonedCopy(copy, datetime.fromtimestamp(written_s))
    return None


class Recovery(QObject):
    """Keeps a copy of the scenario, and of the state of its run, for as long as it has unsaved changes."""

    def __init__(self, position: WorkingPosition, run_state: Callable[[], RunState], parent: QObject) -> None:
        super().__init__(parent)
        self._position, self._run_state = position, run_state
        self._copy = RecoveryCopy(_folder() / f"{secrets.token_hex(6)}.json")
        self._superseded: tuple[RecoveryCopy, ...] = ()
        self._has_warned = False
        self._writer = Worker("recovery", self)
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(lambda: self._submit(self._unsaved()))
        position.ticked.connect(self._on_tick)

    def on_changed(self) -> None:
        """Call this after each change or save."""
        if not self._position.exercise.is_modified:
            self._timer.stop()
            self._submit(None)
        elif not self._timer.isActive():
            self._timer.start()

    def take_over(self, abandoned: RecoveryCopy) -> None:
        """The recovered scenario is open. Its old copy goes only once there is a new one."""
        self._superseded += (abandoned,)
        self._submit(self._unsaved())

    def close(self, *, keep: bool) -> None:
        self._position.ticked.disconnect(self._on_tick)
        self._timer.stop()
        self._writer.close()
        try:
            self._store(self._unsaved() if keep else None, self._superseded)
        except InputError as error:
            self._on_failed(error)
        self._copy.release()

    def _unsaved(self) -> Unsaved:
        return self._position.scenario, self._run_state()

    def _on_tick(self) -> None:
        if self._position.exercise.is_modified:
            self.on_changed()

    def _submit(self, unsaved: Unsaved | None) -> None:
        # A job cancels the one before it, so each must do all that is still to be done.
        superseded = self._superseded
        self._writer.submit(lambda _: self._store(unsaved, superseded), lambda _: None, self._on_failed)

    def _store(self, unsaved: Unsaved | None, superseded: tuple[RecoveryCopy, ...]) -> None:
        if unsaved is None:
            self._copy.remove()
        else:
            self._copy.write(*unsaved)
        for copy in superseded:
            copy.remove()

    def _on_failed(self, error: Exception) -> None:
        if not self._has_warned:
            self._has_warned = True
            _log.warning("Unsaved work cannot be kept for recovery: %s", error)
            self._position.notice.emit(f"Save often, as no copy can be kept against a crash: {error}.")
