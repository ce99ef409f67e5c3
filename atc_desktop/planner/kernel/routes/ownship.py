"""Loading the flight to be planned into a context, and judging the route that it has."""

import math

from atc_desktop.flying.profile import extract_profile, level_range
from atc_desktop.model.units import SECONDS_PER_HOUR
from atc_desktop.planner.kernel.context import PackedTraffic, SearchContext, Situation
from atc_desktop.planner.kernel.jit import compiled, entry
from atc_desktop.planner.kernel.motion.separation import route_separation
from atc_desktop.planner.kernel.motion.turns import fly_turns
from atc_desktop.planner.kernel.obstacles.traffic import append_threats, is_apart
from atc_desktop.planner.kernel.records import FAR, Table, Task

_FAST_SPEED = 600 / SECONDS_PER_HOUR


@entry
def find_threats(context: SearchContext, situation: Situation) -> None:
    """Fill the context's threats, as drawn and as flown, for the profile of levels that it holds."""
    task, counts = context.task, context.counts
    route = situation.route
    profile = context.profile[: counts.profile]
    legs = situation.traffic.legs
    low, high = level_range(profile)
    from_s = max(task.from_s, route[0].time_s)
    until_s = max(route[len(route) - 1].time_s, task.filed_end_s + context.limits.max_delay_s)
    if context.limits.flyable:  # real turns make a flight longer, but not by a whole circle
        until_s += 2 * math.pi * _FAST_SPEED / context.limits.turn_acceleration
    counts.threats = counts.flown_threats = counts.occupancy = 0
    for number in situation.others:
        other = situation.traffic.ranges[number]
        skew_s = 2 * task.speed_error * (until_s - task.seen_s + other.end_s - other.start_s)
        if number != task.number and not is_apart(other, from_s - skew_s, until_s + skew_s, low, high):
            seen_s = max(other.start_s, task.now_s)
            drawn, flown = legs[other.first : other.first_flown], legs[other.first_flown : other.last]
            counts.threats = append_threats(drawn, seen_s, profile, task, context.threats, counts.threats)
            counts.flown_threats = append_threats(
                flown, seen_s, profile, task, context.flown_threats, counts.flown_threats
            )


@entry
def load_ownship(context: SearchContext, situation: Situation) -> None:
    """Replace whatever the context held by this flight on its cleared route."""
    counts = context.counts
    counts.cleared_path = counts.nodes = counts.work = 0
    context.task.seen_s = max(situation.route[0].time_s, context.task.now_s)
    counts.profile = extract_profile(situation.route, context.profile)
    find_threats(context, situation)


@compiled
def make_ownship(task: Task, traffic: PackedTraffic, number: int, others: Table[int]) -> Situation:
    """Make a trajectory of the traffic the task's ownship."""
    own = traffic.ranges[number]
    task.number, task.direction, task.filed_end_s = number, own.direction, own.end_s
    return Situation(traffic.points[own.first_point : own.last_point], traffic, others)


@entry
def least_separation(context: SearchContext, situation: Situation, with_real_turns: bool) -> float:
    """Load the ownship, and return its least distance from the others, however small.

    It is measured with instant turns and, if `with_real_turns`, with real ones as well.
    """
    load_ownship(context, situation)
    counts = context.counts
    route = situation.route
    least = route_separation(route, context.threats[: counts.threats], FAR, 0.0, FAR)
    if with_real_turns:
        count, _ = fly_turns(route, context.task.direction, context.limits.turn_acceleration, context.flown)
        threats = context.flown_threats[: counts.flown_threats]
        least = min(least, route_separation(context.flown[:count], threats, FAR, 0.0, FAR))
    return least


@entry
def find_least_separations(
    context: SearchContext, traffic: PackedTraffic, numbers: Table[int], least: Table[float]
) -> None:
    """Fill `least` with the `least_separation` of each numbered trajectory from the rest of them."""
    for i in range(len(numbers)):
        if context.cancel[0]:
            return
        situation = make_ownship(context.task, traffic, numbers[i], numbers)
        least[i] = least_separation(context, situation, context.limits.flyable)
