"""Accepting, undoing and alerting, without a window."""

import math
from dataclasses import replace

import pytest
import shapely

from atc_desktop.exercise.advising.planning import propose_advice, propose_for_sector, propose_probe
from atc_desktop.exercise.exercise import Exercise
from atc_desktop.exercise.forecast import forecast
from atc_desktop.flying.pilot import Pilot
from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import Cancel, InputError
from atc_desktop.model.settings import Settings
from atc_desktop.planner import Request
from tests.exercise.situations import box, crossing, flight
from tests.planner.boxes import flown_trajectory

SETTINGS = Settings()


def advice(exercise, settings=SETTINGS):
    return propose_advice(Request(exercise.scenario, "KLM12", settings, exercise.clock.now_s + 15))


def alerts(scenario, now_s=0.0):
    return forecast(scenario, SETTINGS, now_s, Cancel()).alerts(now_s)


def test_accept_refuses_advice_that_the_aircraft_has_flown_past():
    exercise = Exercise(crossing())
    proposal = advice(exercise)
    exercise.clock.now_s = 16
    with pytest.raises(InputError, match="KLM12 has passed the point"):
        exercise.accept(proposal, SETTINGS)
    assert not exercise.is_modified


@pytest.mark.parametrize("newcomer", ["flight", "zone"])
def test_accept_refuses_advice_that_something_new_is_in_the_way_of(newcomer):
    exercise = Exercise(crossing())
    proposal = advice(exercise)
    corners, scenario = proposal.routes[0].corners, exercise.scenario
    if newcomer == "flight":
        scenario = scenario.with_flights(flight("NEW1", *corners[::-1]))
    else:
        scenario = replace(scenario, no_fly=(Area("NEW1", shapely.Point(corners[1]).buffer(2)),))
    exercise.edit("Add", scenario)
    with pytest.raises(InputError, match="KLM12 would now be in conflict with NEW1"):
        exercise.accept(proposal, SETTINGS)
    assert exercise.scenario is scenario


def test_accept_refuses_advice_made_under_looser_limits():
    exercise = Exercise(crossing())
    with pytest.raises(InputError, match="conflict with BAW7"):
        exercise.accept(advice(exercise), Settings(separation_nmi=8))


def test_a_probe_into_a_conflict_cannot_be_accepted():
    exercise = Exercise(crossing())
    with pytest.raises(InputError, match="no safe route"):
        exercise.accept(propose_probe(Request(exercise.scenario, "KLM12", SETTINGS, 15, ((0, 1),))), SETTINGS)


def test_repeated_reroutes_share_one_delay_allowance():
    exercise, settings = Exercise(crossing()), Settings(max_delay_s=60, weight=1)
    exercise.accept(advice(exercise, settings), settings)
    exercise.clock.now_s = 100
    first = exercise.scenario.flight("KLM12")
    blocker = Area("CB2", shapely.Point(first.trajectory.state_at(600).point).buffer(3))
    exercise.edit("Add", replace(exercise.scenario, no_fly=(blocker,)))
    exercise.accept(advice(exercise, settings), settings)
    second = exercise.scenario.flight("KLM12")
    assert second != first and second.trajectory.end_s <= 800 + 60 + 1e-6
    before, after = (flown_trajectory(each, settings).state_at(100).point for each in (first, second))
    assert after == pytest.approx(before, abs=0.05)


def test_a_new_change_ends_what_could_be_redone():
    exercise = Exercise(crossing())
    exercise.accept(propose_for_sector(exercise.scenario, SETTINGS, 0, 15), SETTINGS)
    exercise.undo()
    exercise.edit("Clear", cleared := box())
    exercise.redo()
    assert exercise.scenario is cleared and len(exercise.done) == 1


def test_alerts_are_listed_by_urgency_with_time_and_least_distance():
    found = alerts(
        crossing(flight("SAS1", (25, 50), (25, -50), level=300), flight("TAP2", (50, 3), (-50, 3)))
    )
    assert [alert.in_s for alert in found] == sorted(alert.in_s for alert in found)
    assert (found[0].pair, found[0].label_text, found[0].is_urgent) == (("SAS1", "CB1"), "ZONE 2:00", True)
    by_pair = {frozenset(alert.pair): alert for alert in found}
    assert by_pair[frozenset(("KLM12", "BAW7"))].in_s == pytest.approx(400 - 8 * 5 / math.sqrt(2), abs=0.1)
    assert by_pair[frozenset(("KLM12", "TAP2"))].outcome_text == "3.0 NM"


def test_a_conflict_is_announced_twenty_minutes_ahead_and_no_sooner():
    late = box(flight("A", (-50, 0), (50, 0), start_s=900), flight("B", (50, 0), (-50, 0), start_s=900))
    assert not alerts(late, 79)
    assert alerts(late, 81)[0].time_text == "19:59"


def test_a_change_takes_its_alerts_with_it_before_the_next_forecast():
    scenario = crossing()
    made = forecast(scenario, SETTINGS, 0, Cancel())
    assert made.carried_over(replace(scenario, no_fly=()), Pilot()).alerts(0)
    assert not made.carried_over(replace(scenario, flights=scenario.flights[1:]), Pilot()).alerts(0)


def test_the_log_is_a_timed_table():
    exercise = Exercise(crossing())
    exercise.clock.now_s = 12.34
    exercise.accept(proposal := advice(exercise), SETTINGS)
    header, row = exercise.log.table()
    assert header == ("utc", "time_s", "event", "callsign", "detail")
    assert row[1:] == (12.3, "accept", "KLM12", proposal.routes[0].words)
