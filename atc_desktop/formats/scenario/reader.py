"""Reads our own scenario file. A fault stops the reading, unless there is only one way to repair it."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

import msgspec
import numpy as np
from shapely import MultiPolygon, Polygon

from atc_desktop.formats.contents import ParsedFile
from atc_desktop.formats.drift import Drift, drifting
from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.parsing import values
from atc_desktop.formats.parsing.json_text import Record
from atc_desktop.formats.parsing.limits import MAX_FIXES
from atc_desktop.formats.parsing.progress import Progress
from atc_desktop.formats.parsing.summary import REPEATED_POINT_MESSAGE, Summary
from atc_desktop.formats.parsing.text import errors_at, printable, quoted
from atc_desktop.formats.parsing.times import has_date
from atc_desktop.formats.scenario.clearances import ClearanceReader, route_checksum
from atc_desktop.formats.scenario.schema import (
    AreaItem,
    FlightItem,
    NoFlyItem,
    PartItem,
    PointItem,
    RouteItem,
    ScenarioDocument,
    validated_document,
    validated_instructions,
)
from atc_desktop.formats.scenario.wind import read_wind
from atc_desktop.formats.shapes import without_repeated_points
from atc_desktop.model import limits
from atc_desktop.model.airspace import Area, Fix, Line, require_point
from atc_desktop.model.clearance import Clearance, Instruction, Via
from atc_desktop.model.errors import InputError
from atc_desktop.model.projection import Projection
from atc_desktop.model.route import SAME_POINT_NMI, Route, Waypoint, require_route
from atc_desktop.model.units import Point, mach_to_kt
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

_FAR_FROM_SECTOR_NMI = 300.0
_TIME_ZERO_LINE = re.compile(r"^Time 0 is (\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)", re.MULTILINE)


def read_scenario(given: Record, file: ParsedFile, progress: Progress) -> Scenario:
    file.kind = "a scenario"
    document = validated_document(given)
    limits.require_at_most("flights", len(document.flights), limits.MAX_FLIGHTS)
    limits.require_at_most("no-fly zones", len(document.no_fly), limits.MAX_NO_FLY_ZONES)
    limits.require_at_most("fixes", len(document.fixes), MAX_FIXES)
    projection = _projection(document)
    reader = _ItemReader(projection if document.coordinates == "lonlat" else None, file.summary)
    sector = reader.area(document.sector, "sector")
    context = reader.context = ImportContext(sector, projection, {}, progress)
    for name, position in document.fixes.items():
        with errors_at(f"fixes.{printable(name[:60])}"):
            fix = Fix(printable(name), reader.points([_position(position)])[0])
            context.fixes[fix.name] = fix.point
    flights: dict[str, tuple[int, Flight]] = {}
    for index, item in enumerate(document.flights):
        progress.report(index / len(document.flights))
        flight = reader.flight(item, f"flights[{index}]", context)
        if flights.setdefault(flight.callsign, (index, flight))[0] != index:
            first = flights[flight.callsign][0]
            raise InputError(
                f"flights[{index}]: the callsign {flight.callsign} is already that of flights[{first}]"
            )
    scenario = Scenario(
        values.verbatim_name(document.name or Path(file.name).stem),
        sector,
        tuple(flight for _, flight in flights.values()),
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
    cleared = [flight.with_words_fixed() for flight in scenario.flights if flight.is_spoken]
    return scenario.with_flights(*cleared) if cleared else scenario


def read_instructions(
    given: list[object], flight: Flight, scenario: Scenario, given_s: float
) -> tuple[Instruction, ...]:
    """Instructions for a flight that have the keys of a scenario file, with positions on the plane."""
    limits.require_at_most("instructions", len(given), limits.MAX_INSTRUCTIONS)
    fixes = {fix.name: fix.point for fix in scenario.fixes}
    context, first = ImportContext(scenario.sector, None, fixes, Progress()), flight.route[0]
    reader = _ItemReader(None, Summary()).clearance_reader(flight.route, first.level, first.speed_kt, context)
    return reader.instructions(validated_instructions(given), given_s)


def _time_zero_s(document: ScenarioDocument) -> float | None:
    """The moment of time 0, in seconds since 1970. Before format 3 it was a line of the description."""
    stated = _TIME_ZERO_LINE.search(document.description) if document.format < 3 else None
    text = document.time_zero or (stated and stated[1])
    with suppress(ValueError, OverflowError):
        moment = datetime.fromisoformat(text or "")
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


def _level(value: float | str | None) -> float | None:
    return values.level(value, "fl") if isinstance(value, str) else value


@dataclass
class _ItemReader:
    """`projection` is None where positions are already on the plane."""

    projection: Projection | None
    summary: Summary
    context: ImportContext | None = None

    def points(self, positions: Sequence[Point]) -> list[Point]:
        if self.projection is None or not positions:
            for position in positions:
                require_point("a position", position)
            return list(positions)
        lonlats = np.array([values.checked_lonlat(*position) for position in positions]).reshape(-1, 2)
        points = self.projection.to_plane(lonlats)
        if (
            self.context
            and (
                is_far := ~self.context.near_sector(points, _FAR_FROM_SECTOR_NMI)
                & (np.abs(lonlats[:, 0]) <= 90)
            ).any()
        ):
            swapped = self.context.near_sector(
                self.projection.to_plane(lonlats[is_far, ::-1]), _FAR_FROM_SECTOR_NMI / 10
            )
            if swapped.any():
                lon, lat = lonlats[is_far][swapped][0]
                raise InputError(
                    f"latitude and longitude look swapped in [{lon:g}, {lat:g}]; longitude comes first"
                )
        return [(x, y) for x, y in points.tolist()]

    def area(self, item: AreaItem, place: str) -> Area:
        with errors_at(place):
            polygons = [
                Polygon(self.points(part.boundary), [self.points(hole) for hole in part.holes])
                for part in _parts(item)
            ]
            shape: Polygon | MultiPolygon = MultiPolygon(polygons) if item.parts else polygons[0]
            area = Area(printable(item.name), shape, _level(item.floor), _level(item.ceiling))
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

    def flight(self, item: FlightItem, place: str, context: ImportContext) -> Flight:
        with errors_at(place):
            if sum(speed is not None for speed in (item.mach, item.tas_kt, item.speed_kt)) != 1:
                raise InputError('give either "mach", "tas_kt" or "speed_kt"')
            level = _level(item.level) or 0.0
            limits.require_between("the flight level", level, 0, limits.MAX_LEVEL)
            mach = (
                (values.mach(item.mach) or values.number(item.mach))
                if isinstance(item.mach, str)
                else item.mach
            )
            if mach is not None:
                limits.require_between("the speed as a Mach number", mach, 0.002, 3)
            speed_kt = (item.tas_kt or item.speed_kt or 0.0) if mach is None else mach_to_kt(mach, level)
        filed_key = "route" if item.filed_route is None else "filed_route"
        filed = self._route(getattr(item, filed_key), level, speed_kt, f"{place}.{filed_key}", context)
        clearances: tuple[Clearance, ...] = ()
        if item.filed_route is not None and not self._are_clearances_current(item, place):
            route = self._route(item.route, level, speed_kt, f"{place}.route", context)
            with errors_at(place):
                require_route(printable(item.callsign), route)
                clearances = (Clearance(item.start_s, (Via.along(item.start_s, route),)),)
        with errors_at(place):
            return Flight(
                printable(item.callsign),
                filed,
                item.start_s,
                mach,
                clearances
                or self.clearance_reader(filed, level, speed_kt, context).clearances(item.clearances),
                item.locked,
                gives_airspeed=item.tas_kt is not None,
                type=(item.type or "").strip().upper() or None,
            )

    def clearance_reader(
        self, filed: Route, level: float, speed_kt: float, context: ImportContext
    ) -> ClearanceReader:
        return ClearanceReader(
            filed,
            lambda position: self.points([position])[0],
            context.fix,
            lambda items: self._route(items, level, speed_kt, "points", context),
        )

    def _are_clearances_current(self, item: FlightItem, place: str) -> bool:
        """Whether a flight has clearances, and its route as cleared has not been edited since it was saved."""
        if item.clearances and item.route_checksum not in (None, route_checksum(item.route)):
            cause = f"its route was edited by hand, and is flown in their place: {quoted(item.callsign)}"
            self.summary.add("Left out the clearances of", "flight", cause, [place])
            return False
        return bool(item.clearances)

    def _route(
        self, items: RouteItem, level: float, speed_kt: float, place: str, context: ImportContext
    ) -> Route:
        with errors_at(place):
            limits.require_at_most("points", len(items), limits.MAX_ROUTE_POINTS)
        point_items = [item if isinstance(item, PointItem) else PointItem(item) for item in items]
        positions = [item.at for item in point_items if not isinstance(item.at, str)]
        points: dict[Point, Point] = {}
        # All at once is quick. If one is at fault, taking them singly below finds its place.
        with suppress(InputError):
            points = dict(zip(positions, self.points(positions), strict=True))
        route: list[Waypoint] = []
        for index, item in enumerate(point_items):
            with errors_at(f"{place}[{index}]"):
                if isinstance(item.at, str):
                    fix, point = context.fix(item.at)
                else:
                    fix, point = None, points.get(item.at) or self.points([item.at])[0]
                own_level = _level(item.level)
            level = level if own_level is None else own_level
            speed_kt = speed_kt if item.speed_kt is None else item.speed_kt
            name = values.verbatim_name(item.name) or fix
            if route and math.dist(route[-1].point, point) < SAME_POINT_NMI:
                self.summary.repaired("route", REPEATED_POINT_MESSAGE, f"{place}[{index}]")
                name = route.pop().name or name
            route.append(Waypoint(point, level, speed_kt, name, item.overfly))
        return tuple(route)
