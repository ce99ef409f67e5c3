"""Proposed routes, which change nothing until they are accepted."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from atc_desktop.model.conflict import Conflict
from atc_desktop.model.errors import InputError
from atc_desktop.model.flight import Flight
from atc_desktop.model.resolution import Resolution
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.model.units import Point
from atc_desktop.planner import Advice, Request, predict_conflicts

Kind = Literal["advice", "probe", "remedy", "sector", "automatic"]


class ProposedRoute(NamedTuple):
    """A new route for one flight, as it would be spoken and flown, in place of the `original` flight."""

    resolution: Resolution
    original: Flight
    clearance: str
    flown: Trajectory

    @property
    def corners(self) -> tuple[Point, ...]:
        """Where the change starts, its waypoints, and the exit."""
        change = self.resolution.manoeuvre
        return () if change is None else (change.start, *change.waypoints, change.exit)

    @property
    def start_s(self) -> float:
        return -math.inf if self.resolution.manoeuvre is None else self.resolution.manoeuvre.start_s


@dataclass(frozen=True, eq=False)
class Proposal:
    """`routes` are accepted together. They may conflict with the flights in `unchecked_callsigns`.

    Those are flights with no route, or flights that automatic mode has yet to plan.

    A proposal about one flight also has the planner's `resolution`, the `request` that explains it, the
    `options` that other weights give, and the `cleared_corners` of its present route, if any is left to fly.
    A probe has `conflicts` and `broken_limits`. `advice` is kept to be handed back to the planner.

    `noted` are the flights of a proposal for several, rerouted or not, whose resolutions have a note.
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

    @property
    def is_acceptable(self) -> bool:
        return bool(self.routes) and all(route.resolution.status == "rerouted" for route in self.routes)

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

    def with_route(self, route: ProposedRoute) -> "Proposal":
        routes = (route,) if route.resolution.status == "rerouted" else ()
        return replace(self, routes=routes, resolution=route.resolution, failed=())


def recheck(proposal: Proposal, scenario: Scenario, settings: Settings, now_s: float) -> Scenario:
    """The scenario with the proposal accepted, or an InputError that says why it is no longer safe.

    A risk stands in the way only if the controller was not warned of it.
    """
    if not proposal.is_acceptable:
        raise InputError("there is no safe route to accept")
    for route in proposal.routes:
        if route.original.wind != scenario.wind:
            raise InputError("the wind has changed since this was planned")
        if route.original not in scenario.flights:
            raise InputError(f"{route.resolution.callsign} has changed since this was planned")
        if now_s > route.start_s:
            raise InputError(f"{route.resolution.callsign} has passed the point where it should turn")
    after = scenario.with_flights(*(route.resolution.flight for route in proposal.routes))
    for route in proposal.routes:
        callsign = route.resolution.callsign
        for conflict in _conflicts_ahead(route, after, settings, now_s):
            other = conflict.other if conflict.callsign == callsign else conflict.callsign
            flights = {callsign} if conflict.is_no_fly_zone else {callsign, other}
            if not conflict.is_no_fly_zone and other in proposal.unchecked_callsigns:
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
