"""Random traffic of real types that enters over time, on several levels, and may have to leave on others."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from random import Random

import numpy as np
import shapely

from atc_desktop.model.aircraft import LOWEST_MACH_LEVEL, TYPES, Performance
from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import InputError
from atc_desktop.model.levels import suits_direction, vertical_minimum
from atc_desktop.model.route import Waypoint
from atc_desktop.model.units import Floats, heading_deg, kt_to_mach, mach_to_kt
from atc_desktop.study.boundary_points import MIN_FIXES, BoundaryPoint, BoundaryPoints, boundary_points_of
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

# A flight has this much room as it enters, and as it leaves if it has an exit level.
_ROOM_NMI = 7.0
_AFTER_ENTRY_S = 120.0
_BEFORE_EXIT_S = 60.0
_ZONE_ROOM_NMI = 3.0
_SAMPLES = 41
# A change of level may take this much longer than at the type's own rate, and still leaves time to choose.
_SLOW_CHANGE = 1.4
_SPARE_S = 120.0
_MAX_REJECTIONS = 1_000
_AIRLINERS = (
    *("A319", "A320", "A320", "A20N", "A321", "A21N", "B738", "B738", "B38M", "E190", "BCS3"),
    *("A333", "A359", "B77W", "B789"),
)
_HIGH_FLYER = "GLF5"
HIGHEST_LEVEL = TYPES[_HIGH_FLYER].ceiling


@dataclass(frozen=True)
class MixedTraffic:
    """Flights that enter on `levels` within `period_s`. With an `exit_share`, all have an exit level."""

    airspace: Scenario
    levels: Sequence[float]
    period_s: float
    exit_share: float | None
    random: Random

    def flights(self, callsigns: Sequence[str]) -> tuple[Flight, ...]:
        """A flight for each callsign, by entry time."""
        sector = self.airspace.sector
        most_placed = 0
        for with_spaced_points in (False, True):
            boundary = boundary_points_of(sector, self.airspace.fixes, with_spaced_points=with_spaced_points)
            if with_spaced_points or len(boundary.points) >= MIN_FIXES:
                flights = self._placed(callsigns, boundary)
                if len(flights) == len(callsigns):
                    return tuple(sorted(flights, key=lambda flight: flight.start_s))
                most_placed = max(most_placed, len(flights))
        if most_placed == 0:
            need = "is long enough for a change of level" if self.exit_share else "is long enough"
            raise InputError(f"{sector.name} has no direct route that {need}, with its ends clear of zones")
        raise InputError(
            f"cannot place {len(callsigns):,} aircraft in {sector.name}: about {most_placed:,} have room "
            "to enter and leave; give more minutes or more levels"
        )

    def _placed(self, callsigns: Sequence[str], boundary: BoundaryPoints) -> list[Flight]:
        """As many flights as fit. Those that change level go first, as they need the most room."""
        changing = math.floor(len(callsigns) * (self.exit_share or 0) + 0.5)
        flights: list[Flight] = []
        spans_s = np.empty((len(callsigns), 2))
        for index, callsign in enumerate(callsigns):
            for _ in range(_MAX_REJECTIONS):
                start_s = float(self.random.randint(0, int(self.period_s))) if flights else 0.0
                flight = self._drawn(callsign, boundary, start_s, is_changing=index < changing)
                if flight is None or any(_is_near_zone(flight, zone) for zone in self.airspace.no_fly):
                    continue
                end_s = flight.trajectory.end_s
                present = np.flatnonzero((spans_s[:index, 0] <= end_s) & (spans_s[:index, 1] >= start_s))
                if all(_have_room(flight, flights[other], _ROOM_NMI) for other in present):
                    flights.append(flight)
                    spans_s[index] = start_s, end_s
                    break
            else:
                break
        return flights

    def _drawn(
        self, callsign: str, boundary: BoundaryPoints, start_s: float, *, is_changing: bool
    ) -> Flight | None:
        """A random flight. None if its route is not allowed, or is too short for its change of level."""
        start, end = self.random.choices(boundary.points, k=2)
        if not boundary.allows_route(start, end):
            return None
        levels = self._entry_and_exit_level(start, end, is_changing=is_changing)
        if levels is None:
            return None
        level, exit_level = levels
        able = [designator for designator in _AIRLINERS if TYPES[designator].ceiling >= max(levels)]
        designator = self.random.choice(able or [_HIGH_FLYER])
        mach = self._mach(TYPES[designator], levels)
        holds_mach = level >= LOWEST_MACH_LEVEL
        speed_kt = mach_to_kt(mach, level) if holds_mach else float(math.floor(mach_to_kt(mach, level)))
        flight = Flight(
            callsign,
            tuple(Waypoint(each.point, level, speed_kt, each.name) for each in (start, end)),
            start_s,
            mach if holds_mach else None,
            gives_airspeed=not holds_mach,
            type=designator,
            air=self.airspace.air,
        )
        needed_s = _SLOW_CHANGE * flight.performance.time_to_change_s(level, exit_level) + _SPARE_S
        if is_changing and flight.trajectory.end_s - start_s < needed_s:
            return None
        return flight if self.exit_share is None else replace(flight, exit_level=exit_level)

    def _entry_and_exit_level(
        self, start: BoundaryPoint, end: BoundaryPoint, *, is_changing: bool
    ) -> tuple[float, float] | None:
        """Levels that suit a route's direction, as far as the range allows. None if it has too few."""
        on_plane_deg = heading_deg(start.point, end.point)
        tracks_deg = [on_plane_deg - self.airspace.north_deg(each.point) for each in (start, end)]
        suited = [
            level for level in self.levels if all(suits_direction(level, track) for track in tracks_deg)
        ]
        if len(self.levels) == 1:
            return self.levels[0], self.levels[0]
        if not suited:
            return None
        exit_level = self.random.choice(suited)
        if not is_changing:
            return exit_level, exit_level
        others = [level for level in (suited if len(self.levels) > 2 else self.levels) if level != exit_level]
        return (self.random.choice(others), exit_level) if others else None

    def _mach(self, performance: Performance, levels: Iterable[float]) -> float:
        """A Mach number in hundredths, in the upper half of what a type can fly at the lower level."""
        slowest, fastest = np.min(
            [[kt_to_mach(kt, level) for kt in performance.speed_range_kt(level)] for level in levels], axis=0
        ).tolist()
        most = math.floor(100 * fastest + 1e-6)
        return self.random.randint(min(round(50 * (slowest + fastest)), most), most) / 100


def enter_apart(flights: Sequence[Flight], separation_nmi: float) -> bool:
    """Whether flights with no exit levels are all separated in their first minutes."""
    return all(_have_room(a, b, separation_nmi) for a, b in combinations(flights, 2))


def _have_room(a: Flight, b: Flight, room_nmi: float) -> bool:
    """Whether two flights are apart where either enters or leaves, whenever each is cleared to its level."""
    (low_a, high_a), (low_b, high_b) = _level_range(a), _level_range(b)
    if max(low_a - high_b, low_b - high_a) >= vertical_minimum(max(low_a, low_b), min(high_a, high_b)):
        return True
    end_s = min(a.trajectory.end_s, b.trajectory.end_s)
    start_s = max(a.start_s, b.start_s)
    periods_s = [(start_s, min(start_s + _AFTER_ENTRY_S, end_s))]
    if a.exit_level is not None:
        periods_s.append((max(end_s - _BEFORE_EXIT_S, start_s), end_s))
    times_s = _times_s(periods_s)
    return bool(np.abs(a.trajectory.sampled(times_s)[0] - b.trajectory.sampled(times_s)[0]).min() >= room_nmi)


def _is_near_zone(flight: Flight, zone: Area) -> bool:
    """Whether a flight enters or leaves too near a no-fly zone to be taken round it."""
    low, high = _level_range(flight)
    if high < zone.levels[0] or low > zone.levels[1]:
        return False
    path = flight.trajectory
    times_s = _times_s(
        [(path.start_s, path.start_s + _AFTER_ENTRY_S), (path.end_s - _BEFORE_EXIT_S, path.end_s)]
    )
    times_s = times_s[(times_s >= zone.hours[0]) & (times_s <= zone.hours[1])]
    places = path.sampled(times_s)[0] - [zone.offset_at(time_s) for time_s in times_s.tolist()]
    return bool(shapely.dwithin(zone.shape, shapely.points(places.real, places.imag), _ZONE_ROOM_NMI).any())


def _level_range(flight: Flight) -> tuple[float, float]:
    level = flight.route[0].level
    exit_level = level if flight.exit_level is None else flight.exit_level
    return min(level, exit_level), max(level, exit_level)


def _times_s(periods_s: Iterable[tuple[float, float]]) -> Floats:
    return np.concatenate([np.linspace(*period_s, _SAMPLES) for period_s in periods_s])
