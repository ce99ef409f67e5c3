from dataclasses import replace

import numpy as np
import pytest

from atc_desktop.formats.files import load
from tests.formats.examples import UNSAFE_NAMES, saved
from tests.planner.boxes import sent


def test_a_bluesky_export_reads_back_as_the_same_flights(scenario, tmp_path):
    text = saved(scenario, path := tmp_path / "out.scn")
    again = load(path)
    assert "PERF" not in text and "beyond the limits" not in text
    assert len(again.no_fly) == 3
    for flight in scenario.flights:
        counterpart = again.flight(flight.callsign).trajectory
        assert counterpart.end_s == pytest.approx(flight.trajectory.end_s, abs=3)
        for time_s, x, y, level in flight.trajectory.rows:
            state = counterpart.state_at(time_s)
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
    detour = sent(flight, (first, replace(first, point=(-10, 25), name=None), last))
    # 42.4° at 450 kt and 25° of bank.
    assert "00:00:37.45>DIRECT KLM12,KLM12001" in saved(scenario.with_flights(detour), tmp_path / "out.scn")


def test_no_name_adds_a_bluesky_command(with_unsafe_names, tmp_path):
    commands = [
        line.partition(">")[2] for line in saved(with_unsafe_names, tmp_path / "out.scn").splitlines()
    ]
    assert not set(";#\\>") & set("".join(commands))
    deleted = [command for command in commands if command.startswith("DEL")]
    assert len(set(deleted)) == len(deleted) == len(UNSAFE_NAMES) and "DEL ALL" not in deleted
    assert len(load(tmp_path / "out.scn").flights) == len(UNSAFE_NAMES)


def test_a_no_fly_zone_reads_back_with_its_hours(scenario, tmp_path):
    timed = replace(scenario, no_fly=(replace(scenario.no_fly[0], from_s=100, until_s=400),))
    saved(timed, path := tmp_path / "out.scn")
    assert {zone.hours for zone in load(path).no_fly} == {(100, 400)}
