"""The background jobs that ask the planner, and turn its answers into proposals."""

import time
from collections.abc import Iterable
from dataclasses import replace

from atc_desktop.exercise.advising.proposal import Proposal, ProposedRoute
from atc_desktop.exercise.clearances import clearance
from atc_desktop.model.errors import Cancel
from atc_desktop.model.resolution import Resolution
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.planner import (
    Advice,
    Remedy,
    Request,
    advise,
    alternatives,
    flown_trajectory,
    probe,
    remedies,
    route_ahead,
)
from atc_desktop.planner import plan as plan_sector


def propose_advice(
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
        _proposed_routes(_rerouted([advice.resolution]), request.scenario, request.settings),
        plan_ms,
        failed=_failed([advice.resolution]),
        request=advice.searched,
        resolution=advice.resolution,
        options=_proposed_routes(advice.options, request.scenario, request.settings),
        are_options_pending=not with_options and advice.resolution.status != "failed",
        cleared_corners=route_ahead(request),
        advice=advice,
    )


def propose_probe(request: Request, cancel: Cancel | None = None) -> Proposal:
    cleared_corners = route_ahead(request)
    if not cleared_corners:
        return propose_advice(request, cancel)
    started = time.perf_counter()
    result = probe(request)
    plan_ms = _ms_since(started)
    return Proposal(
        "probe",
        request.from_s,
        _proposed_routes(
            [result.resolution] if result.resolution.manoeuvre else [], request.scenario, request.settings
        ),
        plan_ms,
        request=request,
        resolution=result.resolution,
        cleared_corners=cleared_corners,
        conflicts=result.conflicts,
        broken_limits=result.broken_limits,
    )


def propose_for_sector(
    scenario: Scenario, settings: Settings, now_s: float, from_s: float, cancel: Cancel | None = None
) -> Proposal:
    """New routes for the whole sector, as seen at `now_s`, which start no sooner than `from_s`."""
    started = time.perf_counter()
    resolutions = plan_sector(
        scenario, settings, from_s=from_s, now_s=now_s, round_headings=True, cancel=cancel
    ).flights
    plan_ms, failed = _ms_since(started), _failed(resolutions)
    routes = _proposed_routes(_rerouted(resolutions), scenario, settings)
    unchecked = frozenset(resolution.callsign for resolution in failed)
    return Proposal("sector", from_s, routes, plan_ms, failed, unchecked, noted=_noted(resolutions))


def propose_for_entering(
    scenario: Scenario,
    settings: Settings,
    now_s: float,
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
    proposal = propose_for_sector(
        replace(scenario, flights=known), replace(settings, order="entry"), now_s, from_s, cancel
    )
    later = {flight.callsign for flight in scenario.flights} - entering - present
    failed = tuple(resolution for resolution in proposal.failed if resolution.callsign in entering)
    return replace(
        proposal,
        kind="automatic",
        failed=failed,
        noted=tuple(resolution for resolution in proposal.noted if resolution.callsign in entering),
        unchecked_callsigns=proposal.unchecked_callsigns & entering | later,
    )


def propose_alternatives(request: Request, cancel: Cancel | None = None) -> tuple[ProposedRoute, ...]:
    return _proposed_routes(_rerouted(alternatives(request, cancel)), request.scenario, request.settings)


def propose_remedies(request: Request, cancel: Cancel | None = None) -> tuple[tuple[Remedy, Proposal], ...]:
    """Each remedy for a flight with no route, and the routes that it gives."""
    return tuple(
        (
            remedy,
            Proposal(
                "remedy",
                request.from_s,
                _proposed_routes(_rerouted(remedy.resolutions), request.scenario, remedy.settings),
                sum(resolution.plan_ms for resolution in remedy.resolutions),
                noted=_noted(remedy.resolutions),
            ),
        )
        for remedy in remedies(request, cancel)
    )


def _proposed_routes(
    resolutions: Iterable[Resolution], scenario: Scenario, settings: Settings
) -> tuple[ProposedRoute, ...]:
    return tuple(
        ProposedRoute(
            resolution,
            scenario.flight(resolution.callsign),
            clearance(resolution, scenario, settings),
            flown_trajectory(resolution.flight, settings),
        )
        for resolution in resolutions
    )


def _rerouted(resolutions: Iterable[Resolution]) -> list[Resolution]:
    return [resolution for resolution in resolutions if resolution.status == "rerouted"]


def _failed(resolutions: Iterable[Resolution]) -> tuple[Resolution, ...]:
    return tuple(resolution for resolution in resolutions if resolution.status == "failed")


def _noted(resolutions: Iterable[Resolution]) -> tuple[Resolution, ...]:
    return tuple(resolution for resolution in resolutions if resolution.note)


def _ms_since(started: float) -> float:
    return (time.perf_counter() - started) * 1000
