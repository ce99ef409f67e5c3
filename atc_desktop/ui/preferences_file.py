"""The file in which preferences are kept between launches."""

import logging
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import msgspec

from atc_desktop.exercise.preferences import Preferences
from atc_desktop.formats.atomic_write import write_atomically
from atc_desktop.model.errors import InputError
from atc_desktop.model.folders import config_folder
from atc_desktop.model.settings import Settings

_log = logging.getLogger(__name__)


def preferences_path() -> Path:
    return config_folder() / "window.json"


def load_preferences() -> Preferences:
    """The defaults stand in for a file that is missing or damaged."""
    try:
        text = preferences_path().read_bytes()
        preferences = msgspec.json.decode(text, type=Preferences)
        saved = msgspec.json.decode(text).get("settings", {}).keys()
        return replace(preferences, settings=_still_as_published(preferences.settings, saved))
    except FileNotFoundError:
        pass
    except (OSError, ValueError, RecursionError, msgspec.MsgspecError) as error:
        _log.warning("The saved settings cannot be used: %s", error)
    return Preferences()


def _still_as_published(settings: Settings, saved: Collection[str]) -> Settings:
    """Whoever had every addition switched off wants those that have come since to be off too."""
    defaults, paper = vars(Settings()), vars(Settings.as_published())
    additions = {name: value for name, value in paper.items() if value != defaults[name]}
    known = [getattr(settings, name) == value for name, value in additions.items() if name in saved]
    return replace(settings, **additions) if known and all(known) else settings


def save_preferences(preferences: Preferences) -> None:
    try:
        preferences_path().parent.mkdir(parents=True, exist_ok=True)
        write_atomically(preferences_path(), msgspec.json.format(msgspec.json.encode(preferences)))
    except (OSError, InputError) as error:
        _log.warning("The settings cannot be saved: %s", error)
