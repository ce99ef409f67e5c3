"""The route to offer for one flight, and the choices beside it."""

import time
from dataclasses import replace
from typing import NamedTuple

from atc_desktop.model.errors import Cancel
from atc_desktop.model.resolution import Resolution
from atc_desktop.planner.answers import flight_plan, known_separation
from atc_desktop.planner.request import Request
from atc_desktop.planner.results import Advice
from atc_desktop.planner.situation import change_in, solver_for
from atc_desktop.planner.solver import Solution, Solver, cost_of
from atc_desktop.planner.speech import spoken
from atc_desktop.planner.workbench import SEARCH_BUDGET

# Most telling first, since on a fine grid the effort runs out before the list does.
WEIGHTS = (1.0, 0.5, 0.75, 0.25, 0.9, 0.62, 0.37, 0.12)
# At weight 0 the other weights only fill the plot, and the route must not wait long for that.
_EFFORT_AT_ZERO = 4_000_000
_EFFORT = 40_000_000
_DISTINCT_NMI = 0.05


class _Option(NamedTuple):
    plan: Resolution
    searched: Request

    @property
    def separation_nmi(self) -> float:
        return float("inf") if self.plan.min_separation_nmi is None else self.plan.min_separation_nmi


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
    is_weighted = request.settings.weight > 0
    plain = replace(request, settings=replace(request.settings, weight=0.0))
    options, _ = _options(plain, WEIGHTS if is_weighted or with_options else (), is_weighted, cancel)
    if options[0].plan.status == "failed":
        return Advice(options[0].plan, (), request, request)
    chosen = min(options, key=lambda o: cost_of(request.settings, o.plan.delay_s, o.separation_nmi))
    return Advice(chosen.plan, tuple(option.plan for option in options), chosen.searched, request)


def alternatives(request: Request, cancel: Cancel | None = None) -> tuple[Resolution, ...]:
    """A route for each level that has one, and for the smallest rise and fall in speed that have one."""
    plans = []
    with solver_for(request, cancel) as solver:
        if not solver.cut():
            return ()
        levels, speeds = (
            [change for group in solver.changes([means]) for change in group] for means in ("level", "speed")
        )
        present_kt = solver.speed_kt
        faster = [change for change in speeds if (change.speed_kt or 0) > present_kt]
        slower = [change for change in speeds if change not in faster]
        for changes in (*([level] for level in levels), slower, faster):
            started = time.perf_counter()
            tried = (solver.attempt(request.settings.buffer_nmi, change) for change in changes)
            if solution := next(filter(None, tried), None):
                plans.append(told(solver, solution, started))
    return tuple(plans)


def told(solver: Solver, solution: Solution, started: float) -> Resolution:
    """A solution against all other flights, ready to be spoken."""
    solution = spoken(solver, solution)
    separation = known_separation(solution)
    if solution.status == "failed":
        separation = solver.bench.separation_nmi(solution.course, solver.others, solver.from_s)
    return flight_plan(solver, solution, separation, (time.perf_counter() - started) * 1000)


def _options(
    request: Request, weights: tuple[float, ...], is_weighted: bool, cancel: Cancel | None
) -> tuple[tuple[_Option, ...], bool]:
    """The undominated routes by rising delay, all with the level, speed and buffer of the first found."""
    with solver_for(request, cancel) as solver:
        bench, started = solver.bench, time.perf_counter()
        first = solver.solve(change_in(request))
        if first.status == "failed":
            return (_Option(told(solver, first, started), request),), True
        level, speed_kt = first.change
        settings = replace(request.settings, buffer_nmi=first.buffer_nmi)
        searched = replace(request, settings=settings, level=level, speed_kt=speed_kt)
        options = [_Option(told(solver, first, started), searched)]
        if known_separation(first) is None or "heading" not in settings.resolve:
            return tuple(options), True
        limit = bench.effort + (_EFFORT if is_weighted else _EFFORT_AT_ZERO)
        for weight in weights:
            is_needed = is_weighted and weight in weights[:2]
            if bench.effort >= limit and not is_needed:
                break
            bench.use(
                replace(request.settings, weight=weight), SEARCH_BUDGET if is_needed else limit - bench.effort
            )
            solver.is_out_of_budget, started = False, time.perf_counter()
            if first.status == "unchanged":
                solution = solver.solve_with(first.buffer_nmi)
            else:
                solution = solver.attempt(first.buffer_nmi, first.change)
            if solution is not None and not solver.is_out_of_budget:
                weighted = replace(searched, settings=replace(settings, weight=weight))
                options.append(_Option(told(solver, solution, started), weighted))
        return _undominated(options), is_weighted or bench.effort < limit


def _undominated(options: list[_Option]) -> tuple[_Option, ...]:
    """Nothing comes before the route of weight 0: a flight that is clear is then left alone."""
    kept = options[:1]
    for option in sorted(options[1:], key=lambda option: (option.plan.delay_s, -option.separation_nmi)):
        if option.separation_nmi > kept[-1].separation_nmi + _DISTINCT_NMI:
            if option.plan.delay_s > kept[-1].plan.delay_s:
                kept.append(option)
            elif kept[-1].plan.status == "rerouted":
                kept[-1] = option
    return tuple(kept)
