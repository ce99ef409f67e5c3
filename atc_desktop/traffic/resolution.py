"""What planning decides for one flight, and for a whole sector."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from atc_desktop.model.clearance import Clearance, Instruction
from atc_desktop.model.margin import NO_MARGIN, Margin
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.model.units import Point, point_of
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

Status = Literal["unchanged", "rerouted", "failed", "avoiding"]


class Stretch(NamedTuple):
    """The part of a cleared route that a new one replaces, by its times. Endless ones end at the sector."""

    leave_s: float = -math.inf
    rejoin_s: float = math.inf


WHOLE_TRANSIT = Stretch()


class Manoeuvre(NamedTuple):
    """What a new clearance costs, and how the planner came by it.

    `path` has the corners of the `stretch` that it changes, as east + north·i, from where the flight is at
    `start_s`. A `level` or `speed_kt` of None stays as it was. If it `keeps_waypoints`, only those are new.
    `shortcut_s` is the part of its cost that is for leaving filed waypoints out.
    """

    delay_s: float
    cost_s: float
    start_s: float
    path: tuple[complex, ...]
    level: float | None = None
    speed_kt: float | None = None
    keeps_waypoints: bool = False
    stretch: Stretch = WHOLE_TRANSIT
    shortcut_s: float = 0.0

    @property
    def corners(self) -> tuple[Point, ...]:
        return tuple(map(point_of, self.path))


class Wording(NamedTuple):
    """How to get the flight with its new clearance, and from that flight the instructions to show.

    For the paper's routes both take longer than the planning did, so they wait until they are wanted.
    """

    flight: Callable[[], Flight]
    instructions: Callable[[Flight], tuple[Instruction, ...]]


@dataclass(frozen=True)
class Resolution:
    """The answer for one flight. `original` is the flight as it was asked about.

    `reason` says why a flight failed, or has only avoiding action. `margin` is what it keeps beyond the legal
    minimum, and it `is_thin` if that is less than was asked for. `note` warns of that in words, and of an
    exit level that is missed or a level that is against the direction of flight. `min_separation_nmi` holds
    both as drawn and as flown, and is None where no other flight comes within the vertical minimum. Of
    `plan_ms`, `search_ms` went into the attempts that made `solution_spaces`.
    """

    original: Flight
    status: Status
    min_separation_nmi: float | None
    plan_ms: float
    manoeuvre: Manoeuvre | None = None
    reason: str | None = None
    note: str | None = None
    margin: Margin = NO_MARGIN
    is_thin: bool = False
    missed_exit_level: bool = False
    solution_spaces: int = 0
    search_ms: float = 0.0
    wording: Wording | None = field(default=None, compare=False, repr=False)

    @cached_property
    def flight(self) -> Flight:
        """The flight with its new clearance, if there is one."""
        return self.wording.flight() if self.wording else self.original

    @property
    def clearance(self) -> Clearance | None:
        return self.flight.clearances[-1] if self.wording else None

    @cached_property
    def instructions(self) -> tuple[Instruction, ...]:
        """The clearance as it is spoken. A list of points is given as headings and directs."""
        return self.wording.instructions(self.flight) if self.wording else ()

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
    def cost_s(self) -> float:
        return self.delay_s if self.manoeuvre is None else self.manoeuvre.cost_s


@dataclass(frozen=True)
class Plan:
    """The answer for a whole sector: `flights` in the order planned."""

    original: Scenario
    settings: Settings
    flights: tuple[Resolution, ...]

    @cached_property
    def scenario(self) -> Scenario:
        """The scenario with the new clearances."""
        return self.original.with_flights(*(resolution.flight for resolution in self.flights))
