"""An autopilot, stepped through time, that flies a route with real turns."""

import cmath
import math

import numpy as np

STEP_S = 0.5
GRAVITY_NMI_S2 = 9.80665 / 1852


def fly(flight, bank_deg):
    """Rows of time, x, y and level, a step apart in turns.

    It banks towards the next waypoint, and takes the one after as soon as a turn would just meet the next
    leg, or overhead at an `overfly` point. Level follows the share of the leg that has been flown.
    """
    route = flight.route
    points = [complex(*waypoint.point) for waypoint in route]
    filed = flight.filed or route
    time_s, position = flight.start_s, points[0]
    track = cmath.phase(complex(*filed[1].point) - complex(*filed[0].point))
    rows = [(time_s, position.real, position.imag, route[0].level)]
    for leg in range(len(route) - 1):
        goal, speed = points[leg + 1], route[leg].speed_kt / 3600
        radius = speed**2 / (GRAVITY_NMI_S2 * math.tan(math.radians(bank_deg)))
        length = abs(goal - points[leg])
        while True:
            lead = 0.0
            if leg + 2 < len(route) and not route[leg + 1].overfly:
                turn = cmath.phase((points[leg + 2] - goal) / (goal - position))
                lead = radius * math.tan(abs(turn) / 2)
            to_go = abs(goal - position) - lead
            if to_go < 1e-4:
                break
            if time_s > flight.trajectory.end_s + 600:
                raise AssertionError(f"{flight.callsign} circles without reaching waypoint {leg + 1}")
            wanted = math.remainder(cmath.phase(goal - position) - track, math.tau)
            distance = to_go if abs(wanted) < 1e-9 else min(speed * STEP_S, to_go)
            turned = max(-distance / radius, min(distance / radius, wanted))
            position += cmath.rect(distance, track + turned / 2)
            track += turned
            time_s += distance / speed
            left = min(abs(goal - position) / length, 1.0)
            level = route[leg + 1].level + left * (route[leg].level - route[leg + 1].level)
            rows.append((time_s, position.real, position.imag, level))
    return np.array(rows)
