import json
from dataclasses import replace

import pytest
import shapely

from atc_desktop.formats.files import load
from atc_desktop.model.projection import Projection
from tests.formats.examples import saved


@pytest.mark.parametrize("origin", [(5, 52), (179.9, -40), (0, 89.9)])
def test_geojson_keeps_to_its_standard_and_reads_back(scenario, tmp_path, origin):
    scenario = replace(scenario, projection=Projection(*origin))
    features = json.loads(saved(scenario, path := tmp_path / "out.geojson"))["features"]
    assert [f["properties"]["kind"] for f in features][-3:] == ["route", "route", "filed_route"]
    for geometry in (shapely.geometry.shape(f["geometry"]) for f in features):
        assert geometry.is_valid and shapely.box(-180, -90, 180, 90).covers(geometry)
        assert all(part.exterior.is_ccw for part in shapely.get_parts(geometry) if part.area)
    again = load(path)
    assert again.sector.shape.area == pytest.approx(scenario.sector.shape.area, rel=0.01)
    assert [(no_fly_zone.name, no_fly_zone.levels) for no_fly_zone in again.no_fly] == [
        (z.name, z.levels) for z in scenario.no_fly
    ]
