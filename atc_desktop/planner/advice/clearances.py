"""What follows from a controller's own words, and the words nearest to a route drawn by hand."""

import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from atc_desktop.flying.pilot import Pilot
from atc_desktop.flying.steering import Steering
from atc_desktop.model.clearance import Clearance, Direct, Instruction, Level, Speed, begun_at
from atc_desktop.model.margin import NO_MARGIN
from atc_desktop.model.units import point_of
from atc_desktop.planner.advice.probe import beyond_aircraft_or_sector, judged, nothing_to_change
from atc_desktop.planner.advice.results import Probe
from atc_desktop.planner.flight.attempt import Solution
from atc_desktop.planner.flight.blockers import conflicts_of
from atc_desktop.planner.flight.check import flown, with_margin_kept
from atc_desktop.planner.flight.request import Request, problem_of
from atc_desktop.planner.flight.wording import given_s
from atc_desktop.planner.tables.problem import Problem, loaded_transit, straightened
from atc_desktop.traffic.filed_route import name_at
from atc_desktop.traffic.resolution import Stretch

_SAME_PLACE_NMI = 0.5


def probe_clearance(
    request: Request, instructions: Sequence[Instruction], held: Sequence[Instruction] = ()
) -> Probe:
    """What comes of some instructions, begun where the flight can first change, whatever their own times.

    The planner's limits on turns, legs and delay do not bind a controller. The instructions that are `held`
    for later are counted on, unless the first of them is late already.
    """
    started_s, request = time.perf_counter(), with_level_and_speed(request, instructions)
    problem = problem_of(replace(request, pinned=(), stretch=None))
    is_lateral = any(instruction.is_lateral for instruction in instructions)
    to_end = Stretch(rejoin_s=problem.for_search().ownship.end_s) if is_lateral else None
    with loaded_transit(problem._replace(stretch=to_end)) as loaded:
        path, start_s = loaded.cleared_path, float(loaded.context.transit.start_s)
    if not path:
        return nothing_to_change(problem)
    start_s = max(start_s, given_s(problem))
    later = tuple(held) if held and held[0].at_s > start_s else ()
    proposal = Solution(
        "rerouted",
        problem.ownship,
        path=path,
        start_s=start_s,
        change=problem.asked,
        keeps_waypoints=not is_lateral,
    )
    solution = flown(
        problem, proposal, Clearance(given_s(problem), (*begun_at(instructions, start_s), *later))
    )
    flight, broken = solution.trajectory.flight, beyond_aircraft_or_sector(problem, start_s)
    if is_lateral:
        ahead = (point for time_s, point, *_ in flight.timed_route if time_s > start_s)
        solution = solution._replace(path=straightened([path[0], *ahead]))
    if not flight.path.has_room(start_s):
        directs = (each for each in instructions if isinstance(each, Direct))
        broken += (f"there is no room for the turns by way of {each.value}" for each in directs)
    conflicts = conflicts_of(problem._replace(ownship=solution.trajectory))
    return judged(problem, with_margin_kept(problem, solution) or solution, conflicts, broken, started_s)


def with_level_and_speed(request: Request, instructions: Sequence[Instruction]) -> Request:
    """The request at the level and the speed that some instructions give."""
    level = next((each.level for each in instructions if isinstance(each, Level)), None)
    at_level = request.flight.trajectory.state_at(request.from_s).level if level is None else level
    speed_kt = next((each.true_kt(at_level) for each in instructions if isinstance(each, Speed)), None)
    return replace(request, level=level, speed_kt=speed_kt)


def on_round_headings(request: Request, step_deg: int = 5, kept: int = 0) -> Request:
    """The request with its pinned waypoints put on round headings: all but fixes and the first `kept`."""
    problem = problem_of(request)
    with loaded_transit(problem, NO_MARGIN, problem.asked) as loaded:
        cleared, transit = loaded.cleared_path, loaded.context.transit
        start_s, track = float(transit.start_s), complex(transit.direction)
    if not cleared or not request.settings.instruction_cost_s:
        return request
    steering, path, cleared_legs = steering_at(problem, start_s), cleared[:1], set(pairwise(cleared))
    for end in problem.pinned:
        start = path[-1]
        is_named = name_at(point_of(end), problem.ownship.flight, request.scenario) is not None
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
