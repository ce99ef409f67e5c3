"""Encounters at which geometry tends to go wrong, for every variant and for the defaults."""

import math
from dataclasses import replace

import pytest
import shapely

from atc_desktop.model.airspace import Area
from atc_desktop.model.settings import Settings
from atc_desktop.planner import plan
from tests.properties.cases import VARIANTS, flight, in_box
from tests.reference.checker import broken_promises, least_distance

EAST = flight("A", (-50, 0), (50, 0))
NORTH = flight("A", (0, -50), (0, 50))
RESOLVED = {
    "head-on": (EAST, flight("B", (50, 0), (-50, 0))),
    "head-on through cell centres": (flight("A", (-50, 2.5), (50, 2.5)), flight("B", (50, 2.5), (-50, 2.5))),
    "head-on between corners": (flight("A", (-50, -50), (50, 50)), flight("B", (50, 50), (-50, -50))),
    "head-on along the boundary": (flight("A", (-50, 50), (50, 50)), flight("B", (50, 50), (-50, 50))),
    "due north, head-on": (flight("A", (0, 50), (0, -50)), replace(NORTH, callsign="B")),
    "due south, head-on": (NORTH, flight("B", (0, 50), (0, -50))),
    "due north, crossing": (EAST, replace(NORTH, callsign="B")),
    "overtaking": (
        flight("A", (-32, 0), (50, 0), speed_kt=280),
        flight("B", (-50, 0), (50, 0), speed_kt=500),
    ),
    "overtaken": (flight("A", (-50, 0), (50, 0), speed_kt=520), flight("B", (-28, 0), (50, 0), speed_kt=280)),
    "shallow angle": (flight("A", (-50, -10), (50, 10)), flight("B", (-50, 10), (50, -10))),
    "late entrant": (replace(EAST, start_s=0), flight("B", (25, -25), (25, 50), start_s=400)),
    "meets one that enters later": (
        flight("A", (25, -5), (25, 50), start_s=560, locked=True),
        replace(EAST, callsign="B"),
    ),
    "shared exit": (flight("A", (-50, 20), (50, 0)), flight("B", (-50, -20), (50, 0))),
}


@pytest.fixture(params=[*VARIANTS, "defaults"], ids=str)
def settings(request):
    if request.param == "defaults":
        return Settings(order="entry")
    return Settings.as_published(search=request.param[0], detector=request.param[1])


def checked(scenario, settings):
    result = plan(scenario, settings)
    assert broken_promises(scenario, result) == []
    return result.flights


def statuses(scenario, settings):
    return [result.status for result in checked(scenario, settings)]


@pytest.mark.parametrize("encounter", RESOLVED)
def test_the_second_flight_gives_way(encounter, settings):
    first, second = RESOLVED[encounter]
    assert least_distance(first.trajectory.rows, second.trajectory.rows) < 5
    assert statuses(in_box(first, second), settings) == ["unchanged", "rerouted"]


@pytest.mark.parametrize("start", [(-50, 20), (-30, 0)], ids=["abreast", "in trail"])
def test_equal_velocities_keep_their_distance(start, settings):
    _, second = checked(in_box(EAST, flight("B", start, (50, start[1]))), settings)
    assert (second.status, second.min_separation_nmi) == ("unchanged", pytest.approx(20))


def test_a_flight_that_has_left_is_no_traffic(settings):
    _, second = checked(in_box(EAST, flight("B", (50, 0), (-50, 0), start_s=801)), settings)
    assert (second.status, second.min_separation_nmi) == ("unchanged", None)


@pytest.mark.parametrize("end", [-50, 50], ids=["start", "target"])
def test_an_end_inside_a_no_fly_zone_fails_and_names_it(end, settings):
    zone = Area("CB1", shapely.box(end - 10, -10, end + 10, 10))
    (result,) = checked(in_box(EAST, no_fly=(zone,)), settings)
    assert result.status == "failed"
    assert "CB1" in result.reason


def test_touching_a_zone_is_entering_it(settings):
    for corner, status in ((0, "rerouted"), (1e-3, "unchanged")):
        zone = Area("CB1", shapely.Polygon([(0, corner), (5, 10), (-5, 10)]))
        assert statuses(in_box(EAST, no_fly=(zone,)), settings) == [status]


def test_a_zone_thinner_than_a_cell_is_flown_around(settings):
    zone = Area("WIRE", shapely.box(1, -12, 1.01, 12))
    assert statuses(in_box(EAST, no_fly=(zone,)), settings) == ["rerouted"]


@pytest.mark.parametrize("start", [(-50, 3), (-50, 0)], ids=["near", "on top"])
def test_a_loss_of_separation_at_the_start_fails_and_names_the_other(start, settings):
    _, second = checked(in_box(replace(EAST, callsign="KLM12"), flight("B", start, (0, 50))), settings)
    assert second.status == "failed"
    assert "KLM12" in second.reason
    assert second.min_separation_nmi == pytest.approx(start[1])


@pytest.mark.parametrize("degrees", [0, 17, 45, 90, 233])
@pytest.mark.parametrize("opposed", [False, True])
@pytest.mark.parametrize("search", ["vertex", "edge"])
@pytest.mark.parametrize("detector", ["distance", "zone"])
def test_exactly_five_miles_is_separated_and_a_hair_less_is_not(degrees, opposed, search, detector):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def second(offset):
        a, b = ([(x * cos - y * sin, x * sin + y * cos) for x in (-45, 45)] for y in (0, offset))
        scenario = in_box(flight("A", *a), flight("B", *(b[::-1] if opposed else b)))
        return checked(scenario, Settings.as_published(search=search, detector=detector))[1]

    assert (second(5).status, second(5).min_separation_nmi) == ("unchanged", pytest.approx(5))
    assert second(4.9999).status == ("rerouted" if opposed else "failed")


def test_exactly_the_vertical_minimum_is_separated_at_every_pair_of_levels(settings):
    ends = [(-50, 0), (50, 0)]
    for lowest in (0, 5, 0.1):
        levels = [
            round(lowest + level, 1)
            for level in (*range(0, 401 if lowest else 411, 10), *range(430 - 10 * bool(lowest), 671, 20))
        ]
        stack = (flight(f"F{i}", *ends[:: (-1) ** i], level=level) for i, level in enumerate(levels))
        results = plan(in_box(*stack), settings).flights
        assert {(result.status, result.min_separation_nmi) for result in results} == {("unchanged", None)}


@pytest.mark.parametrize("level", [340.01, 359.99])
def test_a_foot_less_than_a_thousand_is_not(level, settings):
    scenario = in_box(EAST, flight("B", (50, 0), (-50, 0), level=level))
    assert statuses(scenario, settings) == ["unchanged", "rerouted"]


@pytest.mark.parametrize("weight", [0, 0.5, 1])
@pytest.mark.parametrize("max_delay_s", [0, 300])
def test_a_flight_alone_is_left_alone(weight, max_delay_s, settings):
    (result,) = checked(in_box(EAST), replace(settings, weight=weight, max_delay_s=max_delay_s))
    assert (result.status, result.delay_s, result.min_separation_nmi) == ("unchanged", 0, None)
