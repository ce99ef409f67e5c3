"""A scenario that makes BlueSky fly the cleared routes, on time."""

import math
from collections.abc import Iterator

import shapely

from atc_desktop.flying.pilot import Pilot
from atc_desktop.formats.bluesky.flight_writer import FlightWriter, TimedCommand
from atc_desktop.formats.bluesky.spelling import (
    OWN_EXPORT_COMMENT,
    altitude_text,
    positions_text,
    safe_name,
    timestamp,
)
from atc_desktop.formats.bluesky.wind_writer import wind_commands
from atc_desktop.formats.parsing.text import UniqueNames
from atc_desktop.model.airspace import Area
from atc_desktop.model.projection import Projection
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import point_of
from atc_desktop.traffic.scenario import Scenario

# To BlueSky these are not names: `DEL ALL` deletes every flight.
_RESERVED_NAMES = ("ALL", "WIND")
_HEADER = (
    OWN_EXPORT_COMMENT,
    "# BlueSky's Earth is a sphere, so speeds are up to 0.6% off the planned ones, to keep the times.",
)
_FIELD_COMMENT = (
    "# BlueSky averages all WIND points. Their values are fitted so that the average is the scenario's wind "
    "over the sector and the routes, and do not hold beyond."
)


def bluesky_text(scenario: Scenario, settings: Settings) -> str:
    """A scenario that has no place on the globe is put at 0°N 0°E."""
    projection = scenario.projection or Projection(0, 0)
    names = UniqueNames(_RESERVED_NAMES)
    flights = [
        FlightWriter(
            names.take(safe_name(flight.callsign)),
            flight.flown_by(Pilot.assumed(settings)),
            projection,
            settings,
        )
        for flight in scenario.flights
    ]
    zero_s = min([0.0, *(flight.start_s for flight in scenario.flights)])
    timed = [(zero_s, "RESO OFF"), (zero_s, f"PAN {projection.lat},{projection.lon}")]
    timed += _shape_commands(scenario.sector, "SECTOR", zero_s, names, projection)
    for no_fly_zone in scenario.no_fly:
        timed += _shape_commands(no_fly_zone, "NOFLY", zero_s, names, projection)
    for fix in scenario.fixes:
        name = safe_name(fix.name)
        name = names.take(name if name[0].isalpha() else f"FIX{name}")
        timed.append((zero_s, f"DEFWPT {name},{positions_text(fix.point, projection)},FIX"))
    timed += [(zero_s, command) for command in wind_commands(scenario, projection)]
    for flight in flights:
        timed += flight.commands()
    timed.sort(key=lambda entry: entry[0])
    lines = [*_HEADER, *([_FIELD_COMMENT] if scenario.wind.is_field and not scenario.wind.is_still else [])]
    lines += [
        f"# No-fly zone {safe_name(no_fly_zone.name)} moves at {abs(no_fly_zone.velocity_kt):.0f} kt. "
        "BlueSky's shapes cannot, so it stays where it first appears."
        for no_fly_zone in scenario.no_fly
        if no_fly_zone.velocity_kt
    ]
    lines += [comment for flight in flights for comment in flight.comments()]
    lines += [f"{timestamp(at_s - zero_s)}>{command}" for at_s, command in timed]
    return "\n".join([*lines, ""])


def _shape_commands(
    area: Area, role: str, zero_s: float, names: UniqueNames, projection: Projection
) -> Iterator[TimedCommand]:
    """Drawn and deleted at its hours. BlueSky has no holes, so each outline stands alone."""
    name, from_s, until_s = safe_name(area.name), max(area.hours[0], zero_s), area.hours[1]
    if until_s <= from_s:
        return
    for part in shapely.get_parts(area.shape):
        label = names.take(name if name.startswith(role) else f"{role}_{name}")
        points = shapely.get_coordinates(part.exterior)[:-1] + point_of(area.offset_at(from_s))
        outline = positions_text(points, projection)
        if area.floor is None and area.ceiling is None:
            yield from_s, f"POLY {label},{outline}"
        else:
            top = 999 if area.ceiling is None else area.ceiling
            yield from_s, f"POLYALT {label},{altitude_text(top)},{altitude_text(area.floor or 0)},{outline}"
        if until_s < math.inf:
            yield until_s, f"DEL {label}"
