"""Flies one aircraft as BlueSky's autopilot would, but with instant turns, and keeps the route it makes."""

import math
from dataclasses import dataclass, field, replace

from atc_desktop.formats.bluesky.arguments import Speed
from atc_desktop.formats.import_context import SHORTEST_LEG_NMI, Stage, without_repeats
from atc_desktop.formats.shapes import FAR_NMI
from atc_desktop.model.flight import Route, Waypoint
from atc_desktop.model.limits import MAX_ROUTE_POINTS
from atc_desktop.model.units import FEET_PER_LEVEL, SECONDS_PER_HOUR, Point, ahead, heading_deg

DEFAULT_CLIMB_FPM = 1_500.0
_VNAV_LEVELS_PER_NMI = 3.0
# A steady true heading is a curve on the plane. It is flown as chords no longer than this.
_LONGEST_CHORD_NMI = 150.0
_SAME_LEVEL = 0.005


@dataclass
class Target:
    """A waypoint as BlueSky holds it. `label` is what commands call it."""

    label: str
    name: str | None
    point: Point
    level: float | None = None
    speed: Speed | None = None
    overfly: bool = False
    is_destination: bool = False


@dataclass
class Pilot:
    stage: Stage
    time_s: float
    point: Point
    true_heading_deg: float
    level: float
    speed: Speed
    selected_level: float
    climb_fpm: float = DEFAULT_CLIMB_FPM
    targets: list[Target] = field(default_factory=list)
    active: int = 0
    lnav: bool = False
    vnav_level: bool = False
    vnav_speed: bool = False
    overfly_mode: bool = False
    flies_on: bool = True  # to the boundary, once it has no waypoint left
    _flown: list[Waypoint] = field(default_factory=list)
    _name: str | None = None
    _overfly: bool = False

    def turn_here(self) -> None:
        self._overfly = bool(self._flown)

    def route(self) -> Route:
        speed_kt = self._flown[-1].speed_kt if self._flown else self.speed.true_kt(self.level)
        return without_repeats([*self._flown, Waypoint(self.point, self.level, speed_kt, self._name)])

    def fly(self, until_s: float, *, ending: bool = False) -> None:
        """If this is the `ending`, stop at the last waypoint, or else on leaving the sector for good."""
        while self.time_s < until_s and len(self._flown) <= MAX_ROUTE_POINTS:
            if self.lnav and self.active < len(self.targets):
                target = self.targets[self.active]
                distance_nmi = math.dist(self.point, target.point)
                if distance_nmi < SHORTEST_LEG_NMI:
                    self._pass(target)
                else:
                    self._step(heading_deg(self.point, target.point), distance_nmi, until_s)
                    if len(self.targets) == self.active + 1 or self.time_s >= until_s:
                        self._hold(heading_deg(self._flown[-1].point, target.point))
                continue
            if ending and self.lnav and not self.flies_on:
                return
            heading, distance_nmi = self._chord(until_s, ending)
            if distance_nmi < SHORTEST_LEG_NMI and ending:
                return
            if math.hypot(*self.point) > FAR_NMI:
                return
            self._step(heading, max(distance_nmi, SHORTEST_LEG_NMI), until_s)

    def _hold(self, plane_heading_deg: float) -> None:
        self.true_heading_deg = plane_heading_deg - self.stage.globe.north_deg(self.point)

    def _pass(self, target: Target) -> None:
        self._name, self._overfly = target.name, target.overfly and bool(self._flown)
        if self.vnav_speed and target.speed:
            self.speed = target.speed
        self.active += 1

    def _chord(self, until_s: float, ending: bool) -> tuple[float, float]:
        time_left_h = (until_s - self.time_s) / SECONDS_PER_HOUR
        longest_nmi = min(_LONGEST_CHORD_NMI, time_left_h * self.speed.true_kt(self.level) + 1)
        middle = self.point
        for _ in range(3):
            heading = self.true_heading_deg + self.stage.globe.north_deg(middle)
            distance_nmi = (
                min(self.stage.exit_nmi(self.point, heading), longest_nmi) if ending else longest_nmi
            )
            middle = ahead(self.point, heading, distance_nmi / 2)
        return heading, distance_nmi

    def _step(self, heading: float, distance_nmi: float, until_s: float) -> None:
        """Straight and steady until the distance or the time is up, or a change of level starts or ends."""
        speed_kt = self.speed.true_kt(self.level)
        for _ in range(3):
            last_level, change_nmi = self._profile(speed_kt)
            flown_nmi = min(distance_nmi, change_nmi, (until_s - self.time_s) / SECONDS_PER_HOUR * speed_kt)
            level = self.level + (last_level - self.level) * flown_nmi / change_nmi
            speed_kt = self.speed.true_kt((self.level + level) / 2)
        self._flown.append(Waypoint(self.point, self.level, speed_kt, self._name, self._overfly))
        self._name, self._overfly = None, False
        self.point = ahead(self.point, heading, flown_nmi)
        self.level = round(level, 2)
        end_s = self.time_s + flown_nmi / speed_kt * SECONDS_PER_HOUR
        self.time_s = end_s if flown_nmi in (distance_nmi, change_nmi) else until_s

    def _profile(self, speed_kt: float) -> tuple[float, float]:
        """The level at the end of the present stretch of climb, descent or cruise, and how far that is."""
        constraint = self._constraint() if self.vnav_level and self.lnav else None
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
        if abs(level - self.level) < _SAME_LEVEL:
            return self.level, math.inf
        return level, max(change_nmi, SHORTEST_LEG_NMI)

    def _constraint(self) -> tuple[float, float] | None:
        point, distance_nmi = self.point, 0.0
        for target in self.targets[self.active :]:
            point, distance_nmi = target.point, distance_nmi + math.dist(point, target.point)
            if target.level is not None:
                return target.level, distance_nmi
        return None

    def add(self, target: Target, index: int | None = None) -> None:
        """At the end of the route, though before any destination."""
        if index is None:
            index = len(self.targets) - (bool(self.targets) and self.targets[-1].is_destination)
        self.targets.insert(index, replace(target, overfly=self.overfly_mode))
        self.active += index < self.active
        if not self.lnav or index == self.active:
            self.turn_here()
        self.lnav = True
