"""The heading preference can be set wherever the other settings can."""

import subprocess
import sys
from pathlib import Path

from atc_desktop.experiment.reader import read_experiment
from atc_desktop.ui.preferences_file import load_preferences, save_preferences

DESIGN = """
[[conditions]]
name = "headings"
settings = { heading_preference_s = 240 }
[[scenarios]]
file = "crossing"
"""
SET_IN_BLUESKY = """
from atc_desktop.simulator.plugin import Plugin
for value in (240, -1):
    print(*Plugin().command(f"SET heading_preference {value}"))
"""


def test_it_is_typed_in_the_panel_and_kept_for_the_next_launch(open_window):
    controller = open_window(unfolded=frozenset({"Additions to the paper"}))
    controller.type(controller.settings.controls["heading_preference_s"], "240")
    save_preferences(controller.window.left_preferences)
    assert load_preferences().settings.heading_preference_s == 240


def test_an_experiment_sets_it(tmp_path):
    (tmp_path / "plan.toml").write_text(DESIGN)
    (condition,) = read_experiment(tmp_path / "plan.toml").conditions
    assert condition.preferences.settings.heading_preference_s == 240


def test_the_plugin_sets_it_within_its_range():
    """In a process of its own, as BlueSky's state is global."""
    command = [sys.executable, "-c", SET_IN_BLUESKY]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=True)
    accepted, refused = done.stdout.splitlines()[-2:]
    assert accepted == "True SSPP: heading_preference_s is 240."
    assert refused.startswith("False SSPP: heading_preference_s must be")
