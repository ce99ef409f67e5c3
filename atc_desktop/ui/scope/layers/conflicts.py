"""Where separation will be lost, and the closest approach of the chosen pair."""

from collections.abc import Iterator

import shapely
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from atc_desktop.exercise.alerts import Alert
from atc_desktop.model.units import distance_text, minutes_text
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame, alert_colour
from atc_desktop.ui.scope.layer import Layer, Tag, draw_tag, tag_box
from atc_desktop.ui.scope.layers.advice import advice_tag
from atc_desktop.ui.scope.layers.routes import draw_trajectory

_SIDES = ((1, 1), (-1, 1), (1, -1), (-1, -1))
_CLEAR_PX = 8.0


class ConflictsLayer(Layer):
    def draw(self, painter: QPainter, frame: Frame) -> None:
        for alert in _shown(frame):
            conflict, name = alert.conflict, alert_colour(alert)
            if alert is frame.pair:
                painter.setPen(theme.pen(name, 0.8))
                for callsign in alert.callsigns:
                    trajectory = frame.traffic.trajectories[callsign]
                    draw_trajectory(painter, frame, trajectory, frame.now_s, conflict.closest_s)
            line = _approach(frame, alert)
            painter.setPen(theme.pen(name, width=1.5))
            painter.setBrush(theme.colour(name))
            painter.drawLine(line)
            for end in (line.p1(), line.p2()):
                painter.drawEllipse(end, 2, 2)
        for tag in conflict_tags(frame):
            draw_tag(painter, *tag)


def conflict_tags(frame: Frame) -> Iterator[Tag]:
    """Each is on the side where it covers no other tag, and then farthest from the route in hand."""
    taken = [tag.box] if (tag := advice_tag(frame)) else []
    for alert in _shown(frame):
        conflict = alert.conflict
        least = distance_text(conflict.closest_nmi)
        what = f"enters {conflict.other}" if conflict.is_no_fly_zone else f"closest {least}"
        text = f"{what}\nin {minutes_text(conflict.closest_s - frame.now_s)}"
        boxes = [tag_box(frame, _approach(frame, alert).center(), text, side) for side in _SIDES]
        taken.append(
            max(boxes, key=lambda box: (-sum(map(box.intersects, taken)), _clearance_px(frame, box)))
        )
        yield Tag(taken[-1], text, alert_colour(alert))


def _clearance_px(frame: Frame, box: QRectF) -> float:
    """How far a tag would be from the route in hand, as far as that matters."""
    corners = frame.preview[-1].corners if frame.preview else frame.corners
    if not corners:
        return 0.0
    route = shapely.LineString(frame.view.pixels(corners))
    return min(route.distance(shapely.box(box.left(), box.top(), box.right(), box.bottom())), _CLEAR_PX)


def _shown(frame: Frame) -> list[Alert]:
    """The conflicts of a route made by hand, or else that of the chosen pair, while they are still ahead."""
    alerts = [] if frame.pair is None else [frame.pair]
    if frame.proposal is not None and frame.proposal.kind == "probe":
        alerts = [Alert(c, c.start_s - frame.now_s, c.closest_nmi) for c in frame.proposal.conflicts]
    return [alert for alert in alerts if alert.conflict.closest_s >= frame.now_s]


def _approach(frame: Frame, alert: Alert) -> QLineF:
    return QLineF(*(frame.view.pixel(point) for point in alert.conflict.points))
