"""Avoiding action: where no route keeps the minimum, the turn or level that gives most distance soonest."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from atc_desktop.flying.motion import turn_angle
from atc_desktop.model.clearance import Heading, spoken
from atc_desktop.model.errors import Cancel
from atc_desktop.model.margin import NO_MARGIN, full_margin
from atc_desktop.model.units import distance_text, turn_deg
from atc_desktop.model.words import listed
from atc_desktop.planner.advice.clearances import steering_at
from atc_desktop.planner.flight.answer import measured_resolution
from atc_desktop.planner.flight.attempt import Solution, along_path
from atc_desktop.planner.flight.blockers import Blocker, flown_blockers, name_of
from atc_desktop.planner.flight.changes import Changes
from atc_desktop.planner.flight.check import as_spoken
from atc_desktop.planner.flight.request import Request, problem_of
from atc_desktop.planner.flight.stretches import stretch_options
from atc_desktop.planner.kernel.records import FAR
from atc_desktop.planner.tables.problem import NO_CHANGE, Change, Problem, loaded_transit
from atc_desktop.planner.tables.trajectory import no_room_s
from atc_desktop.traffic.resolution import Resolution

_STEP_DEG = 10
_SHARPEST_RETURN_RAD = math.radians(120)
_HELD_NMI = (8.0, 16.0, 28.0, 45.0, 70.0)
# The harm of a route is in miles by which the minimum is missed. Time without it counts too, and a little
# for instructions and delay, so that the simpler of two equal actions is given.
_NMI_PER_SECOND_LOST = 0.01
_NMI_PER_INSTRUCTION = 0.05
_NMI_PER_SECOND_LATE = 0.0003
_NMI_FOR_ENTERING = 2.0
_WORTH_SAYING_NMI = 0.02
_WORTH_BOTH_NMI = 0.2
_WORTH_CHANGING_NMI = 1.0


class _Action(NamedTuple):
    cost: float
    harm: float
    solution: Solution
    heading_deg: int | None


def avoiding_action(
    request: Request,
    failure: Resolution,
    shown: Sequence[Resolution],
    cancel: Cancel | None,
    *,
    is_held: bool,
) -> tuple[Resolution, Resolution | None] | None:
    """The flight's own action, and that of the other aircraft if it helps too. None if nothing helps.

    What is `shown` stays unless something else is better by a good deal, and by more while it `is_held`.
    """
    shown = [each for each in shown if each.status == "avoiding"]
    steadiness_nmi = _WORTH_CHANGING_NMI * (2 if is_held else 1) if shown else 0.0
    problem = problem_of(request, cancel)
    own = _best_action(problem, shown, steadiness_nmi)
    if own is None:
        note = "its present route is the quickest way out"
        return (replace(failure, status="avoiding", note=note), None) if _is_lost_already(problem) else None
    own = replace(own, reason=failure.reason)
    after = replace(request, scenario=request.scenario.with_flights(own.flight))
    problem = problem_of(after, cancel)
    blockers = flown_blockers(problem)
    if entered := listed(name_of(problem, each) for each in blockers if each.is_no_fly_zone):
        own = replace(own, note=f"it does not keep out of {entered}")
    left = [blocker for blocker in blockers if not blocker.is_no_fly_zone]
    name = name_of(problem, min(left, key=lambda blocker: blocker.closest_nmi)) if left else None
    if name is None or request.scenario.flight(name).locked or request.scenario.flight(name).is_on_heading:
        return own, None
    worth_nmi = 0.0 if len(shown) > 1 else _WORTH_BOTH_NMI + steadiness_nmi / 2
    partner = _best_action(problem_of(replace(after, callsign=name), cancel), shown, steadiness_nmi)
    if (
        partner is None
        or (partner.min_separation_nmi or math.inf) < (own.min_separation_nmi or 0) + worth_nmi
    ):
        return own, None
    gives = (
        "" if partner.min_separation_nmi is None else f" gives {distance_text(partner.min_separation_nmi)}"
    )
    both = f"with {name} as well: {spoken(partner.instructions)}{gives}"
    return replace(own, note="; ".join(filter(None, (own.note, both)))), partner


def _is_lost_already(problem: Problem) -> bool:
    start_s = max(problem.from_s, problem.ownship.flight.start_s)
    return any(blocker.start_s <= start_s + 1e-6 for blocker in flown_blockers(problem))


def _best_action(
    problem: Problem, all_shown: Sequence[Resolution], steadiness_nmi: float
) -> Resolution | None:
    """The action that does most good as it is spoken. None if none is worth saying."""
    started_s, changes = time.perf_counter(), Changes(problem)
    levels = changes.all_by("level") if "level" in problem.settings.resolve else []
    turns = list(_turns(problem)) if "heading" in problem.settings.resolve else []
    actions = [*turns, *(_judged(problem, changes.alone(level, NO_MARGIN)[0], None) for level in levels)]
    if turns:
        sharpest = min(turns, key=lambda action: action.cost)
        path, part = sharpest.solution.path, problem._replace(stretch=sharpest.solution.stretch)
        actions += [_action(part, list(path), level, sharpest.heading_deg) for level in levels]
    shown = next((each for each in all_shown if each.callsign == problem.ownship.flight.callsign), None)
    enough = _harm(problem, flown_blockers(problem)) - _WORTH_SAYING_NMI * (
        0.1 if _is_lost_already(problem) else 1
    )
    actions.sort(key=lambda action: action.cost - steadiness_nmi * _is_same(action, shown))
    for action in (action for action in actions if action.harm < enough):
        for solution in as_spoken(problem, action.solution):
            if _judged(problem, solution, None).harm < enough:
                resolution = measured_resolution(problem, solution._replace(margin=NO_MARGIN), started_s)
                return replace(resolution, status="avoiding", note=None)
    return None


def _turns(problem: Problem) -> Iterator[_Action]:
    """The actions of one round heading within the turn limit, held for some miles before the way back."""
    options = stretch_options(problem, NO_MARGIN, may_leave_later=False)
    problem = problem._replace(stretch=options[min(1, len(options) - 1)].stretch)
    with loaded_transit(problem) as loaded:
        path, transit = loaded.cleared_path, loaded.context.transit
        start_s, track = float(transit.start_s), complex(transit.direction)
    if not path:
        return
    steering, limit_deg = steering_at(problem, start_s), problem.settings.max_turn_deg
    present_deg = steering.heading_of(path[0], track)
    allowed = [each for each in range(5, 361, 5) if abs(turn_deg(present_deg, each)) <= limit_deg]
    allowed.sort(key=lambda each: turn_deg(present_deg, each))
    for heading_deg in (
        each for each in allowed if each % _STEP_DEG == 0 or each in (allowed[0], allowed[-1])
    ):
        problem.cancel.check()
        for miles in _HELD_NMI:
            end = steering.end_on(path[0], track, heading_deg, miles)
            if (
                abs(path[-1] - end) > 1
                and abs(turn_angle(end - path[0], path[-1] - end)) < _SHARPEST_RETURN_RAD
            ):
                yield _action(problem, [path[0], end, path[-1]], NO_CHANGE, heading_deg)


def _action(problem: Problem, path: list[complex], change: Change, heading_deg: int | None) -> _Action:
    solution, _ = along_path(problem, path, full_margin(problem.settings), change)
    if no_room_s(solution.trajectory, problem.settings) < FAR:
        return _Action(FAR, FAR, solution, heading_deg)
    return _judged(problem, solution, heading_deg)


def _judged(problem: Problem, solution: Solution, heading_deg: int | None) -> _Action:
    late_s = max(solution.trajectory.delay_s - problem.ownship.delay_s, 0.0)
    extra = _NMI_PER_INSTRUCTION * solution.instruction_count + _NMI_PER_SECOND_LATE * late_s
    harm = _harm(problem, flown_blockers(problem._replace(ownship=solution.trajectory)))
    return _Action(harm + extra, harm, solution, heading_deg)


def _harm(problem: Problem, blockers: list[Blocker]) -> float:
    minimum = problem.settings.separation_nmi
    closest = min((each.closest_nmi for each in blockers if not each.is_no_fly_zone), default=minimum)
    lost_s = sum(each.end_s - each.start_s for each in blockers)
    entered = {each.other for each in blockers if each.is_no_fly_zone}
    return minimum - closest + _NMI_PER_SECOND_LOST * lost_s + _NMI_FOR_ENTERING * len(entered)


def _is_same(action: _Action, shown: Resolution | None) -> bool:
    if shown is None or shown.manoeuvre is None:
        return False
    heading_deg = next((each.value for each in shown.instructions if isinstance(each, Heading)), None)
    return (heading_deg, shown.manoeuvre.level) == (action.heading_deg, action.solution.change.level)
