"""The speeds at which a new route is flown, and its timing through the wind."""

from atc_desktop.flying import timed_points
from atc_desktop.flying.motion import length
from atc_desktop.flying.profile import level_range
from atc_desktop.flying.timed_points import SAME_SPEED, SAME_TIME_S, airspeed_after, append_point
from atc_desktop.model.units import SECONDS_PER_HOUR, speed_of_sound_kt
from atc_desktop.model.wind import wind_at
from atc_desktop.planner.kernel.context import SearchContext
from atc_desktop.planner.kernel.jit import compiled, entry, inlined
from atc_desktop.planner.kernel.motion.timing import steady_delay_s, transit_duration
from atc_desktop.planner.kernel.records import AS_CLEARED, FAR, Table, TimedPoint

append_leg = entry(timed_points.append_leg)  # it has several callers, and is compiled only once


@compiled
def find_speeds(context: SearchContext, route: Table[TimedPoint], exit_s: float) -> None:
    """Find the cleared route's airspeeds by time. With instant turns it has their mean, as in the paper."""
    speeds, start_s, count, air_distance = context.speeds, context.transit.start_s, 0, 0.0
    for i in range(len(route) - 1):
        from_s, until_s = max(route[i].time_s, start_s), min(route[i + 1].time_s, exit_s)
        airspeed = airspeed_after(route, i)
        air_distance += airspeed * max(until_s - from_s, 0.0)
        if until_s > from_s + SAME_TIME_S and (
            count == 0 or abs(airspeed - speeds[count - 1].airspeed) > SAME_SPEED
        ):
            speeds[count].time_s, speeds[count].airspeed = from_s, airspeed
            count += 1
    if not context.limits.flyable:
        count, speeds[0].airspeed = 1, air_distance / (exit_s - start_s)
    if context.task.speed != AS_CLEARED:
        count, speeds[0].airspeed = 1, context.task.speed
    context.counts.speeds = count


@compiled
def hold_mach(context: SearchContext) -> None:
    """Keep the Mach number through the climb that ends the profile. A new speed is that at its level."""
    speeds, profile = context.speeds, context.profile[: context.counts.profile]
    start, level_off = profile[len(profile) - 2], profile[len(profile) - 1]
    change = speed_of_sound_kt(level_off.level) / speed_of_sound_kt(start.level)
    after = speeds[0].airspeed * (change if context.task.speed == AS_CLEARED else 1.0)
    speeds[0].airspeed = (after / change + after) / 2
    speeds[1].time_s, speeds[1].airspeed = level_off.time_s, after
    context.counts.speeds = 2


@entry
def time_path(context: SearchContext, size: int, is_whole: bool) -> tuple[int, float]:
    """Put the first points of the path in `context.timed`, after what leads to the transit.

    A whole path is followed by the rest of the route, which keeps its timing unless the level is new, or a
    new speed is still held after rejoining.
    Returns the points used and the time at the path's end.
    """
    transit, counts, path, timed = context.transit, context.counts, context.path, context.timed
    speeds, profile = context.speeds[: counts.speeds], context.profile[: counts.profile]
    task = context.task
    for i in range(counts.before_transit):
        timed[i] = context.before_transit[i]
    count, end_s = counts.before_transit, transit.start_s
    for i in range(1, size):
        if transit.is_steady:
            timed[count - 1].wind = transit.wind
            count = append_point(
                timed, count, end_s + transit_duration(transit, path[i] - path[i - 1]), path[i], 0.0
            )
        else:
            count = append_leg(timed, count, path[i], speeds, profile, context.winds)
        end_s = timed[count - 1].time_s
    for row in context.after_transit[: counts.after_transit if is_whole else 0]:
        if task.level == AS_CLEARED and (task.speed == AS_CLEARED or task.rejoin_s == FAR):
            timed[count - 1].wind = row.wind
            count = append_point(timed, count, end_s + row.time_s, row.point, 0.0)
        else:
            count = append_leg(timed, count, row.point, speeds, profile, context.winds)
    return count, end_s


@inlined
def path_delay_s(context: SearchContext, size: int) -> float:
    """The delay of the whole route through the first points of `context.path`."""
    if context.transit.is_steady:
        return steady_delay_s(context.transit, context.path[:size])
    return context.timed[time_path(context, size, True)[0] - 1].time_s - context.task.filed_end_s


@compiled
def find_steady_motion(context: SearchContext) -> None:
    """Find the one airspeed and wind that the search goes by: those that time the direct route rightly."""
    transit, counts, winds = context.transit, context.counts, context.winds
    low, high = level_range(context.profile[: counts.profile])
    is_wind_steady = len(winds.vectors) == 1 or (len(winds.vectors) == len(winds.levels) and low == high)
    transit.is_steady = is_wind_steady and counts.speeds == 1
    if transit.is_steady:
        transit.speed = context.speeds[0].airspeed
        transit.wind = wind_at(winds, transit.start, low) * (1 / SECONDS_PER_HOUR)
        return
    timed, drift = context.timed, 0j
    timed[0].time_s, timed[0].point = transit.start_s, transit.start
    speeds, profile = context.speeds[: counts.speeds], context.profile[: counts.profile]
    count = append_leg(timed, 1, transit.target, speeds, profile, winds)
    for i in range(1, count):
        drift += timed[i - 1].wind * (timed[i].time_s - timed[i - 1].time_s)
    per_second = 1 / (timed[count - 1].time_s - transit.start_s)
    transit.wind, transit.speed = (
        drift * per_second,
        length(transit.target - transit.start - drift) * per_second,
    )
