"""A route's vertical profile: its level as a function of time alone.

So which traffic is within the vertical minimum, and when, is known before any heading is chosen, and the
search itself is as flat as the paper's. The planner's kernel compiles these same functions.
"""

from atc_desktop.flying.timed_points import SAME_TIME_S, Table, TimedPoint, append_point, position_at
from atc_desktop.model.levels import DESCENT_FPM
from atc_desktop.model.units import FEET_PER_LEVEL

_DESCENT_RATE = DESCENT_FPM / FEET_PER_LEVEL / 60


def _climb_rate(a: TimedPoint, b: TimedPoint) -> float:
    return (b.level - a.level) / (b.time_s - a.time_s)


def extract_profile(route: Table[TimedPoint], profile: Table[TimedPoint]) -> int:
    """Copy the ends of a route, and the points at which its rate of climb changes. Returns their count."""
    count = 0
    for i in range(len(route)):
        here = route[i]
        is_end = i == 0 or i == len(route) - 1
        if is_end or abs(_climb_rate(here, route[i + 1]) - _climb_rate(route[i - 1], here)) >= 1e-9:
            profile[count].time_s, profile[count].level = here.time_s, here.level
            count += 1
    return count


def level_range(route: Table[TimedPoint]) -> tuple[float, float]:
    low = high = route[0].level
    for row in route:
        low, high = min(low, row.level), max(high, row.level)
    return low, high


def change_level(
    profile: Table[TimedPoint], count: int, start_s: float, level: float, climb_rate: float
) -> int:
    """From `start_s`, climb or descend to a level and hold it."""
    _, present = position_at(profile[:count], start_s)
    while count > 0 and profile[count - 1].time_s >= start_s:
        count -= 1
    count = append_point(profile, count, start_s, 0j, present)
    rate = climb_rate if level > present else _DESCENT_RATE
    return append_point(profile, count, start_s + max(abs(level - present) / rate, 1.0), 0j, level)


def apply_vertical_profile(
    route: Table[TimedPoint], profile: Table[TimedPoint], result: Table[TimedPoint]
) -> int:
    """Give a flat route its levels, with a point wherever a climb or descent begins or ends."""
    count, change, last = 0, 1, len(profile) - 1
    if profile[last].level == profile[last - 1].level:
        last -= 1
    for i in range(len(route)):
        row = route[i]
        while change <= last and profile[change].time_s < row.time_s:
            time_s = profile[change].time_s
            if count > 0 and time_s > result[count - 1].time_s + SAME_TIME_S:
                point, _ = position_at(route[i - 1 :], time_s)
                count = append_point(result, count, time_s, point, profile[change].level)
            change += 1
        _, level = position_at(profile[min(change, len(profile) - 1) - 1 :], row.time_s)
        count = append_point(result, count, row.time_s, row.point, level)
        result[count - 1].overfly |= row.overfly
        result[count - 1].wind = row.wind
    return count
