"""Collects `WIND` commands into the one wind of a scenario."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from atc_desktop.formats.bluesky.arguments import Arguments
from atc_desktop.formats.bluesky.wind_points import point_weights
from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.weather.winds import (
    LevelWind,
    Vectors,
    WindProfile,
    projection_of,
    resampled,
)
from atc_desktop.model import limits
from atc_desktop.model.errors import InputError
from atc_desktop.model.units import Floats, Point
from atc_desktop.model.wind import STILL_AIR, Wind
from atc_desktop.traffic.scenario import Scenario

_MAX_POINTS = 5_000
_MAX_LEVELS = 500
_WEIGHTS_AT_ONCE = 500_000
# BlueSky's field is flat at each point and steep between, so each gap is sampled several times.
_SAMPLES_PER_GAP = 3.3
_SPACING_NMI = (2.0, 5.0)


class GlobalWind(NamedTuple):
    """`at` gives true east + north·i, in knots, for a longitude and latitude and a level."""

    at: Callable[[Point, float], complex]
    is_field: bool


@dataclass
class WindCommands:
    """Our wind is steady, so it is BlueSky's as it stands once there are both wind and aircraft."""

    _points: list[tuple[Point, WindProfile]] = field(default_factory=list)
    _settled_s: float = math.inf
    _traffic_s: float = math.inf

    def __bool__(self) -> bool:
        return bool(self._points)

    def note_aircraft(self, time_s: float) -> None:
        self._traffic_s = min(self._traffic_s, time_s)
        if self._points:
            self._settled_s = min(self._settled_s, time_s)

    def add(self, time_s: float, arguments: Arguments, summary: Summary) -> None:
        lonlat = arguments.lonlat()
        if arguments.peek() in ("DEL", "DELETE"):
            self.clear(time_s)
            return
        profile = _profile(arguments)
        self._require_steady(time_s)
        limits.require_at_most("points with a wind", len(self._points) + 1, _MAX_POINTS)
        self._points.append((lonlat, profile))
        if self._traffic_s <= time_s:
            self._settled_s = time_s
        if self._traffic_s < time_s:
            summary.add_remark(f"The wind is set at {time_s:g} s, but is taken to blow from the start.")

    def clear(self, time_s: float) -> None:
        self._require_steady(time_s)
        self._points.clear()
        self._settled_s = math.inf

    def _require_steady(self, time_s: float) -> None:
        if time_s > self._settled_s:
            raise InputError("it changes the wind while aircraft fly, and a scenario has one steady wind")

    def build_wind(self, scenario: Scenario, moment_s: float | None, summary: Summary) -> Wind:
        profiles = [profile for _, profile in self._points]
        if not profiles:
            return STILL_AIR
        if all(profile == profiles[0] for profile in profiles):
            return profiles[0].build_wind(scenario, moment_s, summary)
        levels, places, by_point = self._table()

        def true_vectors(lonlats: Floats) -> Vectors:
            parts = np.array_split(lonlats, 1 + len(lonlats) * len(places) // _WEIGHTS_AT_ONCE)
            return np.concatenate([point_weights(part, places) @ by_point for part in parts]).T

        return resampled(
            scenario, levels, _spacing_nmi(projection_of(scenario).to_plane(places)), true_vectors
        )

    def on_globe(self) -> GlobalWind | None:
        if not self._points:
            return None
        levels, places, by_point = self._table()
        if (by_point == by_point[0]).all():
            profile = self._points[0][1].turned(0)
            return GlobalWind(lambda _, level: profile.at(0j, level), is_field=False)

        @lru_cache(maxsize=1)
        def by_level(lonlat: Point) -> Vectors:
            return np.asarray(point_weights(np.array([lonlat]), places)[0] @ by_point)

        return GlobalWind(lambda lonlat, level: complex(np.interp(level, levels, by_level(lonlat))), True)

    def _table(self) -> tuple[list[float], Floats, Vectors]:
        """The levels, the places, and for each place the wind at each level."""
        winds = [profile.turned(0) for _, profile in self._points]
        levels = sorted({level for wind in winds if len(wind.levels) > 1 for level in wind.levels}) or [0.0]
        limits.require_at_most("altitudes with a wind", len(levels), _MAX_LEVELS)
        by_point = np.array([np.interp(levels, wind.levels, wind.vectors_kt.ravel()) for wind in winds])
        return levels, np.array([lonlat for lonlat, _ in self._points]), np.asarray(by_point, dtype=complex)


def _spacing_nmi(points: Floats) -> float:
    gap_nmi = np.ptp(points, axis=0).max() / math.sqrt(len(points))
    return round(float(np.clip(gap_nmi / _SAMPLES_PER_GAP, *_SPACING_NMI)), 1)


def _profile(arguments: Arguments) -> WindProfile:
    """A direction and a speed, or any number of those with an altitude before each."""
    if len(arguments) == 3 and not arguments.peek():
        arguments.optional()
    if len(arguments) == 2:
        return WindProfile([_level_wind(0.0, arguments)])
    if not arguments or len(arguments) % 3:
        raise InputError("a wind needs a direction and a speed, or an altitude before each such pair")
    limits.require_at_most("altitudes with a wind", len(arguments) // 3, _MAX_LEVELS)
    winds: dict[float, LevelWind] = {}
    while arguments:
        word, level = arguments.peek(), arguments.flight_level()
        if level is None:
            raise InputError("it lacks the altitude of a wind")
        if level in winds:
            raise InputError(f"it gives two winds for one altitude: {quoted(word)}")
        winds[level] = _level_wind(level, arguments)
    if len(winds) == 1:
        return WindProfile([wind._replace(level=0.0) for wind in winds.values()])
    return WindProfile(sorted(winds.values()))


def _level_wind(level: float, arguments: Arguments) -> LevelWind:
    from_deg, speed_kt = arguments.number("a wind direction"), arguments.number("a wind speed")
    limits.require_between("the direction of a wind", from_deg, -360, 360)
    limits.require_between("the wind speed in knots", speed_kt, 0, limits.MAX_WIND_KT)
    # At the limit itself, rounding would take a vector past it.
    return LevelWind(level, from_deg % 360, min(speed_kt, limits.MAX_WIND_KT - 1e-6))
