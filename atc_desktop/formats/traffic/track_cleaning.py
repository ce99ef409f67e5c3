"""From the noisy rows of one aircraft to a few steady legs. Rows are time, x, y and level."""

import math
from itertools import pairwise

import numpy as np

from atc_desktop.formats.routes import LEVEL_HOLD_TOLERANCE_FL, nearest_thousand_ft
from atc_desktop.model.trajectory import LEVEL, TIME, X, Y
from atc_desktop.model.units import SECONDS_PER_HOUR, Floats

# No airliner does better than these. A step beyond them is a jump in the data.
_FASTEST_NMI_PER_S = 900 / SECONDS_PER_HOUR
_STEEPEST_LEVELS_PER_S = 1.5
_MAX_TURN_ACCELERATION_NMI_PER_S2 = 0.003
_MAX_VERTICAL_ACCELERATION_LEVELS_PER_S2 = 0.02
_NOISE_NMI = 1.0
_NOISE_LEVELS = 3.0

_NEW_FLIGHT_GAP_S = 600.0
_MAX_OPEN_TRACKS = 4
_MAX_RETIMING_S = 30.0
_MEDIAN_HALF_WIDTH = 6
_THINNED_STEP_S = 10.0
_COVERAGE_GAP_S = 60.0
_MIN_LEVEL_FLIGHT_S = 30.0
_SHORTEST_LEG_S = 15.0
_PATH_TOLERANCE_NMI = 0.4
_PROFILE_TOLERANCE_LEVELS = 1.5


def find_spikes(rows: Floats) -> np.ndarray:
    """Single rows that lie too far off the line between their neighbours."""
    before, middle, after = rows[:-2], rows[1:-1], rows[2:]
    lead_s, lag_s = middle[:, TIME] - before[:, TIME], after[:, TIME] - middle[:, TIME]
    offset = middle - before - (after - before) * (lead_s / (lead_s + lag_s))[:, None]
    offset_per_acceleration_s2 = lead_s * lag_s / 2
    excess = np.zeros(len(rows))
    excess[1:-1] = np.maximum(
        np.hypot(offset[:, X], offset[:, Y])
        / (_NOISE_NMI + _MAX_TURN_ACCELERATION_NMI_PER_S2 * offset_per_acceleration_s2),
        np.abs(offset[:, LEVEL])
        / (_NOISE_LEVELS + _MAX_VERTICAL_ACCELERATION_LEVELS_PER_S2 * offset_per_acceleration_s2),
    )
    # A spike makes its neighbours look off their lines too, but by less.
    worst = excess > 1
    worst[1:-1] &= excess[1:-1] >= np.maximum(excess[:-2], excess[2:])
    return worst


def _is_possible_step(steps: Floats) -> np.ndarray:
    seconds, east, north, climb = steps.T
    return np.asarray(
        (np.hypot(east, north) <= _NOISE_NMI + _FASTEST_NMI_PER_S * seconds)
        & (np.abs(climb) <= _NOISE_LEVELS + _STEEPEST_LEVELS_PER_S * seconds)
    )


def split_into_flights(rows: Floats) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The row numbers of each flight under one callsign, and of each group of outliers."""
    steps = np.diff(rows, axis=0)
    usual_step_s = float(np.median(steps[:, TIME])) if len(steps) else 0.0
    longest_gap_s = min(max(_NEW_FLIGHT_GAP_S, 3 * usual_step_s), SECONDS_PER_HOUR)
    breaks = np.flatnonzero(~_is_possible_step(steps) | (steps[:, TIME] > longest_gap_s)) + 1
    tracks: list[list[int]] = []
    open_tracks: list[list[int]] = []
    for start, end in pairwise([0, *breaks.tolist(), len(rows)]):
        open_tracks = [
            track for track in open_tracks if rows[start, TIME] - rows[track[-1], TIME] <= longest_gap_s
        ]
        open_tracks = sorted(open_tracks, key=lambda track: (-len(track), -track[-1]))[:_MAX_OPEN_TRACKS]
        fits = _is_possible_step(rows[start] - rows[[track[-1] for track in open_tracks]]).tolist()
        if True in fits:
            open_tracks[fits.index(True)].extend(range(start, end))
        else:
            tracks.append(list(range(start, end)))
            open_tracks.append(tracks[-1])
    flights: list[np.ndarray] = []
    outliers: list[np.ndarray] = []
    for track in tracks:
        # A few rows in the midst of many others are errors, and not another aircraft.
        around = min(track[-1] + 10, len(rows) - 1) - max(track[0] - 10, 0) + 1
        (outliers if len(tracks) > 1 and len(track) < around / 4 else flights).append(np.array(track))
    return flights, outliers


def simplified_trajectory(rows: Floats) -> Floats:
    """The path and the profile are simplified apart, so that a change of level puts no kink in the path."""
    seconds, levels = _with_level_changes_in_gaps(rows[:, TIME], rows[:, LEVEL])
    levels, level_stretch_ends = _with_exact_held_levels(seconds, levels)
    profile = _douglas_peucker(seconds, levels[:, None], level_stretch_ends, _PROFILE_TOLERANCE_LEVELS, 0.0)
    path_s, points = _retimed(rows[:, TIME], rows[:, X:LEVEL])
    path = _douglas_peucker(path_s, points, [], _PATH_TOLERANCE_NMI, _SHORTEST_LEG_S)
    kept_s = np.union1d(path_s[path], seconds[profile[1:-1]].clip(path_s[0], path_s[-1]))
    return np.column_stack(
        [
            kept_s,
            np.interp(kept_s, path_s[path], points[path, 0]),
            np.interp(kept_s, path_s[path], points[path, 1]),
            np.interp(kept_s, seconds[profile], levels[profile]),
        ]
    )


def _retimed(seconds: Floats, points: Floats) -> tuple[Floats, Floats]:
    """Feeds stamp some positions many seconds late, which would make legs of 200 and of 900 kt.

    Each position gets the time that the usual speed and the usual lateness around it give.
    """
    thinned = np.diff((seconds - seconds[0]) // _THINNED_STEP_S, prepend=-1) > 0
    thinned[-1] = True
    seconds, points = seconds[thinned], points[thinned]
    steps_s, steps_nmi = np.diff(seconds), np.hypot(*np.diff(points, axis=0).T)
    if len(steps_s) < 3 or not steps_nmi.all():
        return seconds, points
    flown_s = np.where(steps_s < _COVERAGE_GAP_S, steps_nmi * _running_median(steps_s / steps_nmi), steps_s)
    lateness_s = seconds - np.append(0, np.cumsum(flown_s))
    new_s = seconds - (lateness_s - _running_median(lateness_s)).clip(-_MAX_RETIMING_S, _MAX_RETIMING_S)
    is_increasing = np.append(True, new_s[1:] > np.maximum.accumulate(new_s)[:-1])
    return (new_s[is_increasing], points[is_increasing]) if is_increasing.sum() > 1 else (seconds, points)


def _running_median(values: Floats) -> Floats:
    """A running median, mirrored at the ends."""
    last = len(values) - 1
    around = np.abs(np.arange(len(values))[:, None] + np.arange(-_MEDIAN_HALF_WIDTH, _MEDIAN_HALF_WIDTH + 1))
    return np.sort(values.take(last - np.abs(last - around), mode="clip"))[:, _MEDIAN_HALF_WIDTH]


def _with_level_changes_in_gaps(seconds: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """A change of level that starts or ends unseen, in a gap, keeps the rate that was seen beside the gap.

    Spread over the whole gap, it would conflict with traffic that it really passed over.
    """
    gaps = np.flatnonzero(
        (np.diff(seconds) > _COVERAGE_GAP_S) & (np.abs(np.diff(levels)) > LEVEL_HOLD_TOLERANCE_FL)
    )
    if not len(gaps):
        return seconds, levels
    from_s, until_s, first, last = seconds[gaps], seconds[gaps + 1], levels[gaps], levels[gaps + 1]
    before = first - np.interp(from_s - _MIN_LEVEL_FLIGHT_S, seconds, levels)
    after = np.interp(until_s + _MIN_LEVEL_FLIGHT_S, seconds, levels) - last
    starts, ends = np.abs(before) < 1, np.abs(after) < 1
    needed_s = (
        _MIN_LEVEL_FLIGHT_S
        * (last - first)
        / np.where(starts == ends, np.inf, np.where(starts, after, before))
    )
    fits = (needed_s > 1) & (needed_s < until_s - from_s - 1)
    return (
        np.insert(seconds, gaps[fits] + 1, np.where(starts, until_s - needed_s, from_s + needed_s)[fits]),
        np.insert(levels, gaps[fits] + 1, np.where(starts, first, last)[fits]),
    )


def _with_exact_held_levels(seconds: Floats, levels: Floats) -> tuple[Floats, list[int]]:
    """Held levels made exact, or 36,975 ft would conflict with 36,000; and the rows at their ends."""
    nearest = nearest_thousand_ft(levels)
    nearby_level = np.where(np.abs(levels - nearest) <= LEVEL_HOLD_TOLERANCE_FL, nearest, -1.0)
    level_stretches: list[list[int]] = []
    for start, after in pairwise(
        [0, *(np.flatnonzero(np.diff(nearby_level)) + 1).tolist(), len(nearby_level)]
    ):
        end = after - 1
        if nearby_level[start] < 0:
            continue
        last = level_stretches[-1][1] if level_stretches else 0
        resumed = (
            level_stretches
            and nearby_level[last] == nearby_level[start]
            and seconds[start] - seconds[last] < _MIN_LEVEL_FLIGHT_S
        )
        if resumed:
            level_stretches[-1][1] = end
        elif seconds[end] - seconds[start] >= _MIN_LEVEL_FLIGHT_S or start == 0 or after == len(nearby_level):
            level_stretches.append([start, end])
    held = levels.copy()
    for start, end in level_stretches:
        held[start : end + 1] = nearby_level[start]
    return held, [index for stretch in level_stretches for index in stretch]


def _douglas_peucker(
    seconds: Floats, values: Floats, fixed: list[int], tolerance: float, shortest_s: float
) -> list[int]:
    """The rows to keep. Errors are measured from where steady flight would be at the same time."""
    kept = {0, *fixed, len(seconds) - 1}
    stretches = list(pairwise(sorted(kept)))
    while stretches:
        start, end = stretches.pop()
        low, high = seconds.searchsorted([seconds[start] + shortest_s, seconds[end] - shortest_s]).tolist()
        low, high = max(low, start + 1), min(high + 1, end)
        if low >= high:
            continue
        shares = (seconds[low:high] - seconds[start]) / (seconds[end] - seconds[start])
        offset = values[low:high] - values[start] - shares[:, None] * (values[end] - values[start])
        squares = (offset * offset).sum(axis=1)
        worst = int(squares.argmax())
        if math.sqrt(squares[worst]) > tolerance:
            # Halving a very long stretch keeps the time in proportion to the rows, whatever their shape.
            corner = low + worst if high - low < 5_000 else (low + high) // 2
            kept.add(corner)
            stretches += [(start, corner), (corner, end)]
    return sorted(kept)
