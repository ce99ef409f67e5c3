"""Routes on offer, which change nothing until they are accepted."""

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from atc_desktop.exercise.clearances import clearance
from atc_desktop.model.conflict import Conflict
from atc_desktop.model.errors import Cancel, InputError
from atc_desktop.model.flight import Flight
from atc_desktop.model.resolution import Resolution
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.model.units import Point
from atc_desktop.planner import (
    Advice,
    Remedy,
    Request,
    advise,
    alternatives,
    flown_trajectory,
    predict_conflicts,
    probe,
    remedies,
    route_ahead,
)
from atc_desktop.planner import plan as plan_sector

Kind = Literal["advice", "probe", "remedy", "sector", "automatic"]


class Offer(NamedTuple):
    """A new route for one flight, as it would be spoken and flown, in place of the flight that it `was`."""

    plan: Resolution
    was: Flight
    clearance: str
    flown: Trajectory

    @property
    def corners(self) -> tuple[Point, ...]:
        """Where the change starts, its waypoints, and the exit."""
        change = self.plan.manoeuvre
        return () if change is None else (change.start, *change.waypoints, change.exit)

    @property
    def start_s(self) -> float:
        return -math.inf if self.plan.manoeuvre is None else self.plan.manoeuvre.start_s


@dataclass(frozen=True, eq=False)
class Proposal:
    """`routes` are accepted together. They make no promise about the flights that are `excused`.

    A proposal about one flight has the `request` that explains it, the `options` that other weights give,
    and the corners of the route that it is `cleared` for at present.
    """

    kind: Kind
    from_s: float
    routes: tuple[Offer, ...]
    plan_ms: float
    failed: tuple[Resolution, ...] = ()
    excused: frozenset[str] = frozenset()
    request: Request | None = None
    answer: Resolution | None = None
    options: tuple[Offer, ...] = ()
    lacks_options: bool = False
    cleared: tuple[Point, ...] = ()
    conflicts: tuple[Conflict, ...] = ()
    broken_limits: tuple[str, ...] = ()
    advice: Advice | None = None

    @property
    def is_acceptable(self) -> bool:
        return bool(self.routes) and all(route.plan.status == "rerouted" for route in self.routes)

    @property
    def stranded_pins(self) -> tuple[Point, ...]:
        """Pinned waypoints through which no route was found. They stay in hand, to be moved."""
        return self.request.pinned if self.request and self.failed and self.cleared else ()

    def choosing(self, offer: Offer) -> "Proposal":
        routes = (offer,) if offer.plan.status == "rerouted" else ()
        return replace(self, routes=routes, answer=offer.plan, failed=())


def advised(
    request: Request,
    cancel: Cancel | None = None,
    *,
    with_options: bool = True,
    earlier: Advice | None = None,
) -> Proposal:
    """The `earlier` advice for the same flight only saves time."""
    started = time.perf_counter()
    advice = advise(request, cancel, with_options=with_options, earlier=earlier)
    plan_ms = _ms_since(started)
    return Proposal(
        "advice",
        request.from_s,
        _offers(_rerouted([advice.resolution]), request.scenario, request.settings),
        plan_ms,
        failed=_failed([advice.resolution]),
        request=advice.searched,
        answer=advice.resolution,
        options=_offers(advice.options, request.scenario, request.settings),
        lacks_options=not with_options and advice.resolution.status != "failed",
        cleared=route_ahead(request),
        advice=advice,
    )


def probed(request: Request, cancel: Cancel | None = None) -> Proposal:
    cleared = route_ahead(request)
    if not cleared:
        return advised(request, cancel)
    started = time.perf_counter()
    result = probe(request)
    plan_ms = _ms_since(started)
    return Proposal(
        "probe",
        request.from_s,
        _offers(
            [result.resolution] if result.resolution.manoeuvre else [], request.scenario, request.settings
        ),
        plan_ms,
        request=request,
        answer=result.resolution,
        cleared=cleared,
        conflicts=result.conflicts,
        broken_limits=result.broken_limits,
    )


def resolved(scenario: Scenario, settings: Settings, from_s: float, cancel: Cancel | None = None) -> Proposal:
    """New routes for the whole sector."""
    started = time.perf_counter()
    plans = plan_sector(scenario, settings, from_s=from_s, spoken=True, cancel=cancel).flights
    plan_ms, failed = _ms_since(started), _failed(plans)
    routes = _offers(_rerouted(plans), scenario, settings)
    return Proposal("sector", from_s, routes, plan_ms, failed, frozenset(plan.callsign for plan in failed))


def admitted(
    scenario: Scenario,
    settings: Settings,
    from_s: float,
    entering: frozenset[str],
    present: frozenset[str],
    cancel: Cancel | None = None,
) -> Proposal:
    """First come, first served: flights `entering` avoid those `present`, and know of no later ones."""
    known = tuple(
        flight if flight.callsign in entering else replace(flight, locked=True)
        for flight in scenario.flights
        if flight.callsign in entering or (flight.callsign in present and flight.trajectory.end_s > from_s)
    )
    proposal = resolved(replace(scenario, flights=known), replace(settings, order="entry"), from_s, cancel)
    later = {flight.callsign for flight in scenario.flights} - entering - present
    failed = tuple(plan for plan in proposal.failed if plan.callsign in entering)
    return replace(proposal, kind="automatic", failed=failed, excused=proposal.excused & entering | later)


def level_and_speed(request: Request, cancel: Cancel | None = None) -> tuple[Offer, ...]:
    return _offers(_rerouted(alternatives(request, cancel)), request.scenario, request.settings)


def ways_out(request: Request, cancel: Cancel | None = None) -> tuple[tuple[Remedy, Proposal], ...]:
    """Each remedy for a flight with no route, and the routes that it gives."""
    return tuple(
        (
            remedy,
            Proposal(
                "remedy",
                request.from_s,
                _offers(_rerouted(remedy.resolutions), request.scenario, remedy.settings),
                sum(plan.plan_ms for plan in remedy.resolutions),
            ),
        )
        for remedy in remedies(request, cancel)
    )


def recheck(proposal: Proposal, scenario: Scenario, settings: Settings, now_s: float) -> Scenario:
    """The scenario with the proposal accepted, or an InputError that says what has overtaken it."""
    if not proposal.is_acceptable:
        raise InputError("there is no safe route to accept")
    for route in proposal.routes:
        if route.was not in scenario.flights:
            raise InputError(f"{route.plan.callsign} has changed since this was planned")
        if now_s > route.start_s:
            raise InputError(f"{route.plan.callsign} has passed the point where it should turn")
    after = scenario.with_flights(*(route.plan.flight for route in proposal.routes))
    for route in proposal.routes:
        callsign = route.plan.callsign
        for conflict in predict_conflicts(after, settings, route.start_s, callsign=callsign):
            other = conflict.other if conflict.callsign == callsign else conflict.callsign
            if conflict.is_no_fly_zone or other not in proposal.excused:
                raise InputError(f"{callsign} would now be in conflict with {other}")
    return after


def _offers(plans: Iterable[Resolution], scenario: Scenario, settings: Settings) -> tuple[Offer, ...]:
    return tuple(
        Offer(
            plan,
            scenario.flight(plan.callsign),
            clearance(plan, scenario, settings),
            flown_trajectory(plan.flight, settings),
        )
        for plan in plans
    )


def _rerouted(plans: Iterable[Resolution]) -> list[Resolution]:
    return [plan for plan in plans if plan.status == "rerouted"]


def _failed(plans: Iterable[Resolution]) -> tuple[Resolution, ...]:
    return tuple(plan for plan in plans if plan.status == "failed")


def _ms_since(started: float) -> float:
    return (time.perf_counter() - started) * 1000
