"""What is asked of the planner about one flight."""

import math
from dataclasses import dataclass, replace

import numpy as np

from atc_desktop.model import limits
from atc_desktop.model.airspace import require_point
from atc_desktop.model.errors import Cancel
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import Point
from atc_desktop.planner.kernel.compilation import warm_up
from atc_desktop.planner.kernel.records import as_table
from atc_desktop.planner.tables.obstacles import obstacles_of
from atc_desktop.planner.tables.problem import Change, Problem
from atc_desktop.planner.tables.traffic import cleared_traffic
from atc_desktop.traffic.resolution import Resolution, Stretch
from atc_desktop.traffic.scenario import Scenario

MAX_PINNED = 100


@dataclass(frozen=True)
class Request:
    """One flight, to be planned against the cleared routes of all the others.

    Nothing changes before `from_s`. The new route first passes the `pinned` waypoints. A `level` or a
    `speed_kt` is taken up where the new route starts, instead of being left to the planner; the speed is a
    true airspeed. Speed errors add up from `now_s`, when the aircraft were seen, or without it from `from_s`.
    A `stretch` says which part of the route is replaced, instead of that being left to the planner.
    """

    scenario: Scenario
    callsign: str
    settings: Settings
    from_s: float = -math.inf
    pinned: tuple[Point, ...] = ()
    level: float | None = None
    speed_kt: float | None = None
    now_s: float | None = None
    stretch: Stretch | None = None

    def like(self, resolution: Resolution) -> "Request":
        """At the level and the speed of an answer, and on its stretch: the request that explains it."""
        new = resolution.manoeuvre
        return (
            self
            if new is None
            else replace(self, level=new.level, speed_kt=new.speed_kt, stretch=new.stretch)
        )


def problem_of(request: Request, cancel: Cancel | None = None) -> Problem:
    limits.require_at_most("pinned waypoints", len(request.pinned), MAX_PINNED)
    limits.require_between("the time to plan from", request.from_s, -math.inf, math.inf)
    for point in request.pinned:
        require_point("a pinned waypoint", point)
    scenario, settings, flight = request.scenario, request.settings, request.scenario.flight(request.callsign)
    number = next(number for number, other in enumerate(scenario.flights) if other is flight)
    warm_up(cancel=cancel)
    traffic = cleared_traffic(scenario, settings)
    return Problem(
        scenario,
        settings,
        obstacles_of(scenario.sector, scenario.no_fly),
        traffic,
        float(request.from_s),
        float(request.from_s if request.now_s is None else min(request.now_s, request.from_s)),
        cancel or Cancel(),
        traffic.trajectories[number],
        as_table(np.arange(len(scenario.flights), dtype=np.int64)),
        number,
        tuple(complex(*point) for point in request.pinned),
        _change_of(request),
        stretch=request.stretch,
    )


def _change_of(request: Request) -> Change:
    if request.level is not None:
        limits.require_between("the flight level", request.level, 0, limits.MAX_LEVEL)
    if request.speed_kt is not None:
        limits.require_between("the speed in knots", request.speed_kt, 1, limits.MAX_SPEED_KT)
    return Change(None if request.level is None else float(request.level), request.speed_kt)
