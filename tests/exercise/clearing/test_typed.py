import pytest

from atc_desktop.exercise.clearing.typed import completions, parse
from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import RESUME, Clearance
from atc_desktop.model.errors import InputError
from atc_desktop.model.units import calibrated_to_kt, mach_to_kt
from tests.exercise.situations import crossing, flight

SCENARIO = crossing(flight("M 78", (0, 9), (9, 0), level=200))


@pytest.mark.parametrize(
    ("line", "callsign", "clearance"),
    [
        ("KLM12 H085", "KLM12", Clearance(85)),
        (" klm12  hdg 360 fl370", "KLM12", Clearance(360, level=370)),
        ("C370", "BAW7", Clearance(level=370)),
        ("D east", "BAW7", Clearance(direct=Fix("EAST", (50, 0)))),
        ("R", "BAW7", RESUME),
        ("C310 M.80", "BAW7", Clearance(level=310, speed_kt=mach_to_kt(0.8, 310))),
        ("m 78 S280", "M 78", Clearance(speed_kt=calibrated_to_kt(280, 200))),
    ],
)
def test_the_shorthand_is_read(line, callsign, clearance):
    assert parse(line, SCENARIO, "BAW7", 0) == (callsign, clearance)


@pytest.mark.parametrize(
    ("line", "selected", "message"),
    [
        ("H085", None, "start with a callsign"),
        ("KLM13 H085", None, "there is no flight KLM13"),
        ("KLM13 H085", "BAW7", "KLM13 is no flight or instruction"),
        ("KLM12", None, "an instruction is missing"),
        ("H0850", "BAW7", "H0850 is no flight or instruction"),
        ("H361", "BAW7", "from 001 to 360"),
        ("C367", "BAW7", "not a cruising level"),
        ("D NOWHERE", "BAW7", "there is no fix NOWHERE"),
        ("H085 D EAST", "BAW7", "contradicts"),
        ("M10", "BAW7", "the true airspeed of BAW7"),
        ("S280", "BAW7", "at FL350 a speed is given as a Mach number"),
    ],
)
def test_a_mistake_is_named(line, selected, message):
    with pytest.raises(InputError, match=message):
        parse(line, SCENARIO, selected, 0)


def test_callsigns_and_fixes_are_completed():
    assert completions("kl", SCENARIO, None, 0) == ["KLM12 "]
    assert completions("KLM12 D EA", SCENARIO, None, 0) == ["KLM12 D EAST "]
    assert completions("kl", SCENARIO, None, 5000) == completions("KLM12 H0", SCENARIO, None, 0) == []
