"""Scenarios that an earlier release saved open whole.

Release 1.0.0 (commit d874d8f) wrote the files in `saved_files/format1`, and gave the times and delays in
`format1_timing.json`. Never edit them or save them again: users have files just like them.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from atc_desktop.formats.files import load, save

FOLDER = Path(__file__).parent / "saved_files"
TIMING = json.loads((FOLDER / "format1_timing.json").read_text(encoding="utf-8"))
AREA_KEYS = {"name", "floor", "ceiling", "boundary", "holes", "parts"}
POINT_KEYS = {"at", "name", "level", "speed_kt", "overfly"}
FLIGHT_KEYS = {"callsign", "route", "level", "mach", "speed_kt", "start_s", "filed_route", "locked"}
FILE_KEYS = {"format", "name", "description", "coordinates", "origin"}
FILE_KEYS |= {"sector", "fixes", "no_fly", "lines", "flights"}

each_file = pytest.mark.parametrize("name", TIMING)


def saved_document(name):
    return json.loads((FOLDER / "format1" / f"{name}.json").read_text(encoding="utf-8"))


def opened(name):
    summaries = []
    scenario = load(FOLDER / "format1" / f"{name}.json", notify=summaries.append)
    assert summaries == []
    return scenario


def assert_positions(scenario, points, saved):
    positions = scenario.projection.to_globe(points) if scenario.coordinates == "lonlat" else points
    np.testing.assert_allclose(positions, saved, rtol=0, atol=1e-9)


def assert_route(scenario, route, saved_route, saved_flight, saved_fixes):
    level, speed_kt = saved_flight["level"], saved_flight.get("speed_kt")
    for waypoint, saved in zip(route, saved_route, strict=True):
        saved = saved if isinstance(saved, dict) else {"at": saved}
        fix = saved["at"] if isinstance(saved["at"], str) else None
        level, speed_kt = saved.get("level", level), saved.get("speed_kt", speed_kt)
        assert_positions(scenario, waypoint.point, saved_fixes[fix] if fix else saved["at"])
        assert (waypoint.name, waypoint.level) == (saved.get("name", fix), level)
        assert waypoint.overfly == saved.get("overfly", False)
        assert speed_kt in (None, waypoint.speed_kt)  # one that comes from a Mach number shows in the times


def test_the_files_use_every_key_of_format_1():
    assert {path.stem for path in (FOLDER / "format1").iterdir()} == set(TIMING)
    documents = [saved_document(name) for name in TIMING]
    flights = [flight for document in documents for flight in document["flights"]]
    assert set().union(*documents) == FILE_KEYS
    assert set().union(*(document["sector"] for document in documents)) == AREA_KEYS
    assert set().union(*(area for document in documents for area in document.get("no_fly", []))) == AREA_KEYS
    assert set().union(*flights) == FLIGHT_KEYS
    assert (
        set().union(*(p for flight in flights for p in flight["route"] if isinstance(p, dict))) == POINT_KEYS
    )


@each_file
def test_the_airspace_is_as_saved(name):
    scenario, saved = opened(name), saved_document(name)
    assert (scenario.name, scenario.description) == (saved["name"], saved.get("description", ""))
    assert scenario.coordinates == saved["coordinates"]
    assert (scenario.projection and [scenario.projection.lon, scenario.projection.lat]) == saved.get("origin")
    saved_areas = [saved["sector"], *saved.get("no_fly", [])]
    for area, item in zip([scenario.sector, *scenario.no_fly], saved_areas, strict=True):
        assert (area.name, area.floor, area.ceiling) == (item["name"], item.get("floor"), item.get("ceiling"))
        rings = [r for part in item.get("parts", [item]) for r in (part["boundary"], *part.get("holes", []))]
        for ring, saved_ring in zip(area.rings, rings, strict=True):
            assert_positions(scenario, ring[:-1], saved_ring)
    for fix, (fix_name, position) in zip(scenario.fixes, saved.get("fixes", {}).items(), strict=True):
        assert fix.name == fix_name
        assert_positions(scenario, fix.point, position)
    for line, item in zip(scenario.lines, saved.get("lines", []), strict=True):
        assert line.name == item["name"]
        assert_positions(scenario, line.points, item["points"])


@each_file
def test_the_flights_are_as_saved_and_keep_their_times(name):
    scenario, saved = opened(name), saved_document(name)
    for flight, item in zip(scenario.flights, saved["flights"], strict=True):
        assert (flight.callsign, flight.mach) == (item["callsign"], item.get("mach"))
        assert (flight.start_s, flight.locked) == (item.get("start_s", 0), item.get("locked", False))
        assert_route(scenario, flight.cleared_route, item["route"], item, saved.get("fixes"))
        assert_route(scenario, flight.route, item.get("filed_route", item["route"]), item, saved.get("fixes"))
        assert bool(flight.clearances) == ("filed_route" in item)
        timing = TIMING[name][flight.callsign]
        assert flight.trajectory.rows[:, 0] == pytest.approx(timing["times_s"], abs=1e-5)
        assert flight.delay_s == pytest.approx(timing["delay_s"], abs=1e-5)


@each_file
def test_saving_again_loses_nothing(name, tmp_path):
    save(opened(name), tmp_path / "again.json")
    assert load(tmp_path / "again.json") == opened(name)
