"""What lies on top of the traffic: scale bar, range-and-bearing line, sketch and tip."""

import math

from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QPainter

from atc_desktop.exercise.wording import range_and_bearing
from atc_desktop.model.units import minutes_text
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer, draw_tag, polygon, tag_box, tag_size

_LONGEST_BAR_PX = 140


class InstrumentsLayer(Layer):
    def draw(self, painter: QPainter, frame: Frame) -> None:
        _draw_scale(painter, frame)
        _draw_ruler(painter, frame)
        _draw_sketch(painter, frame)
        cursor, tip = frame.marks.cursor, frame.marks.tip
        if tip and cursor is not None:
            is_low = cursor.y() + tag_size(tip).height() * 1.2 + 20 > frame.view.height
            draw_tag(painter, tag_box(frame, cursor, tip, (1, -1 if is_low else 1.3)), tip, theme.TEXT)


def _draw_scale(painter: QPainter, frame: Frame) -> None:
    longest_nmi = _LONGEST_BAR_PX / frame.view.scale
    power = 10.0 ** math.floor(math.log10(longest_nmi))
    length_nmi = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= longest_nmi)
    left, right, y = 16.5, 16.5 + round(length_nmi * frame.view.scale), frame.view.height - 16.5
    painter.setPen(theme.pen(theme.DIM))
    painter.drawPolyline([QPointF(left, y - 4), QPointF(left, y), QPointF(right, y), QPointF(right, y - 4)])
    painter.setFont(theme.mono(10))
    ahead = f"    circles: {minutes_text(frame.future.time_s - frame.now_s)} ahead" if frame.future else ""
    painter.drawText(QPointF(right + 8, y + 1), f"{length_nmi:g} NM{ahead}")


def _draw_ruler(painter: QPainter, frame: Frame) -> None:
    if frame.marks.ruler is None:
        return
    start, end = (frame.picture.point(end) if isinstance(end, str) else end for end in frame.marks.ruler)
    if start is None or end is None:
        return
    line = QLineF(frame.view.pixel(start), frame.view.pixel(end))
    painter.setPen(theme.pen(theme.TREE))
    painter.drawLine(line)
    for pixel in (line.p1(), line.p2()):
        painter.drawEllipse(pixel, 2, 2)
    text = range_and_bearing(start, end, frame.scenario)
    draw_tag(painter, tag_box(frame, line.center(), text, (0, 0)), text, theme.TREE)


def _draw_sketch(painter: QPainter, frame: Frame) -> None:
    marks = frame.marks
    if not marks.sketch:
        return
    outline = polygon(frame.view.pixels(marks.sketch))
    painter.setPen(theme.pen(theme.BLUE))
    for point in marks.sketch:
        painter.drawEllipse(frame.view.pixel(point), 3, 3)
    if marks.cursor is not None:
        outline.append(marks.cursor)
    painter.setBrush(theme.colour(theme.NO_FLY, 0.15))
    painter.drawPolygon(outline)
