"""The flight that an aircraft of BlueSky will fly from now on."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from atc_desktop.flying.motion import ground_velocity, heading_for_track, turn_angle, turn_over_ground
from atc_desktop.flying.pilot import Pilot
from atc_desktop.model.clearance import Clearance, Via
from atc_desktop.model.route import Route, Waypoint
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import FEET_PER_LEVEL, SECONDS_PER_HOUR, heading_deg, point_of
from atc_desktop.simulator.airspace import Airspace
from atc_desktop.simulator.states import AircraftState, RouteFix
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

# With no sector to cross, a heading is followed for this long.
LOOK_AHEAD_S = 1500.0
_LONGEST_NMI = 2500.0
_MOST_FIXES = 200
_PIECE_NMI = 40.0
_FLYING_ON_WITHIN_S = 480.0
_AT_BOUNDARY_NMI = 1.0
_LEVELS_PER_NMI = 3.0  # the slope of BlueSky's VNAV
_LEAD_S = 10.0
_SAME_PLACE_NMI = 0.01
_TURNING_RAD = math.radians(0.5)


class Node(NamedTuple):
    """A point of a path on the plane, which may be a waypoint of BlueSky's route."""

    point: complex
    fix: RouteFix | None = None


class Predictor:
    """For one aircraft at one moment."""

    def __init__(self, state: AircraftState, airspace: Airspace, settings: Settings, now_s: float) -> None:
        self.state, self._airspace, self._settings, self._now_s = state, airspace, settings, now_s
        self._scenario: Scenario = airspace.scenario
        self.here = complex(*airspace.projection.to_plane(state.lonlat))
        self._wind_kt = self._scenario.wind.at(self.here, state.level)
        self._track = self._airspace.direction(self.here, state.track_deg)

    def fix_nodes(self) -> list[Node]:
        """From the active waypoint on."""
        fixes = self.state.route[max(self.state.active, 0) :][:_MOST_FIXES]
        points = self._airspace.projection.to_plane([fix.lonlat for fix in fixes]).tolist() if fixes else []
        return [Node(complex(*point), fix) for point, fix in zip(points, fixes, strict=True)]

    def own_path(self, track_deg: float | None, fixes: Sequence[Node]) -> list[Node]:
        """On a track, or else along waypoints, for as long as it matters. Empty if it never does."""
        if track_deg is not None:
            return self._cut(self.along_track(track_deg, self._look_ahead_nmi(self.here)))
        path, last = list(fixes), fixes[-1]
        points = [self.here, *(node.point for node in path)]
        left_s = sum(abs(b - a) for a, b in pairwise(points)) / self.state.airspeed_kt * SECONDS_PER_HOUR
        is_inside = self._scenario.sector.shape.contains(
            shapely.Point(point_of(last.point)).buffer(_AT_BOUNDARY_NMI)
        )
        # After its last waypoint it flies on. That is left out until it is near, so that no reroute skips it.
        if left_s < _FLYING_ON_WITHIN_S and is_inside and last.fix and not last.fix.is_final:
            onward = points[-1] - points[-2] or self._track
            track_deg = heading_deg((0, 0), point_of(onward)) - self._scenario.north_deg(point_of(last.point))
            path += self._rhumb_line(last.point, track_deg, self._look_ahead_nmi(last.point))
        return self._cut(path)

    def along_track(self, track_deg: float, miles: float) -> list[Node]:
        """After any turn to it, BlueSky holds a true track."""
        airspeed_kt, start = self.state.airspeed_kt, self.here
        drift = self._wind_kt / airspeed_kt
        heading, onward = (
            heading_for_track(each, drift)
            for each in (self._track, self._airspace.direction(start, track_deg))
        )
        radius_nmi = Pilot.assumed(self._settings).turn_radius_nmi(airspeed_kt)
        turned, turn_nmi = turn_over_ground(heading, turn_angle(heading, onward), radius_nmi, drift)
        return list(self._rhumb_line(start + turned, track_deg, max(miles - turn_nmi, 1.0)))

    def flight(self, path: Sequence[Node], filed_path: Sequence[Node], delay_s: float) -> Flight:
        """It comes from a little way behind, so far that its delay against the `filed_path` is as given."""
        route = self._route(path)
        filed = self._route(filed_path) if filed_path != path or delay_s else None
        flight = self._flight(route, filed, 0.0)
        if filed is not None:
            flight = self._flight(route, filed, delay_s - flight.delay_s)
        here_s = next(time_s for time_s, point, *_ in flight.timed_route if point == self.here)
        return flight.starting_at(flight.start_s + self._now_s - here_s)

    def _flight(self, route: Route, filed: Route | None, later_s: float) -> Flight:
        start_s, flown = self._now_s - _LEAD_S, self._with_lead(route, _LEAD_S + max(later_s, 0))
        return Flight(
            self.state.callsign,
            self._with_lead(filed, _LEAD_S + max(-later_s, 0)) if filed else flown,
            start_s,
            clearances=(Clearance(start_s, (Via.along(start_s, flown),)),) if filed else (),
            gives_airspeed=True,
            type=self.state.type,
            own_performance=self.state.performance,
            air=self._scenario.air,
            pilot=Pilot.assumed(self._settings),
        )

    def _with_lead(self, route: Sequence[Waypoint], lead_s: float) -> tuple[Waypoint, ...]:
        velocity_kt = ground_velocity(self._track, route[0].speed_kt, self._wind_kt)
        behind = point_of(self.here - velocity_kt * lead_s / SECONDS_PER_HOUR)
        return (replace(route[0], point=behind, overfly=False), *route)

    def _route(self, path: Sequence[Node]) -> tuple[Waypoint, ...]:
        state, nodes = self.state, [Node(self.here)]
        for node in path:
            if abs(node.point - nodes[-1].point) > _SAME_PLACE_NMI:
                nodes.append(node)
        miles = [0.0, *accumulate(abs(b.point - a.point) for a, b in pairwise(nodes))]
        profile = self._vertical_profile(nodes, miles)
        at_miles = dict(zip(miles, nodes, strict=True))
        for mile in (each for each, _ in profile if each < miles[-1]):
            if min(abs(mile - other) for other in at_miles) > _SAME_PLACE_NMI:
                at_miles[mile] = Node(complex(np.interp(mile, miles, [node.point for node in nodes])))
        ordered = sorted(at_miles)
        levels = np.interp(ordered, *np.transpose(profile)).round(4).tolist()
        speed, route = state.speed, []
        for mile, level, next_level in zip(ordered, levels, [*levels[1:], levels[-1]], strict=True):
            point, fix = at_miles[mile]
            if fix and fix.speed and state.vertical.has_vnav_speed:
                speed = fix.speed
            speed_kt = speed.true_kt((level + next_level) / 2) * (
                state.speed_share if speed is state.speed else 1
            )
            route.append(Waypoint(point_of(point), level, speed_kt, fix and fix.name))
        is_turning = (
            len(nodes) > 1 and abs(turn_angle(self._track, nodes[1].point - self.here)) > _TURNING_RAD
        )
        return (replace(route[0], overfly=is_turning), *route[1:])

    def _vertical_profile(self, nodes: Sequence[Node], miles: Sequence[float]) -> list[tuple[float, float]]:
        """Miles and levels. On its way to a fix, VNAV climbs as soon as it can and descends as late."""
        state, profile = self.state, [(0.0, self.state.level)]
        if change := abs(state.target_level - state.level):
            ground_kt = abs(ground_velocity(self._track, state.airspeed_kt, self._wind_kt))
            minutes = change * FEET_PER_LEVEL / max(state.target_rate_fpm, 1.0)
            profile.append((ground_kt * minutes / 60, state.target_level))
        fixes = [
            (number, node.fix) for number, node in enumerate(nodes) if node.fix and state.vertical.has_vnav
        ]
        free_nmi = miles[fixes[0][0] - 1] if fixes else 0.0
        for number, wanted in ((number, fix.level) for number, fix in fixes if fix.level is not None):
            (end_nmi, level), at_nmi = profile[-1], miles[number]
            wanted = min(wanted, max(state.performance.ceiling, state.level, state.target_level))
            start_nmi, needed_nmi = max(free_nmi, end_nmi), abs(wanted - level) / _LEVELS_PER_NMI
            if needed_nmi and start_nmi < at_nmi:
                start_nmi = max(start_nmi, at_nmi - needed_nmi) if wanted < level else start_nmi
                profile += [(start_nmi, level), (min(start_nmi + needed_nmi, at_nmi), wanted)]
            free_nmi = at_nmi
        return profile

    def _look_ahead_nmi(self, start: complex) -> float:
        if not self._airspace.has_boundary:
            return self.state.airspeed_kt * LOOK_AHEAD_S / SECONDS_PER_HOUR
        corners = np.abs(self._scenario.sector.shape.bounds).reshape(2, 2).max(axis=0)
        return min(abs(start) + math.hypot(*corners) + _PIECE_NMI, _LONGEST_NMI)

    def _cut(self, path: list[Node]) -> list[Node]:
        """A little after it last leaves the sector. One that only comes near is cut where it goes away."""
        near = self._airspace.near_sector
        points = [self.here, *(node.point for node in path)]
        for number in reversed(range(len(path))):
            a, b = points[number : number + 2]
            if shapely.intersects_xy(near, *point_of(b)):
                return path[: number + 1]
            crossings = shapely.get_coordinates(
                shapely.LineString([point_of(a), point_of(b)]).intersection(near)
            )
            if len(crossings):
                end = max((complex(*each) for each in crossings.tolist()), key=lambda each: abs(each - a))
                return [*path[:number], Node(end)] if abs(end - a) > _AT_BOUNDARY_NMI else path[:number]
        return []

    def _rhumb_line(self, start: complex, track_deg: float, miles: float) -> Iterator[Node]:
        count = math.ceil(miles / _PIECE_NMI)
        for _ in range(count):
            middle = start + self._airspace.direction(start, track_deg) * miles / count / 2
            start += self._airspace.direction(middle, track_deg) * miles / count
            yield Node(start)
