import pytest

from atc_desktop.exercise.clearing.typed import completions, parse
from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import Direct, Heading, Level, NormalSpeed, Speed
from atc_desktop.model.errors import InputError
from tests.exercise.situations import crossing, flight

SCENARIO = crossing(flight("M 78", (0, 9), (9, 0), level=200))


@pytest.mark.parametrize(
    ("line", "callsign", "clearance"),
    [
        ("KLM12 H085", "KLM12", (Heading(0, 85),)),
        (" klm12  hdg 360 fl370", "KLM12", (Level(0, 370), Heading(0, 360))),
        ("C370", "BAW7", (Level(0, 370),)),
        ("D east", "BAW7", (Direct(0, Fix("EAST", (50, 0))),)),
        ("R", "BAW7", (Direct(0, Fix("EXIT", (0, 50))),)),
        ("C310 M.80", "BAW7", (Level(0, 310), Speed(0, 0.8, is_mach=True))),
        ("PH", "BAW7", (Heading(0, 360),)),
        ("L20", "BAW7", (Heading(0, 340),)),
        ("KLM12 R20 NS", "KLM12", (NormalSpeed(0), Heading(0, 110))),
        ("C370 V1500", "BAW7", (Level(0, 370, rate_fpm=1500),)),
        ("c290 by east", "BAW7", (Level(0, 290, by_fix=Fix("EAST", (50, 0))),)),
        ("m 78 S280", "M 78", (Speed(0, 280, is_mach=False),)),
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
        ("PH L20", "BAW7", "contradicts"),
        ("NS M78", "BAW7", "contradicts"),
        ("C370 V1500 BY EAST", "BAW7", "contradicts"),
        ("R180", "BAW7", "a turn in degrees"),
        ("V1500", "BAW7", "goes with a level"),
        ("C370 V9000", "BAW7", "a rate in feet a minute"),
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
    assert completions("KLM12 C330 b", SCENARIO, None, 0) == ["KLM12 C330 BY "]
    assert completions("kl", SCENARIO, None, 5000) == completions("KLM12 H0", SCENARIO, None, 0) == []
