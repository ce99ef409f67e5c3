"""Every answer is safe and within the limits, by dense sampling and by an autopilot."""

import math
from dataclasses import replace

import pytest

from atc_desktop.model.settings import Settings
from atc_desktop.planner import plan
from tests.properties.cases import (
    VARIANTS,
    between,
    kinds_of,
    odd_settings,
    one_of,
    seeded,
    seeds,
    study_case,
    unruly_case,
)
from tests.reference.checker import broken_promises


def checked_plan(reached, scenario, settings, from_s=-math.inf):
    result = plan(scenario, settings, from_s=from_s)
    assert broken_promises(scenario, result, from_s) == []
    reached.update(kinds_of(*result.flights))
    return result


@pytest.mark.parametrize(("search", "detector"), VARIANTS)
@seeded(6, seeds, one_of(0, 0.5, 1), rerouted=20)
def test_each_published_variant_keeps_the_promise(reached, search, detector, seed, weight):
    scenario = study_case(seed, 6, 14)
    result = checked_plan(
        reached, scenario, Settings.as_published(search=search, detector=detector, weight=weight)
    )
    assert [flight.callsign for flight in result.flights] == [flight.callsign for flight in scenario.flights]


@seeded(6, seeds, one_of(False, True), rerouted=25)
def test_the_defaults_route_every_flight_of_the_study_safely(reached, seed, spoken):
    scenario = study_case(seed, 14)
    result = checked_plan(reached, scenario, Settings(instruction_cost_s=30 * spoken))
    assert [flight.reason for flight in result.flights if flight.status == "failed"] == []


@seeded(50, seeds, rerouted=50, failed=20, level=15, speed=5)
def test_any_settings_keep_the_promise(reached, seed):
    scenario = study_case(seed, 4, 10)
    checked_plan(reached, scenario, odd_settings(seed))


@seeded(60, seeds, one_of(False, True), rerouted=25, failed=20, level=5)
def test_unruly_traffic_keeps_the_promise(reached, seed, usual):
    scenario = unruly_case(seed)
    checked_plan(reached, scenario, Settings() if usual else odd_settings(seed))


@seeded(50, seeds, between(0, 600), rerouted=20, failed=20, level=4)
def test_planning_under_way_keeps_the_promise_and_the_past(reached, seed, from_s):
    scenario = unruly_case(seed)
    checked_plan(reached, scenario, odd_settings(seed), from_s)


@seeded(10, seeds, between(1, 400), rerouted=10, second=10, failed=3, level=3)
def test_a_second_reroute_keeps_the_promise_and_the_first_allowance(reached, seed, from_s):
    settings = Settings(order="entry", max_delay_s=60)
    first = plan(study_case(seed, 8, 12), settings).scenario
    again = checked_plan(reached, first, replace(settings, separation_nmi=7), from_s)
    reached["second"] += sum(
        each.status == "rerouted" and bool(each.original.clearances) for each in again.flights
    )
    assert max(flight.delay_s for flight in again.flights) <= 60 + 1e-6


@seeded(15, seeds, rerouted=40)
def test_a_plan_with_no_failure_needs_no_second_planning(reached, seed):
    first = plan(study_case(seed), Settings())
    again = plan(first.scenario, Settings(buffer_nmi=0))
    assert {flight.status for flight in again.flights} == {"unchanged"}
    reached.update(kinds_of(*first.flights))
