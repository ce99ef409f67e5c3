"""A pilot who is given nothing but the filed route and some instructions, stepped through time."""

import cmath
import math

import numpy as np

from tests.reference.simulation import GRAVITY_NMI_S2, steer, wind_at

STEP_S = 0.5
STRAIGHT_STEP_S = 4.0
DESCENT_FPM = 1500


def speed_of_sound(level):
    """In nautical miles a second, in the standard atmosphere."""
    return math.sqrt(1.4 * 287.05287 * max(288.15 - 0.0065 * level * 30.48, 216.65)) / 1852


def north(scenario, position):
    """The direction of the meridian on the plane, in radians anticlockwise from east."""
    if scenario.projection is None:
        return math.pi / 2
    lon, lat = scenario.projection.to_globe([position.real, position.imag])
    return cmath.phase(complex(*scenario.projection.to_plane([lon, lat + 0.01])) - position)


def follow(flight, instructions, scenario, bank_deg=25, until_s=math.inf):
    """Rows of time, x, y and level, for a flight that is filed at one level and one airspeed.

    A heading is held against true north, whatever the wind does. After a direct, the filed route goes on.
    """
    route = [complex(*waypoint.point) for waypoint in flight.route]
    fixes = {fix.name: complex(*fix.point) for fix in scenario.fixes}
    acceleration, waiting = GRAVITY_NMI_S2 * math.tan(math.radians(bank_deg)), list(instructions)
    time_s, position, ahead, true_deg = flight.start_s, route[0], route[1:], None
    level = cleared_level = flight.route[0].level
    mach = flight.route[0].speed_kt / 3600 / speed_of_sound(level)
    wind = wind_at(scenario.wind, position, level)
    heading = steer(cmath.phase(ahead[0] - position), mach * speed_of_sound(level), wind)[0]
    rows = [(time_s, position.real, position.imag, level)]
    while time_s < until_s:
        while waiting and waiting[0].at_s <= time_s + 1e-9:
            each = waiting.pop(0)
            if each.kind == "heading":
                true_deg = each.value
            elif each.kind == "direct":
                true_deg, ahead = None, _after_direct(flight, each, fixes)
            elif each.kind == "level":
                cleared_level = each.value
            else:
                assert each.kind == "mach"
                mach = each.value
        airspeed, wind = mach * speed_of_sound(level), wind_at(scenario.wind, position, level)
        wanted, ground_speed = steer(cmath.phase(ahead[0] - position), airspeed, wind)
        if true_deg is not None:
            wanted = north(scenario, position) - math.radians(true_deg)
        turn, rate = math.remainder(wanted - heading, math.tau), acceleration / airspeed
        step_s = STEP_S if abs(turn) > 0.01 else STRAIGHT_STEP_S
        step_s = min(step_s, waiting[0].at_s - time_s) if waiting else step_s
        if true_deg is None:
            to_go = abs(ahead[0] - position) - _anticipation(position, ahead, ground_speed / rate)
            if to_go < 1e-3 and len(ahead) > 1:
                ahead.pop(0)
                continue
            if to_go < 1e-3 and not waiting:
                break
            step_s = min(step_s, max(to_go / ground_speed, 1e-3))
        turned = math.copysign(min(abs(turn), rate * step_s), turn)
        position += (cmath.rect(airspeed, heading + turned / 2) + wind) * step_s
        climb_fpm = flight.performance.climb_fpm
        level += min(max(cleared_level - level, -DESCENT_FPM * step_s / 6000), climb_fpm * step_s / 6000)
        heading, time_s = heading + turned, time_s + step_s
        rows.append((time_s, position.real, position.imag, level))
        assert time_s < flight.trajectory.end_s + 3600, f"{flight.callsign} never reaches its exit"
    return np.array(rows)


def _after_direct(flight, instruction, fixes):
    """The points to fly to. Only an exit that is no waypoint has to be shown to the pilot."""
    route, name = [complex(*waypoint.point) for waypoint in flight.route], instruction.value
    names = [waypoint.name or f"WP{number}" for number, waypoint in enumerate(flight.route)]
    if name in names[1:]:
        return route[names.index(name, 1) :]
    point = complex(*instruction.point) if name == "EXIT" else fixes[name]
    return [point] if abs(point - route[-1]) < 1e-6 else [point, route[-1]]


def _anticipation(position, ahead, radius):
    if len(ahead) < 2 or ahead[0] == position:
        return 0.0
    return radius * math.tan(abs(cmath.phase((ahead[1] - ahead[0]) / (ahead[0] - position))) / 2)
