"""The route to offer for one flight, and the choices beside it."""

import math
import time
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from atc_desktop.model.errors import Cancel
from atc_desktop.model.resolution import Resolution
from atc_desktop.model.units import SECONDS_PER_HOUR
from atc_desktop.planner.flight.answer import resolution_of
from atc_desktop.planner.flight.attempt import Effort, Solution, attempt
from atc_desktop.planner.flight.blockers import known_separation, separation_of
from atc_desktop.planner.flight.request import Request, problem_of
from atc_desktop.planner.flight.resolve import change_groups, resolve
from atc_desktop.planner.flight.results import Advice
from atc_desktop.planner.flight.rounding import with_round_headings
from atc_desktop.planner.kernel.routes.cost import cost_of
from atc_desktop.planner.tables.problem import SEARCH_BUDGET, Problem, loaded_transit, weights_of

# Most telling first, since on a fine grid the effort runs out before the list does.
WEIGHTS = (1.0, 0.5, 0.75, 0.25, 0.9, 0.62, 0.37, 0.12)
# At weight 0 the other weights only fill the plot, and the route must not wait long for that.
_EFFORT_AT_ZERO = 4_000_000
_EFFORT = 40_000_000
_DISTINCT_NMI = 0.05


class _Option(NamedTuple):
    resolution: Resolution
    searched: Request

    @property
    def separation_nmi(self) -> float:
        least = self.resolution.min_separation_nmi
        return math.inf if least is None else least


def advise(
    request: Request,
    cancel: Cancel | None = None,
    *,
    with_options: bool = True,
    earlier: Advice | None = None,
) -> Advice:
    """The weight picks from one set of routes, so moving it can never make both measures worse.

    At weight 0 the route comes sooner without that set. `earlier` advice only saves time.
    """
    effort = _EFFORT if request.settings.weight > 0 else _EFFORT_AT_ZERO if with_options else 0
    if earlier and effort in earlier.option_efforts and _unweighted(earlier.request) == _unweighted(request):
        options, efforts = (
            list(map(_Option, earlier.options, earlier.option_requests)),
            earlier.option_efforts,
        )
    else:
        options, efforts = _options(_unweighted(request), effort, cancel)
    if options[0].resolution.status == "failed":
        return Advice(options[0].resolution, (), request, request)
    weights = weights_of(request.settings)
    chosen = min(
        options, key=lambda option: cost_of(weights, option.resolution.delay_s, option.separation_nmi)
    )
    resolutions, requests = zip(*options, strict=True)
    return Advice(chosen.resolution, resolutions, chosen.searched, request, requests, efforts)


def alternatives(request: Request, cancel: Cancel | None = None) -> tuple[Resolution, ...]:
    """A route for each level that has one, and for the smallest rise and fall in speed that have one."""
    problem, found = problem_of(request, cancel), []
    levels, speeds = (list(chain(*change_groups(problem, [means]))) for means in ("level", "speed"))
    with loaded_transit(problem) as loaded:
        present_kt = loaded.context.transit.speed * SECONDS_PER_HOUR
    faster = [change for change in speeds if (change.speed_kt or 0) > present_kt]
    slower = [change for change in speeds if change not in faster]
    for changes in (*([level] for level in levels), slower, faster):
        started_s = time.perf_counter()
        for change in changes:
            solution = attempt(problem, request.settings.buffer_nmi, change)
            if solution.status != "failed":
                found.append(spoken_resolution(problem, solution, started_s))
                break
    return tuple(found)


def spoken_resolution(problem: Problem, solution: Solution, started_s: float) -> Resolution:
    """A solution against all other flights, with headings that are easy to say."""
    solution = with_round_headings(problem, solution)
    is_failed = solution.status == "failed"
    separation = separation_of(problem) if is_failed else known_separation(solution.separation_nmi)
    return resolution_of(problem, solution, separation, time.perf_counter() - started_s)


def _unweighted(request: Request) -> Request:
    return replace(request, settings=replace(request.settings, weight=0.0))


def _options(request: Request, effort: int, cancel: Cancel | None) -> tuple[list[_Option], tuple[int, ...]]:
    """The undominated routes by rising delay, and the limits on effort that would give the same.

    All have the level, speed and buffer of the route at weight 0.
    """
    problem, started_s = problem_of(request, cancel), time.perf_counter()
    first = resolve(problem)
    if first.status == "failed":
        return [_Option(spoken_resolution(problem, first, started_s), request)], ()
    settings, (level, speed_kt) = replace(request.settings, buffer_nmi=first.buffer_nmi), first.change
    searched = replace(request, settings=settings, level=level, speed_kt=speed_kt)
    options = [_Option(spoken_resolution(problem, first, started_s), searched)]
    if known_separation(first.separation_nmi) is None or "heading" not in settings.resolve:
        return options, (0, _EFFORT_AT_ZERO, _EFFORT)
    spent = Effort()
    for weight in WEIGHTS:
        is_needed = effort == _EFFORT and weight in WEIGHTS[:2]
        if spent.work >= effort and not is_needed:
            break
        budget, started_s = SEARCH_BUDGET if is_needed else effort - spent.work, time.perf_counter()
        weighted = problem._replace(settings=replace(request.settings, weight=weight), budget=budget)
        solution = attempt(
            weighted, first.buffer_nmi, first.change, may_keep_route=first.status == "unchanged"
        )
        spent = spent.plus(solution.effort)
        if solution.status != "failed" and not solution.effort.is_out_of_budget:
            its_request = replace(searched, settings=replace(settings, weight=weight))
            options.append(_Option(spoken_resolution(weighted, solution, started_s), its_request))
    was_never_limited = effort > 0 and spent.work < _EFFORT_AT_ZERO and not spent.is_out_of_budget
    return _undominated(options), (_EFFORT_AT_ZERO, _EFFORT) if was_never_limited else (effort,)


def _undominated(options: list[_Option]) -> list[_Option]:
    """Nothing comes before the route of weight 0: a flight that is clear is then left alone."""
    kept = options[:1]
    for option in sorted(options[1:], key=lambda option: (option.resolution.delay_s, -option.separation_nmi)):
        if option.separation_nmi > kept[-1].separation_nmi + _DISTINCT_NMI:
            if option.resolution.delay_s > kept[-1].resolution.delay_s:
                kept.append(option)
            elif kept[-1].resolution.status == "rerouted":
                kept[-1] = option
    return kept
