"""Where a reroute may leave the filed route and rejoin it, so that it keeps as much of it as it can."""

import math
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
import shapely

from atc_desktop.flying.motion import turn_anticipation
from atc_desktop.flying.pilot import Pilot
from atc_desktop.model.margin import Margin
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import TIME
from atc_desktop.model.units import SECONDS_PER_HOUR, turn_deg
from atc_desktop.planner.flight.blockers import blockers_of
from atc_desktop.planner.tables.problem import Problem, loaded_transit
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.resolution import WHOLE_TRANSIT, Stretch

_SKIPPED_WAYPOINT_S = 5.0
_WORTH_OFFERING_S = 20.0
# A deviation is tried from and to the nearest waypoints that are this long before and after the conflicts.
_BEFORE_S = (0.0, 180.0)
_AFTER_S = (0.0, 120.0, 300.0)
_SAME_MOMENT_S = 1.0
_ON_ROUTE_NMI = 1e-4


class StretchOption(NamedTuple):
    """The direct way across the stretch saves `saved_s`, by leaving out `skipped` filed waypoints."""

    stretch: Stretch
    saved_s: float = 0.0
    skipped: int = 0

    @property
    def penalty_s(self) -> float:
        """The cost that makes time saved by leaving the filed route count as time lost."""
        return 2 * self.saved_s + _SKIPPED_WAYPOINT_S * self.skipped


def has_choice(problem: Problem) -> bool:
    flight = problem.ownship.flight
    is_free = problem.settings.keep_route and problem.stretch is None and not problem.pinned
    return is_free and len(flight.route) > 2


def stretch_options(problem: Problem, margin: Margin, *, may_leave_later: bool) -> list[StretchOption]:
    """The stretches that hold all that is within the margin of the cleared route, the least penalty first."""
    if not has_choice(problem):
        return [StretchOption(problem.stretch or WHOLE_TRANSIT)]
    flight, times_s = problem.ownship.flight, _transit_times(problem)
    if not times_s:
        return [StretchOption(WHOLE_TRANSIT)]
    start_s, *passed_s, _ = times_s
    # A clearance cancels the turns that are still to come, so it cannot leave those before it as they are.
    may_leave_later &= not (flight.is_spoken and flight.has_turns_after(problem.from_s))
    blockers = blockers_of(problem, margin)
    first_s = min((blocker.start_s for blocker in blockers), default=start_s)
    last_s = max((blocker.end_s for blocker in blockers), default=start_s)
    settled_s = [_out_of_turn_s(flight, each, problem.settings) for each in passed_s if may_leave_later]
    leaves = {max((s for s in settled_s if s < first_s - lead), default=-math.inf) for lead in _BEFORE_S}
    rejoins = {min((s for s in passed_s if s > last_s + lag), default=math.inf) for lag in _AFTER_S}
    stretches = product(sorted({*leaves, -math.inf}, reverse=True), sorted({*rejoins, math.inf}))
    options = (_option(flight, Stretch(*each), times_s) for each in stretches)
    return sorted(options, key=lambda option: option.penalty_s)


def shortcuts(problem: Problem) -> list[Stretch]:
    """The stretches from the start to each waypoint, or the exit, that save more time than the one before."""
    found: list[Stretch] = []
    times_s, saved_s = _transit_times(problem), 0.0
    for rejoin_s in [*times_s[2:-1], math.inf] if len(times_s) > 2 else []:
        option = _option(problem.ownship.flight, Stretch(rejoin_s=rejoin_s), times_s)
        if option.saved_s > saved_s + _WORTH_OFFERING_S:
            found, saved_s = [*found, option.stretch], option.saved_s
    return found


def _option(flight: Flight, stretch: Stretch, times_s: list[float]) -> StretchOption:
    from_s, until_s = max(stretch.leave_s, times_s[0]), min(stretch.rejoin_s, times_s[-1])
    skipped_s = [each for each in times_s if from_s < each < until_s]
    points = [flight.drawn.state_at(each).point for each in (from_s, *skipped_s, until_s)]
    along = sum(math.dist(a, b) for a, b in pairwise(points))
    saved = 1 - math.dist(points[0], points[-1]) / max(along, _ON_ROUTE_NMI)
    return StretchOption(stretch, saved * (until_s - from_s), len(skipped_s))


def _transit_times(problem: Problem) -> list[float]:
    """The times of the transit's start, its filed waypoints and its end. Empty if nothing can change."""
    ownship = problem.for_search().ownship
    with loaded_transit(problem) as loaded:
        if not loaded.cleared_path:
            return []
        transit = loaded.context.transit
        start_s, exit_s = float(transit.start_s), float(transit.due_s) + ownship.delay_s
    inside = (
        s for s in _waypoint_times(ownship.flight) if start_s + _SAME_MOMENT_S < s < exit_s - _SAME_MOMENT_S
    )
    return [start_s, *inside, exit_s]


def _waypoint_times(flight: Flight) -> list[float]:
    """When the cleared route passes those of the filed waypoints that are still on it."""
    times_s = {place: time_s for time_s, place, *_ in flight.timed_route}
    places = [complex(*waypoint.point) for waypoint in flight.route[1:-1]]
    found = [times_s[place] for place in places if place in times_s]
    # A change of level or speed keeps the line of the route, but not the waypoints on its straight parts.
    if others := [(place.real, place.imag) for place in places if place not in times_s]:
        cleared, points = flight.drawn, shapely.points(others)
        line = shapely.linestrings(cleared.points)
        miles = np.concatenate([[0], np.hypot(*np.diff(cleared.points, axis=0).T).cumsum()])
        along = shapely.line_locate_point(line, points[shapely.dwithin(line, points, _ON_ROUTE_NMI)])
        found += np.interp(along, miles, cleared.rows[:, TIME]).tolist()
    return sorted(found)


def _out_of_turn_s(flight: Flight, passed_s: float, settings: Settings) -> float:
    """When the turn at a waypoint is surely over, so that a heading can be given."""
    before, after = (flight.drawn.state_at(passed_s + each) for each in (-_SAME_MOMENT_S, _SAME_MOMENT_S))
    radius_nmi = Pilot.assumed(settings).turn_radius_nmi(
        abs(flight.air_velocity_kt(passed_s + _SAME_MOMENT_S))
    )
    miles = turn_anticipation(math.radians(turn_deg(before.track_deg, after.track_deg)), radius_nmi)
    return passed_s + 1.5 * miles / after.ground_speed_kt * SECONDS_PER_HOUR + 5 * _SAME_MOMENT_S
