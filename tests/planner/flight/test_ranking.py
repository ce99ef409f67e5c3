"""Advice is the cheapest of all that is proposed, by one cost."""

from pathlib import Path

import numpy as np
import pytest

from atc_desktop import Settings, advise, clear, load
from atc_desktop.model.clearance import spoken
from tests.planner.boxes import CROSSING
from tests.properties.cases import one_of, seeded, seeds, study_case
from tests.reference.checker import FLOWN_NMI, sample
from tests.reference.pilot import fly

CASES = Path(__file__).parents[1] / "cases"


@seeded(5, seeds, one_of(30, 90, 300), heading=15, level=5)
def test_advice_costs_no_more_than_that_of_any_one_means(reached, seed, preference_s):
    scenario = study_case(seed, 10, 14)
    for callsign in (each.callsign for each in scenario.flights):
        advice = advise(scenario, callsign, Settings(heading_preference_s=preference_s))
        if advice.status != "rerouted":
            continue
        is_lateral = all(each.is_lateral for each in advice.instructions)
        surcharge_s = 30 * len(advice.instructions) + (0 if is_lateral else preference_s)
        assert advice.cost_s == pytest.approx(advice.delay_s + surcharge_s)
        for means in ("heading", "level", "speed"):
            other = advise(scenario, callsign, Settings(heading_preference_s=preference_s, resolve=(means,)))
            if other.status == "rerouted" and other.note is None:
                assert advice.cost_s <= other.cost_s + 1
        reached["heading" if is_lateral else "level"] += 1


@pytest.mark.parametrize("weight", [0, 0.5, 1])
def test_the_heading_preference_chooses_the_means_and_the_weight_does_not(weight):
    usual, by_level = (
        advise(CROSSING, "KLM12", Settings(weight=weight, heading_preference_s=s)) for s in (90, 0)
    )
    assert all(each.is_lateral for each in usual.instructions)
    assert [each.kind for each in by_level.instructions] == ["level"]


def test_words_for_a_flight_that_is_off_its_route_end_at_its_waypoint_outside_the_sector():
    scenario = load(CASES / "exit-outside-after-direct.json")
    advice = advise(scenario, "A", at_s=300)
    assert spoken(advice.instructions).endswith("then direct FAR") and len(advice.instructions) == 2
    rows = fly(clear(scenario, "A", advice.instructions, at_s=300).flight("A"))
    assert (
        np.abs(sample(advice.trajectory.rows, rows[:, 0])[0] - sample(rows, rows[:, 0])[0]).max() < FLOWN_NMI
    )
