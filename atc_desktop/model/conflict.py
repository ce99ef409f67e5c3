"""A predicted loss of separation, or entry into a no-fly zone."""

from dataclasses import dataclass

from atc_desktop.model.units import Point


@dataclass(frozen=True)
class Conflict:
    """A period of lost separation from another flight, or inside a no-fly zone named by `other`.

    `points` are where the two are at `closest_s`. For a no-fly zone, both are where it is entered.

    A *risk* is not predicted, but can happen within the speed error. Its period and its `closest_nmi` are
    those of the worst speeds.
    """

    callsign: str
    other: str
    is_no_fly_zone: bool
    start_s: float
    end_s: float
    closest_s: float
    closest_nmi: float
    points: tuple[Point, Point]
    is_risk: bool = False

    @property
    def callsigns(self) -> tuple[str, ...]:
        """The flights involved. A no-fly zone is not one."""
        return (self.callsign,) if self.is_no_fly_zone else (self.callsign, self.other)
