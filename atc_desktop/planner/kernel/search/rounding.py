"""The cheapest safe route whose legs are flown on round headings, by branch and bound."""

import math

from atc_desktop.flying.motion import heading_for_track, length, turn_radius
from atc_desktop.flying.steering import end_of_heading, mean_drift
from atc_desktop.flying.timed_points import position_at
from atc_desktop.model.units import SECONDS_PER_HOUR
from atc_desktop.planner.kernel.context import Grid, SearchContext
from atc_desktop.planner.kernel.jit import compiled, entry
from atc_desktop.planner.kernel.motion.geometry import dot
from atc_desktop.planner.kernel.motion.separation import leg_separation
from atc_desktop.planner.kernel.motion.timing import least_delay_s, transit_duration
from atc_desktop.planner.kernel.obstacles.walls import first_wall
from atc_desktop.planner.kernel.records import AS_CLEARED, FAR, Table
from atc_desktop.planner.kernel.routes.check import shortest_leg, turn_is_allowed
from atc_desktop.planner.kernel.routes.cost import SAME_COST, affordable_delay_s
from atc_desktop.planner.kernel.search.expansion import WORK_PER_NODE
from atc_desktop.planner.kernel.search.refinement import path_cost_below

# Where wind or speed varies, legs are timed by their means until the whole route is checked.
_UNSTEADY_SLACK_S = 10.0
_UNSTEADY_SLACK_NMI = 0.5
_LAST_STRIDE_NMI = 1.5
_SETTLED_NMI = 30.0
_STRAIGHT_NMI = 0.05
_ROUND_THE_CURVE = 1.25  # two straight halves must bulge more than a curve, to pass outside most of it


class Rounding:
    """What is tried: for each leg the `headings` multiples of `step_deg` that are nearest to the proposal.

    A leg's length goes in steps of `stride_nmi`, up to `spread_nmi` from the proposed one; the last heading's
    has no such limit. True north at a point is `north_deg` + `north_change` · point. It stops after `budget`.
    """

    step_deg: float
    headings: int
    stride_nmi: float
    spread_nmi: float
    north_deg: float
    north_change: complex
    budget: int


class HeadingLeg:
    """A leg that was `proposed` to end at a point, and that must be flown on `kept_deg` if that is given.

    The rest is what is being tried for it: the `number` of the heading, and so on.
    """

    proposed: complex
    kept_deg: float
    number: int
    true_deg: float
    miles: float
    last_miles: float
    heading: complex
    end_s: float


@compiled
def _drift_on(context: SearchContext, start: complex, end: complex, start_s: float) -> complex:
    """The wind on a leg over the airspeed, at the level and the airspeed of its middle."""
    transit, counts = context.transit, context.counts
    if transit.is_steady:
        return transit.wind * (1 / transit.speed)
    middle_s, airspeed = start_s + transit_duration(transit, end - start) / 2, context.speeds[0].airspeed
    for step in context.speeds[: counts.speeds]:
        airspeed = step.airspeed if step.time_s < middle_s else airspeed
    _, level = position_at(context.profile[: counts.profile], middle_s)
    return mean_drift(context.winds, start, end, level, airspeed * SECONDS_PER_HOUR)


@compiled
def _next_heading(context: SearchContext, rounding: Rounding, legs: Table[HeadingLeg], i: int) -> bool:
    """Take a leg's next heading, from either side of the proposed one in turn. False if none is left."""
    leg, start, step = legs[i], context.path[i - 1], rounding.step_deg
    leg.number += 1
    if leg.number >= rounding.headings:
        return False
    wanted = heading_for_track(
        leg.proposed - start, _drift_on(context, start, leg.proposed, legs[i - 1].end_s)
    )
    north_deg = rounding.north_deg + dot(rounding.north_change, (start + leg.proposed) * 0.5)
    steps = (math.degrees(math.atan2(wanted.real, wanted.imag)) - north_deg) / step
    nearest = math.floor(steps + 0.5)
    side = 1 if (steps > nearest) == (leg.number % 2 == 1) else -1
    leg.true_deg = (nearest + side * ((leg.number + 1) // 2)) * step
    leg.true_deg = leg.true_deg if leg.kept_deg == AS_CLEARED else leg.kept_deg
    miles, spread = length(leg.proposed - start), FAR if i == len(legs) - 1 else rounding.spread_nmi
    leg.miles, leg.last_miles = max(miles - spread, context.limits.min_leg / 2), miles + spread
    return True


@compiled
def _fly_leg(context: SearchContext, rounding: Rounding, legs: Table[HeadingLeg], i: int) -> bool:
    """Put the leg's end in the path. False if the turn on to it is too sharp, as it is spoken."""
    limits, transit, path, leg = context.limits, context.transit, context.path, legs[i]
    start, start_s, track = path[i - 1], legs[i - 1].end_s, transit.direction if i == 1 else 0j
    radius = turn_radius(context.speeds[0].airspeed, limits.turn_acceleration) if limits.flyable else 0.0
    angle = math.radians(leg.true_deg + rounding.north_deg + dot(rounding.north_change, start))
    end = start + complex(math.sin(angle), math.cos(angle)) * leg.miles
    for _ in range(2 if transit.is_steady else 3):
        angle = math.radians(
            leg.true_deg + rounding.north_deg + dot(rounding.north_change, (start + end) * 0.5)
        )
        leg.heading = complex(math.sin(angle), math.cos(angle))
        drift = _drift_on(context, start, end, start_s)
        end = end_of_heading(start, track, leg.heading, leg.miles, radius, drift)
    path[i], leg.end_s = end, start_s + transit_duration(transit, end - start)
    before = legs[i - 1].heading
    if before == 0:
        before = heading_for_track(
            track if i == 1 else start - path[i - 2], _drift_on(context, start, start, start_s)
        )
    return turn_is_allowed(limits, before, leg.heading)


@compiled
def _is_blocked(context: SearchContext, grid: Grid, start: complex, start_s: float, end: complex) -> bool:
    transit, counts = context.transit, context.counts
    duration_s = transit_duration(transit, end - start)
    radius = context.task.radius - (0.0 if transit.is_steady else _UNSTEADY_SLACK_NMI)
    counts.work += WORK_PER_NODE + counts.threats + len(grid.walls) // 4
    threats, velocity = context.threats[: counts.threats], (end - start) * (1 / duration_s)
    return (
        leg_separation(threats, start, start_s, velocity, duration_s, radius, radius) < radius
        or first_wall(grid.walls, transit, start, end) >= 0
    )


@compiled
def _is_curve_blocked(
    context: SearchContext, grid: Grid, rounding: Rounding, legs: Table[HeadingLeg], i: int
) -> bool:
    """Whether a held heading is blocked where it curves from its leg, as true north and the wind change."""
    start, end, start_s = context.path[i - 1], context.path[i], legs[i - 1].end_s
    veer = math.radians(dot(rounding.north_change, end - start))
    shear = _drift_on(context, start, start, start_s) - _drift_on(context, end, end, start_s)
    bulge = ((end - start) * complex(0, veer) + shear * length(end - start)) * (_ROUND_THE_CURVE / 8)
    middle, middle_s = (start + end) * 0.5 + bulge, (start_s + legs[i].end_s) / 2
    return length(bulge) > _STRAIGHT_NMI and (
        _is_blocked(context, grid, start, start_s, middle)
        or _is_blocked(context, grid, middle, middle_s, end)
    )


@entry
def round_headings(
    context: SearchContext,
    grid: Grid,
    rounding: Rounding,
    legs: Table[HeadingLeg],
    first: int,
    max_cost: float,
) -> float:
    """Move the waypoints of `context.path` from the `first` on. `legs` has a row for each point but the last.

    Returns the cost of the best path below `max_cost`, which is left in `saved_path`, or else FAR.
    """
    limits, transit, counts, path = context.limits, context.transit, context.counts, context.path
    size, best, slack_s = len(legs) + 1, max_cost, 0.0 if transit.is_steady else _UNSTEADY_SLACK_S
    legs[0].end_s, last_work = transit.start_s, counts.work + rounding.budget
    for i in range(1, first):
        legs[i].end_s = legs[i - 1].end_s + transit_duration(transit, path[i] - path[i - 1])
    i = first
    legs[i].number, legs[i].miles = -1, 2 * FAR
    while i >= first and counts.work < last_work and not context.cancel[0]:
        leg = legs[i]
        leg.miles += _LAST_STRIDE_NMI if i == size - 2 else rounding.stride_nmi
        if leg.miles > leg.last_miles and not _next_heading(context, rounding, legs, i):
            i -= 1
        elif (
            not _fly_leg(context, rounding, legs, i)
            or least_delay_s(transit, path[i], leg.end_s) > affordable_delay_s(limits, best, FAR) + slack_s
        ):
            leg.miles = 2 * FAR
        elif _is_blocked(context, grid, path[i - 1], legs[i - 1].end_s, path[i]):
            # A first leg is drawn across its turn, so while it is short a longer one lies differently.
            leg.miles = leg.miles if i == 1 and limits.flyable and leg.miles < _SETTLED_NMI else 2 * FAR
        elif length(path[i] - path[i - 1]) < shortest_leg(limits):
            continue
        elif i < size - 2:
            if not _is_curve_blocked(context, grid, rounding, legs, i):
                i += 1
                legs[i].number, legs[i].miles = -1, 2 * FAR
        elif not (
            _is_blocked(context, grid, path[i], leg.end_s, transit.target)
            or _is_curve_blocked(context, grid, rounding, legs, i)
        ):
            cost = path_cost_below(context, grid, size, best)
            if cost < best - SAME_COST:
                best = cost
                for j in range(size):
                    context.saved_path[j] = path[j]
    return best if best < max_cost else FAR
