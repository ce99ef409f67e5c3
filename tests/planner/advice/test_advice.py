from dataclasses import replace

import numpy as np
import pytest

from atc_desktop.model.clearance import spoken
from atc_desktop.model.settings import Settings
from atc_desktop.planner import (
    Request,
    advise,
    alternatives,
    predict_conflicts,
    probe,
    remedies,
    route_ahead,
)
from atc_desktop.study.generator import generate
from tests.planner.boxes import CROSSING, EASTBOUND, NORTHBOUND, box, flight, zone
from tests.properties.cases import DELTA
from tests.reference.checker import FLOWN_NMI, broken_advice, least_distance
from tests.reference.pilot import fly

REQUEST = Request(CROSSING, "KLM12", Settings(), from_s=40)


def test_accepted_advice_needs_no_more_and_its_delay_is_not_forgotten():
    accepted = CROSSING.with_flights(advise(REQUEST).resolution.flight)
    again = advise(replace(REQUEST, scenario=accepted, from_s=55)).resolution
    assert (again.status, again.delay_s) == ("unchanged", pytest.approx(advise(REQUEST).resolution.delay_s))
    assert again.delay_s > 0


def test_alternatives_offer_each_level_and_a_speed_either_way():
    plans = alternatives(REQUEST)
    assert [plan.manoeuvre.level for plan in plans] == [370, 330, 390, 310, 360, 340, None, None]
    assert plans[-2].manoeuvre.speed_kt < 450 < plans[-1].manoeuvre.speed_kt
    assert spoken(plans[0].instructions) == "climb to FL370"
    assert not [fault for plan in plans for fault in broken_advice(REQUEST, plan)]


def test_pinned_waypoints_are_kept():
    plan = advise(replace(REQUEST, pinned=((-25, -4),))).resolution
    assert plan.manoeuvre.corners[1:-1][0] == (-25, -4)
    assert not broken_advice(REQUEST, plan)


@pytest.mark.parametrize(
    ("pinned", "level", "ending"),
    [
        (((-15, 20),), None, "blocked by no-fly zone CB1"),
        (((-15, 20), (-15, 20), (50, 0)), None, "blocked by no-fly zone CB1"),
        (((25, 0),), None, "blocked by BAW7"),
        (((25, 0),), 370, "blocked by AFR3"),
        (((-40, -30),), None, "within the limits goes through the pinned waypoints"),
    ],
)
def test_what_blocks_the_way_to_pinned_waypoints_is_named(pinned, level, ending):
    above = flight("AFR3", (0, 50), (0, -50), level=370)
    scenario = box(EASTBOUND, NORTHBOUND, above, zones=[zone("CB1", -20, 12, -10, 30)])
    request = Request(scenario, "KLM12", Settings(resolve=("heading",)), 40, pinned, level)
    assert advise(request).resolution.reason.endswith(ending)


@pytest.mark.parametrize(
    ("pinned", "fault"),
    [
        ((), "conflict with BAW7"),
        (((-40, 2),), "shorter than 10 NM"),
        (((-40, 30),), "sharper than 60°"),
        (((0, 49),), "delay is over 300 s"),
        (((0, 80),), "leaves the sector"),
        (((50, 0), (50, 0)), "conflict with BAW7"),
    ],
)
def test_a_probe_names_what_is_wrong(pinned, fault):
    assert fault in probe(replace(REQUEST, pinned=pinned)).resolution.reason


def test_a_probe_that_is_safe_can_be_accepted():
    assert np.allclose(route_ahead(REQUEST), [(-45, 0), (50, 0)])
    assert probe(replace(REQUEST, pinned=((0, -15),))).resolution.status == "rerouted"
    assert probe(replace(REQUEST, level=370)).resolution.status == "rerouted"


@pytest.mark.parametrize("from_s", range(50, 260, 7))
def test_a_cleared_route_can_be_changed_further_on_at_any_moment(from_s):
    """The leg being flown gets shorter than any new one may be, and then the turn at its end begins."""
    bent = flight("KLM12", (-50, 0), (-25, -12), (50, 0))
    request = Request(box(bent), "KLM12", Settings(), from_s)
    request = replace(request, pinned=(*route_ahead(request)[1:-1], (10, -8)))
    for plan in (probe(request).resolution, advise(request).resolution):
        assert (plan.status, plan.reason) == ("rerouted", None)
        assert not broken_advice(request, plan)


def test_the_remedy_for_delay_is_the_smallest_that_works():
    settings = Settings(max_delay_s=5, resolve=("heading",))
    request = Request(box(EASTBOUND, zones=[zone("CB", -5, -20, 5, 20)]), "KLM12", settings)
    (remedy,) = remedies(request)
    less = replace(settings, max_delay_s=remedy.settings.max_delay_s - 10)
    assert remedy.text == f"Allow {remedy.settings.max_delay_s - 5:g} s more"
    assert advise(replace(request, settings=remedy.settings)).resolution.status == "rerouted"
    assert advise(replace(request, settings=less)).resolution.status == "avoiding"


def test_a_flight_in_a_corridor_is_helped_by_moving_the_other():
    walls = [zone("N", -40, 1, -12, 60), zone("S", -40, -60, -12, -1)]
    late = flight("BAW7", (50, 0.5), (-11, 0.5), (-11, 50), start_s=-100)
    scenario = box(EASTBOUND, late, zones=walls)
    request = Request(scenario, "KLM12", Settings(resolve=("heading",)))
    assert advise(request).resolution.status == "avoiding"
    remedy = next(remedy for remedy in remedies(request) if remedy.text == "Reroute BAW7 first")
    assert (
        predict_conflicts(scenario.with_flights(*(plan.flight for plan in remedy.resolutions)), Settings())
        == ()
    )


def test_weighted_advice_keeps_its_buffer_as_flown():
    scenario = generate(DELTA, 14, 30)
    request = Request(scenario, "KLM862", Settings(weight=0.5), 15)
    advised = advise(request).resolution
    others = [fly(other, 25) for other in scenario.flights if other.callsign != "KLM862"]
    flown_nmi = min(least_distance(fly(advised.flight, 25), other, 15) for other in others)
    assert (advised.status, advised.note) == ("rerouted", None)
    assert 5.5 <= advised.min_separation_nmi <= flown_nmi + FLOWN_NMI


def test_earlier_advice_spares_the_searches_when_only_the_weight_has_moved():
    earlier = advise(replace(REQUEST, settings=Settings(weight=0.2)))
    moved = advise(replace(REQUEST, settings=Settings(weight=1)), earlier=earlier)
    later = advise(replace(REQUEST, from_s=41, settings=Settings(weight=1)), earlier=earlier)
    assert moved.resolution is earlier.options[-1] is not earlier.resolution
    assert later.resolution.manoeuvre.start_s == 41
