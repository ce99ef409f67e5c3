import errno
import os
import time
from pathlib import Path

import pytest

from atc_desktop.formats.atomic_write import write_atomically
from atc_desktop.model.errors import InputError

IN_USE = PermissionError(errno.EACCES, "Access is denied")


@pytest.fixture
def pauses_s(monkeypatch):
    pauses_s = []
    monkeypatch.setattr(time, "sleep", pauses_s.append)
    return pauses_s


def fail_to_replace(monkeypatch, errors):
    """Each try at replacing a file raises the next of the errors, until there are none left."""
    replace, errors = Path.replace, iter(errors)

    def failing(source, target):
        if error := next(errors, None):
            raise error
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", failing)


def folder_contents(path):
    return {file.name: file.read_text() for file in path.parent.iterdir()}


def test_a_file_that_is_briefly_in_use_is_replaced(write, monkeypatch, pauses_s):
    path = write("old", "out.json")
    fail_to_replace(monkeypatch, [IN_USE] * 3)
    write_atomically(path, b"new")
    assert folder_contents(path) == {"out.json": "new"}
    assert 0 < sum(pauses_s) < 0.2


def test_both_versions_are_kept_if_the_file_stays_in_use(write, monkeypatch, pauses_s):
    path = write("old", "out.json")
    fail_to_replace(monkeypatch, [IN_USE] * 1000)
    with pytest.raises(InputError, match="in use by another program") as error:
        write_atomically(path, b"new")
    assert folder_contents(path) == {"out.json": "old", str(error.value).split()[-1]: "new"}
    assert sum(pauses_s) == pytest.approx(2, abs=0.1)


def test_another_fault_is_reported_at_once(write, monkeypatch, pauses_s):
    path = write("old", "out.json")
    fail_to_replace(monkeypatch, [OSError(errno.EIO, "Input/output error")])
    with pytest.raises(InputError, match="Input/output error"):
        write_atomically(path, b"new")
    assert (folder_contents(path), sum(pauses_s)) == ({"out.json": "old"}, 0)


@pytest.mark.skipif(os.name == "nt", reason="Windows limits the length of the whole path")
def test_a_name_of_the_greatest_length_can_be_written(tmp_path):
    path = tmp_path / f"{'n' * 250}.json"
    write_atomically(path, b"new")
    assert folder_contents(path) == {path.name: "new"}
