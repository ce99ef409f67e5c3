"""The route that follows from a controller's own words, and the words nearest to a route drawn by hand."""

import math
import time
from dataclasses import replace
from itertools import pairwise
from typing import cast

import shapely

from atc_desktop.flying.pilot import Pilot
from atc_desktop.flying.steering import Steering
from atc_desktop.model.airspace import Area, Fix
from atc_desktop.model.clearance import Clearance
from atc_desktop.model.route import RoutePoint
from atc_desktop.model.units import SECONDS_PER_HOUR, point_of
from atc_desktop.model.wind import PIECE_NMI
from atc_desktop.planner.advice.probe import beyond_aircraft_or_sector, judged
from atc_desktop.planner.advice.results import Probe
from atc_desktop.planner.flight.answer import resolution_of
from atc_desktop.planner.flight.attempt import Solution, along_path
from atc_desktop.planner.flight.blockers import conflicts_of
from atc_desktop.planner.flight.request import Request, problem_of
from atc_desktop.planner.kernel.records import array
from atc_desktop.planner.tables.obstacles import obstacles_of
from atc_desktop.planner.tables.problem import NO_MARGIN, Problem, full_margin, loaded_transit
from atc_desktop.planner.tables.trajectory import flown_trajectory, no_room_s
from atc_desktop.traffic.filed_route import name_at, waypoints_ahead
from atc_desktop.traffic.from_route import steering_on_leg, turns_of
from atc_desktop.traffic.resolution import Stretch

# A flight that is left on a heading is followed until this far outside the sector.
_BEYOND_SECTOR_NMI = 15.0
_ROOM_TO_TURN_NMI = 15.0
_FARTHEST_NMI = 4_000.0
_SAME_PLACE_NMI = 0.5
_OVERHEAD_NMI = 0.01


def probe_clearance(request: Request, clearance: Clearance, until_s: float = math.inf) -> Probe:
    """What a pilot would fly. The planner's limits on turns, legs and delay do not bind a controller.

    Conflicts that start after `until_s` are left out, for a heading that is to be ended by then.
    """
    if clearance.resumes:
        return _resumed(request, clearance, until_s)
    problem, started_s = (
        problem_of(replace(request, pinned=(), level=clearance.level, speed_kt=clearance.speed_kt)),
        time.perf_counter(),
    )
    flight = problem.ownship.flight
    if flight.is_on_heading:
        problem = problem._replace(obstacles=obstacles_of(sector_reaching(request), request.scenario.no_fly))
        flown = flown_trajectory(flight, request.settings)
        if not clearance.is_lateral and (
            turns := turns_of(flight, flown, request.scenario, request.settings)
        ):
            # At another level or speed the same heading leads somewhere else.
            clearance = (
                clearance._replace(heading_deg=float(turns[-1].value))
                if turns[-1].kind == "heading"
                else clearance
            )
    is_lateral = clearance.is_lateral
    problem = problem._replace(stretch=Stretch(rejoin_s=problem.ownship.end_s) if is_lateral else None)
    with loaded_transit(problem, NO_MARGIN, problem.asked) as loaded:
        path, transit = loaded.cleared_path, loaded.context.transit
        start_s, track = float(transit.start_s), complex(transit.direction)
    if not path:
        return Probe(resolution_of(problem, Solution("failed", problem.ownship), None, 0.0), (), ())
    broken = beyond_aircraft_or_sector(problem, start_s)
    if clearance.heading_deg is not None:
        solution = _on_heading(problem, path[0], start_s, track, clearance.heading_deg)
    elif clearance.direct is not None:
        solution = _along(problem, _by_way_of(problem, path[0], start_s, clearance.direct))
        there_s = next(time_s for time_s, point, *_ in _points(solution) if point == solution.path[1])
        if no_room_s(solution.trajectory, request.settings) <= there_s:
            broken.append(f"there is no room for the turns by way of {clearance.direct.name}")
    else:
        solution = _along(problem, path)
    conflicts = conflicts_of(problem._replace(ownship=solution.trajectory))
    with_risks = [conflict for conflict in conflicts if conflict.start_s <= until_s]
    return judged(problem, solution, with_risks, broken, started_s)


def sector_reaching(request: Request) -> Area:
    """The sector, and round a flight that has strayed to its edge or beyond, room to turn back."""
    sector, flight = request.scenario.sector, request.scenario.flight(request.callsign)
    here = shapely.Point(flight.trajectory.state_at(request.from_s).point)
    if sector.shape.contains(here.buffer(_ROOM_TO_TURN_NMI)) or not flight.is_on_heading:
        return sector
    room = here.buffer(sector.shape.distance(here) + _ROOM_TO_TURN_NMI, quad_segs=3)
    return replace(sector, shape=cast("shapely.Polygon", shapely.union(sector.shape, room)))


def _resumed(request: Request, clearance: Clearance, until_s: float) -> Probe:
    """Direct to the first filed waypoint ahead that there is room to turn to, or else to the last."""
    flight = request.scenario.flight(request.callsign)
    start_s = max(request.from_s, flight.start_s)
    for fix in waypoints_ahead(flight, flight.trajectory.state_at(start_s).point, start_s):
        result = probe_clearance(request, clearance._replace(direct=fix, resumes=False), until_s)
        if not result.broken_limits:
            break
    return result


def on_round_headings(request: Request, step_deg: int = 5, kept: int = 0) -> Request:
    """Pinned waypoints move sideways on to them, except fixes, cleared legs and the first `kept`."""
    problem = problem_of(request)
    with loaded_transit(problem, NO_MARGIN, problem.asked) as loaded:
        cleared, transit = loaded.cleared_path, loaded.context.transit
        start_s, track = float(transit.start_s), complex(transit.direction)
    if not cleared or not request.settings.instruction_cost_s:
        return request
    steering, path, cleared_legs = steering_at(problem, start_s), cleared[:1], set(pairwise(cleared))
    for end in problem.pinned:
        start, is_named = (
            path[-1],
            name_at(point_of(end), problem.ownship.flight, request.scenario) is not None,
        )
        if (
            len(path) <= kept
            or is_named
            or (start, end) in cleared_legs
            or abs(end - start) < _SAME_PLACE_NMI
        ):
            path.append(end)
        else:
            heading_deg = step_deg * round(steering.heading_to(start, track, end) / step_deg)
            miles = abs(end - steering.end_on(start, track, heading_deg, 0.0))
            path.append(steering.end_on(start, track, heading_deg, miles))
        track = 0j
    return replace(request, pinned=tuple(map(point_of, path[1:])))


def steering_at(problem: Problem, time_s: float) -> Steering:
    flight, scenario, asked = problem.ownship.flight, problem.scenario, problem.asked
    airspeed_kt = asked.speed_kt or abs(flight.air_velocity_kt(time_s))
    level = asked.level or flight.trajectory.state_at(time_s).level
    radius_nmi = Pilot.assumed(problem.settings).turn_radius_nmi(airspeed_kt)
    return Steering(scenario.wind, scenario.north_deg, level, airspeed_kt, radius_nmi)


def _along(problem: Problem, path: list[complex]) -> Solution:
    # As pinned waypoints, they make the kernel's tables large enough for the path.
    roomy = problem._replace(pinned=tuple(path))
    return along_path(roomy, path, full_margin(problem.settings), problem.asked)[0]


def _points(solution: Solution) -> list[RoutePoint]:
    """Those of the new route, from its start."""
    return [point for point in array(solution.trajectory.points).tolist() if point[0] >= solution.start_s]


def _on_heading(
    problem: Problem, start: complex, start_s: float, track: complex, true_deg: float
) -> Solution:
    """Until outside the sector, in pieces, as the track bends with the wind and with true north."""
    steering = steering_at(problem, start_s)
    turned, on = (steering.end_on(start, track, true_deg, miles) for miles in (0.0, 1.0))
    line = shapely.LineString([point_of(turned), point_of(turned + (on - turned) * _FARTHEST_NMI)])
    inside = shapely.get_coordinates(line.intersection(problem.scenario.sector.shape)).tolist()
    miles = max((abs(complex(*point) - turned) for point in inside), default=0.0) + _BEYOND_SECTOR_NMI
    pieces = [steering] * math.ceil(miles / PIECE_NMI)

    def along(pieces: list[Steering]) -> Solution:
        path = [start]
        for each in pieces:
            path.append(each.end_on(path[-1], 0j if path[1:] else track, true_deg, miles / len(pieces)))
        return _along(problem, path)

    # Only once the pieces are timed is it known at what level and airspeed each is flown.
    draft, scenario = along(pieces), problem.scenario
    flight = problem.ownship.flight.rerouted_through(array(draft.trajectory.points).tolist())
    times_s = [time_s for time_s, point, *_ in _points(draft) if point in draft.path]
    middles_s = ((a + b) / 2 for a, b in pairwise(times_s))
    return along([steering_on_leg(flight, scenario, problem.settings, start_s, each) for each in middles_s])


def _by_way_of(problem: Problem, start: complex, start_s: float, fix: Fix) -> list[complex]:
    """After the fix, the filed route goes on from the first waypoint that is still ahead."""
    flight, point = problem.ownship.flight, complex(*fix.point)
    onward = [complex(*each.point) for each in waypoints_ahead(flight, point_of(start), start_s)]
    if near := [i for i, each in enumerate(onward) if abs(each - point) < _SAME_PLACE_NMI]:
        path = onward[near[0] :]
    else:
        there_s = start_s + abs(point - start) / abs(flight.air_velocity_kt(start_s)) * SECONDS_PER_HOUR
        path = [point, *onward[-len(waypoints_ahead(flight, fix.point, there_s)) :]]
    return [start, *(each for each in path if abs(each - start) > _OVERHEAD_NMI)]
