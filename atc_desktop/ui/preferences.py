"""What the window remembers between launches."""

import logging
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import msgspec

from atc_desktop.formats.atomic_write import write_atomically
from atc_desktop.model.errors import InputError
from atc_desktop.model.folders import config_folder
from atc_desktop.model.limits import require_between
from atc_desktop.model.settings import Settings

Overlay = Literal[
    "ellipse",
    "wedge",
    "zones",
    "reachable",
    "unreachable",
    "opened",
    "tree",
    "ring",
    "travel",
    "routes",
    "fixes",
]
VECTOR_MINUTES = (1, 2, 4, 8)
MAX_REACTION_S = 120
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Preferences:
    settings: Settings = field(default_factory=Settings)
    reaction_s: float = 15.0
    overlays: frozenset[Overlay] = frozenset(
        ("ellipse", "wedge", "zones", "reachable", "opened", "tree", "routes", "fixes")
    )
    vector_minutes: Literal[1, 2, 4, 8] = 1
    unfolded: frozenset[str] = frozenset(("Overlays", "About this scenario"))
    recent: tuple[str, ...] = ()
    geometry: bytes = b""
    splitter: bytes = b""

    def __post_init__(self) -> None:
        require_between("the reaction time", self.reaction_s, 0, MAX_REACTION_S)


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
