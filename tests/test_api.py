"""`clear`, as a program uses it."""

import json
import math
import subprocess
import sys
from itertools import repeat

import numpy as np
import pytest

import atc_desktop as atc
from atc_desktop.cli.main import main
from atc_desktop.model.clearance import Heading, Via
from atc_desktop.model.route import Waypoint

BOX = {
    "format": 1,
    "coordinates": "nmi",
    "sector": {"name": "BOX", "boundary": [[-50, -50], [50, -50], [50, 50], [-50, 50]]},
    "fixes": {"EAST": [50, 0], "NORTH": [10, 30]},
    "flights": [
        {"callsign": "KLM12", "route": [[-50, 0], "EAST"], "level": 350, "mach": 0.78},
        {"callsign": "BAW7", "route": [[0, -50], [0, 50]], "level": 350, "speed_kt": 450, "start_s": 300},
    ],
}
DOGLEG = [{"kind": "heading", "value": 105}, {"at_s": 200, "kind": "direct", "value": "EAST"}]


@pytest.fixture
def scenario():
    return atc.load(BOX)


def said(scenario, callsign="KLM12"):
    return [(each.at_s, each.text) for each in scenario.flight(callsign).instructions]


def gap_nmi(rows, other_rows):
    """How far two paths are ever apart, with a thousand feet counted as ten miles."""
    times_s = np.union1d(rows[:, 0], other_rows[:, 0])
    first, second = (
        np.array([np.interp(times_s, each[:, 0], each[:, column]) for column in (1, 2, 3)])
        for each in (rows, other_rows)
    )
    return np.linalg.norm(first - second, axis=0).max()


@pytest.mark.parametrize("text", ["H085 C370", "klm12  c370 h85", "FL370 HDG 085"])
def test_text_is_read_as_in_the_window(scenario, text):
    cleared = atc.clear(scenario, "KLM12", text, at_s=40)
    assert said(cleared) == [(40, "climb to FL370"), (40, "turn left heading 085")]
    (clearance,) = cleared.flight("KLM12").clearances
    assert (clearance.given_s, len(clearance.instructions)) == (40, 2)
    *_, before, last = cleared.flight("KLM12").trajectory.rows
    assert (math.degrees(math.atan2(*(last - before)[1:3])), last[3]) == pytest.approx((85, 370))
    assert scenario == atc.load(BOX)
    assert cleared.flight("BAW7") == scenario.flight("BAW7")


@pytest.mark.parametrize("at_s", [0, 40.0004])
@pytest.mark.parametrize("name", ["crossing", "storm", "jet", "three-conflicts"])
def test_the_instructions_of_advice_fly_its_trajectory(name, at_s):
    scenario = atc.load(name)
    advice = [atc.advise(scenario, flight.callsign, at_s=at_s) for flight in scenario.flights]
    assert any(each.instructions for each in advice)
    for each in advice:
        cleared = atc.clear(scenario, each.callsign, each.instructions, at_s=at_s).flight(each.callsign)
        assert cleared.instructions == each.instructions
        assert gap_nmi(cleared.trajectory.rows, each.trajectory.rows) < 1e-6


def test_advice_for_a_flight_that_was_cleared_before_flies_its_trajectory():
    scenario = atc.load("crossing")
    scenario = atc.clear(scenario, "DLH438", "H090", at_s=20)
    advice = atc.advise(scenario, "DLH438", at_s=60)
    assert advice.instructions
    cleared = atc.clear(scenario, "DLH438", advice.instructions, at_s=60).flight("DLH438")
    assert gap_nmi(cleared.trajectory.rows, advice.trajectory.rows) < 1e-6


@pytest.mark.parametrize(("name", "at_s"), [("storm", 0), ("jet", 0), ("twenty", 0), ("storm", 30.0004)])
def test_the_instructions_that_are_printed_fly_the_trajectory(name, at_s, capsys):
    scenario = atc.load(name)
    main(["advise", name, "AUA395", "--at", str(at_s), "--json"] if at_s else ["plan", name, "--json"])
    printed = json.loads(capsys.readouterr().out)
    results = [each for each in printed.get("flights", [printed]) if each["instructions"]]
    assert results
    for result in results:
        callsign, rows = result["callsign"], np.array(result["trajectory"])
        cleared = atc.clear(scenario, callsign, result["instructions"], at_s=at_s)
        assert [text for _, text in said(cleared, callsign)] == [
            each["text"] for each in result["instructions"]
        ]
        if scenario.coordinates == "lonlat":
            rows[:, 1:3] = scenario.projection.to_plane(rows[:, 1:3])
        assert gap_nmi(cleared.flight(callsign).trajectory.rows, rows) < 0.001


def test_a_dict_may_hold_numpy_numbers(scenario):
    cleared = atc.clear(scenario, "KLM12", [{"kind": "heading", "value": np.int64(105)}], at_s=np.float32(30))
    assert said(cleared) == [(30, "turn right heading 105")]


def test_an_object_is_flown_as_it_is_said(scenario):
    (heading,) = atc.clear(scenario, "KLM12", [Heading(0, 105.27)]).flight("KLM12").instructions
    assert (heading.value, heading.text) == (105.3, "turn right heading 105.3")


@pytest.mark.parametrize("instructions", ["H020", [{"kind": "heading", "value": 20}]])
def test_a_flight_that_has_not_begun_turns_as_it_does(scenario, instructions):
    cleared = atc.clear(atc.clear(scenario, "BAW7", "H340"), "BAW7", instructions, at_s=10)
    assert said(cleared, "BAW7") == [(300, "turn right heading 020")]
    assert cleared.flight("BAW7").trajectory.rows[0].tolist() == [300, 0, -50, 350]


def test_a_clearance_cancels_only_what_has_not_begun_on_its_own_axes(scenario):
    planned = atc.clear(scenario, "KLM12", [*DOGLEG, {"at_s": 150, "kind": "level", "value": 370}], at_s=30)
    turn, climb, direct = said(planned)
    assert said(atc.clear(planned, "KLM12", "M76", at_s=60)) == [
        turn,
        (60, "maintain Mach .76"),
        climb,
        direct,
    ]
    assert said(atc.clear(planned, "KLM12", "C330", at_s=60)) == [turn, (60, "descend to FL330"), direct]
    assert said(atc.clear(planned, "KLM12", "D NORTH", at_s=60)) == [turn, (60, "direct NORTH"), climb]


def test_no_instructions_change_nothing(scenario):
    assert atc.clear(scenario, "KLM12", []) == scenario


@pytest.mark.parametrize(
    ("instructions", "at_s", "message"),
    [
        ("", 0, "an instruction is missing"),
        ("H400", 0, "a heading is from 001 to 360"),
        ("D NOWHERE", 0, "there is no fix NOWHERE"),
        ("BAW7 H090", 0, "the clearance is for KLM12, but its text names BAW7"),
        ("H090" + " " * 200 + "C370", 0, "too many characters in a clearance"),
        ("H090", 900, "KLM12 has ended its flight by then, at 801 s"),
        ("H090", math.nan, "the time must be a number"),
        ("H090", "40", "the time must be a number"),
        ("H090", None, "the time must be a number"),
        ("H090", 10**400, "the time must be"),
        (None, 0, "instructions are a text"),
        (b"H090", 0, "instructions are a text"),
        (DOGLEG[0], 0, "instructions are a text"),
        (["H090"], 0, 'instructions[0]: must be an instruction or a dict, not "H090"'),
        ([DOGLEG[0], {"kind": "level"}], 0, 'instructions[1]: the key "value" is missing'),
        ([{"kind": "level", "vaule": 370}], 0, 'unknown key "vaule" (did you mean "value"?)'),
        ([{"kind": "level", "value": True}], 0, "instructions[0]: value: must be a number or text"),
        ([{"kind": "level", 1: 370}], 0, 'instructions[0]: unknown key "1"'),
        ([{"kind": "level", "value": object()}], 0, "an instruction can hold only what JSON can"),
        (DOGLEG, 250, '"direct EAST" is to begin at 200 s, before it is given at 250 s'),
        (repeat(DOGLEG[0]), 0, "too many instructions"),
        ([{"kind": "ias", "value": 1}], 0, "and the limit is 48"),
    ],
    ids=lambda value: str(value)[:20] if isinstance(value, str | int) else "",
)
def test_bad_input_is_an_input_error(scenario, instructions, at_s, message):
    with pytest.raises(atc.InputError) as error:
        atc.clear(scenario, "KLM12", instructions, at_s=at_s)
    assert message in str(error.value)


def test_a_clearance_needs_a_scenario_and_one_of_its_flights(scenario):
    with pytest.raises(atc.InputError, match="has no flight KLM13"):
        atc.clear(scenario, "KLM13", "H090")
    with pytest.raises(atc.InputError, match="is given in a scenario, not in a dict"):
        atc.clear(BOX, "KLM12", "H090")


def test_a_via_of_one_point_is_checked():
    with pytest.raises(atc.InputError, match="the point of a via"):
        Via(0, (Waypoint((math.nan, 0), 350, 450),))


def test_it_needs_neither_qt_nor_the_compiled_planner(tmp_path, monkeypatch):
    monkeypatch.setenv("ATC_DESKTOP_CACHE", str(tmp_path))
    program = (
        "import sys, atc_desktop as atc\n"
        "cleared = atc.clear(atc.load('crossing'), 'DLH438', 'R C370', at_s=30)\n"
        "print(cleared.flight('DLH438').trajectory.rows[-1, 3], 'PySide6' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["370.0", "False"]
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []
