import json
import re
from dataclasses import replace
from pathlib import Path
from typing import get_args

import pytest

import atc_desktop as atc
from atc_desktop.exercise.run import events
from atc_desktop.exercise.run.log_file import log_bytes, read_log
from atc_desktop.exercise.run.recorded import read_run
from atc_desktop.exercise.run.summary import advice_records, automatic_run, summary_of
from atc_desktop.model.clearance import Heading, Level
from tests.exercise.situations import STORM, box, crossing, flight

SAVED = Path(__file__).parent / "format1.jsonl"


@pytest.mark.parametrize("step_s", [0.4, 7.3, 500])
def test_a_loss_has_its_depth_and_length_whatever_the_frame_rate(start_run, step_s):
    """At right angles and 24 s apart, they pass at 3/√2 NM, and are within 5 NM for 51.2 s."""
    run = start_run(box(flight("B", (-50, 0), (50, 0)), flight("A", (0, -50), (0, 50), start_s=24)))
    run.position.seek(370)
    run.fly_to(450, step_s)
    (started,), (ended,) = run.events(events.LossStarted), run.events(events.LossEnded)
    assert (started.callsign, started.other, started.time_s) == ("A", "B", 387)
    assert ended.duration_s == pytest.approx(51.2, abs=1)
    assert (ended.least_nmi, ended.depth_nmi) == pytest.approx((2.1213, 2.8787), abs=1e-4)


@pytest.mark.parametrize(
    ("levels", "losses"), [((350, 360), 0), ((350, 359), 1), ((420, 430), 1), ((410, 430), 0)]
)
def test_a_loss_goes_by_the_vertical_minimum(start_run, levels, losses):
    run = start_run(
        box(flight("A", (-9, 0), (9, 0), level=levels[0]), flight("B", (0, -9), (0, 9), level=levels[1]))
    )
    run.fly_to(200)
    assert summary_of(run.recorded).losses == losses


def test_entries_exits_and_a_moving_no_fly_zone(start_run):
    """The zone's west side starts at x = 20, at a fifth of the flight's speed. It is caught at 37.5."""
    moving = replace(STORM, velocity_kt=90 + 0j)
    run = start_run(
        box(flight("A", (-50, 30), (50, 30)), flight("B", (0, 0), (9, 0), start_s=30), no_fly=(moving,))
    )
    run.fly_to(2000)
    assert [(e.callsign, e.time_s) for e in run.events(events.Entry)] == [("A", 0), ("B", 30)]
    assert [(e.callsign, e.time_s, e.delay_s) for e in run.events(events.Exit)] == [
        ("B", 102, 0),
        ("A", 800, 0),
    ]
    (entered,), (left,) = run.events(events.NoFlyZoneEntered), run.events(events.NoFlyZoneLeft)
    assert (entered.other, entered.time_s, left.duration_s) == (
        "CB1",
        pytest.approx(700, abs=1),
        pytest.approx(100, abs=1),
    )


def test_advice_its_answers_and_where_each_clearance_came_from(start_run):
    run = start_run()
    run.fly_to(20)
    run.advise("BAW7")
    run.adviser.dismiss()
    run.advise("KLM12")
    run.fly_to(50)
    run.adviser.accept()
    run.advise("DLH4")
    run.adviser.try_clearance((Level(0, 380),), "typed", is_ordered=True)
    run.fly_to(2000)
    given = [(e.callsign, e.source, len(e.instructions)) for e in run.events(events.ClearanceGiven)]
    assert given == [("KLM12", "advice", 2), ("DLH4", "typed", 1)]
    alerts = [(type(e), e.time_s) for e in run.recorded.events if getattr(e, "other", "") == "KLM12"]
    assert alerts == [(events.AlertRaised, 0), (events.AlertCleared, 50)]
    records = advice_records(run.recorded.events)
    assert [(each.first.callsign, each.outcome) for each in records] == [
        ("BAW7", "dismissed"),
        ("KLM12", "accepted"),
    ]
    summary = summary_of(run.recorded)
    assert (summary.flights, summary.losses, summary.instructions, summary.alert_response_s) == (4, 0, 3, 50)
    assert summary.delay_s == pytest.approx(
        sum(each.delay_s for each in run.position.scenario.flights), abs=0.01
    )
    assert summary.delay_s > 5 and 5.5 <= summary.least_nmi < 8


def test_automatic_gets_the_same_traffic_without_the_controllers_clearances(start_run):
    run = start_run()
    run.advise("DLH4")
    run.adviser.try_clearance((Heading(0, 140),), is_ordered=True)
    run.fly_to(600)
    own, automatic = summary_of(run.recorded), summary_of(automatic_run(run.recorded))
    assert (own.losses, own.least_nmi, own.left_on_heading) == (1, 0, 1)
    assert (automatic.losses, automatic.flights, automatic.left_on_heading) == (0, 4, 0)
    assert automatic.least_nmi > 5 and automatic.instructions > 0


def test_a_period_that_is_flown_again_counts_once_and_one_that_is_skipped_not_at_all(start_run):
    run = start_run()
    run.position.seek(700)
    run.position.seek(0)
    run.fly_to(100)
    assert summary_of(run.recorded).losses == 0
    run.fly_to(500)
    assert summary_of(run.recorded).losses == 1
    run.position.seek(100)
    run.advise("KLM12")
    run.adviser.accept()
    run.fly_to(520)
    assert summary_of(run.recorded).losses == 0 and len(run.events(events.LossStarted)) == 1


@pytest.mark.parametrize("back_to_s", [0, 400, 460])
def test_flying_the_same_again_changes_no_figure(start_run, back_to_s):
    run = start_run()
    run.fly_to(410 if back_to_s == 400 else 460)
    run.position.seek(900)
    run.position.seek(back_to_s)
    run.fly_to(470)
    summary = summary_of(run.recorded)
    assert (summary.losses, summary.loss_duration_s, summary.alerts) == (1, 58, 1)


def test_automatic_skips_what_the_run_skipped_and_is_no_response(start_run):
    run = start_run()
    run.fly_to(10)
    run.position.seek(850)
    run.fly_to(860)
    automatic = automatic_run(run.recorded)
    assert automatic.periods_s == run.recorded.periods_s == [(0, 10), (850, 860)]
    assert summary_of(automatic).clearances == 1 and summary_of(automatic).alert_response_s is None


def test_a_level_for_a_flight_on_a_heading_is_one_instruction(start_run):
    run = start_run()
    for clearance in ((Heading(0, 170),), (Level(0, 380),)):
        run.advise("DLH4")
        run.adviser.try_clearance(clearance, is_ordered=True)
        run.fly_to(run.position.clock.now_s + 40)
    assert [[each.kind for each in e.instructions] for e in run.events(events.ClearanceGiven)] == [
        ["heading"],
        ["level"],
    ]


def test_a_debrief_during_a_loss_does_not_end_it(start_run):
    run = start_run()
    run.fly_to(380)
    assert summary_of(run.recorded).loss_duration_s == 8
    run.fly_to(500)
    assert [each.duration_s for each in run.events(events.LossEnded)] == [58]


def test_the_file_is_whole_after_each_event_and_starts_with_a_scenario_that_loads(start_run):
    run = start_run()
    assert run.file.path is None
    run.fly_to(400)
    assert read_log(run.file.path) == run.position.exercise.log.events
    start = json.loads(run.file.path.read_text().splitlines()[0])
    assert (start["event"], start["format"], start["version"]) == ("start", 1, atc.__version__)
    assert atc.load(start["scenario"]) == crossing() and atc.Settings(**start["settings"]) == atc.Settings()
    first = run.file.path
    run.position.open(crossing())
    run.fly_to(10)
    assert run.file.path != first and type(read_log(first)[-1]) is events.End


def test_a_log_that_cannot_be_written_is_said_once_and_the_run_goes_on(start_run, home):
    (home / "state").write_text("in the way")
    run, notices = start_run(), []
    run.position.notice.connect(notices.append)
    run.fly_to(50)
    assert len(notices) == 1 and "log is not being saved" in notices[0] and run.position.clock.now_s == 50


def test_a_log_that_was_cut_anywhere_opens_with_all_its_whole_lines(tmp_path):
    data, path = SAVED.read_bytes(), tmp_path / "cut.jsonl"
    for length in range(data.index(b"\n") + 1, len(data), 211):
        path.write_bytes(data[:length])
        assert len(read_run(path).events) == data[: length + 1].count(b"\n")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"format":1', b'"format":2', "log format 2"),
        (b'"event":"start"', b'"event":"begin"', "not the log of a run"),
        (b'"event":"entry"', b'"event":"entrance"', r"line \d+: .*entrance"),
        (b'"format":1', b'"format":"1"', "line 1: Expected `int`"),
        (b'"is_complete":false', b'"is_complete":false,', r"line \d+: JSON is malformed"),
        (b'"aircraft":3', b'"aircraft":"3"', r"line \d+: Expected `int`"),
        (b'"time_s":10.0', b'"time_s":1e300', "time_s must be between"),
        (b'"separation_nmi":5.0', b'"separation_nmi":0', "line 1: separation_nmi must be between"),
        (b'"filed_route"', b'"filed"', 'the scenario in the log: .*unknown key "filed"'),
        (b'"callsign":"BAW7"', b'"callsign":[]', "the scenario in the log"),
    ],
)
def test_a_damaged_log_is_refused_with_the_cause(tmp_path, old, new, message):
    (path := tmp_path / "bad.jsonl").write_bytes(SAVED.read_bytes().replace(old, new, 1))
    with pytest.raises(atc.InputError, match=f"bad.jsonl: .*{message}"):
        read_run(path)


def test_a_log_of_format_1_opens_whole():
    run = read_run(SAVED)
    again, saved = (
        list(map(json.loads, data.splitlines())) for data in (log_bytes(run.events), SAVED.read_bytes())
    )
    for new, old in zip(again, saved, strict=True):
        if "settings" in old:  # there are more of them now
            new["settings"] = {name: new["settings"][name] for name in old["settings"]}
    assert again == saved
    assert (summary_of(run).losses, summary_of(run).instructions, run.span_s) == (0, 2, (0, 120))


def test_the_manual_has_every_event_and_field():
    page = (Path(__file__).parents[3] / "docs/logs.md").read_text(encoding="utf-8")
    for kind in get_args(events.AnyEvent):
        row = re.search(rf"^\|[^|]*`{kind.__struct_config__.tag}`.*", page, re.MULTILINE)[0]
        assert all(
            f"`{name}`" in row for name in set(kind.__struct_fields__) - set(events.Event.__struct_fields__)
        )
