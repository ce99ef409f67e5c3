"""What to tell the controller about one flight."""

import time
from dataclasses import replace

from atc_desktop.model.clearance import Clearance
from atc_desktop.model.errors import Cancel, InputError
from atc_desktop.model.limits import MAX_TIME_S, require_between
from atc_desktop.model.settings import Settings
from atc_desktop.planner.advice import options
from atc_desktop.planner.advice.avoiding import avoiding_action
from atc_desktop.planner.advice.clearances import probe_clearance
from atc_desktop.planner.advice.results import Advice
from atc_desktop.planner.advice.steadiness import Shown, steady
from atc_desktop.planner.flight.request import Request
from atc_desktop.planner.kernel.compilation import warm_up
from atc_desktop.traffic.filed_route import own_navigation
from atc_desktop.traffic.resolution import Resolution, Wording
from atc_desktop.traffic.scenario import Scenario


def advise(
    request: Request,
    cancel: Cancel | None = None,
    *,
    with_options: bool = True,
    earlier: Advice | None = None,
    shown: Shown | None = None,
) -> Advice:
    """The best clearance, or else avoiding action. A flight that was left on a heading is brought back.

    What is `shown` is preferred, so that the advice holds still. `earlier` advice only saves time.
    """
    if request.scenario.flight(request.callsign).is_on_heading:
        return _way_back(request, cancel, shown)
    advice = options.best_route(request, cancel, with_options=with_options, earlier=earlier)
    if shown is not None and (shown.is_picked or advice.resolution.status != "unchanged"):
        resolution = steady(request, advice.resolution, shown, cancel)
        if resolution is not advice.resolution:
            advice = replace(advice, resolution=resolution, searched=advice.searched.like(resolution))
    is_free = not request.pinned and request.level is None and request.speed_kt is None
    if advice.resolution.status == "failed" and is_free:
        read = [each for each in (shown.resolution, shown.partner) if each] if shown else []
        action = avoiding_action(
            request, advice.resolution, read, cancel, is_held=bool(shown and shown.is_new)
        )
        advice = replace(advice, resolution=action[0], partner=action[1]) if action else advice
    return advice


def advise_at(scenario: Scenario, callsign: str, settings: Settings, at_s: float) -> Resolution:
    """Advice for a flight that is seen at some time, and can turn at once. `plan_ms` is of all the work."""
    require_between("the time", at_s, -MAX_TIME_S, MAX_TIME_S)
    request = Request(scenario, callsign, settings, at_s)
    if (end_s := request.flight.trajectory.end_s) <= at_s:
        raise InputError(f"{callsign} has ended its flight by then, at {end_s:.0f} s")
    warm_up()
    started_s = time.perf_counter()
    resolution = advise(request, with_options=False).resolution
    return replace(resolution, plan_ms=(time.perf_counter() - started_s) * 1000)


def _way_back(request: Request, cancel: Cancel | None, shown: Shown | None) -> Advice:
    """Advice for a flight on a heading. It is planned as if it had been sent back to its route.

    If it cannot turn back yet, only a level or a speed is sought.
    """
    back = probe_clearance(request, [own_navigation(request.flight, request.scenario, request.from_s)])
    if back.resolution.manoeuvre is None or back.broken_limits:
        means = tuple(each for each in request.settings.resolve if each != "heading")
        settings = replace(request.settings, resolve=means or ("heading",), max_waypoints=0)
        return options.best_route(replace(request, settings=settings), cancel, with_options=False)
    resumed = replace(
        request, scenario=request.scenario.with_flights(back.resolution.flight), is_resuming=True
    )
    advice = advise(resumed, cancel, with_options=False, shown=shown)
    resolution = _as_one_clearance(request, back.resolution, advice.resolution)
    return replace(advice, resolution=resolution, options=(), option_requests=(), option_work_limits=())


def _as_one_clearance(request: Request, back: Resolution, advised: Resolution) -> Resolution:
    """The direct that ends a heading, joined with the advice that was found for the flight after it."""
    if advised.status == "failed":
        return replace(advised, original=back.original)
    if advised.manoeuvre is None or advised.clearance is None:
        status = "rerouted" if advised.status == "unchanged" else advised.status
        return replace(
            back,
            status=status,
            reason=advised.reason,
            note=advised.note,
            margin=advised.margin,
            is_thin=advised.is_thin,
        )
    (direct,) = back.instructions
    is_replaced = advised.flight.lateral_instruction_at(direct.at_s) != direct
    first = () if is_replaced else (direct,)
    clearance = Clearance(advised.clearance.given_s, (*first, *advised.clearance.instructions))
    flight = request.scenario.cleared(request.flight, clearance)
    said = (*first, *advised.instructions)
    cost_s = advised.cost_s + request.settings.instruction_cost_s * len(first)
    return replace(
        advised,
        original=back.original,
        manoeuvre=advised.manoeuvre._replace(
            cost_s=cost_s, start_s=min(advised.manoeuvre.start_s, direct.at_s)
        ),
        wording=Wording(lambda: flight, lambda _: said),
    )
