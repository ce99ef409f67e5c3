"""Edits to a scenario: flights as they are typed, and no-fly zones as they are drawn."""

import difflib
import itertools
import math
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from shapely import Polygon, affinity

from atc_desktop.exercise.clock import clock_text
from atc_desktop.model.airspace import Area, Fix, require_point
from atc_desktop.model.errors import InputError
from atc_desktop.model.flight import SAME_POINT_NMI, Flight, Waypoint
from atc_desktop.model.limits import MAX_LEVEL, require_between
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.units import Point, mach_to_kt

_FASTEST_MACH = 3.0
_POSITION = re.compile(r"[-+]?[\d.]+[NS]?,")


class Strip(NamedTuple):
    """A flight as it is typed, as on a flight strip."""

    callsign: str
    route: str
    level: str
    speed: str
    entry: str
    locked: bool = False


def strip_of(flight: Flight, scenario: Scenario) -> Strip:
    route = flight.filed or flight.route
    return Strip(
        flight.callsign,
        " ".join(point_text(waypoint.point, scenario, waypoint.name) for waypoint in route),
        f"{route[0].level:.0f}",
        f"M{flight.mach:.3g}" if flight.mach else f"{route[0].speed_kt:.0f}",
        clock_text(flight.start_s),
        flight.locked,
    )


def new_strip(scenario: Scenario, now_s: float) -> Strip:
    callsign = _free_name("NEW", {flight.callsign for flight in scenario.flights})
    return Strip(callsign, "", f"{scenario.sector.cruising_level(350):.0f}", "M0.78", clock_text(now_s))


def with_strip(scenario: Scenario, strip: Strip, old: Flight | None = None) -> Scenario:
    """Add a flight or change the `old` one. Whatever was not retyped stays exactly as it was."""
    if any(flight.callsign == strip.callsign and flight is not old for flight in scenario.flights):
        raise InputError(f"there is already a flight {strip.callsign}")
    if old is not None:
        changed = _changed(old, strip, scenario)
        return replace(scenario, flights=tuple(changed if f is old else f for f in scenario.flights))
    level = _level("the flight level", strip.level)
    speed_kt, mach = _speed(strip.speed, level)
    route = tuple(Waypoint(point, level, speed_kt, name) for point, name in places(strip.route, scenario))
    return scenario.with_flights(
        Flight(strip.callsign, route, _time_s(strip.entry), mach, locked=strip.locked)
    )


def _changed(old: Flight, strip: Strip, scenario: Scenario) -> Flight:
    """A route keeps its climbs and changes of speed when its first level or speed is retyped."""
    before = strip_of(old, scenario)
    if strip == before._replace(callsign=strip.callsign, locked=strip.locked):
        return replace(old, callsign=strip.callsign, locked=strip.locked)
    route = old.filed or old.route
    first = route[0]
    if strip.route != before.route:
        # A point whose word is still there keeps its exact place, its level and its speed.
        kept = dict(zip(before.route.upper().split(), route, strict=True))
        waypoints: list[Waypoint] = []
        for word, (point, name) in zip(_words(strip.route), places(strip.route, scenario), strict=True):
            last = waypoints[-1] if waypoints else first
            waypoints.append(kept.get(word) or Waypoint(point, last.level, last.speed_kt, name))
        route = tuple(waypoints)
    level = first.level if strip.level == before.level else _level("the flight level", strip.level)
    speed_kt, mach = first.speed_kt, old.mach
    if strip.speed != before.speed:
        speed_kt, mach = _speed(strip.speed, level)
    elif mach is not None and level != first.level:
        speed_kt = mach_to_kt(mach, level)
    route = tuple(
        replace(
            w, level=w.level + (level - route[0].level), speed_kt=w.speed_kt * (speed_kt / route[0].speed_kt)
        )
        for w in route
    )
    start_s = old.start_s if strip.entry == before.entry else _time_s(strip.entry)
    return Flight(strip.callsign, route, start_s, mach, locked=strip.locked)


def without_flight(scenario: Scenario, callsign: str) -> Scenario:
    return replace(scenario, flights=tuple(f for f in scenario.flights if f.callsign != callsign))


def as_filed(scenario: Scenario) -> Scenario:
    return scenario.with_flights(
        *(replace(f, route=f.filed, filed=None) for f in scenario.flights if f.filed)
    )


def with_new_zone(scenario: Scenario, corners: Sequence[Point]) -> Scenario:
    if len(corners) < 3:
        raise InputError("a no-fly zone needs at least three corners")
    zone = Area(_free_name("ZONE", {zone.name for zone in scenario.no_fly}), Polygon(corners))
    return replace(scenario, no_fly=(*scenario.no_fly, zone))


def with_zone(scenario: Scenario, old: Area, new: Area | None) -> Scenario:
    """Put one zone in the place of another, or with None remove it."""
    zones = (new if zone is old else zone for zone in scenario.no_fly)
    return replace(scenario, no_fly=tuple(zone for zone in zones if zone is not None))


def moved(zone: Area, start: Point, end: Point) -> Area:
    return replace(zone, shape=affinity.translate(zone.shape, end[0] - start[0], end[1] - start[1]))


def limit_text(level: float | None) -> str:
    return "" if level is None else f"{level:.6g}"


def retyped(zone: Area, name: str, floor: str, ceiling: str, scenario: Scenario) -> Area:
    """An empty floor or ceiling is no limit."""
    name = name.strip()
    if name != zone.name and any(other.name == name for other in scenario.no_fly):
        raise InputError(f"there is already a no-fly zone {name}")

    def limit(what: str, text: str, old: float | None) -> float | None:
        if text == limit_text(old):
            return old
        return _level(what, text) if text.strip() else None

    return Area(
        name, zone.shape, limit("the floor", floor, zone.floor), limit("the ceiling", ceiling, zone.ceiling)
    )


def point_text(point: Point, scenario: Scenario, name: str | None = None) -> str:
    """One word that `places` reads back: the name, if it is that of a fix there, or else the position."""
    if name and _words(name) == [name.upper()]:
        fix = _fixes(scenario).get(name.upper())
        if fix is not None and math.dist(fix.point, point) < SAME_POINT_NMI:
            return name
    if scenario.projection is None or scenario.coordinates == "nmi":
        return f"{round(point[0], 2) + 0.0:g},{round(point[1], 2) + 0.0:g}"
    lon, lat = scenario.projection.to_globe(point).round(4).tolist()
    return f"{abs(lat):.7g}{'NS'[lat < 0]},{abs(lon):.7g}{'EW'[lon < 0]}"


def places(text: str, scenario: Scenario) -> list[tuple[Point, str | None]]:
    """The points of a typed route, with the names of those that are fixes."""
    fixes = _fixes(scenario)
    found: list[tuple[Point, str | None]] = []
    for word in _words(text):
        if word in fixes:
            found.append((fixes[word].point, fixes[word].name))
        elif "," in word:
            found.append((_point(word, scenario), None))
        else:
            near = difflib.get_close_matches(word, fixes, 1)
            raise InputError(f"there is no fix {word}" + (f"; did you mean {near[0]}?" if near else ""))
    return found


def _free_name(stem: str, taken: Collection[str]) -> str:
    return next(name for number in itertools.count(1) if (name := f"{stem}{number}") not in taken)


def _fixes(scenario: Scenario) -> dict[str, Fix]:
    return {fix.name.upper(): fix for fix in scenario.fixes}


def _words(text: str) -> list[str]:
    """A comma joins the halves of a position, and elsewhere only parts two fixes."""
    joined = re.sub(r"(?<!\S)([-+]?[\d.]+[NS]?)\s*,\s*", r"\1,", text.upper())
    return [
        part
        for word in joined.split()
        for part in ([word] if _POSITION.match(word) else word.split(","))
        if part
    ]


def _point(word: str, scenario: Scenario) -> Point:
    if scenario.projection is None or scenario.coordinates == "nmi":
        east, _, north = word.partition(",")
        point = _number("a position", east), _number("a position", north)
        require_point("the route", point)
        return point
    found = re.fullmatch(r"([\d.]+)([NS]),([\d.]+)([EW])", word)
    if not found:
        raise InputError(f"{word} is not a position such as 52.3N,4.75E")
    lat, lon = _number("a latitude", found[1]), _number("a longitude", found[3])
    require_between("latitude", lat, 0, 90)
    require_between("longitude", lon, 0, 180)
    x, y = scenario.projection.to_plane((-lon if found[4] == "W" else lon, -lat if found[2] == "S" else lat))
    return float(x), float(y)


def _level(what: str, text: str) -> float:
    level = _number(what, text.strip().upper().removeprefix("FL"))
    require_between(what, level, 0, MAX_LEVEL)
    return level


def _speed(text: str, level: float) -> tuple[float, float | None]:
    """Knots, and the Mach number if it was given as one: M0.78, M.78, M78 or 0.78."""
    digits = re.sub(r"^M0?(\d\d)$", r".\1", text.upper()).removeprefix("M").removesuffix("KT")
    value = _number("the speed", digits)
    if value > _FASTEST_MACH and not text.upper().startswith("M"):
        return value, None
    require_between("the Mach number", value, 0.1, _FASTEST_MACH)
    return mach_to_kt(value, level), value


def _time_s(text: str) -> float:
    found = re.fullmatch(r"(-?)(\d{1,4}):([0-5]\d):([0-5]\d)", text)
    if not found:
        raise InputError("the entry time must be hours, minutes and seconds, such as 00:02:30")
    return (-1 if found[1] else 1) * float(int(found[2]) * 3600 + int(found[3]) * 60 + int(found[4]))


def _number(what: str, text: str) -> float:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{what} must be a number" + (f', not "{text}"' if text else ""))
    return value
