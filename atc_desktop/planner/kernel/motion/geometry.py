"""Points, segments and steady motion on the plane."""

import math

from atc_desktop.planner.kernel.jit import compiled
from atc_desktop.planner.kernel.records import FAR

# A limit that is met exactly is kept, whichever way the last digit was rounded.
TOLERANCE = 1e-9
NO_LENGTH_NMI = 1e-3  # a shorter leg has no direction to speak of


@compiled
def dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


@compiled
def cross(a: complex, b: complex) -> float:
    """Positive where b points to the left of a."""
    return a.real * b.imag - a.imag * b.real


@compiled
def bearing(a: complex) -> float:
    """Radians clockwise from north, between −π and π."""
    return math.atan2(a.real, a.imag)


@compiled
def times_within(value: float, rate: float, low: float, high: float) -> tuple[float, float]:
    """The times at which value + rate·t is between low and high. Never, if the first exceeds the last."""
    if abs(rate) < 1e-15:
        return (-FAR, FAR) if low <= value <= high else (FAR, -FAR)
    to_low, to_high = (low - value) / rate, (high - value) / rate
    return min(to_low, to_high), max(to_low, to_high)


@compiled
def times_within_circle(offset: complex, velocity: complex, radius: float) -> tuple[float, float]:
    """The same for a point at offset + velocity·t and a circle around the origin."""
    a, b, c = dot(velocity, velocity), dot(offset, velocity), dot(offset, offset) - radius * radius
    if a < 1e-24:
        return (-FAR, FAR) if c < 0 else (FAR, -FAR)
    discriminant = b * b - a * c
    if discriminant <= 0:
        return FAR, -FAR
    root = math.sqrt(discriminant)
    return (-b - root) / a, (-b + root) / a


@compiled
def crossing(a: complex, b: complex, c: complex, d: complex) -> float:
    """How far along a–b, from 0 to 1, it meets c–d; FAR if it does not."""
    along = b - a
    if cross(along, c - a) * cross(along, d - a) > 0:
        return FAR
    side_a, side_b = cross(d - c, a - c), cross(d - c, b - c)
    if side_a * side_b > 0 or side_a == side_b:
        return FAR
    return side_a / (side_a - side_b)


@compiled
def closest_approach(offset: complex, velocity: complex, first: float, last: float) -> tuple[float, float]:
    """Equations 1 and 4: when offset + velocity·t is nearest the origin, and the square of that distance.

    Only times from `first` to `last` count.
    """
    time = min(max(-dot(offset, velocity) / max(dot(velocity, velocity), 1e-24), first), last)
    miss = offset + velocity * time
    return time, dot(miss, miss) if first <= last else FAR * FAR
