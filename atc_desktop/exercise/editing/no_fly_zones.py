"""Adding, moving, changing and deleting no-fly zones."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from shapely import Polygon, affinity

from atc_desktop.exercise.clock import clock_text
from atc_desktop.exercise.editing.fields import (
    parse_direction_deg,
    parse_knots,
    parse_level,
    parse_time_s,
    unused_name,
)
from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_DRIFT_KT
from atc_desktop.model.units import Point, ahead, heading_deg, heading_text, point_of
from atc_desktop.traffic.scenario import Scenario


class NoFlyZoneFields(NamedTuple):
    """A no-fly zone as typed. An empty field is no limit, or no motion. `towards` is from true north."""

    name: str
    floor: str
    ceiling: str
    start: str
    end: str
    towards: str
    speed: str


def shown_offset(no_fly_zone: Area, time_s: float) -> complex:
    """How far from its shape a no-fly zone is shown. Before its hours, it is shown where it will start."""
    return no_fly_zone.offset_at(max(time_s, no_fly_zone.hours[0]))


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


def motion_texts(no_fly_zone: Area, scenario: Scenario) -> tuple[str, str]:
    """The text of a no-fly zone's true direction and of its knots, both empty if it does not move."""
    if not no_fly_zone.velocity_kt:
        return "", ""
    towards_deg = heading_deg((0, 0), point_of(no_fly_zone.velocity_kt)) - _north_deg(no_fly_zone, scenario)
    return heading_text(towards_deg), f"{abs(no_fly_zone.velocity_kt):.3g}"


def fields_of(no_fly_zone: Area, scenario: Scenario) -> NoFlyZoneFields:
    floor, ceiling = ("" if x is None else f"{x:.6g}" for x in (no_fly_zone.floor, no_fly_zone.ceiling))
    start, end = ("" if x is None else clock_text(x) for x in (no_fly_zone.from_s, no_fly_zone.until_s))
    return NoFlyZoneFields(no_fly_zone.name, floor, ceiling, start, end, *motion_texts(no_fly_zone, scenario))


def edited_no_fly_zone(old: Area, typed: NoFlyZoneFields, scenario: Scenario, time_s: float) -> Area:
    """A no-fly zone with the typed fields, still shown in the same place at `time_s`.

    Whatever was not retyped stays exactly as it was.
    """
    before = fields_of(old, scenario)
    if typed.name != old.name and any(other.name == typed.name for other in scenario.no_fly):
        raise InputError(f"there is already a no-fly zone {typed.name}")

    def limit(field: str, parse: Callable[[str, str], float], kept: float | None) -> float | None:
        text = getattr(typed, field)
        return kept if text == getattr(before, field) else parse(f"the {field}", text) if text else None

    has_same_motion = (typed.towards, typed.speed) == (before.towards, before.speed)
    new = replace(
        old,
        name=typed.name,
        floor=limit("floor", parse_level, old.floor),
        ceiling=limit("ceiling", parse_level, old.ceiling),
        from_s=limit("start", parse_time_s, old.from_s),
        until_s=limit("end", parse_time_s, old.until_s),
        velocity_kt=old.velocity_kt if has_same_motion else _velocity_kt(typed, _north_deg(old, scenario)),
    )
    shift = shown_offset(old, time_s) - shown_offset(new, time_s)
    return moved_no_fly_zone(new, (0, 0), point_of(shift)) if shift else new


def _velocity_kt(typed: NoFlyZoneFields, north_deg: float) -> complex:
    speed_kt = parse_knots("the speed", typed.speed, MAX_DRIFT_KT) if typed.speed else 0.0
    if not speed_kt:
        return 0j
    return complex(*ahead((0, 0), parse_direction_deg("the direction", typed.towards) + north_deg, speed_kt))


def _north_deg(no_fly_zone: Area, scenario: Scenario) -> float:
    middle = no_fly_zone.shape.centroid
    return scenario.north_deg((middle.x, middle.y))
