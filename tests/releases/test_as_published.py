"""The paper's algorithm gives the delays that it gave in release 94b7c35."""

import pytest

import atc_desktop as atc
from atc_desktop.cli.main import main
from tests.releases.saved import SAVED, read

CASES = read(SAVED / "as_published.json")


@pytest.fixture(scope="module", params=CASES)
def case(request, tmp_path_factory):
    """A scenario, and what the release gave for it."""
    expected = CASES[request.param]
    source = expected.get("bundled") or expected.get("document")
    if source is None:
        source = tmp_path_factory.mktemp("generated") / "traffic.json"
        assert main(["generate", *expected["generate"].split(), "-o", str(source)]) == 0
    return atc.load(source), expected


def test_a_plan_has_the_same_delays(case):
    scenario, expected = case
    plan = atc.plan(scenario, atc.Settings.as_published())
    assert {each.callsign: (each.status, each.delay_s) for each in plan.flights} == {
        callsign: (status, pytest.approx(delay_s, abs=1e-6))
        for callsign, (status, delay_s) in expected["plan"].items()
    }


def test_advice_in_mid_flight_has_the_same_delays(case):
    scenario, expected = case
    for callsign, at_s, status, delay_s in expected["advise"]:
        advice = atc.advise(scenario, callsign, atc.Settings.as_published(), at_s=at_s)
        assert (advice.status, advice.delay_s) == (status, pytest.approx(delay_s, abs=1e-6)), callsign
