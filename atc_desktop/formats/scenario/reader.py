"""Reads our own scenario file. A fault stops the reading, unless there is only one way to repair it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

import msgspec
from shapely import MultiPolygon, Polygon

from atc_desktop.flying.air import Air
from atc_desktop.formats.contents import ParsedFile
from atc_desktop.formats.drift import Drift, drifting
from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.parsing import values
from atc_desktop.formats.parsing.json_text import Record
from atc_desktop.formats.parsing.limits import MAX_FIXES
from atc_desktop.formats.parsing.progress import Progress
from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.parsing.text import errors_at, printable, quoted
from atc_desktop.formats.parsing.times import has_date
from atc_desktop.formats.scenario.flights import FlightReader
from atc_desktop.formats.scenario.flyable import tried_in
from atc_desktop.formats.scenario.positions import read_level, read_points
from atc_desktop.formats.scenario.schema import (
    AreaItem,
    FlightItem,
    NoFlyItem,
    PartItem,
    ScenarioDocument,
    validated_document,
)
from atc_desktop.formats.scenario.wind import read_wind
from atc_desktop.formats.shapes import without_repeated_points
from atc_desktop.model import limits
from atc_desktop.model.airspace import Area, Fix, Line
from atc_desktop.model.errors import InputError
from atc_desktop.model.projection import Projection
from atc_desktop.model.units import Point
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

_TIME_ZERO_LINE = re.compile(r"^Time 0 is (\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)", re.MULTILINE)


def read_scenario(given: Record, file: ParsedFile, progress: Progress) -> Scenario:
    file.kind = "a scenario"
    document = validated_document(given)
    limits.require_at_most("flights", len(document.flights), limits.MAX_FLIGHTS)
    limits.require_at_most("no-fly zones", len(document.no_fly), limits.MAX_NO_FLY_ZONES)
    limits.require_at_most("fixes", len(document.fixes), MAX_FIXES)
    projection = _projection(document)
    reader = _AirspaceReader(projection if document.coordinates == "lonlat" else None, file.summary)
    sector = reader.area(document.sector, "sector")
    context = reader.context = ImportContext(sector, projection, {}, progress)
    for name, position in document.fixes.items():
        with errors_at(f"fixes.{printable(name[:60])}"):
            fix = Fix(printable(name), reader.points([_position(position)])[0])
            context.fixes[fix.name] = fix.point
    scenario = Scenario(
        values.verbatim_name(document.name or Path(file.name).stem),
        sector,
        (),
        tuple(
            reader.no_fly_zone(item, f"no_fly[{index}]", projection)
            for index, item in enumerate(document.no_fly)
        ),
        tuple(Fix(name, point) for name, point in context.fixes.items()),
        tuple(
            reader.line(line.name, line.points, f"lines[{index}]")
            for index, line in enumerate(document.lines)
        ),
        projection,
        document.coordinates,
        document.description.encode(errors="replace").decode(),
        time_zero_s=_time_zero_s(document),
    )
    if document.wind is not None:
        scenario = replace(scenario, wind=read_wind(document.wind, scenario.sector_north_deg))
    flight_reader = FlightReader(document.format, reader.projection, context, file.summary)
    return replace(scenario, flights=tuple(_flights(document.flights, flight_reader, scenario.air, progress)))


def _flights(items: list[FlightItem], reader: FlightReader, air: Air, progress: Progress) -> Iterator[Flight]:
    places: dict[str, str] = {}
    for index, item in enumerate(items):
        progress.report(index / len(items))
        place = f"flights[{index}]"
        flight = reader.flight(item, place)
        with errors_at(place):
            if (first := places.setdefault(flight.callsign, place)) != place:
                raise InputError(f"the callsign {flight.callsign} is already that of {first}")
            if flight.clearances and not flight.sent_route:
                flight = tried_in(air, flight)
        yield flight


def _time_zero_s(document: ScenarioDocument) -> float | None:
    """The moment of time 0, in seconds since 1970. Before format 3 it was a line of the description."""
    stated = _TIME_ZERO_LINE.search(document.description) if document.format < 3 else None
    text = document.time_zero or (stated and stated[1])
    with suppress(ValueError, OverflowError):
        moment = datetime.fromisoformat((text or "").strip().upper())
        if has_date(seconds := moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()):
            return seconds
    if document.time_zero is not None:
        raise InputError(f"time_zero: must be a moment such as 2018-06-22T06:00:00Z, not {quoted(text)}")
    return None


def _position(position: object) -> Point:
    try:
        return msgspec.convert(position, tuple[float, float])
    except (msgspec.ValidationError, UnicodeError):
        raise InputError("a position must be two numbers") from None


def _projection(document: ScenarioDocument) -> Projection | None:
    if document.origin is not None:
        with errors_at("origin"):
            return Projection(*values.checked_lonlat(*document.origin))
    if document.coordinates == "nmi":
        return None
    with errors_at("sector"):
        return Projection.around(
            [values.checked_lonlat(*p) for part in _parts(document.sector) for p in part.boundary]
        )


def _parts(item: AreaItem) -> list[PartItem]:
    if (item.boundary is None) == (not item.parts) or (item.parts and item.holes):
        raise InputError('give either a "boundary", which may have "holes", or "parts"')
    parts = item.parts or [PartItem(item.boundary or [], item.holes)]
    rings = [ring for part in parts for ring in (part.boundary, *part.holes)]
    limits.require_at_most("vertices", sum(map(len, rings)), limits.MAX_AREA_VERTICES)
    if any(len(set(ring)) < 3 for ring in rings):
        raise InputError("a boundary needs at least three different points")
    return parts


@dataclass
class _AirspaceReader:
    """Reads areas and lines. `projection` is None where positions are already on the plane."""

    projection: Projection | None
    summary: Summary
    context: ImportContext | None = None

    def points(self, positions: Sequence[Point]) -> list[Point]:
        return read_points(positions, self.projection, self.context)

    def area(self, item: AreaItem, place: str) -> Area:
        with errors_at(place):
            polygons = [
                Polygon(self.points(part.boundary), [self.points(hole) for hole in part.holes])
                for part in _parts(item)
            ]
            shape: Polygon | MultiPolygon = MultiPolygon(polygons) if item.parts else polygons[0]
            area = Area(printable(item.name), shape, read_level(item.floor), read_level(item.ceiling))
        cleaned = without_repeated_points(shape, self.summary, place)
        return area if cleaned is shape else Area(area.name, cleaned, area.floor, area.ceiling)

    def no_fly_zone(self, item: NoFlyItem, place: str, plane: Projection | None) -> Area:
        area = self.area(item, place)
        with errors_at(place):
            if (item.from_s, item.until_s) != (None, None):
                area = replace(area, from_s=item.from_s, until_s=item.until_s)
            if item.moving is None:
                return area
            limits.require_between("toward_deg", item.moving.toward_deg, 0, 360)
            return drifting(area, Drift(item.moving.toward_deg, item.moving.speed_kt), plane)

    def line(self, name: str, positions: list[Point], place: str) -> Line:
        with errors_at(place):
            if len(positions) < 2:
                raise InputError("a line needs at least two points")
            return Line(values.verbatim_name(name), tuple(self.points(positions)))
