"""Judging a route that was made by hand."""

import math
import time
from dataclasses import replace

from atc_desktop.model.settings import Settings
from atc_desktop.model.units import Point
from atc_desktop.model.words import counted, listed
from atc_desktop.planner.answers import flight_plan
from atc_desktop.planner.kernel import exact
from atc_desktop.planner.losses import blockers_of, conflicts_of
from atc_desktop.planner.request import Request
from atc_desktop.planner.results import Probe
from atc_desktop.planner.situation import change_in, solver_for
from atc_desktop.planner.sky import point_of
from atc_desktop.planner.solver import Solution


def route_ahead(request: Request) -> tuple[Point, ...]:
    """Where the cleared route can first change, its waypoints, and the exit. Empty if none of it can."""
    with solver_for(request) as solver:
        solver.cut()
        return tuple(map(point_of, solver.present))


def probe(request: Request) -> Probe:
    """The route through exactly the pinned waypoints, at the level and speed asked for."""
    with solver_for(request) as solver:
        bench, settings, started = solver.bench, request.settings, time.perf_counter()
        if not solver.cut():
            return Probe(flight_plan(solver, Solution("failed", solver.course), None, 0.0), (), ())
        path, change = solver.pinned_path(), change_in(request)
        buffers = (settings.buffer_nmi, 0.0)
        for buffer_nmi in buffers:
            grid = solver.prepare(buffer_nmi, change)
            if solution := solver.adopt(bench.lay(path), buffer_nmi, change):
                break
        # The shape of the route that the flight already has is not the controller's choice.
        flags = exact.broken_limits(bench.work, grid, len(path)) & (
            exact.TOO_LATE if path == solver.present else ~0
        )
        written = solution or solver.written(len(path), 0.0, 0.0, change)
        conflicts = conflicts_of(bench, written.course, solver.others, solver.from_s)
        if any(conflict.is_no_fly_zone for conflict in conflicts):
            flags &= ~exact.MEETS_WALL
        broken = _limits_text(flags, settings)
        floor, ceiling = request.scenario.sector.levels
        if change.level is not None and not floor <= change.level <= ceiling:
            broken.append(f"FL{change.level:.0f} is outside the sector's levels")
        if solution is None and not conflicts:
            is_near = blockers_of(bench, written.course, solver.others, solver.from_s, 0.0)
            broken.append(
                "clear with real turns, but not as drawn"
                if is_near
                else "a turn has no room at this bank angle"
            )
        separation = bench.separation_nmi(written.course, solver.others, solver.from_s)
        # A conflict is measured as flown, which can be closer than as drawn.
        if closest := [conflict.closest_nmi for conflict in conflicts if not conflict.is_no_fly_zone]:
            separation = min(*closest, math.inf if separation is None else separation)
        plan = flight_plan(solver, written, separation, (time.perf_counter() - started) * 1000)
    causes = [f"conflict with {listed(conflict.other for conflict in conflicts)}"] if conflicts else []
    if causes or broken:
        plan = replace(plan, status="failed", reason="; ".join(causes + broken), note=None)
    return Probe(plan, tuple(conflicts), tuple(broken))


def _limits_text(flags: int, settings: Settings) -> list[str]:
    texts = {
        exact.SHARP_TURN: f"a turn is sharper than {settings.max_turn_deg:g}°",
        exact.SHORT_LEG: f"a leg is shorter than {settings.min_leg_nmi:g} NM",
        exact.TOO_LATE: f"the delay is over {settings.max_delay_s:g} s",
        exact.TOO_MANY_WAYPOINTS: f"more than {counted(settings.max_waypoints, 'waypoint')}",
        exact.MEETS_WALL: "it leaves the sector",
    }
    return [text for flag, text in texts.items() if flags & flag]
