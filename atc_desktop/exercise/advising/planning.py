"""The background jobs that ask the planner, and turn its answers into proposals."""

import time
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from atc_desktop.exercise.advising.proposal import (
    AdviceProposal,
    ClearanceProposal,
    DraggedProposal,
    EntryProposal,
    FlightProposal,
    ProposedRoute,
    RemedyProposal,
    SectorProposal,
)
from atc_desktop.exercise.alerts import HORIZON_S
from atc_desktop.exercise.exit_levels import level_need
from atc_desktop.flying.pilot import Pilot
from atc_desktop.model.clearance import Instruction
from atc_desktop.model.conflict import Conflict
from atc_desktop.model.errors import Cancel
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import Point
from atc_desktop.model.words import listed
from atc_desktop.planner import (
    Advice,
    Probe,
    Remedy,
    Request,
    Shown,
    advise,
    alternatives,
    on_round_headings,
    predict_conflicts,
    probe,
    probe_clearance,
    remedies,
    resolve_conflicts,
    route_ahead,
    route_through,
    with_level_and_speed,
)
from atc_desktop.planner import plan as plan_sector
from atc_desktop.traffic.resolution import Resolution
from atc_desktop.traffic.scenario import Scenario

# Automatic mode leaves room for so many of the flights that enter within this time.
_MOST_EXPECTED = 12
_EXPECTED_WITHIN_S = 900.0


def propose_advice(
    request: Request,
    cancel: Cancel | None = None,
    *,
    with_options: bool = True,
    earlier: Advice | None = None,
    shown: Shown | None = None,
) -> AdviceProposal:
    """Advice for one flight. The `earlier` advice for the same flight only saves time."""
    started = time.perf_counter()
    advice = advise(
        on_round_headings(request) if request.pinned else request,
        cancel,
        with_options=with_options,
        earlier=earlier,
        shown=shown,
    )
    plan_ms = _ms_since(started)
    return AdviceProposal(
        from_s=request.from_s,
        routes=_proposed_routes(
            _rerouted(filter(None, [advice.resolution, advice.partner])), request.settings
        ),
        plan_ms=plan_ms,
        failed=_failed([advice.resolution]),
        request=advice.searched,
        resolution=advice.resolution,
        options=_proposed_routes(advice.options, request.settings),
        are_options_pending=not with_options and advice.resolution.status in ("rerouted", "unchanged"),
        cleared_corners=route_ahead(request),
        advice=advice,
        cause=_cause(request, advice),
        conflicts=_left_by_avoiding(request, advice),
    )


def _left_by_avoiding(request: Request, advice: Advice) -> tuple[Conflict, ...]:
    if advice.resolution.status != "avoiding":
        return ()
    after = request.scenario.with_flights(
        *(each.flight for each in (advice.resolution, advice.partner) if each)
    )
    exact = replace(request.settings, speed_error_pct=0)
    return predict_conflicts(after, exact, request.from_s, callsign=request.callsign)


def _cause(request: Request, advice: Advice) -> str:
    """Why a flight gets advice, other than for a conflict."""
    if advice.resolution.status != "rerouted" or request.pinned:
        return ""
    scenario, settings, now_s = request.scenario, request.settings, request.now_s or 0.0
    conflicts = predict_conflicts(scenario, settings, now_s, callsign=request.callsign)
    conflicts = tuple(each for each in conflicts if each.end_s > request.from_s)
    need = level_need(request.flight, scenario.sector, now_s, 0.0)
    exit_level = ""
    if need is not None:
        verb = "nearer to" if advice.resolution.missed_exit_level else "to"
        exit_level = f"brings it {verb} its exit level, FL{need.level:03.0f}."
    also = exit_level and f" It also {exit_level}"
    if any(not each.is_risk for each in conflicts):
        return "" if advice.resolution.missed_exit_level else also.strip()
    if conflicts:
        others = listed(each.other for each in conflicts)
        return (
            f"Clear at the predicted speeds. This removes the risk with {others}, from the speed error.{also}"
        )
    if exit_level and not request.flight.is_on_heading:
        return f"Clear of traffic. This {exit_level}"
    if scenario.flight(request.callsign).is_on_heading:
        return f"Clear on its heading. This brings it back to its route.{also}"
    if advice.options and advice.options[0].status == "unchanged":
        return "Clear as it is. This gives more separation, as the weight asks." if settings.weight else ""
    return f"Clear as it is. This adds the margin that is asked for, a buffer of {settings.buffer_nmi:g} NM."


def propose_probe(request: Request, cancel: Cancel | None = None) -> FlightProposal:
    if not route_ahead(request):
        return propose_advice(request, cancel)
    request = on_round_headings(request)
    return DraggedProposal(**_probed(request, probe(request)))


def propose_clearance(
    request: Request,
    instructions: tuple[Instruction, ...],
    held: tuple[Instruction, ...] = (),
    cancel: Cancel | None = None,
) -> ClearanceProposal:
    result = probe_clearance(request, instructions, held)
    return ClearanceProposal(**_probed(with_level_and_speed(request, instructions), result), held=held)


def _probed(request: Request, result: Probe) -> dict[str, Any]:
    """The fields of a proposal that was made by hand."""
    return {
        "from_s": request.from_s,
        "routes": _proposed_routes(
            [result.resolution] if result.resolution.manoeuvre else [], request.settings
        ),
        "plan_ms": result.resolution.plan_ms,
        "request": request,
        "resolution": result.resolution,
        "cleared_corners": route_ahead(request),
        "conflicts": result.conflicts,
        "broken_limits": result.broken_limits,
    }


def propose_for_sector(
    scenario: Scenario,
    settings: Settings,
    now_s: float,
    from_s: float,
    cancel: Cancel | None = None,
    *,
    within_s: float = HORIZON_S,
) -> SectorProposal:
    """Clearances for the conflicts that are predicted at `now_s`. They start no sooner than `from_s`."""
    started = time.perf_counter()
    advice = resolve_conflicts(scenario, settings, now_s, from_s, now_s + within_s, cancel)
    resolutions = [move.resolution for move in advice.moves]
    return SectorProposal(
        from_s=from_s,
        routes=_proposed_routes(resolutions, settings),
        plan_ms=_ms_since(started),
        failed=_failed(advice.unsolved),
        noted=_noted([*resolutions, *advice.unsolved]),
        moves=advice.moves,
    )


def propose_for_entering(
    scenario: Scenario,
    settings: Settings,
    now_s: float,
    from_s: float,
    entering: frozenset[str],
    present: frozenset[str],
    cancel: Cancel | None = None,
) -> EntryProposal:
    """Routes for the flights `entering`, which avoid those `present`.

    In the best order they also leave room for the next ones. Those are planned too, but are not cleared
    until they enter, so they are reconsidered every time.
    """
    started, cleared = time.perf_counter(), entering | present
    later = sorted(
        (each for each in scenario.flights if each.callsign not in cleared), key=lambda f: f.start_s
    )
    expected = [each for each in later[:_MOST_EXPECTED] if each.start_s < from_s + _EXPECTED_WITHIN_S]
    # A flight that the controller has left on a heading stays the controller's.
    entering = frozenset(name for name in entering if not scenario.flight(name).is_on_heading)
    present = cleared - entering
    known = tuple(
        flight if flight.callsign in entering else replace(flight, locked=True)
        for flight in scenario.flights
        if flight.callsign in entering or (flight.callsign in present and flight.trajectory.end_s > from_s)
    )
    for flights in ((*known, *expected), known) if expected and settings.order == "best" else (known,):
        planned = plan_sector(
            replace(scenario, flights=flights), settings, from_s=from_s, now_s=now_s, cancel=cancel
        )
        resolutions = [each for each in planned.flights if each.callsign in entering]
        if not (failed := _failed(resolutions)):
            break
    return EntryProposal(
        from_s=from_s,
        routes=_proposed_routes(_rerouted(resolutions), settings),
        plan_ms=_ms_since(started),
        failed=failed,
        unchecked=frozenset([*(each.callsign for each in failed), *(each.callsign for each in later)]),
        noted=_noted(resolutions),
    )


def propose_through(request: Request, point: Point, cancel: Cancel | None = None) -> ProposedRoute | None:
    resolution = route_through(request, point, cancel)
    return _proposed_routes([resolution], request.settings)[0] if resolution else None


def propose_alternatives(request: Request, cancel: Cancel | None = None) -> tuple[ProposedRoute, ...]:
    return _proposed_routes(_rerouted(alternatives(request, cancel)), request.settings)


def propose_remedies(
    request: Request, cancel: Cancel | None = None
) -> tuple[tuple[Remedy, RemedyProposal], ...]:
    """Each remedy for a flight with no route, and the routes that it gives."""
    return tuple(
        (
            remedy,
            RemedyProposal(
                from_s=request.from_s,
                routes=_proposed_routes(_rerouted(remedy.resolutions), remedy.settings),
                plan_ms=sum(resolution.plan_ms for resolution in remedy.resolutions),
                noted=_noted(remedy.resolutions),
            ),
        )
        for remedy in remedies(request, cancel)
    )


def _proposed_routes(resolutions: Iterable[Resolution], settings: Settings) -> tuple[ProposedRoute, ...]:
    pilot = Pilot.assumed(settings)
    return tuple(ProposedRoute(each, each.flight.flown_by(pilot).flown) for each in resolutions)


def _rerouted(resolutions: Iterable[Resolution]) -> list[Resolution]:
    return [
        resolution for resolution in resolutions if resolution.status != "failed" and resolution.manoeuvre
    ]


def _failed(resolutions: Iterable[Resolution]) -> tuple[Resolution, ...]:
    return tuple(
        resolution
        for resolution in resolutions
        if resolution.status in ("failed", "avoiding") and not resolution.manoeuvre
    )


def _noted(resolutions: Iterable[Resolution]) -> tuple[Resolution, ...]:
    return tuple(resolution for resolution in resolutions if resolution.note)


def _ms_since(started: float) -> float:
    return (time.perf_counter() - started) * 1000
