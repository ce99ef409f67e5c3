"""What shapes a proposed route: the flights and no-fly zones that it passes, in a controller's words."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from atc_desktop.exercise.advising.proposal import ProposedRoute
from atc_desktop.flying.pilot import Pilot
from atc_desktop.model.airspace import Area
from atc_desktop.model.conflict import Conflict
from atc_desktop.model.levels import vertical_minimum
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.model.units import Point, distance_text, heading_deg, point_of, turn_deg
from atc_desktop.planner import Request, predict_conflicts

_MOST = 4
_NEAR_NMI = 2.0  # beyond the minimum and the buffer
_NEAR_NO_FLY_ZONE_NMI = 3.0
_IN_LINE_DEG = 30.0
_STEP_S = 4.0
_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


class Influence(NamedTuple):
    """A flight or no-fly zone that a route passes. `points` are where the two are closest, at `time_s`."""

    name: str
    text: str
    time_s: float
    points: tuple[Point, Point]
    is_no_fly_zone: bool = False


def influences(route: ProposedRoute, request: Request) -> tuple[Influence, ...]:
    """The flights and no-fly zones that a route passes, in order, and any flight that was in its way."""
    scenario, callsign = request.scenario, route.resolution.callsign
    exact = replace(request.settings, speed_error_pct=0)
    wider = replace(exact, separation_nmi=min(exact.separation_nmi + exact.buffer_nmi + _NEAR_NMI, 50))
    in_the_way = predict_conflicts(
        scenario.with_flights(route.resolution.original), exact, request.from_s, callsign=callsign
    )
    near = predict_conflicts(
        scenario.with_flights(route.resolution.flight), wider, request.from_s, callsign=callsign
    )
    names = dict.fromkeys(
        each.other for each in (*in_the_way, *sorted(near, key=_distance)) if not each.is_no_fly_zone
    )
    zones = list(_no_fly_zones(route, request, {each.other for each in in_the_way if each.is_no_fly_zone}))
    flights = (
        _passing(
            route,
            name,
            scenario.flight(name).flown_by(Pilot.assumed(exact)).flown,
            request.from_s,
            wider.separation_nmi,
        )
        for name in list(names)[:_MOST]
    )
    return tuple(sorted([*filter(None, flights), *zones[:_MOST]], key=lambda each: each.time_s))


def _distance(conflict: Conflict) -> float:
    return conflict.closest_nmi


def _passing(
    route: ProposedRoute, name: str, other: Trajectory, from_s: float, near_nmi: float
) -> Influence | None:
    times_s = np.arange(max(from_s, route.flown.start_s, other.start_s), min(route.flown.end_s, other.end_s))
    if not len(times_s):
        return None
    (own, own_level), (theirs, their_level) = route.flown.sampled(times_s), other.sampled(times_s)
    # Where they are at one level counts first, if they are near there at all.
    is_level = np.abs(own_level - their_level) < vertical_minimum(own_level.max(), their_level.max()) - 0.01
    distances = np.abs(own - theirs)
    row = int((distances + near_nmi * ~is_level).argmin())
    time_s, points = float(times_s[row]), (point_of(own[row]), point_of(theirs[row]))
    above = float(own_level[row] - their_level[row])
    if not is_level[row]:
        return Influence(
            name, f"{abs(round(above)) * 100:,} ft {'above' if above > 0 else 'below'} {name}", time_s, points
        )
    track_deg, bearing_deg = other.state_at(time_s).track_deg, heading_deg(points[1], points[0])
    crossing_deg = abs(turn_deg(track_deg, route.flown.state_at(time_s).track_deg))
    side = "ahead of" if abs(turn_deg(track_deg, bearing_deg)) < 90 else "behind"
    if not _IN_LINE_DEG < crossing_deg < 180 - _IN_LINE_DEG:
        side = _side(bearing_deg)
    return Influence(name, f"{side} {name}, {distance_text(abs(own[row] - theirs[row]))}", time_s, points)


def _no_fly_zones(route: ProposedRoute, request: Request, in_the_way: set[str]) -> Iterator[Influence]:
    times_s = np.arange(max(request.from_s, route.flown.start_s), route.flown.end_s, _STEP_S)
    own, levels = route.flown.sampled(times_s)
    for area in request.scenario.no_fly:
        is_then = (area.hours[0] <= times_s) & (times_s <= area.hours[1])
        if is_then.any():
            found = _passing_no_fly_zone(
                area, times_s[is_then], own[is_then], levels[is_then], area.name in in_the_way
            )
            yield from filter(None, [found])


def _passing_no_fly_zone(
    area: Area, times_s: np.ndarray, own: np.ndarray, levels: np.ndarray, was_in_the_way: bool
) -> Influence | None:
    unmoved = own - np.array([area.offset_at(time_s) for time_s in times_s.tolist()])
    points = shapely.points(unmoved.real, unmoved.imag)
    if not was_in_the_way and not shapely.dwithin(
        area.shape, shapely.multipoints(points), _NEAR_NO_FLY_ZONE_NMI
    ):
        return None
    distances = shapely.distance(area.shape, points)
    row = int(distances.argmin())
    is_at_its_levels = area.levels[0] <= levels[row] <= area.levels[1]
    if not is_at_its_levels and not was_in_the_way:
        return None
    side = _side(heading_deg((area.shape.centroid.x, area.shape.centroid.y), point_of(unmoved[row])))
    if not is_at_its_levels:
        side = "above" if levels[row] > area.levels[1] else "below"
    edge = complex(*shapely.shortest_line(area.shape, points[row]).coords[0]) + own[row] - unmoved[row]
    side = "through" if is_at_its_levels and distances[row] == 0 else side
    return Influence(
        area.name, f"{side} {area.name}", float(times_s[row]), (point_of(own[row]), point_of(edge)), True
    )


def _side(bearing_deg: float) -> str:
    return f"{_COMPASS[round(bearing_deg / 45) % len(_COMPASS)]} of"
