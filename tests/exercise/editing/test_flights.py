from dataclasses import replace

import pytest
import shapely

from atc_desktop.exercise.editing.flights import FlightStrip, strip_of, with_strip
from atc_desktop.exercise.editing.route_text import parse_route, point_text
from atc_desktop.formats.files import load
from atc_desktop.model.airspace import Area, Fix
from atc_desktop.model.errors import InputError
from atc_desktop.model.route import Waypoint
from atc_desktop.model.units import mach_to_kt
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario
from tests.planner.boxes import sent

CLIMB = (
    Waypoint((-50, 0), 300, 400, "WEST"),
    Waypoint((0.123456, 1), 340, 440),
    Waypoint((50, 0), 340, 440, "A B"),
)
FLIGHT = Flight("KLM1", CLIMB, 12.5)
BOX = Scenario(
    "Box",
    Area("BOX", shapely.box(-50, -50, 50, 50)),
    (FLIGHT,),
    fixes=(Fix("WEST", (-50, 0)), Fix("N1", (0, 50)), Fix("A B", (50, 0))),
)
STRIP = FlightStrip("NEW1", "WEST 50,0", "350", "M0.78", "0:00:00")


def edited(flight=FLIGHT, **typed):
    scenario = BOX.with_flights(flight)
    old = scenario.flight(flight.callsign)
    return with_strip(scenario, strip_of(old, scenario)._replace(**typed), old).flights[0]


def test_renaming_keeps_an_accepted_route():
    rerouted = sent(FLIGHT, (CLIMB[0], CLIMB[2]))
    assert edited(rerouted, callsign="X", locked=True) == replace(rerouted, callsign="X", locked=True)
    assert edited(rerouted, entry="0:01:00") == replace(FLIGHT, start_s=60)


def test_an_exit_level_is_set_and_cleared_and_the_clearances_stay():
    rerouted = sent(FLIGHT, (CLIMB[0], CLIMB[2]))
    promised = edited(rerouted, exit_level="FL370")
    assert promised == replace(rerouted, exit_level=370)
    assert edited(promised, level="320").exit_level == 370
    assert edited(promised, exit_level="") == rerouted
    assert with_strip(BOX, STRIP._replace(exit_level="330")).flight("NEW1").exit_level == 330
    with pytest.raises(InputError, match="the exit level"):
        edited(exit_level="high")


def test_a_new_level_or_speed_keeps_the_profile():
    assert [w.level for w in edited(level="FL320").route] == [320, 360, 360]
    assert [w.speed_kt for w in edited(speed="200 kt").route] == [200, 220, 220]


def test_a_mach_number_holds_at_a_new_level():
    flight = edited(edited(speed="M0.7853"), level="370")
    assert (flight.mach, flight.route[0].speed_kt) == (0.7853, pytest.approx(mach_to_kt(0.7853, 370)))


@pytest.mark.parametrize(
    "typed", [{"callsign": "X"}, {"level": "320"}, {"speed": "410"}, {"entry": "0:01:00"}]
)
def test_no_edit_drops_the_type_or_the_kind_of_speed(typed):
    flight = edited(replace(FLIGHT, type="B738", gives_airspeed=True), **typed)
    assert (flight.type, flight.gives_airspeed) == ("B738", True)


def test_knots_typed_over_a_mach_number_are_still_through_the_air():
    flight = edited(edited(speed="M0.78"), speed="440")
    assert flight.mach is None and flight.holds_airspeed


def test_points_that_are_not_retyped_stay_exact():
    flight = edited(route=strip_of(FLIGHT, BOX).route + " n1")
    assert flight == replace(FLIGHT, route=(*CLIMB, Waypoint((0, 50), 340, 440, "N1")))


@pytest.mark.parametrize("speed", ["M0.78", "m.78", "M78", "0,78"])
def test_ways_to_write_a_mach_number(speed):
    assert with_strip(BOX, STRIP._replace(speed=speed)).flight("NEW1").mach == 0.78


def test_commas_join_positions_and_part_fixes():
    assert [point for point, _ in parse_route("west, n1,west 3 , -4", BOX)] == [
        (-50, 0),
        (0, 50),
        (-50, 0),
        (3, -4),
    ]


def test_a_position_on_the_globe_reads_back():
    delta = load("DELTA")
    ((point, _),) = parse_route(point_text((-300, 12), delta), delta)
    assert point == pytest.approx((-300, 12), abs=0.01)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"callsign": ""}, "callsign is empty"),
        ({"route": ""}, "at least two"),
        ({"route": "WSET N1"}, "did you mean WEST"),
        ({"route": "WEST 1,1e99"}, "coordinate"),
        ({"level": "35000"}, "between 0 and 999"),
        ({"speed": "nan"}, "must be a number"),
        ({"type": "jumbo jet"}, "ICAO designator"),
        ({"speed": "0"}, "between"),
        ({"entry": "soon"}, "such as 00:02:30"),
    ],
)
def test_a_mistake_is_named(typed, cause):
    with pytest.raises(InputError, match=cause):
        with_strip(BOX, STRIP._replace(**typed))
