"""Bending a route to headings that are easy to say, where it stays safe."""

import cmath
import math
from collections.abc import Sequence

from atc_desktop.model.settings import Settings
from atc_desktop.model.units import ahead, heading_deg
from atc_desktop.planner.kernel.exact import broken_limits, path_clearance
from atc_desktop.planner.kernel.records import Grid
from atc_desktop.planner.kernel.turns import direct_turn
from atc_desktop.planner.sky import point_of, turn_acceleration
from atc_desktop.planner.solver import Solution, Solver
from atc_desktop.planner.warmup import warm_up
from atc_desktop.planner.workbench import prices

_STEPS_DEG = (5, 1)
_DISTANCES_TRIED = 24
_NEAREST_WEIGHED = 12


def turn_radius_nmi(settings: Settings, speed: float) -> float:
    """For a speed in nautical miles a second. Instant turns have none."""
    return speed * speed / turn_acceleration(settings) if settings.flyable else 0.0


def flown_direction(leg: complex, direction: complex, radius_nmi: float) -> complex:
    """Where a first leg points once the turn onto it, from `direction`, is over."""
    if radius_nmi == 0:
        return leg / abs(leg)
    warm_up()
    return direction * cmath.rect(1, direct_turn(leg, direction, radius_nmi)[0])


def spoken(solver: Solver, solution: Solution) -> Solution:
    """Each heading in turn becomes a multiple of 5°, or else a whole degree, and its leg whole miles."""
    if len(solution.path) < 3 or solution.keeps_route:
        return solution
    grid, path = solver.prepare(solution.buffer_nmi, solution.change), list(solution.path)
    for leg in range(len(solver.pinned) + 1, len(path) - 1):
        for step_deg in _STEPS_DEG:
            end = _best_end(solver, grid, path, leg, _ends(solver, path, leg, solution.direction, step_deg))
            if end is not None:
                path[leg] = end
                break
    return solver.adopt(solver.bench.lay(path), solution.buffer_nmi, solution.change) or solution


def _ends(
    solver: Solver, path: Sequence[complex], leg: int, direction: complex, step_deg: int
) -> list[complex]:
    """Where a leg could end on the round headings either side of its own."""
    bench, start = solver.bench, path[leg - 1]
    radius = turn_radius_nmi(bench.settings, bench.passage["speed"].item()) if leg == 1 else 0.0
    north_deg = bench.scenario.north_deg(point_of(start))
    true_deg = (
        heading_deg((0, 0), point_of(flown_direction(path[leg] - start, direction, radius))) - north_deg
    )
    miles = round(abs(path[leg] - start))
    stride = max(miles // _DISTANCES_TRIED, 1)
    reach = stride * _DISTANCES_TRIED // 2
    ends = []
    for rounding in (math.floor, math.ceil):
        onward = complex(*ahead((0, 0), rounding(true_deg / step_deg) * step_deg + north_deg, 1))
        angle = cmath.phase(onward / direction)
        rolled_out = start + (onward - direction) * -1j * math.copysign(radius, angle)
        straights = (total - radius * abs(angle) for total in range(miles - reach, miles + reach + 1, stride))
        ends += [rolled_out + onward * straight for straight in straights if straight > 0]
    return ends


def _best_end(
    solver: Solver, grid: Grid, path: Sequence[complex], leg: int, ends: Sequence[complex]
) -> complex | None:
    """The cheapest of those that are safe."""
    bench, before, here, after = solver.bench, *path[leg - 1 : leg + 2]
    size, speed = bench.lay(path), bench.passage["speed"].item()
    delay_price, separation_price = prices(bench.settings)
    if separation_price:
        ends = sorted(ends, key=lambda end: abs(end - here))[:_NEAREST_WEIGHED]
    best, least = None, math.inf
    for end in sorted(ends, key=lambda end: abs(end - before) + abs(after - end)):
        cost = delay_price * (abs(end - before) + abs(after - end)) / speed
        if cost >= least:
            break
        bench.path[leg] = end
        separation = (
            -1.0 if broken_limits(bench.work, grid, size) else path_clearance(bench.work, size, True, 0.0)
        )
        if separation > 0 and cost + separation_price / separation < least:
            best, least = end, cost + separation_price / separation
    return best
