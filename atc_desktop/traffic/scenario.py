"""A sector with its traffic."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

from atc_desktop.model import limits
from atc_desktop.model.airspace import Area, Fix, Line
from atc_desktop.model.errors import InputError
from atc_desktop.model.projection import Projection
from atc_desktop.model.units import Point
from atc_desktop.model.wind import STILL_AIR, Wind
from atc_desktop.traffic.flight import Flight


@dataclass(frozen=True)
class Scenario:
    """Everything is held on the plane. `coordinates` says how files and results give positions.

    Its flights are put in its `wind`, whichever they were in before.
    """

    name: str
    sector: Area
    flights: tuple[Flight, ...] = ()
    no_fly: tuple[Area, ...] = ()
    fixes: tuple[Fix, ...] = ()
    lines: tuple[Line, ...] = ()
    projection: Projection | None = None
    coordinates: Literal["nmi", "lonlat"] = "nmi"
    description: str = ""
    wind: Wind = STILL_AIR

    def __post_init__(self) -> None:
        limits.require_at_most("flights", len(self.flights), limits.MAX_FLIGHTS)
        limits.require_at_most("no-fly zones", len(self.no_fly), limits.MAX_NO_FLY_ZONES)
        west, south, east, north = self.sector.shape.bounds
        width_nmi = max(east - west, north - south)
        if width_nmi > limits.MAX_SECTOR_WIDTH_NMI:
            raise InputError(
                f"sector {self.sector.name} is {width_nmi:,.0f} nmi wide, "
                f"and the limit is {limits.MAX_SECTOR_WIDTH_NMI:,}"
            )
        for callsign, count in Counter(flight.callsign for flight in self.flights).items():
            if count > 1:
                raise InputError(f"{count} flights have the callsign {callsign}")
        if self.coordinates == "lonlat" and self.projection is None:
            raise InputError("a scenario in longitude and latitude needs a projection")
        if not self.sector.is_permanent:
            raise InputError(f"sector {self.sector.name} cannot have hours or move")
        if any(flight.wind is not self.wind for flight in self.flights):
            object.__setattr__(self, "flights", tuple(flight.in_wind(self.wind) for flight in self.flights))

    def flight(self, callsign: str) -> Flight:
        for flight in self.flights:
            if flight.callsign == callsign:
                return flight
        raise InputError(f"{self.name} has no flight {callsign}")

    @cached_property
    def fix_at(self) -> dict[complex, Fix]:
        """By position, as east + north·i."""
        return {complex(*fix.point): fix for fix in self.fixes}

    def with_flights(self, *changed: Flight) -> Self:
        """Each flight takes the place of the one with its callsign, or is added at the end."""
        flights = {flight.callsign: flight for flight in (*self.flights, *changed)}
        return replace(self, flights=tuple(flights.values()))

    def with_larger_no_fly_zones(self, margin_nmi: float) -> Self:
        if not (margin_nmi and self.no_fly):
            return self
        larger = (
            replace(each, shape=each.shape.buffer(margin_nmi, join_style="mitre")) for each in self.no_fly
        )
        return replace(self, no_fly=tuple(larger))

    def north_deg(self, point: Point) -> float:
        """Subtract this from a heading on the plane to get the true heading at a point."""
        return 0.0 if self.projection is None else self.projection.north_deg(point)

    @property
    def sector_north_deg(self) -> float:
        """`north_deg` in the middle of the sector, which is where a wind's true direction holds exactly."""
        return self.north_deg((self.sector.shape.centroid.x, self.sector.shape.centroid.y))
