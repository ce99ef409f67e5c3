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
from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import InputError
from atc_desktop.model.flight import Flight, Route, Waypoint
from atc_desktop.model.limits import require_between
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.units import Point, mach_to_kt

_FASTEST_MACH = 3.0


class Strip(NamedTuple):
    """A flight as text, as on a flight strip."""

    callsign: str
    route: str
    level: str
    speed: str
    entry: str


def strip_of(flight: Flight, scenario: Scenario) -> Strip:
    route, fixes = flight.filed or flight.route, {fix.name for fix in scenario.fixes}
    return Strip(
        flight.callsign,
        " ".join(w.name if w.name in fixes and w.name else _point_text(w.point, scenario) for w in route),
        f"{route[0].level:.0f}",
        f"M{flight.mach:.2f}" if flight.mach else f"{route[0].speed_kt:.0f}",
        clock_text(flight.start_s),
    )


def new_strip(scenario: Scenario, places: Sequence[Point], now_s: float) -> Strip:
    fixes = {fix.point: fix.name for fix in scenario.fixes}
    floor, ceiling = scenario.sector.levels
    return Strip(
        free_name("NEW", {flight.callsign for flight in scenario.flights}),
        " ".join(fixes.get(place) or _point_text(place, scenario) for place in places),
        f"{min(max(350, floor), ceiling):.0f}",
        "M0.78",
        clock_text(now_s),
    )


def with_strip(scenario: Scenario, strip: Strip, old: Flight | None = None) -> Scenario:
    """Add a flight or change the `old` one. Whatever was not retyped stays exactly as it was."""
    strip = Strip(*(field.strip() for field in strip))
    before = None if old is None else strip_of(old, scenario)
    if old and before and strip[1:] == before[1:]:
        flight = replace(old, callsign=strip.callsign)
    else:
        level = _number("the flight level", strip.level.upper().removeprefix("FL"))
        speed_kt, mach = _speed(strip.speed, level)
        if old and before and strip.route == before.route:
            route = _adjusted(old.filed or old.route, level, speed_kt, strip, before)
        else:
            route = tuple(Waypoint(p, level, speed_kt, name) for p, name in _places(strip.route, scenario))
        start_s = old.start_s if old and before and strip.entry == before.entry else _time_s(strip.entry)
        flight = Flight(strip.callsign, route, start_s, mach, locked=bool(old and old.locked))
    if old is None:
        return replace(scenario, flights=(*scenario.flights, flight))
    return replace(
        scenario, flights=tuple(flight if f.callsign == old.callsign else f for f in scenario.flights)
    )


def without_flight(scenario: Scenario, callsign: str) -> Scenario:
    return replace(scenario, flights=tuple(f for f in scenario.flights if f.callsign != callsign))


def as_filed(scenario: Scenario) -> Scenario:
    return scenario.with_flights(
        *(replace(f, route=f.filed, filed=None) for f in scenario.flights if f.filed)
    )


def with_new_zone(scenario: Scenario, corners: Sequence[Point]) -> Scenario:
    if len(corners) < 3:
        raise InputError("a no-fly zone needs at least three corners")
    zone = Area(free_name("ZONE", {zone.name for zone in scenario.no_fly}), Polygon(corners))
    return replace(scenario, no_fly=(*scenario.no_fly, zone))


def with_zone(scenario: Scenario, old: Area, new: Area | None) -> Scenario:
    """Put one zone in the place of another, or with None remove it."""
    zones = (new if zone is old else zone for zone in scenario.no_fly)
    return replace(scenario, no_fly=tuple(zone for zone in zones if zone is not None))


def moved(zone: Area, start: Point, end: Point) -> Area:
    return replace(zone, shape=affinity.translate(zone.shape, end[0] - start[0], end[1] - start[1]))


def free_name(stem: str, taken: Collection[str]) -> str:
    return next(name for number in itertools.count(1) if (name := f"{stem}{number}") not in taken)


def _adjusted(route: Route, level: float, speed_kt: float, strip: Strip, before: Strip) -> Route:
    """A route keeps its climbs and changes of speed when its first level or speed is retyped."""
    climb = 0.0 if strip.level == before.level else level - route[0].level
    is_same_speed = strip.speed == before.speed and not (climb and strip.speed.startswith("M"))
    factor = 1.0 if is_same_speed else speed_kt / route[0].speed_kt
    return tuple(replace(w, level=w.level + climb, speed_kt=w.speed_kt * factor) for w in route)


def _point_text(point: Point, scenario: Scenario) -> str:
    if scenario.projection is None or scenario.coordinates == "nmi":
        return f"{point[0]:.2f},{point[1]:.2f}"
    lon, lat = scenario.projection.to_globe(point)
    return f"{abs(lat):.4f}{'NS'[int(lat < 0)]},{abs(lon):.4f}{'EW'[int(lon < 0)]}"


def _places(text: str, scenario: Scenario) -> list[tuple[Point, str | None]]:
    fixes = {fix.name.upper(): fix for fix in scenario.fixes}
    places: list[tuple[Point, str | None]] = []
    for word in re.sub(r"\s*,\s*", ",", text.upper()).split():
        if word in fixes:
            places.append((fixes[word].point, fixes[word].name))
        elif "," in word:
            places.append((_point(word, scenario), None))
        else:
            near = difflib.get_close_matches(word, fixes, 1)
            raise InputError(f"there is no fix {word}" + (f"; did you mean {near[0]}?" if near else ""))
    return places


def _point(word: str, scenario: Scenario) -> Point:
    if scenario.projection is None or scenario.coordinates == "nmi":
        east, _, north = word.partition(",")
        return _number("a position", east), _number("a position", north)
    found = re.fullmatch(r"([\d.]+)([NS]),([\d.]+)([EW])", word)
    if not found:
        raise InputError(f"{word} is not a position such as 52.3N,4.75E")
    lat, lon = _number("a latitude", found[1]), _number("a longitude", found[3])
    require_between("latitude", lat, 0, 90)
    require_between("longitude", lon, 0, 180)
    x, y = scenario.projection.to_plane((-lon if found[4] == "W" else lon, -lat if found[2] == "S" else lat))
    return float(x), float(y)


def _speed(text: str, level: float) -> tuple[float, float | None]:
    value = _number("the speed", text.upper().removeprefix("M").removesuffix("KT"))
    if value > _FASTEST_MACH and not text.upper().startswith("M"):
        return value, None
    require_between("the Mach number", value, 0.1, _FASTEST_MACH)
    return mach_to_kt(value, level), value


def _time_s(text: str) -> float:
    found = re.fullmatch(r"(-?)(\d{1,4}):([0-5]\d):([0-5]\d)", text)
    if not found:
        raise InputError(f"the entry time must be hours, minutes and seconds, such as 00:02:30, not {text!r}")
    return (-1 if found[1] else 1) * float(int(found[2]) * 3600 + int(found[3]) * 60 + int(found[4]))


def _number(what: str, text: str) -> float:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{what} must be a number, not {text!r}")
    return value
