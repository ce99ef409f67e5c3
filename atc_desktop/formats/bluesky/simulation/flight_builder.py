"""Makes the flights of a scenario, once the sector and its fixes are known."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from atc_desktop.formats.bluesky.arguments import Arguments
from atc_desktop.formats.bluesky.positions import Positions, UnknownPositionError
from atc_desktop.formats.bluesky.simulation.simulated_flight import SimulatedFlight
from atc_desktop.formats.bluesky.simulation.traffic import Traffic, TrafficCommand
from atc_desktop.formats.bluesky.simulation.trail_to_flight import to_flight
from atc_desktop.formats.bluesky.wind_reader import WindCommands
from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.navdata.lookup import NO_NAVDATA_REMARK
from atc_desktop.formats.parsing.summary import FilePlace, Summary
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.shapes import Shape, to_area
from atc_desktop.model.errors import InputError
from atc_desktop.model.units import Floats, Point
from atc_desktop.model.words import listed
from atc_desktop.traffic.flight import Flight

_DESIGNATOR = re.compile(r"[A-Z][A-Z0-9]{1,3}")
_MAX_NAMED_FLIGHTS = 20
# How many words there are before the position, in the commands that say where the traffic is.
_WORDS_BEFORE_POSITION = {"CRE": 2, "ADDWPT": 1, "MOVE": 1, "ADDWAYPOINTS": 1, "AFTER": 3, "BEFORE": 3}


@dataclass(frozen=True)
class BlueSkyFlights:
    """`types` holds, by callsign, those that count in place of the one that a flight is created with.

    Our own export has a flight's turns and changes of speed already, so it is flown with instant ones.
    """

    commands: list[TrafficCommand]
    positions: Positions
    shapes: Mapping[str, Shape]
    deletion_area: Shape | None
    wind: WindCommands
    types: Mapping[str, str | None]
    is_own_export: bool

    @property
    def lonlats(self) -> Floats:
        """Without destinations, which are often a continent away."""
        positions, found, last = replace(self.positions), [], dict[str, Point]()
        for number, _, _, verb, words, _ in self.commands:
            positions.command_number = number
            with suppress(InputError):
                if verb == "PAN":
                    Arguments(words, positions).position()
                elif verb in _WORDS_BEFORE_POSITION and words:
                    arguments = Arguments(words[_WORDS_BEFORE_POSITION[verb] :], positions)
                    last[words[0]] = arguments.position(None if verb == "CRE" else last.get(words[0])).lonlat
                    found.append(last[words[0]])
        self.positions.navdata.require_readable()
        return np.array(found).reshape(-1, 2)

    def build_flights(self, context: ImportContext, summary: Summary) -> Iterator[tuple[FilePlace, Flight]]:
        wind = self.wind.on_globe()
        traffic = Traffic(
            context, summary, self.positions, self.shapes, self.deletion_area, wind, self.is_own_export
        )
        for index, command in enumerate(self.commands):
            if index % 100 == 0:
                context.progress.report(index / len(self.commands) / 2)
            traffic.carry_out(command)
        self.positions.navdata.require_readable()
        deletion_area, unresolved, beyond_limits = self._deletion_area(context), list(traffic.unplaced), []
        for index, simulated in enumerate(traffic.flights):
            context.progress.report((1 + index / len(traffic.flights)) / 2)
            traffic.finish(simulated)
            try:
                if simulated.fault:
                    raise simulated.fault
                flight = to_flight(
                    simulated, self._type(simulated, summary), context, deletion_area, traffic.deletion_level
                )
            except UnknownPositionError as error:
                unresolved.append((simulated.place, simulated.callsign, error))
            except InputError as error:
                message = str(error) if ": " in str(error) else f"{error}: {quoted(simulated.callsign)}"
                summary.add("Skipped", "flight", message, [simulated.place], name=simulated.callsign)
            else:
                _add_remarks(simulated, summary)
                if not self.is_own_export and _is_beyond_limits(flight, simulated):
                    beyond_limits.append(flight.callsign)
                yield simulated.place, flight
        self._report_unresolved(unresolved, summary)
        if beyond_limits:
            summary.add_remark(
                f"BlueSky's limits, which are not applied, would hold back {listed(beyond_limits)}."
            )

    def _deletion_area(self, context: ImportContext) -> ImportContext | None:
        """Not if it is the sector, where flights are cut anyway."""
        if self.deletion_area is not None and self.deletion_area.name != context.sector.name:
            with suppress(InputError):
                area = to_area([self.deletion_area], context.required_projection, Summary())
                return ImportContext(area, context.projection, {}, context.progress)
        return None

    def _type(self, simulated: SimulatedFlight, summary: Summary) -> str | None:
        if _DESIGNATOR.fullmatch(simulated.designator):
            return self.types.get(simulated.callsign, simulated.designator)
        cause = f"it is not an ICAO designator: {quoted(simulated.designator)}"
        summary.add("Ignored", "type", cause, [simulated.place])
        return None

    def _report_unresolved(
        self, unresolved: list[tuple[FilePlace, str, UnknownPositionError]], summary: Summary
    ) -> None:
        for place, _, error in unresolved:
            summary.skipped("flight", str(error), place)
        if unresolved:
            callsigns = listed([callsign for _, callsign, _ in unresolved], _MAX_NAMED_FLIGHTS)
            summary.add_remark(f"Left out, as the route cannot be resolved: {callsigns}.")
            if not self.positions.navdata:
                summary.add_remark(NO_NAVDATA_REMARK)


def _add_remarks(simulated: SimulatedFlight, summary: Summary) -> None:
    autopilot = simulated.autopilot
    if simulated.has_least_speed:
        cause = f"it would stand still in the air, which BlueSky does not allow: {quoted(simulated.callsign)}"
        summary.add("Gave its type's least speed to", "flight", cause, [simulated.place])
    if not autopilot.has_used_vnav and any(
        (waypoint.level or waypoint.speed) and not waypoint.is_origin for waypoint in autopilot.route
    ):
        summary.add_remark("As in BlueSky, the levels and speeds of waypoints count only while VNAV is on.")


def _is_beyond_limits(flight: Flight, simulated: SimulatedFlight) -> bool:
    envelope = simulated.autopilot.envelope
    cruises = {(a.level, a.speed_kt) for a, b in pairwise(flight.route) if a.level == b.level}
    return any(
        level > envelope.ceiling + 1 or speed_kt > envelope.airspeeds_kt(level)[1] * 1.02
        for level, speed_kt in cruises
    )
