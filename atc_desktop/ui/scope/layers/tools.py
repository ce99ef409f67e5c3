"""What lies on top of the traffic: scales, range-and-bearing line, unfinished no-fly zone and tip."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QPainter

from atc_desktop.exercise.wording import range_and_bearing
from atc_desktop.model.units import minutes_text
from atc_desktop.ui import theme
from atc_desktop.ui.scope.drawing import arrows, polygon
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer
from atc_desktop.ui.scope.layers.wind import HEAD_PX, PX_A_KNOT, has_wind_arrows
from atc_desktop.ui.scope.tags import draw_tag, tag_box, tag_size

_LONGEST_BAR_PX = 140
_WIND_SCALE_KT = 100


class ToolsLayer(Layer):
    def draw(self, painter: QPainter, frame: Frame) -> None:
        _draw_scale(painter, frame)
        _draw_wind_scale(painter, frame)
        _draw_range_line(painter, frame)
        _draw_unfinished_no_fly_zone(painter, frame)
        cursor, tip = frame.pointer.cursor, frame.pointer.tip
        if tip and cursor is not None:
            is_low = cursor.y() + tag_size(tip).height() * 1.2 + 20 > frame.viewport.height
            draw_tag(painter, tag_box(frame, cursor, tip, (1, -1 if is_low else 1.3)), tip, theme.TEXT)


def _draw_scale(painter: QPainter, frame: Frame) -> None:
    longest_nmi = _LONGEST_BAR_PX / frame.viewport.scale
    power = 10.0 ** math.floor(math.log10(longest_nmi))
    length_nmi = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= longest_nmi)
    left, right, y = 16.5, 16.5 + round(length_nmi * frame.viewport.scale), frame.viewport.height - 16.5
    painter.setPen(theme.pen(theme.DIM))
    painter.drawPolyline([QPointF(left, y - 4), QPointF(left, y), QPointF(right, y), QPointF(right, y - 4)])
    painter.setFont(theme.mono(10))
    future = frame.look_ahead_picture
    ahead = f"    circles: {minutes_text(future.time_s - frame.now_s)} ahead" if future else ""
    if future and (error_pct := frame.preferences.settings.speed_error_pct):
        ahead += f", stretched by a speed error of ±{error_pct:g}%"
    painter.drawText(QPointF(right + 8, y + 1), f"{length_nmi:g} NM{ahead}")


def _draw_wind_scale(painter: QPainter, frame: Frame) -> None:
    if has_wind_arrows(frame):
        left, right, y = 16.5, 16.5 + _WIND_SCALE_KT * PX_A_KNOT, frame.viewport.height - 36.5
        level = "" if len(frame.scenario.wind.levels) == 1 else f" at FL{frame.wind_level:03.0f}"
        painter.setPen(theme.pen(theme.WIND))
        painter.drawLines(arrows(np.array([[left, y]]), np.array([[right, y]]), HEAD_PX))
        painter.drawText(QPointF(right + 8, y + 4), f"{_WIND_SCALE_KT} kt of wind{level}")


def _draw_range_line(painter: QPainter, frame: Frame) -> None:
    if frame.pointer.range_line is None:
        return
    start, end = (
        frame.picture.point(end) if isinstance(end, str) else end for end in frame.pointer.range_line
    )
    if start is None or end is None:
        return
    line = QLineF(frame.viewport.pixel(start), frame.viewport.pixel(end))
    painter.setPen(theme.pen(theme.YELLOW))
    painter.drawLine(line)
    for pixel in (line.p1(), line.p2()):
        painter.drawEllipse(pixel, 2, 2)
    text = range_and_bearing(start, end, frame.scenario)
    draw_tag(painter, tag_box(frame, line.center(), text, (0, 0)), text, theme.YELLOW)


def _draw_unfinished_no_fly_zone(painter: QPainter, frame: Frame) -> None:
    pointer = frame.pointer
    if not pointer.drawn_corners:
        return
    outline = polygon(frame.viewport.pixels(pointer.drawn_corners))
    painter.setPen(theme.pen(theme.BLUE))
    for point in pointer.drawn_corners:
        painter.drawEllipse(frame.viewport.pixel(point), 3, 3)
    if pointer.cursor is not None:
        outline.append(pointer.cursor)
    painter.setBrush(theme.colour(theme.NO_FLY, 0.15))
    painter.drawPolygon(outline)
