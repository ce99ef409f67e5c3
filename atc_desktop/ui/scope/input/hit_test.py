"""What lies under the mouse."""

from typing import NamedTuple

import numpy as np
import shapely
from PySide6.QtCore import QPointF

from atc_desktop.model.airspace import Area
from atc_desktop.model.units import Floats, Point
from atc_desktop.ui.scope.layers.labels import Field
from atc_desktop.ui.scope.scope import Scope

_REACH_PX = 9
_ROUTE_REACH_PX = 6


class Target(NamedTuple):
    """`waypoint` and `leg` count along the route in hand. A field is one of the selected flight's label."""

    point: Point
    callsign: str | None = None
    is_label: bool = False
    field: Field | None = None
    waypoint: int | None = None
    leg: int | None = None
    zone: Area | None = None


def target_at(scope: Scope, pixel: QPointF) -> Target:
    frame, at = scope.frame, np.array([pixel.x(), pixel.y()])
    point, corners = frame.view.point(pixel), frame.view.pixels(frame.corners)
    if (waypoint := _nearest(corners[1:-1] - at, _REACH_PX)) is not None:
        return Target(point, waypoint=waypoint)
    if (row := _nearest(frame.view.pixels(frame.picture.points) - at, _REACH_PX)) is not None:
        return Target(point, frame.picture.flights[row].callsign)
    if (callsign := scope.labels.label_at(pixel, frame.marks.hovered)) is not None:
        field = scope.labels.field_at(callsign, pixel) if callsign == frame.selected else None
        return Target(point, callsign, is_label=True, field=field)
    if (leg := _nearest(_to_legs(corners, at), _ROUTE_REACH_PX)) is not None:
        return Target(point, leg=leg)
    zones = (zone for zone in frame.scenario.no_fly if shapely.contains_xy(zone.shape, *point))
    return Target(point, zone=min(zones, key=lambda zone: zone.shape.area, default=None))


def _nearest(offsets: Floats, reach_px: float) -> int | None:
    distances = np.hypot(*offsets.T)
    return int(distances.argmin()) if (distances <= reach_px).any() else None


def _to_legs(corners: Floats, at: Floats) -> Floats:
    """The offset from a pixel to the nearest place on each leg."""
    starts, legs = corners[:-1] - at, np.diff(corners, axis=0)
    share = -(starts * legs).sum(axis=1) / np.maximum((legs * legs).sum(axis=1), 1e-9)
    return np.asarray(starts + legs * share.clip(0, 1)[:, None])
