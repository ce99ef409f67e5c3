"""Proposing headings: the search, on each stretch of the route that is worth it, put into round numbers."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from atc_desktop.model.margin import Margin
from atc_desktop.model.settings import Settings
from atc_desktop.planner.flight.attempt import Solution, attempt
from atc_desktop.planner.flight.cost import is_unasked, surcharge_s
from atc_desktop.planner.flight.ranking import Ranking
from atc_desktop.planner.flight.rounding import in_round_numbers
from atc_desktop.planner.flight.stretches import stretch_options
from atc_desktop.planner.kernel.records import FAR
from atc_desktop.planner.tables.problem import NO_CHANGE, Change, Problem

FEW_HEADINGS = 2
LEAST_OF_MANY = FEW_HEADINGS + 2  # instructions, with the direct that ends them
_BEYOND_NEAREST_NMI = 0.1
# A held heading curves a little, so a route may fail as it is spoken. It is then sought with this much more.
_MORE_ROOM_NMI = (0.0, 0.1, 0.3, 0.7)
_TURNS_ASIDE_DEG = (15, 30)
_SHARE_FLOWN_ASIDE = 0.4


def with_few_headings(problem: Problem) -> Problem:
    """The problem limited to few headings, where instructions count. Otherwise it is the same problem."""
    settings, most = problem.settings, len(problem.pinned) + FEW_HEADINGS
    if not settings.instruction_cost_s or settings.max_waypoints <= most:
        return problem
    return problem._replace(settings=_limited(settings, most))


@lru_cache(maxsize=32)
def _limited(settings: Settings, max_waypoints: int) -> Settings:
    return replace(settings, max_waypoints=max_waypoints)


def propose_headings(ranking: Ranking, change: Change = NO_CHANGE, *, are_many: bool = False) -> None:
    """Propose a route for each stretch: with few headings, or with as many as the settings allow.

    A flight that is clear gets only routes with more separation.
    """
    problem = ranking.problem if are_many else with_few_headings(ranking.problem)
    settings, avoided, best = problem.settings, ranking.margin, ranking.best
    if is_clear := best.status == "unchanged" and ranking.is_satisfied:
        if not settings.weight or best.separation_nmi > FAR / 2:
            return
        avoided = avoided._replace(
            buffer_nmi=best.separation_nmi - settings.separation_nmi + _BEYOND_NEAREST_NMI
        )
    count = (LEAST_OF_MANY if are_many else 1) + sum(value is not None for value in change)
    spoken_s = surcharge_s(
        settings, count, changes_level_or_speed=is_unasked(problem.ownship.flight, change, problem.from_s)
    )
    for option in stretch_options(problem, avoided, may_leave_later=change == NO_CHANGE):
        for room_nmi in _MORE_ROOM_NMI if ranking.may_search else ():
            margin = ranking.margin._replace(buffer_nmi=ranking.margin.buffer_nmi + room_nmi)
            max_cost = ranking.left_after(spoken_s + option.penalty_s)
            found = _search(problem._replace(stretch=option.stretch), margin, change, max_cost, is_clear)
            if found.status != "rerouted" or (is_clear and found.separation_nmi <= best.separation_nmi):
                ranking.effort = ranking.effort.plus(found.effort)
                is_from_start = option.stretch == (-math.inf, math.inf) and not room_nmi
                # A level that cannot be started for says nothing of the others.
                ranking.is_hopeless = found.is_hopeless and is_from_start and change == problem.asked
                break
            if ranking.offer(found._replace(shortcut_s=option.penalty_s)):
                break


def propose_turns_aside(ranking: Ranking, cleared_path: Sequence[complex]) -> None:
    """Turn a flight off its route, to change level once it is clear of traffic that is right above or below.

    The search would not, as nothing is in the way of a flight that stays at its level.
    """
    start, towards = cleared_path[0], cleared_path[1] - cleared_path[0]
    leg = towards / abs(towards) * abs(cleared_path[-1] - start) * _SHARE_FLOWN_ASIDE
    for turn_deg in _TURNS_ASIDE_DEG:
        for side in (-1, 1) if ranking.may_search and not ranking.is_satisfied else ():
            point = start + leg * cmath.rect(1, math.radians(side * turn_deg))
            aside = Ranking(ranking.problem._replace(pinned=(point,)), ranking.margin)
            propose_headings(aside)
            ranking.offer(aside.best)


def _search(problem: Problem, margin: Margin, change: Change, max_cost: float, is_clear: bool) -> Solution:
    found = attempt(problem, margin, change, max_cost=max_cost, may_stay_unchanged=is_clear)
    if found.status == "rerouted" and problem.settings.instruction_cost_s:
        return in_round_numbers(problem, found)
    return found
