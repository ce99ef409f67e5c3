"""One short run of the plugin in the real BlueSky, in a process of its own, as BlueSky's state is global."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from atc_desktop.cli.main import main
from atc_desktop.exercise.run import events
from atc_desktop.exercise.run.recorded import read_run
from atc_desktop.exercise.run.replay import marks_of
from atc_desktop.exercise.run.scenario_changes import ScenarioHistory
from atc_desktop.exercise.run.summary import summary_of
from atc_desktop.planner import Request, solution_space


def test_sspp_keeps_blueskys_traffic_apart_and_gives_it_back(tmp_path):
    command = [sys.executable, "-m", "tests.bluesky.short_run", tmp_path]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    seen = json.loads(done.stdout.splitlines()[-1])
    assert seen["unresolved"] == [["CLIMB", "LEVEL"], ["EAST", "NORTH"], ["LATE", "TURNED"]]
    assert seen["resolved"] == [] and seen["least_nmi"] > 5.2 and seen["in_no_fly_zone"] == 0
    assert seen["off_own_way"] == [] and seen["state"].startswith("SSPP is on, in AIR, and avoids STORM")
    assert seen["repeats_exactly"] and seen["after_reset"] == "SSPP is off." and seen["navigates_after_off"]
    assert (
        "is on" in seen["alone"] and " 0 instructions" in seen["alone"] and 300 < seen["overruled_deg"] < 310
    )
    unaided_nmi, resolved_nmi, off_own_track_deg = seen["in_a_jet"]
    assert unaided_nmi < 5 < resolved_nmi and off_own_track_deg < 0.1
    assert 5 < seen["at_one_exit_nmi"] < 20
    off_nmi, off_ft = seen["export_errors"]
    assert off_nmi < 0.15 and off_ft < 100
    assert seen["qt_modules"] == [] and seen["sockets"] == 0
    causes = (
        'did you mean "AIR"',
        "no BOX, CIRCLE or POLY",
        'did you mean "buffer_nmi"',
        "between 0 and 1",
        "Use SSPP",
    )
    for (is_done, text), cause in zip(seen["mistakes"], causes, strict=True):
        assert not is_done and cause in text

    run = read_run(seen["log"])
    summary = summary_of(run)
    assert (summary.flights, summary.losses) == (7, 0) and 4 <= summary.instructions <= 14
    assert summary.least_nmi == pytest.approx(seen["least_nmi"], abs=0.2)
    commands = {
        e.detail.split()[0] for e in run.events if isinstance(e, events.Action) and e.action == "command"
    }
    assert {"HDG", "DIRECT"} <= commands <= {"HDG", "DIRECT", "ALT", "SPD", "VNAV"}
    mark = next(mark for mark in marks_of(run) if mark.kind == "clearance")
    scenario = ScenarioHistory(run.events).after(run.index_at(mark.time_s))
    assert solution_space(Request(scenario, mark.callsign, run.start.settings, mark.time_s)).zones


def test_another_plugin_of_that_name_is_not_replaced(tmp_path, capsys):
    assert (
        main(["bluesky-plugin", str(tmp_path / "new")])
        == main(["bluesky-plugin", str(tmp_path / "new")])
        == 0
    )
    assert "PLUGIN LOAD SSPP" in capsys.readouterr().out
    (path := tmp_path / "new/plugins/sspp.py").write_text("mine")
    assert main(["bluesky-plugin", str(tmp_path / "new")]) == 2 and path.read_text() == "mine"
