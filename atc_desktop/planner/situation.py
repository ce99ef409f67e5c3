"""A scenario with every flight on its cleared route: what questions about one flight are asked against."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Generic, TypeVar

import numpy as np

from atc_desktop.model import limits
from atc_desktop.model.airspace import require_point
from atc_desktop.model.errors import Cancel
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.planner.request import Request
from atc_desktop.planner.sky import MAX_PINNED, Sky, course_of
from atc_desktop.planner.solver import Change, Solver
from atc_desktop.planner.warmup import warm_up
from atc_desktop.planner.workbench import workbench

T = TypeVar("T")


class Same(Generic[T]):
    """A cache key that goes by identity, since comparing scenarios costs as much as indexing them."""

    def __init__(self, value: T) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other.value is self.value


def sky_of(scenario: Scenario, settings: Settings) -> Sky:
    """Flights are numbered as in the scenario. Threads share this sky, so nothing may be added to it."""
    return _indexed(Same(scenario), settings.flyable, settings.bank_deg)


@lru_cache(maxsize=3)
def _indexed(scenario: Same[Scenario], flyable: bool, bank_deg: float) -> Sky:
    warm_up()
    sky = Sky(Settings(flyable=flyable, bank_deg=bank_deg))
    for flight in scenario.value.flights:
        sky.add(course_of(flight))
    return sky


def number_of(scenario: Scenario, callsign: str) -> int:
    flight = scenario.flight(callsign)
    return next(number for number, other in enumerate(scenario.flights) if other is flight)


def change_in(request: Request) -> Change:
    if request.level is not None:
        limits.require_between("the flight level", request.level, 0, limits.MAX_LEVEL)
    if request.speed_kt is not None:
        limits.require_between("the speed in knots", request.speed_kt, 1, limits.MAX_SPEED_KT)
    return Change(None if request.level is None else float(request.level), request.speed_kt)


@contextmanager
def solver_for(request: Request, cancel: Cancel | None = None) -> Iterator[Solver]:
    limits.require_at_most("pinned waypoints", len(request.pinned), MAX_PINNED)
    limits.require_between("the time to plan from", request.from_s, -math.inf, math.inf)
    for point in request.pinned:
        require_point("a pinned waypoint", point)
    scenario, number = request.scenario, number_of(request.scenario, request.callsign)
    warm_up(cancel=cancel)
    sky = sky_of(scenario, request.settings)
    others = np.delete(np.arange(len(scenario.flights), dtype=np.int64), number)
    with workbench(scenario, sky, cancel) as bench:
        bench.use(request.settings)
        pinned = [complex(*point) for point in request.pinned]
        yield Solver(bench, sky.courses[number], others, float(request.from_s), pinned)
