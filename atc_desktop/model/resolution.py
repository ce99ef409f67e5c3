"""What planning decides for one flight, and for a whole sector."""

from dataclasses import dataclass
from typing import Literal

from atc_desktop.model.flight import Flight
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.model.units import Point

Status = Literal["unchanged", "rerouted", "failed"]


@dataclass(frozen=True)
class Manoeuvre:
    """How a new route differs from the old. A `level` or `speed_kt` of None stays as it was.

    If it `keeps_route`, its waypoints are those that it already had.
    """

    start_s: float
    start: Point
    heading_deg: float
    waypoints: tuple[Point, ...]
    exit: Point
    level: float | None = None
    speed_kt: float | None = None
    keeps_route: bool = False


@dataclass(frozen=True)
class Resolution:
    """The answer for one flight. `flight` has the new route if there is one, and else the old.

    `reason` says why a flight failed. `note` warns of a route that keeps the legal minimum but not the
    whole buffer. `min_separation_nmi` is None where no other flight comes within 1,000 ft. Of
    `plan_ms`, `search_ms` went into making `solution_spaces`.
    """

    flight: Flight
    status: Status
    min_separation_nmi: float | None
    plan_ms: float
    manoeuvre: Manoeuvre | None = None
    reason: str | None = None
    note: str | None = None
    solution_spaces: int = 0
    search_ms: float = 0.0

    @property
    def callsign(self) -> str:
        return self.flight.callsign

    @property
    def trajectory(self) -> Trajectory:
        return self.flight.trajectory

    @property
    def delay_s(self) -> float:
        return self.flight.delay_s

    @property
    def extra_nmi(self) -> float:
        return self.flight.trajectory.length_nmi - self.flight.filed_trajectory.length_nmi


@dataclass(frozen=True)
class Plan:
    """The answer for a whole sector: `flights` in the order planned, and the scenario that flies them."""

    scenario: Scenario
    settings: Settings
    flights: tuple[Resolution, ...]
