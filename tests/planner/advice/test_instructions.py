"""Advice is few instructions in round numbers, and a pilot who is given only those stays clear."""

import math
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from atc_desktop import Settings, advise, load, plan
from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import spoken
from atc_desktop.model.units import turn_deg
from atc_desktop.model.wind import Wind
from atc_desktop.planner import Request, alternatives
from tests.planner.boxes import CROSSING, EASTBOUND, NORTHBOUND, box, flight, zone
from tests.properties.cases import one_of, seeded, seeds, study_case
from tests.reference.checker import broken_advice, broken_promises, enters, least_distance
from tests.reference.pilot import follow

CASES = Path(__file__).parents[1] / "cases"
LEVEL_SLACK = 0.3


@seeded(12, seeds, one_of(0, 0, 90), piloted=70, level=4)
def test_a_pilot_with_only_the_instructions_keeps_the_distance(reached, seed, wind_kt):
    scenario = replace(study_case(seed, 8, 16), wind=Wind.uniform(seed % 360, wind_kt))
    as_filed = {each.callsign: follow(each, (), scenario.projection) for each in scenario.flights}
    for each in scenario.flights:
        advice = advise(scenario, each.callsign)
        if advice.status == "rerouted" and advice.note is None:
            rows = follow(each, advice.instructions, scenario.projection)
            others = (other for callsign, other in as_filed.items() if callsign != each.callsign)
            assert min(least_distance(rows, other, level_slack=LEVEL_SLACK) for other in others) >= 5.3
            assert not any(enters(rows, area, 0, 0.1) for area in scenario.no_fly)
            assert rows[-1, 0] == pytest.approx(advice.trajectory.end_s, abs=8)
            reached.update(["piloted", *(instruction.kind for instruction in advice.instructions)])


def test_advice_on_the_studys_traffic_is_short_and_round():
    scenarios = [study_case(seed) for seed in range(45)]
    advices = [advise(scenario, each.callsign) for scenario in scenarios for each in scenario.flights]
    advices = [advice for advice in advices if advice.status != "unchanged"]
    counts = np.array([len(advice.instructions) for advice in advices])
    headings = np.array(
        [each.value for advice in advices for each in advice.instructions if each.kind == "heading"]
    )
    assert Counter(advice.status for advice in advices) == {"rerouted": len(advices)} and len(advices) > 250
    assert np.mean(counts <= 2) >= 0.8 and np.mean(counts <= 3) >= 0.97
    assert np.mean(headings % 5 == 0) >= 0.97 and not any(headings % 1)
    assert np.mean([advice.delay_s for advice in advices]) <= 45


@seeded(12, seeds, one_of(0, 30), one_of(20, 60), turns=60)
def test_the_turn_limit_holds_for_the_turn_that_is_spoken(reached, seed, cost_s, limit_deg):
    settings = Settings(instruction_cost_s=cost_s, max_turn_deg=limit_deg, resolve=("heading",))
    scenario = study_case(seed, 10, 16)
    for each in (each for each in scenario.flights if each.trajectory.end_s > 100):
        state = each.trajectory.state_at(100)
        present_deg = state.track_deg - scenario.north_deg(state.point)
        for instruction in advise(scenario, each.callsign, settings, at_s=100).instructions:
            if instruction.kind != "heading" or (instruction.at_s > 101 and present_deg is None):
                present_deg = None
                continue
            # True north moves by up to a degree along a leg.
            assert abs(turn_deg(present_deg, instruction.value)) <= limit_deg + 1.5
            present_deg = instruction.value
            reached["turns"] += 1


def test_one_heading_and_then_a_direct():
    turn, direct = advise(CROSSING, "KLM12", at_s=40).instructions
    assert (turn.at_s, turn.kind, turn.value, turn.text) == (40, "heading", 105, "turn right heading 105")
    assert (direct.kind, direct.value, direct.text) == ("direct", "EAST", "direct EAST")
    assert 200 < direct.at_s < 400


def test_without_a_cost_for_instructions_nothing_is_rounded():
    exact, rounded = (advise(CROSSING, "KLM12", Settings(instruction_cost_s=cost_s)) for cost_s in (0, 30))
    assert exact.instructions[0].value % 1 and exact.delay_s < rounded.delay_s


def test_a_second_heading_is_given_only_if_it_saves_what_it_costs():
    scenario = box(EASTBOUND, zones=[zone("CB", -22, -9, 22, 9)])
    cheap, dear = (advise(scenario, "KLM12", Settings(instruction_cost_s=cost_s)) for cost_s in (5, 200))
    assert (len(cheap.instructions), len(dear.instructions)) == (3, 2)
    assert 5 < dear.delay_s - cheap.delay_s < 200


def test_a_fix_that_serves_is_used():
    scenario = replace(CROSSING, fixes=(*CROSSING.fixes, Fix("SOUTH", (-8, -11))))
    advice = advise(scenario, "KLM12")
    assert spoken(advice.instructions) == "direct SOUTH, then direct EAST"
    assert [each.name for each in advice.flight.cleared_route if each.name] == ["SOUTH"]


def test_a_level_replaces_a_slalom():
    posts = [
        zone(f"Z{x}", x - 1, *sorted((-3 * side, 50 * side))[:1], x + 1, max(-3 * side, 50 * side))
        for x, side in ((-25, 1), (0, -1), (25, 1))
    ]
    scenario = box(EASTBOUND, zones=[replace(each, ceiling=355) for each in posts])
    assert len(advise(scenario, "KLM12", Settings(resolve=("heading",))).instructions) == 4
    assert spoken(advise(scenario, "KLM12").instructions) == "climb FL370"


@pytest.mark.parametrize(("level", "kind"), [(350, "mach"), (200, "ias")])
def test_a_speed_is_a_mach_number_or_tens_of_knots(level, kind):
    speed_kt = 440 if kind == "mach" else 360
    pair = (
        flight(name, *ends, level=level, speed_kt=speed_kt, start_s=start_s)
        for name, ends, start_s in (("A", [(-50, 0), (50, 0)], 0), ("B", [(0, -50), (0, 50)], 55))
    )
    scenario = box(*pair)
    (instruction,) = advise(scenario, "A", Settings(resolve=("speed",))).instructions
    own, other = scenario.flights
    assert least_distance(follow(own, ()), follow(other, ())) < 5.5
    assert least_distance(follow(own, [instruction]), follow(other, ())) >= 5.5
    assert instruction.kind == kind
    assert instruction.value == (
        round(instruction.value, 2) if kind == "mach" else round(instruction.value, -1)
    )


@pytest.mark.parametrize("name", ["bent-route", "level-would-do"])
@pytest.mark.parametrize("cost_s", [0, 30])
def test_a_deviation_rejoins_the_filed_route(name, cost_s):
    scenario = load(CASES / f"{name}.json")
    result = plan(scenario, Settings(instruction_cost_s=cost_s))
    moved = result.flights[1]
    assert 0 < moved.delay_s < 30 and moved.instructions[-1].text == "direct WP1"
    assert [each.point for each in moved.flight.cleared_route[-3:]] == [
        each.point for each in moved.original.route[-3:]
    ]
    assert broken_promises(scenario, result) == []


@pytest.mark.parametrize("keep_route", [True, False])
def test_more_means_never_lose_a_solution(keep_route):
    scenario = load(CASES / "level-would-do.json")
    for means in (("level",), ("heading", "level"), ("heading", "level", "speed")):
        for weight in (0, 0.5):
            settings = Settings(resolve=means, keep_route=keep_route, weight=weight, instruction_cost_s=0)
            assert plan(scenario, settings).flights[1].status == "rerouted"


def test_a_conflict_on_a_later_leg_leaves_the_earlier_ones_alone():
    bent = flight("A", (-45, -40), (-45, 0), (45, 0), (45, 40))
    scenario = box(bent, replace(NORTHBOUND, start_s=280))
    advice = advise(scenario, "A")
    assert {(-45, 0), (45, 0)} <= {each.point for each in advice.flight.cleared_route}
    assert advice.instructions[0].at_s > 320 and 0 < advice.delay_s < 40
    assert broken_advice(Request(scenario, "A", Settings(), 0), advice) == []
    assert (
        least_distance(
            follow(bent, advice.instructions, scenario.projection), scenario.flights[1].trajectory.rows
        )
        > 5.3
    )


def test_a_shortcut_is_an_alternative():
    request = Request(load(CASES / "bent-route.json"), "A", Settings(), -math.inf)
    shortcuts = [each for each in alternatives(request) if each.delay_s < -60]
    assert shortcuts and not [fault for each in shortcuts for fault in broken_advice(request, each)]
