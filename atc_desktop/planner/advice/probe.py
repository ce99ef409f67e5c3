"""Judging a route that was made by hand."""

import time
from dataclasses import replace

from atc_desktop.model.aircraft import speed_instruction
from atc_desktop.model.conflict import Conflict
from atc_desktop.model.errors import InputError
from atc_desktop.model.margin import NO_MARGIN
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import Point, point_of
from atc_desktop.model.words import counted, listed
from atc_desktop.planner.advice.results import Probe
from atc_desktop.planner.flight.answer import measured_resolution, resolution_of
from atc_desktop.planner.flight.attempt import Solution, along_path, cleared_path, pinned_path
from atc_desktop.planner.flight.blockers import conflicts_of
from atc_desktop.planner.flight.check import as_spoken, with_margin_kept
from atc_desktop.planner.flight.request import Request, problem_of
from atc_desktop.planner.kernel.records import array
from atc_desktop.planner.kernel.routes.check import (
    MEETS_WALL,
    SHARP_TURN,
    SHORT_LEG,
    TOO_LATE,
    TOO_MANY_WAYPOINTS,
    broken_limits,
)
from atc_desktop.planner.tables.problem import Problem, loaded_transit
from atc_desktop.planner.tables.trajectory import no_room_s


def route_ahead(request: Request) -> tuple[Point, ...]:
    """Where the cleared route can first change, its waypoints, and the exit. Empty if none of it can."""
    return tuple(map(point_of, cleared_path(problem_of(request))))


def probe(request: Request) -> Probe:
    """The route through exactly the pinned waypoints, at the level and speed asked for."""
    problem, started_s = problem_of(request), time.perf_counter()
    cleared = cleared_path(problem)
    if not cleared:
        return nothing_to_change(problem)
    path = pinned_path(problem, cleared)
    proposal, _ = along_path(problem, path, NO_MARGIN, problem.asked)
    ways = list(as_spoken(problem, proposal))
    if not ways:
        raise InputError(f"{request.callsign} cannot make way against the wind on that route")
    conflicts = conflicts_of(problem._replace(ownship=ways[-1].trajectory))
    broken = _broken_limits(problem, path, [conflict for conflict in conflicts if not conflict.is_risk])
    kept = with_margin_kept(problem, ways[-1])
    if all(conflict.is_risk for conflict in conflicts):
        points = array(proposal.trajectory.points)
        if (
            no_room_s(proposal.trajectory, request.settings)
            < points["time_s"][points["point"] == path[-1]].max()
        ):
            broken.append("a turn has no room at this bank angle")
        elif kept is None:
            broken.append("clear with real turns, but not as drawn")
    return judged(problem, kept or ways[-1], conflicts, broken, started_s)


def nothing_to_change(problem: Problem) -> Probe:
    return Probe(resolution_of(problem, Solution("failed", problem.ownship), None, 0.0), (), ())


def judged(
    problem: Problem, solution: Solution, with_risks: list[Conflict], broken: list[str], started_s: float
) -> Probe:
    resolution = measured_resolution(problem, solution, started_s, is_by_hand=True)
    others = [conflict.other for conflict in with_risks if not conflict.is_risk]
    causes = [f"conflict with {listed(others)}"] if others else []
    if causes or broken:
        resolution = replace(resolution, status="failed", reason="; ".join(causes + broken), note=None)
    return Probe(resolution, tuple(with_risks), tuple(broken))


def _broken_limits(problem: Problem, path: list[complex], conflicts: list[Conflict]) -> list[str]:
    with loaded_transit(problem, NO_MARGIN, problem.asked) as loaded:
        flags = broken_limits(loaded.context, problem.grid(problem.asked), loaded.set_path(path))
        start_s = float(loaded.context.transit.start_s)
        if path == loaded.cleared_path:
            flags &= TOO_LATE  # the shape of the route that the flight has is not the controller's choice
    if any(conflict.is_no_fly_zone for conflict in conflicts):
        flags &= ~MEETS_WALL
    return _limits_text(flags, problem.settings) + beyond_aircraft_or_sector(problem, start_s)


def beyond_aircraft_or_sector(problem: Problem, start_s: float) -> list[str]:
    """What the level and speed asked for are beyond, in words. What the aircraft does already never is."""
    flight, broken = problem.ownship.flight, []
    level, speed_kt = problem.asked
    floor, ceiling = problem.scenario.sector.levels
    present, present_kt = flight.trajectory.state_at(start_s).level, abs(flight.air_velocity_kt(start_s))
    if level is not None and not floor <= level <= ceiling:
        broken.append(f"FL{level:03.0f} is outside the sector's levels")
    if level is not None and level > max(flight.performance.ceiling, present):
        broken.append(f"FL{level:03.0f} is above the aircraft's ceiling")
    slowest_kt, fastest_kt = flight.performance.speed_range_kt(level or present)
    if (
        speed_kt is not None
        and not min(slowest_kt, present_kt) - 1 <= speed_kt <= max(fastest_kt, present_kt) + 1
    ):
        said = speed_instruction(start_s, speed_kt, level or present).amount_text
        broken.append(f"{said} is outside the aircraft's range of speeds")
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
