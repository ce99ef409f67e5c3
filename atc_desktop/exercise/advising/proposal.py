"""Proposed routes, which change nothing until they are accepted."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from atc_desktop.model.clearance import Instruction, spoken
from atc_desktop.model.conflict import Conflict
from atc_desktop.model.errors import InputError
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.model.units import Point
from atc_desktop.planner import Advice, Move, Request, predict_conflicts
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.resolution import Resolution
from atc_desktop.traffic.scenario import Scenario

Kind = Literal["advice", "probe", "clearance", "remedy", "sector", "automatic"]


class ProposedRoute(NamedTuple):
    """A new route for one flight, as it would be spoken and flown, in place of the `original` flight."""

    resolution: Resolution
    original: Flight
    flown: Trajectory

    @property
    def clearance(self) -> str:
        """Such as "KLM123 turn left heading 085, then direct REDFA"."""
        urgency = " avoiding action," if self.resolution.status == "avoiding" else ""
        return f"{self.resolution.callsign}{urgency} {spoken(self.resolution.instructions)}"

    @property
    def corners(self) -> tuple[Point, ...]:
        """Where the change starts, its waypoints, and the exit."""
        change = self.resolution.manoeuvre
        return () if change is None else (change.start, *change.waypoints, change.exit)

    @property
    def entry_s(self) -> float:
        """When it can first be turned, if the route starts then and not further on."""
        change = self.resolution.manoeuvre
        return self.start_s if change is None or change.stretch.leave_s == -math.inf else -math.inf

    @property
    def start_s(self) -> float:
        return -math.inf if self.resolution.manoeuvre is None else self.resolution.manoeuvre.start_s


@dataclass(frozen=True, eq=False)
class Proposal:
    """`routes` are accepted together. They may conflict with the flights in `unchecked_callsigns`.

    Those are flights with no route, or flights that automatic mode has yet to plan.

    A proposal about one flight also has the planner's `resolution`, the `request` that explains it, the
    `options` that other weights give, and the `cleared_corners` of its present route, if any is left to fly.
    A probe or avoiding action has `conflicts`, and a probe `broken_limits`.
    `advice` is kept to be handed back to the planner. Advice
    for a flight with no certain conflict has a `cause`. A clearance may leave instructions for `later`,
    or it `keeps_turns` as they were cleared. Unless it `is_probed`, it says nothing of safety.

    `noted` are the flights of a proposal for several, rerouted or not, whose resolutions have a note. A
    proposal for the sector has a move for each of its routes.
    """

    kind: Kind
    from_s: float
    routes: tuple[ProposedRoute, ...]
    plan_ms: float
    failed: tuple[Resolution, ...] = ()
    unchecked_callsigns: frozenset[str] = frozenset()
    request: Request | None = None
    resolution: Resolution | None = None
    options: tuple[ProposedRoute, ...] = ()
    are_options_pending: bool = False
    cleared_corners: tuple[Point, ...] = ()
    conflicts: tuple[Conflict, ...] = ()
    broken_limits: tuple[str, ...] = ()
    advice: Advice | None = None
    noted: tuple[Resolution, ...] = ()
    cause: str = ""
    moves: tuple[Move, ...] = ()
    later: tuple[Instruction, ...] = ()
    keeps_turns: bool = False
    is_probed: bool = True

    @property
    def words(self) -> str:
        return "; ".join(route.clearance for route in self.routes)

    @property
    def is_avoiding(self) -> bool:
        return any(route.resolution.status == "avoiding" for route in self.routes)

    @property
    def lacks_route(self) -> bool:
        return bool(self.failed) or self.is_avoiding

    @property
    def is_by_hand(self) -> bool:
        return self.kind in ("probe", "clearance")

    @property
    def is_imperfect(self) -> bool:
        """Whether it is the controller's own, and can be given only in spite of a warning."""
        return self.is_by_hand and bool(self.routes) and not self.is_acceptable

    @property
    def is_acceptable(self) -> bool:
        return bool(self.routes) and all(route.resolution.status != "failed" for route in self.routes)

    @property
    def warned_callsigns(self) -> frozenset[str]:
        """The flights of which the controller is told that they keep less than the whole margin."""
        resolutions = (*self.noted, *(route.resolution for route in self.routes))
        risks = (conflict for conflict in self.conflicts if conflict.is_risk)
        return frozenset(
            (*(each.callsign for each in resolutions if each.note), *(risk.callsign for risk in risks))
        )

    @property
    def unroutable_pins(self) -> tuple[Point, ...]:
        """Pinned waypoints through which no route was found. They stay on screen, to be moved."""
        return self.request.pinned if self.request and self.failed and self.cleared_corners else ()

    def without_probe(self) -> "Proposal":
        """The controller's own clearance, with no sign of whether it is safe. What cannot be flown fails."""
        if not self.routes:
            return self
        if self.broken_limits:
            unable = replace(
                self.routes[0].resolution, status="failed", reason=self.broken_limits[0], note=None
            )
            return replace(self, routes=(), resolution=unable, conflicts=())
        plain = replace(self.routes[0].resolution, status="rerouted", reason=None, note=None)
        routes = (self.routes[0]._replace(resolution=plain),)
        return replace(self, routes=routes, resolution=plain, conflicts=(), is_probed=False)

    def with_route(self, route: ProposedRoute) -> "Proposal":
        routes = (route,) if route.resolution.status == "rerouted" else ()
        request = self.request and self.request.like(route.resolution)
        return replace(self, routes=routes, resolution=route.resolution, failed=(), request=request, cause="")

    def split(self, callsign: str) -> tuple["Proposal", "Proposal"]:
        """One move with those that it needs, and the rest."""
        given = {callsign, *next(move.needs for move in self.moves if move.resolution.callsign == callsign)}
        first, rest = (
            replace(
                self,
                routes=tuple(each for each in self.routes if (each.resolution.callsign in given) == is_given),
                moves=tuple(
                    replace(each, needs=each.needs - given)
                    for each in self.moves
                    if (each.resolution.callsign in given) == is_given
                ),
            )
            for is_given in (True, False)
        )
        return first, rest


def recheck(
    proposal: Proposal, scenario: Scenario, settings: Settings, now_s: float, *, despite_warning: bool = False
) -> Scenario:
    """The scenario with the proposal accepted, or an InputError that says why it is no longer safe.

    A risk stands in the way only if the controller was not warned of it. Avoiding action and the
    controller's own clearances stand as they were shown.
    """
    if not proposal.is_acceptable and not (despite_warning and proposal.is_imperfect):
        raise InputError("there is no safe route to accept")
    for route in proposal.routes:
        if route.original.wind != scenario.wind:
            raise InputError("the wind has changed since this was planned")
        if route.original not in scenario.flights:
            raise InputError(f"{route.resolution.callsign} has changed since this was planned")
        if now_s > route.start_s:
            raise InputError(f"{route.resolution.callsign} has passed the point where it should turn")
    after = scenario.with_flights(*(route.resolution.flight for route in proposal.routes))
    is_as_shown = proposal.request is not None and proposal.request.scenario is scenario
    if not proposal.is_probed or (is_as_shown and (proposal.is_imperfect or proposal.kind == "clearance")):
        return after
    avoiding = {each.resolution.callsign for each in proposal.routes if each.resolution.status == "avoiding"}
    for route in (each for each in proposal.routes if each.resolution.callsign not in avoiding):
        callsign = route.resolution.callsign
        for conflict in _conflicts_ahead(route, after, settings, now_s):
            other = conflict.other if conflict.callsign == callsign else conflict.callsign
            flights = {callsign} if conflict.is_no_fly_zone else {callsign, other}
            if not conflict.is_no_fly_zone and other in proposal.unchecked_callsigns | avoiding:
                continue
            if not conflict.is_risk:
                raise InputError(f"{callsign} would now be in conflict with {other}")
            if not flights & proposal.warned_callsigns:
                raise InputError(f"{callsign} would now risk a conflict with {other}, within the speed error")
    return after


def _conflicts_ahead(
    route: ProposedRoute, scenario: Scenario, settings: Settings, now_s: float
) -> Iterator[Conflict]:
    """Conflicts from where the route starts, and then its risks, for which errors add up from now."""
    callsign, exact = route.resolution.callsign, replace(settings, speed_error_pct=0.0)
    yield from predict_conflicts(scenario, exact, route.start_s, callsign=callsign)
    if settings.speed_error_pct:
        possible = predict_conflicts(scenario, settings, now_s, callsign=callsign)
        yield from (each for each in possible if each.is_risk and each.end_s > route.start_s)
