"""How an aircraft moves over the globe: it banks to turn, and takes time to change its speed and rate.

It goes from one change to the next in a single step. Here a vector is north + east·i, so that its angle is a
course.
"""

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

from atc_desktop.flying.motion import heading_for_track, leg_duration, turn_acceleration, turn_radius
from atc_desktop.formats.bluesky.arguments import Speed
from atc_desktop.formats.bluesky.wind_reader import GlobalWind
from atc_desktop.formats.shapes import WGS84
from atc_desktop.model.units import FEET_PER_LEVEL, METRES_PER_NMI, SECONDS_PER_HOUR, Point, turn_deg
from atc_desktop.model.wind import PIECE_NMI

GROUND_LEVEL = 0.5
SLOWEST_KT = 1.0
# To take a turn as instant up to this angle misplaces a jet by 0.1 nmi at most.
INSTANT_TURN_DEG = 10.0
_END_OF_TURN_DEG = 1.5
_TURN_STEP_DEG = 22.5
_SHORTEST_TURN_STEP_S = 2.0
# How far a straight, steady step may be from the curved or accelerated flight that it stands for.
_TOLERANCE_NMI = 0.1
_LONGEST_STEP_NMI = 100.0
_EARTH_RADIUS_NMI = 3_440.0
_VERTICAL_ACCELERATION_FPM_PER_S = 300.0
# To take a change of rate as instant up to this size misplaces an aircraft by 65 ft at most.
_INSTANT_RATE_CHANGE_FPM = 1_500.0
_SAME_LEVEL_FL = 0.005
_SAME_SPEED_KT = 1.0
_STRONGEST_WIND_SHARE = 0.9  # of the airspeed


class Demand(NamedTuple):
    """What the autopilot asks for, until the aircraft has gone `valid_nmi`. The rate has no sign.

    A track is held against true north, unless it `is_great_circle`.
    """

    track_deg: float
    is_great_circle: bool
    level: float
    rate_fpm: float
    speed: Speed
    valid_nmi: float


class Step(NamedTuple):
    """Its mean true airspeed and its rate. It `is_windbound` if the wind was too strong to count."""

    airspeed_kt: float
    rate_fpm: float
    is_windbound: bool
    is_turning: bool = False


@dataclass(slots=True)
class Aircraft:
    """One that `is_instant` changes its track, speed and rate at once."""

    time_s: float
    lonlat: Point
    track_deg: float
    level: float
    airspeed_kt: float
    wind: GlobalWind | None
    is_instant: bool
    rate_fpm: float = 0.0
    bank_deg: float = 25.0
    _is_in_turn: bool = False
    _next_rate_fpm: float = 0.0
    _next_rate_s: float = 0.0

    @property
    def turn_radius_nmi(self) -> float:
        speed = self.airspeed_kt / SECONDS_PER_HOUR
        return 0.0 if self.is_instant else turn_radius(speed, turn_acceleration(self.bank_deg))

    @property
    def acceleration_kt_per_s(self) -> float:
        """That of BlueSky's jets, which lose their spare thrust as they climb. They slow down as quickly."""
        if self.is_instant:
            return math.inf
        return 3.9 if self.level <= GROUND_LEVEL else max(2.0 - self.level / 200, 0.97)

    @property
    def ground_speed_kt(self) -> float:
        return _ground_speed_kt(self.track_deg, self.airspeed_kt, self.wind_kt(self.lonlat, self.level))

    def wind_kt(self, lonlat: Point, level: float) -> complex:
        if self.wind is None:
            return 0j
        east_north = self.wind.at(lonlat, level)
        return complex(east_north.imag, east_north.real)

    def track_for_heading_deg(self, heading_deg: float) -> float:
        wind_kt = _usable(self.wind_kt(self.lonlat, self.level), self.airspeed_kt)
        if not wind_kt or self.level <= GROUND_LEVEL:
            return heading_deg
        return course_deg(vector(heading_deg, self.airspeed_kt) + wind_kt)

    def is_turning_to(self, track_deg: float) -> bool:
        is_slight = abs(turn_deg(self.track_deg, track_deg)) <= (
            _END_OF_TURN_DEG if self._is_in_turn else INSTANT_TURN_DEG
        )
        return not (is_slight or self.is_instant or self.airspeed_kt < SLOWEST_KT)

    def step(self, demand: Demand, until_s: float) -> Step:
        speed_change_kt = demand.speed.true_kt(self.level) - self.airspeed_kt
        speed_change_s = abs(speed_change_kt) / self.acceleration_kt_per_s
        if self.is_instant or abs(speed_change_kt) < _SAME_SPEED_KT:
            self.airspeed_kt, speed_change_s = demand.speed.true_kt(self.level), 0.0
        duration_s = min(until_s - self.time_s, self._choose_rate(demand), speed_change_s or math.inf)
        duration_s = min(duration_s, self._steady_s(demand.speed, bool(speed_change_s)))
        if is_turning := self.is_turning_to(demand.track_deg):
            wind_kt = _usable(self.wind_kt(self.lonlat, self.level), self.airspeed_kt)
            heading_deg = _heading_deg(self.track_deg, self.airspeed_kt, wind_kt)
            left_deg = turn_deg(heading_deg, _heading_deg(demand.track_deg, self.airspeed_kt, wind_kt))
            deg_per_s = math.degrees(self.airspeed_kt / SECONDS_PER_HOUR / self.turn_radius_nmi)
            duration_s = min(
                duration_s, abs(left_deg) / math.ceil(abs(left_deg) / _TURN_STEP_DEG) / deg_per_s
            )
            valid_nmi = max(demand.valid_nmi, self.airspeed_kt * _SHORTEST_TURN_STEP_S / SECONDS_PER_HOUR)
        else:
            self.track_deg = demand.track_deg
            valid_nmi = min(demand.valid_nmi, self._straight_nmi(demand.is_great_circle))

        # The speed depends on how long the step is, and its length on the speed, so the two are iterated.
        longest_s, ground_speed_kt = duration_s, max(self.airspeed_kt, SLOWEST_KT)
        for _ in range(4 if self.rate_fpm or speed_change_s or self.wind else 1):
            duration_s = min(longest_s, valid_nmi / ground_speed_kt * SECONDS_PER_HOUR)
            level = self.level + self.rate_fpm * duration_s / 60 / FEET_PER_LEVEL
            end_kt = demand.speed.true_kt(level) if self.rate_fpm or speed_change_s else self.airspeed_kt
            if duration_s < speed_change_s:
                end_kt = self.airspeed_kt + speed_change_kt * duration_s / speed_change_s
            airspeed_kt = (self.airspeed_kt + end_kt) / 2
            blowing_kt = self._wind_ahead_kt(ground_speed_kt * duration_s, level)
            before_kt = ground_speed_kt
            ground_speed_kt = max(_ground_speed_kt(self.track_deg, airspeed_kt, blowing_kt), SLOWEST_KT)
            if abs(ground_speed_kt - before_kt) < 0.01:
                break

        distance_nmi = ground_speed_kt * duration_s / SECONDS_PER_HOUR
        if is_turning:
            turned_deg = math.copysign(deg_per_s * duration_s, left_deg)
            half_rad = math.radians(turned_deg) / 2
            mean_kt = (
                vector(heading_deg + turned_deg / 2, airspeed_kt * math.sin(half_rad) / half_rad) + wind_kt
            )
            self._move(course_deg(mean_kt), abs(mean_kt) * duration_s / SECONDS_PER_HOUR)
            self.track_deg = course_deg(vector(heading_deg + turned_deg, end_kt) + wind_kt)
        elif airspeed_kt >= SLOWEST_KT:
            distance_nmi = valid_nmi if duration_s < longest_s else distance_nmi
            if demand.is_great_circle:
                self.track_deg = self._move(self.track_deg, distance_nmi)
            else:
                bend_rad = distance_nmi * self._rhumb_curvature_per_nmi()
                self._move(self.track_deg - math.degrees(bend_rad) / 2, distance_nmi)
        self.time_s = until_s if duration_s == until_s - self.time_s else self.time_s + duration_s
        self.level = demand.level if abs(level - demand.level) < _SAME_LEVEL_FL else max(level, 0.0)
        self.airspeed_kt, self._is_in_turn = end_kt, is_turning
        return Step(airspeed_kt, self.rate_fpm, _usable(blowing_kt, airspeed_kt) != blowing_kt, is_turning)

    def _choose_rate(self, demand: Demand) -> float:
        """Returns for how long the rate holds. A gradual change is a sudden one halfway through it."""
        to_go_ft = (demand.level - self.level) * FEET_PER_LEVEL
        if abs(demand.level - self.level) < _SAME_LEVEL_FL:
            self.rate_fpm = self._next_rate_fpm = 0.0
            return math.inf
        wanted_fpm = math.copysign(demand.rate_fpm, to_go_ft)
        if wanted_fpm != self._next_rate_fpm:
            change_fpm = abs(wanted_fpm - self.rate_fpm)
            is_gradual = change_fpm > _INSTANT_RATE_CHANGE_FPM and not self.is_instant
            self._next_rate_fpm = wanted_fpm
            self._next_rate_s = self.time_s + is_gradual * change_fpm / _VERTICAL_ACCELERATION_FPM_PER_S / 2
        holds_s = self._next_rate_s - self.time_s
        if holds_s < 1e-6:
            self.rate_fpm, holds_s = wanted_fpm, math.inf
        return min(holds_s, to_go_ft / self.rate_fpm * 60) if self.rate_fpm * to_go_ft > 0 else holds_s

    def _steady_s(self, speed: Speed, is_accelerating: bool) -> float:
        """For how long one mean speed will do. The true airspeed changes with the level too."""
        if self.is_instant or not (is_accelerating or self.rate_fpm):
            return math.inf
        kt_per_s = self.acceleration_kt_per_s
        if not is_accelerating:
            kt_per_level = speed.true_kt(self.level + 1) - self.airspeed_kt
            kt_per_s = abs(kt_per_level * self.rate_fpm) / 60 / FEET_PER_LEVEL
        return math.sqrt(16 * _TOLERANCE_NMI * SECONDS_PER_HOUR / kt_per_s) if kt_per_s else math.inf

    def _straight_nmi(self, is_great_circle: bool) -> float:
        longest_nmi = PIECE_NMI if self.wind and (self.wind.is_field or self.rate_fpm) else _LONGEST_STEP_NMI
        curvature = 0.0 if is_great_circle else abs(self._rhumb_curvature_per_nmi())
        return min(longest_nmi, math.sqrt(8 * _TOLERANCE_NMI / curvature)) if curvature else longest_nmi

    def _rhumb_curvature_per_nmi(self) -> float:
        """How quickly a great circle would turn to the right of a steady track, in radians."""
        return (
            math.sin(math.radians(self.track_deg))
            * math.tan(math.radians(self.lonlat[1]))
            / _EARTH_RADIUS_NMI
        )

    def _wind_ahead_kt(self, distance_kt_s: float, last_level: float) -> complex:
        """In the middle of a step."""
        if self.wind is None:
            return 0j
        lonlat = self.lonlat
        if self.wind.is_field:
            half_nmi = round(distance_kt_s / SECONDS_PER_HOUR / 2)
            lonlat = WGS84.fwd(*lonlat, self.track_deg, half_nmi * METRES_PER_NMI)[:2]
        return self.wind_kt(lonlat, (self.level + last_level) / 2)

    def _move(self, initial_deg: float, distance_nmi: float) -> float:
        """Along a great circle. Returns the course at its end."""
        lon, lat, back_deg = WGS84.fwd(*self.lonlat, initial_deg, distance_nmi * METRES_PER_NMI)
        self.lonlat = lon, lat
        return float(back_deg + 180) % 360


def vector(true_deg: float, size: float) -> complex:
    return cmath.rect(size, math.radians(true_deg))


def course_deg(north_east: complex) -> float:
    return math.degrees(cmath.phase(north_east)) % 360


def _usable(wind_kt: complex, airspeed_kt: float) -> complex:
    return wind_kt if abs(wind_kt) < _STRONGEST_WIND_SHARE * airspeed_kt else 0j


def _ground_speed_kt(track_deg: float, airspeed_kt: float, wind_kt: complex) -> float:
    if not _usable(wind_kt, airspeed_kt):
        return airspeed_kt
    return 1 / leg_duration(vector(track_deg, 1), airspeed_kt, wind_kt)


def _heading_deg(track_deg: float, airspeed_kt: float, wind_kt: complex) -> float:
    return course_deg(heading_for_track(vector(track_deg, 1), wind_kt / airspeed_kt))
