"""The points to which a flight can be sent direct, and what they are called."""

import math

from atc_desktop.flying.timing import next_waypoint
from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import EXIT, Clearance, Direct
from atc_desktop.model.route import Route
from atc_desktop.model.units import Point
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

_AT_FIX_NMI = 0.1
_NEAR_FIX_NMI = 10.0


def waypoints_ahead(flight: Flight, time_s: float) -> list[Fix]:
    """The filed waypoints that a flight, on or off its route, has yet to come abeam of; the last at least."""
    here = complex(*flight.trajectory.state_at(time_s).point)
    first = next_waypoint(flight.route, flight.timed_filed_route, here, time_s)
    return [_filed_fix(flight.route, number) for number in range(first, len(flight.route))]


def known_fixes(flight: Flight, scenario: Scenario, time_s: float) -> list[Fix]:
    """All that a name can mean to a flight: its waypoints ahead first, and then the scenario's fixes."""
    return [*waypoints_ahead(flight, time_s), *sorted(scenario.fixes, key=lambda fix: fix.name)]


def name_at(point: Point, flight: Flight, scenario: Scenario) -> str | None:
    """The name of the filed waypoint or the fix at a point. An unnamed waypoint has its number, as "WP2"."""
    route = flight.route
    near = [i for i in range(1, len(route)) if math.dist(route[i].point, point) <= _AT_FIX_NMI]
    if near and route[near[-1]].name:
        return route[near[-1]].name
    fixes = (fix.name for fix in scenario.fixes if math.dist(fix.point, point) <= _AT_FIX_NMI)
    return next(fixes, _filed_fix(flight.route, near[-1]).name if near else None)


def direct_to(fix: Fix, flight: Flight, scenario: Scenario, at_s: float) -> Direct:
    """The instruction to fly to a fix. An exit with no name takes that of a fix on it, or is near one."""
    if fix.name != EXIT:
        return Direct(at_s, fix)
    named = [Fix(waypoint.name, waypoint.point) for waypoint in flight.route if waypoint.name]
    nearest = min((*named, *scenario.fixes), key=lambda each: math.dist(each.point, fix.point), default=None)
    if nearest is None or (distance_nmi := math.dist(nearest.point, fix.point)) > _NEAR_FIX_NMI:
        return Direct(at_s, fix)
    if distance_nmi <= _AT_FIX_NMI:
        return Direct(at_s, Fix(nearest.name, fix.point))
    return Direct(at_s, fix, nearest.name)


def own_navigation(flight: Flight, scenario: Scenario, at_s: float) -> Direct:
    """The direct to the first filed waypoint ahead that there is room to turn to, or else to the last."""
    at_s = max(at_s, flight.start_s)
    for fix in waypoints_ahead(flight, at_s):
        direct = direct_to(fix, flight, scenario, at_s)
        if scenario.cleared(flight, Clearance(at_s, (direct,))).path.has_room(at_s):
            break
    return direct


def filed_fix_named(route: Route, name: str) -> Fix | None:
    """The last waypoint of a route that goes by a name, in any letter case."""
    fixes = (_filed_fix(route, number) for number in range(len(route) - 1, 0, -1))
    return next((fix for fix in fixes if fix.name.casefold() == name.casefold()), None)


def _filed_fix(route: Route, number: int) -> Fix:
    waypoint, is_last = route[number], number == len(route) - 1
    return Fix(waypoint.name or (EXIT if is_last else f"WP{number}"), waypoint.point)
