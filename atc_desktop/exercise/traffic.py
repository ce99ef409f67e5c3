"""The positions of the aircraft, worked out for all of them at once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.model.levels import vertical_minimum
from atc_desktop.model.trajectory import LEVEL, TIME, Trajectory, X, Y
from atc_desktop.model.units import SECONDS_PER_HOUR, Floats, Point
from atc_desktop.traffic.flight import Flight

ABOUT_TO_ENTER_S = 120.0
HISTORY_S = 12.0 * np.arange(1, 6)
Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class TrafficPicture:
    """The aircraft at one moment. Each array but the last two has a row for each of `flights`.

    `history` has the dots behind them all, and `legs` has x0, y0, x1, y1 for what they have yet to fly.
    """

    time_s: float
    flights: tuple[Flight, ...]
    points: Floats
    levels: Floats
    velocities_kt: Floats
    history: Floats
    legs: Floats

    @cached_property
    def index(self) -> dict[str, int]:
        return {flight.callsign: row for row, flight in enumerate(self.flights)}

    def point(self, callsign: str) -> Point | None:
        row = self.index.get(callsign)
        return None if row is None else (float(self.points[row, 0]), float(self.points[row, 1]))


def level_range_of(trajectories: Iterable[Trajectory]) -> tuple[float, float]:
    """The lowest and the highest level flown. With no trajectories the lowest is above the highest."""
    levels = np.concatenate([np.empty(0), *(trajectory.rows[:, LEVEL] for trajectory in trajectories)])
    return float(levels.min(initial=np.inf)), float(levels.max(initial=-np.inf))


def possible_stretch(trajectory: Trajectory, now_s: float, time_s: float, speed_error_pct: float) -> Floats:
    """The points of the route on which an aircraft that is seen now may be at a later time."""
    spread_s = (time_s - max(now_s, trajectory.start_s)) * speed_error_pct / 100
    return trajectory.between(time_s - spread_s, time_s + spread_s)[:, X:LEVEL]


class FlownTraffic:
    """Flights with the trajectories that they fly."""

    def __init__(self, flights: Sequence[Flight], trajectories: Sequence[Trajectory]) -> None:
        self.flights = tuple(flights)
        self.trajectories = {f.callsign: t for f, t in zip(flights, trajectories, strict=True)}
        counts = np.array([len(trajectory.rows) for trajectory in trajectories], dtype=np.intp)
        self._rows = np.concatenate([np.empty((0, 4)), *(trajectory.rows for trajectory in trajectories)])
        self._flight_of_row = np.repeat(np.arange(len(counts)), counts)
        self._last_row = np.cumsum(counts) - 1
        self._start_s = self._rows[self._last_row - counts + 1, TIME]
        self._end_s = self._rows[self._last_row, TIME]
        # The flights are laid end to end on one time axis, so that one search finds the leg of each.
        self._shift_s = np.cumsum(self._end_s - self._start_s + 1) - self._end_s
        self._axis_s = self._rows[:, TIME] + self._shift_s[self._flight_of_row]
        self.end_s = float(self._end_s.max(initial=0.0))
        self.level_range = level_range_of(trajectories)
        self._apart: LastValueCache[frozenset[str]] = LastValueCache()

    def vertically_apart(self, low: float, high: float) -> frozenset[str]:
        """The flights that never come within the vertical minimum of a range of levels."""
        return self._apart.get(lambda: self._find_apart(low, high), float(low), float(high))

    def _find_apart(self, low: float, high: float) -> frozenset[str]:
        ranges = (
            (callsign, *level_range_of([trajectory])) for callsign, trajectory in self.trajectories.items()
        )
        return frozenset(
            callsign
            for callsign, its_low, its_high in ranges
            if max(its_low - high, low - its_high) >= vertical_minimum(high, its_high) - 1e-6
        )

    @cached_property
    def usual_level(self) -> float | None:
        """The median of the levels at which the flights end, to the nearest 1,000 ft."""
        levels = np.sort(self._rows[self._last_row, LEVEL])
        return round(float(levels[len(levels) // 2]), -1) if len(levels) else None

    def picture(
        self,
        time_s: float,
        levels: tuple[float, float] = (0, np.inf),
        always_shown: frozenset[str] = frozenset(),
        entering_within_s: float = 0.0,
    ) -> TrafficPicture:
        """The picture at a time of the aircraft between two levels, and of those `always_shown` at any.

        An aircraft that is about to enter is on its way to its first point.
        """
        flight_indices = np.flatnonzero(
            (self._start_s - entering_within_s <= time_s) & (time_s < self._end_s)
        )
        rows, rates = self._states(flight_indices, np.full(len(flight_indices), time_s))
        rounded = rows[:, LEVEL].round()
        kept = (levels[0] <= rounded) & (rounded <= levels[1])
        kept |= np.array(
            [self.flights[i].callsign in always_shown for i in flight_indices.tolist()], dtype=bool
        )
        flight_indices, rows, rates = flight_indices[kept], rows[kept], rates[kept]
        earlier, _ = self._states(
            flight_indices.repeat(len(HISTORY_S)), np.tile(time_s - HISTORY_S, len(flight_indices))
        )
        has_entered = self._start_s[flight_indices] <= time_s
        return TrafficPicture(
            time_s,
            tuple(self.flights[i] for i in flight_indices.tolist()),
            rows[:, X:LEVEL],
            rows[:, LEVEL],
            rates[:, X:LEVEL] * SECONDS_PER_HOUR,
            earlier[:, X:LEVEL],
            self._legs(flight_indices[has_entered], rows[has_entered], time_s),
        )

    def at(self, before_s: float, time_s: float) -> tuple[list[Flight], NDArray[np.complex128], Floats]:
        """The flights that exist at `time_s`, with their points and their levels.

        Each array has a row for `before_s` and one for `time_s`. A flight that did not yet exist has NaN.
        """
        present = np.flatnonzero((self._start_s <= time_s) & (time_s < self._end_s))
        rows, _ = self._states(np.tile(present, 2), np.repeat([before_s, time_s], len(present)))
        rows = rows.reshape(2, -1, 4)
        rows[0, self._start_s[present] > before_s] = np.nan
        return [self.flights[i] for i in present.tolist()], rows[..., X] + 1j * rows[..., Y], rows[..., LEVEL]

    def _states(self, flight_indices: Indices, times_s: Floats) -> tuple[Floats, Floats]:
        """Each flight's row at a time, and its rates. Before entry it is level, on its first leg's line."""
        inside_s = np.maximum(times_s, self._start_s[flight_indices]) + self._shift_s[flight_indices]
        leg = np.minimum(self._axis_s.searchsorted(inside_s, "right"), self._last_row[flight_indices]) - 1
        first = self._rows[leg]
        change = self._rows[leg + 1] - self._rows[leg]
        rates = change / np.maximum(change[:, :X], 1e-9)
        rates[times_s < first[:, TIME], LEVEL] = 0.0
        return first + rates * (times_s - first[:, TIME])[:, None], rates

    def _legs(self, flight_indices: Indices, now: Floats, time_s: float) -> Floats:
        ends = np.flatnonzero(np.isin(self._flight_of_row, flight_indices) & (self._rows[:, TIME] > time_s))
        starts = self._rows[ends - 1]
        starts[starts[:, TIME] <= time_s] = now
        return np.column_stack([starts[:, X], starts[:, Y], self._rows[ends, X], self._rows[ends, Y]])
