"""Advice that holds still: the words on screen are proposed again, from where the aircraft has come."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from atc_desktop.model.clearance import Heading
from atc_desktop.model.errors import Cancel
from atc_desktop.model.margin import Margin, margins_to_try
from atc_desktop.model.settings import Means
from atc_desktop.planner.advice import options
from atc_desktop.planner.advice.clearances import steering_at
from atc_desktop.planner.flight.answer import measured_resolution
from atc_desktop.planner.flight.attempt import Solution, along_path
from atc_desktop.planner.flight.blockers import flown_blockers
from atc_desktop.planner.flight.changes import Changes
from atc_desktop.planner.flight.check import checked
from atc_desktop.planner.flight.cost import rank
from atc_desktop.planner.flight.exit_level import Goal
from atc_desktop.planner.flight.request import Request, problem_of
from atc_desktop.planner.flight.rounding import Rounder
from atc_desktop.planner.tables.problem import Change, Problem, loaded_transit
from atc_desktop.traffic.resolution import Manoeuvre, Resolution

LONGEST_VALID_S = 600.0
_STEADY_S = 60.0
_WORTH_KEEPING_S = 30.0
_LASTING_S = 66.0  # a minute, and one renewal of the advice
# Words that last are sought among the best for these later times, by these means.
_ANY: tuple[Means, ...] = ("heading", "level", "speed")
_PLANNED_AHEAD = ((66.0, _ANY), (100.0, _ANY), (66.0, _ANY[1:]), (140.0, _ANY), (40.0, _ANY), (20.0, _ANY))
_VALID_TO_WITHIN_S = 5.0
_LONGEST_STEP_S = 45.0


class Shown(NamedTuple):
    """The advice that the controller is reading, if any yet, and for how long it has been on screen."""

    resolution: Resolution | None
    for_s: float
    is_picked: bool = False
    partner: Resolution | None = None

    @property
    def is_new(self) -> bool:
        return self.for_s < _STEADY_S


def steady(request: Request, best: Resolution, shown: Shown, cancel: Cancel | None) -> Resolution:
    """The advice to show in place of the `best`.

    What is shown stays while it is safe: for a minute in any case, and then until it ranks well below the
    best; what was picked, for good. What replaces it is chosen to last a minute.
    """
    settings = request.settings
    kept = shown.resolution and refitted(request, shown.resolution, keeps_shape=shown.is_picked)
    kept_rank = rank(kept, settings, _WORTH_KEEPING_S) if kept else (math.inf,)
    if kept and (shown.is_picked or shown.is_new or kept_rank <= rank(best, settings)):
        return kept
    lasting = next(_lasting(request, best, cancel), kept if kept and kept.margin >= best.margin else best)
    return kept if kept and kept_rank <= rank(lasting, settings) else lasting


def valid_for_s(request: Request, resolution: Resolution) -> float:
    """How much later the same words could be given and keep their margin: in steps, and then by halving."""
    if not math.isfinite(request.from_s):
        return 0.0
    valid_s, lapsed_s = 0.0, min(LONGEST_VALID_S + _VALID_TO_WITHIN_S, _time_to_conflict_s(request))
    while lapsed_s - valid_s > _VALID_TO_WITHIN_S:
        next_s = min(valid_s + _LONGEST_STEP_S, (valid_s + lapsed_s) / 2)
        if _is_valid_after(request, resolution, next_s):
            valid_s = next_s
        else:
            lapsed_s = next_s
    return valid_s


def refitted(request: Request, earlier: Resolution, *, keeps_shape: bool = False) -> Resolution | None:
    """The same headings, fixes, level and speed from the request's time. None if they are no longer safe.

    The buffer may be given up for them, but not the allowance for speed error, unless they never had it all.
    The legs get the cheapest lengths, unless it `keeps_shape` and the old ones are still safe.
    """
    manoeuvre, started_s = earlier.manoeuvre, time.perf_counter()
    if manoeuvre is None or earlier.status != "rerouted" or request.pinned:
        return None
    problem = problem_of(replace(request, stretch=manoeuvre.stretch))
    headings = [each.true_deg for each in earlier.instructions if isinstance(each, Heading)]
    for margin in margins_to_try(request.settings):
        if margin.speed_error_pct < earlier.margin.speed_error_pct:
            break
        for proposal in _same_words(problem, manoeuvre, headings, margin, keeps_shape):
            if solution := checked(
                problem, proposal._replace(shortcut_s=manoeuvre.shortcut_s), margin, Goal.of(problem)
            ):
                resolution = measured_resolution(problem, solution, started_s)
                if resolution.missed_exit_level > earlier.missed_exit_level:
                    continue
                if not request.settings.instruction_cost_s or _values(resolution) <= _values(earlier):
                    return resolution
    return None


def _values(resolution: Resolution) -> set[object]:
    return {(type(instruction), instruction.value) for instruction in resolution.instructions}


def _lasting(request: Request, best: Resolution, cancel: Cancel | None) -> Iterator[Resolution]:
    """Words that can be given now and still in a minute, and then those that last for less of it."""
    left_s = _time_to_conflict_s(request) if best.status == "rerouted" else 0.0
    for ahead_s, means in _PLANNED_AHEAD:
        seconds = min(ahead_s, _LASTING_S)
        allowed = tuple(each for each in means if each in request.settings.resolve)
        if ahead_s >= left_s or not allowed:
            continue
        if _lasts(request, best, seconds):
            yield best
        later = replace(_delayed(request, ahead_s), settings=replace(request.settings, resolve=allowed))
        found = refitted(request, options.best_route(later, cancel, with_options=False).resolution)
        if found is not None and found.margin >= best.margin and _lasts(request, found, seconds):
            yield found


def _delayed(request: Request, seconds: float) -> Request:
    now_s = None if request.now_s is None else request.now_s + seconds
    return replace(request, from_s=request.from_s + seconds, now_s=now_s)


def _time_to_conflict_s(request: Request) -> float:
    """How long the cleared route keeps the minimum. No advice can wait for longer."""
    blockers = flown_blockers(problem_of(request))
    return min((blocker.start_s for blocker in blockers), default=math.inf) - request.from_s


def _lasts(request: Request, resolution: Resolution, seconds: float) -> bool:
    return all(_is_valid_after(request, resolution, seconds * share) for share in (1, 2 / 3, 1 / 3))


def _is_valid_after(request: Request, resolution: Resolution, seconds: float) -> bool:
    """Whether the same words, given that much later, still keep their margin."""
    later = refitted(_delayed(request, seconds), resolution)
    return later is not None and later.margin >= resolution.margin


def _same_words(
    problem: Problem, earlier: Manoeuvre, headings: list[float], margin: Margin, keeps_shape: bool
) -> Iterator[Solution]:
    """Proposals from the problem's time with the headings, fixes, level and speed of an earlier one."""
    change = Change(earlier.level, earlier.speed_kt)
    if earlier.keeps_waypoints:
        yield Changes(problem).alone(change, margin)[0]
        return
    for is_shape_kept in (True, False) if keeps_shape else (False,):
        if path := _refitted_path(problem, earlier, headings, margin, keeps_shape=is_shape_kept):
            yield along_path(problem, path, margin, change)[0]


def _refitted_path(
    problem: Problem, earlier: Manoeuvre, headings: list[float], margin: Margin, *, keeps_shape: bool
) -> list[complex]:
    """A safe path on the same headings to the same end. Empty if there is none."""
    _, *waypoints, target = earlier.path
    change, headings = Change(earlier.level, earlier.speed_kt), headings[: len(waypoints)]
    with loaded_transit(problem, margin, change) as loaded:
        if not loaded.cleared_path or abs(target - loaded.cleared_path[-1]) > 1e-6:
            return []
        start, target = loaded.cleared_path[0], loaded.cleared_path[-1]
        rounder = Rounder(problem, loaded, change)
        if not headings:
            rounder.try_path([start, *waypoints, target])
        elif keeps_shape and len(headings) == len(waypoints):
            transit, path = loaded.context.transit, [start]
            steering = steering_at(problem._replace(asked=change), float(transit.start_s))
            for heading_deg, end in zip(headings, waypoints, strict=True):
                track = 0j if path[1:] else complex(transit.direction)
                miles = abs(end - steering.end_on(path[-1], track, heading_deg, 0.0))
                path.append(steering.end_on(path[-1], track, heading_deg, miles))
            rounder.try_path([*path, target])
        else:
            # A turn that was to come later is made at once, when its point has come too near.
            for fixed in dict.fromkeys((len(waypoints) - len(headings), 0)):
                shape = [start, *waypoints[:fixed], *waypoints[-len(headings) :], target]
                if rounder.try_headings(shape, fixed + 1, 1, kept_deg=headings):
                    break
    return rounder.path
