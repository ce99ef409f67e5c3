"""The motion of a no-fly zone as files give it: a true direction and a speed."""

import math
from dataclasses import replace
from typing import NamedTuple, Self

from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_DRIFT_KT, require_between
from atc_desktop.model.projection import Projection
from atc_desktop.model.units import ahead, heading_deg, point_of

# Fine enough not to matter, yet typed numbers come back as they were typed.
DECIMALS = 8


class Drift(NamedTuple):
    """The direction is true in the middle of the zone, where it starts."""

    toward_deg: float
    speed_kt: float

    @classmethod
    def of(cls, area: Area, projection: Projection | None) -> Self | None:
        if not area.velocity_kt:
            return None
        toward_deg = heading_deg((0, 0), point_of(area.velocity_kt)) - _north_deg(area, projection)
        return cls(tidy_degrees(toward_deg), round(abs(area.velocity_kt), DECIMALS))


def drifting(area: Area, drift: Drift | None, projection: Projection | None) -> Area:
    if drift is None:
        return area
    if not math.isfinite(drift.toward_deg):
        raise InputError(f"the direction in which {area.name} moves must be a number")
    require_between(f"the speed of {area.name} in knots", drift.speed_kt, 0, MAX_DRIFT_KT)
    toward_deg = drift.toward_deg + _north_deg(area, projection)
    return replace(area, velocity_kt=complex(*ahead((0, 0), toward_deg, drift.speed_kt)))


def tidy_degrees(direction_deg: float) -> float:
    return round(round(direction_deg, DECIMALS) % 360, DECIMALS)


def _north_deg(area: Area, projection: Projection | None) -> float:
    return 0.0 if projection is None else projection.north_deg((area.shape.centroid.x, area.shape.centroid.y))
