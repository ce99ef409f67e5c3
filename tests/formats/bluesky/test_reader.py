import math

import pytest

from atc_desktop.model.units import heading_deg, turn_deg
from tests.formats.examples import example, levels, lonlats

BOX = "BOX MAIN 51.5 4 52.5 6"


def script(*commands):
    return "\n".join(c if ">" in c else f"00:00:00.00>{c}" for c in commands)


def test_shapes_fixes_routes_and_timed_commands(convert):
    scenario, _ = convert(example("traffic.scn"))
    assert (scenario.sector.levels, [no_fly_zone.name for no_fly_zone in scenario.no_fly]) == (
        (245, 660),
        ["STORM"],
    )
    klm, baw = scenario.flights
    assert (klm.mach, klm.route[-1].name) == (0.78, "EAST")
    assert lonlats(scenario, klm).ravel() == pytest.approx([4, 52, 5, 52.1, 6, 52])
    at = baw.trajectory.state_at
    assert baw.start_s == 30
    assert [at(s).level for s in (119, 150, 181)] == pytest.approx([350, 360, 370], abs=0.01)
    assert turn_deg(0, at(239).track_deg) == pytest.approx(0, abs=0.1)
    assert at(241).track_deg == pytest.approx(330, abs=0.2)
    assert at(301).ground_speed_kt == pytest.approx(458.9, abs=0.1)


@pytest.mark.parametrize(
    ("speed", "true_kt"), [(".78", 449.6), ("M.78", 449.6), ("M0.78", 449.6), ("m78", 449.6), ("250", 427.2)]
)
def test_speeds_are_mach_or_calibrated(convert, speed, true_kt):
    (flight,) = convert(script(BOX, f"CRE A B744 52 4.5 90 FL350 {speed}"))[0].flights
    assert flight.route[0].speed_kt == pytest.approx(true_kt, abs=0.1)


def test_a_flight_with_only_a_heading_flies_it_to_the_boundary(convert):
    scenario, _ = convert(script(BOX, "CRE A B744 52 4.5 90 FL350 .78"))
    assert lonlats(scenario, scenario.flights[0])[-1] == pytest.approx([6, 52], abs=0.002)


def test_a_route_is_edited_as_in_bluesky(convert):
    fixes = [f"DEFWPT {name} {52 + index % 2 / 10} {4.4 + index / 4}" for index, name in enumerate("PQRST")]
    edits = [
        "A ADDWPT P",
        "A ADDWPT S",
        "A DEST T",
        "A AFTER P ADDWPT Q",
        "A BEFORE S ADDWPT R",
        "A DELWPT S",
    ]
    scenario, _ = convert(script(BOX, *fixes, "CRE A B744 52 4 90 FL350 .78", *edits, "DIRECT A Q"))
    assert [waypoint.name for waypoint in scenario.flights[0].route] == [None, "Q", "R", "T"]


@pytest.mark.parametrize(("mode", "last_level"), [("ON", 330), ("OFF", 350)])
def test_the_level_of_a_waypoint_needs_vnav(convert, mode, last_level):
    scenario, _ = convert(
        script(BOX, "CRE A B744 52 4 90 FL350 .78", "ADDWPT A 52 6 FL330", f"VNAV A {mode}")
    )
    assert levels(scenario.flights[0])[-1] == last_level


def test_lines_are_sorted_joined_and_deleting_ends_a_flight(convert):
    text = script("0:02:00>del a", BOX, "cre a,b744,\\\n# between\n 52,4.5,90,35000,.78 # after")
    (flight,) = convert(text)[0].flights
    assert flight.trajectory.end_s == pytest.approx(120)


def test_a_conflict_is_created_as_asked(convert):
    text = script("BOX MAIN -2 2 2 8", "CRE A B744 0 4 90 FL350 .78", "CRECONFS B B744 A 90 0 200")
    a, b = (flight.trajectory.state_at(200) for flight in convert(text)[0].flights)
    assert math.dist(a.point, b.point) == pytest.approx(5, abs=0.05)
    assert heading_deg(a.point, b.point) == pytest.approx(45, abs=0.5)


def test_flights_meet_across_180(convert):
    scenario, _ = convert(script("CRE A B744 0 179.5 90 FL300 300", "CRE B B744 0 -179.5 270 FL300 300"))
    a, b = (flight.trajectory.state_at(232).point for flight in scenario.flights)
    assert math.dist(a, b) < 0.5


@pytest.mark.parametrize("call", ["PCALL FLIGHT KL1", "KL1 PCALL flight.scn", "call flight REL KL1"])
def test_pcall_is_relative_in_time_and_takes_arguments(convert, write, call):
    write(script("0:00:10>CRE %0 B744 52 4.5 90 FL350 .78"), "flight.scn")
    (flight,) = convert(script(BOX, f"0:01:00>{call}"))[0].flights
    assert (flight.callsign, flight.start_s) == ("KL1", 70)


def test_pcall_reads_only_scn_files(convert, write):
    notes = write(script("CRE A B744 52 4.5 90 FL350 .78"), "notes.txt")
    scenario, summary = convert(script(BOX, f"PCALL {notes}"))
    assert not scenario.flights
    assert "(line 2): there is no such .scn file to call" in summary


def test_pcall_stops_at_a_cycle(convert, write):
    write(script("CRE A B744 52 4.5 90 FL350 .78", "PCALL b"), "a.scn")
    write(script("PCALL a"), "b.scn")
    scenario, summary = convert(script(BOX, "PCALL a"))
    assert len(scenario.flights) == 1
    assert "(b.scn line 1): the file is already being called" in summary
