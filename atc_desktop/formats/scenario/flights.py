"""Reads the flights of a scenario file: what each filed, and what it was cleared to do."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.parsing import values
from atc_desktop.formats.parsing.summary import REPEATED_POINT_MESSAGE, Summary
from atc_desktop.formats.parsing.text import errors_at, printable, quoted
from atc_desktop.formats.scenario.clearances import ClearanceReader, point_items, route_checksum
from atc_desktop.formats.scenario.positions import read_level, read_points
from atc_desktop.formats.scenario.schema import FlightItem, RouteItem
from atc_desktop.model import limits
from atc_desktop.model.clearance import Clearance, Via
from atc_desktop.model.errors import InputError
from atc_desktop.model.projection import Projection
from atc_desktop.model.route import SAME_POINT_NMI, Route, Waypoint, require_route
from atc_desktop.model.units import Point, mach_to_kt
from atc_desktop.traffic.flight import Flight


@dataclass(frozen=True)
class _Start:
    """The level and speed that a route has until one of its points gives another."""

    level: float
    speed_kt: float
    mach: float | None


@dataclass(frozen=True)
class FlightReader:
    """Reads flights in a file's `format`. `projection` is None where positions are already on the plane."""

    format: float
    projection: Projection | None
    context: ImportContext
    summary: Summary

    def flight(self, item: FlightItem, place: str) -> Flight:
        with errors_at(place):
            start = _start(item)
        key = "route" if item.filed_route is None else "filed_route"
        filed_items = getattr(item, key)
        filed = self._route(filed_items, start, f"{place}.{key}")
        with errors_at(place):
            flight = Flight(
                printable(item.callsign),
                _at_first_mach(filed, filed_items, start.mach),
                item.start_s,
                start.mach,
                locked=item.locked,
                exit_level=read_level(item.exit_level),
                gives_airspeed=item.tas_kt is not None,
                type=(item.type or "").strip().upper() or None,
            )
        if not self._do_clearances_win(item, place):
            return flight if item.filed_route is None else self._rerouted(flight, item.route, start, place)
        with errors_at(place):
            return replace(flight, clearances=self.clearance_reader(flight).clearances(item.clearances))

    def clearance_reader(self, flight: Flight) -> ClearanceReader:
        start = _Start(flight.route[0].level, flight.route[0].speed_kt, flight.mach)
        if flight.mach is not None:
            start = replace(start, speed_kt=mach_to_kt(flight.mach, start.level))
        return ClearanceReader(
            flight.route,
            self._point,
            self.context.fix,
            lambda items, place: _holding_mach(flight, self._route(items, start, place), items),
        )

    def _do_clearances_win(self, item: FlightItem, place: str) -> bool:
        """Whether a flight flies its clearances, and not its `route`. It warns of what is lost."""
        if item.route_checksum is None:
            if item.clearances and item.filed_route not in (None, item.route):
                cause = f"it flies its filed_route and its clearances: {quoted(item.callsign)}"
                self.summary.add("Left out the route of", "flight", cause, [place])
            return bool(item.clearances)
        is_edited = item.route_checksum.strip().casefold() != route_checksum(item.route)
        if is_edited and item.clearances:
            cause = f"its route was edited by hand, and is flown in their place: {quoted(item.callsign)}"
            self.summary.add("Left out the clearances of", "flight", cause, [place])
        return not is_edited

    def _rerouted(self, flight: Flight, items: RouteItem, start: _Start, place: str) -> Flight:
        """The flight with a whole route that it is sent as it begins."""
        route = self._route(items, start, f"{place}.route")
        with errors_at(place):
            require_route(flight.callsign, route)
            if self.format >= 3:
                route = _holding_mach(flight, route, items)
            elif not _gives_speed(items) and _airspeed_varies(flight.held_mach, route):
                # Both routes were planned at one true airspeed. Only that keeps the path and the delay.
                flight = replace(flight, mach=None, gives_airspeed=True)
            clearance = Clearance(flight.start_s, (Via.along(flight.start_s, route),))
            return replace(flight, clearances=(clearance,))

    def _point(self, position: Point) -> Point:
        return read_points([position], self.projection, self.context)[0]

    def _route(self, items: RouteItem, start: _Start, place: str) -> Route:
        with errors_at(place):
            limits.require_at_most("points", len(items), limits.MAX_ROUTE_POINTS)
        positions = [item.at for item in point_items(items) if not isinstance(item.at, str)]
        points: dict[Point, Point] = {}
        # All at once is quick. If one is at fault, taking them singly below finds its place.
        with suppress(InputError):
            points = dict(zip(positions, read_points(positions, self.projection, self.context), strict=True))
        route: list[Waypoint] = []
        level, speed_kt = start.level, start.speed_kt
        for index, item in enumerate(point_items(items)):
            with errors_at(f"{place}[{index}]"):
                if isinstance(item.at, str):
                    fix, point = self.context.fix(item.at)
                else:
                    fix, point = None, points.get(item.at) or self._point(item.at)
                own_level = read_level(item.level)
                level = level if own_level is None else own_level
                if own_level is not None:
                    limits.require_between("the flight level", level, 0, limits.MAX_LEVEL)
            speed_kt = speed_kt if item.speed_kt is None else item.speed_kt
            name = values.verbatim_name(item.name) or fix
            if route and math.dist(route[-1].point, point) < SAME_POINT_NMI:
                self.summary.repaired("route", REPEATED_POINT_MESSAGE, f"{place}[{index}]")
                name = route.pop().name or name
            route.append(Waypoint(point, level, speed_kt, name, item.overfly))
        return tuple(route)


def _start(item: FlightItem) -> _Start:
    if sum(speed is not None for speed in (item.mach, item.tas_kt, item.speed_kt)) != 1:
        raise InputError('give either "mach", "tas_kt" or "speed_kt"')
    level = read_level(item.level) or 0.0
    limits.require_between("the flight level", level, 0, limits.MAX_LEVEL)
    if item.mach is None:
        return _Start(level, item.tas_kt or item.speed_kt or 0.0, None)
    mach = (values.mach(item.mach) or values.number(item.mach)) if isinstance(item.mach, str) else item.mach
    limits.require_between("the speed as a Mach number", mach, 0.002, 3)
    return _Start(level, mach_to_kt(mach, level), mach)


def _gives_speed(items: RouteItem) -> bool:
    return any(item.speed_kt is not None for item in point_items(items))


def _airspeed_varies(mach: float | None, route: Route) -> bool:
    """Whether holding a Mach number along a route would give other speeds than its points have."""
    return mach is not None and any(mach_to_kt(mach, each.level) != each.speed_kt for each in route)


def _at_first_mach(route: Route, items: RouteItem, mach: float | None) -> Route:
    """The route with the speed of a Mach number at its own first level, unless a point gives a speed."""
    if mach is None or _gives_speed(items) or not _airspeed_varies(mach, route[:1]):
        return route
    return tuple(replace(waypoint, speed_kt=mach_to_kt(mach, route[0].level)) for waypoint in route)


def _holding_mach(flight: Flight, route: Route, items: RouteItem) -> Route:
    """A route to send to a flight, with the speeds of its Mach number unless a point gives a speed."""
    if len(route) < 2 or _gives_speed(items) or not _airspeed_varies(flight.mach, route):
        return route
    filed_so = replace(flight, route=_at_first_mach(route, items, flight.mach), clearances=())
    return filed_so.route_through(filed_so.timed_filed_route)
