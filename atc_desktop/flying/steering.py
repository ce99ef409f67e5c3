"""Between the legs of a route over the ground, and the headings that a pilot is given.

A heading allows for the mean wind on its leg, and is true at the leg's middle. Only a route's first turn is
made overhead, from the `track` that the aircraft has. The others are flown by, which keeps a leg's direction,
and have a `track` of 0. The planner's kernel compiles the two plain functions.
"""

from collections.abc import Callable
from typing import NamedTuple

from atc_desktop.flying.motion import (
    heading_for_track,
    heading_to_point,
    length,
    turn_angle,
    turn_over_ground,
)
from atc_desktop.model.units import Point, ahead, heading_deg, point_of
from atc_desktop.model.wind import Wind, WindGrid, wind_at


def mean_drift(winds: WindGrid, start: complex, end: complex, level: float, airspeed_kt: float) -> complex:
    """The wind on a leg over the airspeed, by Simpson's rule."""
    wind = wind_at(winds, (start + end) * 0.5, level)
    if winds.columns * winds.rows > 1:
        wind = (wind_at(winds, start, level) + wind * 4 + wind_at(winds, end, level)) * (1 / 6)
    return wind * (1 / airspeed_kt)


def end_of_heading(
    start: complex, track: complex, heading: complex, miles: float, radius: float, drift: complex
) -> complex:
    """Where an aircraft is after the turn on to a heading, which is a unit vector, and so many miles."""
    if track != 0:
        before = heading_for_track(track, drift)
        start += turn_over_ground(before, turn_angle(before, heading), radius, drift)[0]
    return start + (heading + drift) * (miles / length(heading + drift))


class Steering(NamedTuple):
    """An aircraft on one leg. Its headings are in degrees true."""

    wind: Wind
    north_deg: Callable[[Point], float]
    level: float
    airspeed_kt: float
    turn_radius_nmi: float

    def heading_of(self, point: complex, track: complex) -> float:
        return self._true_deg(heading_for_track(track, self._drift(point, point)), point)

    def heading_to(self, start: complex, track: complex, end: complex) -> float:
        drift = self._drift(start, end)
        before, radius = heading_for_track(track or end - start, drift), self.turn_radius_nmi if track else 0
        return self._true_deg(heading_to_point(end - start, before, radius, drift), (start + end) / 2)

    def end_on(self, start: complex, track: complex, true_deg: float, miles: float) -> complex:
        """Where a heading leads. Wind and north depend on that place, so it is corrected a few times."""
        end = start
        for _ in range(4):
            heading = complex(*ahead((0, 0), true_deg + self.north_deg(point_of((start + end) / 2)), 1))
            end = end_of_heading(start, track, heading, miles, self.turn_radius_nmi, self._drift(start, end))
        return end

    def _true_deg(self, heading: complex, point: complex) -> float:
        return (heading_deg((0, 0), point_of(heading)) - self.north_deg(point_of(point))) % 360

    def _drift(self, start: complex, end: complex) -> complex:
        if self.wind.is_uniform:
            return self.wind.at(start, self.level) / self.airspeed_kt
        return mean_drift(self.wind.listed_grid, start, end, self.level, self.airspeed_kt)
