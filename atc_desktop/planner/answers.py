"""A solution as it is told: the flight's new route, or what stands in its way."""

import math

from atc_desktop.model.resolution import Manoeuvre, Resolution
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import heading_deg
from atc_desktop.model.words import counted, listed
from atc_desktop.planner.kernel.records import FAR
from atc_desktop.planner.losses import Encounter, blockers_of
from atc_desktop.planner.sky import point_of, rerouted
from atc_desktop.planner.solver import Solution, Solver
from atc_desktop.planner.workbench import Workbench

OUT_OF_BUDGET = "the search used up its budget before it found a route or ruled one out; try a coarser grid"


def flight_plan(
    solver: Solver, solution: Solution, separation_nmi: float | None, plan_ms: float
) -> Resolution:
    """A failure is explained with the solver's workbench, which is left set up for something else."""
    flight, manoeuvre, path = solution.course.flight, None, solution.path
    if path:
        flight = rerouted(solution.course)
        start, *waypoints, end = map(point_of, path)
        heading = heading_deg((0, 0), point_of(solution.direction))
        level, speed_kt = solution.change
        manoeuvre = Manoeuvre(
            solution.start_s, start, heading, tuple(waypoints), end, level, speed_kt, solution.keeps_route
        )
    reason = _reason(solver) if solution.status == "failed" else None
    note = None if reason else _note(solver, solution)
    search_ms = solver.search_s * 1000
    return Resolution(
        flight,
        solution.status,
        separation_nmi,
        plan_ms,
        manoeuvre,
        reason,
        note,
        solver.solution_spaces,
        search_ms,
    )


def known_separation(solution: Solution) -> float | None:
    return solution.separation_nmi if solution.separation_nmi < FAR / 2 else None


def _note(solver: Solver, solution: Solution) -> str | None:
    settings = solver.bench.settings
    if solution.buffer_nmi < settings.buffer_nmi and not solution.course.flight.locked:
        minimum, buffer = settings.separation_nmi, settings.buffer_nmi
        return f"keeps the {minimum:g} NM minimum, but not the whole {buffer:g} NM buffer"
    if solver.is_out_of_budget:
        return "the search used up its budget, so a better route may exist"
    return None


def _reason(solver: Solver) -> str:
    bench, course = solver.bench, solver.course
    losses = blockers_of(bench, course, solver.others, solver.from_s, 0.0)
    if solver.is_out_of_budget:
        return OUT_OF_BUDGET
    names, path = _named(bench, losses), bench.cut(course)
    if course.flight.locked and names:
        return f"locked, and in conflict with {names}"
    if not path:
        conflict = f"in conflict with {names}, but " if names else ""
        return f"{conflict}no part of the route ahead is inside the sector"
    start_s, due_s = bench.passage["start_s"].item(), bench.passage["due_s"].item()
    early = [loss for loss in losses if loss.start_s <= start_s + 1e-6]
    if zones := _named(bench, [loss for loss in early if loss.is_no_fly_zone]):
        return f"already inside {zones} before it can turn"
    if early:
        minimum = bench.settings.separation_nmi
        return f"already within {minimum:g} NM of {_named(bench, early)} before it can turn"
    exit_s = due_s + course.end_s - course.filed_end_s
    if zones := _named(
        bench, [loss for loss in losses if loss.is_no_fly_zone and loss.end_s >= exit_s - 1e-6]
    ):
        return f"the exit, or the route after it, is inside {zones}"
    if solver.pinned:
        through, pinned_s = solver.pinned_course()
        losses = blockers_of(bench, through, solver.others, solver.from_s, 0.0)
        if names := _named(bench, [loss for loss in losses if loss.start_s <= pinned_s]):
            return f"the way through the pinned waypoints is blocked by {names}"
        return "no safe route within the limits goes through the pinned waypoints"
    blocked = f"blocked by {names}: " if names else ""
    return f"{blocked}no route {_limits_text(bench.settings)}"


def _named(bench: Workbench, losses: list[Encounter]) -> str:
    """Such as "BAW7, KLM12 and no-fly zone CB1"."""
    names = list(dict.fromkeys(bench.sky.callsign(loss.other) for loss in losses if not loss.is_no_fly_zone))
    if zones := {bench.terrain.areas[loss.other].name: None for loss in losses if loss.is_no_fly_zone}:
        names.append(f"no-fly zone{'s' if len(zones) > 1 else ''} {listed(zones)}")
    return listed(names)


def _limits_text(settings: Settings) -> str:
    delay = f"{math.floor(settings.max_delay_s)} s of delay"
    if "heading" not in settings.resolve:
        return f"by {' or '.join(settings.resolve)} alone within {delay}"
    waypoints = counted(settings.max_waypoints, "waypoint")
    turns, legs = f"turns of {settings.max_turn_deg:g}°", f"legs of {settings.min_leg_nmi:g} NM"
    return f"within {listed([delay, waypoints, turns, legs])}"
