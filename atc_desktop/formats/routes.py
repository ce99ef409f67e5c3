"""Operations on imported routes and levels that several traffic readers share."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from atc_desktop.model.route import Waypoint
from atc_desktop.model.units import Floats

# Controllers take an aircraft within 200 ft of its level to be holding it.
LEVEL_HOLD_TOLERANCE_FL = 2.0
SHORTEST_LEG_NMI = 0.01


def nearest_thousand_ft(level: ArrayLike) -> Floats:
    """The nearest whole thousand feet."""
    return np.round(np.asarray(level, dtype=float), -1)


def without_repeated_waypoints(route: Sequence[Waypoint]) -> tuple[Waypoint, ...]:
    """Of two points in the same place, the later gives the speed of the next leg."""
    kept: list[Waypoint] = []
    for waypoint in route:
        if kept and math.dist(kept[-1].point, waypoint.point) < SHORTEST_LEG_NMI:
            kept[-1] = replace(waypoint, point=kept[-1].point, name=waypoint.name or kept[-1].name)
        else:
            kept.append(waypoint)
    return tuple(kept)
