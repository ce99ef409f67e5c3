"""Adding, moving, changing and deleting no-fly zones."""

from collections.abc import Sequence
from dataclasses import replace

from shapely import Polygon, affinity

from atc_desktop.exercise.editing.fields import parse_level, unused_name
from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import InputError
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.units import Point


def with_new_no_fly_zone(scenario: Scenario, corners: Sequence[Point]) -> Scenario:
    if len(corners) < 3:
        raise InputError("a no-fly zone needs at least three corners")
    no_fly_zone = Area(
        unused_name("ZONE", {no_fly_zone.name for no_fly_zone in scenario.no_fly}), Polygon(corners)
    )
    return replace(scenario, no_fly=(*scenario.no_fly, no_fly_zone))


def replace_no_fly_zone(scenario: Scenario, old: Area, new: Area | None) -> Scenario:
    """Put one zone in the place of another, or with None remove it."""
    no_fly_zones = (new if no_fly_zone is old else no_fly_zone for no_fly_zone in scenario.no_fly)
    return replace(
        scenario, no_fly=tuple(no_fly_zone for no_fly_zone in no_fly_zones if no_fly_zone is not None)
    )


def moved_no_fly_zone(no_fly_zone: Area, start: Point, end: Point) -> Area:
    return replace(
        no_fly_zone, shape=affinity.translate(no_fly_zone.shape, end[0] - start[0], end[1] - start[1])
    )


def level_limit_text(level: float | None) -> str:
    return "" if level is None else f"{level:.6g}"


def edited_no_fly_zone(no_fly_zone: Area, name: str, floor: str, ceiling: str, scenario: Scenario) -> Area:
    """An empty floor or ceiling is no limit."""
    name = name.strip()
    if name != no_fly_zone.name and any(other.name == name for other in scenario.no_fly):
        raise InputError(f"there is already a no-fly zone {name}")

    def limit(what: str, text: str, old: float | None) -> float | None:
        if text == level_limit_text(old):
            return old
        return parse_level(what, text) if text.strip() else None

    return Area(
        name,
        no_fly_zone.shape,
        limit("the floor", floor, no_fly_zone.floor),
        limit("the ceiling", ceiling, no_fly_zone.ceiling),
    )
