"""Algorithms 1, 2, 5 and 6 of the paper, line by line, with exact geometry in place of shadowcasting.

It shares no code with the planner and takes no shortcuts. It is the judge of the planner's costs and,
being compiled, the baseline for its speed. Points are complex numbers, x + yi; speeds are nmi a second.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np
from numba import njit

SLACK = 1e-9
COSINE_SLACK = 1e-12  # a cosine is flat near 0°, where 1e-9 would allow a turn of 0.003°
ON_WALL_NMI = 1e-7
COST_STEPS = 1e10

# Without checks for division by zero, numba also drops its reference counting from the inner loops.
compiled = njit(error_model="numpy", forceinline=True)


class Problem(NamedTuple):
    """`points` are the cell centres, then the start, then the target. A wall is a row of its two ends.

    A leg of traffic is a row of `legs` (position, velocity) and the same row of `periods` (from, until).
    """

    points: np.ndarray
    on_boundary: np.ndarray
    heading: complex
    start_s: float
    speed: float
    sector: np.ndarray
    zones: np.ndarray
    legs: np.ndarray
    periods: np.ndarray
    separation_nmi: float
    max_delay_s: float
    cos_max_turn: float
    min_leg_nmi: float
    max_waypoints: int
    weight: float


@compiled
def dot(a, b):
    return a.real * b.real + a.imag * b.imag


@compiled
def cross(a, b):
    return a.real * b.imag - a.imag * b.real


@compiled
def norm(a):
    return math.sqrt(dot(a, a))


@compiled
def distance_to_segment(point, a, b):
    share = min(max(dot(point - a, b - a) / dot(b - a, b - a), 0.0), 1.0)
    return norm(a + share * (b - a) - point)


@compiled
def is_outside(point, walls):
    outside = True
    for i in range(len(walls)):
        a, b = walls[i, 0], walls[i, 1]
        if distance_to_segment(point, a, b) <= ON_WALL_NMI:
            return False
        if (a.imag > point.imag) != (b.imag > point.imag) and (cross(b - a, point - a) > 0) == (
            b.imag > a.imag
        ):
            outside = not outside
    return outside


@compiled
def leaves_sector(p, q, length, walls, both_on_boundary):
    """Touching the boundary is allowed, so a leg through a corner is tested just before and after it."""
    along = (q - p) * (1 / length)
    for i in range(len(walls)):
        a, b = walls[i, 0], walls[i, 1]
        side_a, side_b = cross(along, a - p), cross(along, b - p)
        if abs(side_a) <= ON_WALL_NMI:
            for step in (-1e-3, 1e-3):
                reach = dot(along, a - p) + step
                if 0 < reach < length and is_outside(p + reach * along, walls):
                    return True
        elif side_a * side_b < 0 and abs(side_b) > ON_WALL_NMI:
            reach = dot(along, a + (b - a) * (side_a / (side_a - side_b)) - p)
            if 1e-5 < reach < length - 1e-5:
                return True
    return both_on_boundary and is_outside(0.5 * (p + q), walls)


@compiled
def touches_zone(p, q, length, walls):
    along = (q - p) * (1 / length)
    for i in range(len(walls)):
        a, b = walls[i, 0], walls[i, 1]
        side_a, side_b = cross(along, a - p), cross(along, b - p)
        if abs(side_a) <= SLACK:
            reach = dot(along, a - p)
        elif side_a * side_b < 0:
            reach = dot(along, a + (b - a) * (side_a / (side_a - side_b)) - p)
        else:
            continue
        if -SLACK <= reach <= length + SLACK:
            return True
    return False


@compiled
def separation(p, velocity, from_s, until_s, legs, periods, minimum_nmi):
    """Algorithm 2, with both legs cut to their common period. It returns at the first conflict."""
    least_squared, minimum_squared = np.inf, (minimum_nmi - SLACK) ** 2
    for m in range(len(legs)):
        first_s, last_s = max(from_s, periods[m, 0]), min(until_s, periods[m, 1])
        if first_s > last_s:
            continue
        dp = legs[m, 0] + legs[m, 1] * (first_s - periods[m, 0]) - p - velocity * (first_s - from_s)
        dv = legs[m, 1] - velocity
        t_cpa = -dot(dv, dp) / dot(dv, dv) if dot(dv, dv) > 0 else 0.0
        closest = dp + dv * max(min(t_cpa, last_s - first_s), 0.0)
        least_squared = min(least_squared, dot(closest, closest))
        if least_squared < minimum_squared:
            break
    return math.sqrt(least_squared)


@compiled
def solution_space(problem, n, heading, g, last, found, separations):
    """Algorithm 1. Writes the reachable points and the separation on the way, and returns their number."""
    points, on_boundary, speed = problem.points, problem.on_boundary, problem.speed
    start, target = len(points) - 2, len(points) - 1
    here, now_s = points[n], problem.start_s + g
    remaining_s = norm(points[target] - points[start]) / speed + problem.max_delay_s - g
    sector, zones, legs, periods = problem.sector, problem.zones, problem.legs, problem.periods
    count = 0
    # From the last waypoint allowed, only the target is of use.
    for m in range(target if last else 0, len(points)):
        length = norm(points[m] - here)
        direct = n == start and m == target
        if m == start or length <= SLACK:
            continue
        if (length + norm(points[target] - points[m])) / speed > remaining_s + SLACK:
            continue
        if length < problem.min_leg_nmi - SLACK and not direct:
            continue
        if dot(heading, points[m] - here) < (problem.cos_max_turn - COSINE_SLACK) * length:
            continue
        if leaves_sector(here, points[m], length, sector, on_boundary[n] and on_boundary[m]):
            continue
        if touches_zone(here, points[m], length, zones):
            continue
        velocity = (points[m] - here) * (speed / length)
        least = separation(
            here, velocity, now_s, now_s + length / speed, legs, periods, problem.separation_nmi
        )
        if least >= problem.separation_nmi - SLACK:
            found[count], separations[count] = m, least
            count += 1
    return count


@compiled
def rank(problem, delay_s, least_nmi, depth):
    """Equation 5, then the tie-breaks. Rounding keeps a waypoint on a straight line from winning by 1e-16."""
    delay = delay_s / problem.max_delay_s if problem.max_delay_s > 0 else 0.0
    cost = (1 - problem.weight) * delay + problem.weight * problem.separation_nmi / least_nmi
    return round(cost * COST_STEPS), round(delay * COST_STEPS), depth


@compiled
def search(problem, by_edge):
    """Algorithms 5 and 6, which differ only in what a node is: a point, or a point and the one before.

    Returns the indices of the path's points from the target back to the start, or none.
    """
    points, speed, size = problem.points, problem.speed, len(problem.points)
    start, target = size - 2, size - 1
    direct_s = norm(points[target] - points[start]) / speed
    found, separations = np.empty(size, np.int64), np.empty(size)
    # A label is (point, parent label, g, least separation, rank). Label 0 stands for "no parent yet".
    first = (start, 0, 0.0, np.inf, rank(problem, 0.0, np.inf, 0))
    labels = [first, first]
    label_of = np.zeros(size * size if by_edge else size, np.int32)
    closed = np.zeros(len(label_of), np.bool_)
    node = start * size + start if by_edge else start
    open_list = [(first[4], 1, node)]
    path = [target][:0]
    while open_list:
        _, label, node = heapq.heappop(open_list)
        if closed[node]:
            continue
        closed[node] = True
        n, parent, g, least_nmi, (_, _, depth) = labels[label]
        if n == target:
            while label:
                path.append(labels[label][0])
                label = labels[label][1]
            break
        heading = points[n] - points[labels[parent][0]] if parent else problem.heading
        last = depth == problem.max_waypoints
        for i in range(
            solution_space(problem, n, heading * (1 / norm(heading)), g, last, found, separations)
        ):
            m = found[i]
            child = n * size + m if by_edge else m
            if closed[child]:
                continue
            g_new = g + norm(points[m] - points[n]) / speed
            least_new = min(least_nmi, separations[i])
            delay_s = g_new + norm(points[target] - points[m]) / speed - direct_s
            rank_new = rank(problem, delay_s, least_new, depth + 1)
            if label_of[child] == 0 or rank_new < labels[label_of[child]][4]:
                label_of[child] = len(labels)
                heapq.heappush(open_list, (rank_new, len(labels), child))
                labels.append((m, label, g_new, least_new, rank_new))
    return path
