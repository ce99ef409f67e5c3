"""A cleared route as legs, each of which one command makes BlueSky fly."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from atc_desktop.flying.motion import turn_angle
from atc_desktop.flying.pilot import Pilot
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import LEVEL, Trajectory, X
from atc_desktop.model.units import SECONDS_PER_HOUR, heading_deg, point_of
from atc_desktop.simulator.prediction import Node
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

_STRAIGHT_RAD = 1e-4
_STRAIGHT_ON_RAD = math.radians(2)
_ON_LEG_NMI = 0.1
_BEFORE_TURN_S = 0.5


class Leg(NamedTuple):
    """The turn on to it begins at `due_s`. It leads `towards` a waypoint, or else on a true track.

    LNAV takes it by itself if it `follows_route`.
    """

    due_s: float
    end: Node
    towards: Node | None
    track_deg: float
    follows_route: bool


def legs_of(
    flight: Flight,
    flown: Trajectory,
    fixes: Sequence[Node],
    scenario: Scenario,
    settings: Settings,
    now_s: float,
) -> list[Leg]:
    """From the one that is being flown. `fixes` are the waypoints ahead in BlueSky's route."""
    timed = flight.timed_route
    first = max(next((i for i, point in enumerate(timed) if point[0] > now_s + 1e-6), len(timed) - 1) - 1, 0)
    corners, turns_s = [timed[first][1]], [-math.inf]
    for before, (time_s, point, _, overfly, _), after in zip(
        *(timed[first + k :] for k in range(3)), strict=False
    ):
        angle = abs(turn_angle(point - before[1], after[1] - point))
        if angle > _STRAIGHT_RAD or any(abs(fix.point - point) < _ON_LEG_NMI for fix in fixes):
            airspeed_kt = abs(flight.air_velocity_kt(time_s - _BEFORE_TURN_S))
            half_turn_s = (
                Pilot.assumed(settings).turn_radius_nmi(airspeed_kt)
                * angle
                / 2
                / airspeed_kt
                * SECONDS_PER_HOUR
            )
            corners.append(point)
            turns_s.append(_nearest_s(flown, point, time_s) - (0 if overfly else half_turn_s))
    corners.append(timed[-1][1])
    turns_s.append(flown.end_s)
    legs: list[Leg] = []
    passed = -1  # the last waypoint that was reached, by its number
    for start, end, due_s, next_s in zip(corners, corners[1:], turns_s, turns_s[1:], strict=False):
        number = next(
            (n for n in range(passed + 1, len(fixes)) if _leads_to(start, end, fixes[n].point)), None
        )
        towards = None if number is None else fixes[number]
        is_reached = towards is not None and abs(towards.point - end) < _ON_LEG_NMI
        track_deg = _straight_deg(flown, due_s, next_s) - scenario.north_deg(point_of((start + end) / 2))
        follows_route = False
        if legs and (legs[-1].end.fix is not None or (legs[-1].follows_route and legs[-1].towards is None)):
            # After its last waypoint an aircraft flies straight on.
            is_straight_on = abs(turn_angle(start - corners[len(legs) - 1], end - start)) < _STRAIGHT_ON_RAD
            follows_route = number == passed + 1 or (passed == len(fixes) - 1 and is_straight_on)
        legs.append(
            Leg(
                due_s,
                Node(end, towards.fix if towards and is_reached else None),
                towards,
                track_deg % 360,
                follows_route,
            )
        )
        if number is not None:
            passed = number if is_reached else number - 1
    return legs


def _straight_deg(flown: Trajectory, from_s: float, until_s: float) -> float:
    """The direction of the longest piece, as a period also has parts of the turns at its ends."""
    from_s = min(max(from_s, flown.start_s), flown.end_s - 1)
    points = flown.between(from_s, max(until_s, from_s + 1))[:, X:LEVEL]
    longest = int(np.hypot(*np.diff(points, axis=0).T).argmax())
    return heading_deg(*map(tuple, points[longest : longest + 2].tolist()))


def _leads_to(start: complex, end: complex, point: complex) -> bool:
    """Whether a leg ends there, or would get there if it went on."""
    if abs(point - start) < _ON_LEG_NMI:
        return False
    along = (end - start) / (point - start) * abs(point - start)
    return (
        abs(along.imag) < _ON_LEG_NMI * min(along.real / 10, 1)
        and 0 < along.real < abs(point - start) + _ON_LEG_NMI
    )


def _nearest_s(flown: Trajectory, point: complex, about_s: float) -> float:
    """When the flown route passes a corner of the drawn one."""
    times_s = about_s + np.arange(-60, 60, 0.1)
    return float(times_s[np.abs(flown.sampled(times_s)[0] - point).argmin()])
