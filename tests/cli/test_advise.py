import json

import pytest

import atc_desktop as atc
from atc_desktop.cli.main import main

HEAD_ON = {
    "format": 1,
    "coordinates": "nmi",
    "sector": {"name": "BOX", "boundary": [(-50, -50), (50, -50), (50, 50), (-50, 50)]},
    "flights": [
        {"callsign": "A", "route": [[-50, 0], [50, 0]], "level": 350, "speed_kt": 450},
        {"callsign": "B", "route": [[50, 0], [-50, 0]], "level": 350, "speed_kt": 450},
    ],
}


def test_a_program_loads_a_dict_and_asks_for_conflicts_and_advice():
    scenario = atc.load(HEAD_ON)
    (conflict,) = atc.conflicts(scenario)
    assert (conflict.callsign, conflict.other, conflict.closest_nmi) == ("A", "B", pytest.approx(0, abs=1e-6))
    assert (conflict.start_s, conflict.end_s) == pytest.approx((380, 420))
    assert atc.conflicts(scenario, at_s=421) == ()
    advice = atc.advise(scenario, "B", at_s=100)
    assert [(each.kind, each.value) for each in advice.instructions][1:] == [("direct", "EXIT")]
    assert advice.instructions[0].at_s == 100 and atc.plan(scenario).flights[1].instructions


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"flights": [{"callsign": "A"}]}, "route"),
        ({"name": object()}, "type object"),
        ({"format": 9}, "format"),
    ],
)
def test_a_bad_dict_is_refused_with_its_cause(changes, message):
    with pytest.raises(atc.InputError, match=message):
        atc.load(HEAD_ON | changes)


def test_the_command_gives_the_same_advice_with_the_keys_of_a_plan(capsys):
    assert main(["advise", "storm", "AUA395", "--at", "30", "--json"]) == 0
    printed, advice = json.loads(capsys.readouterr().out), atc.advise(atc.load("storm"), "AUA395", at_s=30)
    assert [each["text"] for each in printed["instructions"]] == [each.text for each in advice.instructions]
    main(["plan", "storm", "--json"])
    assert printed.keys() == json.loads(capsys.readouterr().out)["flights"][0].keys()


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (["AUA395", "--at", "140"], 1, "AUA395: avoiding"),
        (["NOBODY"], 2, "has no flight NOBODY"),
        (["AUA395", "--at", "9000"], 2, "has ended its flight"),
        (["AUA395", "--at", "nan"], 2, "the time"),
        (["AUA395", "--instruction-cost", "-1"], 2, "--instruction-cost"),
    ],
)
def test_the_command_says_what_is_wrong(capsys, arguments, status, said):
    assert main(["advise", "storm", *arguments]) == status
    assert said in "".join(capsys.readouterr())
