"""What dragging does, for each thing that can be dragged."""

from abc import ABC, abstractmethod

from PySide6.QtCore import QPointF

from atc_desktop.exercise.editing.no_fly_zones import moved_no_fly_zone, replace_no_fly_zone
from atc_desktop.model.airspace import Area
from atc_desktop.model.units import Point
from atc_desktop.ui.scope.input.hit_test import Target, target_at
from atc_desktop.ui.scope.scope import Scope


class Drag(ABC):
    def __init__(self, scope: Scope) -> None:
        self.scope = scope

    @abstractmethod
    def move(self, pixel: QPointF) -> None: ...

    def drop(self, pixel: QPointF) -> None:
        self.move(pixel)


class Pan(Drag):
    def __init__(self, scope: Scope, point: Point) -> None:
        super().__init__(scope)
        self._point = point

    def move(self, pixel: QPointF) -> None:
        self.scope.set_view(self.scope.view.holding(self._point, pixel))


class LabelDrag(Drag):
    def __init__(self, scope: Scope, callsign: str, pixel: QPointF) -> None:
        super().__init__(scope)
        self._callsign, self._grip = callsign, scope.labels.boxes[callsign].topLeft() - pixel

    def move(self, pixel: QPointF) -> None:
        if (point := self.scope.frame.picture.point(self._callsign)) is not None:
            offset = pixel + self._grip - self.scope.view.pixel(point)
            self.scope.labels.placement.dragged[self._callsign] = offset.x(), offset.y()


class WaypointDrag(Drag):
    """Moves a waypoint of the route in hand. One that is not yet there `is_new`, and is put in."""

    def __init__(self, scope: Scope, index: int, *, is_new: bool) -> None:
        super().__init__(scope)
        waypoints = scope.adviser.editable_corners[1:-1]
        self._before, self._after = waypoints[:index], waypoints[index + (not is_new) :]

    def move(self, pixel: QPointF) -> None:
        self.scope.adviser.probe(
            (*self._before, self.scope.view.point(pixel), *self._after), len(self._before)
        )


class ZoneDrag(Drag):
    def __init__(self, scope: Scope, zone: Area, point: Point) -> None:
        super().__init__(scope)
        self._zone, self._point = zone, point

    def move(self, pixel: QPointF) -> None:
        self.scope.marks.moving = self._moved(pixel)

    def drop(self, pixel: QPointF) -> None:
        position, zone = self.scope.position, self._moved(pixel)
        position.edit(f"Move {zone.name}", lambda scenario: replace_no_fly_zone(scenario, self._zone, zone))
        if zone in position.scenario.no_fly:
            position.select(None, no_fly_zone=zone)

    def _moved(self, pixel: QPointF) -> Area:
        return moved_no_fly_zone(self._zone, self._point, self.scope.view.point(pixel))


class Measure(Drag):
    """An end that is put on an aircraft follows it."""

    def __init__(self, scope: Scope, start: Target) -> None:
        super().__init__(scope)
        self._start = start.callsign or start.point

    def move(self, pixel: QPointF) -> None:
        end = target_at(self.scope, pixel)
        is_on_other = end.callsign is not None and end.callsign != self._start and not end.is_label
        self.scope.marks.ruler = self._start, (end.callsign if is_on_other else None) or end.point


def drag_of(scope: Scope, target: Target, pixel: QPointF) -> Drag:
    """A zone must be selected before it moves, so that the scope can be panned from anywhere."""
    corner_count = len(scope.adviser.editable_corners)
    if target.waypoint is not None and target.waypoint < corner_count - 2:
        return WaypointDrag(scope, target.waypoint, is_new=False)
    if target.leg is not None and target.leg < corner_count - 1:
        return WaypointDrag(scope, target.leg, is_new=True)
    if target.is_label and target.callsign in scope.labels.boxes and target.callsign is not None:
        return LabelDrag(scope, target.callsign, pixel)
    if target.zone is not None and target.zone is scope.position.selected_no_fly_zone:
        return ZoneDrag(scope, target.zone, target.point)
    return Pan(scope, target.point)
