"""Bending a route to headings that are easy to say, where it stays safe."""

import math
from collections.abc import Sequence

from atc_desktop.model.motion import direction_after_turn, leg_duration, turn_angle, turn_chord
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import SECONDS_PER_HOUR, ahead, heading_deg, point_of
from atc_desktop.planner.flight.attempt import Solution, along_path
from atc_desktop.planner.kernel.context import Grid
from atc_desktop.planner.kernel.records import UNSAFE
from atc_desktop.planner.kernel.routes.check import broken_limits, checked_path_separation
from atc_desktop.planner.kernel.routes.cost import cost_of
from atc_desktop.planner.tables.problem import LoadedTransit, Problem, loaded_transit, weights_of

_STEPS_DEG = (5, 1)
_DISTANCES_TRIED = 24
_NEAREST_WEIGHED = 12


def with_round_headings(problem: Problem, solution: Solution) -> Solution:
    """Each heading in turn becomes a multiple of 5°, or else a whole degree, and its leg whole miles."""
    if len(solution.path) < 3 or solution.keeps_waypoints:
        return solution
    path, grid = list(solution.path), problem.grid(solution.change)
    with loaded_transit(problem, solution.buffer_nmi, solution.change) as loaded:
        speed = float(loaded.context.transit.speed)
        for leg in range(len(problem.pinned) + 1, len(path) - 1):
            # Only the first turn is made overhead. The others are flown by, which keeps a leg's direction.
            radius = problem.settings.turn_radius_nmi(speed * SECONDS_PER_HOUR) if leg == 1 else 0.0
            for step_deg in _STEPS_DEG:
                ends = _ends(problem.scenario, path[leg - 1], path[leg], solution.direction, radius, step_deg)
                end = _cheapest_safe_end(problem.settings, loaded, grid, path, leg, ends)
                if end is not None:
                    path[leg] = end
                    break
    rounded, is_safe = along_path(problem, path, solution.buffer_nmi, solution.change)
    return rounded._replace(effort=solution.effort) if is_safe else solution


def _ends(
    scenario: Scenario, start: complex, end: complex, direction: complex, radius: float, step_deg: int
) -> list[complex]:
    """Where a leg could end on the round headings either side of its own."""
    north_deg = scenario.north_deg(point_of(start))
    true_deg = heading_deg((0, 0), point_of(direction_after_turn(end - start, direction, radius))) - north_deg
    miles = round(abs(end - start))
    stride = max(miles // _DISTANCES_TRIED, 1)
    spread = stride * _DISTANCES_TRIED // 2
    ends = []
    for rounding in (math.floor, math.ceil):
        onward = complex(*ahead((0, 0), rounding(true_deg / step_deg) * step_deg + north_deg, 1))
        angle = turn_angle(direction, onward)
        rolled_out = start + turn_chord(direction, angle, radius)
        straights = (
            total - radius * abs(angle) for total in range(miles - spread, miles + spread + 1, stride)
        )
        ends += [rolled_out + onward * straight for straight in straights if straight > 0]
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
    size, speed = loaded.set_path(path), float(context.transit.speed)
    if weights.separation_factor:
        ends = sorted(ends, key=lambda end: abs(end - here))[:_NEAREST_WEIGHED]
    # The two legs' duration differs from the delay by the same amount for every end.
    durations_s = {end: leg_duration(end - before, speed) + leg_duration(after - end, speed) for end in ends}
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
