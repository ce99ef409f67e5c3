"""A flight: its plan, in the air of its scenario, and the path that follows from the two."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from atc_desktop.flying.air import Air
from atc_desktop.flying.fly import FlownPath, fly
from atc_desktop.flying.pilot import Pilot
from atc_desktop.flying.timing import route_through, time_filed_route
from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import EXIT, Axis, Clearance, Direct, Heading, Instruction, Level, Via
from atc_desktop.model.flight_plan import FlightPlan
from atc_desktop.model.route import Route, RoutePoint
from atc_desktop.model.trajectory import LEVEL, Trajectory
from atc_desktop.model.units import SECONDS_PER_HOUR, heading_deg, point_of
from atc_desktop.model.wind import Wind

_NEARLY_LEVEL = 10.0
_JUST_BEFORE_S = 0.01


@dataclass(frozen=True)
class Flight(FlightPlan):
    """A flight plan with the `air` and the `pilot` that it is flown in and by. Neither is saved with it.

    Everything else here is worked out from those by `fly`, when it is first asked for.
    """

    air: Air = field(default=Air(), compare=False, repr=False)
    pilot: Pilot = field(default=Pilot(), compare=False, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.air.wind.is_still:
            _ = self.timed_filed_route, self.timed_points  # these refuse a wind that is too strong

    @property
    def wind(self) -> Wind:
        return self.air.wind

    @cached_property
    def as_filed(self) -> Self:
        return replace(self, clearances=()) if self.clearances else self

    def with_held_given(self, axes: Collection[Axis] = tuple(Axis)) -> Self:
        """The flight as it will be if what is held on some axes is given in time, each axis by itself."""
        held: dict[Axis, list[Instruction]] = {}
        for instruction in (each for each in self.held_instructions if each.axis in axes):
            held.setdefault(instruction.axis, []).append(instruction)
        given = (Clearance(instructions[0].at_s, tuple(instructions)) for instructions in held.values())
        return replace(self, clearances=(*self.clearances, *given))

    def flown_by(self, pilot: Pilot) -> Self:
        if pilot == self.pilot:
            return self
        if pilot not in self._by_pilot:
            self._by_pilot[pilot] = replace(self, pilot=pilot)
        return self._by_pilot[pilot]

    @cached_property
    def _by_pilot(self) -> dict[Pilot, Self]:
        return {}

    @cached_property
    def path(self) -> FlownPath:
        return fly(self, self.air, self.pilot)

    @cached_property
    def flown(self) -> Trajectory:
        """The path with its pilot's turns."""
        return _trajectory(self.path.points)

    @cached_property
    def timed_filed_route(self) -> list[RoutePoint]:
        return self.path.filed if self.clearances else time_filed_route(self, self.air.wind)

    @property
    def timed_route(self) -> list[RoutePoint]:
        """The route as cleared, from corner to corner, timed with instant turns."""
        return self.path.drawn if self.clearances else self.timed_filed_route

    @property
    def timed_points(self) -> list[RoutePoint]:
        """The points of its `trajectory`."""
        return self.path.points if self.is_spoken else self.timed_route

    @cached_property
    def drawn(self) -> Trajectory:
        return _trajectory(self.timed_route)

    @property
    def trajectory(self) -> Trajectory:
        """The path that results give: as flown after spoken instructions, and else from corner to corner."""
        return self.flown if self.is_spoken else self.drawn

    @cached_property
    def cleared_route(self) -> Route:
        """The route as cleared, for files and labels."""
        if not self.instructions:
            return self.route
        return self.sent_route or self.route_through(self.timed_route)

    @cached_property
    def delay_s(self) -> float:
        """How much later it ends than as filed, with the turns of its `trajectory` in both."""
        return (
            self.flown_delay_s if self.is_spoken else self.timed_route[-1][0] - self.timed_filed_route[-1][0]
        )

    @property
    def flown_delay_s(self) -> float:
        filed = self.timed_filed_route if len(self.route) == 2 else self.as_filed.path.points
        return self.path.points[-1][0] - filed[-1][0]

    @property
    def extra_nmi(self) -> float:
        filed = self.as_filed.flown if self.is_spoken else self.as_filed.trajectory
        return self.trajectory.length_nmi - filed.length_nmi

    def air_velocity_kt(self, time_s: float) -> complex:
        """A vector that points along the heading, and whose size is the true airspeed."""
        points = self.timed_points
        a, b = next((leg for leg in pairwise(points) if leg[1][0] > time_s), points[-2:])
        return ((b[1] - a[1]) / (b[0] - a[0]) - a[4]) * SECONDS_PER_HOUR

    def true_heading_deg(self, time_s: float) -> float:
        """The heading from which an instruction at that time would turn it."""
        flight = self if time_s > self.start_s else self.as_filed
        on_plane_deg = heading_deg((0, 0), point_of(flight.air_velocity_kt(time_s - _JUST_BEFORE_S)))
        return (on_plane_deg - self.air.north_deg(flight.trajectory.state_at(time_s).point)) % 360

    def holds_level_from(self, time_s: float) -> bool:
        """Whether it stays near enough to one level for a Mach number to be one true airspeed."""
        levels = self.trajectory.between(min(time_s, self.trajectory.end_s), math.inf)[:, LEVEL]
        return bool(np.ptp(levels) <= _NEARLY_LEVEL)

    def with_words_fixed(self) -> Self:
        """The flight with a verb for each instruction that lacks one, so that its words can never change."""
        clearances = tuple(clearance.changed(self.worded) for clearance in self.clearances)
        return self if clearances == self.clearances else replace(self, clearances=clearances)

    def worded(self, instruction: Instruction) -> Instruction:
        """An instruction with its verb, such as "turn left" or "climb", unless it has one already."""
        match instruction:
            case Heading(at_s=at_s, verb=None):
                return instruction.worded_from(self.true_heading_deg(at_s))
            case Level(at_s=at_s, verb=None):
                return instruction.worded_from(self.trajectory.state_at(at_s).level)
        return instruction

    def route_through(self, points: Sequence[RoutePoint], fixes: Iterable[Fix] = ()) -> Route:
        """The route that keeps some points' times. Its own waypoints and the `fixes` keep their names."""
        names = {fix.point: fix.name for fix in fixes}
        waypoints, filed = list(self.route), {waypoint.point for waypoint in self.route}
        for instruction in self.instructions:
            if (
                isinstance(instruction, Direct)
                and instruction.value != EXIT
                and instruction.point not in filed
            ):
                names[instruction.point] = instruction.value
            elif isinstance(instruction, Via):
                waypoints += instruction.points
        names |= {waypoint.point: waypoint.name for waypoint in waypoints if waypoint.name}
        return route_through(self, points, self.air.wind, names)


def _trajectory(points: list[RoutePoint]) -> Trajectory:
    return Trajectory(np.array([(time_s, here.real, here.imag, level) for time_s, here, level, *_ in points]))
