"""One small valid file of every format, and ways to make more."""

import json
from pathlib import Path

import numpy as np

FILES = Path(__file__).parent / "files"
NAMES = sorted(path.name for path in FILES.iterdir())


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


def lonlats(scenario, flight):
    return scenario.projection.to_globe(flight.trajectory.points)


def levels(flight):
    return [waypoint.level for waypoint in flight.route]


def assert_same_flights(scenario, other, tolerance=1e-6):
    assert [flight.callsign for flight in scenario.flights] == [flight.callsign for flight in other.flights]
    for flight, twin in zip(scenario.flights, other.flights, strict=True):
        np.testing.assert_allclose(flight.trajectory.rows, twin.trajectory.rows, atol=tolerance)
