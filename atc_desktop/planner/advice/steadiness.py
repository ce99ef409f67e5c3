"""Advice that holds still: the same words, fitted again to where the aircraft has come."""

import math
import time
from dataclasses import replace

from atc_desktop.planner.advice.clearances import steering_at
from atc_desktop.planner.flight.answer import measured_resolution
from atc_desktop.planner.flight.attempt import along_path
from atc_desktop.planner.flight.blockers import flown_blockers
from atc_desktop.planner.flight.request import Request, problem_of
from atc_desktop.planner.flight.rounding import Rounder
from atc_desktop.planner.tables.problem import Change, Margin, Problem, loaded_transit, margins_to_try
from atc_desktop.traffic.resolution import Resolution

LONGEST_VALID_S = 600.0
_VALID_TO_WITHIN_S = 5.0
_LONGEST_STEP_S = 45.0


def refitted(request: Request, earlier: Resolution, *, keeps_shape: bool = False) -> Resolution | None:
    """The same headings, fixes, level and speed from the request's time. None if they are no longer safe.

    The buffer may be given up for them, but not the allowance for speed error, unless they never had it all.
    The legs get the cheapest lengths, unless it `keeps_shape` and the old ones are still safe.
    """
    manoeuvre, started_s = earlier.manoeuvre, time.perf_counter()
    if manoeuvre is None or earlier.status != "rerouted" or request.pinned:
        return None
    problem, change = (
        problem_of(replace(request, stretch=manoeuvre.stretch)),
        Change(manoeuvre.level, manoeuvre.speed_kt),
    )
    for margin in margins_to_try(request.settings):
        if margin.speed_error_pct < manoeuvre.speed_error_pct:
            break
        if path := _path_with_same_words(problem, earlier, margin, change, keeps_shape):
            solution, is_safe = along_path(problem, path, margin, change)
            if is_safe:
                return measured_resolution(problem, solution, started_s)
    return None


def later(request: Request, seconds: float) -> Request:
    now_s = None if request.now_s is None else request.now_s + seconds
    return replace(request, from_s=request.from_s + seconds, now_s=now_s)


def time_to_conflict_s(request: Request) -> float:
    """No advice can wait for longer than the cleared route keeps the minimum."""
    return (
        min((blocker.start_s for blocker in flown_blockers(problem_of(request))), default=math.inf)
        - request.from_s
    )


def lasts(request: Request, resolution: Resolution, seconds: float) -> bool:
    return all(_is_valid_after(request, resolution, seconds * share) for share in (1, 2 / 3, 1 / 3))


def _is_valid_after(request: Request, resolution: Resolution, seconds: float) -> bool:
    """With all the margin that it has now, so that there is some in hand between the times tried."""
    then = refitted(later(request, seconds), resolution)
    return then is not None and then.note in (None, resolution.note)


def valid_for_s(request: Request, resolution: Resolution) -> float:
    """How much later the same words could be given and keep their margin: in steps, and then by halving."""
    if not math.isfinite(request.from_s):
        return 0.0
    valid_s, lapsed_s = 0.0, min(LONGEST_VALID_S + _VALID_TO_WITHIN_S, time_to_conflict_s(request))
    while lapsed_s - valid_s > _VALID_TO_WITHIN_S:
        next_s = min(valid_s + _LONGEST_STEP_S, (valid_s + lapsed_s) / 2)
        valid_s, lapsed_s = (
            (next_s, lapsed_s) if _is_valid_after(request, resolution, next_s) else (valid_s, next_s)
        )
    return valid_s


def _path_with_same_words(
    problem: Problem, earlier: Resolution, margin: Margin, change: Change, keeps_shape: bool
) -> list[complex]:
    assert earlier.manoeuvre is not None
    _, *waypoints, target = earlier.manoeuvre.path
    headings = [float(each.value) for each in earlier.instructions if each.kind == "heading"]
    with loaded_transit(problem, margin, change) as loaded:
        if not loaded.cleared_path or earlier.manoeuvre.keeps_waypoints:
            return loaded.cleared_path
        start, rounder = loaded.cleared_path[0], Rounder(problem, loaded, change)
        if abs(target - loaded.cleared_path[-1]) > 1e-6:
            return []
        if not headings:
            rounder.try_path([start, *waypoints, loaded.cleared_path[-1]])
            return rounder.path
        if keeps_shape and len(headings) == len(waypoints):
            transit, path = loaded.context.transit, [start]
            steering = steering_at(problem._replace(asked=change), float(transit.start_s))
            for heading_deg, end in zip(headings, waypoints, strict=True):
                track = 0j if path[1:] else complex(transit.direction)
                miles = abs(end - steering.end_on(path[-1], track, heading_deg, 0.0))
                path.append(steering.end_on(path[-1], track, heading_deg, miles))
            rounder.try_path([*path, loaded.cleared_path[-1]])
            if rounder.path:
                return rounder.path
        # A turn that was to come later is made at once, when its point has come too near.
        for fixed in dict.fromkeys((len(waypoints) - len(headings), 0)):
            shape = [start, *waypoints[:fixed], *waypoints[-len(headings) :], loaded.cleared_path[-1]]
            if rounder.try_headings(shape, fixed + 1, 1, kept_deg=headings):
                break
    return rounder.path
