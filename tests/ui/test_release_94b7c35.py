"""The windows take up the settings, the unsaved work and the experiment that release 94b7c35 left."""

import shutil

import pytest
from PySide6.QtCore import QEvent

import atc_desktop as atc
from atc_desktop.cli.main import main
from atc_desktop.experiment.reader import read_experiment
from atc_desktop.ui.experiment.window import ExperimentWindow
from atc_desktop.ui.preferences_file import load_preferences, preferences_path, save_preferences
from tests.releases.saved import SAVED, assert_same_delays, assert_same_paths, read
from tests.ui.experiment.scripted import answer_questions, fly_trial


@pytest.fixture(autouse=True)
def old_home(home):
    shutil.copytree(SAVED / "home", home, dirs_exist_ok=True)


def saved_values():
    """By key, with sets in a fixed order."""
    document = read(preferences_path())
    values = {f"settings.{key}": value for key, value in document.pop("settings").items()} | document
    return values | {key: sorted(values[key]) for key in ("overlays", "unfolded", "hidden_panels")}


def test_every_saved_setting_is_read_and_written_back():
    old, preferences = saved_values(), load_preferences()
    assert preferences.settings == atc.Settings(**read(preferences_path())["settings"])
    preferences_path().unlink()
    save_preferences(preferences)
    new = saved_values()
    assert {key: new.get(key) for key in old} == old


def test_unsaved_work_is_recovered_with_its_reroutes_and_its_clock(user, tmp_path):
    expected = read(SAVED / "recovered.json")
    user.window.documents.offer_recovery()
    user.click("Recover")
    user.wait()
    assert not user.dialogs and user.position.clock.now_s == expected["now_s"]
    assert_same_paths(user.position.scenario, expected["paths"])
    atc.save(user.position.scenario, tmp_path / "recovered.json")
    assert_same_delays(tmp_path / "recovered.json", expected["paths"])


def test_the_script_that_stopped_part_way_finishes_the_experiment(themed, qtbot, tmp_path):
    results = shutil.copytree(SAVED / "experiment/results", tmp_path / "results")
    kept = {path: path.read_bytes() for path in results.glob("*/*")}
    top = ExperimentWindow(read_experiment(SAVED / "experiment/plan.toml"), results, "script2")
    try:
        with qtbot.waitActive(top):
            top.showNormal()
            top.resize(1366, 768)
            top.activateWindow()
        assert top.currentWidget().title.text() == "Trial 2 of 2"
        fly_trial(top)
        answer_questions(top)
        assert top.currentWidget().title.text() == "The experiment is finished"
    finally:
        top.hide()
        top.close()
        top.deleteLater()
        themed.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert {path: path.read_bytes() for path in kept} == kept
    assert main(["experiment-results", str(results)]) == 0
    rows = (results / "trials.csv").read_text(encoding="utf-8").splitlines()[1:]
    assert [row.split(",")[:2] for row in rows] == [
        [participant, trial] for participant in ("script1", "script2") for trial in "12"
    ]
