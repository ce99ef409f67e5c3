import logging
from pathlib import Path

from atc_desktop.ui import log_file as log


def test_a_full_log_that_cannot_be_renamed_loses_nothing(monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(log, "_LARGEST_BYTES", 10)
    monkeypatch.setattr(Path, "replace", refuse)
    with log.logging_to_file():
        for word in ("first", "second"):
            logging.getLogger("atc_desktop").warning(word)
    assert [line.split()[-1] for line in log.log_path().read_text().splitlines()] == ["first", "second"]
