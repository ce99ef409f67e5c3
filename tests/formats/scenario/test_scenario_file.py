import json
import math
from dataclasses import replace

import pytest

from atc_desktop.formats.files import load, save
from atc_desktop.formats.scenario.builtin import bundled_names
from atc_desktop.model.errors import InputError
from atc_desktop.model.route import Waypoint
from tests.formats.examples import EXAMPLE_NAMES, FILES, assert_same_flights, example, levels, lonlats
from tests.planner.boxes import sent

PLAIN = {
    "format": 1,
    "coordinates": "nmi",
    "sector": {"name": "BOX", "boundary": [[-50, -50], [50, -50], [50, 50], [-50, 50]]},
    "fixes": {"WEST": [-50, 0], "EAST": [50, 0]},
    "flights": [
        {"callsign": "KLM12", "route": ["WEST", "EAST"], "level": 350, "mach": 0.78},
        {"callsign": "BAW7", "route": [[0, -50], [0, 50]], "level": 350, "speed_kt": 450},
    ],
}


def changed(old, new, text=json.dumps(PLAIN)):  # noqa: B008
    assert old in text
    return text.replace(old, new, 1)


def test_format_1_opens_with_every_key():
    notices = []
    scenario = load(FILES / "format1.json", notify=notices.append)
    assert not notices
    assert (scenario.sector.name, scenario.sector.levels) == ("Fryslân", (245, 660))
    assert len(scenario.sector.rings) == 2
    assert [
        (no_fly_zone.name, no_fly_zone.ceiling, len(no_fly_zone.rings)) for no_fly_zone in scenario.no_fly
    ] == [
        ("CB1", 380, 1),
        ("CB2", None, 2),
    ]
    assert [line.name for line in scenario.lines] == ["coast"]
    klm, baw = scenario.flights
    assert (klm.locked, klm.mach, [waypoint.name for waypoint in klm.route]) == (True, 0.78, ["WEST", "EAST"])
    assert klm.route[0].speed_kt == pytest.approx(449.6, abs=0.05)
    assert (baw.start_s, levels(baw)) == (30.5, [350, 350])
    assert [waypoint.level for waypoint in baw.cleared_route] == [350, 370, 370]
    turn = baw.cleared_route[1]
    assert (turn.name, turn.speed_kt, turn.overfly) == ("TURN", 440, True)
    assert lonlats(scenario, baw)[1] == pytest.approx([5.25, 52])


@pytest.mark.parametrize("source", [FILES / "format1.json", "DELTA", *bundled_names()])
def test_saving_and_reopening_gives_an_equal_scenario(source, tmp_path):
    scenario = load(source)
    save(scenario, tmp_path / "saved.json")
    assert load(tmp_path / "saved.json") == scenario


def test_an_accepted_route_is_saved_to_the_last_bit(convert, tmp_path):
    scenario, _ = convert(json.dumps(PLAIN))
    flight = scenario.flight("KLM12")
    first, last = flight.route
    turn = Waypoint((math.pi, math.e), 370, 431.123456789, overfly=True)
    scenario = scenario.with_flights(sent(flight, (replace(first, speed_kt=440), turn, last)))
    save(scenario, tmp_path / "saved.json")
    assert load(tmp_path / "saved.json") == scenario


@pytest.mark.parametrize("name", EXAMPLE_NAMES)
def test_an_import_is_saved_whole_and_does_not_drift(name, tmp_path):
    scenario = load(FILES / name)
    save(scenario, first := tmp_path / "first.json")
    reopened = load(first)
    assert_same_flights(reopened, scenario)
    for area, counterpart in zip(
        (scenario.sector, *scenario.no_fly), (reopened.sector, *reopened.no_fly), strict=True
    ):
        assert (area.name, area.levels) == (counterpart.name, counterpart.levels)
        assert area.shape.equals_exact(counterpart.shape, 1e-8)
    save(reopened, second := tmp_path / "second.json")
    assert second.read_bytes() == first.read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 4', "it is in format 4, and this version reads up to format 3"),
        ('"speed_kt"', '"sped_kt"', 'flights[1]: unknown key "sped_kt" (did you mean "speed_kt"?)'),
        ('"level": 350, ', "", 'flights[0]: the key "level" is missing'),
        ('"EAST"]', '"EASTT"]', 'flights[0].route[1]: unknown fix: "EASTT" (did you mean "EAST"?)'),
        ("BAW7", "KLM12", "flights[1]: the callsign KLM12 is already that of flights[0]"),
        ("450", "0", "flights[1]: the speed of BAW7 in knots must be between 1 and 2,000, not 0"),
        ("450", "NaN", "flights[1]: the speed of BAW7 in knots must be between 1 and 2,000, not nan"),
        ("450", '450, "mach": 0.8', 'flights[1]: give either "mach", "tas_kt" or "speed_kt"'),
        ("450", '450, "speed_kt": 400', 'the key "speed_kt" is there twice'),
        ("0.78", "78", "flights[0]: the speed as a Mach number must be between"),
        ("350", "35000", "flights[0]: the flight level must be between 0 and 999, not 35,000"),
        ("[0, 50]", "[0, Infinity]", "flights[1].route[1]: a coordinate of a position must be between"),
        ("[0, 50]", "[0, 50, 350]", "flights[1].route[1]: a position must be two numbers"),
        ("[0, 50]", "[0, -50]", "flights[1]: the route of BAW7 needs at least two different points"),
        ("[50, -50], [50, 50]", "[50, 50], [50, -50]", "sector: the boundary of BOX crosses itself"),
        ("[50, 50]", "[5000, 50]", "sector BOX is 5,050 nmi wide, and the limit is 2,000"),
        ('"nmi"', '"km"', 'coordinates: must be "lonlat" or "nmi"'),
        ('"fixes":', '"fixes"', "line 1, column 130: not valid JSON"),
        ("450}]}", "450", "the JSON stops short; is the file cut off?"),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(write, old, new, message):
    path = write(changed(old, new))
    with pytest.raises(InputError) as error:
        load(path)
    assert str(error.value).startswith(f"{path}: ")
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("old", "new"),
    [("[[5, 51.5], {", "[[51.5, 5], {"), ("[6, 51.5], [6, 52.5]", "[35, 139], [6, 52.5]")],
)
def test_swapped_latitude_and_longitude_are_named(convert, old, new):
    with pytest.raises(InputError, match="latitude and longitude look swapped"):
        convert(changed(old, new, example("format1.json")))


@pytest.mark.parametrize(
    ("old", "new", "notice"),
    [
        ("[50, 50]", "[50, 50], [50, 50]", "Repaired 1 boundary (sector): a point was there twice"),
        ('"EAST"]', '"WEST", "EAST"]', "Repaired 1 route (flights[0].route[1]): a point was there twice"),
    ],
)
def test_a_repeated_point_is_repaired_with_a_notice(convert, old, new, notice):
    scenario, summary = convert(changed(old, new))
    assert notice in summary
    assert scenario == convert(json.dumps(PLAIN))[0]


@pytest.mark.parametrize(
    ("old", "new"), [("350", '"FL350"'), ("0.78", '"M.78"'), ('"level"', '"Level"'), ('["WEST"', '["west"')]
)
def test_values_may_be_typed_as_controllers_write_them(convert, old, new):
    assert convert(changed(old, new)) == convert(json.dumps(PLAIN))


def test_a_missing_file_suggests_a_bundled_scenario():
    with pytest.raises(InputError, match=r'no such file or bundled scenario \(did you mean "storm"'):
        load("strom")
