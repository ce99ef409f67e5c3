"""The sources of clearances for one flight, and the order in which they are asked."""

from collections.abc import Callable, Collection, Iterator
from functools import cache, partial
from typing import NamedTuple

from atc_desktop.model.settings import Means
from atc_desktop.planner.flight.attempt import Effort, Solution, as_cleared
from atc_desktop.planner.flight.changes import Changes
from atc_desktop.planner.flight.cost import is_unasked, surcharge_s
from atc_desktop.planner.flight.headings import (
    LEAST_OF_MANY,
    propose_headings,
    propose_turns_aside,
    with_few_headings,
)
from atc_desktop.planner.flight.ranking import Ranking
from atc_desktop.planner.tables.problem import NO_CHANGE, Change

_WORK_OF_ASKING = 50_000  # a proposer, beside its searches


class Proposer(NamedTuple):
    """A source of clearances, which it offers to a ranking.

    It is not asked if these two bounds cannot win, so nothing that it offers may be below them.
    """

    least_delay_s: float
    least_surcharge_s: float
    propose: Callable[[], object]


def run_proposers(ranking: Ranking, means: Collection[Means]) -> None:
    """Leave a flight alone if it is clear. Otherwise ask each proposer that could beat the best so far.

    Few headings, which usually win, go first. The others go in the order of their least surcharge.
    """
    problem = ranking.problem
    is_free = problem.asked == NO_CHANGE and not problem.pinned
    is_clear = is_free and ranking.offer(as_cleared(problem, ranking.margin)) and ranking.is_satisfied
    if is_free and not is_clear and "level" in problem.settings.resolve and ranking.goal:
        # The check gives any proposal its exit level, so this one is that level alone, at its best time.
        ranking.offer(Changes(problem).alone(NO_CHANGE, ranking.margin)[0])
        is_clear = ranking.is_satisfied and problem.ownship.flight.exit_level is not None
        if is_clear and not problem.settings.weight:
            return
    if "heading" in means or problem.pinned:
        propose_headings(ranking, problem.asked)
    if is_clear or ranking.is_hopeless:
        return
    for proposer in sorted(_proposers(ranking, means), key=lambda each: each.least_surcharge_s):
        if ranking.could_take(proposer.least_delay_s, proposer.least_surcharge_s):
            ranking.effort = ranking.effort.plus(Effort(_WORK_OF_ASKING))
            proposer.propose()


def _proposers(ranking: Ranking, means: Collection[Means]) -> Iterator[Proposer]:
    """Every source of clearances but that of few headings, for a flight that cannot be left as it is."""
    problem, changes = ranking.problem, Changes(ranking.problem)
    if not changes.path:
        return
    may_turn = "heading" in means or bool(problem.pinned)
    if problem.asked != NO_CHANGE and not problem.pinned:
        bound = _bound(ranking, changes, changes.airspeed_kt(problem.asked), turns=0)
        yield Proposer(*bound, partial(_propose_alone, ranking, changes, [[problem.asked]]))
    for each in (each for each in means if each != "heading" and problem.asked == NO_CHANGE):
        fastest_kt = changes.fastest_kt(each)
        if not problem.pinned:
            bound = _bound(ranking, changes, fastest_kt, turns=0)
            yield Proposer(*bound, partial(_propose_by, ranking, changes, each))
        if may_turn:
            bound = _bound(ranking, changes, fastest_kt, _fewest_turns(changes))
            yield Proposer(*bound, partial(_propose_with_headings, ranking, changes, each))
    if may_turn:
        yield from _many_headings(ranking, changes, problem.asked)
    if (
        ranking.goal
        and {"heading", "level"} <= set(means)
        and problem.asked == NO_CHANGE
        and not problem.pinned
    ):
        bound = _bound(ranking, changes, changes.present_kt, turns=2)
        yield Proposer(*bound, partial(propose_turns_aside, ranking, changes.path))


def _many_headings(ranking: Ranking, changes: Changes, change: Change) -> Iterator[Proposer]:
    """The proposer of more than a few headings, if the settings allow any."""
    problem, is_changed = ranking.problem, change != NO_CHANGE
    if with_few_headings(problem) is not problem:
        yield Proposer(
            changes.least_delay_s(changes.airspeed_kt(change), with_headings=True),
            surcharge_s(
                problem.settings,
                LEAST_OF_MANY + is_changed,
                changes_level_or_speed=is_unasked(problem.ownship.flight, change, changes.start_s),
            ),
            partial(propose_headings, ranking, change, are_many=True),
        )


def _propose_by(ranking: Ranking, changes: Changes, means: Means) -> None:
    _propose_alone(ranking, changes, changes.groups(means))


def _propose_alone(ranking: Ranking, changes: Changes, groups: list[list[Change]]) -> None:
    """Offer the smallest changes that are safe alone. A larger one is never made just to save time."""
    if ranking.goal is not None:  # it need not be safe to the end, as the flight is to leave that level again
        for group in groups:
            offered = [ranking.offer(changes.alone(change, ranking.margin)[0]) for change in group]
            if any(offered) and ranking.is_satisfied:
                break
        return
    tried: Callable[[Change], tuple[Solution, bool]] = cache(partial(changes.alone, margin=ranking.margin))
    if not any(
        _could_win(ranking, changes, each, 0) and tried(each)[1] for group in groups for each in group
    ):
        return
    for group in groups:
        safe = sorted((tried(change)[0] for change in group if tried(change)[1]), key=lambda each: each.cost)
        if any(not ranking.could_beat(solution) or ranking.offer(solution) for solution in safe):
            return


def _propose_with_headings(ranking: Ranking, changes: Changes, means: Means) -> None:
    """Offer headings with the smallest changes, and larger ones only until the flight has a good answer."""
    for group in filter(None, changes.groups(means)):
        for change in group:
            if _could_win(ranking, changes, change, _fewest_turns(changes)):
                propose_headings(ranking, change)
            for many in _many_headings(ranking, changes, change):
                if ranking.could_take(many.least_delay_s, many.least_surcharge_s):
                    many.propose()
        if ranking.is_satisfied:
            return


def _fewest_turns(changes: Changes) -> int:
    """The fewest turns that leave the route: a direct if it bends, and else a turn away and one back."""
    return 1 if len(changes.path) > 2 else 2


def _bound(ranking: Ranking, changes: Changes, airspeed_kt: float, turns: int) -> tuple[float, float]:
    """The least delay and surcharge of a change that leads to some airspeed, with so many turns as well."""
    delay_s = changes.least_delay_s(airspeed_kt, with_headings=turns > 0)
    has_preference = ranking.problem.ownship.flight.exit_level is None
    return delay_s, surcharge_s(ranking.problem.settings, 1 + turns, changes_level_or_speed=has_preference)


def _could_win(ranking: Ranking, changes: Changes, change: Change, turns: int) -> bool:
    return ranking.could_take(*_bound(ranking, changes, changes.airspeed_kt(change), turns))
