"""What the planner is asked to do, and within which limits."""

from dataclasses import dataclass, replace
from typing import Any, Literal, Self, get_args

from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import require_between

Search = Literal["vertex", "edge"]
Detector = Literal["distance", "interval", "zone"]
Order = Literal["best", "entry"]
Means = Literal["heading", "level", "speed"]

RANGES: dict[str, tuple[float, float]] = {
    "grid_nmi": (0.25, 50),
    "max_waypoints": (0, 20),
    "weight": (0, 1),
    "separation_nmi": (0.1, 50),
    "max_delay_s": (0, 7200),
    "max_turn_deg": (0, 180),
    "min_leg_nmi": (0, 200),
    "buffer_nmi": (0, 10),
    "bank_deg": (5, 60),
    "speed_error_pct": (0, 10),
    "instruction_cost_s": (0, 600),
    "heading_preference_s": (0, 7200),
}
CHOICES: dict[str, tuple[str, ...]] = {
    "search": get_args(Search),
    "detector": get_args(Detector),
    "order": get_args(Order),
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The planner's options, which `docs/commands.md` explains."""

    search: Search = "vertex"
    detector: Detector = "zone"
    grid_nmi: float = 5.0
    max_waypoints: int = 5
    weight: float = 0.0
    separation_nmi: float = 5.0
    max_delay_s: float = 300.0
    max_turn_deg: float = 60.0
    min_leg_nmi: float = 10.0
    buffer_nmi: float = 0.5
    refine: bool = True
    flyable: bool = True
    bank_deg: float = 25.0
    order: Order = "best"
    resolve: tuple[Means, ...] = ("heading", "level", "speed")
    speed_error_pct: float = 1.0
    instruction_cost_s: float = 30.0
    keep_route: bool = True
    heading_preference_s: float = 90.0

    def __post_init__(self) -> None:
        for name, (low, high) in RANGES.items():
            require_between(name, getattr(self, name), low, high)
        if self.max_waypoints != int(self.max_waypoints):
            raise InputError(f"max_waypoints must be a whole number, not {self.max_waypoints}")
        for name in RANGES:
            object.__setattr__(self, name, (int if name == "max_waypoints" else float)(getattr(self, name)))
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                raise InputError(f"{name} must be one of {', '.join(choices)}, not {getattr(self, name)!r}")
        if not self.resolve or not set(self.resolve) <= set(get_args(Means)):
            raise InputError(f"resolve needs one or more of heading, level and speed, not {self.resolve!r}")
        object.__setattr__(self, "resolve", tuple(m for m in get_args(Means) if m in self.resolve))

    def predicts_like(self, other: "Settings") -> bool:
        """Whether the same flights have the same conflicts under both settings."""
        names = ("separation_nmi", "flyable", "bank_deg", "speed_error_pct")
        return all(getattr(self, name) == getattr(other, name) for name in names)

    @classmethod
    def as_published(cls, **changes: Any) -> Self:
        """The paper's algorithm, without any of our additions except those named in `changes`."""
        paper = cls(
            buffer_nmi=0.0,
            refine=False,
            flyable=False,
            order="entry",
            resolve=("heading",),
            speed_error_pct=0.0,
            instruction_cost_s=0.0,
            keep_route=False,
        )
        return replace(paper, **changes)
