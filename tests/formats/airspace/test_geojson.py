import json
import math
from itertools import combinations

import pytest
from pyproj import Geod

from atc_desktop.formats.files import load, save
from atc_desktop.model.errors import InputError
from tests.formats.examples import SECTOR, box, collection, covers, example, feature


def test_geojson_gives_sector_zones_fixes_and_lines(convert):
    scenario, _ = convert(example("airspace.geojson"))
    assert (scenario.sector.name, scenario.sector.levels) == ("Fryslân", (245, 660))
    assert [
        (no_fly_zone.name, no_fly_zone.floor, no_fly_zone.ceiling) for no_fly_zone in scenario.no_fly
    ] == [("Range", None, 380)]
    assert scenario.projection.to_globe(scenario.fixes[1].point) == pytest.approx([6, 52])
    assert [thing.name for thing in (*scenario.fixes, *scenario.lines)] == ["WEST", "EAST", "coast"]


@pytest.mark.parametrize("winding", [1, -1])
def test_parts_and_holes_are_kept_in_either_winding(convert, winding):
    polygons = [[box(4, 51, 5, 52)[::winding], box(4.4, 51.4, 4.6, 51.6)], [box(6, 51, 7, 52)[::winding]]]
    scenario, _ = convert(json.dumps({"type": "MultiPolygon", "coordinates": polygons}))
    inside = [covers(scenario, scenario.sector, lon, 51.5) for lon in (4.2, 4.5, 5.5, 6.5)]
    assert inside == [True, False, False, True]


@pytest.mark.parametrize(
    "properties",
    [
        {"min_fl": 100, "max_fl": 350},
        {"Floor": "10,000 ft", "CEILING": "FL 350"},
        {"lower": 10000, "upper": 35000},
        {"base_m": 3048, "top_m": 10668},
        {"LOWER_VAL": 10000, "LOWER_UOM": "FT", "UPPER_VAL": 350, "UPPER_UOM": "FL"},
        {"lowerLimit": {"value": 10000, "unit": 1}, "upperLimit": {"value": 350, "unit": 6}},
    ],
)
def test_level_limits_come_from_the_usual_names(convert, properties):
    scenario, summary = convert(collection(feature(box(4, 51, 5, 52), **properties)))
    assert scenario.sector.levels == (100, 350)
    assert ("are read as feet" in summary) == ("lower" in properties)


@pytest.mark.parametrize(("lon", "lat"), [(5, 52), (180, 0), (-179, -45), (-70, -33), (20, 85)])
def test_distances_agree_with_geodesics_anywhere(convert, lon, lat):
    earth = Geod(ellps="WGS84")
    corners = [earth.fwd(lon, lat, bearing, 100 * 1852)[:2] for bearing in range(0, 360, 45)]
    scenario, _ = convert(collection(feature(corners)))
    assert covers(scenario, scenario.sector, lon, lat)
    assert scenario.sector.shape.area == pytest.approx(2 * math.sqrt(2) * 100**2, rel=0.03)
    for a, b in combinations(corners, 2):
        distance_nmi = math.dist(*scenario.projection.to_plane([a, b]))
        assert distance_nmi == pytest.approx(earth.inv(*a, *b)[2] / 1852, rel=1e-3)


def test_a_sector_cut_at_180_is_one_piece_again(convert):
    halves = [[box(179, 10, 180, 12)], [box(-180, 10, -179, 12)]]
    scenario, _ = convert(json.dumps({"type": "MultiPolygon", "coordinates": halves}))
    assert len(scenario.sector.rings) == 1


def test_a_self_crossing_outline_is_repaired_with_a_notice(convert):
    scenario, summary = convert(collection(feature([[4, 51], [5, 52], [5, 51], [4, 52]], name="BOW")))
    assert len(scenario.sector.rings) == 2
    assert 'the boundary crossed itself: "BOW"' in summary


def test_a_shape_with_a_sliver_can_be_saved_and_reopened(convert, tmp_path):
    hole = [[4.5, 51.5], [4.5 + 1e-13, 51.5], [4.5, 51.6]]
    scenario, _ = convert(collection(feature(box(4, 51, 5, 52), hole)))
    save(scenario, tmp_path / "out.json")
    assert len(load(tmp_path / "out.json").sector.rings) == 1


def test_swapped_coordinates_are_named(convert):
    with pytest.raises(InputError, match="data1: latitude and longitude look swapped"):
        convert(SECTOR, collection(feature(box(51.8, 4.5, 52, 5), type="danger")))


def test_projected_coordinates_are_refused(convert):
    with pytest.raises(InputError, match="save it in WGS84"):
        convert(SECTOR.replace("{", '{"crs": {"properties": {"name": "EPSG:28992"}},', 1))
