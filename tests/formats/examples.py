"""One small valid file of every format, and ways to make more."""

import json
from pathlib import Path

import numpy as np
import shapely

from atc_desktop.formats.files import save

FILES = Path(__file__).parent / "files"
EXAMPLE_NAMES = sorted(path.name for path in FILES.iterdir())


def example(name):
    return (FILES / name).read_text(encoding="utf-8")


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def feature(*rings, **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": "Polygon", "coordinates": rings},
    }


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


SECTOR = collection(feature(box(4, 51.5, 6, 52.5), name="MAIN", type="sector"))
TWO_SECTORS = collection(
    feature(box(4, 51.5, 5, 52.5), name="West", max_fl=300),
    feature(box(4, 51.5, 5, 52.5), name="West", min_fl=300, max_fl=400),
    feature(box(5, 51.5, 6, 52.5), name="East", code="E1"),
)


def lonlats(scenario, flight):
    return scenario.projection.to_globe(flight.trajectory.points)


def levels(flight):
    return [waypoint.level for waypoint in flight.route]


def assert_same_flights(scenario, other, tolerance=1e-6):
    assert [flight.callsign for flight in scenario.flights] == [flight.callsign for flight in other.flights]
    for flight, counterpart in zip(scenario.flights, other.flights, strict=True):
        np.testing.assert_allclose(flight.trajectory.rows, counterpart.trajectory.rows, atol=tolerance)


def covers(scenario, area, lon, lat):
    return area.shape.covers(shapely.Point(scenario.projection.to_plane((lon, lat))))


UNSAFE_NAMES = [
    "=1+1",
    "@SUM(A1)",
    "-2+3",
    "A;=B",
    "A;DEL B",
    "A\n00:00:00>QUIT",
    "A,B #\\",
    "ALL",
    "<b>é</b>",
]


def saved(scenario, path, **options):
    save(scenario, path, **options)
    return path.read_text(encoding="utf-8-sig")
