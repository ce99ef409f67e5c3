"""Exit levels, rates, levels by a fix and normal speed: in format 3, and as dicts for `clear`."""

import json

import pytest

import atc_desktop as atc
from tests.formats.examples import saved
from tests.formats.scenario.test_clearances import box

CLIMB = {"kind": "level", "value": 370}


@pytest.mark.parametrize(("given", "level"), [(370, 370), ("FL370", 370), (0, 0), (999, 999)])
def test_an_exit_level_is_saved_in_format_3_and_is_not_flown_unasked(tmp_path, given, level):
    document = json.loads(saved(atc.load(box(exit_level=given)), tmp_path / "out.json"))
    (flight,) = atc.load(document).flights
    assert (document["format"], flight.exit_level, flight.trajectory.rows[-1, 3]) == (3, level, 350)


def test_a_null_exit_level_is_none_and_needs_no_format_3(tmp_path):
    assert json.loads(saved(atc.load(box(exit_level=None)), tmp_path / "out.json"))["format"] == 1


@pytest.mark.parametrize("given", [-1, 1000, "high", True, [370], float("nan")])
def test_a_bad_exit_level_is_refused(given):
    with pytest.raises(atc.InputError, match=r"level|NaN|nan"):
        atc.load(box(exit_level=given))


@pytest.mark.parametrize(
    ("instruction", "text"),
    [
        (CLIMB | {"rate_fpm": None, "by": None}, "climb to FL370"),
        (CLIMB | {"rate_fpm": 100}, "climb to FL370 at 100 feet per minute"),
        (CLIMB | {"rate_fpm": 2500}, "climb to FL370 at 2500 feet per minute"),
        (CLIMB | {"by": "east"}, "climb to reach FL370 by EAST"),
        (CLIMB | {"by": "NORTH"}, "climb to reach FL370 by NORTH"),
        ({"kind": "normal_speed"}, "resume normal speed"),
        ({"kind": "normal_speed", "value": None}, "resume normal speed"),
    ],
)
def test_an_instruction_is_the_same_from_a_file_from_a_dict_and_once_saved(tmp_path, instruction, text):
    cleared = atc.clear(atc.load(box()), "A", [instruction], at_s=30)
    reopened = atc.load(json.loads(saved(cleared, tmp_path / "out.json")))
    assert [each.text for each in cleared.flights[0].instructions] == [text]
    assert cleared.flights == reopened.flights == atc.load(box(instruction)).flights


@pytest.mark.parametrize(
    ("instruction", "message"),
    [
        (CLIMB | {"rate_fpm": 99}, "between 100 and 2,500"),
        (CLIMB | {"rate_fpm": 2501}, "between 100 and 2,500"),
        (CLIMB | {"rate_fpm": 0}, "between 100 and 2,500"),
        (CLIMB | {"rate_fpm": "fast"}, "rate_fpm"),
        (CLIMB | {"rate_fpm": 1500, "by": "EAST"}, "not both"),
        (CLIMB | {"by": "EASTT"}, 'did you mean "EAST"'),
        (CLIMB | {"by": ""}, "fix"),
        (CLIMB | {"by": 3}, "by"),
        ({"kind": "heading", "value": 90, "rate_fpm": 1500}, "rate_fpm"),
        ({"kind": "normal_speed", "value": 250}, "value"),
    ],
)
def test_a_bad_instruction_is_refused_in_a_file_and_as_a_dict(instruction, message):
    with pytest.raises(atc.InputError, match=message):
        atc.load(box(instruction))
    with pytest.raises(atc.InputError, match=message):
        atc.clear(atc.load(box()), "A", [instruction], at_s=30)
