"""Settings and unsaved work that an earlier release left must open whole.

Release 1.0.0 wrote everything in `saved_by_1_0`, so never regenerate it. `entries_and_exits.json` has the
first and last row of each trajectory, as that release had them.
"""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from atc_desktop.model.settings import Settings
from atc_desktop.ui.preferences_file import load_preferences, preferences_path, save_preferences

SAVED = Path(__file__).parent / "saved_by_1_0"


@pytest.fixture(autouse=True)
def old_home(home):
    shutil.copytree(SAVED / "home", home, dirs_exist_ok=True)


def saved_values():
    """By key, with sets in a fixed order."""
    document = json.loads(preferences_path().read_bytes())
    values = {f"settings.{key}": value for key, value in document.pop("settings").items()} | document
    return values | {key: sorted(values[key]) for key in ("overlays", "unfolded")}


def test_every_saved_setting_is_read_and_written_back_under_its_key():
    old = saved_values()
    preferences = load_preferences()
    preferences_path().unlink()
    save_preferences(preferences)
    new = saved_values()
    assert {key: new.get(key) for key in old} == old


def test_the_window_comes_up_as_it_was_left(open_window):
    controller = open_window(preferences=load_preferences())
    window, settings = controller.window, controller.settings
    assert settings.controls["search"].currentText().startswith("Edge")
    assert (settings.controls["separation_nmi"].value(), settings.reaction.value()) == (6, 30)
    sections = [*settings.sections.values(), window.side.legend]
    assert sum(section.head.isChecked() for section in sections) == 4
    assert sum(box.isChecked() for box in window.side.legend.boxes.values()) == 11
    assert window.commands.vectors[4].isChecked()
    assert window.documents.recent == ("mine.json", "traffic.scn")
    assert window.traffic.width() == pytest.approx(260, abs=2)


def test_unsaved_work_is_offered_and_recovered(user):
    user.window.documents.offer_recovery()
    user.click("Recover")
    user.wait()
    scenario = user.position.scenario
    expected = json.loads((SAVED / "entries_and_exits.json").read_bytes())
    assert user.callsigns == list(expected) and not user.dialogs
    for flight in scenario.flights:
        assert flight.trajectory.rows[[0, -1]] == pytest.approx(
            np.array(expected[flight.callsign]), abs=0.002
        )
    rerouted = scenario.flight("AUA395")
    assert (len(rerouted.cleared_route), rerouted.mach) == (5, 0.8)
    assert rerouted.delay_s == pytest.approx(18.098, abs=0.002)
    assert [flight.callsign for flight in scenario.flights if flight.locked] == ["TRA133"]
    assert [(each.name, each.floor, each.ceiling, round(each.shape.area, 1)) for each in scenario.no_fly] == [
        ("CB1", None, None, 398.6),
        ("RANGE", 100, 240, 50),
    ]
    assert len(scenario.fixes) == 69


@pytest.mark.parametrize("buffer_nmi", [0, 1])
def test_settings_saved_as_published_stay_so_when_there_are_new_additions(buffer_nmi):
    saved = {
        "buffer_nmi": buffer_nmi,
        "refine": False,
        "flyable": False,
        "order": "entry",
        "resolve": ["heading"],
    }
    preferences_path().write_text(json.dumps({"settings": saved | {"weight": 0.5}}))
    assert (load_preferences().settings == Settings.as_published(weight=0.5)) == (buffer_nmi == 0)
