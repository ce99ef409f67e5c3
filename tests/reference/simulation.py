"""An autopilot, stepped through time, that flies a route with real turns."""

import cmath
import math

import numpy as np

STEP_S = 0.5
GRAVITY_NMI_S2 = 9.80665 / 1852
# A route's past is recorded as chords of the turns flown, which are followed as they are.
CHORD_RAD = math.radians(5.001)


def _corners(route):
    """Without the points at which only the rate of climb changes."""
    kept = [route[0]]
    for a, b, c in zip(route, route[1:], route[2:], strict=False):
        turn = cmath.phase((complex(*c.point) - complex(*b.point)) / (complex(*b.point) - complex(*a.point)))
        if b.overfly or abs(turn) > 1e-6 or not math.isclose(a.speed_kt, b.speed_kt, rel_tol=1e-6):
            kept.append(b)
    return [*kept, route[-1]]


def fly(flight, bank_deg):
    """Rows of time, x, y and level, a step apart in turns.

    It banks towards the next waypoint, and takes the one after as soon as a turn would just meet the next
    leg, or overhead at an `overfly` point. A new speed is taken up after the turn. Levels keep their times.
    """
    route, filed = _corners(flight.route), flight.filed or flight.route
    points = [complex(*waypoint.point) for waypoint in route]
    time_s, position, speed = flight.start_s, points[0], route[0].speed_kt / 3600
    track = cmath.phase(complex(*filed[1].point) - complex(*filed[0].point))
    rows = [(time_s, position.real, position.imag)]
    for leg, goal in enumerate(points[1:]):
        if (
            not route[leg].overfly
            and abs(math.remainder(cmath.phase(goal - position) - track, math.tau)) < CHORD_RAD
        ):
            track = cmath.phase(goal - position)
        while abs(goal - position) > 1e-7:
            wanted = math.remainder(cmath.phase(goal - position) - track, math.tau)
            if abs(wanted) < 1e-3 or route[leg].overfly:
                speed = route[leg].speed_kt / 3600
            radius = speed**2 / (GRAVITY_NMI_S2 * math.tan(math.radians(bank_deg)))
            to_go = abs(goal - position)
            if leg + 2 < len(route) and not route[leg + 1].overfly and abs(wanted) < 1e-3:
                turn = abs(cmath.phase((points[leg + 2] - goal) / (goal - position)))
                to_go -= radius * math.tan(turn / 2) if turn > CHORD_RAD else 0.0
            is_abeam = abs(wanted) > math.pi / 2 and to_go < radius and not route[leg].overfly
            if to_go < 1e-7 or is_abeam:
                break
            if time_s > flight.trajectory.end_s + 600:
                raise AssertionError(f"{flight.callsign} circles without reaching waypoint {leg + 1}")
            distance = to_go if abs(wanted) < 1e-9 else min(speed * STEP_S, to_go)
            turned = max(-distance / radius, min(distance / radius, wanted))
            position += cmath.rect(distance, track + turned / 2)
            track += turned
            time_s += distance / speed
            rows.append((time_s, position.real, position.imag))
    flat, planned = np.array(rows), flight.trajectory.rows
    times = np.union1d(flat[:, 0], planned[planned[:, 0] < time_s, 0])
    x, y = (np.interp(times, flat[:, 0], flat[:, column]) for column in (1, 2))
    return np.column_stack([times, x, y, np.interp(times, planned[:, 0], planned[:, 3])])
