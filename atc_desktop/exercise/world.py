"""What really happens: the flights as their pilots fly them, on nothing but what they were told."""

import math

from atc_desktop.exercise.traffic import FlownTraffic
from atc_desktop.flying.pilot import Pilot
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

_AHEAD_S = 600.0
_LATER_THAN_DRAWN_S = 300.0  # real turns never make a filed route longer than this


class World:
    """The truth about one scenario. Losses, delays and the log come from it, and no alert looks at it."""

    def __init__(self, scenario: Scenario, pilot: Pilot) -> None:
        self.scenario, self.pilot = scenario, pilot
        self._traffic, self._from_s = FlownTraffic((), ()), math.inf

    def traffic_at(self, time_s: float) -> FlownTraffic:
        """The flights that are in the air at about a time. No others are worked out."""
        if not self._from_s <= time_s <= self._from_s + _AHEAD_S:
            flights = [
                flight.flown_by(self.pilot)
                for flight in self.scenario.flights
                if flight.start_s <= time_s + _AHEAD_S and time_s < self._ends_by_s(flight)
            ]
            self._traffic, self._from_s = FlownTraffic(flights, [flight.flown for flight in flights]), time_s
        return self._traffic

    def _ends_by_s(self, flight: Flight) -> float:
        """A time by which a flight is over. One on a heading can end anywhere, so it has to be flown."""
        if flight.clearances:
            return flight.flown_by(self.pilot).flown.end_s + 1
        return flight.trajectory.end_s + _LATER_THAN_DRAWN_S
