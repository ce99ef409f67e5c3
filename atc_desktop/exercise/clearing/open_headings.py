"""What the controller must be reminded of while a flight is left on a heading."""

from typing import NamedTuple

import numpy as np
import shapely

from atc_desktop.model.trajectory import TIME, Trajectory, X, Y
from atc_desktop.planner import Request, probe_clearance
from atc_desktop.traffic.filed_route import own_navigation

_STEP_S = 2.0


class OpenHeading(NamedTuple):
    """Whether a flight on a heading could rejoin its route now, and when it otherwise leaves the sector."""

    is_direct_clear: bool
    leaves_s: float


def open_heading(request: Request, flown: Trajectory) -> OpenHeading:
    times_s = np.arange(min(request.now_s or 0.0, flown.end_s - _STEP_S), flown.end_s, _STEP_S)
    x, y = (np.interp(times_s, flown.rows[:, TIME], flown.rows[:, axis]) for axis in (X, Y))
    inside = shapely.intersects_xy(request.scenario.sector.shape, x, y)
    leaving = np.flatnonzero(inside[:-1] & ~inside[1:])
    direct = probe_clearance(request, [own_navigation(request.flight, request.scenario, request.from_s)])
    is_clear = direct.resolution.status == "rerouted" and not direct.conflicts
    return OpenHeading(is_clear, float(times_s[leaving[0] if len(leaving) else 0]))
