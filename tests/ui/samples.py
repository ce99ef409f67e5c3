"""Small files in other programs' formats."""

import json
from pathlib import Path


def shapes(name="shapes.geojson", **boxes):
    """Each box is west, south, east, north."""
    features = [
        {
            "type": "Feature",
            "properties": {"name": label},
            "geometry": {"type": "Polygon", "coordinates": [[[w, s], [e, s], [e, n], [w, n], [w, s]]]},
        }
        for label, (w, s, e, n) in boxes.items()
    ]
    Path(name).write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return Path(name)


def three_shapes():
    return shapes(WEST=(2, 51, 5, 54), EAST=(5, 51, 8, 54), RANGE=(6, 52, 6.5, 52.5))


def tracks(name="tracks.json"):
    """EARLY1 crosses the Netherlands from 10:00 UTC, and LATE2 from 11:00."""
    records = [
        {
            "timestamp": f"2020-03-01T{hour}:{minute:02d}:00Z",
            "icao24": f"4840{hour}",
            "callsign": callsign,
            "latitude": 52.6,
            "longitude": 3.5 + 0.2 * minute,
            "altitude": 35000,
        }
        for hour, callsign in ((10, "EARLY1"), (11, "LATE2"))
        for minute in range(16)
    ]
    Path(name).write_text(json.dumps(records))
    return Path(name)


def script(name="one.scn"):
    Path(name).write_text("00:00:00.00>CRE SCN1 B738 52.6 4.5 90 FL330 M0.78\n00:00:00.00>NONSENSE 1\n")
    return Path(name)
