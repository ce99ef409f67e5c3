"""Where separation will be lost, and the closest approach of the selected pair."""

from collections.abc import Iterator

import numpy as np
import shapely
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from atc_desktop.exercise.advising.proposal import OwnProposal
from atc_desktop.exercise.alerts import Alert
from atc_desktop.model.units import Floats, distance_text, minutes_text
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame, alert_colour
from atc_desktop.ui.scope.layer import Layer
from atc_desktop.ui.scope.layers.advice import advice_tag
from atc_desktop.ui.scope.layers.routes import draw_trajectory
from atc_desktop.ui.scope.tags import Tag, draw_tag, tag_box

_SIDES = ((1, 1), (-1, 1), (1, -1), (-1, -1))
_FAR_ENOUGH_PX = 8.0
_SYMBOL_PX = 5.0


class ConflictsLayer(Layer):
    def draw(self, painter: QPainter, frame: Frame) -> None:
        for alert in _shown(frame):
            conflict, colour = alert.conflict, alert_colour(alert)
            if alert is frame.selected_alert:
                painter.setPen(theme.pen(colour, 0.8))
                for callsign in alert.callsigns:
                    trajectory = frame.traffic.trajectories[callsign]
                    draw_trajectory(painter, frame, trajectory, frame.now_s, conflict.closest_s)
            line = _closest_approach_line(frame, alert)
            painter.setPen(theme.pen(colour, width=1.5, dashes=(1, 2) if alert.is_risk else ()))
            painter.drawLine(line)
            painter.setPen(theme.pen(colour, width=1.5))
            painter.setBrush(theme.colour(theme.BACKGROUND if alert.is_risk else colour))
            for end in (line.p1(), line.p2()):
                painter.drawEllipse(end, 2, 2)
        for tag in conflict_tags(frame):
            draw_tag(painter, *tag)


def conflict_tags(frame: Frame) -> Iterator[Tag]:
    """Each is on the side where it covers no tag or aircraft, and then farthest from the editable route."""
    if not (alerts := _shown(frame)):
        return
    taken = [tag.box] if (tag := advice_tag(frame)) else []
    symbols = frame.viewport.pixels(frame.picture.points)
    for alert in alerts:
        conflict = alert.conflict
        least = distance_text(conflict.closest_nmi)
        what = f"enters {conflict.other}" if conflict.is_no_fly_zone else f"closest {least}"
        if alert.is_risk:
            what = (
                f"risk: may enter {conflict.other}" if conflict.is_no_fly_zone else f"risk: at worst {least}"
            )
        text = f"{what}\nin {minutes_text(conflict.closest_s - frame.now_s)}"
        boxes = [tag_box(frame, _closest_approach_line(frame, alert).center(), text, side) for side in _SIDES]
        scores = [
            (-sum(map(box.intersects, taken)), -_count_under(box, symbols), _distance_to_route_px(frame, box))
            for box in boxes
        ]
        taken.append(boxes[scores.index(max(scores))])
        yield Tag(taken[-1], text, alert_colour(alert))


def _count_under(box: QRectF, pixels: Floats) -> int:
    reach = np.array([box.width(), box.height()]) / 2 + _SYMBOL_PX
    return int((np.abs(pixels - (box.center().x(), box.center().y())) < reach).all(axis=1).sum())


def _distance_to_route_px(frame: Frame, box: QRectF) -> float:
    """How far a tag would be from the editable route, as far as that matters."""
    corners = frame.preview[-1].corners if frame.preview else frame.editable_corners
    if not corners:
        return 0.0
    route = shapely.LineString(frame.viewport.pixels(corners))
    return min(route.distance(shapely.box(box.left(), box.top(), box.right(), box.bottom())), _FAR_ENOUGH_PX)


def _shown(frame: Frame) -> list[Alert]:
    """The conflicts of what was made by hand, or else that of the selected pair, while still ahead."""
    alerts = [] if frame.selected_alert is None else [frame.selected_alert]
    if isinstance(frame.proposal, OwnProposal):
        alerts = [Alert(c, c.start_s - frame.now_s, c.closest_nmi) for c in frame.proposal.conflicts]
    return [alert for alert in alerts if alert.conflict.closest_s >= frame.now_s]


def _closest_approach_line(frame: Frame, alert: Alert) -> QLineF:
    return QLineF(*(frame.viewport.pixel(point) for point in alert.conflict.points))
