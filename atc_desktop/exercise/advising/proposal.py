"""Proposed clearances, which change nothing until they are accepted. Each way to get one has its type."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from atc_desktop.model.clearance import Direct, Heading, Instruction, Level, later_ones, spoken
from atc_desktop.model.conflict import Conflict
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.model.units import Point
from atc_desktop.planner import Advice, Move, Request
from atc_desktop.traffic.resolution import Resolution


class ProposedRoute(NamedTuple):
    """A new clearance for one flight, and the path that the planner expects of it."""

    resolution: Resolution
    flown: Trajectory

    @property
    def words(self) -> str:
        """The clearance as it is spoken: "KLM123 turn left heading 085, then direct REDFA"."""
        urgency = " avoiding action," if self.resolution.status == "avoiding" else ""
        return f"{self.resolution.callsign}{urgency} {spoken(self.resolution.instructions)}"

    @property
    def words_with_wait(self) -> str:
        """The `words`, which begin "continue as cleared, then" if all of the clearance is for later."""
        clearance, instructions = self.resolution.clearance, self.resolution.instructions
        start_s = max(clearance.given_s, self.entry_s) if clearance else math.inf
        if instructions and later_ones(instructions, start_s) == instructions:
            return f"{self.resolution.callsign} continue as cleared, then {spoken(instructions)}"
        return self.words

    @property
    def corners(self) -> tuple[Point, ...]:
        """The points of the new route: where the change starts, its waypoints, and the exit."""
        return () if self.resolution.manoeuvre is None else self.resolution.manoeuvre.corners

    @property
    def entry_s(self) -> float:
        """When the flight can first be turned, if the route starts then and not further on."""
        change = self.resolution.manoeuvre
        return self.start_s if change is None or change.stretch.leave_s == -math.inf else -math.inf

    @property
    def start_s(self) -> float:
        return -math.inf if self.resolution.manoeuvre is None else self.resolution.manoeuvre.start_s


@dataclass(frozen=True, eq=False, kw_only=True)
class Proposal:
    """Clearances that start at `from_s` at the soonest, and are accepted together.

    `failed` are the flights for which none was found.
    """

    from_s: float
    routes: tuple[ProposedRoute, ...]
    plan_ms: float
    failed: tuple[Resolution, ...] = ()

    @property
    def words(self) -> str:
        return "; ".join(route.words for route in self.routes)

    @property
    def is_avoiding(self) -> bool:
        return any(route.resolution.status == "avoiding" for route in self.routes)

    @property
    def lacks_route(self) -> bool:
        return bool(self.failed) or self.is_avoiding

    @property
    def is_acceptable(self) -> bool:
        return bool(self.routes) and all(route.resolution.status != "failed" for route in self.routes)

    @property
    def is_imperfect(self) -> bool:
        """Whether the proposal can be given, but only in spite of a warning."""
        return False

    @property
    def is_probed(self) -> bool:
        """Whether the proposal tells the controller if it is safe."""
        return True

    @property
    def warned_callsigns(self) -> set[str]:
        """The flights of which the controller is told that they keep less than the whole margin."""
        return {route.resolution.callsign for route in self.routes if route.resolution.is_thin}

    @property
    def editable_corners(self) -> tuple[Point, ...]:
        """The start, waypoints and exit of the route that can be dragged, if there is one."""
        return ()

    def held_of(self, route: ProposedRoute, *, holds_later: bool) -> tuple[Instruction, ...]:
        """The instructions of a route that accepting it leaves for the controller to give later."""
        planned = route.resolution.clearance
        if planned is None or not holds_later:
            return ()
        later = later_ones(planned.instructions, max(self.from_s, route.entry_s))
        return tuple(
            instruction for instruction in later if isinstance(instruction, Heading | Direct | Level)
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class FlightProposal(Proposal):
    """A proposal about one flight: the planner's `resolution`, and the `request` that explains it.

    `cleared_corners` are those of its present route, if any is left to fly. `conflicts` are what it leaves.
    """

    request: Request
    resolution: Resolution
    cleared_corners: tuple[Point, ...]
    conflicts: tuple[Conflict, ...]

    @property
    def warned_callsigns(self) -> set[str]:
        return super().warned_callsigns | {each.callsign for each in self.conflicts if each.is_risk}

    @property
    def editable_corners(self) -> tuple[Point, ...]:
        if self.is_avoiding:
            return ()
        return self.routes[0].corners if self.routes else self.cleared_corners


@dataclass(frozen=True, eq=False, kw_only=True)
class AdviceProposal(FlightProposal):
    """The planner's `advice`, with the `options` that other weights give.

    Advice for a flight that has no certain conflict has a `cause`.
    """

    advice: Advice
    options: tuple[ProposedRoute, ...]
    are_options_pending: bool
    cause: str

    @property
    def unroutable_pins(self) -> tuple[Point, ...]:
        """Pinned waypoints through which no route was found. They stay on screen, to be moved."""
        return self.request.pinned if self.failed and self.cleared_corners else ()

    @property
    def editable_corners(self) -> tuple[Point, ...]:
        pins, corners = self.unroutable_pins, super().editable_corners
        return (corners[0], *pins, corners[-1]) if pins and not self.routes else corners

    def with_route(self, route: ProposedRoute) -> Self:
        routes = (route,) if route.resolution.status == "rerouted" else ()
        request = self.request.like(route.resolution)
        return replace(self, routes=routes, resolution=route.resolution, failed=(), request=request, cause="")


@dataclass(frozen=True, eq=False, kw_only=True)
class OwnProposal(FlightProposal):
    """A proposal that the controller has made by hand, and the limits that it breaks."""

    broken_limits: tuple[str, ...]
    hides_safety: bool = False

    @property
    def is_imperfect(self) -> bool:
        return bool(self.routes) and not self.is_acceptable

    @property
    def is_probed(self) -> bool:
        return not self.hides_safety

    def without_probe(self) -> Self:
        """The same clearance with no sign of whether it is safe. What cannot be flown still fails."""
        if not self.routes:
            return self
        if self.broken_limits:
            unable = replace(self.resolution, status="failed", reason=self.broken_limits[0], note=None)
            return replace(self, routes=(), resolution=unable, conflicts=())
        plain = replace(self.resolution, status="rerouted", reason=None, note=None)
        routes = (self.routes[0]._replace(resolution=plain),)
        return replace(self, routes=routes, resolution=plain, conflicts=(), hides_safety=True)


@dataclass(frozen=True, eq=False, kw_only=True)
class DraggedProposal(OwnProposal):
    """A route through waypoints that the controller has placed."""


@dataclass(frozen=True, eq=False, kw_only=True)
class ClearanceProposal(OwnProposal):
    """Instructions in the controller's own words. Those that are `held` are to be given after them."""

    held: tuple[Instruction, ...]

    @property
    def editable_corners(self) -> tuple[Point, ...]:
        return ()

    def held_of(self, route: ProposedRoute, *, holds_later: bool) -> tuple[Instruction, ...]:
        return self.held


@dataclass(frozen=True, eq=False, kw_only=True)
class GroupProposal(Proposal):
    """A proposal for several flights. `noted` are those, rerouted or not, whose resolutions have a note."""

    noted: tuple[Resolution, ...]

    @property
    def warned_callsigns(self) -> set[str]:
        return super().warned_callsigns | {each.callsign for each in self.noted if each.is_thin}


@dataclass(frozen=True, eq=False, kw_only=True)
class RemedyProposal(GroupProposal):
    """The routes that a remedy gives."""


@dataclass(frozen=True, eq=False, kw_only=True)
class EntryProposal(GroupProposal):
    """Automatic mode's routes for the flights that enter.

    They may conflict with the flights that are `unchecked`: those with no route, and those yet to be planned.
    """

    unchecked: frozenset[str]


@dataclass(frozen=True, eq=False, kw_only=True)
class SectorProposal(GroupProposal):
    """The clearances that end every conflict, with a move for each route."""

    moves: tuple[Move, ...]

    def split(self, callsign: str) -> tuple[Self, Self]:
        """Two proposals: one flight's move with the moves that it needs, and all the rest."""
        given = {callsign, *next(move.needs for move in self.moves if move.resolution.callsign == callsign)}
        first, rest = (
            replace(
                self,
                routes=tuple(each for each in self.routes if (each.resolution.callsign in given) == is_given),
                moves=tuple(
                    replace(move, needs=move.needs - given)
                    for move in self.moves
                    if (move.resolution.callsign in given) == is_given
                ),
            )
            for is_given in (True, False)
        )
        return first, rest
