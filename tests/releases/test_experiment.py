"""An experiment that began in release 94b7c35 gives the same tables, and can go on.

Both of its participants are scripts. `script1` finished, and `script2` stopped in the second trial.
"""

import csv
import json
import shutil
from dataclasses import dataclass

import pytest

import atc_desktop as atc
from atc_desktop.cli.main import main
from atc_desktop.experiment import participant, reader
from tests.releases.saved import SAVED

WEIGHT = "weight = 0.25"


@dataclass(frozen=True, kw_only=True)
class LaterSettings(atc.Settings):
    """Those of a release that has one more allowance."""

    new_allowance_s: float = 20.0

    @classmethod
    def as_published(cls, **changes):
        return super().as_published(**{"new_allowance_s": 0.0, **changes})


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SAVED / "experiment", tmp_path / "experiment")


@pytest.fixture
def upgrade(monkeypatch):
    def add_the_allowance():
        for module in (reader, participant):
            monkeypatch.setattr(module, "Settings", LaterSettings)

    return add_the_allowance


def sit_down(folder, participant_id):
    experiment = reader.read_experiment(folder / "plan.toml")
    return participant.Participant(experiment, folder / "results", participant_id)


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def settings_of(someone):
    return [trial.condition.preferences.settings for trial in someone.trials]


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_the_tables_are_the_same(folder, tmp_path, capsys):
    assert main(["experiment-results", str(folder / "results"), "-o", str(tmp_path)]) == 0
    assert "script2/trial-002.jsonl was not flown to its end" in capsys.readouterr().err
    for name in ("trials.csv", "advice.csv", "answers.csv"):
        old = table(folder / "tables" / name)
        assert [{column: row[column] for column in old[0]} for row in table(tmp_path / name)] == old


def test_each_participant_is_as_far_as_they_were(folder):
    assert sit_down(folder, "script1").next_step() is None
    stopped = sit_down(folder, "script2")
    step = stopped.next_step()
    assert (step.number, step.was_interrupted) == (2, True)
    assert (stopped.name_of(step).condition, stopped.name_of(step).condition_number) == ("manual", 1)


def test_they_go_on_with_the_settings_in_their_log_and_any_newer_as_published(folder):
    start = json.loads((folder / "results/script2/trial-001.jsonl").read_bytes().splitlines()[0])
    assert settings_of(sit_down(folder, "script2"))[0] == atc.Settings.as_published(**start["settings"])


def test_a_new_allowance_is_only_for_those_who_begin_with_it(folder, upgrade):
    sit_down(folder, "before")
    upgrade()
    sit_down(folder, "after")
    for participant_id, allowance_s in (("script2", 0), ("before", 0), ("after", 20)):
        someone = sit_down(folder, participant_id)
        assert [each.new_allowance_s for each in settings_of(someone)] == [allowance_s] * 2
        assert someone.name_of(someone.next_step()).participant == participant_id


def test_an_allowance_that_a_participant_began_with_cannot_be_switched_off(folder, upgrade):
    upgrade()
    sit_down(folder, "after")
    edit(folder / "plan.toml", WEIGHT, f"{WEIGHT}, new_allowance_s = 0")
    assert sit_down(folder, "script2").next_step().number == 2
    with pytest.raises(atc.InputError, match="with other trials"):
        sit_down(folder, "after")


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("plan.toml", WEIGHT, "weight = 0.5"),
        ("plan.toml", WEIGHT, f"{WEIGHT}, speed_error_pct = 0"),
        ("plan.toml", WEIGHT, f"{WEIGHT}, heading_preference_s = 30"),
        ("plan.toml", WEIGHT, f"{WEIGHT}, new_allowance_s = 5"),
        ("plan.toml", "probe = false", "probe = true"),
        ("box.json", '"level": 390', '"level": 380'),
    ],
)
def test_a_real_change_is_still_refused(folder, upgrade, name, old, new):
    upgrade()
    edit(folder / name, old, new)
    with pytest.raises(atc.InputError, match="with other trials"):
        sit_down(folder, "script2")
