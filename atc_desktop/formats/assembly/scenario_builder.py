"""Collects the flights, no-fly zones, fixes and lines of several files."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from atc_desktop.formats.assembly.reprojection import reprojected
from atc_desktop.formats.import_context import MAP_MARGIN_NMI, ImportContext
from atc_desktop.formats.parsing.summary import FilePlace, Summary
from atc_desktop.formats.parsing.text import UniqueNames, quoted
from atc_desktop.model.airspace import Area, Fix, Line
from atc_desktop.model.limits import MAX_FLIGHTS, require_at_most
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario


class ScenarioBuilder:
    """The scenario so far. Nothing that is added takes the place of anything else."""

    def __init__(self, context: ImportContext) -> None:
        self.context = context
        self.flights: list[Flight] = []
        self.no_fly_zones: list[Area] = []
        self.fixes: list[Fix] = []
        self.lines: list[Line] = []
        self._callsigns, self._no_fly_names = UniqueNames(), UniqueNames()
        self._no_fly_zones_added: set[Area] = set()
        self._published_names: set[str] = set()

    def add_scenario(self, scenario: Scenario, summary: Summary) -> None:
        scenario = reprojected(scenario, self.context.projection)
        for index, flight in enumerate(scenario.flights):
            self._add_under_own_callsign(flight, f"flights[{index}]", summary)
        self.add_no_fly_zones(scenario.no_fly)
        self.fixes += [fix for fix in scenario.fixes if fix.name not in self.context.fixes]
        self.context.fixes = {fix.name: fix.point for fix in scenario.fixes} | self.context.fixes
        self.lines += scenario.lines

    def add_no_fly_zones(self, no_fly_zones: Collection[Area]) -> None:
        for no_fly_zone in no_fly_zones:
            if no_fly_zone not in self._no_fly_zones_added:
                self._no_fly_zones_added.add(no_fly_zone)
                self.no_fly_zones.append(replace(no_fly_zone, name=self._no_fly_names.take(no_fly_zone.name)))

    def add_flight(self, flight: Flight, place: FilePlace, summary: Summary) -> None:
        """The waypoints that it has from navigation data become fixes, if they are near the sector."""
        self._add_under_own_callsign(flight, place, summary)
        for name, point in ((waypoint.name, waypoint.point) for waypoint in flight.route):
            is_new = name not in self.context.fixes and name not in self._published_names
            if name and is_new and self.context.near_sector(np.array(point), MAP_MARGIN_NMI):
                self._published_names.add(name)
                self.fixes.append(Fix(name, point))

    def _add_under_own_callsign(self, flight: Flight, place: FilePlace, summary: Summary) -> None:
        callsign = self._callsigns.take(flight.callsign)
        if callsign != flight.callsign:
            summary.add("Renamed", "flight", f"another has its callsign: {quoted(callsign)}", [place])
            flight = replace(flight, callsign=callsign)
        self.flights.append(flight)
        require_at_most("flights", len(self.flights), MAX_FLIGHTS)
