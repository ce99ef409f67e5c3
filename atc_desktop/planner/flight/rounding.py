"""Bending a route to headings that are easy to say, where it stays safe."""

import math
from collections.abc import Sequence

from atc_desktop.model.motion import leg_duration
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.model.steering import Steering
from atc_desktop.model.units import SECONDS_PER_HOUR, ahead, heading_deg, point_of
from atc_desktop.planner.flight.attempt import Solution, along_path
from atc_desktop.planner.kernel.context import Grid
from atc_desktop.planner.kernel.records import UNSAFE
from atc_desktop.planner.kernel.routes.check import broken_limits, checked_path_separation
from atc_desktop.planner.kernel.routes.cost import cost_of
from atc_desktop.planner.tables.problem import LoadedTransit, Problem, loaded_transit, weights_of
from atc_desktop.planner.tables.trajectory import unpack

_STEPS_DEG = (5, 1)
_DISTANCES_TRIED = 24
_NEAREST_WEIGHED = 12


def with_round_headings(problem: Problem, solution: Solution) -> Solution:
    """Each heading in turn becomes a multiple of 5°, or else a whole degree, and its leg whole miles."""
    if len(solution.path) < 3 or solution.keeps_waypoints:
        return solution
    path, grid = list(solution.path), problem.grid(solution.change)
    with loaded_transit(problem, solution.margin, solution.change) as loaded:
        level = solution.change.level or unpack(solution.trajectory.points).state_at(solution.start_s).level
        airspeed_kt = float(loaded.context.speeds[0].airspeed) * SECONDS_PER_HOUR
        pilot = Steering(
            problem.scenario.wind, level, airspeed_kt, problem.settings.turn_radius_nmi(airspeed_kt)
        )
        for leg in range(len(problem.pinned) + 1, len(path) - 1):
            track = solution.direction if leg == 1 else None
            for step_deg in _STEPS_DEG:
                ends = _ends(problem.scenario, pilot, path[leg - 1], path[leg], track, step_deg)
                end = _cheapest_safe_end(problem.settings, loaded, grid, path, leg, ends)
                if end is not None:
                    path[leg] = end
                    break
    rounded, is_safe = along_path(problem, path, solution.margin, solution.change)
    return rounded._replace(effort=solution.effort) if is_safe else solution


def _ends(
    scenario: Scenario, pilot: Steering, start: complex, end: complex, track: complex | None, step_deg: int
) -> list[complex]:
    """Where a leg could end on the round headings either side of its own."""
    north_deg = scenario.north_deg(point_of(start))
    true_deg = heading_deg((0, 0), point_of(pilot.heading_to(start, end, track)[0])) - north_deg
    miles = round(abs(end - start))
    stride = max(miles // _DISTANCES_TRIED, 1)
    spread = stride * _DISTANCES_TRIED // 2
    ends = []
    for rounding in (math.floor, math.ceil):
        heading = complex(*ahead((0, 0), rounding(true_deg / step_deg) * step_deg + north_deg, 1))
        ends += pilot.ends_on(start, heading, range(miles - spread, miles + spread + 1, stride), track)
    return ends


def _cheapest_safe_end(
    settings: Settings,
    loaded: LoadedTransit,
    grid: Grid,
    path: Sequence[complex],
    leg: int,
    ends: Sequence[complex],
) -> complex | None:
    context, weights, (before, here, after) = loaded.context, weights_of(settings), path[leg - 1 : leg + 2]
    size, speed, wind = loaded.set_path(path), float(context.transit.speed), complex(context.transit.wind)
    if weights.separation_factor:
        ends = sorted(ends, key=lambda end: abs(end - here))[:_NEAREST_WEIGHED]
    # The two legs' duration differs from the delay by the same amount for every end.
    durations_s = {
        end: leg_duration(end - before, speed, wind) + leg_duration(after - end, speed, wind) for end in ends
    }
    best, least = None, math.inf
    for end in sorted(ends, key=durations_s.__getitem__):
        if cost_of(weights, durations_s[end], math.inf) >= least:
            break
        context.path[leg] = end
        if not broken_limits(context, grid, size):
            separation = checked_path_separation(context, size, True, 0.0)
            cost = cost_of(weights, durations_s[end], separation)
            if separation != UNSAFE and cost < least:
                best, least = end, cost
    return best
