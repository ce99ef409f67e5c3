import math
from dataclasses import replace
from itertools import combinations

import pytest
import shapely

from atc_desktop import api
from atc_desktop.cli.main import main
from atc_desktop.formats.files import load
from atc_desktop.model.airspace import Area
from atc_desktop.model.levels import suits_direction
from atc_desktop.study.generator import generate
from atc_desktop.traffic.scenario import Scenario

DELTA = load("DELTA")
LOW = Scenario("low", Area("LOW", shapely.box(0, 0, 100, 80), 55, 195))


def changing(scenario):
    return [flight for flight in scenario.flights if flight.exit_level != flight.route[0].level]


def suits(level, flight, scenario):
    track_deg = flight.trajectory.state_at(0).track_deg - scenario.north_deg(flight.route[0].point)
    return suits_direction(level, track_deg)


@pytest.mark.parametrize(
    ("airspace", "levels"),
    [
        (DELTA, (320, 370)),
        (DELTA, (340, 360)),
        (DELTA, (400, 470)),
        (load("jet"), (300, 400)),
        (LOW, (60, 190)),
    ],
)
def test_flights_can_fly_their_levels_and_have_room_to_enter_and_leave(airspace, levels):
    scenario = generate(airspace, 30, 1, levels=levels, minutes=15, exit_levels_pct=40)
    assert (len(scenario.flights), len(changing(scenario))) == (30, 12)
    assert scenario.flights[0].start_s == 0 and 600 < scenario.flights[-1].start_s <= 900
    for flight in scenario.flights:
        entry, performance = flight.route[0], flight.performance
        for level in (entry.level, flight.exit_level):
            assert levels[0] <= level <= min(levels[1], performance.ceiling) and suits(
                level, flight, scenario
            )
        assert entry.speed_kt <= performance.speed_range_kt(entry.level)[1] + 1e-6
        takes_s = performance.time_to_change_s(entry.level, flight.exit_level)
        assert flight.start_s + takes_s / 0.75 + 60 < flight.trajectory.end_s
    for a, b in combinations(scenario.flights, 2):
        start_s, end_s = b.start_s, min(a.trajectory.end_s, b.trajectory.end_s)
        times_s = [start_s, start_s + 60, start_s + 120] if a.route[0].level == b.route[0].level else []
        times_s += [end_s - 30, end_s] if a.exit_level == b.exit_level else []
        for time_s in (each for each in times_s if start_s <= each <= end_s):
            assert math.dist(a.trajectory.state_at(time_s).point, b.trajectory.state_at(time_s).point) > 5


def test_in_a_range_of_two_levels_the_exit_level_suits_the_direction():
    scenario = generate(DELTA, 10, 1, levels=(350, 360), exit_levels_pct=100)
    assert len(changing(scenario)) == 10
    assert all(suits(flight.exit_level, flight, scenario) for flight in scenario.flights)


def test_each_option_works_alone():
    levels = generate(DELTA, 12, 1, levels=(330, 340)).flights
    assert {(f.start_s, f.route[0].level, f.exit_level) for f in levels} == {(0, 330, None), (0, 340, None)}
    timed = generate(DELTA, 12, 1, minutes=30).flights
    assert {(f.route[0].level, f.exit_level) for f in timed} == {(350, None)} and timed[-1].start_s > 900
    assert len(changing(generate(DELTA, 12, 1, exit_levels_pct=25))) == 3
    assert {flight.exit_level for flight in generate(DELTA, 12, 1, exit_levels_pct=0).flights} == {350}


def test_no_flight_enters_or_leaves_in_a_zone_that_has_moved():
    storm = Area("CB", shapely.box(-40, 0, 0, 80), velocity_kt=60 + 0j)
    for flight in generate(replace(LOW, no_fly=(storm,)), 20, 1, minutes=30).flights:
        for time_s, x, y, _ in flight.trajectory.rows:
            assert not shapely.intersects_xy(storm.shape, x - storm.offset_at(time_s).real, y)


def test_no_flight_enters_into_a_conflict_that_the_wind_brings_forward():
    jet = load("jet")
    for seed in range(8):
        conflicts = api.conflicts(generate(jet, 25, seed))
        assert all(each.is_no_fly_zone or each.start_s >= 119 for each in conflicts)


@pytest.mark.parametrize(
    ("width_nmi", "message"), [(15, "no direct route"), (30, "give more minutes or more")]
)
def test_traffic_that_does_not_fit_is_refused(width_nmi, message):
    with pytest.raises(api.InputError, match=message):
        generate(Scenario("small", Area("SMALL", shapely.box(0, 0, width_nmi, width_nmi))), 40, 1, minutes=0)


def run(path, options):
    return main(["generate", "--aircraft", "9", "--seed", "4", "-o", str(path), *options.split()])


def test_the_command_keeps_a_files_airspace_and_repeats_itself(tmp_path):
    first, second = tmp_path / "first.json", tmp_path / "second.json"
    for path in (first, second):
        assert run(path, "--sector jet --levels FL320-FL370 --minutes 40 --exit-levels 33") == 0
    assert first.read_bytes() == second.read_bytes()
    made, jet = load(first), load("jet")
    assert (len(made.fixes), made.no_fly[0].name) == (len(jet.fixes), "CB1")
    assert made.wind.at(15j, 350) == pytest.approx(jet.wind.at(15j, 350))
    called = api.generate(9, 4, sector="jet", levels="320-370", minutes=40, exit_levels=33)
    assert [(f.callsign, f.start_s, f.exit_level) for f in made.flights] == [
        (f.callsign, f.start_s, f.exit_level) for f in called.flights
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--levels high", "such as 320-370"),
        ("--levels 370-320", "the lower level comes first"),
        ("--levels 200-370", "between 245 and 510, not 200"),
        ("--levels 351-359", "no cruising level"),
        ("--levels 350 --exit-levels 10", "need two cruising levels"),
        ("--minutes -1", "minutes must be between 0 and 1,440"),
        ("--minutes nan", "minutes must be between"),
        ("--exit-levels 101", "between 0 and 100"),
        ("--sector nowhere", "no such file"),
    ],
)
def test_bad_values_are_named(tmp_path, capsys, options, message):
    assert run(tmp_path / "out.json", options) == 2
    assert message in capsys.readouterr().err
