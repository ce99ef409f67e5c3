"""Units, headings and the standard atmosphere."""

import math

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]
Floats = NDArray[np.float64]

METRES_PER_NMI = 1852.0
METRES_PER_FOOT = 0.3048
FEET_PER_LEVEL = 100.0
SECONDS_PER_HOUR = 3600.0
KNOTS_PER_MPS = SECONDS_PER_HOUR / METRES_PER_NMI
GRAVITY_MPS2 = 9.80665

_GAS_CONSTANT = 287.05287
_SEA_LEVEL_K = 288.15
_LAPSE_K_PER_M = 0.0065
_TROPOPAUSE_M = 11_000.0


def _altitude_m(level: float) -> float:
    return level * FEET_PER_LEVEL * METRES_PER_FOOT


def temperature_k(level: float) -> float:
    return _SEA_LEVEL_K - _LAPSE_K_PER_M * min(level * FEET_PER_LEVEL * METRES_PER_FOOT, _TROPOPAUSE_M)


def _pressure_ratio(level: float) -> float:
    kelvin = temperature_k(level)
    above_tropopause_m = max(_altitude_m(level) - _TROPOPAUSE_M, 0.0)
    troposphere = math.pow(kelvin / _SEA_LEVEL_K, GRAVITY_MPS2 / (_LAPSE_K_PER_M * _GAS_CONSTANT))
    return troposphere * math.exp(-GRAVITY_MPS2 * above_tropopause_m / (_GAS_CONSTANT * kelvin))


def speed_of_sound_kt(level: float) -> float:
    return math.sqrt(1.4 * _GAS_CONSTANT * temperature_k(level)) * KNOTS_PER_MPS


def mach_to_kt(mach: float, level: float) -> float:
    return mach * speed_of_sound_kt(level)


def kt_to_mach(speed_kt: float, level: float) -> float:
    return speed_kt / speed_of_sound_kt(level)


def calibrated_to_kt(calibrated_kt: float, level: float) -> float:
    """True airspeed, from calibrated, which we take to be what is indicated."""
    impact = math.pow(1 + 0.2 * kt_to_mach(calibrated_kt, 0) ** 2, 3.5) - 1
    return mach_to_kt(math.sqrt(5 * (math.pow(impact / _pressure_ratio(level) + 1, 2 / 7) - 1)), level)


def kt_to_calibrated(speed_kt: float, level: float) -> float:
    impact = (math.pow(1 + 0.2 * kt_to_mach(speed_kt, level) ** 2, 3.5) - 1) * _pressure_ratio(level)
    return mach_to_kt(math.sqrt(5 * (math.pow(impact + 1, 2 / 7) - 1)), 0)


def point_of(vector: complex) -> Point:
    """From east + north·i."""
    return float(vector.real), float(vector.imag)


def heading_deg(start: Point, end: Point) -> float:
    return math.degrees(math.atan2(end[0] - start[0], end[1] - start[1])) % 360


def turn_deg(from_deg: float, to_deg: float) -> float:
    """The shorter turn between two headings: positive to the right."""
    return (to_deg - from_deg + 180) % 360 - 180


def ahead(point: Point, heading_deg: float, distance_nmi: float) -> Point:
    angle = math.radians(heading_deg)
    return point[0] + distance_nmi * math.sin(angle), point[1] + distance_nmi * math.cos(angle)


def minutes_text(seconds: float) -> str:
    """A duration as controllers read it: 250 s is "4:10"."""
    minutes, rest = divmod(max(round(seconds), 0), 60)
    return f"{minutes}:{rest:02d}"


def heading_text(heading_deg: float) -> str:
    """Three digits, with north as "360"."""
    return f"{round(heading_deg) % 360 or 360:03d}"


def distance_text(distance_nmi: float) -> str:
    """Rounded down, so that a miss of 4.97 never reads as the 5.0 that would be legal."""
    return f"{math.floor(distance_nmi * 10 + 1e-6) / 10:.1f} NM"
