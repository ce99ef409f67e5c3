"""When the adviser plans, what it shows meanwhile and what Accept does, with each job finished by hand."""

from dataclasses import replace

import pytest

from atc_desktop.exercise.advising import planning
from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.preferences import Preferences
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.clearance import Level, Speed
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import mach_to_kt
from tests.exercise.situations import crossing, flight, is_cleared_as

TOO_SHORT_TO_TURN = flight("KLM12", (-9, 0), (9, 0), start_s=328)


@pytest.fixture
def planning_jobs(adviser, scheduler):
    return scheduler.jobs["planner"]


def test_a_selection_made_before_the_planner_is_ready_is_planned_once_it_is(scheduler):
    position = WorkingPosition(crossing(), Preferences(), scheduler)
    adviser = Adviser(position, scheduler)
    position.select("KLM12")
    assert adviser.query.kind == "advice" and not scheduler.pending
    position.set_planner_ready()
    scheduler.finish_all()
    assert adviser.proposal.is_acceptable


def test_the_route_comes_before_its_trade_off_options_and_is_logged_once(adviser, planning_jobs, logged):
    adviser.position.select("BAW7")
    planning_jobs.finish()
    assert adviser.proposal.is_acceptable and adviser.proposal.are_options_pending
    planning_jobs.finish()
    assert len(adviser.proposal.options) > 1 and not planning_jobs.is_busy
    assert [event.callsign for event in logged("advice")] == ["KLM12", "BAW7"]


def test_another_selection_withdraws_the_advice_and_cancels_its_job(adviser, position, planning_jobs):
    position.select("BAW7")
    assert adviser.proposal is None and adviser.editable_corners == ()
    outdated = planning_jobs.cancel_token
    position.select("DLH4")
    planning_jobs.finish()
    assert outdated.flag[0] and adviser.proposal.resolution.callsign == "DLH4"


def test_dismiss_cancels_all_that_is_pending(adviser, position, scheduler, planning_jobs):
    position.select("BAW7")
    planning_jobs.finish()
    adviser.find_alternatives()
    assert scheduler.pending == {"planner", "overlays", "suggestions"}
    adviser.dismiss()
    assert not scheduler.pending and (adviser.query, adviser.proposal) == (None, None)
    assert adviser.editable_corners[-1] == pytest.approx((0, 50))


def test_after_a_change_of_setting_the_old_advice_stays_only_briefly(adviser, position, scheduler):
    old = adviser.proposal
    position.set_settings(Settings(weight=1))
    assert adviser.proposal is old
    scheduler.expire_timeouts()
    assert adviser.proposal is None
    scheduler.finish_all()
    assert adviser.proposal.resolution.delay_s > old.resolution.delay_s


def test_advice_that_comes_in_time_is_not_withdrawn(adviser, position, scheduler):
    position.set_settings(Settings(weight=1))
    scheduler.finish_all()
    scheduler.expire_timeouts()
    assert adviser.proposal.is_acceptable and adviser.explainer.explanation.space is not None


def test_the_planner_gets_the_last_advice_for_the_same_flight_only(
    adviser, position, planning_jobs, monkeypatch
):
    given, advise = [], planning.advise

    def watched(*arguments, earlier, **options):
        given.append(earlier)
        return advise(*arguments, earlier=earlier, **options)

    monkeypatch.setattr(planning, "advise", watched)
    shown = []
    for weight in (0.3, 0.6):
        shown.append(adviser.proposal.advice)
        position.set_settings(Settings(weight=weight))
        planning_jobs.finish()
    position.select("BAW7")
    planning_jobs.finish()
    assert None not in shown and list(map(id, given)) == list(map(id, [*shown, None]))


def test_an_answer_that_the_clock_has_overtaken_is_never_shown(adviser, position, planning_jobs, fly):
    position.select("BAW7")
    fly(16)
    planning_jobs.finish()
    assert adviser.proposal is None
    planning_jobs.finish()
    assert adviser.proposal.from_s == 31


def test_advice_is_renewed_before_it_lapses_and_withdrawn_if_that_is_too_slow(adviser, planning_jobs, fly):
    old = adviser.proposal
    fly(4)
    assert not planning_jobs.is_busy
    fly(2)
    assert planning_jobs.is_busy and adviser.proposal is old
    fly(10)
    assert adviser.proposal is None
    planning_jobs.finish()
    assert adviser.proposal.from_s == 31


def test_restart_withdraws_advice_that_was_made_for_a_later_time(adviser, position, scheduler, fly):
    fly(100)
    scheduler.finish_all()
    position.restart()
    assert adviser.proposal is None
    scheduler.finish_all()
    assert adviser.proposal.from_s == 15


def test_a_fast_clock_gets_more_than_the_reaction_time(adviser, position, scheduler):
    position.set_rate(20)
    position.set_running(True)
    scheduler.finish_all()
    assert adviser.proposal.from_s >= 30


def test_accept_does_nothing_while_the_first_advice_is_pending(adviser, position, planning_jobs):
    position.select("BAW7")
    adviser.accept()
    assert not position.exercise.done and planning_jobs.is_busy


def test_accept_takes_the_route_on_screen_and_cancels_the_one_pending(adviser, position, scheduler, notices):
    (shown,) = adviser.proposal.routes
    position.set_settings(Settings(weight=1))
    adviser.accept()
    assert is_cleared_as(position.scenario.flight("KLM12"), shown.resolution) and notices == [shown.words]
    assert scheduler.pending == {"forecast"}
    scheduler.finish_all()
    assert adviser.proposal is None and not position.alerts


def test_accept_refuses_a_route_that_a_pending_setting_forbids(adviser, position, scheduler, notices, logged):
    position.set_settings(Settings(separation_nmi=8))
    adviser.accept()
    assert not position.exercise.done and len(logged("refused")) == 1
    assert notices == ["Not accepted: KLM12 would now be in conflict with BAW7. Planned again."]
    scheduler.finish_all()
    assert adviser.proposal.resolution.min_separation_nmi >= 8


def test_undo_takes_back_the_route_and_any_advice_that_built_on_it(adviser, position, scheduler, fly):
    start = position.scenario
    adviser.accept()
    fly(100)
    position.select("BAW7")
    scheduler.finish_all()
    assert adviser.proposal.resolution.status == "unchanged"
    position.undo()
    assert position.scenario is start and position.clock.now_s == 100 and adviser.proposal is None
    scheduler.finish_all()
    assert adviser.proposal.is_acceptable and adviser.proposal.from_s == 115


def test_a_failed_job_is_reported_and_not_repeated(adviser, position, planning_jobs, errors, fly):
    position.select("BAW7")
    planning_jobs.fail(error := ZeroDivisionError())
    fly(20)
    assert errors == [error] and adviser.query is None and not planning_jobs.is_busy


def test_a_fast_drag_lets_each_probe_finish_and_then_probes_the_last_place(adviser, planning_jobs):
    for y in (-9, -13, -17):
        adviser.probe(((0, y),), 0)
    planning_jobs.finish()
    assert adviser.editable_corners[1] == pytest.approx((0, -9), abs=1)
    planning_jobs.finish()
    assert adviser.editable_corners[1] == pytest.approx((0, -17), abs=1) and not planning_jobs.is_busy


def test_a_probe_into_a_conflict_is_not_accepted_until_the_planner_finishes_it(adviser, position, scheduler):
    adviser.probe(((-30, 0.5), (10, 0)), 0)
    scheduler.finish_all()
    adviser.accept()
    assert adviser.proposal.conflicts and not position.exercise.done
    adviser.finish_from_here()
    assert adviser.query.pinned == ((-30, 0.5),)
    scheduler.finish_all()
    assert adviser.proposal.is_acceptable


def test_a_level_and_a_speed_are_probed_together_on_the_cleared_route(adviser, scheduler):
    adviser.try_clearance((Level(0, 370), Speed(0, 0.77, is_mach=True)))
    scheduler.finish_all()
    manoeuvre = adviser.proposal.resolution.manoeuvre
    assert (manoeuvre.level, manoeuvre.speed_kt, manoeuvre.corners[1:-1]) == (370, mach_to_kt(0.77, 370), ())


def test_a_picked_option_outlasts_the_clock_but_not_a_setting(adviser, position, scheduler, fly):
    adviser.pick(widest := adviser.proposal.options[-1])
    assert adviser.proposal.routes == (widest,) and "planner" not in scheduler.pending
    fly(6)
    scheduler.finish_all()
    assert adviser.proposal.from_s == 21
    assert adviser.proposal.words == widest.words != adviser.proposal.options[0].words
    assert adviser.proposal.resolution.min_separation_nmi > widest.resolution.min_separation_nmi - 1
    position.set_settings(Settings(max_delay_s=290))
    scheduler.finish_all()
    assert adviser.proposal.words == adviser.proposal.options[0].words


def test_alternatives_go_with_the_settings_that_they_were_found_for(adviser, position, scheduler):
    adviser.find_alternatives()
    scheduler.finish_all()
    assert adviser.suggestions.alternatives
    position.set_settings(Settings(separation_nmi=6))
    scheduler.finish_all()
    assert adviser.suggestions.alternatives is None


def test_a_remedy_that_moves_another_flight_stops_the_clock_and_can_be_accepted(adviser, position, scheduler):
    position.set_settings(Settings(resolve=("heading",)))
    position.edit("Shorten", lambda scenario: scenario.with_flights(TOO_SHORT_TO_TURN))
    position.set_running(True)
    scheduler.finish_all()
    assert adviser.proposal.lacks_route
    adviser.apply_remedy(
        *next(pair for pair in adviser.suggestions.remedies if pair[0].text == "Reroute BAW7 first")
    )
    scheduler.expire_timeouts()
    assert not position.clock.running
    adviser.accept()
    scheduler.finish_all()
    assert position.scenario.flight("BAW7").clearances and not position.alerts


def test_resolve_all_stops_the_clock_and_plans_again_after_an_edit(adviser, position, scheduler):
    position.set_running(True)
    adviser.resolve_all()
    scheduler.finish_all()
    (first,) = adviser.proposal.routes
    assert not position.clock.running and position.selected_callsign is None
    position.edit(
        "Lock", lambda scenario: scenario.with_flights(replace(first.resolution.original, locked=True))
    )
    assert adviser.proposal is None
    scheduler.finish_all()
    (second,) = adviser.proposal.routes
    assert {first.resolution.callsign, second.resolution.callsign} == {"KLM12", "BAW7"}
