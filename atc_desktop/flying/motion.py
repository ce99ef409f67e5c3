"""How long a leg takes, and the shape of a turn.

A vector is a complex number, east + north·i, in nautical miles, and angles are radians. A *track* is a
direction over the ground, and a *heading* one through the air, where turns are circles. The planner's kernel
compiles these same functions, so they keep to plain arithmetic.
"""

import cmath
import math

from atc_desktop.model.units import GRAVITY_MPS2, METRES_PER_NMI

ENDLESS = 1e7
SHARPEST_ANTICIPATED_RAD = math.radians(135)
_LEAST_TURN_RAD = 0.01
_DEAD_AHEAD_NMI = 1e-4  # to either side. A point that is as nearly dead astern is turned to by the left


def length(vector: complex) -> float:
    return math.sqrt(vector.real * vector.real + vector.imag * vector.imag)


def unit(vector: complex) -> complex:
    return vector * (1 / max(length(vector), 1e-300))


def leg_duration(leg: complex, airspeed: float, wind: complex) -> float:
    """How long a leg takes: in hours for knots, and in seconds for nautical miles a second.

    It is the time t at which |leg − wind·t| = airspeed·t. A wind as fast as the aircraft makes it endless.
    """
    along = leg.real * wind.real + leg.imag * wind.imag
    excess = max(airspeed * airspeed - wind.real * wind.real - wind.imag * wind.imag, 0.0)
    root = math.sqrt(along * along + (leg.real * leg.real + leg.imag * leg.imag) * excess)
    return (root - along) / excess if excess > 0 else ENDLESS


def ground_velocity(track: complex, airspeed: float, wind: complex) -> complex:
    """The velocity over the ground of an aircraft that keeps to a track."""
    return track * (1 / leg_duration(track, airspeed, wind))


def heading_for_track(track: complex, drift: complex) -> complex:
    """The heading that keeps a track, as a unit vector. `drift` is the wind over the airspeed."""
    return ground_velocity(track, 1.0, drift) - drift


def turn_acceleration(bank_deg: float) -> float:
    """The sideways acceleration at a bank angle, in nautical miles a second squared."""
    return GRAVITY_MPS2 * math.tan(math.radians(bank_deg)) / METRES_PER_NMI


def turn_radius(speed: float, acceleration: float) -> float:
    """The radius of a turn, for a speed in nautical miles a second."""
    return speed * speed / acceleration


def turn_angle(direction: complex, onward: complex) -> float:
    """The shorter turn from one direction to another, positive to the left."""
    turned = onward * direction.conjugate()
    return math.atan2(turned.imag, turned.real)


def turn_anticipation(angle: float, radius: float) -> float:
    """How far before a waypoint the turn that flies by it starts."""
    return radius * math.tan(min(abs(angle), SHARPEST_ANTICIPATED_RAD) / 2)


def turn_chord(direction: complex, angle: float, radius: float) -> complex:
    """The vector from where a turn starts to where it ends."""
    half = complex(math.cos(angle / 2), math.sin(angle / 2))
    return direction * half * (2 * radius * abs(half.imag))


def direct_turn(offset: complex, direction: complex, radius: float) -> tuple[float, float]:
    """The turn, positive to the left, after which an aircraft points at `offset`, and its radius.

    A radius less than the one given says that the point is inside the turning circle.
    """
    seen = offset * direction.conjugate()
    ahead, aside = seen.real, abs(seen.imag)
    if aside < _DEAD_AHEAD_NMI and ahead > 0:
        return 0.0, radius
    radius = min(radius, 0.99 * (ahead * ahead + aside * aside) / max(2 * aside, 1e-12))
    from_centre = complex(ahead, aside - radius)
    angle = math.atan2(from_centre.imag, ahead) + math.asin(min(radius / length(from_centre), 1.0))
    return math.copysign(angle % (2 * math.pi), seen.imag + _DEAD_AHEAD_NMI), radius


def turn_abeam(offset: complex, direction: complex, radius: float) -> float:
    """The turn that comes nearest to a point inside the turning circle, positive to the left."""
    seen = offset * direction.conjugate()
    return math.copysign(max(math.atan2(seen.real, radius - abs(seen.imag)), _LEAST_TURN_RAD), seen.imag)


def turn_over_ground(heading: complex, angle: float, radius: float, drift: complex) -> tuple[complex, float]:
    """Where a turn leads, and about how many miles it covers. `drift` is the wind over the airspeed."""
    arc, middle = radius * abs(angle), heading * complex(math.cos(angle / 2), math.sin(angle / 2))
    return turn_chord(heading, angle, radius) + drift * arc, arc * length(middle + drift)


def turn_to_point(offset: complex, heading: complex, radius: float, drift: complex) -> tuple[float, float]:
    """`direct_turn` to a point on the ground.

    Seen from the air the point moves upwind meanwhile, so the aim is corrected a few times.
    """
    air_distance, angle, fitted = leg_duration(offset, 1.0, drift), 0.0, radius
    for _ in range(4 if drift != 0 else 1):
        aim = offset - drift * air_distance
        angle, fitted = direct_turn(aim, heading, radius)
        turned, _ = turn_over_ground(heading, angle, fitted, drift)
        air_distance = fitted * abs(angle) + leg_duration(offset - turned, 1.0, drift)
    return angle, fitted


def heading_to_point(offset: complex, heading: complex, radius: float, drift: complex) -> complex:
    """The heading once the turn towards a point is over. A radius of 0 is an instant turn."""
    if radius == 0:
        return heading_for_track(offset, drift)
    return heading * cmath.rect(1, turn_to_point(offset, heading, radius, drift)[0])
