"""`run.py`, with the commands that it would start recorded instead."""

import subprocess

import run


def test_pip_is_told_to_prefer_wheels(tmp_path, monkeypatch):
    commands = []
    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr(subprocess, "call", lambda command, **_: commands.append(command) or 0)
    run.install("test")
    (pip,) = [command for command in commands if command[1:4] == ["-m", "pip", "install"]]
    assert "--prefer-binary" in pip
    assert pip[-1] == ".[test]"
