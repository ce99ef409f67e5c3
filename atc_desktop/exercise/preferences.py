"""How the controller has set up the position, which is remembered between launches."""

from dataclasses import dataclass, field
from typing import Literal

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
    "risk",
    "wind",
]
Panel = Literal["traffic", "advice", "vertical"]
VECTOR_MINUTES = (1, 2, 4, 8)
MAX_REACTION_S = 120


@dataclass(frozen=True)
class Preferences:
    """The controller's choices. Fields and overlays are saved under their names, which must not change.

    If the controller `gives_later_instructions`, they are not carried out by themselves.
    `unfolded` has the titles of the side panel's open sections, and `recent` the files last opened.
    `geometry` and `splitter` are the window's layout, which only the window can read.
    """

    settings: Settings = field(default_factory=Settings)
    reaction_s: float = 15.0
    gives_later_instructions: bool = False
    overlays: frozenset[Overlay] = frozenset(
        ("ellipse", "wedge", "zones", "reachable", "tree", "routes", "fixes", "risk", "wind")
    )
    hidden_panels: frozenset[Panel] = frozenset()
    vector_minutes: Literal[1, 2, 4, 8] = 1
    unfolded: frozenset[str] = frozenset(("Overlays", "About this scenario"))
    recent: tuple[str, ...] = ()
    geometry: bytes = b""
    splitter: bytes = b""

    def __post_init__(self) -> None:
        require_between("the reaction time", self.reaction_s, 0, MAX_REACTION_S)
