"""Conflicts that exist only within the speed error."""

from dataclasses import replace

import pytest

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.advising.automatic import AutomaticMode
from atc_desktop.exercise.advising.card_text import card_text
from atc_desktop.exercise.advising.planning import propose_advice
from atc_desktop.exercise.traffic import possible_stretch
from atc_desktop.model.errors import InputError
from atc_desktop.model.settings import Settings
from atc_desktop.model.wind import Wind
from atc_desktop.planner import Request
from tests.exercise.situations import box, flight, near_miss

CANNOT_MOVE = Settings(max_waypoints=0, resolve=("heading",))


@pytest.fixture
def at_risk(position, scheduler):
    position.open(near_miss())
    scheduler.finish_all()
    return position


def test_a_risk_comes_after_every_conflict_and_is_never_urgent(position, scheduler):
    later = [flight(name, (x, -30), (-x, -30), level=300, start_s=500) for name, x in (("A", 50), ("B", -50))]
    position.open(near_miss().with_flights(*later))
    scheduler.finish_all()
    conflict, risk = position.alerts
    assert risk.is_risk and not conflict.is_risk and risk.in_s < conflict.in_s
    assert risk.label_text.startswith("risk ") and not risk._replace(in_s=0).is_urgent


def test_a_risk_goes_as_the_aircraft_are_seen_to_keep_their_speeds(at_risk, scheduler, fly):
    assert at_risk.alerts
    fly(250)
    scheduler.finish_all()
    assert not at_risk.alerts


def test_the_alerts_follow_the_setting(at_risk, scheduler):
    at_risk.set_settings(Settings(speed_error_pct=0))
    scheduler.finish_all()
    assert not at_risk.alerts


def test_errors_add_up_from_the_clock_and_a_request_lasts_until_it_is_renewed(adviser, scheduler, fly):
    fly(100)
    scheduler.finish_all()
    request = adviser.proposal.request
    assert (request.now_s, request.from_s) == (100, 115)
    fly(2)
    scheduler.finish_all()
    assert adviser.proposal.request == request


def test_accept_refuses_a_risk_of_which_nothing_was_said(position):
    exact = Settings(speed_error_pct=0, buffer_nmi=0.1)
    proposal = propose_advice(Request(position.scenario, "KLM12", exact, 15, now_s=0))
    with pytest.raises(InputError, match="risk a conflict with BAW7"):
        position.accept(proposal)


def test_accept_refuses_headings_that_were_worked_out_for_another_wind(adviser, position):
    proposal = adviser.proposal
    position.edit("Wind", lambda scenario: replace(scenario, wind=Wind.uniform(0, 50)))
    with pytest.raises(InputError, match="the wind has changed"):
        position.accept(proposal)


def test_a_route_that_gave_up_the_allowance_says_so_and_can_be_accepted(adviser, position, scheduler):
    position.set_settings(Settings(speed_error_pct=10, max_delay_s=20, resolve=("heading",)))
    scheduler.finish_all()
    assert "but not with 10%" in card_text(adviser.proposal, 0).warning
    adviser.accept()
    scheduler.finish_all()
    assert position.scenario.flight("KLM12").clearances and [alert.is_risk for alert in position.alerts] == [
        True
    ]


def test_resolve_all_names_a_risk_that_it_cannot_remove(at_risk, scheduler):
    at_risk.set_settings(CANNOT_MOVE)
    adviser = Adviser(at_risk, scheduler)
    adviser.resolve_all()
    scheduler.finish_all()
    text = card_text(adviser.proposal, 0)
    assert text.body == "No reroute helps." and "but not with 1%" in text.warning


def test_automatic_mode_tells_once_of_a_risk_that_it_cannot_remove(at_risk, scheduler, fly, logged):
    at_risk.set_settings(CANNOT_MOVE)
    automatic = AutomaticMode(at_risk, Adviser(at_risk, scheduler).start_time, scheduler)
    automatic.switch(True)
    for _ in range(10):
        scheduler.finish_all()
        fly(10)
    assert [event.callsign for event in logged("note")] == ["BAW7"] and not logged("refused")


def test_the_stretch_grows_from_now_or_from_a_later_entry():
    trajectory = box(flight("A", (-50, 0), (50, 0), start_s=100)).flights[0].trajectory
    assert possible_stretch(trajectory, 0, 500, 2)[[0, -1], 0] == pytest.approx([-1, 1])
    assert possible_stretch(trajectory, 300, 500, 2)[[0, -1], 0] == pytest.approx([-0.5, 0.5])
