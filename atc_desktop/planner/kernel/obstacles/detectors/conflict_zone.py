"""Algorithm 4: conflict zones, kept as the range to their front curve on every half degree of heading."""

import math

import numpy as np

from atc_desktop.model.motion import length
from atc_desktop.planner.kernel.jit import compiled
from atc_desktop.planner.kernel.motion.geometry import bearing, dot, times_within_circle
from atc_desktop.planner.kernel.motion.separation import relative_to
from atc_desktop.planner.kernel.records import FAR, Leg, Node, Table

HEADINGS = 720
STEP_RAD = 2 * math.pi / HEADINGS
_DIRECTIONS = 1j * np.exp(-1j * STEP_RAD * np.arange(HEADINGS))

Range = tuple[float, float]


@compiled
def direction_of(heading_index: int) -> complex:
    return complex(_DIRECTIONS[heading_index % HEADINGS])


@compiled
def _common(a: Range, centre: float, half: float) -> tuple[Range, Range]:
    """The parts of a range within `half` of `centre`. There can be two, as ranges wrap through north."""
    low = centre - half
    low -= 2 * math.pi * math.ceil((low - a[0]) / (2 * math.pi))
    again = low + 2 * math.pi
    return (a[0], min(a[1], low + 2 * half)), (again, min(a[1], again + 2 * half))


@compiled
def _beyond_edge(inward: complex, velocity: complex, speed: float) -> tuple[float, float]:
    """The headings, as centre and half width, whose relative velocity is inside one edge of the cone."""
    return bearing(inward), math.acos(min(max(dot(inward, velocity) / speed, -1.0), 1.0))


@compiled
def conflict_headings(offset: complex, velocity: complex, speed: float, radius: float) -> tuple[Range, Range]:
    """Where the velocity obstacle meets the circle of own speed: up to two ranges, in radians."""
    distance = length(offset)
    if distance <= radius:
        return (0.0, 2 * math.pi), (FAR, -FAR)
    sine = radius / distance
    towards, edge = offset * (1 / distance), complex(sine, math.sqrt(1 - sine * sine))
    centre, half = _beyond_edge(towards * edge, velocity, speed)
    other_centre, other_half = _beyond_edge(towards * edge.conjugate(), velocity, speed)
    return _common((centre - half, centre + half), other_centre, other_half)


@compiled
def sampled_headings(headings: Range, view: Range) -> tuple[range, range]:
    """The half degrees of a range that are in the angle of view."""
    if headings[0] > headings[1]:
        return range(0), range(0)
    one, other = _common(view, (headings[0] + headings[1]) / 2, (headings[1] - headings[0]) / 2)
    return (
        range(math.ceil(one[0] / STEP_RAD), math.floor(one[1] / STEP_RAD) + 1),
        range(math.ceil(other[0] / STEP_RAD), math.floor(other[1] / STEP_RAD) + 1),
    )


@compiled
def angle_of_view(direction: complex, max_turn: complex) -> Range:
    half = min(math.atan2(max_turn.imag, max_turn.real) + STEP_RAD, math.pi)
    return bearing(direction) - half, bearing(direction) + half


@compiled
def find_front_ranges(
    threats: Table[Leg], node: Node, max_turn: complex, speed: float, radius: float, ranges: Table[float]
) -> None:
    """For each heading in view, how far the aircraft can fly before it loses separation."""
    for heading in range(HEADINGS):
        ranges[heading] = FAR
    view = angle_of_view(node.direction, max_turn)
    for threat in threats:
        offset, first, last = relative_to(threat, node.point, node.time_s)
        for headings in conflict_headings(offset, threat.velocity, speed, radius):
            for samples in sampled_headings(headings, view):
                for heading in samples:
                    begin, end = times_within_circle(
                        offset, threat.velocity - direction_of(heading) * speed, radius
                    )
                    if max(begin, first) <= min(end, last):
                        slot = heading % HEADINGS
                        ranges[slot] = min(ranges[slot], max(begin, first) * speed)


@compiled
def nearest_heading(leg: complex) -> int:
    return math.floor(bearing(leg) / STEP_RAD + 0.5) % HEADINGS
