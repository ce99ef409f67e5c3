"""The promise holds in wind, within a speed error, and among no-fly zones that move."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from atc_desktop.model.settings import Settings
from atc_desktop.planner import advise, alternatives, plan, predict_conflicts
from tests.planner.boxes import flown_trajectory
from tests.properties.cases import (
    VARIANTS,
    any_wind,
    between,
    kinds_of,
    odd_settings,
    one_of,
    request_for,
    seeded,
    seeds,
    study_case,
    windy_case,
)
from tests.reference.checker import (
    broken_advice,
    broken_promises,
    enters,
    flown_nmi,
    least_distance,
    sample,
    worst_distance,
)
from tests.reference.pilot import at_speed, exit_time_s, fly


def windy_study_case(seed, fewest=6, most=12):
    return replace(study_case(seed, fewest, most), wind=any_wind(seed))


@pytest.mark.parametrize(("search", "detector"), VARIANTS)
@seeded(3, seeds, rerouted=5)
def test_each_variant_keeps_the_promise_in_wind_and_within_the_error(reached, search, detector, seed):
    scenario = windy_study_case(seed)
    result = plan(scenario, Settings.as_published(search=search, detector=detector, speed_error_pct=1))
    assert broken_promises(scenario, result) == []
    reached.update(kinds_of(*result.flights))


@seeded(
    50, seeds, one_of(-math.inf, -math.inf, 70, 260), one_of(False, True), rerouted=30, failed=10, level=3
)
def test_unruly_traffic_in_real_air_keeps_the_promise(reached, seed, from_s, usual):
    scenario = windy_case(seed)
    result = plan(
        scenario, Settings(instruction_cost_s=30 * (seed % 2)) if usual else odd_settings(seed), from_s=from_s
    )
    assert broken_promises(scenario, result, from_s) == []
    reached.update(kinds_of(*result.flights))


@seeded(12, seeds, rerouted=30, level=10, speed=5)
def test_advice_and_alternatives_in_real_air_are_safe(reached, seed):
    request = request_for(windy_case(seed) if seed % 2 else windy_study_case(seed), Settings(), 15)
    for result in (*advise(request).options, *alternatives(request)):
        assert broken_advice(request, result) == []
        reached.update(kinds_of(result))


@seeded(6, seeds, rerouted=15)
def test_routes_are_timed_and_turned_as_a_fine_integration_has_them(reached, seed):
    scenario = plan(windy_study_case(seed), Settings(order="entry")).scenario
    for flight in (*scenario.flights, *windy_case(seed).flights):
        assert flight.as_filed.trajectory.end_s == pytest.approx(exit_time_s(flight), abs=1.5)
        ours, theirs = flown_trajectory(flight, Settings()).rows, fly(flight, 25)
        apart = sample(ours, theirs[:, 0])[0] - sample(theirs, theirs[:, 0])[0]
        assert np.abs(apart).max() < flown_nmi(scenario)
        reached["rerouted"] += flight.clearances != ()


@seeded(25, seeds, between(0, 200), one_of(1, 3), risk=5, certain=10, no_fly=5)
def test_a_risk_is_a_pair_that_loses_separation_only_at_other_speeds(reached, seed, from_s, error_pct):
    scenario = windy_case(seed) if seed % 2 else windy_study_case(seed)
    conflicts = predict_conflicts(scenario, Settings.as_published(speed_error_pct=error_pct), from_s)
    for a, b in combinations(scenario.flights, 2):
        rows = a.trajectory.rows, b.trajectory.rows
        found = [each for each in conflicts if {each.callsign, each.other} == {a.callsign, b.callsign}]
        predicted, worst = least_distance(*rows, from_s), worst_distance(*rows, error_pct, from_s)
        if predicted < 5 - 1e-6:
            assert {each.is_risk for each in found} == {False}
            reached["certain"] += 1
        elif worst < 5 - 1e-6:
            assert min(each.closest_nmi for each in found) <= worst + 1e-6
            reached["risk"] += found[0].is_risk
        elif all(np.ptp(each[:, 3]) == 0 for each in rows):
            assert all(each.closest_nmi > worst - 0.1 for each in found), "the check is exact, and no wider"
    for flight in scenario.flights:
        for zone in scenario.no_fly:
            if any(
                enters(at_speed(flight.trajectory.rows, 1 + e / 100, from_s), zone, from_s)
                for e in (-error_pct, error_pct)
            ):
                assert (flight.callsign, zone.name) in {(each.callsign, each.other) for each in conflicts}
                reached["no_fly"] += 1


def test_the_allowance_removes_the_losses_that_a_speed_error_brings():
    def pairs_at_risk(error_pct):
        plans = (plan(study_case(seed, 16), Settings(speed_error_pct=error_pct)) for seed in range(4))
        flown = ([fly(flight, 25) for flight in each.scenario.flights] for each in plans)
        return sum(worst_distance(a, b, 1) < 5 for rows in flown for a, b in combinations(rows, 2))

    assert pairs_at_risk(0) > 0 == pairs_at_risk(1)
