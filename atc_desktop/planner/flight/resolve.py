"""Resolving one flight: each proposer offers its clearances to one ranking, and the cheapest safe one wins."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from atc_desktop.model.margin import Margin, margins_to_try
from atc_desktop.planner.flight.attempt import Effort, Solution, attempt
from atc_desktop.planner.flight.changes import Changes
from atc_desktop.planner.flight.cost import surcharge_s
from atc_desktop.planner.flight.headings import LEAST_OF_MANY, propose_headings, propose_many_headings
from atc_desktop.planner.flight.ranking import Ranking
from atc_desktop.planner.flight.stretches import has_choice
from atc_desktop.planner.tables.problem import NO_CHANGE, Change, Problem


class Proposer(NamedTuple):
    """A source of clearances. It offers them to a ranking, and skips any that the ranking could not take."""

    least_surcharge_s: float
    propose: Callable[[Ranking], object]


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
    means = {"heading"}.intersection(settings.resolve)
    best = _best(problem._replace(asked=chosen.change), [chosen.margin], means)
    return (chosen if best.status == "failed" else best)._replace(effort=chosen.effort.plus(best.effort))


def best_with(problem: Problem, margin: Margin, change: Change, *, may_turn: bool = True) -> Solution:
    """The best clearance that has one margin, level and speed."""
    return _best(problem._replace(asked=change), [margin], ["heading"] if may_turn else [])


def as_cleared(problem: Problem, margin: Margin) -> Solution:
    """The ownship left as it is. That has failed if it does not keep the margin."""
    return attempt(problem, margin, may_stay_unchanged=True, may_change_route=False)


def is_one_attempt(problem: Problem) -> bool:
    """Whether it is the paper's problem, with nothing to round or choose, so that one search settles it."""
    settings = problem.settings
    is_plain = settings.resolve == ("heading",) and not settings.instruction_cost_s
    return (
        is_plain and problem.asked == NO_CHANGE and not problem.ownship.is_flown and not has_choice(problem)
    )


def _best(
    problem: Problem, margins: Iterable[Margin], means: Collection[str], first: Solution | None = None
) -> Solution:
    effort = Effort()
    for margin in margins:
        ranking = Ranking(problem, margin, effort)
        if is_one_attempt(problem) and ranking.may_search:
            ranking.offer(first or attempt(problem, margin, may_stay_unchanged=not problem.pinned))
        else:
            _run_proposers(ranking, means)
        first, effort = None, ranking.effort
        if ranking.best.status != "failed":
            break
    return ranking.best


def _run_proposers(ranking: Ranking, means: Collection[str]) -> None:
    """Leave the flight alone if it is clear. Otherwise run the proposers, those with least surcharge first."""
    problem = ranking.problem
    is_free = problem.asked == NO_CHANGE and not problem.pinned
    if is_free and ranking.offer(as_cleared(problem, ranking.margin)):
        if "heading" in means:
            propose_headings(ranking)  # for more separation, if the weight asks for it
        return
    for proposer in sorted(_proposers(problem, means), key=lambda proposer: proposer.least_surcharge_s):
        proposer.propose(ranking)


def _proposers(problem: Problem, means: Collection[str]) -> Iterator[Proposer]:
    """Every source of clearances for a problem. A new kind of advice is added here."""
    settings, asked, changes = problem.settings, problem.asked, Changes(problem)
    may_turn = "heading" in means or bool(problem.pinned)

    def surcharge(count: int, change: bool) -> float:
        return surcharge_s(settings, count, changes_level_or_speed=change)

    if may_turn:
        is_changed = asked != NO_CHANGE
        yield Proposer(surcharge(1 + is_changed, is_changed), partial(propose_headings, change=asked))
        many = partial(propose_many_headings, change=asked)
        yield Proposer(surcharge(LEAST_OF_MANY + is_changed, is_changed), many)
    if asked != NO_CHANGE:
        if not problem.pinned:
            yield Proposer(surcharge(1, True), lambda ranking: ranking.offer(changes.alone(asked)))
        return
    for propose in (changes.propose_levels,) * ("level" in means) + (changes.propose_speeds,) * (
        "speed" in means
    ):
        if not problem.pinned:
            yield Proposer(surcharge(1, True), partial(propose, with_headings=False))
        if may_turn:
            yield Proposer(surcharge(2, True), partial(propose, with_headings=True))
