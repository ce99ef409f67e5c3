import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QTimer

from atc_desktop.exercise.preferences import Preferences
from atc_desktop.formats.files import load
from atc_desktop.ui.theme import apply_theme
from atc_desktop.ui.window import Window
from tests.exercise.situations import crossing
from tests.ui.controller import Controller
from tests.ui.user import User


@pytest.fixture(scope="session")
def themed(qapp):
    apply_theme(qapp)
    return qapp


@pytest.fixture
def open_window(themed, qtbot):
    """Opens windows. The test fails if a worker did, or if a thread or a timer outlives its window."""
    windows, failures, threads = [], [], set(threading.enumerate())

    def open_one(scenario=None, select=None, preferences=None, may_fail=False, **changes):
        window = Window(scenario or crossing(), replace(preferences or Preferences(), **changes))
        windows.append(window)
        if not may_fail:
            window.position.job_failed.connect(failures.append)
        window.resize(1366, 768)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        window.start(select)
        controller = Controller(window)
        controller.settle()
        return controller

    yield open_one
    for window in windows:
        window.documents.close()
        assert window.close()
        themed.processEvents()
        timers = [timer for timer in window.findChildren(QTimer) if timer.isActive()]
        assert not [type(timer.parent()).__name__ for timer in timers]
        window.deleteLater()
    themed.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert set(threading.enumerate()) <= threads
    assert not failures


@pytest.fixture
def controller(open_window):
    """Two flights that cross, with KLM12 selected and advised."""
    return open_window(select="KLM12")


@pytest.fixture
def open_without_planner(qtbot, themed, tmp_path, monkeypatch):
    """Opens windows in an empty folder. They never load the planner, which files and dialogs do not need."""
    monkeypatch.chdir(tmp_path)
    users = []

    def open_window(name="crossing"):
        window = Window(load(name), Preferences())
        window.show()
        users.append(User(qtbot, window))
        return users[-1]

    yield open_window
    for user in users:
        for dialog in user.dialogs:
            dialog.close()
        user.window.documents.close()
        user.window.close()
        user.window.deleteLater()


@pytest.fixture
def user(open_without_planner):
    return open_without_planner()
