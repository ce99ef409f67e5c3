"""What dragging does, for each thing that can be dragged."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable

from PySide6.QtCore import QLineF, QPointF

from atc_desktop.exercise.clearing.choices import heading_towards
from atc_desktop.exercise.clock import clock_text
from atc_desktop.exercise.editing.conflicts import moved_in_time
from atc_desktop.exercise.editing.no_fly_zones import moved_no_fly_zone, replace_no_fly_zone
from atc_desktop.model.airspace import Area, Fix
from atc_desktop.model.clearance import Heading, Instruction
from atc_desktop.model.units import Point
from atc_desktop.traffic.filed_route import direct_to, waypoints_ahead
from atc_desktop.ui.scope.input.hit_test import Hit, hit_test
from atc_desktop.ui.scope.scope import Scope

_SNAP_PX = 8
_SHORTEST_VECTOR_PX = 30


class Drag(ABC):
    def __init__(self, scope: Scope) -> None:
        self.scope = scope

    @abstractmethod
    def move(self, pixel: QPointF) -> None: ...

    def drop(self, pixel: QPointF) -> None:
        self.move(pixel)


class PanDrag(Drag):
    def __init__(self, scope: Scope, point: Point) -> None:
        super().__init__(scope)
        self._point = point

    def move(self, pixel: QPointF) -> None:
        self.scope.set_viewport(self.scope.viewport.panned_to(self._point, pixel))


class LabelDrag(Drag):
    def __init__(self, scope: Scope, callsign: str, pixel: QPointF) -> None:
        super().__init__(scope)
        self._callsign, self._grab_offset = callsign, scope.labels.corners[callsign] - pixel

    def move(self, pixel: QPointF) -> None:
        if (point := self.scope.frame.picture.point(self._callsign)) is not None:
            offset = pixel + self._grab_offset - self.scope.viewport.pixel(point)
            self.scope.labels.placement.dragged[self._callsign] = offset.x(), offset.y()


class WaypointDrag(Drag):
    """Moves a waypoint of the editable route. One that is not yet there `is_new`, and is put in."""

    def __init__(self, scope: Scope, index: int, *, is_new: bool) -> None:
        super().__init__(scope)
        waypoints = scope.adviser.editable_corners[1:-1]
        self._before, self._after = waypoints[:index], waypoints[index + (not is_new) :]

    def move(self, pixel: QPointF) -> None:
        fix = _usable_fix_near(self.scope, pixel)
        point = self.scope.viewport.point(pixel) if fix is None else fix.point
        self.scope.adviser.probe((*self._before, point, *self._after), len(self._before))


class HeadingDrag(Drag):
    """From the selected aircraft: a round heading, or direct to a fix. Dropped back there, nothing."""

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        self._before = scope.adviser.query

    def move(self, pixel: QPointF) -> None:
        adviser, clearance = self.scope.adviser, self._clearance(pixel)
        if clearance is None and adviser.query is not None and adviser.query.kind == "clearance":
            adviser.amend(self._before)
        elif clearance is not None and (adviser.query is None or adviser.query.instructions != clearance):
            adviser.try_clearance(clearance, "drag")

    def drop(self, pixel: QPointF) -> None:
        if (clearance := self._clearance(pixel)) is None:
            self.move(pixel)
        else:
            self.scope.adviser.try_clearance(clearance, "drag", is_ordered=True)

    def _clearance(self, pixel: QPointF) -> tuple[Instruction, ...] | None:
        scope, flight = self.scope, self.scope.position.selected_flight
        here = flight and scope.frame.picture.point(flight.callsign)
        if not flight or not here or QLineF(scope.viewport.pixel(here), pixel).length() < _SHORTEST_VECTOR_PX:
            return None
        if fix := _usable_fix_near(scope, pixel):
            return (direct_to(fix, flight, scope.position.scenario, 0.0),)
        point, now_s = scope.viewport.point(pixel), scope.position.clock.now_s
        return (Heading(0.0, heading_towards(flight, scope.position.scenario, now_s, point)),)


def _usable_fix_near(scope: Scope, pixel: QPointF) -> Fix | None:
    """One of the selected flight's waypoints, or a fix that is on the screen."""
    position, flight, now_s = scope.position, scope.position.selected_flight, scope.position.clock.now_s
    fixes = waypoints_ahead(flight, now_s) if flight else []
    fixes += position.scenario.fixes if "fixes" in position.preferences.overlays else ()
    return fix_near(scope, pixel, fixes)


def fix_near(scope: Scope, pixel: QPointF, fixes: Iterable[Fix]) -> Fix | None:
    point = scope.viewport.point(pixel)
    nearest = min(fixes, key=lambda fix: math.dist(fix.point, point), default=None)
    return nearest if nearest and math.dist(nearest.point, point) * scope.viewport.scale <= _SNAP_PX else None


class EntryTimeDrag(Drag):
    """The aircraft follows the mouse along its route. The whole drag is one edit."""

    def __init__(self, scope: Scope, callsign: str, pixel: QPointF) -> None:
        super().__init__(scope)
        self._flight, self._is_continued = scope.position.scenario.flight(callsign), False
        self._grab_offset = scope.viewport.pixel(scope.frame.picture.point(callsign) or (0, 0)) - pixel

    def move(self, pixel: QPointF) -> None:
        position, point = self.scope.position, self.scope.viewport.point(pixel + self._grab_offset)
        moved, done = moved_in_time(self._flight, position.clock.now_s, point), len(position.exercise.done)
        position.edit(
            f"Retime {moved.callsign}",
            lambda scenario: scenario.with_flights(moved),
            is_continued=self._is_continued,
        )
        self._is_continued |= len(position.exercise.done) > done
        position.notice.emit(f"{moved.callsign} enters at {clock_text(moved.start_s)}")


class NoFlyZoneDrag(Drag):
    def __init__(self, scope: Scope, no_fly_zone: Area, point: Point) -> None:
        super().__init__(scope)
        self._no_fly_zone, self._point = no_fly_zone, point

    def move(self, pixel: QPointF) -> None:
        self.scope.pointer.dragged_no_fly_zone = self._moved(pixel)

    def drop(self, pixel: QPointF) -> None:
        position, no_fly_zone = self.scope.position, self._moved(pixel)
        position.edit(
            f"Move {no_fly_zone.name}",
            lambda scenario: replace_no_fly_zone(scenario, self._no_fly_zone, no_fly_zone),
        )
        if no_fly_zone in position.scenario.no_fly:
            position.select(None, no_fly_zone=no_fly_zone)

    def _moved(self, pixel: QPointF) -> Area:
        return moved_no_fly_zone(self._no_fly_zone, self._point, self.scope.viewport.point(pixel))


class MeasureDrag(Drag):
    """An end that is put on an aircraft follows it."""

    def __init__(self, scope: Scope, start: Hit) -> None:
        super().__init__(scope)
        self._start = start.callsign or start.point

    def move(self, pixel: QPointF) -> None:
        end = hit_test(self.scope, pixel)
        is_on_other = end.callsign is not None and end.callsign != self._start and not end.is_label
        self.scope.pointer.range_line = self._start, (end.callsign if is_on_other else None) or end.point


def start_drag(scope: Scope, hit: Hit, pixel: QPointF) -> Drag:
    """A no-fly zone must be selected before it moves, so that the scope can be panned from anywhere."""
    corner_count = len(scope.adviser.editable_corners)
    if hit.waypoint is not None and hit.waypoint < corner_count - 2:
        return WaypointDrag(scope, hit.waypoint, is_new=False)
    if hit.leg is not None and hit.leg < corner_count - 1:
        return WaypointDrag(scope, hit.leg, is_new=True)
    if hit.is_label and hit.callsign in scope.labels.boxes and hit.callsign is not None:
        return LabelDrag(scope, hit.callsign, pixel)
    if (
        hit.callsign is not None
        and hit.callsign == scope.position.selected_callsign
        and scope.position.is_planner_ready
        and scope.position.aids.can_clear
    ):
        return HeadingDrag(scope)
    if hit.no_fly_zone is not None and hit.no_fly_zone is scope.position.selected_no_fly_zone:
        return NoFlyZoneDrag(scope, hit.no_fly_zone, hit.point)
    return PanDrag(scope, hit.point)
