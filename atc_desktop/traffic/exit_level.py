"""The level at which a flight is to leave the sector, and whether it will."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from atc_desktop.model.airspace import Area
from atc_desktop.model.trajectory import LEVEL, TIME, Trajectory
from atc_desktop.traffic.flight import Flight

TOLERANCE_LEVELS = 3.0
_ON_BOUNDARY_NMI = 0.1
_LEVELS_APART = 10


class ExitLevel(NamedTuple):
    """The `level` to clear a flight to, and the range in which it may leave.

    It is the flight's own exit level if it `is_promised` to the next sector. Otherwise it is where the levels
    filed on its route would have brought it, and the range runs on as far as those do.
    """

    level: float
    lowest: float
    highest: float
    is_promised: bool

    def levels_off(self, level: float) -> float:
        """How far a level is from the range. Within 300 ft it is not off at all."""
        off = max(self.lowest - level, level - self.highest)
        return off if off > TOLERANCE_LEVELS + 1e-6 else 0.0


def exit_level_of(flight: Flight, sector: Area) -> ExitLevel | None:
    """The level at which a flight is to leave. None if any will do."""
    if flight.exit_level is not None:
        return ExitLevel(flight.exit_level, flight.exit_level, flight.exit_level, is_promised=True)
    levels = [waypoint.level for waypoint in flight.route]
    if max(levels) - min(levels) <= TOLERANCE_LEVELS:
        return None
    filed = flight.as_filed.trajectory
    onward = filed.between(leaving_s(filed, sector), math.inf)[:, LEVEL]
    level = round(float(onward[0]), -1)
    if abs(level - onward[0]) > TOLERANCE_LEVELS:  # it leaves in the middle of a climb or a descent
        is_climbing = onward[0] > filed.state_at(leaving_s(filed, sector) - 1).level
        level = float(_LEVELS_APART * (math.ceil if is_climbing else math.floor)(onward[0] / _LEVELS_APART))
    return ExitLevel(
        level, min(level, float(onward.min())), max(level, float(onward.max())), is_promised=False
    )


def leaving_s(trajectory: Trajectory, sector: Area) -> float:
    """When an aircraft last crosses the sector's outline, or else when its flight ends."""
    points, times_s = trajectory.points, trajectory.rows[:, TIME]
    if shapely.dwithin(sector.shape, shapely.Point(points[-1]), _ON_BOUNDARY_NMI):
        return trajectory.end_s
    legs = np.asarray(shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)))
    inside = np.flatnonzero(shapely.intersects(legs, sector.shape))
    if not len(inside):
        return trajectory.end_s
    leg = int(inside[-1])
    crossings = shapely.get_coordinates(shapely.intersection(legs[leg], sector.shape))
    share = np.hypot(*(crossings - points[leg]).T).max(initial=0) / math.dist(points[leg], points[leg + 1])
    return float(times_s[leg] + share * (times_s[leg + 1] - times_s[leg]))


def leaving_level(trajectory: Trajectory, sector: Area) -> float:
    return trajectory.state_at(leaving_s(trajectory, sector)).level


def misses_exit_level(flight: Flight, trajectory: Trajectory, sector: Area) -> bool:
    """Whether a flight that flies a trajectory leaves more than 300 ft from the exit level that it has."""
    if flight.exit_level is None:
        return False
    return abs(leaving_level(trajectory, sector) - flight.exit_level) > TOLERANCE_LEVELS + 1e-6


def last_start_s(flight: Flight, level: float, sector: Area, from_s: float) -> float:
    """The last moment at which a flight can start for a level and still be there when it leaves."""
    trajectory = flight.trajectory
    exit_s = leaving_s(trajectory, sector)
    times_s = np.linspace(min(max(from_s, trajectory.start_s), exit_s), exit_s)
    levels = trajectory.sampled(times_s)[1].tolist()
    starts_s = [exit_s - flight.performance.time_to_change_s(each, level) for each in levels]
    return next(
        (start_s for start_s, at_s in zip(starts_s, times_s[1:], strict=False) if start_s < at_s),
        starts_s[-1],
    )
