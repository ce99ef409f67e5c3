"""Changing the sector and its fixes."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from atc_desktop.exercise.editing.route_text import route_words
from atc_desktop.model.airspace import Area, Fix
from atc_desktop.model.errors import InputError
from atc_desktop.model.flight_plan import Place
from atc_desktop.model.units import Point
from atc_desktop.traffic.scenario import Scenario

UNTITLED = "Untitled"
_BLANK_HALF_WIDTH_NMI = 75


def blank_airspace() -> Scenario:
    """A square on an empty plane, for a sector to be drawn in its place."""
    half = _BLANK_HALF_WIDTH_NMI
    return Scenario(UNTITLED, Area("SECTOR", shapely.box(-half, -half, half, half)))


def with_boundary(scenario: Scenario, corners: Sequence[Point]) -> Scenario:
    if len(corners) < 3:
        raise InputError("a sector needs at least three corners")
    return replace(scenario, sector=replace(scenario.sector, shape=shapely.Polygon(corners)))


def with_fix(scenario: Scenario, name: str, point: Point, old: Fix | None = None) -> Scenario:
    """Add a fix, or rename the `old` one, in the routes that pass it too."""
    name = name.upper()
    if route_words(name) != [name] or "," in name:
        raise InputError("the name of a fix is one word, such as REDFA")
    if any(fix.name.upper() == name for fix in scenario.fixes if fix is not old):
        raise InputError(f"there is already a fix {name}")
    if old is None:
        return replace(scenario, fixes=(*scenario.fixes, Fix(name, point)))
    fixes = tuple(Fix(name, old.point) if fix is old else fix for fix in scenario.fixes)
    return _renamed_in_routes(replace(scenario, fixes=fixes), old.name, name)


def without_fix(scenario: Scenario, old: Fix) -> Scenario:
    """The scenario without a fix. Routes that pass it keep their shape."""
    fixes = tuple(fix for fix in scenario.fixes if fix is not old)
    return _renamed_in_routes(replace(scenario, fixes=fixes), old.name, None)


def _renamed_in_routes(scenario: Scenario, old: str, new: str | None) -> Scenario:
    def renamed(place: Place) -> Place:
        return (new, place[1]) if place[0] == old else place

    flights = ((flight, flight.with_places(renamed)) for flight in scenario.flights)
    return scenario.with_flights(*(after for before, after in flights if after != before))
