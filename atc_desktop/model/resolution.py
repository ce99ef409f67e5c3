"""What planning decides for one flight, and for a whole sector."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from atc_desktop.model.flight import Flight, RoutePoint
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.model.units import Point, heading_deg, point_of

Status = Literal["unchanged", "rerouted", "failed"]


class Manoeuvre(NamedTuple):
    """How a new route differs from the old. A `level` or `speed_kt` of None stays as it was.

    `points` are the whole new route, and `path` is its part in the sector, as east + north·i. The flight
    comes to that at `start_s`, in `direction`. If it `keeps_waypoints`, only level or speed is new.
    """

    points: tuple[RoutePoint, ...]
    delay_s: float
    start_s: float
    direction: complex
    path: tuple[complex, ...]
    level: float | None = None
    speed_kt: float | None = None
    keeps_waypoints: bool = False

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

    `reason` says why a flight failed. `note` warns of a route that keeps the legal minimum but not the
    whole buffer. `min_separation_nmi` holds both as drawn and as flown, and is None where no other flight
    comes within 1,000 ft. Of
    `plan_ms`, `search_ms` went into the attempts that made `solution_spaces`.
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

    @cached_property
    def flight(self) -> Flight:
        """With the new route, if there is one. Building it takes longer than planning it did, so it waits."""
        return (
            self.original if self.manoeuvre is None else self.original.rerouted_through(self.manoeuvre.points)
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
