"""A flight's whole state: what was filed, and the clearances given since."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from atc_desktop.model import limits
from atc_desktop.model.aircraft import Performance, performance_of
from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import Clearance, Direct, Heading, Instruction, Level, Via, in_force
from atc_desktop.model.errors import InputError
from atc_desktop.model.route import Route, Waypoint, require_route
from atc_desktop.model.units import Point, mach_to_kt

Place = tuple[str | None, Point]


@dataclass(frozen=True)
class FlightPlan:
    """An aircraft that appears at `start_s` on the first point of its filed `route`.

    `mach` is there if its speed was filed as a Mach number. The speeds of its route are true airspeeds if it
    has a `mach` or `gives_airspeed`, and otherwise they are over the ground, as in a recording. `type` is an
    ICAO type designator. A simulator may know its `own_performance`, which is not saved. The planner leaves a
    `locked` flight as it is. It must leave the sector at its `exit_level`, but goes there only when cleared.
    """

    callsign: str
    route: Route
    start_s: float = 0.0
    mach: float | None = None
    clearances: tuple[Clearance, ...] = ()
    locked: bool = False
    gives_airspeed: bool = False
    type: str | None = None
    exit_level: float | None = None
    own_performance: Performance | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        limits.require_name("a callsign", self.callsign)
        limits.require_between(
            f"the start time of {self.callsign}", self.start_s, -limits.MAX_TIME_S, limits.MAX_TIME_S
        )
        require_route(self.callsign, self.route)
        if self.type is not None and not re.fullmatch(r"[A-Z][A-Z0-9]{1,3}", self.type):
            raise InputError(f"the type of {self.callsign} must be an ICAO designator, such as A320")
        if self.exit_level is not None:
            limits.require_between(f"the exit level of {self.callsign}", self.exit_level, 0, limits.MAX_LEVEL)
        if self.clearances:
            count = sum(max(len(each.instructions) + len(each.held), 1) for each in self.clearances)
            limits.require_at_most(f"instructions for {self.callsign}", count, limits.MAX_INSTRUCTIONS)

    @property
    def holds_airspeed(self) -> bool:
        return self.gives_airspeed or self.mach is not None

    @property
    def held_mach(self) -> float | None:
        """The Mach number that it flies at every level, unless the points of its route give speeds."""
        if self.mach is None:
            return None
        filed_kt = mach_to_kt(self.mach, self.route[0].level)
        return self.mach if all(math.isclose(each.speed_kt, filed_kt) for each in self.route) else None

    @cached_property
    def performance(self) -> Performance:
        return self.own_performance or performance_of(self.type, self.route)

    @cached_property
    def instructions(self) -> tuple[Instruction, ...]:
        """All that it has been told and that was not cancelled, in the order carried out."""
        return in_force(self.clearances)

    @property
    def held_instructions(self) -> tuple[Instruction, ...]:
        """What the controller still means to tell it, by time. A later clearance ends that on its axes."""
        held: list[Instruction] = []
        for clearance in self.clearances:
            held = [*(each for each in held if each.axis not in clearance.axes), *clearance.held]
        return tuple(sorted(held, key=lambda instruction: instruction.at_s))

    @property
    def is_spoken(self) -> bool:
        """Whether its path comes from spoken instructions, and is not simply a route as filed or sent."""
        if not self.clearances or not self.instructions:
            return False
        last = self.instructions[-1]
        return not isinstance(last, Via) or last.start is None

    @property
    def sent_route(self) -> Route | None:
        """The whole route that it was sent as it began, if that is all it has been told."""
        match self.clearances:
            case [Clearance(self.start_s, [Via(self.start_s, points, Waypoint() as start)], [])]:
                return (start, *points)
        return None

    @property
    def is_on_heading(self) -> bool:
        """Whether its last lateral instruction leaves it off its route for good."""
        match next((each for each in reversed(self.instructions) if each.is_lateral), None):
            case Via(points=points, start=start):
                return start is not None and points[-1].point != self.route[-1].point
            case last:
                return isinstance(last, Heading)

    def lateral_instruction_at(self, time_s: float) -> Instruction | None:
        """The last heading, direct or list of points that it has begun by then."""
        return next((i for i in reversed(self.instructions) if i.is_lateral and i.at_s <= time_s), None)

    def has_turns_after(self, time_s: float) -> bool:
        """Whether a lateral instruction is still to begin then, or a list of points may still be flown."""
        is_sent = isinstance(self.lateral_instruction_at(time_s), Via)
        return is_sent or any(each.is_lateral and each.at_s > time_s for each in self.instructions)

    def starting_at(self, start_s: float) -> Self:
        """The same flight at another time, with its clearances as much earlier or later."""
        # Counted from the start, a time that was exactly the start stays so.
        clearances = (each.retimed(lambda at_s: start_s + (at_s - self.start_s)) for each in self.clearances)
        return replace(self, start_s=start_s, clearances=tuple(clearances))

    def with_places(self, change: Callable[[Place], Place]) -> Self:
        """The same flight with each place moved or renamed, in its route and in its clearances."""

        def waypoint(old: Waypoint) -> Waypoint:
            name, point = change((old.name, old.point))
            return replace(old, name=name, point=point)

        def instruction(old: Instruction) -> Instruction:
            match old:
                case Direct(fix=fix):
                    name, point = change((fix.name, fix.point))
                    return replace(old, fix=Fix(name or fix.name, point))
                case Level(by_fix=Fix() as fix):
                    name, point = change((fix.name, fix.point))
                    return replace(old, by_fix=Fix(name or fix.name, point))
                case Via(points=points, start=start):
                    return replace(old, points=tuple(map(waypoint, points)), start=start and waypoint(start))
            return old

        clearances = tuple(clearance.changed(instruction) for clearance in self.clearances)
        return replace(self, route=tuple(map(waypoint, self.route)), clearances=clearances)
