"""The routes that the weights give for one flight, and the alternatives beside them."""

import math
import time
from dataclasses import replace
from typing import NamedTuple

from atc_desktop.model.errors import Cancel
from atc_desktop.model.margin import full_margin
from atc_desktop.planner.advice.results import Advice
from atc_desktop.planner.flight.answer import measured_resolution
from atc_desktop.planner.flight.attempt import Effort
from atc_desktop.planner.flight.blockers import known_separation
from atc_desktop.planner.flight.changes import Changes
from atc_desktop.planner.flight.headings import FEW_HEADINGS, propose_headings, with_few_headings
from atc_desktop.planner.flight.ranking import Ranking
from atc_desktop.planner.flight.request import Request, problem_of
from atc_desktop.planner.flight.resolve import best_with, resolve
from atc_desktop.planner.flight.stretches import shortcuts
from atc_desktop.planner.kernel.routes.cost import cost_of
from atc_desktop.planner.tables.problem import SEARCH_BUDGET, weights_of
from atc_desktop.traffic.resolution import Resolution

# Most telling first, since on a fine grid the effort runs out before the list does.
WEIGHTS = (1.0, 0.5, 0.75, 0.25, 0.9, 0.62, 0.37, 0.12)
# At weight 0 the other weights only fill the plot, and the route must not wait long for that.
_WORK_AT_ZERO = 4_000_000
_WORK = 40_000_000
_DISTINCT_NMI = 0.05
_MOST_SHORTCUTS = 3
_MOST_LEVELS = 7


class _Option(NamedTuple):
    resolution: Resolution
    searched: Request

    @property
    def separation_nmi(self) -> float:
        least = self.resolution.min_separation_nmi
        return math.inf if least is None else least


def best_route(
    request: Request,
    cancel: Cancel | None = None,
    *,
    with_options: bool = True,
    earlier: Advice | None = None,
) -> Advice:
    """The best route at the request's weight, and the options that other weights give.

    Every weight above 0 picks from the same options, so moving it never makes both measures worse. At weight
    0 there may be fewer, and none unless it is `with_options`. `earlier` advice only saves time.
    """
    work_limit = _WORK if request.settings.weight > 0 else _WORK_AT_ZERO if with_options else 0
    if (
        earlier
        and work_limit in earlier.option_work_limits
        and _unweighted(earlier.request) == _unweighted(request)
    ):
        options, work_limits = (
            list(map(_Option, earlier.options, earlier.option_requests)),
            earlier.option_work_limits,
        )
    else:
        options, work_limits = _options(_unweighted(request), work_limit, cancel)
    if options[0].resolution.status == "failed":
        return Advice(options[0].resolution, (), request, request)
    weights = weights_of(request.settings)
    chosen = options[0]
    if request.settings.weight:
        chosen = min(options, key=lambda each: cost_of(weights, each.resolution.cost_s, each.separation_nmi))
    resolutions, requests = zip(*options, strict=True)
    return Advice(chosen.resolution, resolutions, chosen.searched, request, requests, work_limits)


def alternatives(request: Request, cancel: Cancel | None = None) -> tuple[Resolution, ...]:
    """A route for each level that has one, for the smallest rise and fall in speed, and any shortcuts."""
    problem, margin = problem_of(request, cancel), full_margin(request.settings)
    changes, found = Changes(problem), []
    may_turn, speeds = "heading" in request.settings.resolve, changes.all_by("speed")
    faster = [change for change in speeds if (change.speed_kt or 0) > changes.present_kt]
    slower = [change for change in speeds if change not in faster]
    for group in (*([level] for level in changes.all_by("level")[:_MOST_LEVELS]), slower, faster):
        started_s = time.perf_counter()
        solutions = (best_with(problem, margin, change, may_turn=may_turn) for change in group)
        if solution := next((each for each in solutions if each.status != "failed"), None):
            found.append(measured_resolution(problem, solution, started_s))
    for stretch in shortcuts(problem)[-_MOST_SHORTCUTS:]:
        started_s, ranking = time.perf_counter(), Ranking(problem._replace(stretch=stretch), margin)
        propose_headings(ranking)
        if ranking.best.status == "rerouted" and ranking.best.trajectory.delay_s < problem.ownship.delay_s:
            found.append(measured_resolution(problem, ranking.best, started_s))
    return tuple(found)


def _unweighted(request: Request) -> Request:
    return replace(request, settings=replace(request.settings, weight=0.0))


def _options(
    request: Request, work_limit: int, cancel: Cancel | None
) -> tuple[list[_Option], tuple[int, ...]]:
    """The undominated routes by rising delay, and the limits on work that would give the same.

    All have the level, speed and margin of the route at weight 0.
    """
    problem, started_s = problem_of(request, cancel), time.perf_counter()
    first = resolve(problem)
    if first.status == "failed":
        return [_Option(measured_resolution(problem, first, started_s), request)], ()
    if len(first.path) - 2 <= len(problem.pinned) + FEW_HEADINGS:
        problem = with_few_headings(problem)
    settings = replace(problem.settings, **first.margin._asdict())
    level, speed_kt = first.change
    searched = replace(request, settings=settings, level=level, speed_kt=speed_kt, stretch=first.stretch)
    options = [_Option(measured_resolution(problem, first, started_s), searched)]
    if known_separation(first.separation_nmi) is None or "heading" not in settings.resolve:
        return options, (0, _WORK_AT_ZERO, _WORK)
    spent = Effort()
    stretch = problem.stretch if first.keeps_waypoints or not first.path else first.stretch
    for weight in WEIGHTS:
        is_needed = work_limit == _WORK and weight in WEIGHTS[:2]
        if spent.work >= work_limit and not is_needed:
            break
        budget, started_s = SEARCH_BUDGET if is_needed else work_limit - spent.work, time.perf_counter()
        weighted = problem._replace(
            settings=replace(problem.settings, weight=weight), budget=budget, stretch=stretch
        )
        solution = best_with(weighted, first.margin, first.change)
        if stretch is not None:
            solution = solution._replace(shortcut_s=first.shortcut_s)
        spent = spent.plus(solution.effort)
        if solution.status != "failed" and not solution.effort.is_out_of_budget:
            its_request = replace(
                searched, settings=replace(settings, weight=weight), stretch=solution.stretch
            )
            options.append(_Option(measured_resolution(weighted, solution, started_s), its_request))
    was_never_limited = work_limit > 0 and spent.work < _WORK_AT_ZERO and not spent.is_out_of_budget
    return _undominated(options), (_WORK_AT_ZERO, _WORK) if was_never_limited else (work_limit,)


def _may_replace(kept: list[_Option], option: _Option) -> bool:
    """Whether an option can take the last one's place. Spoken advice at weight 0 always stays as it is."""
    is_spoken_advice = len(kept) == 1 and bool(option.searched.settings.instruction_cost_s)
    return option.resolution.cost_s <= kept[-1].resolution.cost_s and not is_spoken_advice


def _undominated(options: list[_Option]) -> list[_Option]:
    """The options that no other beats in both delay and separation. A clear flight's own route is first."""
    kept = options[:1]
    for option in sorted(options[1:], key=lambda option: (option.resolution.delay_s, -option.separation_nmi)):
        if option.separation_nmi > kept[-1].separation_nmi + _DISTINCT_NMI:
            if option.resolution.delay_s > kept[-1].resolution.delay_s:
                kept.append(option)
            elif kept[-1].resolution.status == "rerouted" and _may_replace(kept, option):
                kept[-1] = option
    return kept
