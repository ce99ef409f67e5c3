"""The bar along which the clock can be dragged."""

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from atc_desktop.exercise.clock import clock_text
from atc_desktop.exercise.timeline import Mark
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.ui import theme

_MARGIN_PX = 10
_NEAR_PX = 4
_KEY_STEP_S = 10.0
_MOST_NAMED = 5
MARK_COLOURS = {
    "entry": theme.FIX,
    "conflict": theme.AMBER,
    "clearance": theme.BLUE,
    "loss": theme.RED,
    "no-fly zone": theme.RED,
    "exit level": theme.EXIT_LEVEL,
    "dismissed": theme.DIM,
}


class TimelineBar(QWidget):
    """Entries are ticks below the line, conflicts triangles above it, and clearances dots on it.

    In a debrief, a loss of separation is a cross, and a missed exit level a square.
    """

    def __init__(self, position: WorkingPosition, marks: Sequence[Mark] = ()) -> None:
        super().__init__()
        self._position, self.marks, self._drawn_x = position, marks, 0
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setMinimumSize(80, 22)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName("Timeline")
        position.ticked.connect(self._on_tick)

    def show_marks(self, marks: Sequence[Mark]) -> None:
        self.marks = marks
        self.update()

    def x_of(self, time_s: float) -> float:
        start_s, end_s = self._position.span_s
        return _MARGIN_PX + min(max((time_s - start_s) / max(end_s - start_s, 1), 0), 1) * (
            self.width() - 2 * _MARGIN_PX
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._position.seek(self._time_at(event.position().x()), is_final=False)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x = event.position().x()
        if event.buttons() & Qt.MouseButton.LeftButton:
            self._position.seek(self._time_at(x), is_final=False)
        near = [mark for mark in self.marks if abs(self.x_of(mark.time_s) - x) <= _NEAR_PX]
        named = sorted(near, key=lambda mark: mark.kind == "entry")[:_MOST_NAMED]
        lines = [f"Drag to {clock_text(self._time_at(x))}", *(mark.text for mark in named)]
        QToolTip.showText(
            event.globalPosition().toPoint(), f"<nobr>{'<br>'.join(map(escape, lines))}</nobr>", self
        )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._position.seek(self._time_at(event.position().x()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if steps := {Qt.Key.Key_Left.value: -1, Qt.Key.Key_Right.value: 1}.get(event.key()):
            self._position.seek(self._position.clock.now_s + steps * _KEY_STEP_S)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        y, self._drawn_x = self.height() / 2, round(self.x_of(self._position.clock.now_s))
        with QPainter(self) as painter:
            painter.fillRect(
                QRectF(_MARGIN_PX, y - 1, self.width() - 2 * _MARGIN_PX, 2), theme.colour(theme.BORDER)
            )
            painter.fillRect(
                QRectF(_MARGIN_PX, y - 1, self._drawn_x - _MARGIN_PX, 2), theme.colour(theme.OUTLINE)
            )
            places = dict.fromkeys((mark.kind, round(self.x_of(mark.time_s))) for mark in self.marks)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for kind, x in places:
                colour = MARK_COLOURS[kind]
                painter.setPen(theme.pen(colour))
                painter.setBrush(theme.colour(colour))
                if kind == "entry":
                    painter.drawLine(QLineF(x + 0.5, y + 3, x + 0.5, y + 7))
                elif kind == "conflict":
                    painter.drawPolygon([QPointF(x - 2.5, y - 8), QPointF(x + 2.5, y - 8), QPointF(x, y - 3)])
                elif kind in ("loss", "no-fly zone"):
                    painter.setPen(theme.pen(colour, width=2))
                    painter.drawLines(
                        [QLineF(x - 3, y + 3, x + 3, y + 9), QLineF(x + 3, y + 3, x - 3, y + 9)]
                    )
                elif kind == "exit level":
                    painter.drawRect(QRectF(x - 2, y + 4, 4, 4))
                else:
                    painter.drawEllipse(QPointF(x, y), 2.5, 2.5)
            handle = theme.colour(theme.WHITE if self.hasFocus() else theme.TEXT)
            painter.fillRect(QRectF(self._drawn_x - 1.5, y - 8, 3, 16), handle)

    def _time_at(self, x: float) -> float:
        start_s, end_s = self._position.span_s
        share = min(max((x - _MARGIN_PX) / (self.width() - 2 * _MARGIN_PX), 0), 1)
        return float(round(start_s + share * (end_s - start_s)))

    def _on_tick(self) -> None:
        if round(self.x_of(self._position.clock.now_s)) != self._drawn_x:
            self.update()
