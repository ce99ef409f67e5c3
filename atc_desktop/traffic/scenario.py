"""A sector with its traffic."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

from atc_desktop.flying.air import Air
from atc_desktop.flying.pilot import Pilot
from atc_desktop.model import limits
from atc_desktop.model.airspace import Area, Fix, Line
from atc_desktop.model.clearance import Clearance
from atc_desktop.model.errors import InputError
from atc_desktop.model.projection import Projection
from atc_desktop.model.units import Point
from atc_desktop.model.wind import STILL_AIR, Wind
from atc_desktop.traffic.flight import Flight


@dataclass(frozen=True)
class Scenario:
    """A sector and its flights, on the plane. `coordinates` says how files and results give positions.

    Its flights are put in its `air`, whichever they were in before. `time_zero_s` is the moment that its
    times count from, in seconds since 1970, if it has a date.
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
    time_zero_s: float | None = None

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
        object.__setattr__(self, "flights", tuple(map(self._in_its_air, self.flights)))

    @cached_property
    def air(self) -> Air:
        return Air(self.wind, self.projection, self.sector)

    def _in_its_air(self, flight: Flight) -> Flight:
        """A flight keeps what it has worked out where it can: with no clearance, only the wind matters."""
        air = flight.air
        is_same_place = air.sector is self.sector and air.projection is self.projection
        if air.wind is self.wind and (is_same_place or not flight.clearances):
            return flight
        return replace(flight, air=self.air)

    def cleared(self, flight: Flight, clearance: Clearance, pilot: Pilot | None = None) -> Flight:
        """A flight with one more clearance, whose words are then fixed. The scenario is not changed."""
        clearances = (*flight.clearances, clearance)
        return replace(
            flight, clearances=clearances, air=self.air, pilot=pilot or flight.pilot
        ).with_words_fixed()

    def flight(self, callsign: str) -> Flight:
        for flight in self.flights:
            if flight.callsign == callsign:
                return flight
        raise InputError(f"{self.name} has no flight {callsign}")

    @cached_property
    def fix_at(self) -> dict[complex, Fix]:
        """The fixes by position, as east + north·i."""
        return {complex(*fix.point): fix for fix in self.fixes}

    def with_flights(self, *changed: Flight) -> Self:
        """The scenario with each flight in the place of the one with its callsign, or else at the end."""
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
        return self.air.north_deg(point)

    @property
    def sector_north_deg(self) -> float:
        """`north_deg` in the middle of the sector, which is where a wind's true direction holds exactly."""
        return self.north_deg((self.sector.shape.centroid.x, self.sector.shape.centroid.y))
