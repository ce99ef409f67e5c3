import csv
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QAbstractButton, QAbstractSlider, QApplication, QDialog, QMenu

import atc_desktop as atc
from atc_desktop.cli.main import main
from atc_desktop.exercise.run import events, recorder
from atc_desktop.exercise.run.log_file import read_log
from atc_desktop.experiment.reader import read_experiment
from atc_desktop.ui.experiment.window import ExperimentWindow
from tests.exercise.situations import crossing
from tests.ui.controller import RIGHT
from tests.ui.experiment.scripted import DESIGN, REMARK, answer_questions, fly_trial, start_trial


@pytest.fixture
def sit_down(themed, qtbot, tmp_path):
    atc.save(crossing(), tmp_path / "box.json")
    (tmp_path / "plan.toml").write_text(DESIGN)
    windows = []

    def open_window(participant, *changes):
        text = DESIGN
        for old, new in changes:
            text = text.replace(old, new)
        (tmp_path / "plan.toml").write_text(text)
        windows.append(
            top := ExperimentWindow(read_experiment(tmp_path / "plan.toml"), tmp_path / "out", participant)
        )
        with qtbot.waitActive(top):
            top.showNormal()
            top.resize(1366, 768)
            top.activateWindow()
        return top

    yield open_window
    for top in windows:
        top.hide()
        top.close()
        top.deleteLater()
    themed.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_two_participants_one_of_them_killed_in_mid_trial_give_the_tables_and_the_report(
    sit_down, tmp_path, home, capsys
):
    out = tmp_path / "out"
    command = [sys.executable, "-m", "tests.ui.experiment.scripted", tmp_path / "plan.toml", "-o", out]
    with subprocess.Popen(
        command, cwd=Path(__file__).parents[3], stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            assert process.stdout.readline() == "halfway\n"
            with pytest.raises(atc.InputError, match="P1 is already open"):
                sit_down("P1")
        finally:
            process.kill()
    kept = {path: path.read_bytes() for path in (out / "P1").glob("*.json*")}
    assert read_log(out / "P1/trial-002.jsonl")[-1].time_s >= 200

    top = sit_down("P1")
    assert (
        top.currentWidget().title.text() == "Trial 2 of 2"
        and "interrupted" in top.currentWidget().text.text()
    )
    fly_trial(top)
    answer_questions(top, most=1)
    top.close()
    top = sit_down("P1")
    assert top.currentWidget().text.text() == "Remarks?"
    answer_questions(top)
    assert top.currentWidget().title.text() == "The experiment is finished"
    assert {path: path.read_bytes() for path in kept} == kept
    top.close()

    top = sit_down("P2")
    assert top.currentWidget().text.text() == "<i>Read</i> this"
    fly_trial(top)
    answer_questions(top)
    top.close()
    assert not (home / "config").exists() and not (home / "state/unsaved").exists()

    assert main(["experiment-results", str(out), "-o", str(tmp_path / "tables")]) == 0
    assert "P1/trial-002.jsonl was not flown to its end" in capsys.readouterr().err
    columns = (
        "participant",
        "condition",
        "scenario",
        "attempts",
        "losses",
        "advice_accepted",
        "workload",
        "workload_missed",
    )
    assert [[row[key] for key in columns] for row in table(tmp_path / "tables/trials.csv")] == [
        ["P1", "manual $1$", "A", "1", "1", "0", "2.0", "1"],
        ["P1", "offered", "B", "2", "0", "1", "2.0", "1"],
        ["P2", "offered", "A", "1", "0", "1", "2.0", "1"],
    ]
    advice = table(tmp_path / "tables/advice.csv")
    assert [(row["outcome"], row["agreement"]) for row in advice] == [("accepted", "5")] * 2
    assert all(float(row["response_wall_s"]) > 0 for row in advice)
    answers = [
        (row["question"], row["rating"], row["text"], row["missed"])
        for row in table(tmp_path / "tables/answers.csv")
    ]
    assert answers[:4] == [
        ("workload", "2", "", "FALSE"),
        ("workload", "", "", "TRUE"),
        ("effort", "6", "", "FALSE"),
        ("remarks", "", f"'{REMARK}", "FALSE"),
    ]
    report = (tmp_path / "tables/report.html").read_text(encoding="utf-8")
    assert "Exit levels missed in a trial" in report
    assert {row["exit_levels_missed"] for row in table(tmp_path / "tables/trials.csv")} == {"0"}
    assert all(
        f"<h2>{name}</h2>" in report
        for name in ("Safety", "Efficiency", "Acceptance", "Response time", "Workload")
    )
    assert (
        "<td>manual $1$</td><td>1</td><td>1.00</td>" in report
        and report.count('src="data:') == report.count("src=") > 9
    )
    assert "&lt;script&gt;" in report and "<script" not in report and "<b>" not in report


def test_no_menu_key_button_or_tip_reaches_what_is_withheld(sit_down):
    controller = start_trial(top := sit_down("P1"))
    window, position = top.trial, controller.position
    entries = {
        a.text().replace("&", "")
        for menu in window.findChildren(QMenu)
        for a in menu.actions()
        if a.isVisible()
    }
    assert entries - {"Clearance", "View", "Help", "Edit"} == {
        *("", "Clear selection", "Heading…", "Direct…", "Level…", "Speed…", "Resume own navigation"),
        *("Give next instruction", "Type a clearance", "Fit sector", "Zoom in", "Zoom out", "Find callsign"),
        *(
            "Measure",
            "Tidy labels",
            "Panels",
            "Lists",
            "Speed vectors",
            "1 min",
            "2 min",
        ),
        *("4 min", "8 min", "Overlays", "Routes", "About"),
    }
    controller.click(controller.aircraft("KLM12"))
    scenario, preferences = position.scenario, position.preferences
    keys = [*"PNRAODHELIWZXYV[].,<>", "Space", "Del", "Backspace", "F1", "Shift+A"]
    controller.key(*keys, *(f"Ctrl+{each}" for each in (*"ZYRGBOSN", "Shift+M", "Shift+A")))
    controller.double_click(controller.aircraft("KLM12"))
    controller.drag((25, 25), (0, 25))
    controller.move((-5, 0))
    assert (
        position.scenario is scenario and position.preferences == preferences and not window.automatic.is_on
    )
    assert (position.selected_callsign, position.clock.running, position.clock.rate) == ("KLM12", True, 1)
    assert controller.adviser.query is None and controller.adviser.explainer.explanation.space is None
    assert not (position.alerts or controller.scope.pointer.tip or QApplication.activeModalWidget())
    assert not [each for each in window.findChildren(QAbstractSlider) if each.isVisible()]
    buttons = {each.text() for each in window.findChildren(QAbstractButton) if each.isVisible()}
    assert buttons == {"Lists", "Measure", "Fit", "▾ Overlays", "Routes"}
    assert not window.traffic.conflicts.isVisible() and not window.vertical.isVisible()
    controller.key("M")  # a key that it has does work
    assert window.gestures.tool == "measure"
    controller.key("Esc")

    controller.click(controller.aircraft("KLM12"), RIGHT)
    controller.choose("Level")
    menu, _ = controller.point_at_entry("FL350")
    assert all(action.icon().isNull() and "\t" not in action.text() for action in menu.actions())
    assert "not checked" in controller.card.figures.text() and "BAW7" not in controller.card.warning.text()
    controller.choose("FL360")
    assert position.scenario.flight("KLM12").cleared_route[-1].level == 360


def test_a_veto_stops_the_countdown_and_resting_on_a_zone_is_logged(sit_down, monkeypatch):
    monkeypatch.setattr(recorder, "SHORTEST_DWELL_WALL_S", 0)
    controller = start_trial(
        top := sit_down("P2", ('advice = "offered"', 'advice = "unless_vetoed"\nveto_s = 200'))
    )
    controller.fly_to(20)
    assert "unless you veto it" in controller.card.timing.text() and controller.card.dismiss.text() == "Veto"
    zone = controller.adviser.explainer.explanation.space.zones[0]
    middle = len(zone.front) // 4
    controller.move(tuple((zone.front[middle] + zone.back[middle]) / 2))
    assert "BAW7 blocks" in controller.scope.pointer.tip
    controller.click(controller.card.dismiss)
    controller.fly_to(160)
    controller.key("C", "3")
    assert top.trial.asking.shown is None and top.trial.footer.clearance.text() == ""
    controller.fly_to(260)
    log = controller.position.exercise.log.events
    assert [(e.target, e.other) for e in log if isinstance(e, events.Dwell)] == [("conflict_zone", "BAW7")]
    assert not any(isinstance(event, events.ClearanceGiven) for event in log)
    assert not top.close() and [each.windowTitle() for each in top.findChildren(QDialog)] == [
        "Stop the experiment?"
    ]
