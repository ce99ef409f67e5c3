"""Format 3: a flight's clearances and the date of time 0, as they are saved, edited and joined."""

import csv
import json
import re
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest

import atc_desktop as atc
from atc_desktop.cli.main import main
from atc_desktop.formats.files import load, save
from atc_desktop.model.errors import InputError
from atc_desktop.model.units import kt_to_mach, mach_to_kt
from tests.formats.examples import FILES, assert_same_flights, collection, example, feature, lonlats, saved
from tests.formats.examples import box as ring

MACH_IN_A_CLIMB = Path(__file__).parent / "mach-in-a-climb.json"
SAMPLE = FILES / "format3.json"
SIX_O_CLOCK_S = datetime(2018, 6, 22, 6, tzinfo=UTC).timestamp()
FIELD = json.loads(example("format2.json"))["wind"]
WORDS = {
    "KLM12": ["turn right heading 105", "climb to FL370", "maintain Mach .76", "direct EAST"],
    "BAW7": ["fly the route as sent", "maintain 280 knots", "turn left heading 340", "direct NORTH"],
    "DLH4": ["fly the route as sent"],
}


def box(*instructions, given_s=30, **keys):
    """A scenario's keys, with one flight from west to east that has one clearance."""
    flight = {"callsign": "A", "route": [[-60, 0], "EAST"], "level": 350, "mach": 0.78}
    if instructions:
        flight["clearances"] = [{"given_s": given_s, "instructions": list(instructions)}]
    return {
        "format": 3,
        "coordinates": "nmi",
        "sector": {"name": "BOX", "boundary": ring(-60, -60, 60, 60)[:-1]},
        "fixes": {"EAST": [60, 0], "NORTH": [0, 40]},
        "flights": [flight | keys],
    }


def heading(value, **keys):
    return {"kind": "heading", "value": value} | keys


def words(scenario):
    return {
        flight.callsign: [each.text for each in (*flight.instructions, *flight.held_instructions)]
        for flight in scenario.flights
    }


def opened(source):
    warnings = []
    return load(source, notify=warnings.append), "".join(warnings)


def machs(flight):
    """The Mach number on each piece of a path in still air."""
    rows = flight.trajectory.rows
    speeds_kt = np.hypot(*np.diff(rows[:, 1:3], axis=0).T) / np.diff(rows[:, 0]) * 3600
    return [kt_to_mach(*pair) for pair in zip(speeds_kt, (rows[1:, 3] + rows[:-1, 3]) / 2, strict=True)]


@pytest.fixture
def document(tmp_path):
    """The keys of a saved file whose flight was turned, and later sent direct."""
    scenario = load(box(heading(105), {"at_s": 200, "kind": "direct", "value": "EAST"}))
    return json.loads(saved(scenario, tmp_path / "cleared.json"))


def assert_reopens_the_same(scenario, tmp_path):
    text = saved(scenario, tmp_path / "saved.json")
    reopened, warnings = opened(tmp_path / "saved.json")
    assert (warnings, words(reopened)) == ("", words(scenario))
    assert_same_flights(reopened, scenario)
    if scenario.coordinates == "nmi":
        assert reopened.flights == scenario.flights
    return json.loads(text)


def test_a_hand_written_file_needs_no_filed_route_times_or_verbs():
    scenario, warnings = opened(SAMPLE)
    assert (warnings, words(scenario)) == ("", WORDS)
    klm = scenario.flight("KLM12")
    assert [each.given_s for each in klm.clearances] == [30, 60]
    assert [each.at_s for each in klm.instructions] == [30, 60, 60, 200]
    assert (klm.trajectory.rows[-1, 3], len(klm.route)) == (370, 2)
    assert lonlats(scenario, klm)[-1] == pytest.approx([6, 52])
    assert scenario.flight("BAW7").is_on_heading


@pytest.mark.parametrize("coordinates", ["nmi", "lonlat"])
@pytest.mark.parametrize(
    "wind", [None, {"from_deg": 20, "speed_kt": 120}, FIELD], ids=["still", "uniform", "field"]
)
def test_every_kind_of_instruction_reopens_with_its_words_and_path(coordinates, wind, tmp_path):
    scenario = replace(load(json.loads(example("format3.json")) | {"wind": wind}), coordinates=coordinates)
    assert assert_reopens_the_same(scenario, tmp_path)["format"] == 3


@pytest.mark.parametrize("name", ["storm", "jet"])
def test_plans_and_advice_reopen_and_only_spoken_ones_need_format_3(name, tmp_path):
    scenario = load(name)
    published = assert_reopens_the_same(atc.plan(scenario, atc.Settings.as_published()).scenario, tmp_path)
    assert published["format"] < 3
    assert any("filed_route" in flight for flight in published["flights"])
    assert not any("clearances" in flight for flight in published["flights"])
    assert assert_reopens_the_same(atc.plan(scenario).scenario, tmp_path)["format"] == 3
    for settings in (atc.Settings(), atc.Settings.as_published(), atc.Settings(instruction_cost_s=0)):
        advised = [atc.advise(scenario, each.callsign, settings, at_s=40).flight for each in scenario.flights]
        assert assert_reopens_the_same(scenario.with_flights(*advised), tmp_path)["format"] == 3


def test_a_saved_route_is_the_one_cleared(document):
    (flight,) = document["flights"]
    assert flight["filed_route"] == [[-60, 0], "EAST"]
    by_route = {key: value for key, value in flight.items() if key not in ("clearances", "route_checksum")}
    sent, spoken = (load(each).flights[0] for each in (document | {"flights": [by_route]}, document))
    assert sent.trajectory.points[:, 1].min() == pytest.approx(spoken.trajectory.points[:, 1].min(), abs=0.3)
    assert sent.delay_s == pytest.approx(spoken.delay_s, abs=1)


def test_an_edited_route_wins_with_a_warning(document):
    document["flights"][0]["route"] = [[-60, 0], "NORTH", "EAST"]
    scenario, warnings = opened(document)
    assert scenario.flights[0].trajectory.points.tolist() == [[-60, 0], [0, 40], [60, 0]]
    assert "its route was edited by hand" in warnings


def test_reformatting_is_no_edit(document, write):
    before = load(document)
    route = document["flights"][0]["route"]
    route[:] = [point if isinstance(point, dict) else {"AT": point} for point in route]
    rounded = json.loads(
        json.dumps(document), parse_int=float, parse_float=lambda text: round(float(text), 10)
    )
    scenario, warnings = opened(write(json.dumps(rounded, indent=3, sort_keys=True)))
    assert (scenario.flights, warnings) == (before.flights, "")


def test_an_edited_instruction_is_flown_and_worded_anew(document):
    document["flights"][0]["clearances"][0]["instructions"][0]["value"] = 75
    scenario, warnings = opened(document)
    assert (words(scenario)["A"], warnings) == (["turn left heading 075", "direct EAST"], "")
    assert scenario.flights[0].trajectory.points[:, 1].max() > 4


def test_a_direct_that_is_renamed_leaves_its_old_point(tmp_path):
    scenario = load(box({"kind": "direct", "value": "OWN", "point": [0, -20]}))
    document = json.loads(saved(scenario, tmp_path / "saved.json"))
    assert load(document).flights[0].instructions[0].point == (0, -20)
    document["flights"][0]["clearances"][0]["instructions"][0]["value"] = "NORTH"
    assert load(document).flights[0].instructions[0].point == (0, 40)


def test_without_its_clearances_a_flight_is_as_filed(document):
    del document["flights"][0]["clearances"]
    scenario, warnings = opened(document)
    assert (scenario.flights, warnings) == (load(box()).flights, "")


def test_a_route_that_is_left_out_for_clearances_is_named():
    keys = {"route": [[-60, 0], "NORTH", "EAST"], "filed_route": [[-60, 0], "EAST"]}
    scenario, warnings = opened(box(heading(105), **keys))
    assert scenario.flights == load(box(heading(105))).flights
    assert "Left out the route of 1 flight" in warnings


@pytest.mark.parametrize(
    ("kind", "value", "text", "flown"),
    [
        ("heading", 105.27, "turn right heading 105.3", 105.3),
        ("heading", "085", "turn left heading 085", 85),
        ("heading", 359.97, "turn left heading 360", 360),
        ("mach", 0.785, "maintain Mach .785", 0.785),
        ("Mach", "M.8", "maintain Mach .80", 0.8),
        ("ias", 280.5, "maintain 280.5 knots", 280.5),
        ("level", "FL90", "descend to FL090", 90),
        ("level", 372.5, "climb to FL372.5", 372.5),
    ],
)
def test_what_is_said_is_what_is_flown(kind, value, text, flown):
    (instruction,) = load(box({"kind": kind, "value": value})).flights[0].instructions
    assert (instruction.text, instruction.value) == (text, flown)


@pytest.mark.parametrize(
    ("instruction", "message"),
    [
        ({"kind": "headng", "value": 90}, 'instructions[0]: unknown kind "headng" (did you mean "heading"?)'),
        ({"kind": "heading", "vaule": 90}, 'instructions[0]: unknown key "vaule" (did you mean "value"?)'),
        ({"value": 90}, 'instructions[0]: the key "kind" is missing'),
        ({"kind": "heading"}, 'instructions[0]: the key "value" is missing'),
        (heading(361), "instructions[0]: a heading must be between 0 and 360, not 361"),
        (heading("left"), 'instructions[0]: value: not a number: "left"'),
        (heading(float("nan")), "instructions[0]: value: not a finite number"),
        (heading(90, at_s=10), '"fly heading 090" is to begin at 10 s, before it is given at 30 s'),
        (heading(90, at_s=1e9), "the time of an instruction must be between"),
        (heading(90, verb="climb"), "instructions[0]: verb: must be one of turn left, turn right, continue"),
        (heading(90, point=[0, 0]), 'instructions[0]: the kind "heading" has no "point"'),
        ({"kind": "level", "value": 37000}, "a flight level must be between 0 and 999, not 37,000"),
        ({"kind": "mach", "value": 78}, "instructions[0]: a Mach number must be between"),
        ({"kind": "direct", "value": "EASTT"}, 'unknown fix: "EASTT" (did you mean "EAST"?)'),
        ({"kind": "direct", "value": 5}, "must be the name of a fix"),
        ({"kind": "direct", "value": "X", "point": [0, 1e9]}, "instructions[0]: a coordinate of a position"),
        ({"kind": "via", "points": []}, 'instructions[0]: a via needs "points"'),
        ({"kind": "via", "points": [[0, 1e9]]}, "instructions[0]: points[0]: a coordinate of a position"),
        ({"kind": "via", "points": [{"at": [0, 9], "level": 370}]}, 'only if it has a "start"'),
        ({"kind": "via", "start": [0, 9], "points": [[0, 9]]}, "needs at least two different points"),
        ({"kind": "via", "points": [[0, i] for i in range(1001)]}, "too many points: 1,001"),
    ],
)
def test_a_bad_instruction_is_named_with_its_place(instruction, message):
    with pytest.raises(InputError, match=r"^flights\[0\]\W+clearances\[0\]") as error:
        load(box(instruction))
    assert message in str(error.value)


ZIGZAG = [[-60 + i / 10, i % 2] for i in range(1000)]
TOO_SLOW = {"kind": "ias", "value": 20}


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (box(*[heading(90)] * 1001), "too many instructions: 1,001, and the limit is 1,000"),
        (box(*[heading(90)] * 51, route=ZIGZAG), "too many instructions times legs for A: 50,949"),
        (box({"kind": "ias", "value": 1}), "A would fly for 65 hours, and the limit is 48"),
        (box(heading(90, at_s=200_000)), "A would fly for 56 hours, and the limit is 48"),
        (box(*(heading(90, at_s=30 + 3000 * i) for i in range(40))), "A is cleared to more than 11,000 nmi"),
        (box(TOO_SLOW) | {"wind": {"from_deg": 90, "speed_kt": 99}}, "A cannot make way against the wind"),
        (
            box(clearances=[{"given_s": 0, "instructions": [], "held": [TOO_SLOW]}]),
            "only a heading, a direct or a level",
        ),
    ],
)
def test_what_cannot_be_flown_is_refused_on_reading(document, message):
    with pytest.raises(InputError, match=r"^flights\[0\]: ") as error:
        load(document)
    assert message in str(error.value)


def converted(tmp_path, *arguments):
    assert main(["convert", *map(str, arguments), "-o", str(tmp_path / "out.json")]) == 0
    scenario, warnings = opened(tmp_path / "out.json")
    assert warnings == ""
    return scenario


def test_on_another_plane_the_words_and_the_places_stay(write, tmp_path):
    sector = write(collection(feature(ring(3, 50, 9, 53), name="WIDE", type="sector")))
    before, joined = load(SAMPLE), converted(tmp_path, SAMPLE, sector, "--sector", "WIDE")
    assert joined.projection != before.projection
    assert (words(joined), joined.time_zero_s) == (WORDS, SIX_O_CLOCK_S)
    for old, new in zip(before.flights, joined.flights, strict=True):
        old_place = before.projection.to_globe(old.trajectory.state_at(400).point)
        assert joined.projection.to_globe(new.trajectory.state_at(400).point) == pytest.approx(
            old_place, abs=0.003
        )


def test_another_wind_moves_the_path_and_not_the_words(tmp_path):
    before, windy = load(SAMPLE), converted(tmp_path, SAMPLE, "--wind", "360/100")
    assert words(windy) == WORDS
    assert (
        windy.flights[0].trajectory.state_at(200).point[1]
        < before.flights[0].trajectory.state_at(200).point[1] - 3
    )


def test_compressing_moves_the_clearances_with_their_flight(write, tmp_path):
    path = write(json.dumps(box(heading(105), given_s=630, start_s=600)))
    (flight,) = converted(tmp_path, path, "--compress", "3").flights
    assert (flight.start_s, flight.clearances[0].given_s) == (200, 230)
    np.testing.assert_allclose(
        flight.trajectory.rows + np.array([400, 0, 0, 0]), load(path).flights[0].trajectory.rows
    )


def test_a_compressed_reroute_is_still_of_the_older_format(write, tmp_path):
    keys = {"route": [[-60, 0], "NORTH", "EAST"], "filed_route": [[-60, 0], "EAST"], "start_s": 600.7}
    converted(tmp_path, write(json.dumps(box(**keys))), "--compress", "7")
    assert json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))["format"] == 1


def test_direct_flights_have_no_clearances(tmp_path):
    flights = converted(tmp_path, SAMPLE, "--direct").flights
    assert [(len(flight.route), flight.clearances) for flight in flights] == [(2, ())] * 3


def test_the_exports_have_the_path_as_cleared(tmp_path):
    scenario = load(SAMPLE)
    klm = scenario.flight("KLM12")
    row = next(csv.DictReader(saved(scenario, tmp_path / "out.csv").splitlines()))
    assert (row["status"], float(row["exit_fl"]), row["route"].split()[-1]) == ("rerouted", 370, "EAST")
    assert float(row["delay_s"]) == pytest.approx(klm.delay_s, abs=1e-3)
    features = json.loads(saved(scenario, tmp_path / "out.geojson"))["features"]
    route = next(
        each["geometry"]["coordinates"] for each in features if each["properties"]["kind"] == "route"
    )
    assert np.min(route, axis=0)[1] == pytest.approx(lonlats(scenario, klm)[:, 1].min(), abs=1e-5)
    save(scenario, tmp_path / "out.scn")
    exported = load(tmp_path / "out.scn")
    for flight in scenario.flights:
        state, counterpart = (
            each.flight(flight.callsign).trajectory.state_at(350) for each in (scenario, exported)
        )
        place = scenario.projection.to_globe(state.point)
        assert exported.projection.to_globe(counterpart.point) == pytest.approx(place, abs=0.015)
        assert counterpart.level == pytest.approx(state.level, abs=2)


def test_a_mach_number_holds_through_a_climb_and_in_the_exports(tmp_path):
    scenario = load(MACH_IN_A_CLIMB)
    assert machs(scenario.flights[0]) == pytest.approx([0.78] * 5)
    assert assert_reopens_the_same(scenario, tmp_path)["format"] == 1
    speeds = re.findall(r"SPD A,M?([\d.]+)", saved(scenario, tmp_path / "out.scn"))
    assert speeds and list(map(float, speeds)) == pytest.approx([0.78] * len(speeds), abs=0.005)
    (row,) = csv.DictReader(saved(scenario, tmp_path / "out.csv").splitlines())
    assert float(row["end_s"]) == pytest.approx(scenario.flights[0].trajectory.end_s, abs=1e-3)


CLIMB = [{"at": [-60, 0], "level": 290}, {"at": [0, 0], "level": 370}, "EAST"]


@pytest.mark.parametrize(
    "document",
    [
        box(route=CLIMB),
        box(route=[CLIMB[0], "EAST"]),
        box(route=CLIMB, filed_route=[[-60, 0], "EAST"]),
        box({"kind": "via", "start": CLIMB[0], "points": CLIMB[1:]}, given_s=0),
    ],
    ids=["climbing", "level", "edited", "via"],
)
def test_a_mach_number_holds_where_the_first_point_has_its_own_level(document, tmp_path):
    scenario = load(document)
    flown = machs(scenario.flights[0])
    assert flown == pytest.approx([0.78] * len(flown))
    assert_reopens_the_same(scenario, tmp_path)


def test_points_that_give_speeds_keep_their_timing():
    route = [CLIMB[0], CLIMB[1] | {"speed_kt": 400}, "EAST"]
    times_s = load(box(route=route)).flights[0].trajectory.rows[:, 0]
    assert np.diff(times_s) == pytest.approx([60 / mach_to_kt(0.78, 350) * 3600, 60 / 400 * 3600])


def test_an_older_reroute_in_a_climb_keeps_its_path_and_delay(tmp_path):
    filed, route = [[-60, 0], {"at": "EAST", "level": 370}], [[-60, 0], {"at": [0, 45], "level": 370}, "EAST"]
    scenario = load(box(level=290, route=route, filed_route=filed) | {"format": 1})
    assert scenario.flights[0].delay_s == pytest.approx(30 / mach_to_kt(0.78, 290) * 3600)
    assert_reopens_the_same(scenario, tmp_path)


@pytest.mark.parametrize("format_", [1, 2])
def test_the_date_is_read_from_an_older_description_and_survives_its_editing(format_, tmp_path):
    scenario = load(box() | {"format": format_, "description": "Delta\nTime 0 is 2018-06-22 06:00:00."})
    assert scenario.time_zero_s == SIX_O_CLOCK_S
    document = json.loads(saved(scenario, tmp_path / "dated.json"))
    assert load(document | {"description": "Time 0 is 2020-01-01 00:00:00"}).time_zero_s == SIX_O_CLOCK_S


@pytest.mark.parametrize("text", ["2018-06-22T06:00:00Z", "2018-06-22 06:00", " 2018-06-22t08:00+02:00"])
def test_the_date_is_in_utc_unless_it_says_otherwise(text):
    assert load(box() | {"time_zero": text}).time_zero_s == SIX_O_CLOCK_S


@pytest.mark.parametrize("value", ["", "06:00", "22/06/2018", "0001-01-01", 1529647200])
def test_a_bad_date_is_refused(value):
    with pytest.raises(InputError, match=r"^time_zero: must be"):
        load(box() | {"time_zero": value})
