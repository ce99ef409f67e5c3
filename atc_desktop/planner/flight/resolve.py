"""Resolving one flight: the proposers offer clearances to one ranking, and the cheapest safe one wins."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from atc_desktop.model.margin import Margin, margins_to_try
from atc_desktop.model.settings import Means
from atc_desktop.planner.flight.attempt import Effort, Solution, attempt
from atc_desktop.planner.flight.proposers import run_proposers
from atc_desktop.planner.flight.ranking import Ranking
from atc_desktop.planner.flight.stretches import has_choice
from atc_desktop.planner.tables.problem import NO_CHANGE, Change, Problem


def resolve(problem: Problem, first_attempt: Solution | None = None) -> Solution:
    """The best clearance for the ownship, with the widest margin that any keeps.

    The means are chosen at weight 0, and the weight ranks the routes within them. Otherwise almost any weight
    would pick a level, which passes nobody. The kernel's `first_attempt` may be given, if it has been made.
    """
    settings, margins = problem.settings, margins_to_try(problem.settings)
    if not settings.weight or settings.resolve == ("heading",):
        return _best(problem, margins, settings.resolve, first_attempt)
    chosen = _best(problem._replace(settings=replace(settings, weight=0.0)), margins, settings.resolve)
    if chosen.status == "failed":
        return chosen
    means = [each for each in settings.resolve if each == "heading"]
    best = _best(problem._replace(asked=chosen.change), [chosen.margin], means)
    return (chosen if best.status == "failed" else best)._replace(effort=chosen.effort.plus(best.effort))


def best_with(problem: Problem, margin: Margin, change: Change, *, may_turn: bool = True) -> Solution:
    """The best clearance that has one margin, level and speed."""
    return _best(problem._replace(asked=change), [margin], ["heading"] if may_turn else [])


def is_one_attempt(problem: Problem) -> bool:
    """Whether it is the paper's problem, with nothing to round or choose, so that one search settles it."""
    settings = problem.settings
    is_plain = settings.resolve == ("heading",) and not settings.instruction_cost_s
    return (
        is_plain and problem.asked == NO_CHANGE and not problem.ownship.is_flown and not has_choice(problem)
    )


def _best(
    problem: Problem, margins: Iterable[Margin], means: Collection[Means], first: Solution | None = None
) -> Solution:
    effort = Effort()
    for margin in margins:
        ranking = Ranking(problem, margin, effort)
        if is_one_attempt(problem) and ranking.may_search:
            ranking.offer(first or attempt(problem, margin, may_stay_unchanged=not problem.pinned))
        else:
            run_proposers(ranking, means)
        first, effort = None, ranking.effort
        if ranking.best.status != "failed":
            break
    return ranking.best
