"""There is always an answer, and it is better than doing nothing."""

from dataclasses import replace

import pytest

from atc_desktop import Settings, advise, conflicts, load, planner
from atc_desktop.planner import Request
from tests.planner.boxes import CROSSING, EASTBOUND, box, flight, zone
from tests.reference.checker import broken_advice, least_distance
from tests.reference.pilot import follow


def lost_until_s(scenario, at_s):
    return max(conflict.end_s for conflict in conflicts(scenario, at_s=at_s))


@pytest.mark.parametrize("at_s", [355, 365, 375])
def test_a_late_crossing_gets_the_distance_that_is_claimed(at_s):
    advice = advise(CROSSING, "KLM12", at_s=at_s)
    rows = follow(EASTBOUND, advice.instructions, CROSSING.projection)
    flown_nmi = least_distance(rows, CROSSING.flights[1].trajectory.rows, at_s)
    assert advice.status == "avoiding" and advice.instructions[0].at_s == at_s
    assert 0.5 < advice.min_separation_nmi <= flown_nmi + 0.05
    assert broken_advice(Request(CROSSING, "KLM12", Settings(), at_s), advice) == []


def test_both_aircraft_act_where_that_gives_more():
    advice = planner.advise(Request(load("storm"), "AUA395", Settings(), 135))
    assert advice.partner.callsign == "KLM175" and "KLM175" in advice.resolution.note
    assert advice.partner.min_separation_nmi > advice.resolution.min_separation_nmi + 1


def test_a_locked_aircraft_is_not_asked_to_help():
    scenario = load("storm")
    scenario = scenario.with_flights(replace(scenario.flight("KLM175"), locked=True))
    advice = planner.advise(Request(scenario, "AUA395", Settings(), 135))
    assert (advice.resolution.status, advice.partner) == ("avoiding", None)


@pytest.mark.parametrize("means", [("heading",), ("level",)])
def test_a_pair_side_by_side_is_parted_soon(means):
    scenario = box(EASTBOUND, flight("BAW7", (-50, 3), (50, 3)))
    advice = advise(scenario, "KLM12", Settings(resolve=means), at_s=100)
    assert advice.status == "avoiding" and advice.instructions[0].kind == means[0]
    assert conflicts(scenario.with_flights(advice.flight), at_s=100)[0].end_s < 160


def test_an_aircraft_inside_a_no_fly_zone_is_taken_out_by_the_short_way():
    scenario = box(EASTBOUND, zones=[zone("CB", -40, -4, 30, 20)])
    advice = advise(scenario, "KLM12", at_s=120)
    assert advice.status == "avoiding" and advice.instructions[0].text.startswith("turn right")
    assert lost_until_s(scenario.with_flights(advice.flight), 120) < 220 < lost_until_s(scenario, 120)


def test_an_action_that_cannot_keep_out_of_a_no_fly_zone_says_so():
    scenario = box(EASTBOUND, zones=[zone("CB", -30, -50, -10, 50), zone("FAR", 20, -3, 25, 3)])
    advice = advise(scenario, "KLM12")
    assert (advice.status, advice.note) == ("avoiding", "it does not keep out of CB")


def test_a_pair_that_is_all_but_parted_carries_on():
    advice = advise(CROSSING, "KLM12", at_s=427.5)
    assert (advice.status, advice.instructions) == ("avoiding", ())
    assert advice.note == "its present route is the quickest way out"
