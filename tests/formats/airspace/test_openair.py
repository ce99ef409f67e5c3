import math

import pytest

from tests.formats.examples import covers, example


def test_openair_has_polygons_circles_and_arcs_both_ways(convert):
    scenario, _ = convert(example("airspace.txt"))
    circle, quarter = scenario.no_fly
    assert scenario.sector.levels == (245, math.inf)
    assert [covers(scenario, scenario.sector, lon, 52) for lon in (5.8, 5.83)] == [True, False]
    assert (circle.levels, quarter.levels) == ((-math.inf, 380), (100, 300))
    assert circle.shape.area == pytest.approx(math.pi * 25, rel=0.01)
    assert quarter.shape.area == pytest.approx(math.pi * 25, rel=0.01)
    assert covers(scenario, quarter, 5.1, 52.05)


def test_an_openair_area_with_a_bad_point_is_skipped_whole(convert):
    scenario, summary = convert(example("airspace.txt").replace("DP 52:00:00N", "DP 52:99:00N"))
    assert [no_fly_zone.name for no_fly_zone in scenario.no_fly] == ["Circle"]
    assert 'Skipped 1 airspace (line 25): not a latitude: "52:99:00N"' in summary
