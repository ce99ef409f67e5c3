import csv
import json
import os
from dataclasses import replace

import numpy as np
import pytest
import shapely

from atc_desktop.formats.files import SAVE_FORMATS, load, save
from atc_desktop.model.errors import InputError
from atc_desktop.model.projection import Projection
from atc_desktop.model.resolution import Plan, Resolution
from atc_desktop.model.settings import Settings
from tests.formats.examples import FILES

AWKWARD = ["=1+1", "@SUM(A1)", "-2+3", "A;=B", "A;DEL B", "A\n00:00:00>QUIT", "A,B #\\", "ALL", "<b>é</b>"]


@pytest.fixture
def scenario():
    return load(FILES / "format1.json")


@pytest.fixture
def awkward(scenario):
    return replace(
        scenario,
        flights=tuple(replace(scenario.flights[0], callsign=name) for name in AWKWARD),
        fixes=tuple(replace(scenario.fixes[0], name=name) for name in AWKWARD),
        no_fly=tuple(replace(scenario.no_fly[0], name=name) for name in AWKWARD),
    )


def saved(scenario, path, **options):
    save(scenario, path, **options)
    return path.read_text(encoding="utf-8-sig")


def test_a_bluesky_export_reads_back_as_the_same_flights(scenario, tmp_path):
    text = saved(scenario, path := tmp_path / "out.scn")
    again = load(path)
    assert "PERF" not in text and "beyond the limits" not in text
    assert len(again.no_fly) == 3
    for flight in scenario.flights:
        twin = again.flight(flight.callsign).trajectory
        assert twin.end_s == pytest.approx(flight.trajectory.end_s, abs=3)
        for time_s, x, y, level in flight.trajectory.rows:
            state = twin.state_at(time_s)
            point = scenario.projection.to_plane(again.projection.to_globe(state.point))
            assert np.hypot(*(point - (x, y))) < 0.4
            assert state.level == pytest.approx(level, abs=0.3)


def test_a_bluesky_export_names_a_flight_that_bluesky_would_alter(scenario, tmp_path):
    flight = scenario.flights[0]
    high = replace(flight, route=tuple(replace(waypoint, level=430) for waypoint in flight.route))
    assert "# KLM12 is beyond the limits" in saved(scenario.with_flights(high), tmp_path / "out.scn")


def test_bluesky_is_sent_direct_again_after_a_wide_first_turn(scenario, tmp_path):
    flight = scenario.flight("KLM12")
    first, last = flight.route
    detour = flight.rerouted((first, replace(first, point=(-10, 25), name=None), last))
    # 42.4° at 450 kt and 25° of bank.
    assert "00:00:37.45>DIRECT KLM12,KLM12001" in saved(scenario.with_flights(detour), tmp_path / "out.scn")


def test_no_name_adds_a_bluesky_command(awkward, tmp_path):
    commands = [line.partition(">")[2] for line in saved(awkward, tmp_path / "out.scn").splitlines()]
    assert not set(";#\\>") & set("".join(commands))
    deleted = [command for command in commands if command.startswith("DEL")]
    assert len(set(deleted)) == len(deleted) == len(AWKWARD) and "DEL ALL" not in deleted
    assert len(load(tmp_path / "out.scn").flights) == len(AWKWARD)


def test_no_name_is_a_spreadsheet_formula(awkward, tmp_path):
    rows = list(csv.reader(saved(awkward, tmp_path / "out.csv").splitlines(keepends=True)))
    assert [row[0] for row in rows[1:5]] == ["'=1+1", "'@SUM(A1)", "'-2+3", "A;'=B"]
    assert len(rows) == 1 + len(AWKWARD)


def test_the_table_has_each_result_in_the_order_planned(scenario, tmp_path):
    klm, baw = scenario.flights
    results = (Resolution(baw, "rerouted", 5.5, 0.1), Resolution(klm, "failed", None, 0.2, reason="no route"))
    text = saved(scenario, tmp_path / "out.csv", plan=Plan(scenario, Settings(), results))
    first, second = csv.DictReader(text.splitlines())
    assert (first["callsign"], first["min_separation_nmi"], first["exit_fl"]) == ("BAW7", "5.5", "370.0")
    assert float(first["delay_s"]) == pytest.approx(baw.delay_s, abs=0.001)
    assert (second["status"], second["reason"], second["route"]) == ("failed", "no route", "WEST EAST")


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
    assert [(zone.name, zone.levels) for zone in again.no_fly] == [
        (z.name, z.levels) for z in scenario.no_fly
    ]


@pytest.mark.parametrize("suffix", SAVE_FORMATS)
@pytest.mark.parametrize(
    ("fault", "seen"), [(OSError(28, "No space left"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_a_failed_save_leaves_the_old_file_whole(scenario, write, monkeypatch, suffix, fault, seen):
    def fail(_):
        raise fault

    path = write("old", f"out{suffix}")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(seen):
        save(scenario, path)
    assert [(file, file.read_text()) for file in path.parent.iterdir()] == [(path, "old")]


@pytest.mark.parametrize(
    ("name", "cause"), [("out.xlsx", "must end in"), ("nowhere/out.json", "No such file")]
)
def test_an_impossible_save_names_the_cause(scenario, tmp_path, name, cause):
    with pytest.raises(InputError, match=f"cannot write .*{cause}"):
        save(scenario, tmp_path / name)
