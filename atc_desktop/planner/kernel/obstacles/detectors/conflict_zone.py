"""Algorithm 4: conflict zones, kept as the time to their front curve on every half degree of track.

These zones are certain. The margin of the speed error is left to the exact check, which comes first.
"""

import math

import numpy as np

from atc_desktop.flying.motion import ground_velocity, length, turn_angle
from atc_desktop.planner.kernel.jit import compiled
from atc_desktop.planner.kernel.motion.geometry import bearing, dot, times_within_circle
from atc_desktop.planner.kernel.motion.separation import relative_to
from atc_desktop.planner.kernel.records import FAR, Leg, Node, SectorTransit, Table

TRACKS = 720
STEP_RAD = 2 * math.pi / TRACKS
_DIRECTIONS = 1j * np.exp(-1j * STEP_RAD * np.arange(TRACKS))

Range = tuple[float, float]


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
def _as_tracks(headings: Range, speed: float, wind: complex) -> Range:
    if wind == 0 or headings[0] > headings[1]:
        return headings
    low = complex(math.sin(headings[0]), math.cos(headings[0]))
    high = complex(math.sin(headings[1]), math.cos(headings[1]))
    return headings[0] - turn_angle(low, low * speed + wind), headings[1] - turn_angle(
        high, high * speed + wind
    )


@compiled
def conflict_tracks(
    offset: complex, velocity: complex, speed: float, wind: complex, radius: float
) -> tuple[Range, Range]:
    """The tracks that lead into conflict with a threat: up to two ranges, in radians.

    They are where its velocity obstacle meets the circle of the ownship's airspeed.
    """
    distance = length(offset)
    if distance <= radius:
        return (0.0, 2 * math.pi), (FAR, -FAR)
    sine = radius / distance
    towards = offset * (1 / distance)
    edge = complex(sine, math.sqrt(1 - sine * sine))
    centre, half = _beyond_edge(towards * edge, velocity - wind, speed)
    other_centre, other_half = _beyond_edge(towards * edge.conjugate(), velocity - wind, speed)
    first, second = _common((centre - half, centre + half), other_centre, other_half)
    return _as_tracks(first, speed, wind), _as_tracks(second, speed, wind)


@compiled
def velocity_on(track_index: int, transit: SectorTransit) -> complex:
    track = complex(_DIRECTIONS[track_index % TRACKS])
    return track * transit.speed if transit.wind == 0 else ground_velocity(track, transit.speed, transit.wind)


@compiled
def sampled_tracks(tracks: Range, view: Range) -> tuple[range, range]:
    """The numbers of the half-degree tracks that are in a range and in the angle of view, as two ranges."""
    if tracks[0] > tracks[1]:
        return range(0), range(0)
    first, second = _common(view, (tracks[0] + tracks[1]) / 2, (tracks[1] - tracks[0]) / 2)
    return (
        range(math.ceil(first[0] / STEP_RAD), math.floor(first[1] / STEP_RAD) + 1),
        range(math.ceil(second[0] / STEP_RAD), math.floor(second[1] / STEP_RAD) + 1),
    )


@compiled
def angle_of_view(direction: complex, max_turn: complex) -> Range:
    half = min(math.atan2(max_turn.imag, max_turn.real) + STEP_RAD, math.pi)
    return bearing(direction) - half, bearing(direction) + half


@compiled
def find_front_times(
    threats: Table[Leg],
    node: Node,
    max_turn: complex,
    transit: SectorTransit,
    radius: float,
    times: Table[float],
) -> None:
    """Fill `times` with how long the ownship can fly on each track in view before it loses separation."""
    for track in range(TRACKS):
        times[track] = FAR
    view = angle_of_view(node.direction, max_turn)
    for threat in threats:
        offset, first, last = relative_to(threat, node.point, node.time_s)
        for tracks in conflict_tracks(offset, threat.velocity, transit.speed, transit.wind, radius):
            for samples in sampled_tracks(tracks, view):
                for track in samples:
                    begin, end = times_within_circle(
                        offset, threat.velocity - velocity_on(track, transit), radius
                    )
                    if max(begin, first) <= min(end, last):
                        times[track % TRACKS] = min(times[track % TRACKS], max(begin, first))


@compiled
def nearest_track(leg: complex) -> int:
    return math.floor(bearing(leg) / STEP_RAD + 0.5) % TRACKS
