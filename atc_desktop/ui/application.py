"""The program around the window: its name and icon, its faults, and its ways of ending."""

import logging
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import TracebackType
from typing import NamedTuple

from psygnal import EmitLoopError
from PySide6.QtCore import (
    QEventLoop,
    QMessageLogContext,
    QObject,
    Qt,
    QTimer,
    QtMsgType,
    Signal,
    qInstallMessageHandler,
)
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QWidget

from atc_desktop import __version__
from atc_desktop.exercise.preferences import Preferences
from atc_desktop.exercise.run.recorded import RecordedRun
from atc_desktop.formats.atomic_write import write_atomically
from atc_desktop.formats.contents import Contents
from atc_desktop.model.folders import RESOURCES
from atc_desktop.traffic.scenario import Scenario
from atc_desktop.ui.debrief.window import DebriefWindow, Moment
from atc_desktop.ui.dialogs.errors import show_error
from atc_desktop.ui.documents.exports import png
from atc_desktop.ui.preferences_file import load_preferences
from atc_desktop.ui.theme import apply_theme
from atc_desktop.ui.window import Window

NAME = "ATC Desktop"
# Python sees a signal only while it runs, so the event loop hands over this often.
_SIGNAL_POLL_MS = 200
_log = logging.getLogger(__name__)


class Launch(NamedTuple):
    """The `scenario` was read from `contents`. `deferred_files` are opened once the window is up.

    With a `moment` of a recorded run, the user takes over from there.
    """

    scenario: Scenario
    contents: Contents | None = None
    deferred_files: Sequence[str] = ()
    callsign: str | None = None
    size: tuple[int, int] | None = None
    moment: Moment | None = None


def start_application(on_fatal: Callable[[str], object]) -> None:
    """If Qt can open no window, `on_fatal` gets its reason. It must end the process, or Qt aborts it."""
    if QApplication.instance() is not None:
        return
    warnings: list[str] = []

    def on_message(kind: QtMsgType, _: QMessageLogContext, text: str) -> None:
        warnings.append(text)
        if kind == QtMsgType.QtFatalMsg:
            on_fatal(warnings[0])

    qInstallMessageHandler(on_message)
    application = QApplication(["atc-desktop"])
    qInstallMessageHandler(None)
    application.setApplicationDisplayName(NAME)
    application.setApplicationVersion(__version__)
    application.setWindowIcon(icon())
    apply_theme(application)


def icon() -> QIcon:
    return QIcon(str(RESOURCES / "icon.svg"))


def run_window(launch: Launch, preferences: Preferences) -> None:
    """Until it is closed. Ctrl-C raises KeyboardInterrupt, with unsaved work kept for the next launch."""
    window = Window(launch.scenario, preferences)
    faults = _UncaughtErrors(lambda error: show_error(error, window))
    try:
        with _handling_errors_and_signals(faults, QApplication.exit):
            _show(window, launch)
            window.documents.set_origin(launch.contents)
            if launch.moment is not None:
                window.take_over(launch.moment)
            elif launch.deferred_files:
                window.documents.open_paths(launch.deferred_files)
            else:
                window.documents.offer_recovery()
            QApplication.exec()
    finally:
        window.documents.close()
        if window.isVisible():
            window.close()


def run_debrief(run: RecordedRun, name: str) -> None:
    """Until it is closed. Taking over puts the main window in its place."""
    debrief, moments = DebriefWindow(run, name), list[Moment]()
    debrief.take_over_requested.connect(moments.append)
    debrief.take_over_requested.connect(debrief.close)
    debrief.start()
    run_until_closed(debrief)
    for moment in moments:
        run_window(Launch(moment.scenario, moment=moment), load_preferences())


def run_until_closed(window: QWidget) -> None:
    faults = _UncaughtErrors(lambda error: show_error(error, window))
    try:
        with _handling_errors_and_signals(faults, QApplication.exit):
            window.show()
            QApplication.exec()
    finally:
        window.hide()  # which tells it that there is nobody to ask
        window.close()


def take_screenshot(launch: Launch, preferences: Preferences, path: Path) -> None:
    """Once the plan is drawn. The window is never closed as a user would, so no settings are saved."""
    window, loop = Window(launch.scenario, preferences), QEventLoop()
    errors: list[BaseException] = []

    def fail(error: BaseException) -> None:
        errors.append(error)
        loop.quit()

    window.position.job_failed.connect(fail)
    window.scheduler.became_idle.connect(loop.quit, Qt.ConnectionType.QueuedConnection)
    try:
        with _handling_errors_and_signals(_UncaughtErrors(fail), loop.quit):
            _show(window, launch)
            loop.exec()
        if errors:
            raise errors[0]
        write_atomically(path, png(window))
    finally:
        window.stop()
        window.hide()


def _show(window: Window, launch: Launch) -> None:
    if launch.size is not None:
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(*launch.size)
    window.show()
    window.start(launch.callsign)


class _UncaughtErrors(QObject):
    """Logs an exception that nothing caught, and hands it over on the window's thread."""

    _raised = Signal(object)

    def __init__(self, handle: Callable[[BaseException], object]) -> None:
        super().__init__()
        self._handle = handle
        # Queued, because a dialog cannot be made in the middle of painting.
        self._raised.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def hook(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        _log.error("An exception was not caught", exc_info=(kind, error, trace))
        # psygnal wraps the exception of a listener in one of its own, whose message is pages long.
        while isinstance(error, EmitLoopError) and error.__cause__ is not None:
            error = error.__cause__
        self._raised.emit(error)

    def _deliver(self, error: BaseException) -> None:
        self._handle(error)


@contextmanager
def _handling_errors_and_signals(faults: _UncaughtErrors, stop: Callable[[], object]) -> Iterator[None]:
    """Logs faults and Qt's warnings. Ctrl-C or SIGTERM gives a `stop`, and then KeyboardInterrupt."""
    received: list[int] = []
    timer = QTimer(interval=_SIGNAL_POLL_MS)
    timer.timeout.connect(lambda: received and stop())
    timer.start()
    handlers = {
        number: signal.signal(number, lambda number, _: received.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    hook, sys.excepthook = sys.excepthook, faults.hook
    on_message = qInstallMessageHandler(lambda _kind, _context, text: _log.warning("Qt: %s", text))
    try:
        yield
    finally:
        qInstallMessageHandler(on_message)
        timer.stop()
        sys.excepthook = hook
        for number, handler in handlers.items():
            signal.signal(number, handler)
    if received:
        raise KeyboardInterrupt
