import json
import random

import pytest

import atc_desktop
from tests.formats.examples import levels

SECTOR = {"name": "BOX", "boundary": [[-50, -50], [50, -50], [50, 50], [-50, 50]], "floor": 245}


def flight(callsign, route=((-50, 0), (50, 0)), **changes):
    return {"callsign": callsign, "route": route, "level": 350, "speed_kt": 450} | changes


def traffic(*flights):
    fixes = {"WEST": [-50, 0]}
    return json.dumps(
        {"format": 1, "coordinates": "nmi", "sector": SECTOR, "fixes": fixes, "flights": flights}
    )


def test_a_direct_flight_goes_from_entry_to_exit_at_a_cruising_level(convert):
    bent = flight("A", ["WEST", {"at": [0, 30], "level": 390}, [50, 0]], level=337)
    from_outside = flight("B", [[0, -95], [0, 95]], start_s=40)
    from_below = flight("C", [[-40, 40], {"at": [40, 40], "level": 285}], level=205)
    a, b, c = convert(traffic(bent, from_outside, from_below), direct=True)[0].flights
    assert [(w.point, w.name, w.speed_kt) for w in a.route] == [((-50, 0), "WEST", 450), ((50, 0), None, 450)]
    assert (levels(a), levels(c)) == ([340, 340], [250, 250])
    assert b.trajectory.rows[:, :3].ravel() == pytest.approx([400, 0, -50, 1200, 0, 50])
    assert c.route[0].point == pytest.approx((0, 40))


def test_the_level_at_which_a_flight_left_becomes_its_exit_level(convert):
    climbing = flight("A", ["WEST", {"at": [50, 0], "level": 387}])
    through_floor = flight("B", [[0, -50], {"at": [0, 50], "level": 150}], level=300)
    steep = flight("C", [[-50, 40], {"at": [-40, 50], "level": 390}], level=300)
    text = traffic(climbing, through_floor, steep, flight("D", start_s=900))
    scenario, summary = convert(text, direct=True, exit_levels=True)
    assert [each.exit_level for each in scenario.flights] == [390, 250, 390, 350]
    assert levels(scenario.flights[0]) == [350, 350]
    assert "3 flights must be cleared" in summary and "own rate: C." in summary
    assert {each.exit_level for each in convert(text, direct=True)[0].flights} == {None}
    with pytest.raises(atc_desktop.InputError, match="--exit-levels needs --direct"):
        convert(text, exit_levels=True)


def test_a_flight_with_no_way_across_is_named(convert):
    flights = flight("LOOP", [[-50, 0], [0, 0], [0, 9], [-50, 0]]), flight("LOW", level=100)
    scenario, summary = convert(traffic(*flights), direct=True)
    assert not scenario.flights
    assert 'where it entered: "LOOP"' in summary and 'never in the sector: "LOW"' in summary


def test_entries_come_closer_but_keep_their_distance(convert):
    flights = (
        flight("A"),
        flight("B", start_s=80),
        flight("C", start_s=80, level=360),
        flight("D", start_s=900),
    )
    scenario, summary = convert(traffic(*flights), compress=4)
    assert [each.start_s for each in scenario.flights] == [0, 60, 20, 225]
    assert "Delayed the entry of 1 flight, by 0:40 at most" in summary


def test_above_fl410_a_thousand_feet_is_no_room(convert):
    scenario, _ = convert(traffic(flight("A", level=420), flight("B", level=430)), compress=2)
    assert [each.start_s for each in scenario.flights] == [0, 60]


def test_a_flight_that_would_wait_too_long_is_named(convert):
    scenario, summary = convert(traffic(*(flight(f"F{number}") for number in range(12))), compress=2)
    assert len(scenario.flights) == 11
    assert 'no room to enter within 10 minutes: "F11"' in summary


def test_the_flights_already_there_stay_as_they_are(convert):
    there = convert(traffic(flight("A", [[-50, 0], [0, 5], [50, 0]], start_s=100)))[0]
    scenario, _ = convert(traffic(flight("B", start_s=200)), into=there, direct=True, compress=2)
    assert scenario.flights[0] == there.flights[0]
    assert scenario.flights[1].start_s == 160


def test_no_conflict_is_there_at_entry_and_all_can_be_solved(convert):
    rng, gates = random.Random(1), [(-50, -20), (-50, 20), (0, 50), (50, 20), (50, -20), (0, -50)]
    ways = [(gates[gate], gates[gate - 3]) for gate in rng.choices(range(6), k=30)]
    flights = [
        flight(f"F{n}", way, start_s=rng.uniform(0, 3600), level=rng.choice((340, 350, 360)))
        for n, way in enumerate(ways)
    ]
    scenario, _ = convert(traffic(*flights), direct=True, compress=3)
    conflicts = atc_desktop.conflicts(scenario)
    assert len(scenario.flights) == 30 and len(conflicts) >= 5
    for conflict in conflicts:
        assert conflict.start_s > 120 + max(scenario.flight(name).start_s for name in conflict.callsigns)
    assert not atc_desktop.conflicts(atc_desktop.plan(scenario).scenario)
