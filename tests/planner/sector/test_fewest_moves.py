from dataclasses import replace

from atc_desktop import Settings
from atc_desktop.planner import predict_conflicts, resolve_conflicts
from tests.planner.boxes import CROSSING, EASTBOUND, box, flight
from tests.properties.cases import seeded, seeds, study_case


def resolved(scenario, settings=None, now_s=0):
    return resolve_conflicts(scenario, settings or Settings(), now_s, now_s + 15, 3600)


def after(scenario, moves):
    return scenario.with_flights(*(move.resolution.flight for move in moves))


@seeded(8, seeds, moves=30, needs=3)
def test_the_moves_end_every_conflict_and_each_is_safe_with_those_that_it_needs(reached, seed):
    scenario = study_case(seed, 10, 18)
    before, advice = predict_conflicts(scenario, Settings(), 0), resolved(scenario)
    assert not advice.unsolved and predict_conflicts(after(scenario, advice.moves), Settings(), 0) == ()
    assert {each for move in advice.moves for each in move.solves} == set(before)
    for move in advice.moves:
        own = move.resolution.callsign
        assert all(own in (each.callsign, each.other) for each in move.solves) and move.solves
        together = [each for each in advice.moves if each.resolution.callsign in {own, *move.needs}]
        assert predict_conflicts(after(scenario, together), Settings(), 0, callsign=own) == ()
        reached.update(["moves", *["needs"] * bool(move.needs)])


def test_the_flight_that_meets_three_others_is_the_one_that_moves():
    others = [flight(f"N{x}", (x, -50), (x, 50), start_s=8 * x) for x in (-20, 0, 20)]
    (move,) = resolved(box(EASTBOUND, *others)).moves
    assert move.resolution.callsign == "KLM12" and len(move.solves) == 3


def test_a_weight_moves_no_flight_that_is_clear_and_the_most_urgent_comes_first():
    soon = [flight("A", (-50, 40), (50, 40), level=310), flight("B", (-25, 15), (-25, 50), level=310)]
    scenario = CROSSING.with_flights(*soon, flight("CLEAR", (-50, -15), (50, -15), start_s=400))
    first, second = resolved(scenario, Settings(weight=0.8)).moves
    assert first.resolution.callsign in ("A", "B") and second.resolution.callsign in ("KLM12", "BAW7")


def test_two_locked_flights_are_named_and_a_late_pair_gets_avoiding_action():
    locked = replace(CROSSING, flights=tuple(replace(each, locked=True) for each in CROSSING.flights))
    assert "not free to move" in resolved(locked).unsolved[0].reason
    assert {move.resolution.status for move in resolved(CROSSING, now_s=355).moves} == {"avoiding"}
