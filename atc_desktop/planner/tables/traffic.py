"""The traffic that a flight is planned against."""

from functools import lru_cache
from typing import Any

import numpy as np

from atc_desktop.flying.pilot import Pilot
from atc_desktop.model.settings import Settings
from atc_desktop.planner.kernel.context import PackedTraffic
from atc_desktop.planner.kernel.obstacles.traffic import store_trajectory
from atc_desktop.planner.kernel.records import Leg, LegRange, Table, TimedPoint, array, as_table, table
from atc_desktop.planner.tables.trajectory import PackedTrajectory, as_flown, pack_flights
from atc_desktop.traffic.scenario import Scenario

Numbers = Table[int]


class TrafficTable:
    """Trajectories, each known by its number. They are flown by the bank angle of the settings."""

    def __init__(self, settings: Settings, flights: int, points: int) -> None:
        """Make room for about so many flights and route points. The table grows if there are more."""
        self._settings = settings
        self.trajectories: list[PackedTrajectory] = []
        self.most_points = 0
        points += 4 * flights
        legs = points * (8 if settings.flyable else 1)
        self.packed = PackedTraffic(table(LegRange, flights), table(Leg, legs), table(TimedPoint, points))

    def add(self, trajectory: PackedTrajectory) -> int:
        number, points = len(self.trajectories), trajectory.points
        flown = as_flown(trajectory, self._settings) if self._settings.flyable else points[:0]
        while not store_trajectory(self.packed, number, points, trajectory.direction, flown):
            self._grow(len(points) + len(flown))
        self.register(trajectory)
        return number

    def register(self, trajectory: PackedTrajectory) -> None:
        """Take note of a trajectory that the kernel has stored."""
        self.trajectories.append(trajectory)
        self.most_points = max(self.most_points, len(trajectory.points))

    def remove_from(self, number: int) -> None:
        del self.trajectories[number:]

    def callsign(self, number: int) -> str:
        return self.trajectories[number].flight.callsign

    def _grow(self, rows: int) -> None:
        """Double each table that may be too small for one more trajectory of so many rows."""
        count = len(self.trajectories)
        last = self.packed.ranges[count - 1] if count else table(LegRange, 1)[0]
        self.packed = PackedTraffic(
            _with_room(self.packed.ranges, count + 1),
            _with_room(self.packed.legs, last.last + rows),
            _with_room(self.packed.points, last.last_point + rows),
        )


def _with_room(rows: Table[Any], size: int) -> Table[Any]:
    return rows if size <= len(rows) else as_table(np.resize(array(rows), 2 * size))


class _ByIdentity:
    """A cache key for a scenario, since comparing two costs as much as packing one."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    def __hash__(self) -> int:
        return id(self.scenario)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ByIdentity) and other.scenario is self.scenario


def cleared_traffic(scenario: Scenario, settings: Settings) -> TrafficTable:
    """Every flight on its cleared route, numbered as in the scenario. It is shared, so add nothing to it."""
    return _cleared_traffic(_ByIdentity(scenario), settings.flyable, settings.bank_deg)


@lru_cache(maxsize=3)
def _cleared_traffic(key: _ByIdentity, flyable: bool, bank_deg: float) -> TrafficTable:
    settings = Settings(flyable=flyable, bank_deg=bank_deg)
    trajectories, points = pack_flights(key.scenario.flights, Pilot.assumed(settings))
    traffic = TrafficTable(settings, len(trajectories), len(points))
    for trajectory in trajectories:
        traffic.add(trajectory)
    return traffic
