"""How a pilot turns."""

import math
from typing import NamedTuple, Self

from atc_desktop.flying.motion import turn_acceleration, turn_radius
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import SECONDS_PER_HOUR


class Pilot(NamedTuple):
    """A pilot who turns at a bank angle. With none, turns are instant, as in the paper."""

    bank_deg: float | None = Settings.bank_deg

    @classmethod
    def real(cls, settings: Settings) -> Self:
        """The pilot of the world, whose turns are real whatever the planner assumes."""
        return cls(settings.bank_deg)

    @classmethod
    def assumed(cls, settings: Settings) -> Self:
        """The pilot that the planner counts on."""
        return cls(settings.bank_deg if settings.flyable else None)

    @property
    def turns_instantly(self) -> bool:
        return self.bank_deg is None

    @property
    def turn_acceleration(self) -> float:
        """The sideways acceleration in a turn, in nautical miles a second squared."""
        return math.inf if self.bank_deg is None else turn_acceleration(self.bank_deg)

    def turn_radius_nmi(self, airspeed_kt: float) -> float:
        return turn_radius(airspeed_kt / SECONDS_PER_HOUR, self.turn_acceleration)
