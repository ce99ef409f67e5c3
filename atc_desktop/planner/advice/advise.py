"""What to tell the controller about one flight."""

import time
from dataclasses import replace
from typing import NamedTuple

from atc_desktop.model.clearance import RESUME
from atc_desktop.model.errors import Cancel, InputError
from atc_desktop.model.limits import MAX_TIME_S, require_between
from atc_desktop.model.settings import Means, Settings
from atc_desktop.planner.advice import options
from atc_desktop.planner.advice.avoiding import avoiding_action
from atc_desktop.planner.advice.clearances import probe_clearance, sector_reaching
from atc_desktop.planner.advice.results import Advice
from atc_desktop.planner.advice.steadiness import lasts, later, refitted, time_to_conflict_s
from atc_desktop.planner.flight.request import Request
from atc_desktop.planner.flight.rounding import cost_of_seconds
from atc_desktop.planner.kernel.compilation import warm_up
from atc_desktop.planner.kernel.records import FAR
from atc_desktop.planner.kernel.routes.cost import cost_of
from atc_desktop.planner.tables.problem import weights_of
from atc_desktop.traffic.resolution import Resolution, Status
from atc_desktop.traffic.scenario import Scenario

STEADY_S = 60.0
_OTHER_MEANS_S = 60.0
# Words that last are sought among the best for these later times: a minute and a renewal, more, and less.
_ANY: tuple[Means, ...] = ("heading", "level", "speed")
_PLANNED_AHEAD = ((66.0, _ANY), (100.0, _ANY), (66.0, _ANY[1:]), (140.0, _ANY), (40.0, _ANY), (20.0, _ANY))
_MUCH_WORSE_S = 30.0


class Shown(NamedTuple):
    """The advice that the controller is reading, if any yet, and for how long it has been on screen."""

    resolution: Resolution | None
    for_s: float
    is_picked: bool = False
    partner: Resolution | None = None


def advise(
    request: Request,
    cancel: Cancel | None = None,
    *,
    with_options: bool = True,
    earlier: Advice | None = None,
    shown: Shown | None = None,
) -> Advice:
    """The best route, or else avoiding action. A flight that was left on a heading is brought back.

    What is `shown` stays while it is safe: for a minute in any case, and then until it is much worse than the
    best; what was picked, for good. What replaces it is chosen to last a minute.
    `earlier` advice only saves time.
    """
    flight, resumed = request.scenario.flight(request.callsign), None
    if flight.is_on_heading:
        direct = probe_clearance(request, RESUME)
        if direct.resolution.manoeuvre is None or direct.broken_limits:
            return _on_its_heading(request, cancel)
        resumed = direct.resolution
        request = replace(
            request,
            scenario=replace(request.scenario.with_flights(resumed.flight), sector=sector_reaching(request)),
        )
    advice = options.best_route(request, cancel, with_options=with_options, earlier=earlier)
    if shown is not None and (shown.is_picked or advice.resolution.status != "unchanged"):
        advice = _with_resolution(advice, _steady(request, advice.resolution, shown, cancel))
    is_free = not request.pinned and request.level is None and request.speed_kt is None
    if advice.resolution.status == "failed" and is_free:
        read = [each for each in (shown.resolution, shown.partner) if each] if shown else []
        action = avoiding_action(
            request, advice.resolution, read, cancel, is_held=bool(shown and shown.for_s < STEADY_S)
        )
        advice = replace(advice, resolution=action[0], partner=action[1]) if action else advice
    if resumed is None:
        return advice
    back = _in_place_of(resumed, advice.resolution)
    return replace(advice, resolution=back, options=(), option_requests=(), option_work_limits=())


def advise_at(scenario: Scenario, callsign: str, settings: Settings, at_s: float) -> Resolution:
    """For a flight that is seen at some time, and can turn at once. `plan_ms` is that of all the work."""
    require_between("the time", at_s, -MAX_TIME_S, MAX_TIME_S)
    if (end_s := scenario.flight(callsign).trajectory.end_s) <= at_s:
        raise InputError(f"{callsign} has ended its flight by then, at {end_s:.0f} s")
    warm_up()
    started_s = time.perf_counter()
    resolution = advise(Request(scenario, callsign, settings, at_s), with_options=False).resolution
    return replace(resolution, plan_ms=(time.perf_counter() - started_s) * 1000)


def _on_its_heading(request: Request, cancel: Cancel | None) -> Advice:
    """For a flight that cannot turn back to its route yet, only a level or a speed is sought."""
    means = tuple(each for each in request.settings.resolve if each != "heading")
    settings = replace(request.settings, resolve=means or ("heading",), max_waypoints=0)
    return options.best_route(replace(request, settings=settings), cancel, with_options=False)


def _in_place_of(resumed: Resolution, advised: Resolution) -> Resolution:
    """Advice that was found for a flight as if it had resumed, as a change to the heading that it is on."""
    assert resumed.manoeuvre is not None
    if advised.status == "failed":
        return replace(advised, original=resumed.original)
    if advised.manoeuvre is None:
        status: Status = "rerouted" if advised.status == "unchanged" else advised.status
        return replace(resumed, status=status, reason=advised.reason, note=advised.note)
    manoeuvre = advised.manoeuvre
    if manoeuvre.keeps_waypoints or manoeuvre.start_s > resumed.manoeuvre.start_s + 0.01:
        # The direct that ends the heading must be said too.
        onward = () if manoeuvre.keeps_waypoints else manoeuvre.path
        before = [
            p
            for t, p, *_ in resumed.manoeuvre.points
            if p in resumed.manoeuvre.path and (not onward or t < manoeuvre.start_s)
        ]
        first = resumed.manoeuvre
        manoeuvre = manoeuvre._replace(
            path=(*before, *onward), start_s=first.start_s, direction=first.direction, keeps_waypoints=False
        )
    return replace(advised, original=resumed.original, manoeuvre=manoeuvre)


def _with_resolution(advice: Advice, resolution: Resolution) -> Advice:
    return (
        advice
        if resolution is advice.resolution
        else replace(advice, resolution=resolution, searched=advice.searched.like(resolution))
    )


def _steady(request: Request, best: Resolution, shown: Shown, cancel: Cancel | None) -> Resolution:
    settings = request.settings
    kept = shown.resolution and refitted(request, shown.resolution, keeps_shape=shown.is_picked)
    if kept is not None and (
        shown.is_picked or shown.for_s < STEADY_S or not _is_much_worse(kept, best, settings)
    ):
        return kept
    lasting = _lasting(request, best, cancel)
    return kept if kept is not None and not _is_much_worse(kept, lasting, settings) else lasting


def _lasting(request: Request, best: Resolution, cancel: Cancel | None) -> Resolution:
    """Words that can be given now, and still in a minute; or else for as much of it as any can."""
    left_s = time_to_conflict_s(request) if best.status == "rerouted" else 0.0
    for ahead_s, means in _PLANNED_AHEAD:
        seconds, allowed = (
            min(ahead_s, _PLANNED_AHEAD[0][0]),
            tuple(m for m in means if m in request.settings.resolve),
        )
        if ahead_s >= left_s or not allowed:
            continue
        if lasts(request, best, seconds):
            break
        then = options.best_route(
            replace(later(request, ahead_s), settings=replace(request.settings, resolve=allowed)),
            cancel,
            with_options=False,
        ).resolution
        lasting = refitted(request, then)
        if lasting is not None and lasting.note in (None, best.note) and lasts(request, lasting, seconds):
            return lasting
    return best


def spoken_s(resolution: Resolution, settings: Settings) -> float:
    """The delay that its instructions are worth. Headings come before a level or a speed."""
    is_lateral = all(each.is_lateral for each in resolution.instructions)
    return settings.instruction_cost_s * len(resolution.instructions) + _OTHER_MEANS_S * (not is_lateral)


def _is_much_worse(one: Resolution, best: Resolution, settings: Settings) -> bool:
    def cost(each: Resolution) -> float:
        spoken = cost_of_seconds(settings, spoken_s(each, settings))
        return spoken + cost_of(weights_of(settings), each.delay_s, each.min_separation_nmi or FAR)

    if best.status == "failed":
        return False
    return one.note not in (None, best.note) or cost(one) > cost(best) + cost_of_seconds(
        settings, _MUCH_WORSE_S
    )
