"""The commands that make BlueSky fly one flight's cleared route, on time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from pyproj import Geod

from atc_desktop.flying.motion import (
    heading_for_track,
    turn_acceleration,
    turn_angle,
    turn_anticipation,
    turn_radius,
)
from atc_desktop.formats.bluesky.performance import LEAST_LIMITED_TYPE, can_fly, type_comment
from atc_desktop.formats.bluesky.spelling import altitude_text, positions_text, speed_text
from atc_desktop.model.projection import Projection
from atc_desktop.model.route import RoutePoint
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import FEET_PER_LEVEL, METRES_PER_NMI, SECONDS_PER_HOUR, point_of
from atc_desktop.model.wind import PIECE_NMI
from atc_desktop.traffic.flight import Flight

TimedCommand = tuple[float, str]

_SPHERE = Geod(a=6_371_000, b=6_371_000)
_VERTICAL_ACCELERATION_FPM_PER_S = 300.0
_STRAIGHT_RAD = math.radians(0.01)
_SLIGHT_RAD = math.radians(15)
_SPARE_S = 10.0
_SLOWEST_KT = 1.0
# BlueSky's table of winds by altitude ends at FL450, and it fails on an aircraft that is created there.
_TOP_OF_WIND_FL = 449.0


class _Leg(NamedTuple):
    """A straight leg that is flown at one airspeed. `overfly` is that of its start."""

    start_s: float
    end_s: float
    start: complex
    end: complex
    start_level: float
    end_level: float
    overfly: bool
    wind_kt: complex

    @property
    def level(self) -> float:
        return (self.start_level + self.end_level) / 2

    @property
    def velocity_kt(self) -> complex:
        return (self.end - self.start) / (self.end_s - self.start_s) * SECONDS_PER_HOUR

    @property
    def airspeed_kt(self) -> float:
        return max(abs(self.velocity_kt - self.wind_kt), _SLOWEST_KT)

    @property
    def rate_fpm(self) -> float:
        return (self.end_level - self.start_level) * FEET_PER_LEVEL * 60 / (self.end_s - self.start_s)

    def heading_for(self, track: complex) -> complex:
        """The heading for a track in its wind. Just the track, if the wind is too strong for some tracks."""
        drift = self.wind_kt / self.airspeed_kt
        return heading_for_track(track, drift if abs(drift) < 1 else 0j)

    def heading_change(self, track: complex, onward: complex) -> float:
        return abs(turn_angle(self.heading_for(track), self.heading_for(onward)))


@dataclass(frozen=True)
class FlightWriter:
    name: str
    flight: Flight
    projection: Projection
    settings: Settings

    def comments(self) -> Iterator[str]:
        if self._type != self.flight.type:
            yield type_comment(self.name, self.flight.type)
        if not self._is_within_limits(self._type):
            yield (
                f"# {self.name} is beyond the limits of a {self._type}, "
                "so BlueSky will not fly it as planned."
            )

    def commands(self) -> Iterator[TimedCommand]:
        name, start_s, legs = self.name, self.flight.start_s, self._legs
        yield start_s, self._creation()
        if self.settings.bank_deg != Settings().bank_deg:
            yield start_s, f"BANK {name},{self.settings.bank_deg:g}"
        yield from self._waypoints()
        # CRE holds the calibrated airspeed, not the Mach number, which is the same only on one level leg.
        is_steady = len(legs) == 1 and not legs[0].rate_fpm
        speed = speed_text(self._airspeeds_kt[0], legs[0].level) if is_steady else ""
        for leg in self._climbs():
            yield leg.start_s, f"ALT {name},{altitude_text(leg.end_level)},{_selected_rate_fpm(leg):.0f}"
        for leg, airspeed_kt in zip(legs, self._airspeeds_kt, strict=True):
            before, speed = speed, speed_text(airspeed_kt, leg.level)
            if speed != before:
                yield leg.start_s, f"SPD {name},{speed}"
        yield legs[-1].end_s, f"DEL {name}"

    def _climbs(self) -> Iterator[_Leg]:
        """The legs that change level. A flown path's are joined, as BlueSky levels off after each."""
        for rate_fpm, group in groupby(self._legs, lambda leg: round(leg.rate_fpm, 3)):
            legs = list(group)
            if self.flight.is_spoken:
                legs = [legs[0]._replace(end_s=legs[-1].end_s, end_level=legs[-1].end_level)]
            yield from legs if rate_fpm else ()

    @cached_property
    def _legs(self) -> list[_Leg]:
        """Its route, or after spoken instructions its path as flown, whose turns no one corner may give."""
        return [leg for a, b in pairwise(self.flight.timed_points) for leg in self._pieces(a, b)]

    def _pieces(self, a: RoutePoint, b: RoutePoint) -> Iterator[_Leg]:
        """The legs between two points. A steady ground speed in a varying wind takes many airspeeds."""
        (start_s, start, level, overfly, _), (end_s, end, end_level, *_) = a, b
        wind = self.flight.wind
        varies = wind.is_field or (level != end_level and not wind.is_uniform)
        count = math.ceil(abs(end - start) / PIECE_NMI) if varies and not self.flight.holds_airspeed else 1
        times = np.linspace(start_s, end_s, count + 1).tolist()
        points = np.linspace(start, end, count + 1).tolist()
        levels = np.linspace(level, end_level, count + 1).tolist()
        for i in range(count):
            wind_kt = wind.at((points[i] + points[i + 1]) / 2, (levels[i] + levels[i + 1]) / 2)
            yield _Leg(
                times[i], times[i + 1], points[i], points[i + 1], levels[i], levels[i + 1], overfly, wind_kt
            )
            overfly = False

    @cached_property
    def _airspeeds_kt(self) -> list[float]:
        """The airspeeds that keep each leg's time on BlueSky's Earth, which is a sphere."""
        points = [self._legs[0].start, *(leg.end for leg in self._legs)]
        lons, lats = self.projection.to_globe([point_of(point) for point in points]).T
        sphere_nmi = _SPHERE.inv(lons[:-1], lats[:-1], lons[1:], lats[1:])[2] / METRES_PER_NMI
        return [
            max(abs(leg.velocity_kt * miles / abs(leg.end - leg.start) - leg.wind_kt), _SLOWEST_KT)
            for leg, miles in zip(self._legs, sphere_nmi.tolist(), strict=True)
        ]

    @cached_property
    def _type(self) -> str:
        """The type to create: its own, unless only another's limits in BlueSky allow the plan."""
        own = self.flight.type
        if own and (self._is_within_limits(own) or not self._is_within_limits(LEAST_LIMITED_TYPE)):
            return own
        return LEAST_LIMITED_TYPE

    def _is_within_limits(self, designator: str) -> bool:
        return can_fly(
            designator,
            ((max(leg.start_level, leg.end_level), leg.airspeed_kt, leg.rate_fpm) for leg in self._legs),
        )

    @property
    def _first_track(self) -> complex:
        first, second = self.flight.route[:2]
        return complex(*second.point) - complex(*first.point)

    def _creation(self) -> str:
        """The command CRE. It takes a heading, to which BlueSky adds the drift."""
        leg = self._legs[0]
        just_ahead = leg.start + 0.1 * leg.heading_for(self._first_track)
        here, there = self.projection.to_globe([point_of(leg.start), point_of(just_ahead)])
        heading_deg = _SPHERE.inv(*here, *there)[0] % 360
        level = min(leg.start_level, _TOP_OF_WIND_FL) if len(self.flight.wind.levels) > 1 else leg.start_level
        return (
            f"CRE {self.name},{self._type},{positions_text(point_of(leg.start), self.projection)},"
            f"{heading_deg:.2f},{altitude_text(level)},{speed_text(self._airspeeds_kt[0], level)}"
        )

    def _waypoints(self) -> Iterator[TimedCommand]:
        """The commands for the route. Levels and speeds go by time, so only a turn needs a waypoint."""
        name, start_s, legs = self.name, self.flight.start_s, self._legs
        tracks = [self._first_track, *(leg.end - leg.start for leg in legs)]
        turns = [*(abs(turn_angle(a, b)) for a, b in pairwise(tracks)), 0.0]
        corners = [0, *(i for i in range(1, len(legs)) if turns[i] >= _STRAIGHT_RAD), len(legs)]
        mode = "FLYBY"
        for number, (last, index) in enumerate(pairwise(corners), 1):
            arriving, overfly = legs[index - 1], index < len(legs) and legs[index].overfly
            early_nmi = self._anticipation_nmi(arriving, tracks[index + 1]) if turns[index] else 0.0
            before, mode = mode, "FLYOVER" if overfly else "FLYBY"
            if early_nmi and arriving.wind_kt and not overfly:
                # BlueSky starts a turn as if in still air, so it is told the radius over the ground. With a
                # bank angle as well, that decides where the turn starts and nothing else.
                mode = "FLYTURN"
                yield start_s, f"ADDWPT {name},TURNBANK,{self.settings.bank_deg:g}"
                yield start_s, f"ADDWPT {name},TURNRAD,{early_nmi / math.tan(turns[index] / 2):.3f}"
            elif mode != before:
                yield start_s, f"ADDWPT {name},{mode}"
            yield start_s, f"ADDWPT {name},{positions_text(point_of(arriving.end), self.projection)}"
            if (last == 0 or legs[last].overfly) and turns[last] > _SLIGHT_RAD and turns[index]:
                # BlueSky works out where to start a turn as soon as the leg begins. A turn made overhead
                # swings wide and changes the next one, so DIRECT has it work that out again afterwards.
                leaving = legs[last]
                air_nmi = self._radius_nmi(leaving) * leaving.heading_change(tracks[last], tracks[last + 1])
                turned_s = leaving.start_s + air_nmi / leaving.airspeed_kt * SECONDS_PER_HOUR
                if (
                    turned_s + _SPARE_S
                    < arriving.end_s - early_nmi / abs(arriving.velocity_kt) * SECONDS_PER_HOUR
                ):
                    yield turned_s, f"DIRECT {name},{name}{number:03d}"

    def _radius_nmi(self, leg: _Leg) -> float:
        return turn_radius(leg.airspeed_kt / SECONDS_PER_HOUR, turn_acceleration(self.settings.bank_deg))

    def _anticipation_nmi(self, leg: _Leg, onward: complex) -> float:
        """How far over the ground before the end of a leg the turn starts. It is a circle in the air."""
        air_nmi = turn_anticipation(leg.heading_change(leg.end - leg.start, onward), self._radius_nmi(leg))
        return air_nmi * abs(leg.velocity_kt) / leg.airspeed_kt


def _selected_rate_fpm(leg: _Leg) -> float:
    """BlueSky takes a few seconds to reach a rate, so ask for the one that still arrives on time."""
    change_ft, duration_s = (leg.end_level - leg.start_level) * FEET_PER_LEVEL, leg.end_s - leg.start_s
    discriminant_s2 = duration_s**2 - 2 * abs(change_ft) * 60 / _VERTICAL_ACCELERATION_FPM_PER_S
    rate_fpm = _VERTICAL_ACCELERATION_FPM_PER_S * (duration_s - math.sqrt(max(discriminant_s2, 0)))
    return math.copysign(max(rate_fpm, 1), change_ft)
