import math
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
import shapely

from atc_desktop.cli.main import main
from atc_desktop.formats.files import load
from atc_desktop.formats.scenario.builtin import builtin_sector
from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import InputError
from atc_desktop.study.boundary_points import boundary_points_of
from atc_desktop.study.generator import generate
from atc_desktop.traffic.scenario import Scenario

DELTA = builtin_sector("DELTA")
HORSESHOE = shapely.box(-60, -60, 60, 60) - shapely.box(-20, -30, 20, 70)
SECTORS = {
    "delta": DELTA,
    "box": Scenario("box", Area("BOX", shapely.box(0, 0, 100, 80))),
    "horseshoe": Scenario("horseshoe", Area("U", HORSESHOE)),
    "ring": Scenario("ring", Area("O", shapely.Point(0, 0).buffer(70) - shapely.Point(0, 0).buffer(15))),
    "islands": Scenario("islands", Area("II", shapely.box(0, 0, 60, 60) | shapely.box(80, 0, 140, 60))),
}


@pytest.mark.parametrize("sector", SECTORS)
@pytest.mark.parametrize("seed", range(3))
def test_traffic_keeps_the_five_rules(sector, seed):
    scenario = generate(SECTORS[sector], 20, seed)
    shape = scenario.sector.shape
    edges = [shapely.LineString(edge) for ring in scenario.sector.rings for edge in pairwise(ring)]
    assert len(scenario.flights) == 20
    for flight in scenario.flights:
        ends = shapely.points(flight.trajectory.points)
        line = shapely.LineString(flight.trajectory.points)
        assert (flight.start_s, flight.route[0].level) == (0, 350)
        assert 0.71 <= flight.mach <= 0.83
        assert shape.boundary.distance(ends).max() < 1e-9
        assert not any(edge.distance(ends).max() < 1e-6 for edge in edges)
        assert line.length > 30
        assert shape.contains_properly(line - shapely.multipoints(ends).buffer(0.02))
    for a, b in combinations((flight.trajectory for flight in scenario.flights), 2):
        assert math.dist(a.points[0], b.points[0]) >= 7.5
        assert min(math.dist(a.state_at(t).point, b.state_at(t).point) for t in range(0, 121, 4)) >= 5


def test_delta_traffic_uses_its_38_fixes_by_name():
    assert len(boundary_points_of(DELTA.sector, DELTA.fixes, with_spaced_points=False).points) == 38
    fixes = {fix.name: fix.point for fix in DELTA.fixes}
    for seed in range(20):
        for flight in generate(DELTA, 20, seed).flights:
            assert all(math.dist(fixes[waypoint.name], waypoint.point) <= 3 for waypoint in flight.route)


def test_more_traffic_than_the_fixes_hold_enters_between_them():
    assert any(flight.route[0].name is None for flight in generate(DELTA, 35, 1).flights)


def test_a_seed_decides_the_traffic_and_a_larger_scenario_is_new():
    assert generate(DELTA, 8, 1) == generate(DELTA, 8, 1)
    assert generate(DELTA, 8, 1).flights != generate(DELTA, 8, 2).flights
    assert generate(DELTA, 8, 1).flights[0].route != generate(DELTA, 9, 1).flights[0].route


def test_the_obstacle_is_a_central_square_and_leaves_the_traffic_alone():
    scenario = generate(DELTA, 12, 3, obstacle=True)
    (no_fly_zone,) = scenario.no_fly
    assert np.ptp(no_fly_zone.rings[0], axis=0) == pytest.approx([20, 20])
    assert no_fly_zone.shape.centroid.distance(DELTA.sector.shape.centroid) < 1e-9
    assert scenario.flights == generate(DELTA, 12, 3).flights
    assert generate(scenario, 12, 3, obstacle=True).no_fly == (no_fly_zone,)


def test_traffic_is_at_a_level_of_the_sector_and_does_not_start_in_a_zone():
    no_fly_zone = Area("WEST", shapely.box(-10, -10, 30, 90))
    low = replace(
        SECTORS["box"], sector=Area("LOW", shapely.box(0, 0, 100, 80), 100, 245), no_fly=(no_fly_zone,)
    )
    waypoints = [waypoint for flight in generate(low, 10, 0).flights for waypoint in flight.route]
    assert {waypoint.level for waypoint in waypoints} == {240}
    assert min(waypoint.point[0] for waypoint in waypoints) > 30


@pytest.mark.parametrize(
    ("airspace", "aircraft", "message"),
    [
        (DELTA, 0, "must be between 1 and"),
        (DELTA, 200, r"cannot place 200 aircraft in DELTA: about \d\d fit"),
        (Scenario("tiny", Area("TINY", shapely.box(0, 0, 15, 15))), 1, "TINY has no room"),
    ],
)
def test_impossible_traffic_is_refused(airspace, aircraft, message):
    with pytest.raises(InputError, match=message):
        generate(airspace, aircraft, 0)


def test_the_command_writes_a_scenario_that_loads(tmp_path):
    path = tmp_path / "random.json"
    assert main(["generate", "--aircraft", "7", "--seed", "4", "--obstacle", "-o", str(path)]) == 0
    loaded, made = load(path), generate(DELTA, 7, 4, obstacle=True)
    assert len(loaded.no_fly) == 1
    for a, b in zip(loaded.flights, made.flights, strict=True):
        assert (a.callsign, a.route[-1].name) == (b.callsign, b.route[-1].name)
        assert a.trajectory.rows == pytest.approx(b.trajectory.rows, abs=0.05)
