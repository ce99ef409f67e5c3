"""Where separation will be lost, and the closest approach of the chosen pair."""

from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter

from atc_desktop.exercise.alerts import Alert
from atc_desktop.model.units import minutes_text
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame, alert_colour
from atc_desktop.ui.scope.layer import Layer, draw_tag, tag_box
from atc_desktop.ui.scope.routes import draw_trajectory


class ConflictsLayer(Layer):
    def draw(self, painter: QPainter, frame: Frame) -> None:
        for conflict in frame.proposal.conflicts if frame.proposal else ():
            _draw_approach(
                painter, frame, Alert(conflict, conflict.start_s - frame.now_s, conflict.closest_nmi)
            )
        if frame.pair is not None and not (frame.proposal and frame.proposal.kind == "probe"):
            conflict = frame.pair.conflict
            painter.setPen(theme.pen(alert_colour(frame.pair), 0.8))
            for callsign in frame.pair.callsigns:
                trajectory = frame.traffic.trajectories[callsign]
                draw_trajectory(painter, frame, trajectory, frame.now_s, conflict.closest_s)
            _draw_approach(painter, frame, frame.pair)


def _draw_approach(painter: QPainter, frame: Frame, alert: Alert) -> None:
    conflict, name = alert.conflict, alert_colour(alert)
    if conflict.closest_s < frame.now_s:
        return
    line = QLineF(*(frame.view.pixel(point) for point in conflict.points))
    painter.setPen(theme.pen(name, width=1.5))
    painter.setBrush(theme.colour(name))
    painter.drawLine(line)
    for end in (line.p1(), line.p2()):
        painter.drawEllipse(end, 2, 2)
    what = conflict.other if conflict.is_zone else alert.what
    text = f"{what} in {minutes_text(conflict.closest_s - frame.now_s)}"
    draw_tag(painter, tag_box(frame, line.center(), text), text, name)
