"""What is asked of the planner about one flight."""

import math
from dataclasses import dataclass, replace
from typing import cast

import numpy as np
import shapely

from atc_desktop.flying.pilot import Pilot
from atc_desktop.model import limits
from atc_desktop.model.airspace import Area, require_point
from atc_desktop.model.errors import Cancel
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import Point
from atc_desktop.planner.kernel.compilation import warm_up
from atc_desktop.planner.kernel.records import as_table
from atc_desktop.planner.tables.obstacles import obstacles_of
from atc_desktop.planner.tables.problem import Change, Problem
from atc_desktop.planner.tables.traffic import cleared_traffic
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.resolution import Resolution, Stretch
from atc_desktop.traffic.scenario import Scenario

MAX_PINNED = 100
_ROOM_TO_TURN_NMI = 15.0


@dataclass(frozen=True)
class Request:
    """One flight, to be planned against the cleared routes of all the others.

    Nothing changes before `from_s`. The new route first passes the `pinned` waypoints. A `level` or a
    `speed_kt` is taken up where the new route starts, instead of being left to the planner; the speed is a
    true airspeed. Speed errors add up from `now_s`, when the aircraft were seen, or without it from `from_s`.
    A `stretch` says which part of the route is replaced, instead of that being left to the planner. A flight
    that `is_resuming` is on a heading, and is in the scenario as if it had been sent back to its route.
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
    is_resuming: bool = False

    @property
    def flight(self) -> Flight:
        """The flight that is asked about, as the planner expects it to be flown."""
        return self.scenario.flight(self.callsign).flown_by(Pilot.assumed(self.settings))

    def like(self, resolution: Resolution) -> "Request":
        """The request that explains an answer: at its level and speed, and on its stretch."""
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
    scenario, settings = request.scenario, request.settings
    flight = scenario.flight(request.callsign)
    number = next(number for number, other in enumerate(scenario.flights) if other is flight)
    warm_up(cancel=cancel)
    traffic = cleared_traffic(scenario, settings)
    return Problem(
        scenario,
        settings,
        obstacles_of(_sector_for(request), scenario.no_fly),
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


def _sector_for(request: Request) -> Area:
    """The sector, with room to turn back round a flight that a heading has taken to its edge or beyond."""
    sector = request.scenario.sector
    if not (request.is_resuming or request.scenario.flight(request.callsign).is_on_heading):
        return sector
    here = shapely.Point(request.flight.trajectory.state_at(request.from_s).point)
    if sector.shape.contains(here.buffer(_ROOM_TO_TURN_NMI)):
        return sector
    room = here.buffer(sector.shape.distance(here) + _ROOM_TO_TURN_NMI, quad_segs=3)
    return replace(sector, shape=cast("shapely.Polygon", shapely.union(sector.shape, room)))


def _change_of(request: Request) -> Change:
    if request.level is not None:
        limits.require_between("the flight level", request.level, 0, limits.MAX_LEVEL)
    if request.speed_kt is not None:
        limits.require_between("the speed in knots", request.speed_kt, 1, limits.MAX_SPEED_KT)
    return Change(None if request.level is None else float(request.level), request.speed_kt)
