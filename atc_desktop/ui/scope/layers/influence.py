"""The flight or no-fly zone that the mouse is over on the card, at its closest to the proposed route."""

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from atc_desktop.model.units import minutes_text
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer
from atc_desktop.ui.scope.layers.routes import draw_trajectory
from atc_desktop.ui.scope.tags import draw_tag, tag_box


class InfluenceLayer(Layer):
    def draw(self, painter: QPainter, frame: Frame) -> None:
        if (lit := frame.lit_influence) is None:
            return
        line = QLineF(*(frame.viewport.pixel(point) for point in lit.points))
        painter.setPen(theme.pen(theme.YELLOW, width=1.5))
        if not lit.is_no_fly_zone and lit.name in frame.traffic.trajectories:
            draw_trajectory(painter, frame, frame.traffic.trajectories[lit.name], frame.now_s, lit.time_s)
        painter.drawLine(line)
        painter.setBrush(theme.colour(theme.BACKGROUND))
        for pixel in (line.p1(),) if lit.is_no_fly_zone else (line.p1(), line.p2()):
            painter.drawRect(QRectF(pixel - QPointF(4, 4), pixel + QPointF(4, 4)))
        text = f"{lit.text}\nin {minutes_text(lit.time_s - frame.now_s)}"
        side = (1 if line.dx() < 0 else -1, 1 if line.dy() < 0 else -1)
        draw_tag(painter, tag_box(frame, line.p1(), text, side), text, theme.YELLOW)
