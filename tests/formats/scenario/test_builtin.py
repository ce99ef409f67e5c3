"""Each bundled scenario teaches what its description says."""

import math

import pytest

from atc_desktop.formats.files import load
from atc_desktop.formats.scenario.builtin import bundled_names
from atc_desktop.model.settings import Settings
from atc_desktop.planner import plan, predict_conflicts
from atc_desktop.study.outcome import largest_turn_deg
from tests.reference.checker import broken_promises


def rerouted(name, **settings):
    (result,) = (each for each in plan(load(name), Settings(**settings)).flights if each.status == "rerouted")
    return result


def conflicts(name):
    return predict_conflicts(load(name), Settings(), -math.inf, math.inf)


@pytest.mark.parametrize("name", [name for name in bundled_names() if name != "levels"])
def test_there_is_a_conflict_and_headings_alone_resolve_it(name):
    assert conflicts(name)
    result = plan(load(name), Settings(resolve=("heading",)))
    assert broken_promises(load(name), result) == []
    for each in result.flights:
        assert (each.reason, each.note) == (None, None)


def test_head_on_takes_a_few_degrees_and_seconds():
    result = rerouted("head-on")
    assert largest_turn_deg(result.flight) < 10
    assert result.delay_s < 10


def test_crossing_buys_separation_with_delay():
    quick, wide = (rerouted("crossing", weight=weight, order="entry") for weight in (0, 0.8))
    assert wide.delay_s > quick.delay_s + 10
    assert wide.min_separation_nmi > quick.min_separation_nmi + 3


def test_overtaking_is_a_conflict_of_minutes_and_costs_more_than_head_on():
    (conflict,) = conflicts("overtaking")
    assert conflict.end_s - conflict.start_s > 300
    assert rerouted("overtaking").delay_s > rerouted("head-on").delay_s


def test_two_waypoints_needs_both():
    assert plan(load("two-waypoints"), Settings(max_waypoints=1)).flights[0].status == "failed"
    assert len(rerouted("two-waypoints", max_waypoints=2).manoeuvre.corners[1:-1]) == 2


def test_storm_has_twelve_flights_in_conflict_with_it_and_with_each_other():
    assert len(load("storm").flights) == 12
    assert {conflict.is_no_fly_zone for conflict in conflicts("storm")} == {False, True}


def test_jet_has_a_strong_wind_and_a_storm_that_drifts_and_ends():
    jet = load("jet")
    assert abs(jet.wind.at(15j, 350)) > 120 > 60 > abs(jet.wind.at(-60j, 350))
    assert (jet.no_fly[0].hours, round(abs(jet.no_fly[0].velocity_kt))) == ((0, 1500), 35)
    assert {conflict.is_no_fly_zone for conflict in conflicts("jet")} == {False, True}


def test_levels_leaves_every_climb_to_the_controller_and_all_can_be_given():
    scenario = load("levels")
    assert all(len({each.level for each in flight.route}) == 1 and flight.type for flight in scenario.flights)
    assert sum(flight.exit_level != flight.route[0].level for flight in scenario.flights) >= 8
    result = plan(scenario, Settings())
    assert conflicts("levels") and broken_promises(scenario, result) == []
    assert not any(each.status == "failed" or each.missed_exit_level for each in result.flights)


def test_twenty_gains_much_from_the_best_order():
    entry, best = (
        sum(each.delay_s for each in plan(load("twenty"), Settings(order=order)).flights)
        for order in ("entry", "best")
    )
    assert best < 0.8 * entry
