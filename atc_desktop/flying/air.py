"""What an aircraft flies through."""

from dataclasses import dataclass

from atc_desktop.model.airspace import Area
from atc_desktop.model.projection import Projection
from atc_desktop.model.units import Point
from atc_desktop.model.wind import STILL_AIR, Wind


@dataclass(frozen=True)
class Air:
    """The wind, the `projection` that says where north is, and the `sector` beyond which a heading ends."""

    wind: Wind = STILL_AIR
    projection: Projection | None = None
    sector: Area | None = None

    def north_deg(self, point: Point) -> float:
        """Subtract this from a heading on the plane to get the true heading at a point."""
        return 0.0 if self.projection is None else self.projection.north_deg(point)
