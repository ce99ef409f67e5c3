"""Writes our own scenario file as a person would type it: one flight a line, and defaults left out."""

import math
from typing import Any

import msgspec
import numpy as np
import shapely
from numpy.typing import ArrayLike

from atc_desktop.formats.drift import Drift
from atc_desktop.formats.json_layout import json_text
from atc_desktop.formats.parsing.times import moment
from atc_desktop.formats.scenario.clearances import ClearanceWriter, route_checksum
from atc_desktop.formats.scenario.schema import RouteItem
from atc_desktop.formats.scenario.wind import wind_value
from atc_desktop.model.airspace import Area
from atc_desktop.model.route import Route
from atc_desktop.model.units import Point, mach_to_kt
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

# A step of 1e-11° is 6e-10 nmi: too fine to matter, yet it gives typed degrees back as they were typed.
_DEGREE_DECIMALS = 11
_AT_FIX_NMI = 1e-9


def scenario_text(scenario: Scenario) -> str:
    return json_text(scenario_document(scenario))


def scenario_document(scenario: Scenario, *, is_for_log: bool = False) -> dict[str, Any]:
    """The keys of a scenario file. In a log, a flight needs no fixes, nor a route beside its clearances."""
    projection = scenario.projection
    fixes = {fix.name: fix.point for fix in scenario.fixes}
    return _without_none(
        format=_oldest_format(scenario),
        name=scenario.name,
        description=scenario.description or None,
        time_zero=None if scenario.time_zero_s is None else moment(scenario.time_zero_s).isoformat(),
        coordinates=scenario.coordinates,
        origin=projection and [projection.lon, projection.lat],
        sector=_area(scenario.sector, scenario),
        fixes={name: _positions(point, scenario) for name, point in fixes.items()} or None,
        no_fly=[_area(no_fly_zone, scenario) for no_fly_zone in scenario.no_fly] or None,
        lines=[{"name": line.name, "points": _positions(line.points, scenario)} for line in scenario.lines]
        or None,
        flights=[
            _flight(flight, {} if is_for_log else fixes, scenario, is_for_log) for flight in scenario.flights
        ],
        wind=wind_value(scenario),
    )


def _oldest_format(scenario: Scenario) -> int:
    """The oldest format that can hold a scenario, so that older versions open whatever they can."""
    has_clearances = any(flight.clearances and not flight.sent_route for flight in scenario.flights)
    has_exit_levels = any(flight.exit_level is not None for flight in scenario.flights)
    if has_clearances or has_exit_levels or scenario.time_zero_s is not None:
        return 3
    is_plain = (
        scenario.wind.is_still
        and all(zone.is_permanent for zone in scenario.no_fly)
        and not any(each.type or (each.gives_airspeed and each.mach is None) for each in scenario.flights)
    )
    return 1 if is_plain else 2


def _without_none(**values: object) -> dict[str, object]:
    return {key: value for key, value in values.items() if value is not None}


def _positions(points: ArrayLike, scenario: Scenario) -> Any:
    if scenario.coordinates == "lonlat" and scenario.projection is not None:
        return scenario.projection.to_globe(points).round(_DEGREE_DECIMALS).tolist()
    return np.asarray(points, dtype=float).tolist()


def _area(area: Area, scenario: Scenario) -> dict[str, object]:
    parts = []
    for polygon in shapely.get_parts(area.shape):
        rings = [_positions(shapely.get_coordinates(r)[:-1], scenario) for r in shapely.get_rings(polygon)]
        parts.append(_without_none(boundary=rings[0], holes=rings[1:] or None))
    outline = parts[0] if isinstance(area.shape, shapely.Polygon) else {"parts": parts}
    drift = Drift.of(area, scenario.projection)
    return _without_none(
        name=area.name,
        floor=area.floor,
        ceiling=area.ceiling,
        from_s=area.from_s,
        until_s=area.until_s,
        moving=drift and drift._asdict(),
        **outline,
    )


def _flight(
    flight: Flight, fixes: dict[str, Point], scenario: Scenario, is_for_log: bool
) -> dict[str, object]:
    first = flight.route[0]
    first_speed_kt = first.speed_kt if flight.mach is None else mach_to_kt(flight.mach, first.level)

    def points(route: Route) -> list[object]:
        level = first.level
        # A route that gives no speed is read as holding the Mach number, at whichever level it is.
        is_sent_elsewhere = route is not flight.route and any(each.level != level for each in route)
        speed_kt = None if flight.mach and is_sent_elsewhere else first_speed_kt
        written: list[object] = []
        for waypoint in route:
            fix = fixes.get(waypoint.name or "")
            at_fix = fix is not None and math.dist(fix, waypoint.point) < _AT_FIX_NMI
            point = _without_none(
                at=waypoint.name if at_fix else _positions(waypoint.point, scenario),
                name=None if at_fix else waypoint.name,
                level=None if waypoint.level == level else waypoint.level,
                speed_kt=None if waypoint.speed_kt == speed_kt else waypoint.speed_kt,
                overfly=waypoint.overfly or None,
            )
            written.append(point if len(point) > 1 else point["at"])
            level, speed_kt = waypoint.level, waypoint.speed_kt
        return written

    has_route = bool(flight.sent_route or (flight.clearances and not is_for_log))
    route = points(flight.cleared_route if has_route else flight.route)
    writer = ClearanceWriter(flight.route, fixes, lambda point: _positions(point, scenario), points)
    clearances = [] if flight.sent_route else [writer.clearance(each) for each in flight.clearances]
    checksum = route_checksum(msgspec.convert(route, RouteItem)) if clearances and has_route else None
    return _without_none(
        callsign=flight.callsign,
        type=flight.type,
        route=route,
        level=first.level,
        mach=flight.mach,
        tas_kt=first_speed_kt if flight.gives_airspeed and flight.mach is None else None,
        speed_kt=None if flight.holds_airspeed else first_speed_kt,
        start_s=flight.start_s or None,
        filed_route=points(flight.route) if has_route else None,
        exit_level=flight.exit_level,
        locked=flight.locked or None,
        clearances=clearances or None,
        route_checksum=checksum,
    )
