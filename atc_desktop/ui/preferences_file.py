"""The file in which preferences are kept between launches."""

import logging
from pathlib import Path

import msgspec

from atc_desktop.exercise.preferences import Preferences
from atc_desktop.formats.atomic_write import write_atomically
from atc_desktop.model.errors import InputError
from atc_desktop.model.folders import config_folder

_log = logging.getLogger(__name__)


def preferences_path() -> Path:
    return config_folder() / "window.json"


def load_preferences() -> Preferences:
    """The defaults stand in for a file that is missing or damaged."""
    try:
        return msgspec.json.decode(preferences_path().read_bytes(), type=Preferences)
    except FileNotFoundError:
        pass
    except (OSError, ValueError, RecursionError, msgspec.MsgspecError) as error:
        _log.warning("The saved settings cannot be used: %s", error)
    return Preferences()


def save_preferences(preferences: Preferences) -> None:
    try:
        preferences_path().parent.mkdir(parents=True, exist_ok=True)
        write_atomically(preferences_path(), msgspec.json.format(msgspec.json.encode(preferences)))
    except (OSError, InputError) as error:
        _log.warning("The settings cannot be saved: %s", error)
