"""Which aids a working position has. An experiment withholds some of them."""

from dataclasses import dataclass
from typing import Literal, get_args

from atc_desktop.exercise.preferences import Overlay

AdviceMode = Literal["none", "on_request", "on_selection", "offered", "unless_vetoed"]
MAP_OVERLAYS: frozenset[Overlay] = frozenset(("routes", "fixes", "wind"))


@dataclass(frozen=True, kw_only=True)
class Aids:
    """The aids that a working position gives, and what its user may do.

    Without the `probe`, the controller's own clearances are given unchecked, and no list marks them.
    `explanations` are the tips under the mouse and the reasons on the card. Advice that is carried out unless
    vetoed waits for `veto_s` seconds of real time.

    The last three fields let the user give clearances, change the scenario or any setting, and stop or move
    the clock.
    """

    alerts: bool = True
    probe: bool = True
    look_ahead: bool = True
    vertical_view: bool = True
    overlays: frozenset[Overlay] = frozenset(get_args(Overlay))
    explanations: bool = True
    advice: AdviceMode = "on_selection"
    veto_s: float = 15.0
    alternatives: bool = True
    weight_slider: bool = True
    automatic: bool = True
    can_clear: bool = True
    can_edit: bool = True
    can_set_clock: bool = True

    @property
    def has_advice(self) -> bool:
        return self.advice != "none"

    @property
    def advises_on_selection(self) -> bool:
        return self.advice not in ("none", "on_request")

    @property
    def has_solution_space(self) -> bool:
        return bool(self.overlays - MAP_OVERLAYS)


ALL_AIDS = Aids()
