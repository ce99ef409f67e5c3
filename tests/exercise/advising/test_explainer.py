"""The overlays follow the proposal, and are computed only when they are to be seen."""

import pytest

from atc_desktop.model.settings import Settings


def test_an_overlay_is_computed_once_it_is_switched_on(adviser, position, scheduler):
    before = adviser.explainer.explanation
    position.show_overlay("fixes", False)
    assert before.ssd is None and not scheduler.pending
    position.show_overlay("ring", True)
    assert scheduler.pending == {"overlays"}
    scheduler.finish_all()
    assert adviser.explainer.explanation.ssd is not None


def test_another_step_uses_the_same_search_and_new_advice_starts_at_the_first(adviser, position, scheduler):
    first = adviser.explainer.explanation
    adviser.explainer.show_step(1)
    scheduler.finish_all()
    assert adviser.explainer.explanation.step == 1
    assert adviser.explainer.explanation.inspection is first.inspection
    position.set_settings(Settings(grid_nmi=4))
    scheduler.finish_all()
    assert adviser.explainer.explanation.step == 0


def test_the_overlays_of_old_advice_stay_only_briefly(adviser, position, scheduler):
    old = adviser.explainer.explanation
    position.set_settings(Settings(grid_nmi=4))
    scheduler.jobs["planner"].finish()
    assert adviser.explainer.explanation is old
    scheduler.expire_timeouts()
    assert adviser.explainer.explanation.space is None and adviser.proposal is not None
    scheduler.finish_all()
    assert adviser.explainer.explanation.space.grid.size_nmi == 4


def test_a_probe_is_seen_from_the_waypoint_before_the_one_being_moved(adviser, scheduler):
    adviser.probe(((-10, -15), (20, -15)), 1)
    scheduler.finish_all()
    assert (
        adviser.explainer.explanation.space.origin
        == adviser.editable_corners[1]
        == pytest.approx((-10, -15), abs=2)
    )


def test_no_overlay_comes_back_after_its_advice_is_dismissed(adviser, position, scheduler):
    adviser.dismiss()
    position.show_overlay("ring", True)
    adviser.explainer.show_step(1)
    assert adviser.explainer.explanation.space is None and not scheduler.pending
