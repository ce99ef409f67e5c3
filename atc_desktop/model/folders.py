"""Where the files that ship with the program are, and the user's own folders.

The user's folders may not exist yet. `ATC_DESKTOP_HOME` puts all three in one place.
"""

import os
from pathlib import Path

from platformdirs import PlatformDirs

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel holds both folders inside the package; a checkout has them beside it.
_ROOT = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent
RESOURCES = _ROOT / "resources"
SCENARIOS = _ROOT / "scenarios"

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
