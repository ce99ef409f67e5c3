"""Every answer is safe and within the limits, by dense sampling and by an autopilot."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from atc_desktop.model.settings import Settings
from atc_desktop.planner import plan
from tests.properties.cases import (
    VARIANTS,
    between,
    kinds_of,
    odd_settings,
    seeded,
    seeds,
    study_case,
    unruly_case,
)
from tests.reference.checker import broken_promises


def checked_plan(reached, scenario, settings, from_s=-math.inf, spoken=False):
    result = plan(scenario, settings, from_s=from_s, spoken=spoken)
    assert broken_promises(scenario, result, from_s) == []
    reached.update(kinds_of(*result.flights))
    return result


@pytest.mark.parametrize(("search", "detector"), VARIANTS)
@seeded(6, rerouted=10)
@given(seeds, st.sampled_from([0, 0.5, 1]))
def test_each_published_variant_keeps_the_promise(reached, search, detector, seed, weight):
    scenario = study_case(seed, 6, 14)
    result = checked_plan(
        reached, scenario, Settings.as_published(search=search, detector=detector, weight=weight)
    )
    assert [flight.callsign for flight in result.flights] == [flight.callsign for flight in scenario.flights]


@seeded(6, rerouted=15)
@given(seeds, st.booleans())
def test_the_defaults_route_every_flight_of_the_study_safely(reached, seed, spoken):
    scenario = study_case(seed, 14)
    result = checked_plan(reached, scenario, Settings(), spoken=spoken)
    assert [flight.reason for flight in result.flights if flight.status == "failed"] == []


@seeded(25, failed=15, rerouted=5)
@given(seeds)
def test_any_settings_keep_the_promise(reached, seed):
    scenario = study_case(seed, 4, 10)
    checked_plan(reached, scenario, odd_settings(seed))


@seeded(60, rerouted=30, failed=10, level=3, speed=1)
@given(seeds, st.booleans())
def test_unruly_traffic_keeps_the_promise(reached, seed, usual):
    scenario = unruly_case(seed)
    checked_plan(reached, scenario, Settings() if usual else odd_settings(seed))


@seeded(40, rerouted=15, failed=10, level=3)
@given(seeds, between(0, 600), st.booleans())
def test_planning_under_way_keeps_the_promise_and_the_past(reached, seed, from_s, spoken):
    scenario = unruly_case(seed)
    checked_plan(reached, scenario, odd_settings(seed), from_s, spoken)


@seeded(10, rerouted=10, second=5, level=1, failed=1)
@given(seeds, between(1, 400))
def test_a_second_reroute_keeps_the_promise_and_the_first_allowance(reached, seed, from_s):
    settings = Settings(order="entry", max_delay_s=60)
    first = plan(study_case(seed, 8, 12), settings).scenario
    again = checked_plan(reached, first, replace(settings, separation_nmi=7), from_s)
    reached["second"] += sum(
        each.status == "rerouted" and bool(each.original.filed) for each in again.flights
    )
    assert max(flight.delay_s for flight in again.flights) <= 60 + 1e-6


@seeded(15, rerouted=25)
@given(seeds)
def test_a_plan_with_no_failure_needs_no_second_planning(reached, seed):
    first = plan(study_case(seed), Settings())
    again = plan(first.scenario, Settings(buffer_nmi=0))
    assert {flight.status for flight in again.flights} == {"unchanged"}
    reached.update(kinds_of(*first.flights))
