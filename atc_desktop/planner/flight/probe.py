"""Judging a route that was made by hand."""

import time
from dataclasses import replace

from atc_desktop.model.conflict import Conflict
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import Point, point_of
from atc_desktop.model.words import counted, listed
from atc_desktop.planner.flight.answer import resolution_of
from atc_desktop.planner.flight.attempt import Solution, along_path, cleared_path, pinned_path
from atc_desktop.planner.flight.blockers import blockers_of, conflicts_of, separation_of
from atc_desktop.planner.flight.request import Request, problem_of
from atc_desktop.planner.flight.results import Probe
from atc_desktop.planner.kernel.routes.check import (
    MEETS_WALL,
    SHARP_TURN,
    SHORT_LEG,
    TOO_LATE,
    TOO_MANY_WAYPOINTS,
    broken_limits,
)
from atc_desktop.planner.tables.problem import NO_MARGIN, Problem, loaded_transit, margins_to_try


def route_ahead(request: Request) -> tuple[Point, ...]:
    """Where the cleared route can first change, its waypoints, and the exit. Empty if none of it can."""
    return tuple(map(point_of, cleared_path(problem_of(request))))


def probe(request: Request) -> Probe:
    """The route through exactly the pinned waypoints, at the level and speed asked for."""
    problem, started_s = problem_of(request), time.perf_counter()
    cleared = cleared_path(problem)
    if not cleared:
        return Probe(resolution_of(problem, Solution("failed", problem.ownship), None, 0.0), (), ())
    path = pinned_path(problem, cleared)
    for margin in margins_to_try(request.settings):
        solution, is_safe = along_path(problem, path, margin, problem.asked)
        if is_safe:
            break
    flying_it = problem._replace(ownship=solution.trajectory)
    with_risks = conflicts_of(flying_it)
    conflicts = [conflict for conflict in with_risks if not conflict.is_risk]
    broken = _broken_limits(problem, path, conflicts)
    if not is_safe and not conflicts:
        blockers = blockers_of(flying_it)
        broken.append(
            "clear with real turns, but not as drawn" if blockers else "a turn has no room at this bank angle"
        )
    separation = separation_of(flying_it)
    resolution = resolution_of(problem, solution, separation, time.perf_counter() - started_s)
    causes = [f"conflict with {listed(conflict.other for conflict in conflicts)}"] if conflicts else []
    if causes or broken:
        resolution = replace(resolution, status="failed", reason="; ".join(causes + broken), note=None)
    return Probe(resolution, tuple(with_risks), tuple(broken))


def _broken_limits(problem: Problem, path: list[complex], conflicts: list[Conflict]) -> list[str]:
    with loaded_transit(problem, NO_MARGIN, problem.asked) as loaded:
        flags = broken_limits(loaded.context, problem.grid(problem.asked), loaded.set_path(path))
        if path == loaded.cleared_path:
            flags &= TOO_LATE  # the shape of the route that the flight has is not the controller's choice
    if any(conflict.is_no_fly_zone for conflict in conflicts):
        flags &= ~MEETS_WALL
    broken, level = _limits_text(flags, problem.settings), problem.asked.level
    floor, ceiling = problem.scenario.sector.levels
    if level is not None and not floor <= level <= ceiling:
        broken.append(f"FL{level:.0f} is outside the sector's levels")
    return broken


def _limits_text(flags: int, settings: Settings) -> list[str]:
    texts = {
        SHARP_TURN: f"a turn is sharper than {settings.max_turn_deg:g}°",
        SHORT_LEG: f"a leg is shorter than {settings.min_leg_nmi:g} NM",
        TOO_LATE: f"the delay is over {settings.max_delay_s:g} s",
        TOO_MANY_WAYPOINTS: f"more than {counted(settings.max_waypoints, 'waypoint')}",
        MEETS_WALL: "it leaves the sector",
    }
    return [text for flag, text in texts.items() if flags & flag]
