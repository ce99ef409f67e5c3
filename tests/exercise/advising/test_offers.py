from types import SimpleNamespace

import pytest

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.advising.offers import Offers
from atc_desktop.exercise.aids import Aids
from atc_desktop.exercise.preferences import Preferences
from atc_desktop.exercise.run.events import ClearanceGiven
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.clearance import Heading, Level
from tests.exercise.situations import crossing


@pytest.fixture
def work(scheduler):
    def start(**aids):
        position = WorkingPosition(crossing(), Preferences(), scheduler, Aids(**aids))
        at = SimpleNamespace(position=position, adviser=Adviser(position, scheduler), is_typing=False)
        at.offers = Offers(at.adviser, scheduler, lambda: at.is_typing)
        position.set_planner_ready()
        position.set_running(True)

        def fly(seconds):
            for _ in range(seconds):
                position.advance(1)
                scheduler.finish_all()
                scheduler.expire_timeouts()
            return [
                (e.source, e.time_s) for e in position.exercise.log.events if isinstance(e, ClearanceGiven)
            ]

        at.fly = fly
        return at

    return start


@pytest.mark.parametrize("advice", ["none", "on_request"])
def test_without_offers_a_selection_brings_the_solution_space_and_no_advice(work, advice):
    at = work(advice=advice)
    at.fly(3)
    assert at.position.selected_callsign is None
    at.position.select("KLM12")
    at.fly(12)
    assert at.adviser.proposal is None
    assert [zone.callsign for zone in at.adviser.explainer.explanation.space.zones] == ["BAW7"]


def test_an_offer_waits_for_the_controller_and_is_never_carried_out(work):
    at = work(advice="offered", alerts=False)
    at.is_typing = True
    at.fly(5)
    assert at.adviser.query is None
    at.is_typing = False
    assert at.fly(60) == [] and at.adviser.proposal.words.startswith("KLM12") and at.position.alerts == ()


def test_advice_is_carried_out_when_the_time_for_a_veto_has_passed(work):
    at = work(advice="unless_vetoed", veto_s=10)
    assert at.fly(10) == []
    ((source, time_s),) = at.fly(20)
    assert source == "not_vetoed" and 12 <= time_s <= 14 and at.position.alerts == ()


def test_a_vetoed_conflict_is_left_to_the_controller(work):
    at = work(advice="unless_vetoed", veto_s=10)
    at.fly(8)
    at.adviser.dismiss()
    assert at.fly(60) == [] and at.adviser.query is None and len(at.position.alerts) == 1
    at.position.select("KLM12")
    assert at.fly(30) == [] and at.adviser.proposal.routes and at.offers.carried_out_s is None


def test_without_the_probe_a_pilot_still_refuses_what_the_aircraft_cannot_fly(work):
    at = work(advice="none", probe=False)
    at.position.select("KLM12")
    at.adviser.try_clearance((Level(0, 450),), "typed", is_ordered=True)
    assert at.fly(2) == [] and "ceiling" in at.adviser.proposal.resolution.reason


def test_without_the_probe_a_clearance_into_conflict_is_given_with_no_warning(work):
    at = work(advice="none", probe=False)
    at.position.select("DLH4")
    at.fly(1)
    at.position.select("KLM12")
    at.adviser.try_clearance((Heading(0, 90),))
    at.fly(1)
    assert at.adviser.proposal.routes and not (at.adviser.proposal.conflicts or at.adviser.proposal.is_probed)
    at.adviser.try_clearance((Heading(0, 90),), "drag", is_ordered=True)
    assert [source for source, _ in at.fly(2)] == ["drag"] and at.position.alerts[0].pair == ("KLM12", "BAW7")
