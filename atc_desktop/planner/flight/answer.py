"""A solution as the rest of the program gets it: the flight's new route, or what stands in its way."""

import math
import time

from atc_desktop.model.margin import NO_MARGIN, full_margin
from atc_desktop.model.settings import Settings
from atc_desktop.model.words import counted, listed
from atc_desktop.planner.flight.attempt import Solution, along_path, pinned_path
from atc_desktop.planner.flight.blockers import blockers_of, names_of, separation_of
from atc_desktop.planner.flight.check import as_spoken
from atc_desktop.planner.flight.cost import cost_s
from atc_desktop.planner.flight.level_notes import level_notes
from atc_desktop.planner.flight.wording import as_listed
from atc_desktop.planner.kernel.records import array
from atc_desktop.planner.tables.problem import Problem, loaded_transit
from atc_desktop.planner.tables.trajectory import unpack
from atc_desktop.traffic.exit_level import misses_exit_level
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.resolution import Manoeuvre, Resolution, Wording

BUDGET_REASON = "the search used up its budget before it found a route or ruled one out; try a coarser grid"


def resolution_of(
    problem: Problem,
    solution: Solution,
    separation_nmi: float | None,
    plan_s: float,
    *,
    is_by_hand: bool = False,
) -> Resolution:
    """The answer that a solution stands for. Finding the reason for a failure adds to its time."""
    reason = note = None
    is_changed, is_thin = bool(solution.path), False
    flight = (problem.ownship if is_changed else solution.trajectory).flight
    if solution.status == "failed":
        started_s = time.perf_counter()
        reason = BUDGET_REASON if solution.effort.is_out_of_budget else _reason(problem)
        plan_s += time.perf_counter() - started_s
    else:
        note = _note(problem.settings, solution)
        is_thin = note is not None and solution.margin < full_margin(problem.settings)
        if is_changed or flight.exit_level is not None:
            note = (
                "; ".join(filter(None, [note, *level_notes(problem, solution, is_by_hand=is_by_hand)]))
                or None
            )
    return Resolution(
        problem.scenario.flight(flight.callsign) if flight.clearances else flight,
        solution.status,
        separation_nmi,
        plan_s * 1000,
        _manoeuvre(solution, problem.settings) if is_changed else None,
        reason,
        note,
        solution.margin,
        is_thin,
        flight.exit_level is not None
        and misses_exit_level(flight, unpack(solution.trajectory.points), problem.scenario.sector),
        solution.effort.solution_spaces,
        solution.effort.search_s * 1000,
        _wording(problem, solution) if is_changed else None,
    )


def measured_resolution(
    problem: Problem, solution: Solution, started_s: float, *, is_by_hand: bool = False
) -> Resolution:
    """An answer with its separation from all the other flights, and the time since a reading of the clock."""
    separation = separation_of(problem._replace(ownship=solution.trajectory))
    return resolution_of(
        problem, solution, separation, time.perf_counter() - started_s, is_by_hand=is_by_hand
    )


def _wording(problem: Problem, solution: Solution) -> Wording:
    def flight() -> Flight:
        return (solution if solution.clearance else next(as_spoken(problem, solution))).trajectory.flight

    return Wording(flight, lambda cleared: as_listed(problem, solution, cleared.clearances[-1]))


def _manoeuvre(solution: Solution, settings: Settings) -> Manoeuvre:
    return Manoeuvre(
        solution.trajectory.delay_s,
        cost_s(solution, settings),
        solution.start_s,
        tuple(solution.path),
        *solution.change,
        solution.keeps_waypoints,
        solution.stretch,
        solution.shortcut_s,
    )


def _note(settings: Settings, solution: Solution) -> str | None:
    minimum, error_pct = f"keeps the {settings.separation_nmi:g} NM minimum", solution.margin.speed_error_pct
    if error_pct < settings.speed_error_pct:
        within = f"with a speed error of {error_pct:g}%" if error_pct else "at exactly the predicted speeds"
        return f"{minimum} {within}, but not with {settings.speed_error_pct:g}%"
    if solution.margin.buffer_nmi < settings.buffer_nmi and not solution.trajectory.flight.locked:
        return f"{minimum}, but not the whole {settings.buffer_nmi:g} NM buffer"
    if solution.effort.is_out_of_budget:
        return "the search used up its budget, so a better route may exist"
    return None


def _reason(problem: Problem) -> str:
    ownship, blockers = problem.ownship, blockers_of(problem)
    names = names_of(problem, blockers)
    if ownship.flight.locked and names:
        return f"locked, and in conflict with {names}"
    with loaded_transit(problem) as loaded:
        path, transit = loaded.cleared_path, loaded.context.transit
        if not path:
            conflict = f"in conflict with {names}, but " if names else ""
            return f"{conflict}no part of the route ahead is inside the sector"
        start_s, exit_s = transit.start_s, transit.due_s + ownship.delay_s
    no_fly = [blocker for blocker in blockers if blocker.is_no_fly_zone]
    if inside := names_of(problem, [blocker for blocker in no_fly if blocker.start_s <= start_s + 1e-6]):
        return f"already inside {inside} before it can turn"
    if near := names_of(problem, [blocker for blocker in blockers if blocker.start_s <= start_s + 1e-6]):
        return f"already within {problem.settings.separation_nmi:g} NM of {near} before it can turn"
    if inside := names_of(problem, [blocker for blocker in no_fly if blocker.end_s >= exit_s - 1e-6]):
        return f"the exit, or the route after it, is inside {inside}"
    if problem.pinned:
        return _pinned_reason(problem, pinned_path(problem, path))
    blocked = f"blocked by {names}: " if names else ""
    return f"{blocked}no route {_limits_text(problem.settings)}"


def _pinned_reason(problem: Problem, path: list[complex]) -> str:
    solution, _ = along_path(problem, path, NO_MARGIN, problem.asked)
    points = array(solution.trajectory.points)
    last_pinned_s = points["time_s"][points["point"] == path[-2]].max(initial=solution.start_s)
    blockers = blockers_of(problem._replace(ownship=solution.trajectory))
    if names := names_of(problem, [blocker for blocker in blockers if blocker.start_s <= last_pinned_s]):
        return f"the way through the pinned waypoints is blocked by {names}"
    return "no safe route within the limits goes through the pinned waypoints"


def _limits_text(settings: Settings) -> str:
    delay = f"{math.floor(settings.max_delay_s)} s of delay"
    if "heading" not in settings.resolve:
        return f"by {' or '.join(settings.resolve)} alone within {delay}"
    waypoints = counted(settings.max_waypoints, "waypoint")
    turns, legs = f"turns of {settings.max_turn_deg:g}°", f"legs of {settings.min_leg_nmi:g} NM"
    return f"within {listed([delay, waypoints, turns, legs])}"
