"""Turns the mouse on the scope into commands."""

from typing import Literal, NamedTuple

from PySide6.QtCore import QEvent, QLineF, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from atc_desktop.exercise.editing.no_fly_zones import with_new_no_fly_zone
from atc_desktop.exercise.wording import conflict_zone_tip, levels_text
from atc_desktop.ui.scope.input.drags import Drag, Measure, Pan, drag_of
from atc_desktop.ui.scope.input.hit_test import Target, target_at
from atc_desktop.ui.scope.scope import Scope

Tool = Literal["select", "measure", "zone"]
ZOOM_STEP = 1.25
_WHEEL_NOTCH = 120
_SAME_CORNER_PX = 8
_Button, _Cursor = Qt.MouseButton, Qt.CursorShape
_HINTS: dict[Tool, str] = {
    "measure": "Drag between two places or aircraft. Esc removes the line.",
    "zone": "Click each corner, then the first again or Enter. Backspace takes one back; Esc cancels.",
}


class Press(NamedTuple):
    button: Qt.MouseButton
    pixel: QPointF
    target: Target
    measures: bool


class Gestures(QObject):
    """Menus and dialogs are left to the window, which is told the target."""

    tool_changed = Signal()
    pointed = Signal(object)
    menu_asked = Signal(object, QPointF)
    field_clicked = Signal(object, QPointF)
    edit_asked = Signal()

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        self.tool: Tool = "select"
        self._scope, self._position, self._adviser = scope, scope.position, scope.adviser
        self._press: Press | None = None
        self._drag: Drag | None = None
        scope.setMouseTracking(True)
        scope.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        scope.installEventFilter(self)
        self._position.opened.connect(lambda: self.take_up("select"))
        for signal in (self._position.opened, self._position.selection_changed):
            signal.connect(self._let_go)
        for signal in (
            self._position.ticked,
            self._position.display_changed,
            self._adviser.explainer.changed,
        ):
            signal.connect(self._hover)

    def take_up(self, tool: Tool) -> None:
        self.tool, self._scope.marks.sketch = tool, ()
        if tool != "select":
            self._position.notice.emit(_HINTS[tool])
            self._scope.setFocus()
        self._hover()
        self._scope.refresh()
        self.tool_changed.emit()

    def cancel(self) -> None:
        """Give up one thing: the tool, or else the measuring line, or else the selection."""
        self._let_go()
        if self.tool != "select":
            self.take_up("select")
        elif self._scope.marks.ruler is not None:
            self._scope.marks.ruler = None
        else:
            self._position.select(None)
        self._scope.refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent):
            self._on_mouse(event)
        elif isinstance(event, QWheelEvent):
            self._scope.zoom(ZOOM_STEP ** (event.angleDelta().y() / _WHEEL_NOTCH), event.position())
        elif isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            return self._on_key(event.key())
        elif event.type() == QEvent.Type.Leave:
            self._scope.marks.cursor = None
            self._hover()
            self._scope.refresh()
            return False
        else:
            return False
        return True

    def _on_mouse(self, event: QMouseEvent) -> None:
        pixel, kind, press = event.position(), event.type(), self._press
        self._scope.marks.cursor = pixel
        if kind == QEvent.Type.MouseMove:
            if press is not None and not event.buttons() & press.button:
                self._let_go()
                self._scope.refresh()
            self._on_move(pixel)
        elif kind == QEvent.Type.MouseButtonRelease:
            if press is not None and event.button() == press.button:
                self._on_release(press, pixel)
        elif kind == QEvent.Type.MouseButtonDblClick and event.button() == _Button.LeftButton:
            self._on_double_click(pixel)
        elif self._drag is None:
            measures = self.tool == "measure" or bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._press = Press(event.button(), pixel, target_at(self._scope, pixel), measures)
        if self._drag is not None or kind != QEvent.Type.MouseMove:
            self._scope.refresh()
        self._hover()
        if self._scope.marks.tip or self._scope.marks.sketch:
            self._scope.update()

    def _on_move(self, pixel: QPointF) -> None:
        scope, press = self._scope, self._press
        self.pointed.emit(scope.view.point(pixel))
        if press is None:
            return
        if self._drag is None and QLineF(press.pixel, pixel).length() >= QApplication.startDragDistance() / 2:
            if press.button == _Button.LeftButton and press.measures:
                self._drag = Measure(scope, press.target)
            elif press.button == _Button.LeftButton and self.tool == "select":
                self._drag = drag_of(scope, press.target, press.pixel)
            else:
                self._drag = Pan(scope, press.target.point)
        if self._drag is not None:
            self._drag.move(pixel)

    def _on_release(self, press: Press, pixel: QPointF) -> None:
        drag, target = self._drag, press.target
        self._let_go()
        if drag is not None:
            drag.drop(pixel)
            if isinstance(drag, Measure):
                self.take_up("select")
        elif press.button == _Button.RightButton:
            self._select(target, keep=True)
            self.menu_asked.emit(target, pixel)
        elif press.button == _Button.LeftButton and self.tool == "zone":
            self._add_corner(pixel)
        elif press.button == _Button.LeftButton and self.tool == "select":
            if target.field is not None:
                self.field_clicked.emit(target.field, pixel)
            elif target.waypoint is None and target.leg is None:
                self._select(target, keep=False)

    def _select(self, target: Target, *, keep: bool) -> None:
        """On empty ground the selection is cleared, unless we are to `keep` it."""
        position = self._position
        if target.callsign in position.forecast.traffic.trajectories:
            if target.callsign != position.selected_callsign or self._adviser.query is None:
                position.select(target.callsign)
        elif target.zone is not None:
            position.select(None, no_fly_zone=target.zone)
        elif not keep and (position.selected_callsign or position.selected_no_fly_zone):
            position.select(None)

    def _on_double_click(self, pixel: QPointF) -> None:
        target = target_at(self._scope, pixel)
        if self.tool == "zone":
            self._close_sketch()
        elif target.waypoint is not None:
            self._adviser.remove_waypoint(target.waypoint)
        elif target.field is None and (target.callsign or target.zone):
            self._select(target, keep=True)
            self.edit_asked.emit()

    def _on_key(self, key: int) -> bool:
        if self.tool == "zone" and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._close_sketch()
        elif self.tool == "zone" and key == Qt.Key.Key_Backspace:
            self._scope.marks.sketch = self._scope.marks.sketch[:-1]
            self._scope.refresh()
        else:
            return False
        return True

    def _add_corner(self, pixel: QPointF) -> None:
        marks, view = self._scope.marks, self._scope.view
        is_near = [QLineF(view.pixel(corner), pixel).length() < _SAME_CORNER_PX for corner in marks.sketch]
        if len(is_near) > 2 and is_near[0]:
            self._close_sketch()
        elif not any(is_near):
            marks.sketch += (view.point(pixel),)

    def _close_sketch(self) -> None:
        """Corners that make no zone are kept, to be mended."""
        position, before, corners = self._position, self._position.scenario, self._scope.marks.sketch
        position.edit("Draw no-fly zone", lambda scenario: with_new_no_fly_zone(scenario, corners))
        if position.scenario is not before:
            self.take_up("select")
            position.notice.emit(
                f"{position.scenario.no_fly[-1].name} added. Double-click it to set name and levels."
            )

    def _let_go(self) -> None:
        self._press = self._drag = self._scope.marks.moving = None

    def _hover(self) -> None:
        scope, marks = self._scope, self._scope.marks
        lit, tip = (marks.hovered, marks.culprit), marks.tip
        if self._drag is not None:
            marks.culprit, marks.tip, shape = None, "", _Cursor.ClosedHandCursor
        elif marks.cursor is None or self.tool != "select":
            marks.hovered, marks.culprit, marks.tip = None, None, ""
            shape = _Cursor.ArrowCursor if self.tool == "select" else _Cursor.CrossCursor
        else:
            target = target_at(scope, marks.cursor)
            marks.hovered = target.callsign
            marks.culprit, marks.tip = self._explained(target)
            shape = self._cursor_over(target)
        if scope.cursor().shape() != shape:
            scope.setCursor(shape)
        if lit != (marks.hovered, marks.culprit):
            scope.refresh()
        elif tip != marks.tip:
            scope.update()

    def _cursor_over(self, target: Target) -> Qt.CursorShape:
        is_zone_in_hand = target.zone is not None and target.zone is self._position.selected_no_fly_zone
        if target.waypoint is not None or target.leg is not None or is_zone_in_hand:
            return _Cursor.OpenHandCursor
        return _Cursor.PointingHandCursor if target.callsign else _Cursor.ArrowCursor

    def _explained(self, target: Target) -> tuple[str | None, str]:
        """The flight to blame for a place, and the tip for it."""
        if target.callsign is not None:
            return None, ""
        if target.waypoint is not None:
            return None, "Drag to move, double-click to remove"
        position, explanation, now_s = (
            self._position,
            self._adviser.explainer.explanation,
            self._position.clock.now_s,
        )
        lines, culprit = [], None
        if target.zone is not None:
            lines.append(f"{target.zone.name} {levels_text(target.zone)}".strip())
        if (space := explanation.space) is not None:
            zone = (
                explanation.conflict_zone_at(target.point)
                if "zones" in position.preferences.overlays
                else None
            )
            if zone is not None:
                lines.append(conflict_zone_tip(zone, space, target.point, position.scenario, now_s))
                culprit = zone.callsign
            if why := space.why(target.point, now_s):
                lines.append(f"This cell: {why[0].lower()}{why[1:]}" if lines else why)
            lines += explanation.remarks(target.point)
        if target.leg is not None:
            lines.append("Drag to add a waypoint")
        return culprit, "\n".join(lines)
