import re

import pytest

from tests.formats.examples import SECTOR, example, levels, lonlats


@pytest.mark.parametrize(
    ("name", "callsign", "last_level"), [("states.json", "BAW7", 310), ("aircraft.json", "400002", 330)]
)
def test_a_snapshot_is_flown_ahead_to_the_boundary(convert, name, callsign, last_level):
    scenario, summary = convert(SECTOR, example(name))
    level, climbing = scenario.flights
    assert (level.callsign, levels(level), level.route[0].speed_kt) == ("KLM12", [350, 350], 450)
    assert lonlats(scenario, level)[-1] == pytest.approx([6, 52], abs=0.02)
    assert (climbing.callsign, levels(climbing)) == (callsign, [305, last_level, last_level])
    # Its position is 10 s old.
    assert lonlats(scenario, climbing)[[0, -1], 1] == pytest.approx([51.82, 52.5], abs=0.005)
    assert "Skipped 1 flight (line 4)" in summary


@pytest.mark.parametrize("count", [1, 0], ids=["the snapshot's time", "every time"])
def test_times_may_be_in_milliseconds(convert, count):
    in_seconds = example("states.json")
    in_milliseconds = re.sub(r"\b(\d{10})\b", r"\g<1>000", in_seconds, count=count)
    assert in_milliseconds != in_seconds
    assert convert(SECTOR, in_milliseconds)[0] == convert(SECTOR, in_seconds)[0]
