"""Measures what really happens to the traffic, from where the aircraft are each second."""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from numpy.typing import NDArray

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.exercise.run.events import (
    Entry,
    Event,
    Exit,
    ExitLevelMissed,
    LossEnded,
    LossStarted,
    NoFlyZoneEntered,
    NoFlyZoneLeft,
    TrafficSample,
)
from atc_desktop.exercise.world import World
from atc_desktop.model.airspace import Area
from atc_desktop.model.levels import (
    HIGH_VERTICAL_SEPARATION_LEVELS,
    HIGHEST_REDUCED_LEVEL,
    VERTICAL_SEPARATION_LEVELS,
)
from atc_desktop.model.units import Floats, distance_text
from atc_desktop.traffic.exit_level import leaving_s, misses_exit_level
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

SAMPLE_EVERY_S = 10
# A route of the paper's algorithm may touch the minimum, and rounding must not make a loss of that.
_TOLERANCE = 1e-4
Pair = tuple[str, str]
Points = NDArray[np.complex128]


@dataclass
class _Loss:
    start_s: float
    least_nmi: float


class Monitor:
    """Finds entries, exits and losses at whole seconds. Between two, aircraft are taken to fly straight."""

    def __init__(self) -> None:
        self.flying: dict[str, Flight] = {}
        self._losses: dict[Pair, _Loss] = {}
        self._in_no_fly_zones: dict[Pair, float] = {}
        self._closest: tuple[float, Pair] | None = None
        self._leaving_s: dict[str, LastValueCache[float]] = defaultdict(LastValueCache)

    def copy(self) -> "Monitor":
        """A copy of the monitor, which can be stopped while this one goes on."""
        other = copy(self)
        other._losses, other._in_no_fly_zones = dict(self._losses), dict(self._in_no_fly_zones)
        return other

    def observe(self, world: World, separation_nmi: float, time_s: int) -> Iterator[Event]:
        """The events of the second that ends at `time_s`."""
        flights, points, levels = world.traffic_at(time_s).at(time_s - 1, time_s)
        yield from self._missed_exit_levels(flights, world.scenario.sector, time_s)
        yield from self._entries_and_exits(flights, time_s)
        losses = self._losses_now(flights, points, levels, separation_nmi)
        for pair in losses.keys() - self._losses.keys():
            self._losses[pair] = _Loss(time_s, losses[pair])
        for pair, loss in sorted(self._losses.items()):
            if pair not in losses:
                yield self._end_loss(pair, time_s, separation_nmi)
                continue
            loss.least_nmi = min(loss.least_nmi, losses[pair])
            if loss.start_s == time_s:
                yield LossStarted(time_s=time_s, callsign=pair[0], other=pair[1], detail=pair[1])
        inside = set(_in_no_fly_zones(world.scenario, flights, points[1], levels[1], time_s))
        for pair in sorted(inside - self._in_no_fly_zones.keys()):
            self._in_no_fly_zones[pair] = time_s
            yield NoFlyZoneEntered(time_s=time_s, callsign=pair[0], other=pair[1], detail=pair[1])
        for pair in sorted(self._in_no_fly_zones.keys() - inside):
            yield self._leave_no_fly_zone(pair, time_s)
        if time_s % SAMPLE_EVERY_S == 0:
            yield self._sample(time_s)

    def stop(self, separation_nmi: float, time_s: float) -> Iterator[Event]:
        """The events that end whatever is still going on."""
        yield from (self._end_loss(pair, time_s, separation_nmi) for pair in sorted(self._losses))
        yield from (self._leave_no_fly_zone(pair, time_s) for pair in sorted(self._in_no_fly_zones))
        yield self._sample(time_s)

    def _missed_exit_levels(self, flights: list[Flight], sector: Area, time_s: int) -> Iterator[Event]:
        """The events of the flights that left the sector at a wrong level in the last second."""
        for callsign, flight in (self.flying | {flight.callsign: flight for flight in flights}).items():
            if flight.exit_level is None:
                continue
            left_s = self._leaving_s[callsign].get(partial(leaving_s, flight.flown, sector), flight, sector)
            if time_s - 1 < left_s <= time_s and misses_exit_level(flight, flight.flown, sector):
                level = flight.flown.state_at(left_s).level
                yield ExitLevelMissed(
                    time_s=time_s,
                    callsign=callsign,
                    detail=f"FL{level:03.0f}, not FL{flight.exit_level:03.0f}",
                    level=round(level, 1),
                    exit_level=flight.exit_level,
                )

    def _entries_and_exits(self, flights: list[Flight], time_s: int) -> Iterator[Event]:
        before, self.flying = self.flying, {flight.callsign: flight for flight in flights}
        yield from (Entry(time_s=time_s, callsign=name) for name in self.flying if name not in before)
        for flight in (each for name, each in before.items() if name not in self.flying):
            extra_nmi = flight.flown.length_nmi - flight.as_filed.flown.length_nmi
            yield Exit(
                time_s=time_s,
                callsign=flight.callsign,
                delay_s=None if flight.is_on_heading else round(flight.flown_delay_s, 3),
                extra_nmi=None if flight.is_on_heading else round(extra_nmi, 3),
                is_on_heading=flight.is_on_heading,
            )

    def _losses_now(
        self, flights: list[Flight], points: Points, levels: Floats, separation_nmi: float
    ) -> dict[Pair, float]:
        """The pairs that have lost separation, with their distances. It notes the closest pair of all."""
        is_high = np.maximum.outer(levels[1], levels[1]) > HIGHEST_REDUCED_LEVEL + _TOLERANCE
        minimum = np.where(is_high, HIGH_VERTICAL_SEPARATION_LEVELS, VERTICAL_SEPARATION_LEVELS) - _TOLERANCE
        a, b = np.nonzero(np.triu(np.abs(np.subtract.outer(levels[1], levels[1])) < minimum, 1))
        if not len(a):
            return {}
        end = points[1, a] - points[1, b]
        # A pair that has only now come within the vertical minimum is measured only now.
        was_close = np.abs(levels[0, a] - levels[0, b]) < minimum[a, b]
        back = np.nan_to_num(points[0, a] - points[0, b] - end) * was_close
        share = np.clip(-(end.conj() * back).real / np.maximum(np.abs(back) ** 2, 1e-18), 0, 1)
        distances_nmi = np.abs(end + share * back)

        def pair(row: int) -> Pair:
            first, second = sorted((flights[a[row]].callsign, flights[b[row]].callsign))
            return first, second

        nearest = int(distances_nmi.argmin())
        if self._closest is None or distances_nmi[nearest] < self._closest[0]:
            self._closest = float(distances_nmi[nearest]), pair(nearest)
        lost = np.flatnonzero(distances_nmi < separation_nmi - _TOLERANCE).tolist()
        return {pair(row): float(distances_nmi[row]) for row in lost}

    def _end_loss(self, pair: Pair, time_s: float, separation_nmi: float) -> LossEnded:
        loss = self._losses.pop(pair)
        return LossEnded(
            time_s=time_s,
            callsign=pair[0],
            other=pair[1],
            detail=f"{pair[1]}, at least {distance_text(loss.least_nmi)}",
            duration_s=time_s - loss.start_s,
            least_nmi=round(loss.least_nmi, 4),
            depth_nmi=round(separation_nmi - loss.least_nmi, 4),
        )

    def _leave_no_fly_zone(self, pair: Pair, time_s: float) -> NoFlyZoneLeft:
        duration_s = time_s - self._in_no_fly_zones.pop(pair)
        return NoFlyZoneLeft(time_s=time_s, callsign=pair[0], other=pair[1], duration_s=duration_s)

    def _sample(self, time_s: float) -> TrafficSample:
        (least_nmi, pair), self._closest = self._closest or (None, None), None
        least_nmi = least_nmi and round(least_nmi, 4)
        return TrafficSample(time_s=time_s, aircraft=len(self.flying), least_nmi=least_nmi, pair=pair)


def _in_no_fly_zones(
    scenario: Scenario, flights: list[Flight], points: Points, levels: Floats, time_s: float
) -> Iterator[Pair]:
    for area in (each for each in scenario.no_fly if each.hours[0] <= time_s <= each.hours[1]):
        unmoved, (floor, ceiling) = points - area.offset_at(time_s), area.levels
        is_in = shapely.contains_xy(area.shape, unmoved.real, unmoved.imag)
        for row in np.flatnonzero(is_in & (floor <= levels) & (levels <= ceiling)).tolist():
            yield flights[row].callsign, area.name
