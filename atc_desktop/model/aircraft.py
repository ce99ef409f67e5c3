"""What an aircraft of some type can be asked to do in the cruise.

Ceilings and fastest speeds follow the types' certified limits. The fastest is kept a little below the maximum
operating speed, and a ceiling is the cruising level at or below the certified one. The slowest speeds and the
rates of climb are our own cautious figures for a heavy aircraft near its cruising level.
"""

from typing import NamedTuple

from atc_desktop.model.clearance import Speed
from atc_desktop.model.levels import DESCENT_FPM
from atc_desktop.model.route import Route
from atc_desktop.model.units import FEET_PER_LEVEL, calibrated_to_kt, kt_to_calibrated, kt_to_mach, mach_to_kt

LOWEST_MACH_LEVEL = 250  # from here up speeds are given as Mach numbers, and below as indicated airspeeds
LOW_LEVEL = 100
LOW_LEVEL_IAS_KT = 250


class Performance(NamedTuple):
    ceiling: int
    min_mach: float
    max_mach: float
    min_ias_kt: int
    max_ias_kt: int
    climb_fpm: int

    def time_to_change_s(self, from_level: float, to_level: float) -> float:
        """How long a climb or a descent takes at the type's own rate."""
        return abs(to_level - from_level) * FEET_PER_LEVEL * 60 / self.rate_fpm(from_level, to_level)

    def rate_fpm(self, from_level: float, to_level: float) -> float:
        return self.climb_fpm if to_level > from_level else DESCENT_FPM

    def most_ias_kt(self, level: float) -> float:
        """The highest indicated airspeed at a level, by the type's own limit and by the rule below FL100."""
        return min(self.max_ias_kt, LOW_LEVEL_IAS_KT) if level < LOW_LEVEL else self.max_ias_kt

    def speed_range_kt(self, level: float) -> tuple[float, float]:
        """The slowest and the fastest true airspeed. Below the high cruise, indicated airspeeds limit it."""
        slowest = min(mach_to_kt(self.min_mach, level), calibrated_to_kt(self.min_ias_kt + 30, level))
        fastest = min(mach_to_kt(self.max_mach, level), calibrated_to_kt(self.most_ias_kt(level), level))
        return min(
            slowest if level >= LOWEST_MACH_LEVEL else calibrated_to_kt(self.min_ias_kt, level), fastest
        ), fastest


UNKNOWN_TYPE = Performance(390, 0.72, 0.80, 220, 310, 1000)
UNKNOWN_TURBOPROP = Performance(250, 0.34, 0.58, 150, 240, 1000)
# An aircraft that is filed this high, and no faster than this, is no jet.
_TURBOPROP_LEVELS = (180, 300)
_TURBOPROP_KT = 340

_FAMILIES = {
    "A318 A319 A320 A321 A19N A20N A21N": Performance(390, 0.72, 0.80, 220, 340, 1000),
    "A306 A310": Performance(400, 0.74, 0.81, 230, 325, 1000),
    "A332 A333 A338 A339": Performance(410, 0.76, 0.84, 230, 320, 800),
    "A343 A346": Performance(410, 0.78, 0.84, 240, 320, 600),
    "A359": Performance(430, 0.80, 0.87, 230, 330, 1000),
    "A35K": Performance(410, 0.80, 0.87, 240, 330, 1000),
    "A388": Performance(430, 0.80, 0.87, 240, 330, 700),
    "BCS1 BCS3": Performance(410, 0.72, 0.80, 210, 320, 1000),
    "B733 B734 B735": Performance(370, 0.70, 0.79, 220, 330, 1000),
    "B736 B737 B738 B739 B38M B39M": Performance(410, 0.72, 0.80, 220, 330, 1000),
    "B744": Performance(450, 0.80, 0.88, 250, 355, 700),
    "B748": Performance(410, 0.80, 0.88, 250, 355, 700),
    "B752 B753": Performance(410, 0.74, 0.84, 220, 340, 1200),
    "B762 B763 B764": Performance(430, 0.76, 0.84, 230, 350, 1000),
    "B772 B773 B77L B77W": Performance(430, 0.79, 0.85, 240, 320, 900),
    "B788 B789": Performance(430, 0.80, 0.88, 230, 340, 1000),
    "B78X": Performance(410, 0.80, 0.88, 240, 340, 900),
    "MD11": Performance(430, 0.78, 0.85, 250, 355, 900),
    "E170 E75L E190 E195 E290 E295": Performance(410, 0.70, 0.80, 210, 310, 1000),
    "E145": Performance(370, 0.66, 0.76, 200, 310, 1000),
    "CRJ7 CRJ9 CRJX": Performance(410, 0.72, 0.82, 220, 310, 900),
    "CRJ1 CRJ2": Performance(410, 0.68, 0.80, 210, 310, 700),
    "E135 E45X": Performance(370, 0.66, 0.76, 200, 310, 1000),
    "E75S": Performance(410, 0.70, 0.80, 210, 310, 1000),
    "B712": Performance(370, 0.70, 0.79, 220, 330, 1000),
    "MD82 MD83 MD88": Performance(370, 0.70, 0.80, 220, 330, 900),
    "F70 F100": Performance(350, 0.66, 0.75, 200, 310, 1000),
    "B462 B463 RJ85 RJ1H": Performance(310, 0.60, 0.70, 190, 285, 700),
    "SU95": Performance(390, 0.70, 0.79, 210, 300, 1000),
    "C25A C25B C25C C56X": Performance(450, 0.60, 0.71, 170, 260, 1000),
    "E55P": Performance(450, 0.62, 0.76, 180, 310, 1200),
    "CL30 CL35": Performance(450, 0.72, 0.82, 200, 310, 1200),
    "CL60": Performance(410, 0.70, 0.82, 210, 310, 900),
    "F2TH F900": Performance(470, 0.72, 0.83, 200, 340, 1200),
    "GLF4": Performance(450, 0.75, 0.85, 210, 330, 1200),
    "GLF5 GLF6 GLEX GL5T FA7X": Performance(510, 0.78, 0.87, 210, 330, 1200),
    "AT43 AT45 AT46 AT72 AT73 AT75 AT76": Performance(250, 0.36, 0.46, 160, 240, 500),
    "DH8A DH8B DH8C": Performance(250, 0.34, 0.44, 150, 210, 600),
    "SF34 F50 JS41": Performance(250, 0.34, 0.45, 150, 210, 600),
    "B190": Performance(250, 0.34, 0.46, 150, 220, 800),
    "SB20 D328": Performance(310, 0.44, 0.56, 170, 260, 900),
    "BE20 B350": Performance(350, 0.36, 0.50, 140, 240, 800),
    "PC12": Performance(300, 0.34, 0.46, 130, 220, 700),
    "DH8D": Performance(250, 0.44, 0.58, 170, 240, 900),
}
TYPES = {designator: each for family, each in _FAMILIES.items() for designator in family.split()}


def performance_of(designator: str | None, route: Route = ()) -> Performance:
    """The limits of an ICAO type designator.

    A type that is not in the table gets cautious ones: those of a turboprop, if it filed a route like one's.
    """
    if designator in TYPES:
        return TYPES[designator]
    lowest, highest = _TURBOPROP_LEVELS
    is_high = lowest <= max((waypoint.level for waypoint in route), default=0) <= highest
    is_slow = all(waypoint.speed_kt <= _TURBOPROP_KT for waypoint in route)
    return UNKNOWN_TURBOPROP if is_high and is_slow else UNKNOWN_TYPE


def assignable_speeds_kt(speed_kt: float, level: float, steps: int) -> tuple[float, float]:
    """The true airspeeds so many steps below and above the round speed nearest to one.

    A step is Mach 0.01, or 10 knots indicated below the lowest Mach level.
    """
    if level >= LOWEST_MACH_LEVEL:
        hundredths = round(100 * kt_to_mach(speed_kt, level))
        return mach_to_kt((hundredths - steps) / 100, level), mach_to_kt((hundredths + steps) / 100, level)
    tens = round(kt_to_calibrated(speed_kt, level) / 10)
    return calibrated_to_kt(10 * max(tens - steps, 0), level), calibrated_to_kt(10 * (tens + steps), level)


def speed_instruction(at_s: float, speed_kt: float, level: float) -> Speed:
    """The instruction nearest to a true airspeed: in hundredths of Mach, or in knots at a low level."""
    if level >= LOWEST_MACH_LEVEL:
        return Speed(at_s, round(kt_to_mach(speed_kt, level), 2), is_mach=True)
    return Speed(at_s, round(kt_to_calibrated(speed_kt, level)), is_mach=False)
