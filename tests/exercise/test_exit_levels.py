"""Flights that must leave at another level: how they are marked, advised, cleared and counted."""

from dataclasses import replace

import pytest

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.advising.card_text import card_text, move_text, timing_text
from atc_desktop.exercise.advising.offers import Offers
from atc_desktop.exercise.aids import Aids
from atc_desktop.exercise.clearing.choices import probed_choices
from atc_desktop.exercise.preferences import Preferences
from atc_desktop.exercise.run.events import Action, ClearanceGiven, ExitLevelMissed
from atc_desktop.exercise.run.log_file import log_bytes
from atc_desktop.exercise.run.recorded import read_run
from atc_desktop.exercise.run.replay import marks_of
from atc_desktop.exercise.run.summary import automatic_run, summary_of
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.clearance import Clearance, Direct, Heading, Level
from atc_desktop.model.route import Waypoint
from atc_desktop.model.settings import Settings
from atc_desktop.planner import Request
from atc_desktop.traffic.flight import Flight
from tests.exercise.desk import Desk
from tests.exercise.situations import box, flight, leaving_at


def test_a_flight_needs_its_level_until_it_is_given():
    desk = Desk(box(leaving_at(310)))
    (need,) = desk.position.level_needs
    # It leaves after 800 s, the descent takes 160 s, and the reaction 15 s.
    assert need.latest_s == pytest.approx(625, abs=1)
    texts = [need.label_text(need.latest_s - left_s) for left_s in (600, 120, 30, -5)]
    assert texts == ["", "descend 2:00", "DESCEND 0:30", "DESCEND LATE"]
    desk.type("KLM12 C310")
    assert not desk.position.level_needs


def test_a_filed_level_is_shown_and_is_needed_once_a_clearance_replaces_it():
    route = Waypoint((-50, 0), 350, 450), Waypoint((0, 0), 350, 450), Waypoint((50, 0), 290, 450)
    desk = Desk(box(Flight("KLM12", route, 0)))
    assert desk.label("KLM12")[1:3] == ("350", "filed 290") and not desk.position.level_needs
    desk.type("KLM12 C330")
    assert [need.level for need in desk.position.level_needs] == [290]
    assert desk.label("KLM12")[1:] == ("350↓330", "450")


def test_advice_for_an_exit_level_says_why_and_when():
    desk = Desk(box(leaving_at(310)))
    desk.do(desk.position.select, "KLM12")
    text = card_text(desk.adviser.proposal, 0)
    assert text.body == "KLM12 continue as cleared,\nthen descend to FL310"
    assert "Clear of traffic. This brings it to its exit level, FL310." in text.figures
    assert timing_text(desk.adviser.proposal, 0, None) == "In 9:30: descend to FL310"
    desk.do(desk.adviser.resolve_all)
    assert move_text(desk.adviser.proposal.moves[0], 0).startswith("For its exit level, starting in 9:30")


def test_a_note_about_a_level_does_not_excuse_a_risk():
    desk = Desk(box(leaving_at(450)))
    desk.do(desk.position.select, "KLM12")
    proposal = desk.adviser.proposal
    assert proposal.routes and proposal.resolution.note and not proposal.warned_callsigns


def test_a_blocked_level_says_when_it_is_clear():
    scenario = box(leaving_at(250), flight("BAW7", (10, 0), (-50, 0), level=330))
    choices = {
        each.text: each for each in probed_choices("level", Request(scenario, "KLM12", Settings(), 15))
    }
    assert choices["FL330"].is_blocked and 200 < choices["FL330"].clear_in_s < 330
    assert choices["FL360"].remark == "" and choices["FL250 exit"].is_exit_level
    assert choices["FL250 by the exit"].group == choices["FL250 at 2,000 ft/min"].group != ""


@pytest.mark.parametrize(("level_s", "direct_s"), [(100, 200), (200, 100)])
def test_a_late_instruction_leaves_the_other_axis_counted_on_and_next_to_give(level_s, direct_s):
    scenario = box(leaving_at(330))
    held = Level(level_s, 330), Direct(direct_s, scenario.fixes[0])
    late, due = sorted(held, key=lambda each: each.at_s)
    cleared = scenario.cleared(scenario.flights[0], Clearance(0, (Heading(0, 100),), (late, due)))
    desk = Desk(scenario.with_flights(cleared))
    desk.do(desk.position.select, "KLM12")
    desk.run(180)
    assert [type(each) for each in desk.position.expected_flight.instructions] == [Heading, type(due)]
    assert [event.action for event in desk.events(Action)].count("missed") == 1
    desk.do(desk.adviser.give_next_instruction)
    assert [type(each) for each in desk.in_world("KLM12").instructions] == [Heading, type(due)]
    desk.run(10)
    desk.do(desk.adviser.give_next_instruction)
    desk.run(60)
    assert not desk.in_world("KLM12").is_on_heading and "descend to FL330" in desk.said("KLM12")
    assert not desk.position.level_needs and not desk.position.held_instructions(
        desk.position.selected_flight
    )


@pytest.mark.parametrize("line", ["M76", "PH", "L20", "C330 V1000", "C330 BY EAST", "NS"])
def test_an_everyday_instruction_counts_as_one(line):
    desk = Desk(box(leaving_at(330)))
    desk.type(f"KLM12 {line}")
    (given,) = desk.events(ClearanceGiven)
    assert len(given.instructions) == len(desk.said("KLM12")) == 1


def test_a_flight_that_needs_a_level_is_offered_even_without_alerts(scheduler):
    position = WorkingPosition(
        box(leaving_at(250)), Preferences(), scheduler, Aids(advice="unless_vetoed", alerts=False)
    )
    offers = Offers(Adviser(position, scheduler), scheduler, lambda: False)
    position.set_planner_ready()
    position.set_running(True)
    for _ in range(12):
        position.advance(2)
        scheduler.finish_all()
        assert not position.level_needs
    assert offers.carried_out_s is None
    assert [each.level for each in position.scenario.flight("KLM12").instructions] == [250]


def test_a_missed_exit_level_is_counted_and_automatic_misses_none(tmp_path):
    beyond = replace(flight("BAW7", (30, 30), (90, 30), level=370), exit_level=390)
    desk = Desk(box(replace(flight("KLM12", (20, 0), (50, 0)), exit_level=330), beyond))
    desk.run(250)
    missed = desk.events(ExitLevelMissed)
    assert [(each.callsign, each.level) for each in missed] == [("BAW7", 370), ("KLM12", 350)]
    assert [each.time_s for each in missed] == pytest.approx([160, 240], abs=1)
    (path := tmp_path / "run.jsonl").write_bytes(log_bytes(desk.recorder.events_so_far()))
    run = read_run(path)
    assert [mark.text for mark in marks_of(run)] == ["BAW7 FL370, not FL390", "KLM12 FL350, not FL330"]
    assert summary_of(run).exit_levels_missed == 2
    automatic = summary_of(automatic_run(run))
    assert (automatic.exit_levels_missed, automatic.instructions) == (0, 2)
