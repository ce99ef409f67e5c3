"""An autopilot, stepped through time, that flies a route through the wind with real turns."""

import cmath
import math
from itertools import pairwise

import numpy as np

STEP_S = 0.5
STRAIGHT_STEP_NMI = 2.0  # in a wind that varies
GRAVITY_NMI_S2 = 9.80665 / 1852
# A route's past is recorded as chords of the turns flown, which are followed as they are.
CHORD_RAD = math.radians(5.001)


def wind_at(wind, point, level):
    """In nautical miles a second: a sum over the whole grid, with a weight for each level, column and row."""
    if wind.vectors_kt.size == 1:
        return wind.vectors_kt.item() / 3600
    place = (point - complex(*wind.corner)) / wind.spacing_nmi
    indexes = np.interp(level, wind.levels, range(len(wind.levels))), place.real, place.imag
    weights = (
        np.maximum(1 - abs(np.arange(size) - min(max(index, 0), size - 1)), 0)
        for size, index in zip(wind.vectors_kt.shape, indexes, strict=True)
    )
    return complex(np.einsum("ijk,i,j,k", wind.vectors_kt, *weights)) / 3600


def steer(track, airspeed, wind):
    """The heading that keeps a track, both in radians anticlockwise from east, and the ground speed."""
    relative = wind * cmath.rect(1, -track)
    correction = -math.asin(relative.imag / airspeed)
    return track + correction, airspeed * math.cos(correction) + relative.real


def exit_time_s(flight):
    """With instant turns, a quarter of a mile at a time."""
    time_s = flight.start_s
    for a, b in pairwise(flight.route):
        start, leg = complex(*a.point), complex(*b.point) - complex(*a.point)
        steps = math.ceil(4 * abs(leg))
        for share in (np.arange(steps) + 0.5) / steps:
            wind = wind_at(flight.wind, start + leg * share, a.level + (b.level - a.level) * share)
            time_s += (
                abs(leg) / steps / steer(cmath.phase(leg), a.speed_kt / 3600, wind * flight.holds_airspeed)[1]
            )
    return time_s


def _air(flight, leg, position, time_s):
    """The airspeed and the wind. A flight with ground speeds has one of each on a leg, as in its middle."""
    a, b = flight.route[leg : leg + 2]
    if flight.holds_airspeed:
        rows = flight.trajectory.rows
        return a.speed_kt / 3600, wind_at(flight.wind, position, np.interp(time_s, rows[:, 0], rows[:, 3]))
    start, end = complex(*a.point), complex(*b.point)
    wind = wind_at(flight.wind, (start + end) / 2, (a.level + b.level) / 2)
    return abs(cmath.rect(a.speed_kt / 3600, cmath.phase(end - start)) - wind), wind


def _corners(route, points):
    """Without the points at which only the speed or the rate of climb changes."""
    turns = (cmath.phase((c - b) / (b - a)) for a, b, c in zip(points, points[1:], points[2:], strict=False))
    return [
        0,
        *(i for i, turn in enumerate(turns, 1) if route[i].overfly or abs(turn) > 1e-6),
        len(route) - 1,
    ]


def fly(flight, bank_deg):
    """Rows of time, x, y and level, a step apart in turns.

    It banks towards the next waypoint, and takes the one after as soon as a turn would just meet the next
    leg, or overhead at an `overfly` point. A new speed is taken up after the turn. Levels keep their times.
    """
    route, filed = flight.route, flight.filed or flight.route
    points = [complex(*waypoint.point) for waypoint in route]
    corners, acceleration = _corners(route, points), GRAVITY_NMI_S2 * math.tan(math.radians(bank_deg))
    longest = math.inf if flight.wind.vectors_kt.size == 1 else STRAIGHT_STEP_NMI
    time_s, position, leg = flight.start_s, points[0], 0
    track = cmath.phase(complex(*filed[1].point) - complex(*filed[0].point))
    rows = [(time_s, position.real, position.imag)]
    for (start, end), after in zip(pairwise(corners), [*corners[2:], None], strict=True):
        goal, leg = points[end], start if route[start].overfly else leg
        airspeed, wind = _air(flight, leg, position, time_s)
        heading, wanted = (steer(each, airspeed, wind)[0] for each in (track, cmath.phase(goal - position)))
        is_turning = route[start].overfly or abs(math.remainder(wanted - heading, math.tau)) > CHORD_RAD
        while is_turning:
            turn = math.remainder(steer(cmath.phase(goal - position), airspeed, wind)[0] - heading, math.tau)
            is_abeam = abs(turn) > math.pi / 2 and abs(goal - position) < airspeed**2 / acceleration
            if abs(turn) < 1e-4 or (is_abeam and not route[start].overfly):
                break
            if time_s > flight.trajectory.end_s + 600:
                raise AssertionError(f"{flight.callsign} circles without reaching point {end}")
            step_s = min(STEP_S, abs(turn) * airspeed / acceleration)
            turned = math.copysign(step_s * acceleration / airspeed, turn)
            position += (cmath.rect(airspeed, heading + turned / 2) + wind) * step_s
            heading, time_s = heading + turned, time_s + step_s
            rows.append((time_s, position.real, position.imag))
            airspeed, wind = _air(flight, leg, position, time_s)
        track, early = cmath.phase(goal - position), 0.0
        if after is not None and not route[end].overfly:
            airspeed, wind = _air(flight, end - 1, goal, time_s + abs(goal - position) / airspeed)
            heading, ground_speed = steer(track, airspeed, wind)
            turn = abs(
                math.remainder(
                    steer(cmath.phase(points[after] - goal), airspeed, wind)[0] - heading, math.tau
                )
            )
            early = ground_speed * airspeed / acceleration * math.tan(turn / 2) if turn > CHORD_RAD else 0.0
        for leg in range(start, end):
            while (to_go := abs(goal - position) - max(abs(goal - points[leg + 1]), early)) > 1e-7:
                step = cmath.rect(min(to_go, longest), track)
                time_s += abs(step) / steer(track, *_air(flight, leg, position + step / 2, time_s))[1]
                position += step
                rows.append((time_s, position.real, position.imag))
    flat, planned = np.array(rows), flight.trajectory.rows
    times = np.union1d(flat[:, 0], planned[planned[:, 0] < time_s, 0])
    x, y = (np.interp(times, flat[:, 0], flat[:, column]) for column in (1, 2))
    return np.column_stack([times, x, y, np.interp(times, planned[:, 0], planned[:, 3])])


def at_speed(rows, factor, now_s=-math.inf):
    """The same flight, steadily faster or slower from its start, or from now if that is later."""
    seen_s = max(rows[0, 0], now_s)
    return np.column_stack([seen_s + (rows[:, 0] - seen_s) / factor, rows[:, 1:]])
