"""Building and reading routes in time.

A route's level is a function of time alone, its *profile*. So which traffic is within 1,000 ft, and when,
is known before any heading is chosen, and the search itself is as flat as the paper's.
"""

from atc_desktop.planner.kernel.jit import inner
from atc_desktop.planner.kernel.records import FAR, Row, Table

SAME_TIME_S = 1e-3
CLIMB_LEVELS_PER_S = 10 / 60
DESCENT_LEVELS_PER_S = 15 / 60


@inner
def put(rows: Table[Row], count: int, time_s: float, point: complex, level: float, overfly: bool) -> int:
    """Add a row, or replace the last if that is at the same time."""
    if count > 0 and time_s < rows[count - 1].time_s + SAME_TIME_S:
        count -= 1
        overfly |= rows[count].overfly
    row = rows[count]
    row.time_s, row.point, row.level, row.overfly = time_s, point, level, overfly
    return count + 1


@inner
def leg_at(rows: Table[Row], time_s: float) -> int:
    """The row that ends the leg being flown."""
    i = 1
    while i < len(rows) - 1 and rows[i].time_s < time_s:
        i += 1
    return i


@inner
def state_at(rows: Table[Row], time_s: float) -> tuple[complex, float]:
    i = leg_at(rows, time_s)
    a, b = rows[i - 1], rows[i]
    if time_s >= b.time_s:
        return b.point, b.level
    share = max((time_s - a.time_s) / (b.time_s - a.time_s), 0.0)
    return a.point + (b.point - a.point) * share, a.level + (b.level - a.level) * share


@inner
def extract_profile(rows: Table[Row], profile: Table[Row]) -> int:
    """The ends of a route, and the rows at which its rate of climb changes."""
    count = 0
    for i in range(len(rows)):
        if 0 < i < len(rows) - 1:
            a, b, c = rows[i - 1], rows[i], rows[i + 1]
            before, after = (
                (b.level - a.level) / (b.time_s - a.time_s),
                (c.level - b.level) / (c.time_s - b.time_s),
            )
            if abs(after - before) < 1e-9:
                continue
        profile[count] = rows[i]
        count += 1
    return count


@inner
def level_range(rows: Table[Row]) -> tuple[float, float]:
    low, high = FAR, -FAR
    for row in rows:
        low, high = min(low, row.level), max(high, row.level)
    return low, high


@inner
def change_level(profile: Table[Row], count: int, start_s: float, level: float) -> int:
    """From `start_s`, climb or descend to a level and hold it."""
    _, present = state_at(profile[:count], start_s)
    while count > 0 and profile[count - 1].time_s >= start_s:
        count -= 1
    count = put(profile, count, start_s, 0j, present, False)
    rate = CLIMB_LEVELS_PER_S if level > present else DESCENT_LEVELS_PER_S
    return put(profile, count, start_s + max(abs(level - present) / rate, 1.0), 0j, level, False)


@inner
def drape(rows: Table[Row], profile: Table[Row], draped: Table[Row]) -> int:
    """Give a flat route its levels, with a row wherever a climb or descent begins or ends."""
    count, bend, last = 0, 1, len(profile) - 1
    if profile[last].level == profile[last - 1].level:
        last -= 1
    for row in rows:
        while bend <= last and profile[bend].time_s < row.time_s:
            time_s = profile[bend].time_s
            if count > 0 and time_s > draped[count - 1].time_s + SAME_TIME_S:
                count = put(draped, count, time_s, state_at(rows, time_s)[0], profile[bend].level, False)
            bend += 1
        count = put(draped, count, row.time_s, row.point, state_at(profile, row.time_s)[1], row.overfly)
    return count
