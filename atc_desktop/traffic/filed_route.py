"""The points to which a flight can be sent direct, and what they are called."""

import math
from itertools import pairwise

from atc_desktop.model.airspace import Fix
from atc_desktop.model.units import Point
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

EXIT = "EXIT"
_AT_FIX_NMI = 0.1
_NEAR_FIX_NMI = 10.0
_AS_GOOD_AS_PASSED_NMI = 5.0
_NMI_PER_SECOND_OFF_SCHEDULE = 0.03


def waypoints_ahead(flight: Flight, point: Point, time_s: float) -> list[Fix]:
    """The filed waypoints that a flight, on or off its route, has yet to come abeam of; the last at least.

    Where a route doubles back, the time tells which of its legs the flight is beside.
    """
    filed, here = flight.filed or flight.route, complex(*point)
    times = {place: passed_s for passed_s, place, *_ in flight.timed_filed_route}
    best, first = math.inf, 1
    for number, (a, b) in enumerate(pairwise(complex(*waypoint.point) for waypoint in filed), 1):
        share = min(max(((here - a) / (b - a)).real, 0.0), 1.0)
        late_s = time_s - times[a] - share * (times[b] - times[a])
        misfit = abs(a + (b - a) * share - here) + abs(late_s) * _NMI_PER_SECOND_OFF_SCHEDULE
        if misfit < best:
            best, first = misfit, number + ((1 - share) * abs(b - a) < _AS_GOOD_AS_PASSED_NMI)
    return [
        Fix(_filed_name(flight, i), filed[i].point) for i in range(min(first, len(filed) - 1), len(filed))
    ]


def name_at(point: Point, flight: Flight, scenario: Scenario) -> str | None:
    """That of the filed waypoint or the fix there. An unnamed waypoint goes by its number, as in "WP2"."""
    filed = flight.filed or flight.route
    near = [i for i in range(1, len(filed)) if math.dist(filed[i].point, point) <= _AT_FIX_NMI]
    if near and filed[near[-1]].name:
        return filed[near[-1]].name
    fixes = (fix.name for fix in scenario.fixes if math.dist(fix.point, point) <= _AT_FIX_NMI)
    return next(fixes, _filed_name(flight, near[-1]) if near else None)


def direct_text(name: str, point: Point, flight: Flight, scenario: Scenario) -> str:
    if name != EXIT:
        return f"direct {name}"
    named = [Fix(each.name, each.point) for each in flight.filed or flight.route if each.name]
    nearest = min((*named, *scenario.fixes), key=lambda fix: math.dist(fix.point, point), default=None)
    is_near = nearest is not None and math.dist(nearest.point, point) <= _NEAR_FIX_NMI
    return f"direct the exit near {nearest.name}" if nearest and is_near else "direct the exit"


def _filed_name(flight: Flight, number: int) -> str:
    filed = flight.filed or flight.route
    return filed[number].name or (EXIT if number == len(filed) - 1 else f"WP{number}")
