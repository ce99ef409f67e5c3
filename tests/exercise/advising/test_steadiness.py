"""Advice holds still, and Accept gives what was read."""

from itertools import pairwise

import pytest

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.advising.card_text import card_text, timing_text
from atc_desktop.formats.files import load
from atc_desktop.model.settings import Settings
from atc_desktop.planner import predict_conflicts
from tests.exercise.situations import box, flight


def run_until_change(adviser, scheduler):
    before = adviser.proposal
    adviser.position.set_running(True)
    while adviser.proposal.words == before.words:
        before = adviser.proposal
        adviser.position.advance(2)
        scheduler.finish_all()
    return before


@pytest.mark.parametrize("name", ["crossing", "head-on", "storm", "twenty"])
def test_it_changes_at_most_once_a_minute_until_the_conflict_is_near(position, scheduler, name):
    position.open(load(name))
    conflicts = predict_conflicts(position.scenario, Settings(), 0)
    starts_s = {name: each.start_s for each in reversed(conflicts) for name in (each.callsign, each.other)}
    starts_s.pop("CB1", None)
    callsign = max(starts_s, key=starts_s.get)
    adviser, changes_s, words = Adviser(position, scheduler), [], None
    position.set_running(True)
    position.select(callsign)
    while position.clock.now_s < min(starts_s[callsign] - 100, 240):
        scheduler.finish_all()
        if adviser.proposal.words != words:
            changes_s, words = [*changes_s, position.clock.now_s], adviser.proposal.words
        position.advance(6)
    assert changes_s and all(b - a >= 60 for a, b in pairwise(changes_s))


def test_it_can_be_given_for_as_long_as_the_card_says(adviser, position, scheduler):
    words, until_s = adviser.proposal.words, adviser.shown.valid_until_s
    assert timing_text(adviser.proposal, until_s - 80, until_s).startswith("Give it within 1:20.")
    position.set_running(True)
    while position.clock.now_s < min(until_s, 60) - 6:
        position.advance(2)
        scheduler.finish_all()
    assert position.clock.now_s > 10 and adviser.proposal.words == words


def test_a_change_is_shown_and_logged(adviser, scheduler, logged):
    before = run_until_change(adviser, scheduler)
    assert adviser.shown.replaced_words == before.words and len(logged("advice changed")) == 1


@pytest.mark.parametrize("has_read_it", [False, True])
def test_accept_gives_what_was_being_read(adviser, position, scheduler, logged, has_read_it):
    before, after = run_until_change(adviser, scheduler), adviser.proposal
    if has_read_it:
        scheduler.expire_timeouts()
    adviser.accept()
    assert [event.detail for event in logged("accept")] == [(after if has_read_it else before).words]


@pytest.mark.parametrize(
    ("late_s", "settings", "said"),
    [
        (200, Settings(), "Clear. No change needed."),
        (100, Settings(weight=0.9), "as the weight asks"),
        (62, Settings(), "removes the risk with B"),
        (60, Settings(speed_error_pct=0), "a buffer of 0.5 NM"),
    ],
)
def test_a_clear_flight_is_told_so_and_why_it_gets_advice(
    adviser, position, scheduler, late_s, settings, said
):
    position.open(box(flight("A", (-50, 0), (50, 0)), flight("B", (0, -50), (0, 50), start_s=late_s)))
    position.set_settings(settings)
    position.select("A")
    scheduler.finish_all()
    text = card_text(adviser.proposal, 0).as_one_line()
    assert "Clear" in text and said in text
