"""The user's own folders. `ATC_DESKTOP_HOME` puts all three in one place. They may not exist yet."""

import os
from pathlib import Path

from platformdirs import PlatformDirs

_USER = PlatformDirs("atc-desktop", appauthor=False)


def cache_folder() -> Path:
    """For the compiled planner. `ATC_DESKTOP_CACHE` moves this one alone."""
    return Path(os.environ.get("ATC_DESKTOP_CACHE") or _folder("cache", _USER.user_cache_path))


def config_folder() -> Path:
    """For settings and the window's layout."""
    return _folder("config", _USER.user_config_path)


def state_folder() -> Path:
    """For the log and unsaved work."""
    return _folder("state", _USER.user_state_path)


def _folder(name: str, usual: Path) -> Path:
    home = os.environ.get("ATC_DESKTOP_HOME")
    return Path(home, name) if home else usual
