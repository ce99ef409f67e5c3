"""Changing the sector and its fixes."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from atc_desktop.exercise.editing.route_text import route_words
from atc_desktop.model.airspace import Area, Fix
from atc_desktop.model.errors import InputError
from atc_desktop.model.route import Route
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
    """Routes that pass it keep their shape."""
    fixes = tuple(fix for fix in scenario.fixes if fix is not old)
    return _renamed_in_routes(replace(scenario, fixes=fixes), old.name, None)


def _renamed_in_routes(scenario: Scenario, old: str, new: str | None) -> Scenario:
    def renamed(route: Route) -> Route:
        return tuple(replace(each, name=new) if each.name == old else each for each in route)

    named = (
        each for each in scenario.flights if any(w.name == old for w in (*each.route, *(each.filed or ())))
    )
    return scenario.with_flights(
        *(
            replace(each, route=renamed(each.route), filed=each.filed and renamed(each.filed))
            for each in named
        )
    )
