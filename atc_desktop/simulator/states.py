"""What is read from BlueSky, as plain values. Directions are true."""

from dataclasses import dataclass
from typing import NamedTuple

from atc_desktop.flying.motion import heading_for_track
from atc_desktop.formats.bluesky.arguments import Speed
from atc_desktop.model.aircraft import Performance
from atc_desktop.model.projection import Projection
from atc_desktop.model.units import Point, ahead, heading_deg, point_of

EARTH_RADIUS_M = 6_371_000


class SphereProjection(Projection):
    """A projection of BlueSky's Earth, which is a sphere.

    On WGS84 its speeds and distances would be up to 0.6% off.
    """

    ellipsoid = f"+R={EARTH_RADIUS_M}"


class RouteFix(NamedTuple):
    """A waypoint of BlueSky's route. If it `is_final`, the aircraft lands or is deleted there."""

    name: str
    lonlat: Point
    level: float | None
    speed: Speed | None
    is_final: bool


class Vertical(NamedTuple):
    """The autopilot's level and speed. With VNAV, the route's are followed in place of the selected ones."""

    has_vnav: bool
    level: float | None
    rate_fpm: float
    has_vnav_speed: bool
    speed: Speed | None


@dataclass(frozen=True)
class AircraftState:
    """An aircraft and its autopilot. `selected_track_deg` is None while it navigates to `route[active]`.

    It is on its way to `target_level` at `target_rate_fpm`, and holds `speed`. BlueSky's limits for its type
    are in those two and in `performance`, and they let it have only `speed_share` of that speed.
    `drift` is the wind where it is, as east + north·i, over its airspeed.
    """

    callsign: str
    type: str | None
    lonlat: Point
    level: float
    track_deg: float
    ground_speed_kt: float
    drift: complex
    is_accelerating: bool
    is_turning: bool
    selected_track_deg: float | None
    route: tuple[RouteFix, ...]
    active: int
    vertical: Vertical
    target_level: float
    target_rate_fpm: float
    speed: Speed
    speed_share: float
    performance: Performance

    @property
    def airspeed_kt(self) -> float:
        return self.speed.true_kt(self.level) * self.speed_share

    def heading_for(self, track_deg: float) -> float:
        return heading_deg(
            (0, 0), point_of(heading_for_track(complex(*ahead((0, 0), track_deg, 1)), self.drift))
        )
