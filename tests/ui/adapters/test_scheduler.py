"""The Qt scheduler keeps the promises that the state machines rely on."""

import threading

import pytest
from PySide6.QtCore import QObject

from atc_desktop.model.errors import InputError
from atc_desktop.ui.adapters.scheduler import QtScheduler


@pytest.fixture
def scheduler(qapp):
    parent = QObject()
    scheduler = QtScheduler(parent)
    yield scheduler
    scheduler.close()


def test_a_job_runs_on_another_thread_and_answers_on_this_one(scheduler, qtbot):
    runner, answers = scheduler.job_runner("test"), []

    def on_result(job_thread):
        answers.append((job_thread == threading.get_ident(), threading.current_thread(), runner.is_busy))

    with qtbot.waitSignal(scheduler.became_idle):
        runner.submit(lambda _: threading.get_ident(), on_result, answers.append)
        assert scheduler.is_busy and not answers
    assert answers == [(False, threading.main_thread(), False)]


@pytest.mark.parametrize("outcome", ["result", "error"])
def test_nothing_is_heard_of_a_job_that_ends_after_it_was_replaced(scheduler, qtbot, outcome):
    runner, answers = scheduler.job_runner("test"), []
    has_started, may_end = threading.Event(), threading.Event()

    def slow(_):
        has_started.set()
        may_end.wait(30)
        if outcome == "error":
            raise InputError("old")
        return "old"

    runner.submit(slow, answers.append, answers.append)
    assert has_started.wait(30)
    with qtbot.waitSignal(scheduler.became_idle):
        runner.submit(lambda _: "new", answers.append, answers.append)
        may_end.set()
    assert answers == ["new"]


def test_closing_stops_timeouts_and_refuses_new_jobs(scheduler, qtbot):
    runner, calls = scheduler.job_runner("test"), []
    timeout = scheduler.timeout(0.001, lambda: calls.append("timeout"))
    timeout.start()
    qtbot.waitUntil(lambda: not timeout.is_running)
    timeout.start()
    scheduler.close()
    runner.submit(calls.append, calls.append, calls.append)
    assert not timeout.is_running and not runner.is_busy and calls == ["timeout"]
