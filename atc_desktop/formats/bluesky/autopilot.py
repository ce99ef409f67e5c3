"""Flies one aircraft as BlueSky's autopilot would, but with instant turns, and keeps the route it makes."""

import math
from dataclasses import dataclass, field, replace

from atc_desktop.formats.bluesky.arguments import Speed
from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.routes import SHORTEST_LEG_NMI, without_repeated_waypoints
from atc_desktop.formats.shapes import MAX_PROJECTED_NMI
from atc_desktop.model.errors import InputError
from atc_desktop.model.flight import Route, Waypoint
from atc_desktop.model.limits import MAX_ROUTE_POINTS
from atc_desktop.model.motion import leg_duration
from atc_desktop.model.units import FEET_PER_LEVEL, SECONDS_PER_HOUR, Point, ahead, heading_deg, point_of
from atc_desktop.model.wind import PIECE_NMI, Wind

DEFAULT_CLIMB_FPM = 1_500.0
_VNAV_LEVELS_PER_NMI = 3.0
# A steady true track is a curve on the plane. It is flown as chords no longer than this.
_LONGEST_CHORD_NMI = 150.0
_SAME_LEVEL_FL = 0.005


@dataclass
class AutopilotWaypoint:
    """A waypoint as BlueSky holds it. `label` is what commands call it."""

    label: str
    name: str | None
    point: Point
    level: float | None = None
    speed: Speed | None = None
    overfly: bool = False
    is_destination: bool = False


@dataclass
class Autopilot:
    """Off its route it holds a track, as BlueSky does. The speeds of its route are airspeeds."""

    context: ImportContext
    wind: Wind
    time_s: float
    point: Point
    true_track_deg: float
    level: float
    speed: Speed
    selected_level: float
    climb_fpm: float = DEFAULT_CLIMB_FPM
    waypoints: list[AutopilotWaypoint] = field(default_factory=list)
    active_index: int = 0
    lnav: bool = False
    vnav_level: bool = False
    vnav_speed: bool = False
    overfly_mode: bool = False
    continues_to_boundary: bool = True  # once it has no waypoint left
    _flown: list[Waypoint] = field(default_factory=list)
    _name_here: str | None = None
    _overfly_here: bool = False

    def start_turn_overhead(self) -> None:
        self._overfly_here = bool(self._flown)

    def take_heading(self, true_heading_deg: float) -> None:
        """The track that the heading gives in the wind here is then held, whatever the wind does."""
        self.true_track_deg = true_heading_deg
        if not self.wind.is_still:
            plane_heading_deg = true_heading_deg + self.context.required_projection.north_deg(self.point)
            air_velocity_kt = complex(*ahead((0, 0), plane_heading_deg, self.speed.true_kt(self.level)))
            velocity_kt = air_velocity_kt + self.wind.at(complex(*self.point), self.level)
            self._hold_track(heading_deg((0, 0), point_of(velocity_kt)))

    @property
    def ground_velocity_kt(self) -> complex:
        """On the plane."""
        track_deg = self.true_track_deg + self.context.required_projection.north_deg(self.point)
        return complex(*ahead((0, 0), track_deg, self._ground_speed_kt(track_deg, 0, self.level)))

    def route(self) -> Route:
        speed_kt = self._flown[-1].speed_kt if self._flown else self.speed.true_kt(self.level)
        return without_repeated_waypoints(
            [*self._flown, Waypoint(self.point, self.level, speed_kt, self._name_here)]
        )

    def fly(self, until_s: float, *, is_last_stretch: bool = False) -> None:
        """The last stretch ends at the last waypoint, or else on leaving the sector for good."""
        while self.time_s < until_s and len(self._flown) <= MAX_ROUTE_POINTS:
            if self.lnav and self.active_index < len(self.waypoints):
                waypoint = self.waypoints[self.active_index]
                distance_nmi = math.dist(self.point, waypoint.point)
                if distance_nmi < SHORTEST_LEG_NMI:
                    self._pass_waypoint(waypoint)
                else:
                    self._fly_leg(heading_deg(self.point, waypoint.point), distance_nmi, until_s)
                    if len(self.waypoints) == self.active_index + 1 or self.time_s >= until_s:
                        self._hold_track(heading_deg(self._flown[-1].point, waypoint.point))
                continue
            if is_last_stretch and self.lnav and not self.continues_to_boundary:
                return
            plane_track_deg, distance_nmi = self._next_chord(until_s, is_last_stretch)
            if distance_nmi < SHORTEST_LEG_NMI and is_last_stretch:
                return
            if math.hypot(*self.point) > MAX_PROJECTED_NMI:
                return
            self._fly_leg(plane_track_deg, max(distance_nmi, SHORTEST_LEG_NMI), until_s)

    def _hold_track(self, plane_track_deg: float) -> None:
        self.true_track_deg = plane_track_deg - self.context.required_projection.north_deg(self.point)

    def _pass_waypoint(self, waypoint: AutopilotWaypoint) -> None:
        self._name_here, self._overfly_here = waypoint.name, waypoint.overfly and bool(self._flown)
        if self.vnav_speed and waypoint.speed:
            self.speed = waypoint.speed
        self.active_index += 1

    def _next_chord(self, until_s: float, is_last_stretch: bool) -> tuple[float, float]:
        """The direction on the plane, and the length, of the next chord along the true track."""
        time_left_h = (until_s - self.time_s) / SECONDS_PER_HOUR
        fastest_kt = self.speed.true_kt(self.level) + abs(self.wind.at(complex(*self.point), self.level))
        longest_nmi = min(_LONGEST_CHORD_NMI, time_left_h * fastest_kt + 1)
        middle = self.point
        for _ in range(3):
            plane_track_deg = self.true_track_deg + self.context.required_projection.north_deg(middle)
            distance_nmi = (
                min(self.context.exit_distance_nmi(self.point, plane_track_deg), longest_nmi)
                if is_last_stretch
                else longest_nmi
            )
            middle = ahead(self.point, plane_track_deg, distance_nmi / 2)
        return plane_track_deg, distance_nmi

    def _fly_leg(self, plane_track_deg: float, distance_nmi: float, until_s: float) -> None:
        """Straight and steady until the distance or the time is up, or a change of level starts or ends."""
        speed_kt = self._ground_speed_kt(plane_track_deg, 0, self.level)
        for _ in range(3):
            last_level, change_nmi = self._next_level_and_distance(speed_kt)
            flown_nmi = min(distance_nmi, change_nmi, (until_s - self.time_s) / SECONDS_PER_HOUR * speed_kt)
            level = self.level + (last_level - self.level) * flown_nmi / change_nmi
            speed_kt = self._ground_speed_kt(plane_track_deg, flown_nmi, level)
        airspeed_kt = self.speed.true_kt((self.level + level) / 2)
        self._flown.append(Waypoint(self.point, self.level, airspeed_kt, self._name_here, self._overfly_here))
        self._name_here, self._overfly_here = None, False
        self.point = ahead(self.point, plane_track_deg, flown_nmi)
        self.level = round(level, 2)
        end_s = self.time_s + flown_nmi / speed_kt * SECONDS_PER_HOUR
        self.time_s = end_s if flown_nmi in (distance_nmi, change_nmi) else until_s

    def _ground_speed_kt(self, plane_track_deg: float, distance_nmi: float, last_level: float) -> float:
        """The mean over a leg from here, timed in the same pieces as a flight's."""
        airspeed_kt = self.speed.true_kt((self.level + last_level) / 2)
        if self.wind.is_still:
            return airspeed_kt
        pieces = 1 if self.wind.is_uniform else max(math.ceil(distance_nmi / PIECE_NMI), 1)
        track, hours_per_nmi = complex(*ahead((0, 0), plane_track_deg, 1)), 0.0
        for share in ((piece + 0.5) / pieces for piece in range(pieces)):
            point = complex(*self.point) + track * distance_nmi * share
            wind_kt = self.wind.at(point, self.level + (last_level - self.level) * share)
            if abs(wind_kt) >= airspeed_kt:
                raise InputError(
                    f"it cannot make way against the wind: {airspeed_kt:.0f} kt against {abs(wind_kt):.0f} kt"
                )
            hours_per_nmi += leg_duration(track, airspeed_kt, wind_kt) / pieces
        return 1 / hours_per_nmi

    def _next_level_and_distance(self, speed_kt: float) -> tuple[float, float]:
        """The level at the end of the present stretch of climb, descent or cruise, and how far that is."""
        constraint = self._next_level_constraint() if self.vnav_level and self.lnav else None
        if constraint is None:
            change_ft = abs(self.selected_level - self.level) * FEET_PER_LEVEL
            level, change_nmi = self.selected_level, change_ft / self.climb_fpm / 60 * speed_kt
        else:
            # It climbs as early as it can and descends as late.
            level, distance_nmi = constraint
            change_nmi = min(abs(level - self.level) / _VNAV_LEVELS_PER_NMI, distance_nmi)
            if level < self.level and distance_nmi - change_nmi > SHORTEST_LEG_NMI:
                return self.level, distance_nmi - change_nmi
            self.selected_level = level
        if abs(level - self.level) < _SAME_LEVEL_FL:
            return self.level, math.inf
        return level, max(change_nmi, SHORTEST_LEG_NMI)

    def _next_level_constraint(self) -> tuple[float, float] | None:
        point, distance_nmi = self.point, 0.0
        for waypoint in self.waypoints[self.active_index :]:
            point, distance_nmi = waypoint.point, distance_nmi + math.dist(point, waypoint.point)
            if waypoint.level is not None:
                return waypoint.level, distance_nmi
        return None

    def add_waypoint(self, waypoint: AutopilotWaypoint, index: int | None = None) -> None:
        """At the end of the route, though before any destination."""
        if index is None:
            index = len(self.waypoints) - (bool(self.waypoints) and self.waypoints[-1].is_destination)
        self.waypoints.insert(index, replace(waypoint, overfly=self.overfly_mode))
        self.active_index += index < self.active_index
        if not self.lnav or index == self.active_index:
            self.start_turn_overhead()
        self.lnav = True
