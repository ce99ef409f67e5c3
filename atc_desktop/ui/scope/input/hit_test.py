"""What lies under the mouse."""

from typing import NamedTuple

import numpy as np
import shapely
from PySide6.QtCore import QPointF

from atc_desktop.exercise.clearing.choices import LabelField
from atc_desktop.exercise.editing.no_fly_zones import shown_offset
from atc_desktop.model.airspace import Area
from atc_desktop.model.units import Floats, Point, point_of
from atc_desktop.ui.scope.scope import Scope

_HIT_RADIUS_PX = 9
_LEG_HIT_RADIUS_PX = 6


class Hit(NamedTuple):
    """`waypoint` and `leg` count along the editable route. A field is one of the selected flight's label."""

    point: Point
    callsign: str | None = None
    is_label: bool = False
    field: LabelField | None = None
    waypoint: int | None = None
    leg: int | None = None
    no_fly_zone: Area | None = None


def hit_test(scope: Scope, pixel: QPointF) -> Hit:
    frame, cursor = scope.frame, np.array([pixel.x(), pixel.y()])
    point, corners = frame.viewport.point(pixel), frame.viewport.pixels(frame.editable_corners)
    if (waypoint := _nearest(corners[1:-1] - cursor, _HIT_RADIUS_PX)) is not None:
        return Hit(point, waypoint=waypoint)
    if (row := _nearest(frame.viewport.pixels(frame.picture.points) - cursor, _HIT_RADIUS_PX)) is not None:
        return Hit(point, frame.picture.flights[row].callsign)
    if (callsign := scope.labels.label_at(pixel, frame.pointer.hovered_callsign)) is not None:
        field = scope.labels.field_at(callsign, pixel) if callsign == frame.selected_callsign else None
        return Hit(point, callsign, is_label=True, field=field)
    if (leg := _nearest(_offsets_to_legs(corners, cursor), _LEG_HIT_RADIUS_PX)) is not None:
        return Hit(point, leg=leg)
    under = (each for each in frame.scenario.no_fly if _is_shown_over(each, point, frame.look_ahead_time_s))
    return Hit(point, no_fly_zone=min(under, key=lambda each: each.shape.area, default=None))


def _is_shown_over(no_fly_zone: Area, point: Point, time_s: float) -> bool:
    unmoved = point_of(complex(*point) - shown_offset(no_fly_zone, time_s))
    return time_s <= no_fly_zone.hours[1] and bool(shapely.contains_xy(no_fly_zone.shape, *unmoved))


def _nearest(offsets: Floats, radius_px: float) -> int | None:
    distances = np.hypot(*offsets.T)
    return int(distances.argmin()) if (distances <= radius_px).any() else None


def _offsets_to_legs(corners: Floats, cursor: Floats) -> Floats:
    """The offset from a pixel to the nearest point on each leg."""
    starts, legs = corners[:-1] - cursor, np.diff(corners, axis=0)
    share = -(starts * legs).sum(axis=1) / np.maximum((legs * legs).sum(axis=1), 1e-9)
    return np.asarray(starts + legs * share.clip(0, 1)[:, None])
