from dataclasses import replace

import numpy as np
import pytest

from atc_desktop.formats.files import load
from atc_desktop.formats.scenario.builtin import builtin_sector
from atc_desktop.model.route import Waypoint
from atc_desktop.model.wind import STILL_AIR, Wind
from atc_desktop.traffic.flight import Flight
from tests.formats.examples import saved

JET_KT = 40 + 90 * np.exp(-((np.arange(-120, 121, 20) / 70) ** 2))
WINDS = {
    "uniform": Wind.uniform(300, 100),
    "by level": Wind.by_level([(300, 250, 60), (390, 290, 130)]),
    "field": Wind(np.tile(JET_KT, (2, 13, 1)) * [[[0.8]], [[1 + 0.2j]]], (300, 390), (-120, -120), 20),
}
BENT = (Waypoint((-70, -30), 330, 440), Waypoint((0, 20), 330, 440), Waypoint((70, -10), 360, 440))
NORTHBOUND = (Waypoint((0, -50), 350, 450), Waypoint((0, 50), 350, 450))


def traffic(wind, *flights):
    return replace(builtin_sector("DELTA"), flights=flights, wind=wind)


def arguments_of(text, verb):
    return [line.partition(" ")[2].split(",") for line in text.splitlines() if f">{verb} " in line]


@pytest.mark.parametrize("gives_airspeed", [True, False])
@pytest.mark.parametrize("wind", WINDS.values(), ids=WINDS)
def test_an_export_reads_back_with_the_same_wind_and_times(wind, gives_airspeed, tmp_path):
    scenario = traffic(wind, Flight("A", BENT, 30, gives_airspeed=gives_airspeed))
    saved(scenario, path := tmp_path / "out.scn")
    again = load(path)
    assert (again.wind.levels, again.wind.is_field) == (wind.levels, wind.is_field)
    for time_s, x, y, level in scenario.flights[0].trajectory.rows:
        state = again.flights[0].trajectory.state_at(time_s)
        point = scenario.projection.to_plane(again.projection.to_globe(state.point))
        # Its speeds are those for BlueSky's sphere, which is 0.3% smaller here from west to east.
        assert np.hypot(*(point - (x, y))) < 0.75
        assert state.level == pytest.approx(level, abs=0.3)
        error_kt = again.wind.at(complex(*state.point), level) - wind.at(complex(x, y), level)
        # BlueSky's field rises in steps from point to point, which shows on the steep side of a jet.
        assert abs(error_kt) < (5 if wind.is_field else 0.5)


def test_still_air_has_no_wind_command(tmp_path):
    assert "WIND" not in saved(traffic(STILL_AIR, Flight("A", BENT)), tmp_path / "out.scn")


def test_the_altitudes_of_a_wind_are_in_feet(tmp_path):
    (words,) = arguments_of(saved(traffic(WINDS["by level"]), tmp_path / "out.scn"), "WIND")
    assert list(map(float, words[2:])) == pytest.approx([30_000, 250, 60, 39_000, 290, 130], abs=0.2)


@pytest.mark.parametrize(
    ("gives_airspeed", "heading_deg", "mach"), [(True, 347.2, 0.781), (False, 347.5, 0.8)]
)
def test_a_flight_is_created_heading_into_the_wind(gives_airspeed, heading_deg, mach, tmp_path):
    scenario = traffic(Wind.uniform(270, 100), Flight("A", NORTHBOUND, gives_airspeed=gives_airspeed))
    (words,) = arguments_of(saved(scenario, tmp_path / "out.scn"), "CRE")
    assert float(words[4]) == pytest.approx(heading_deg, abs=0.1)
    assert float(words[6].removeprefix("M")) == pytest.approx(mach, abs=0.002)


@pytest.mark.parametrize(("from_deg", "ground_speed_kt"), [(180, 550), (360, 350)])
def test_a_turn_is_given_its_radius_over_the_ground(from_deg, ground_speed_kt, tmp_path):
    route = tuple(Waypoint(point, 350, 450) for point in ((0, -50), (0, 0), (8, 50)))
    text = saved(
        traffic(Wind.uniform(from_deg, 100), Flight("A", route, gives_airspeed=True)), tmp_path / "a.scn"
    )
    (radius,) = (float(words[2]) for words in arguments_of(text, "ADDWPT") if words[1] == "TURNRAD")
    assert radius == pytest.approx(6.33 * (ground_speed_kt / 450) ** 2, rel=0.01)


@pytest.mark.parametrize(
    ("designator", "level", "exported"),
    [("A320", 350, "A320"), ("A320", 380, "B788"), ("A359", 430, "A359"), (None, 350, "B788")],
)
def test_a_type_is_exported_where_bluesky_can_fly_it_and_always_reads_back(
    designator, level, exported, tmp_path
):
    route = tuple(replace(waypoint, level=level) for waypoint in NORTHBOUND)
    text = saved(traffic(STILL_AIR, Flight("A", route, type=designator)), path := tmp_path / "out.scn")
    assert arguments_of(text, "CRE")[0][1] == exported
    assert load(path).flights[0].type == designator


def test_a_no_fly_zone_keeps_its_hours_and_its_motion_is_mentioned(scenario, tmp_path):
    storm = replace(
        scenario.no_fly[0], name="CB", floor=None, ceiling=None, from_s=60, until_s=600, velocity_kt=25j
    )
    past = replace(storm, name="PAST", from_s=-600, until_s=-60, velocity_kt=0j)
    text = saved(replace(scenario, no_fly=(storm, past)), tmp_path / "out.scn")
    assert "00:01:00.00>POLY NOFLY_CB," in text and "00:10:00.00>DEL NOFLY_CB\n" in text
    assert "# No-fly zone CB moves at 25 kt" in text and "PAST" not in text
