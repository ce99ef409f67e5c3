"""Our own scenario file, format 1."""

from collections.abc import Callable
from typing import Literal

import msgspec
from shapely import MultiPolygon, Polygon

from atc_desktop.formats.text import at, quoted, suggestion
from atc_desktop.model.airspace import Area, Fix, Line
from atc_desktop.model.errors import InputError
from atc_desktop.model.flight import Flight, Route, Waypoint
from atc_desktop.model.projection import Projection
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.units import Point, mach_to_kt

Ring = list[Point]


class _Strict(msgspec.Struct, forbid_unknown_fields=True):
    pass


class _Part(_Strict):
    boundary: Ring
    holes: list[Ring] = []


class _Area(_Strict):
    name: str
    boundary: Ring | None = None
    holes: list[Ring] = []
    parts: list[_Part] = []
    floor: float | None = None
    ceiling: float | None = None


class _Point(_Strict):
    at: str | Point
    name: str | None = None
    level: float | None = None
    speed_kt: float | None = None
    overfly: bool = False


class _Flight(_Strict):
    callsign: str
    route: list[str | Point | _Point]
    level: float
    mach: float | None = None
    speed_kt: float | None = None
    start_s: float = 0.0
    filed_route: list[str | Point | _Point] | None = None
    locked: bool = False


class _Line(_Strict):
    points: Ring
    name: str = ""


class _File(_Strict):
    format: int
    name: str
    coordinates: Literal["nmi", "lonlat"]
    sector: _Area
    description: str = ""
    origin: Point | None = None
    fixes: dict[str, Point] = {}
    no_fly: list[_Area] = []
    lines: list[_Line] = []
    flights: list[_Flight] = []


def read_scenario(text: str) -> Scenario:
    try:
        file = msgspec.json.decode(text, type=_File)
    except msgspec.MsgspecError as error:
        raise InputError(str(error)) from None
    projection = Projection(*file.origin) if file.origin else None
    if file.coordinates == "lonlat" and projection is None:
        projection = Projection.around(
            file.sector.boundary or [p for a in file.sector.parts for p in a.boundary]
        )

    def plane(ring: Ring) -> Ring:
        if file.coordinates == "nmi" or projection is None:
            return ring
        return [(x, y) for x, y in projection.to_plane(ring).tolist()]

    def area(item: _Area) -> Area:
        parts = [_Part(item.boundary, item.holes)] if item.boundary else item.parts
        polygons = [Polygon(plane(part.boundary), [plane(hole) for hole in part.holes]) for part in parts]
        shape = polygons[0] if item.boundary else MultiPolygon(polygons)
        return Area(item.name, shape, item.floor, item.ceiling)

    fixes = {name: plane([point])[0] for name, point in file.fixes.items()}
    flights = []
    for index, item in enumerate(file.flights):
        with at(f"flights[{index}]"):
            flights.append(_flight(item, fixes, plane))
    return Scenario(
        file.name,
        area(file.sector),
        tuple(flights),
        tuple(map(area, file.no_fly)),
        tuple(Fix(name, point) for name, point in fixes.items()),
        tuple(Line(line.name, tuple(plane(line.points))) for line in file.lines),
        projection,
        file.coordinates,
        file.description,
    )


def _flight(item: _Flight, fixes: dict[str, Point], plane: Callable[[Ring], Ring]) -> Flight:
    if (item.mach is None) == (item.speed_kt is None):
        raise InputError('give either "mach" or "speed_kt"')

    def route(points: list[str | Point | _Point]) -> Route:
        level = item.level
        speed_kt = item.speed_kt or mach_to_kt(item.mach or 0.0, level)
        waypoints = []
        for given in points:
            point = given if isinstance(given, _Point) else _Point(given)
            level = level if point.level is None else point.level
            speed_kt = speed_kt if point.speed_kt is None else point.speed_kt
            if not isinstance(point.at, str):
                waypoints.append(Waypoint(plane([point.at])[0], level, speed_kt, point.name, point.overfly))
            elif point.at in fixes:
                waypoints.append(Waypoint(fixes[point.at], level, speed_kt, point.at, point.overfly))
            else:
                raise InputError(f"unknown fix {quoted(point.at)}{suggestion(point.at, fixes)}")
        return tuple(waypoints)

    filed = None if item.filed_route is None else route(item.filed_route)
    return Flight(item.callsign, route(item.route), item.start_s, item.mach, filed, item.locked)
