"""Between the legs of a route over the ground, and the headings and distances that a pilot is given."""

from collections.abc import Iterable
from typing import NamedTuple

from atc_desktop.model.motion import heading_for_track, heading_to_point, turn_angle, turn_over_ground
from atc_desktop.model.wind import Wind


class Steering(NamedTuple):
    """A leg's heading allows for the wind at its middle. Headings and tracks are unit vectors on the plane.

    Only a route's first turn is made overhead, from the `track` that the aircraft has. The others are flown
    by, which keeps a leg's direction, and have no `track`.
    """

    wind: Wind
    level: float
    airspeed_kt: float
    turn_radius_nmi: float

    def heading_to(self, start: complex, end: complex, track: complex | None) -> tuple[complex, float]:
        """The heading to fly, and the miles over the ground to the end."""
        drift = self._drift(start, end)
        if track is None:
            return heading_for_track(end - start, drift), abs(end - start)
        before = heading_for_track(track, drift)
        heading = heading_to_point(end - start, before, self.turn_radius_nmi, drift)
        turned, miles = turn_over_ground(before, turn_angle(before, heading), self.turn_radius_nmi, drift)
        return heading, miles + abs(end - start - turned)

    def ends_on(
        self, start: complex, heading: complex, distances: Iterable[float], track: complex | None
    ) -> list[complex]:
        """Where a heading leads after each of some distances, except those that the turn uses up."""
        ends, end = [], start
        for miles in distances:
            # In a field the wind depends on the end, and the end on the wind.
            for _ in range(3 if self.wind.is_field else 1):
                drift, turned, turning_miles = self._drift(start, end), 0j, 0.0
                if track is not None:
                    before = heading_for_track(track, drift)
                    turned, turning_miles = turn_over_ground(
                        before, turn_angle(before, heading), self.turn_radius_nmi, drift
                    )
                end = start + turned + (heading + drift) * ((miles - turning_miles) / abs(heading + drift))
            if miles > turning_miles:
                ends.append(end)
        return ends

    def _drift(self, start: complex, end: complex) -> complex:
        return self.wind.at((start + end) / 2, self.level) / self.airspeed_kt
