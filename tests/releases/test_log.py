"""A log that release 94b7c35 wrote replays as it did there.

It has accepted advice, a typed heading, direct, level, speed and resume, an instruction that was held and
given later, an undo, and changes of the settings and the wind.
"""

import json

import pytest

import atc_desktop as atc
from atc_desktop.exercise.run.recorded import read_run
from atc_desktop.exercise.run.replay import REPLAY_AIDS, Replay, start_of
from atc_desktop.exercise.run.summary import summary_of
from atc_desktop.exercise.working_position import WorkingPosition
from tests.exercise.manual_scheduler import ManualScheduler
from tests.releases.saved import SAVED, read

LOG = SAVED / "run.jsonl"
EXPECTED = read(SAVED / "run_replayed.json")


def logged_settings(path):
    return [event.settings for event in read_run(path).events if hasattr(event, "settings")]


@pytest.mark.parametrize("direction", [1, -1], ids=["forwards", "backwards"])
def test_the_aircraft_are_where_they_were(direction):
    run, scheduler = read_run(LOG), ManualScheduler()
    position = WorkingPosition(*start_of(run), scheduler, REPLAY_AIDS)
    position.set_planner_ready()
    _replay = Replay(position, run)  # it follows the clock only for as long as it is kept
    for time_s, expected in list(EXPECTED["positions"].items())[::direction]:
        position.seek(float(time_s))
        scheduler.finish_all()
        picture = position.forecast.traffic.picture(float(time_s))
        states = zip(picture.flights, picture.points, picture.levels, strict=True)
        assert {flight.callsign: [*point, level] for flight, point, level in states} == {
            callsign: pytest.approx(state, abs=1e-6) for callsign, state in expected.items()
        }, f"at {time_s} s"


def test_the_summary_is_the_same():
    summary = summary_of(read_run(LOG))
    assert {name: getattr(summary, name) for name in EXPECTED["summary"]} == pytest.approx(
        EXPECTED["summary"]
    )


@pytest.mark.parametrize("left_out", [(), ("speed_error_pct", "keep_route")])
def test_a_setting_that_the_log_does_not_have_is_as_published(left_out, tmp_path):
    events, expected = [json.loads(line) for line in LOG.read_bytes().splitlines()], []
    for event in (each for each in events if "settings" in each):
        event["settings"] = {name: value for name, value in event["settings"].items() if name not in left_out}
        expected.append(atc.Settings.as_published(**event["settings"]))
    (path := tmp_path / "older.jsonl").write_text("".join(f"{json.dumps(each)}\n" for each in events))
    assert len(expected) == 2 and logged_settings(path) == expected
