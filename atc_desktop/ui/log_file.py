"""The file in which faults and warnings are kept."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from atc_desktop.model.folders import state_folder

_LARGEST_BYTES = 1_000_000


def log_path() -> Path:
    return state_folder() / "atc-desktop.log"


def _set_aside(full_log: str, backup: str) -> None:
    """While another program holds the file, as a virus scanner may, the log goes on in it."""
    with suppress(OSError):
        Path(full_log).replace(backup)


@contextmanager
def logging_to_file() -> Iterator[None]:
    """Or to standard error, where the file cannot be written."""
    handler: logging.Handler
    try:
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            log_path(), maxBytes=_LARGEST_BYTES, backupCount=1, encoding="utf-8", errors="replace"
        )
        handler.rotator = _set_aside
    except OSError:
        handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logging.root.addHandler(handler)
    try:
        yield
    finally:
        logging.root.removeHandler(handler)
        handler.close()
