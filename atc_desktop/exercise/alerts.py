"""Which conflicts the controller is told of, and how urgently."""

from typing import NamedTuple

from atc_desktop.model.conflict import Conflict
from atc_desktop.model.units import distance_text, minutes_text

HORIZON_S = 1200.0
URGENT_S = 120.0
SOON_S = 480.0


class Alert(NamedTuple):
    """A conflict, with the time until it begins and the least distance to come.

    Once it has begun, those are 0 and the present distance.


    A risk is never urgent, and its distance is always that of the worst speeds.
    """

    conflict: Conflict
    in_s: float
    distance_nmi: float

    @property
    def pair(self) -> tuple[str, str]:
        return self.conflict.callsign, self.conflict.other

    @property
    def callsigns(self) -> tuple[str, ...]:
        return self.conflict.callsigns

    @property
    def is_urgent(self) -> bool:
        return self.in_s <= URGENT_S and not self.is_risk

    @property
    def is_risk(self) -> bool:
        return self.conflict.is_risk

    @property
    def time_text(self) -> str:
        return minutes_text(self.in_s) if self.in_s > 0 else "now"

    @property
    def outcome_text(self) -> str:
        if self.conflict.is_no_fly_zone:
            return "zone" if self.is_risk else "no-fly zone"
        return ("≥ " if self.is_risk else "") + distance_text(self.distance_nmi)

    @property
    def label_text(self) -> str:
        """The line above a radar label."""
        if self.is_risk:
            return f"risk {self.time_text}"
        if self.conflict.is_no_fly_zone:
            return f"ZONE {self.time_text}" if self.in_s > 0 else "IN ZONE"
        return f"CONF {self.time_text}" if self.in_s > 0 else f"LOSS {self.outcome_text}"
