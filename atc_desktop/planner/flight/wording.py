"""The clearance that a proposed route stands for: spoken instructions, or else a list of points."""

from collections.abc import Iterator

from atc_desktop.model.aircraft import speed_instruction
from atc_desktop.model.clearance import Clearance, Direct, Heading, Instruction, Level, Via, begun_at
from atc_desktop.model.route import RoutePoint
from atc_desktop.planner.flight.attempt import Solution
from atc_desktop.planner.kernel.records import array
from atc_desktop.planner.tables.problem import NO_CHANGE, Change, Problem
from atc_desktop.traffic.speaking import TO_WHOLE_DEGREES, DrawnRoute

_UNROUNDED_DEG = 0.05
_JUST_BEGUN_S = 1.0


def given_s(problem: Problem) -> float:
    """When a clearance for the ownship counts as given: nothing before then is changed or cancelled."""
    return max(problem.from_s, problem.ownship.flight.start_s)


def clearances_for(problem: Problem, proposal: Solution) -> Iterator[Clearance]:
    """The ways to give a proposal, the shortest first. None has been checked as it is spoken."""
    from_s, points = given_s(problem), _points(proposal)
    if proposal.keeps_waypoints:
        yield Clearance(from_s, level_and_speed(problem, proposal.change, proposal.start_s))
        return
    if is_sent_whole(problem, proposal):
        yield Clearance(from_s, (_via(problem, proposal, from_s, points),))
        return
    route = DrawnRoute(problem.ownship.flight, problem.scenario, problem.pilot, points, proposal.start_s)
    start_s = max(route.start_s, from_s)
    vertical = level_and_speed(problem, proposal.change, start_s)
    if not problem.settings.instruction_cost_s:
        new_points = [point for point in points if point[0] >= proposal.start_s]
        yield Clearance(from_s, (*vertical, _via(problem, proposal, start_s, new_points)))
        return
    turns = _turns(problem, proposal, route, TO_WHOLE_DEGREES)
    if len(vertical) + len(turns) > proposal.instruction_count:
        # The search aims at where the flight leaves the sector, which is no place to name if it is off the
        # filed route. The pilot may as well go straight to the waypoint that comes after it.
        match turns:
            case [*before, Heading(at_s=at_s), Direct() as direct]:
                yield Clearance(from_s, (*vertical, *before, *begun_at([direct], at_s)))
    yield Clearance(from_s, (*vertical, *turns))


def is_sent_whole(problem: Problem, proposal: Solution) -> bool:
    """Whether a proposal goes to the pilot as one list of points, before the flight begins.

    The flight is then exactly the route that the kernel has checked.
    """
    flight = problem.ownship.flight
    is_before_start = problem.from_s <= flight.start_s and not flight.clearances
    return is_before_start and not problem.settings.instruction_cost_s and proposal.change == NO_CHANGE


def level_and_speed(problem: Problem, change: Change, at_s: float) -> tuple[Instruction, ...]:
    if change == NO_CHANGE:
        return ()
    present = problem.ownship.flight.trajectory.state_at(at_s).level
    level = present if change.level is None else change.level
    climb = () if change.level is None else (Level(at_s, level).worded_from(present),)
    return climb if change.speed_kt is None else (*climb, speed_instruction(at_s, change.speed_kt, level))


def as_listed(problem: Problem, solution: Solution, clearance: Clearance) -> tuple[Instruction, ...]:
    """A clearance as results give it: with headings and directs in the place of a list of points."""
    spoken = tuple(each for each in clearance.instructions if not isinstance(each, Via))
    if len(spoken) == len(clearance.instructions):
        return spoken
    flight, points = problem.ownship.flight, _points(solution)
    start_s = solution.start_s if solution.clearance is None else clearance.instructions[-1].at_s
    route = DrawnRoute(flight, problem.scenario, problem.pilot, points, start_s)
    return (*spoken, *_turns(problem, solution, route, _UNROUNDED_DEG))


def _turns(problem: Problem, proposal: Solution, route: DrawnRoute, rounding_deg: float) -> list[Instruction]:
    """The headings and directs of a route. A new route that needs none still gets a direct, to confirm it."""
    flight, from_s = problem.ownship.flight, given_s(problem)
    present = flight.lateral_instruction_at(route.start_s)
    is_navigating = present is None or (
        isinstance(present, Direct) and present.at_s < route.start_s - _JUST_BEGUN_S
    )
    turns = list(route.instructions(rounding_deg, is_navigating=is_navigating))
    if not turns and (proposal.change == NO_CHANGE or flight.has_turns_after(from_s)):
        turns = list(route.instructions(rounding_deg, is_navigating=False))
    return [begun_at([turn], from_s)[0] if turn.at_s < from_s else turn for turn in turns]


def _via(problem: Problem, proposal: Solution, at_s: float, points: list[RoutePoint]) -> Via:
    fixes = filter(None, map(problem.scenario.fix_at.get, proposal.path[1:]))
    return Via.along(at_s, problem.ownship.flight.route_through(points, fixes))


def _points(solution: Solution) -> list[RoutePoint]:
    points: list[RoutePoint] = [] if solution.keeps_waypoints else array(solution.trajectory.points).tolist()
    return points
