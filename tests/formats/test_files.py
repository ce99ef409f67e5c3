import os

import pytest

from atc_desktop.formats.files import SAVE_FORMATS, save
from atc_desktop.model.errors import InputError


@pytest.mark.parametrize("suffix", SAVE_FORMATS)
@pytest.mark.parametrize(
    ("fault", "seen"), [(OSError(28, "No space left"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_a_failed_save_leaves_the_old_file_whole(scenario, write, monkeypatch, suffix, fault, seen):
    def fail(_):
        raise fault

    path = write("old", f"out{suffix}")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(seen):
        save(scenario, path)
    assert [(file, file.read_text()) for file in path.parent.iterdir()] == [(path, "old")]


@pytest.mark.parametrize(
    ("name", "cause"), [("out.xlsx", "must end in"), ("nowhere/out.json", "No such file")]
)
def test_an_impossible_save_names_the_cause(scenario, tmp_path, name, cause):
    with pytest.raises(InputError, match=f"cannot write .*{cause}"):
        save(scenario, tmp_path / name)
