"""What planning decides for one flight, and for a whole sector."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import Instruction
from atc_desktop.model.route import RoutePoint
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.model.units import Point, heading_deg, point_of
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

Status = Literal["unchanged", "rerouted", "failed", "avoiding"]


class Stretch(NamedTuple):
    """The part of a cleared route that a new one replaces, by its times. Endless ones end at the sector."""

    leave_s: float = -math.inf
    rejoin_s: float = math.inf


WHOLE_TRANSIT = Stretch()


class Manoeuvre(NamedTuple):
    """How a new route differs from the old. A `level` or `speed_kt` of None stays as it was.

    `points` are the whole new route, and `path` is its new `stretch`, as east + north·i. The flight
    comes to that at `start_s`, in `direction`. If it `keeps_waypoints`, only level or speed is new. It was
    checked with `speed_error_pct`, and may go by way of `fixes`.
    """

    points: tuple[RoutePoint, ...]
    delay_s: float
    start_s: float
    direction: complex
    path: tuple[complex, ...]
    level: float | None = None
    speed_kt: float | None = None
    keeps_waypoints: bool = False
    stretch: Stretch = WHOLE_TRANSIT
    speed_error_pct: float = 0.0
    fixes: tuple[Fix, ...] = ()

    @property
    def start(self) -> Point:
        return point_of(self.path[0])

    @property
    def heading_deg(self) -> float:
        return heading_deg((0, 0), point_of(self.direction))

    @property
    def waypoints(self) -> tuple[Point, ...]:
        return tuple(map(point_of, self.path[1:-1]))

    @property
    def exit(self) -> Point:
        return point_of(self.path[-1])


@dataclass(frozen=True)
class Resolution:
    """The answer for one flight. `original` is the flight as it was asked about.

    `reason` says why a flight failed, or has only avoiding action. `note` warns of a route that keeps the
    legal minimum but not the whole margin. `min_separation_nmi` holds both as drawn and as flown, and is None
    where no other flight comes within the vertical minimum. Of `plan_ms`, `search_ms` went into the attempts
    that made `solution_spaces`. `describe` puts a manoeuvre into words, which waits until they are wanted.
    """

    original: Flight
    status: Status
    min_separation_nmi: float | None
    plan_ms: float
    manoeuvre: Manoeuvre | None = None
    reason: str | None = None
    note: str | None = None
    solution_spaces: int = 0
    search_ms: float = 0.0
    describe: Callable[[Manoeuvre, Flight], tuple[Instruction, ...]] | None = field(
        default=None, compare=False, repr=False
    )

    @cached_property
    def instructions(self) -> tuple[Instruction, ...]:
        return self.describe(self.manoeuvre, self.flight) if self.manoeuvre and self.describe else ()

    @cached_property
    def flight(self) -> Flight:
        """With the new route, if there is one. Building it takes longer than planning it did, so it waits."""
        return (
            self.original
            if self.manoeuvre is None
            else self.original.rerouted_through(self.manoeuvre.points, self.manoeuvre.fixes)
        )

    @property
    def callsign(self) -> str:
        return self.original.callsign

    @property
    def trajectory(self) -> Trajectory:
        return self.flight.trajectory

    @property
    def delay_s(self) -> float:
        return self.original.delay_s if self.manoeuvre is None else self.manoeuvre.delay_s

    @property
    def extra_nmi(self) -> float:
        return self.flight.trajectory.length_nmi - self.flight.filed_trajectory.length_nmi


@dataclass(frozen=True)
class Plan:
    """The answer for a whole sector: `flights` in the order planned."""

    original: Scenario
    settings: Settings
    flights: tuple[Resolution, ...]

    @cached_property
    def scenario(self) -> Scenario:
        """The scenario with the new routes."""
        return self.original.with_flights(*(resolution.flight for resolution in self.flights))
