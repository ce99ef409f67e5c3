"""The flight that an aircraft of BlueSky will fly from now on."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from atc_desktop.flying.motion import ground_velocity, turn_angle, unit
from atc_desktop.flying.pilot import Pilot
from atc_desktop.flying.steering import Steering
from atc_desktop.model.clearance import Clearance, Direct, Heading, Instruction, Via
from atc_desktop.model.route import Route, Waypoint
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import FEET_PER_LEVEL, SECONDS_PER_HOUR, heading_deg, point_of, turn_deg
from atc_desktop.simulator.airspace import Airspace
from atc_desktop.simulator.states import AircraftState, RouteFix
from atc_desktop.traffic.flight import Flight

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
_ON_PATH_NMI = 0.1
_TURNING_RAD = math.radians(0.5)


class Node(NamedTuple):
    """A point of a path on the plane, which may be a waypoint of BlueSky's route."""

    point: complex
    fix: RouteFix | None = None


class Predictor:
    """One aircraft at one moment: the ways that it could go on from there, and the flights along them."""

    def __init__(self, state: AircraftState, airspace: Airspace, settings: Settings, now_s: float) -> None:
        self.state, self.now_s = state, now_s
        self._airspace, self._scenario = airspace, airspace.scenario
        self.here = complex(*airspace.projection.to_plane(state.lonlat))
        self._wind_kt = self._scenario.wind.at(self.here, state.level)
        self._track = airspace.direction(self.here, state.track_deg)
        self._pilot = Pilot.assumed(settings)
        radius_nmi = self._pilot.turn_radius_nmi(state.airspeed_kt)
        self._steering = Steering(
            self._scenario.wind, self._scenario.north_deg, state.level, state.airspeed_kt, radius_nmi
        )

    @cached_property
    def fixes(self) -> list[Node]:
        """BlueSky's route, from the active waypoint on."""
        fixes = self.state.route[max(self.state.active, 0) :][:_MOST_FIXES]
        points = self._airspace.projection.to_plane([fix.lonlat for fix in fixes]).tolist() if fixes else []
        return [Node(complex(*point), fix) for point, fix in zip(points, fixes, strict=True)]

    def fixes_from(self, point: complex) -> list[Node]:
        """The waypoints from the one that is at a point, or whose leg is nearest. None if it is past them."""
        misses: list[tuple[float, int]] = []
        for a, b in pairwise([self.here, *(node.point for node in self.fixes)]):
            share = ((point - a) / (b - a)).real if a != b else 0.0
            is_past = share > 1 and abs(point - b) > _ON_PATH_NMI
            misses.append((round(abs(a + (b - a) * min(max(share, 0), 1) - point), 3), len(misses) + is_past))
        return self.fixes[min(misses)[1] :] if misses else []

    def is_on_way(self, point: complex) -> bool:
        """Whether a point is a waypoint, or on the straight line from the aircraft to the one after it."""
        lines = (
            shapely.LineString(map(point_of, (self.here, to.point))) for to in self.fixes_from(point)[:1]
        )
        return any(line.distance(shapely.Point(point_of(point))) < _ON_PATH_NMI for line in lines)

    def own_path(self, track_deg: float | None, fixes: Sequence[Node]) -> list[Node]:
        """The path on a track, or else along waypoints, for as long as it matters. Empty if it never does."""
        if track_deg is None:
            return self._cut(self.here, self._flown_on(fixes))
        true_deg = self._steering.heading_of(self.here, self._airspace.direction(self.here, track_deg))
        turned = self._steering.end_on(self.here, self._track, true_deg, 0.0)
        return self._cut(self.here, list(self._rhumb_line(turned, track_deg)))

    def path_by(self, point: complex, track_deg: float | None) -> list[Node]:
        """The path straight to a point, and on from there: on a track, or else along BlueSky's route."""
        if track_deg is not None:
            return [Node(point), *self._cut(point, list(self._rhumb_line(point, track_deg)))]
        fixes = self.fixes_from(point)
        is_waypoint = fixes and abs(fixes[0].point - point) < _ON_PATH_NMI
        first, *rest = self._flown_on(fixes if is_waypoint else [Node(point), *fixes])
        return [first, *self._cut(first.point, rest)]

    def _flown_on(self, path: Sequence[Node]) -> list[Node]:
        """A path and the track held after it, which is left out until near so that no reroute skips to it."""
        points, last = [self.here, *(node.point for node in path)], path[-1]
        left_s = sum(abs(b - a) for a, b in pairwise(points)) / self.state.airspeed_kt * SECONDS_PER_HOUR
        is_inside = self._scenario.sector.shape.contains(
            shapely.Point(point_of(last.point)).buffer(_AT_BOUNDARY_NMI)
        )
        if left_s >= _FLYING_ON_WITHIN_S or not is_inside or (last.fix and last.fix.is_final):
            return list(path)
        onward = points[-1] - points[-2] or self._track
        track_deg = heading_deg((0, 0), point_of(onward)) - self._scenario.north_deg(point_of(last.point))
        return [*path, *self._rhumb_line(last.point, track_deg)]

    def flight(
        self, path: Sequence[Node], delay_s: float, instructions: Sequence[Instruction] = ()
    ) -> Flight | None:
        """The flight that is filed along a path and has some instructions. None if it has no way to go.

        It comes from a little way behind, and from further back if it must make up the delay that it has.
        """
        if not path or abs(path[-1].point - self.here) <= _AT_BOUNDARY_NMI:
            return None
        route = self._route(path)
        to_come = tuple(replace(each, at_s=max(each.at_s, self.now_s)) for each in instructions)
        flight = self._flight(route, to_come, 0.0)
        return self._flight(route, to_come, later_s) if (later_s := delay_s - flight.delay_s) else flight

    def _flight(self, route: Route, to_come: tuple[Instruction, ...], later_s: float) -> Flight:
        flown, filed = (self._with_lead(route, _LEAD_S + max(each, 0)) for each in (later_s, -later_s))
        lead = Flight(
            self.state.callsign,
            flown[:2],
            gives_airspeed=True,
            type=self.state.type,
            own_performance=self.state.performance,
            air=self._scenario.air,
            pilot=self._pilot,
        )
        start_s = self.now_s - lead.timed_filed_route[-1][0]
        clearances = [Clearance(start_s, (Via.along(start_s, flown),))] if later_s else []
        clearances += [Clearance(self.now_s, to_come)] if to_come else []
        return replace(lead, route=filed, start_s=start_s, clearances=tuple(clearances))

    def _with_lead(self, route: Route, lead_s: float) -> Route:
        velocity_kt = ground_velocity(self._track, route[0].speed_kt, self._wind_kt)
        behind = point_of(self.here - velocity_kt * lead_s / SECONDS_PER_HOUR)
        return (replace(route[0], point=behind, overfly=False), *route)

    def track_along(
        self, flight: Flight, turn: Heading | Direct, until_s: float
    ) -> tuple[float | None, float]:
        """The true track that keeps to a flight's path after a turn, and until when. None if it is held.

        Where the wind or north varies, a heading bends away from any one track, and so does a straight line.
        """
        if isinstance(turn, Heading):
            true_deg = turn.true_deg
        else:
            true_deg = self._steering.heading_to(self.here, self._track, complex(*turn.point))
        turned_s = self.now_s + self._turn_s(self._steering.heading_of(self.here, self._track), true_deg)
        rows = flight.flown.between(min(turned_s, until_s - 1), until_s).tolist()
        offsets: list[complex] = []  # from the end of the turn, on a chart where north is always up
        for (_, *a, _), (time_s, *b, _) in pairwise(rows):
            start, end = complex(*a), complex(*b)
            leg = (end - start) * 1j / self._airspace.direction((start + end) / 2, 0.0)
            offset = leg + (offsets[-1] if offsets else 0)
            if any(abs((each / offset).imag) * abs(offset) > _ON_PATH_NMI for each in offsets):
                break
            offsets.append(offset)
            until_s = time_s
        track_deg, held_deg = heading_deg((0, 0), point_of(offsets[-1])), self.state.selected_track_deg
        miss_rad = math.inf if held_deg is None else math.radians(turn_deg(held_deg, track_deg))
        return None if abs(miss_rad * offsets[-1]) < _ON_PATH_NMI else track_deg, until_s

    def leaving_s(self, flight: Flight, point: complex) -> float:
        """When a flight that goes straight to a point begins its turn there."""
        nearest_s = flight.flown.nearest_s(point_of(point), self.now_s)
        inbound_deg = heading_deg(point_of(self.here), point_of(point))
        return nearest_s - self._turn_s(inbound_deg, flight.flown.state_at(nearest_s).track_deg)

    def _turn_s(self, from_deg: float, to_deg: float) -> float:
        miles = math.radians(abs(turn_deg(from_deg, to_deg))) * self._steering.turn_radius_nmi
        return miles / self.state.airspeed_kt * SECONDS_PER_HOUR

    def _route(self, path: Sequence[Node]) -> Route:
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
        is_turning = abs(turn_angle(self._track, nodes[1].point - self.here)) > _TURNING_RAD
        return (replace(route[0], overfly=is_turning), *route[1:])

    def _vertical_profile(self, nodes: Sequence[Node], miles: Sequence[float]) -> list[tuple[float, float]]:
        """The miles and levels of a path. On its way to a fix, VNAV climbs at once and descends late."""
        state, profile = self.state, [(0.0, self.state.level)]
        if change := abs(state.target_level - state.level):
            track = unit(nodes[1].point - self.here)
            ground_kt = abs(ground_velocity(track, state.airspeed_kt, self._wind_kt))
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

    def _cut(self, start: complex, path: list[Node]) -> list[Node]:
        """A path from a start, up to a little after it last leaves the sector or goes away from it."""
        near = self._airspace.near_sector
        points = [start, *(node.point for node in path)]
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

    def _rhumb_line(self, start: complex, track_deg: float) -> Iterator[Node]:
        """The route of a true track that is held."""
        miles = self._look_ahead_nmi(start)
        count = math.ceil(miles / _PIECE_NMI)
        for _ in range(count):
            middle = start + self._airspace.direction(start, track_deg) * miles / count / 2
            start += self._airspace.direction(middle, track_deg) * miles / count
            yield Node(start)
