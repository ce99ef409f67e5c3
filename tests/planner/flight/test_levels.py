"""The planner brings a flight to its exit level, by levels that suit it and at speeds that it can fly."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from atc_desktop import Settings, advise, clear, load, plan
from atc_desktop.model.clearance import spoken
from atc_desktop.model.route import Waypoint
from atc_desktop.model.units import kt_to_calibrated
from atc_desktop.planner import Request, alternatives, free_from_s, resolve_conflicts
from atc_desktop.traffic.flight import Flight
from tests.planner.boxes import EASTBOUND, NORTHBOUND, box, flight, zone
from tests.reference.checker import broken_advice, least_distance
from tests.reference.pilot import fly

CASES = Path(__file__).parents[1] / "cases"


def leaving_at(exit_level, level=330, **rest):
    return flight("A", (-50, 0), (50, 0), level=level, exit_level=exit_level, **rest)


def beside(level, from_x=-50, until_x=50, name="B"):
    """A flight that stays right above or below A for a part of its way."""
    return flight(name, (from_x, 1), (until_x, 1), level=level, start_s=(from_x + 50) * 8, locked=True)


def advised(scenario, settings=None, at_s=0):
    """The advice for A, once a pilot who has only its words has flown it clear of all others."""
    settings = settings or Settings()
    advice = advise(scenario, "A", settings, at_s=at_s)
    assert broken_advice(Request(scenario, "A", settings, at_s), advice) == []
    return advice


def steps(advice):
    return [(each.value, round(each.at_s)) for each in advice.instructions]


def indicated_kt(trajectory):
    times_s = np.arange(trajectory.start_s + 1, trajectory.end_s - 1, 2)
    states = [trajectory.state_at(time_s) for time_s in times_s]
    return np.array([(each.level, kt_to_calibrated(each.ground_speed_kt, each.level)) for each in states]).T


def test_an_aircraft_stays_at_its_level_until_it_is_cleared():
    assert set(leaving_at(370).trajectory.rows[:, 3]) == {330}


def test_a_climb_goes_early_and_a_descent_late():
    climb, descent = advised(box(leaving_at(370))), advised(box(leaving_at(290)))
    assert (spoken(climb.instructions), steps(climb)) == ("climb to FL370", [(370, 0)])
    assert (spoken(descent.instructions), steps(descent)) == ("descend to FL290", [(290, 570)])
    assert climb.cost_s == pytest.approx(climb.delay_s + 30), "it asked for this level"
    assert [fly(each.flight)[-1, 3] for each in (climb, descent)] == [370, 290]
    assert advise(box(climb.flight), "A", at_s=60).status == "unchanged"


def test_a_climb_waits_until_the_traffic_has_passed():
    ((level, at_s),) = steps(advised(box(leaving_at(370), beside(350, until_x=-10))))
    assert level == 370 and 240 <= at_s <= 300


def test_a_climb_pauses_at_a_level_between_where_waiting_would_take_too_long():
    advice = advised(box(leaving_at(390, level=310), beside(360, until_x=10)))
    (pause, now_s), (level, later_s) = steps(advice)
    assert (pause, now_s, level) == (350, 0, 390) and later_s > 400


def test_a_heading_goes_with_the_climb_where_no_time_is_free():
    advice = advised(
        box(leaving_at(370), flight("B", (-10, 0), (40, 0), level=370, speed_kt=200, locked=True)),
        Settings(max_turn_deg=60),
    )
    assert fly(advice.flight)[-1, 3] == pytest.approx(370, abs=3) and advice.note is None
    above = flight("B", (-50, 3), (-30, 3), (30, 0), (45, 30), level=340, locked=True)
    advice = advised(box(leaving_at(370), above))
    assert {each.kind for each in advice.instructions} == {"level", "heading", "direct"}
    assert fly(advice.flight)[-1, 3] == pytest.approx(370, abs=3) and not advice.missed_exit_level


def test_a_level_for_traffic_comes_with_the_instruction_back_only_if_there_is_an_exit_level():
    levels_only, crossing = Settings(resolve=("level",)), replace(NORTHBOUND, locked=True)
    there_and_back = advised(box(leaving_at(350, level=350), crossing), levels_only)
    assert [level for level, _ in steps(there_and_back)] in ([330, 350], [370, 350])
    assert len(advised(box(leaving_at(None, level=350), crossing), levels_only).instructions) == 1
    request = Request(box(leaving_at(350, level=350), crossing), "A", Settings(), 0)
    others = [each for each in alternatives(request) if each.manoeuvre.level is not None]
    assert len(others) >= 4 and all(each.trajectory.rows[-1, 3] == 350 or each.note for each in others)


def test_a_filed_descent_is_not_dropped():
    scenario = load(CASES / "filed-descent.json")
    for means in (("level",), ("heading", "level", "speed")):
        advice = advised(scenario, Settings(resolve=means), at_s=210)
        assert (advice.status, fly(advice.flight)[-1, 3]) == ("rerouted", pytest.approx(250, abs=3))


@pytest.mark.parametrize("settings", [Settings.as_published(), Settings(keep_route=False)])
def test_a_shortcut_that_cuts_a_filed_descent_short_makes_up_for_it_or_says_so(settings):
    points = [((-50, -40), 350), ((40, -40), 350), ((40, 0), 350), ((-10, 50), 290)]
    own = Flight("A", tuple(Waypoint(point, level, 450) for point, level in points))
    (result,) = plan(
        box(own, zones=[zone("CB", 0, -45, 10, -35)]), replace(settings, max_turn_deg=90)
    ).flights
    level = result.trajectory.rows[-1, 3]
    assert result.status == "rerouted" and result.delay_s < -300
    if settings.resolve == ("heading",):
        assert result.note == f"it leaves at FL{level:.0f}, not at FL290 as filed: no level may be given"
    else:
        assert level == pytest.approx(290, abs=3) and result.note is None


@pytest.mark.parametrize(
    ("scenario", "level", "cause"),
    [
        (box(leaving_at(410, level=370, type="A320")), 390, "that is above the aircraft's ceiling, FL390"),
        (box(leaving_at(390, level=210)), 340, "there is not the time to get there"),
        (
            box(leaving_at(370), zones=[zone("TRA", -60, -60, 60, 60, floor=355)]),
            350,
            "the way there is blocked by no-fly zone TRA",
        ),
    ],
)
def test_an_exit_level_that_cannot_be_had_gives_the_nearest_and_the_cause(scenario, level, cause):
    advice = advise(scenario, "A")
    assert [each.value for each in advice.instructions] == [level] and advice.missed_exit_level
    exit_level = scenario.flights[0].exit_level
    assert advice.note == f"it leaves at FL{level}, not at its exit level FL{exit_level}: {cause}"
    assert advise(scenario.with_flights(advice.flight), "A", at_s=10).status == "unchanged"


def test_the_exit_level_is_met_where_the_flight_leaves_the_sector_and_not_where_its_route_ends():
    advice = advised(box(flight("A", (-50, 0), (150, 0), level=350, exit_level=310)))
    assert np.interp(50, *fly(advice.flight)[:, [1, 3]].T) == pytest.approx(310)


@pytest.mark.parametrize(
    ("ends", "levels"), [([(-50, 0), (50, 0)], {330, 370}), ([(50, 0), (-50, 0)], {340, 360})]
)
def test_a_level_suits_the_direction_of_flight(ends, levels):
    advice = advised(box(flight("A", *ends), NORTHBOUND), Settings(resolve=("level",)))
    assert advice.instructions[0].value in levels and advice.note is None


def test_a_level_of_the_other_direction_is_the_last_resort_and_is_called_so():
    scenario = box(replace(EASTBOUND, callsign="A"), NORTHBOUND, floor=340, ceiling=350)
    assert (
        advised(scenario, Settings(resolve=("level",))).note == "FL340 is a level of the opposite direction"
    )
    assert all(each.is_lateral for each in advised(scenario, Settings(heading_preference_s=0)).instructions)


@pytest.mark.parametrize("designator", ["AT75", None, "ZZZZ"])
def test_a_turboprop_is_not_sent_above_fl250(designator):
    scenario = load(CASES / "turboprop-at75.json")
    scenario = scenario.with_flights(replace(scenario.flight("QQA1"), type=designator))
    assert advise(scenario, "QQA1").trajectory.rows[:, 3].max() == 250


def test_no_speed_over_250_knots_is_advised_below_fl100():
    scenario = load(CASES / "speed-below-fl100.json")
    speeds = [
        each.instructions[0].value
        for each in alternatives(Request(scenario, "QQA1", Settings(separation_nmi=3), 0))
        if each.manoeuvre.speed_kt and not each.manoeuvre.level
    ]
    assert speeds and max(speeds) <= 250


def test_a_descent_for_traffic_comes_with_a_speed_where_the_mach_number_would_be_too_fast():
    advice = advise(load(CASES / "descent-at-same-mach.json"), "QQA1", Settings(resolve=("level",)))
    assert spoken(advice.instructions) == "descend to FL270, maintain Mach .79"


def test_a_long_descent_stays_within_the_limits():
    scenario = clear(box(flight("A", (-100, 0), (100, 0), type="B77W", speed_kt=480)), "A", "C060")
    levels, speeds_kt = indicated_kt(scenario.flights[0].trajectory)
    assert 310 < speeds_kt.max() <= 320.01 and 240 < speeds_kt[levels < 100].max() <= 250.01


def test_a_level_is_reached_at_a_rate_or_by_a_fix_and_normal_speed_ends_a_speed():
    def flown(*instructions):
        return clear(box(EASTBOUND), "KLM12", instructions).flights[0].trajectory

    assert flown({"kind": "level", "value": 370, "rate_fpm": 500}).state_at(120).level == pytest.approx(360)
    steep = flown({"kind": "level", "value": 100, "by": "EAST", "at_s": 100})
    assert steep.rows[-1, 3] == 100 and steep.state_at(200).level < 320
    slowed = flown({"kind": "mach", "value": 0.74}, {"kind": "normal_speed", "at_s": 300})
    assert [round(slowed.state_at(time_s).ground_speed_kt) for time_s in (200, 400)] == [427, 450]


def test_each_level_is_free_now_or_from_some_time_or_never():
    request = Request(
        box(leaving_at(None), beside(350, until_x=-10), beside(310, name="C")), "A", Settings(), 0
    )
    assert [free_from_s(request, level) for level in (340, 370, 310)] == [0, pytest.approx(270, abs=30), None]


def test_resolve_all_gives_the_exit_levels_too():
    scenario = box(leaving_at(370), replace(NORTHBOUND, exit_level=310))
    moves = resolve_conflicts(scenario, Settings(), 0, 15, 1200).moves
    assert [move.is_for_exit_level for move in moves] == [True, True]
    first, second = (fly(move.resolution.flight) for move in moves)
    assert {first[-1, 3], second[-1, 3]} == {370, 310} and least_distance(first, second) > 5.4
