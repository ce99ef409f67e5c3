"""Automatic mode, with each job finished by hand."""

import pytest

from atc_desktop.exercise.advising.automatic import AutomaticMode
from atc_desktop.exercise.advising.start_time import StartTime
from atc_desktop.exercise.editing.flights import without_flight
from atc_desktop.model.settings import Settings
from tests.exercise.situations import box, flight

# They meet in the middle after 400 s, and LATE enters 80 s after the start.
STAGGERED = box(flight("EARLY", (-50, 0), (50, 0)), flight("LATE", (0, -40), (0, 50), start_s=80))


@pytest.fixture
def automatic(position, scheduler):
    """Switched on, with EARLY planned."""
    position.open(STAGGERED)
    automatic = AutomaticMode(position, StartTime(position), scheduler)
    automatic.switch(True)
    scheduler.finish_all()
    return automatic


@pytest.fixture
def jobs(automatic, scheduler):
    return scheduler.jobs["automatic"]


def rerouted(position):
    return [each.callsign for each in position.scenario.flights if each.clearances]


def test_a_flight_is_planned_once_just_before_it_enters(position, scheduler, jobs, fly, logged, notices):
    fly(49)
    assert not jobs.is_busy and position.alerts
    fly(1)
    fly(1)
    scheduler.finish_all()
    assert rerouted(position) == ["LATE"] and not position.alerts
    assert [event.detail for event in logged("automatic")] == notices != []
    fly(100)
    assert jobs.submitted_count == 2


def test_switching_off_cancels_the_clearance_under_way(automatic, position, scheduler, jobs, fly):
    fly(50)
    assert jobs.is_busy
    automatic.switch(False)
    fly(10)
    scheduler.finish_all()
    assert rerouted(position) == []


def test_a_route_that_comes_too_late_is_planned_again_once_and_then_left_to_the_controller(
    position, jobs, fly, notices
):
    fly(50)
    for _ in range(2):
        fly(40)
        jobs.finish()
        fly(1)
    assert rerouted(position) == [] and not jobs.is_busy
    assert notices == ["Automatic mode leaves this to you: LATE has passed the point where it should turn."]


def test_a_flight_deleted_while_it_is_planned_does_not_come_back(position, jobs, fly, logged):
    fly(50)
    position.edit("Delete", lambda scenario: without_flight(scenario, "LATE"))
    jobs.finish()
    assert [each.callsign for each in position.scenario.flights] == ["EARLY"] and logged("refused")


def test_an_undone_clearance_is_not_given_again_until_restart(position, scheduler, jobs, fly):
    fly(50)
    jobs.finish()
    fly(20)
    position.undo()
    scheduler.finish_all()
    assert rerouted(position) == [] and position.clock.now_s == 70
    position.restart()
    fly(50)
    scheduler.finish_all()
    assert rerouted(position) == ["LATE"]


def test_restart_cancels_the_clearance_under_way(position, jobs, fly):
    fly(50)
    assert jobs.is_busy
    position.restart()
    assert not jobs.is_busy


def test_a_flight_with_no_route_is_named(position, jobs, fly, logged, notices):
    position.set_settings(Settings(max_waypoints=0, resolve=("heading",)))
    fly(50)
    jobs.finish()
    assert [event.callsign for event in logged("no route")] == ["LATE"]
    assert notices[0].startswith("No route for LATE: ")


def test_a_failed_job_is_reported_and_not_repeated(jobs, fly, errors):
    fly(50)
    jobs.fail(error := ZeroDivisionError())
    fly(1)
    assert errors == [error] and not jobs.is_busy


def test_the_flights_of_the_next_scenario_are_planned_even_if_they_have_the_same_names(
    automatic, position, jobs
):
    position.open(STAGGERED)
    assert not automatic.is_on and not jobs.is_busy
    automatic.switch(True)
    assert jobs.is_busy


@pytest.mark.parametrize(("order", "moved"), [("entry", "LATE"), ("best", "FIRST")])
def test_an_entering_flight_leaves_room_for_one_that_could_hardly_give_way(
    position, scheduler, fly, order, moved
):
    late = flight("LATE", (0, -22), (0, 50), start_s=324)
    position.open(box(flight("FIRST", (-50, 0), (50, 0), start_s=100), late))
    position.set_settings(Settings(order=order, resolve=("heading",)))
    (automatic := AutomaticMode(position, StartTime(position), scheduler)).switch(True)
    for _ in range(45):
        scheduler.finish_all()
        fly(10)
    assert automatic.is_on and rerouted(position) == [moved] and not position.alerts
