import math
from dataclasses import replace
from itertools import pairwise

import pytest

from atc_desktop.model.errors import Cancel, Cancelled, InputError
from atc_desktop.model.settings import Settings
from atc_desktop.planner import Request, advise, plan, predict_conflicts
from atc_desktop.planner.flight.answer import BUDGET_REASON, resolution_of
from atc_desktop.planner.flight.request import problem_of
from atc_desktop.planner.flight.resolve import resolve
from tests.planner.boxes import CROSSING, EASTBOUND, NORTHBOUND, box, flight, flown_trajectory, zone
from tests.reference.checker import broken_promises


def test_an_empty_sector_has_an_empty_plan():
    assert plan(box(), Settings()).flights == ()


def test_the_later_of_two_crossing_flights_gives_way():
    first, second = plan(CROSSING, Settings(order="entry")).flights
    assert (first.status, second.status) == ("unchanged", "rerouted")
    assert 5.5 <= second.min_separation_nmi == pytest.approx(first.min_separation_nmi)
    assert 0 < second.delay_s < 20


def test_a_locked_flight_is_planned_first_and_left_alone():
    first, second = plan(box(EASTBOUND, replace(NORTHBOUND, locked=True)), Settings()).flights
    assert (first.callsign, first.status, second.status) == ("BAW7", "unchanged", "rerouted")


def test_only_the_part_inside_the_sector_changes():
    scenario = box(flight("A", (-80, 0), (80, 0)), flight("B", (0, -80), (0, 80)))
    result = plan(scenario, Settings(order="entry"))
    change = result.flights[1].manoeuvre
    assert (*change.corners[0], *change.corners[-1]) == pytest.approx((0, -50, 0, 50), abs=1e-5)
    assert not broken_promises(scenario, result)


@pytest.mark.parametrize(
    ("scenario", "cause"),
    [
        (
            box(EASTBOUND, zones=[zone("CB1", 40, -9, 60, 9)]),
            "exit, or the route after it, is inside no-fly zone CB1",
        ),
        (box(EASTBOUND, zones=[zone("CB1", -60, -9, -40, 9)]), "already inside no-fly zone CB1"),
        (
            box(EASTBOUND, zones=[zone("A", 0, -60, 5, 9), zone("B", 2, -1, 5, 60)]),
            "by no-fly zones A and B: no",
        ),
        (box(EASTBOUND, flight("B", (-50, 3), (50, 40))), "already within 5 NM of KLM12"),
        (box(flight("A", (-50, 70), (50, 70)), flight("B", (50, 70), (-50, 70))), "with A, but no part"),
        (box(*(replace(f, locked=True) for f in CROSSING.flights)), "locked, and in conflict with KLM12"),
    ],
)
def test_a_failure_names_its_cause_and_keeps_the_route(scenario, cause):
    last = plan(scenario, Settings()).flights[-1]
    assert (last.status, last.flight) == ("failed", scenario.flight(last.callsign))
    assert cause in last.reason


def test_a_wall_with_a_top_is_climbed_over_by_two_thousand_feet():
    (answer,) = plan(box(EASTBOUND, zones=[zone("CB", 0, -60, 5, 60, ceiling=355)]), Settings()).flights
    assert (answer.manoeuvre.level, answer.manoeuvre.keeps_waypoints) == (370, True)
    assert answer.trajectory.state_at(60).level == pytest.approx(360)


def test_a_level_stays_inside_the_sector():
    scenario = box(EASTBOUND, zones=[zone("CB", 0, -60, 5, 60, ceiling=355)], ceiling=365)
    assert plan(scenario, Settings()).flights[0].manoeuvre.level == 360


def test_speed_changes_by_the_smallest_step_that_works():
    scenario = box(EASTBOUND, replace(NORTHBOUND, start_s=55))
    answer = plan(scenario, Settings(resolve=("speed",), order="entry", speed_error_pct=0)).flights[1]
    assert answer.manoeuvre.speed_kt == pytest.approx(0.76 * 576.42, abs=0.01)
    assert answer.manoeuvre.keeps_waypoints


def test_a_route_without_the_buffer_says_so():
    answer = plan(box(EASTBOUND, flight("B", (-50, 5.1), (50, 5.1))), Settings()).flights[1]
    assert answer.status == "unchanged"
    assert "not the whole 0.5 NM buffer" in answer.note


def test_running_out_of_budget_is_not_reported_as_no_route():
    problem = problem_of(Request(CROSSING, "BAW7", Settings(resolve=("heading",))))._replace(budget=1)
    assert resolution_of(problem, resolve(problem), None, 0).reason == BUDGET_REASON


@pytest.mark.parametrize("instruction_cost_s", [0, 30])
def test_a_search_that_runs_out_of_budget_does_not_lose_a_level(instruction_cost_s):
    request = Request(CROSSING, "BAW7", Settings(instruction_cost_s=instruction_cost_s))
    assert resolve(problem_of(request)._replace(budget=1)).change.level in (330, 370)


def test_a_cancelled_search_raises_and_the_next_one_works():
    cancel = Cancel()
    cancel.set()
    with pytest.raises(Cancelled):
        advise(Request(box(EASTBOUND, NORTHBOUND), "BAW7", Settings()), cancel)
    with pytest.raises(Cancelled):
        plan(CROSSING, Settings(), cancel=cancel)
    assert plan(CROSSING, Settings()).flights[1].status == "rerouted"


def test_too_many_cells_are_refused():
    scenario = replace(CROSSING, sector=zone("WIDE", -900, -900, 900, 900))
    with pytest.raises(InputError, match="choose a coarser grid"):
        plan(scenario, Settings(grid_nmi=1))


def test_a_conflict_has_its_period_and_closest_approach():
    (conflict,) = predict_conflicts(CROSSING, Settings())
    half_s = 5 / math.sqrt(2) / 450 * 3600
    assert (conflict.start_s, conflict.closest_s, conflict.end_s) == pytest.approx(
        (400 - half_s, 400, 400 + half_s)
    )
    assert (
        predict_conflicts(CROSSING, Settings(), until_s=300)
        == predict_conflicts(CROSSING, Settings(), from_s=430)
        == ()
    )


def test_a_right_angle_is_flown_on_the_radius_of_its_bank():
    radius = (450 * 1852 / 3600) ** 2 / (9.80665 * math.tan(math.radians(25))) / 1852
    track = flown_trajectory(flight("A", (-50, 0), (0, 0), (0, 50)), Settings())
    assert track.length_nmi == pytest.approx(100 - 2 * radius + radius * math.pi / 2, abs=0.01)


def test_a_turn_onto_a_stub_is_not_flown_tighter_than_the_bank_allows():
    track = flown_trajectory(flight("A", (-50, 0), (0, 0), (1, 1)), Settings())
    headings = [track.state_at(time_s).track_deg for time_s in range(0, int(track.end_s), 10)]
    assert max(abs(b - a) for a, b in pairwise(headings)) < 11.4 + 5
    assert tuple(track.points[-1]) == pytest.approx((1, 1))
