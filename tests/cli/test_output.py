import errno
import io
import sys
from types import SimpleNamespace

import pytest

from atc_desktop.cli import output, plan
from atc_desktop.cli.main import main


def fail_with_einval(*_, **__):
    raise OSError(errno.EINVAL, "Invalid argument")


@pytest.fixture
def closed_windows_pipe(tmp_path):
    with (tmp_path / "pipe").open("wb") as file:
        yield SimpleNamespace(write=fail_with_einval, fileno=file.fileno)


def pretend_system(monkeypatch, platform, stdout, stderr):
    monkeypatch.setattr(output, "sys", SimpleNamespace(platform=platform, stdout=stdout, stderr=stderr))
    monkeypatch.setattr(sys, "stdout", stdout)


def test_a_closed_pipe_on_windows_ends_the_command_quietly(monkeypatch, closed_windows_pipe):
    pretend_system(monkeypatch, "win32", closed_windows_pipe, stderr := io.StringIO())
    assert (main(["plan", "head-on", "--json"]), stderr.getvalue()) == (141, "")


def test_einval_is_no_closed_pipe_on_another_system(monkeypatch, closed_windows_pipe):
    pretend_system(monkeypatch, "linux", closed_windows_pipe, io.StringIO())
    with pytest.raises(OSError, match="Invalid argument"):
        main(["plan", "head-on", "--json"])


def test_einval_from_other_work_is_not_hidden_on_windows(monkeypatch):
    pretend_system(monkeypatch, "win32", io.StringIO(), io.StringIO())
    monkeypatch.setattr(plan, "load", fail_with_einval)
    with pytest.raises(OSError, match="Invalid argument"):
        main(["plan", "head-on"])
