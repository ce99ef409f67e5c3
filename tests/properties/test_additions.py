"""What the buffer, real turns, refinement, ordering and level and speed changes each promise."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from atc_desktop.model.airspace import Area
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.model.units import kt_to_mach, turn_deg
from atc_desktop.planner import plan
from tests.planner.boxes import flown_trajectory
from tests.properties.cases import (
    flight,
    in_box,
    kinds_of,
    odd_settings,
    one_of,
    seeded,
    seeds,
    study_case,
    unruly_case,
)
from tests.reference.checker import FLOWN_NMI, broken_promises, sample
from tests.reference.pilot import fly

HEAD_ON = flight("A", (-50, 0), (50, 0)), flight("B", (50, 0), (-50, 0))
# Too narrow for two flights to pass in.
CORRIDOR = Area("NORTH", shapely.box(-50, 3, 50, 50)), Area("SOUTH", shapely.box(-50, -50, 50, -3))


def last_cost(planned):
    """The search weighs the separation that a route has as drawn."""
    locked = planned.scenario.with_flights(*(replace(each, locked=True) for each in planned.scenario.flights))
    drawn, weight = plan(locked, Settings.as_published()).flights[-1], planned.settings.weight
    return (1 - weight) * drawn.delay_s / 300 + weight * 5 / (drawn.min_separation_nmi or np.inf)


def last_against_the_rest(scenario, settings):
    """Only the last flight is left to plan, so that two settings meet the same traffic."""
    planned = plan(scenario, settings).scenario
    others = (replace(flight, locked=True) for flight in planned.flights[:-1])
    return planned.with_flights(*others, scenario.flights[-1])


def test_the_legal_minimum_is_given_with_a_note_where_the_buffer_cannot_be_had():
    scenario = in_box(flight("A", (-50, 0), (50, 0)), flight("B", (-50, 5.2), (50, 5.2)))
    first, second = plan(scenario, Settings(order="entry")).flights
    assert (first.note, second.status) == (None, "unchanged")
    assert "buffer" in second.note


@seeded(10, seeds, one_of(20, 25, 40), rerouted=30)
def test_the_planner_flies_turns_as_the_autopilot_does(reached, seed, bank_deg):
    """These turns all have room. The planner tightens one that has none, where the autopilot overshoots."""
    settings = Settings(order="entry", bank_deg=bank_deg)
    for each in (*unruly_case(seed).flights, *plan(study_case(seed, 10), settings).scenario.flights):
        ours, theirs = flown_trajectory(each, settings).rows, fly(each, bank_deg)
        apart = sample(ours, theirs[:, 0])[0] - sample(theirs, theirs[:, 0])[0]
        assert np.abs(apart).max() < FLOWN_NMI
        reached["rerouted"] += each.clearances != ()


def test_real_turns_remove_the_losses_that_instant_turns_leave():
    def losses(flyable):
        results = ((case, plan(case, Settings.as_published(flyable=flyable))) for case in cases)
        as_flown = (
            (case, replace(result, settings=replace(result.settings, flyable=True)))
            for case, result in results
        )
        return [fault for pair in as_flown for fault in broken_promises(*pair)]

    cases = [study_case(seed, 18) for seed in range(3)]
    assert losses(flyable=False) != []
    assert losses(flyable=True) == []


@seeded(10, seeds, rerouted=30)
def test_a_zone_that_no_flight_can_reach_changes_no_route(reached, seed):
    """Real turns make some routes end later than they are drawn, and some sooner."""
    remote = Area("REMOTE", shapely.box(900, 900, 910, 910))
    for case in (replace(study_case(seed, 10), no_fly=()), replace(unruly_case(seed), no_fly=())):
        without, beside = (plan(replace(case, no_fly=zones), Settings()) for zones in ((), (remote,)))
        assert beside.scenario.flights == without.scenario.flights
        reached.update(kinds_of(*beside.flights))


def test_spoken_headings_are_multiples_of_five_degrees_where_there_is_room():
    scenario = in_box(*HEAD_ON)
    result = plan(scenario, Settings(order="entry"))
    heading = Trajectory(fly(result.flights[1].flight, 25)).state_at(60).track_deg
    assert turn_deg(5 * round(heading / 5), heading) == pytest.approx(0, abs=0.01)
    assert broken_promises(scenario, result) == []


@seeded(30, seeds, one_of(0, 0, 0.4, 1), one_of(False, True), improved=10)
def test_refining_never_makes_a_route_worse(reached, seed, weight, flyable):
    settings = Settings.as_published(weight=weight, flyable=flyable)
    scenario = last_against_the_rest(study_case(seed, 8, 14), settings)
    plans = [plan(scenario, replace(settings, refine=refine)) for refine in (False, True)]
    rough, refined = (each.flights[-1] for each in plans)
    assert refined.callsign == scenario.flights[-1].callsign
    if rough.status != "failed":
        assert refined.status != "failed"
        assert last_cost(plans[1]) <= last_cost(plans[0]) + 1e-9
        assert len(refined.flight.route) <= len(rough.flight.route)
        reached["improved"] += last_cost(plans[1]) < last_cost(plans[0]) - 1e-6


def test_refining_finds_the_shortest_way_past_a_corner():
    scenario = in_box(HEAD_ON[0], no_fly=(Area("CB1", shapely.Polygon([(0, 11), (-8, -40), (8, -40)])),))
    (result,) = plan(scenario, Settings.as_published(refine=True)).flights
    assert result.trajectory.length_nmi == pytest.approx(2 * np.hypot(50, 11), abs=0.1)


@seeded(25, seeds, one_of(False, True), improved=4, fewer_failures=1)
def test_the_best_order_is_never_worse_than_entry_order(reached, seed, unruly):
    scenario = unruly_case(seed) if unruly else study_case(seed, 6, 14)
    settings = odd_settings(seed, weight=0, search="vertex", buffer_nmi=0, resolve=("heading",))

    def score(order):
        flights = plan(scenario, replace(settings, order=order)).flights
        return sum(f.status == "failed" for f in flights), round(sum(f.delay_s for f in flights), 4)

    best, entry = score("best"), score("entry")
    assert best <= entry
    reached.update(improved=best < entry, fewer_failures=best[0] < entry[0])


@seeded(10, seeds, one_of("entry", "best"), rerouted=15, failed=3)
def test_locked_flights_stay_and_the_others_avoid_them(reached, seed, order):
    scenario = study_case(seed, 8, 12)
    locked = [replace(flight, locked=True) for flight in scenario.flights[-3:]]
    scenario = scenario.with_flights(*locked)
    result = plan(scenario, Settings(order=order))
    assert {each.flight for each in result.flights[:3]} == set(locked)
    assert broken_promises(scenario, result) == []
    reached.update(kinds_of(*result.flights))


@pytest.mark.parametrize(
    ("floor", "ceiling", "levels"),
    [(None, None, {340, 360}), (345, None, {360}), (None, 355, {340}), (345, 365, {360}), (345, 355, {None})],
)
def test_a_level_change_keeps_to_the_sector_and_suits_a_westbound_flight(floor, ceiling, levels):
    scenario = in_box(*HEAD_ON, no_fly=CORRIDOR, floor=floor, ceiling=ceiling)
    result = plan(scenario, Settings(order="entry"))
    second = result.flights[1]
    assert (second.manoeuvre and second.manoeuvre.level) in levels
    assert broken_promises(scenario, result) == []


def test_a_level_change_is_separated_from_the_levels_passed_through():
    shadows = (flight(f"FL{level}", (50, 0), (-50, 0), level=level) for level in (340, 360))
    scenario = in_box(*shadows, *HEAD_ON, no_fly=CORRIDOR)
    result = plan(scenario, Settings(order="entry"))
    assert result.flights[-1].status == "failed"
    assert broken_promises(scenario, result) == []


def test_speed_resolves_what_heading_and_level_cannot():
    leader, follower = (
        flight("A", (-42, 0), (50, 0), speed_kt=440),
        flight("B", (-50, 0), (50, 0), speed_kt=460),
    )
    scenario = in_box(leader, follower, no_fly=CORRIDOR, floor=350, ceiling=350)
    result = plan(scenario, Settings(order="entry", max_waypoints=0, speed_error_pct=0))
    assert kt_to_mach(result.flights[1].manoeuvre.speed_kt - 460, 350) == pytest.approx(-0.02, abs=0.005)
    assert broken_promises(scenario, result) == []


@seeded(20, seeds, rerouted=50, level=10, speed=5, by_heading=5, failed=5)
def test_level_and_speed_change_only_in_small_steps_and_as_a_last_resort(reached, seed):
    settings = Settings(order="entry", max_waypoints=1, max_delay_s=30, buffer_nmi=0, instruction_cost_s=0)
    scenario = last_against_the_rest(study_case(seed, 14), settings)
    by_heading = plan(scenario, replace(settings, resolve=("heading",))).flights[-1]
    if by_heading.status != "failed":
        assert plan(scenario, settings).flights[-1].flight == by_heading.flight
        reached["by_heading"] += by_heading.status == "rerouted"
    for result in plan(
        study_case(seed, 14),
        replace(settings, resolve=("heading", "speed") if seed % 3 else settings.resolve),
    ).flights:
        reached.update(kinds_of(result))
        rows = result.trajectory.rows
        assert abs(rows[-1, 3] - 350) <= 20
        assert np.abs(np.diff(rows[:, 3]) / np.diff(rows[:, 0])).max() * 6000 <= 2000, "feet a minute"
        if result.manoeuvre and result.manoeuvre.level is not None:
            assert result.manoeuvre.level in (330, 340, 360, 370)
        if result.manoeuvre and result.manoeuvre.speed_kt is not None:
            steps = 100 * (kt_to_mach(result.manoeuvre.speed_kt, 350) - result.flight.mach)
            assert abs(round(steps, 4)) in (1, 2, 3, 4)
