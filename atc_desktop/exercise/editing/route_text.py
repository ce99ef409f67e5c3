"""A route as it is typed: the names of fixes, and positions."""

import difflib
import math
import re

from atc_desktop.exercise.editing.fields import parse_number
from atc_desktop.model.airspace import Fix, require_point
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import require_between
from atc_desktop.model.route import SAME_POINT_NMI, Route
from atc_desktop.model.units import Point
from atc_desktop.traffic.scenario import Scenario

_POSITION = re.compile(r"[-+]?[\d.]+[NS]?,")


def point_text(point: Point, scenario: Scenario, name: str | None = None) -> str:
    """A point as one word for `parse_route`: the name given, or that of a fix there, or else the position."""
    there = (fix.name for fix in scenario.fixes if math.dist(fix.point, point) < SAME_POINT_NMI)
    if word := next((text for text in (name, *there) if text and route_words(text) == [text.upper()]), None):
        return word
    if scenario.projection is None or scenario.coordinates == "nmi":
        return f"{round(point[0], 2) + 0.0:g},{round(point[1], 2) + 0.0:g}"
    lon, lat = scenario.projection.to_globe(point).round(4).tolist()
    return f"{abs(lat):.7g}{'NS'[lat < 0]},{abs(lon):.7g}{'EW'[lon < 0]}"


def parse_route(text: str, scenario: Scenario, own: Route = ()) -> list[tuple[Point, str | None]]:
    """The points of a typed route, with the names of those that are fixes or a flight's `own` waypoints."""
    fixes = _fixes(scenario) | {
        waypoint.name.upper(): Fix(waypoint.name, waypoint.point) for waypoint in own if waypoint.name
    }
    found: list[tuple[Point, str | None]] = []
    for word in route_words(text):
        if word in fixes:
            found.append((fixes[word].point, fixes[word].name))
        elif "," in word:
            found.append((_parse_point(word, scenario), None))
        else:
            near = difflib.get_close_matches(word, fixes, 1)
            raise InputError(f"there is no fix {word}" + (f"; did you mean {near[0]}?" if near else ""))
    return found


def _fixes(scenario: Scenario) -> dict[str, Fix]:
    return {fix.name.upper(): fix for fix in scenario.fixes}


def route_words(text: str) -> list[str]:
    """Split a typed route into words. A comma joins the halves of a position, or parts two fixes."""
    joined = re.sub(r"(?<!\S)([-+]?[\d.]+[NS]?)\s*,\s*", r"\1,", text.upper())
    return [
        part
        for word in joined.split()
        for part in ([word] if _POSITION.match(word) else word.split(","))
        if part
    ]


def _parse_point(word: str, scenario: Scenario) -> Point:
    if scenario.projection is None or scenario.coordinates == "nmi":
        east, _, north = word.partition(",")
        point = parse_number("a position", east), parse_number("a position", north)
        require_point("the route", point)
        return point
    found = re.fullmatch(r"([\d.]+)([NS]),([\d.]+)([EW])", word)
    if not found:
        raise InputError(f"{word} is not a position such as 52.3N,4.75E")
    lat, lon = parse_number("a latitude", found[1]), parse_number("a longitude", found[3])
    require_between("latitude", lat, 0, 90)
    require_between("longitude", lon, 0, 180)
    x, y = scenario.projection.to_plane((-lon if found[4] == "W" else lon, -lat if found[2] == "S" else lat))
    return float(x), float(y)
