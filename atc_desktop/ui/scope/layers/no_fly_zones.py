"""No-fly zones."""

from typing import NamedTuple

import numpy as np
import shapely
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetricsF, QPainter, QPainterPath, QTransform

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.exercise.editing.no_fly_zones import shown_offset
from atc_desktop.exercise.wording import no_fly_zone_lines
from atc_desktop.model.airspace import Area
from atc_desktop.model.units import point_of
from atc_desktop.traffic.scenario import Scenario
from atc_desktop.ui import theme
from atc_desktop.ui.scope.drawing import arrows, hairline, hatch, path_of
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer

_SMALLEST_NAMED_PX = 28
_LONGEST_NAME = 24
_FAINT = 0.4
_ARROW_HOURS = 10 / 60
_SHORTEST_ARROW_PX = 14


class Shape(NamedTuple):
    """What is drawn of a no-fly zone before it has moved. `front` is the corner that leads."""

    no_fly_zone: Area
    path: QPainterPath
    middle: QPointF
    front: complex
    text_before_start: str
    text: str


class NoFlyZonesLayer(Layer):
    """Draws either those that `are_permanent`, which can be cached, or those with hours or motion.

    One that is wholly above or below `Frame.level_range`, or has yet to start, is a faint outline, and is
    named last. A name that would cover another is left out. The tip under the mouse still gives it.
    """

    def __init__(self, *, are_permanent: bool) -> None:
        self._are_permanent = are_permanent
        self._shapes: LastValueCache[list[Shape]] = LastValueCache()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        scenario, dragged, time_s = frame.scenario, frame.pointer.dragged_no_fly_zone, frame.look_ahead_time_s
        own = (each for each in scenario.no_fly if each.is_permanent == self._are_permanent)
        painter.setFont(theme.mono(10))
        metrics = QFontMetricsF(theme.mono(10))
        names: list[tuple[QRectF, str, bool]] = []
        low, high = frame.level_range
        for kept in self._shapes.get(lambda: [_shape(each, scenario) for each in own], scenario.no_fly):
            is_selected = kept.no_fly_zone is frame.selected_no_fly_zone
            shape = _shape(dragged, scenario) if is_selected and dragged else kept
            no_fly_zone, transform = shape.no_fly_zone, _transform(frame, shape.no_fly_zone, time_s)
            (from_s, until_s), box = no_fly_zone.hours, transform.mapRect(shape.path.boundingRect())
            if time_s > until_s or not box.intersects(frame.viewport.rect):
                continue
            is_elsewhere = low <= high and (no_fly_zone.levels[1] < low or high < no_fly_zone.levels[0])
            is_faint = time_s < from_s or (is_elsewhere and not is_selected)
            colour, opacity = (
                (theme.WHITE, 1.0) if is_selected else (theme.NO_FLY, _FAINT if is_faint else 0.85)
            )
            if time_s < from_s:
                painter.setPen(theme.pen(colour, max(opacity, 0.7), dashes=(4, 4)))
            else:
                painter.setPen(theme.pen(colour) if is_selected else hairline(painter, colour, opacity))
            painter.setBrush(QBrush() if is_faint else hatch(painter, theme.NO_FLY, 0.1, 0.42, rising=False))
            painter.drawPath(transform.map(shape.path))
            if no_fly_zone.velocity_kt:
                _draw_motion(painter, frame, shape, _FAINT if is_faint else 1.0)
            if box.width() > _SMALLEST_NAMED_PX:
                text = shape.text_before_start if time_s < from_s else shape.text
                name_box = QRectF(QPointF(), metrics.size(0, text))
                name_box.moveCenter(transform.map(shape.middle))
                names.insert(0 if is_selected else len(names), (name_box, text, is_faint))
        taken: list[QRectF] = []
        for name_box, text, is_faint in sorted(names, key=lambda name: name[2]):
            if not any(map(name_box.intersects, taken)):
                taken.append(name_box)
                painter.setPen(theme.pen(theme.BLUE, _FAINT if is_faint else 1.0))
                painter.drawText(name_box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)


def _transform(frame: Frame, no_fly_zone: Area, time_s: float) -> QTransform:
    return QTransform.fromTranslate(*point_of(shown_offset(no_fly_zone, time_s))) * frame.viewport.transform


def _draw_motion(painter: QPainter, frame: Frame, shape: Shape, opacity: float) -> None:
    """An arrow of ten minutes' motion, and while looking ahead an outline where it is now."""
    no_fly_zone, viewport = shape.no_fly_zone, frame.viewport
    if frame.look_ahead_picture is not None and frame.now_s >= no_fly_zone.hours[0]:
        painter.strokePath(
            _transform(frame, no_fly_zone, frame.now_s).map(shape.path),
            hairline(painter, theme.NO_FLY, _FAINT),
        )
    hours = max(_ARROW_HOURS, _SHORTEST_ARROW_PX / viewport.scale / abs(no_fly_zone.velocity_kt))
    tail = shape.front + shown_offset(no_fly_zone, frame.look_ahead_time_s)
    tip = tail + no_fly_zone.velocity_kt * hours
    painter.setPen(theme.pen(theme.BLUE, opacity, width=1.5))
    painter.drawLines(arrows(viewport.pixels(point_of(tail)), viewport.pixels(point_of(tip)), 6))


def _shape(no_fly_zone: Area, scenario: Scenario) -> Shape:
    middle, corners = no_fly_zone.shape.representative_point(), shapely.get_coordinates(no_fly_zone.shape)
    front = corners[np.argmax(corners @ point_of(no_fly_zone.velocity_kt))]
    early, late = (
        "\n".join(
            (no_fly_zone.name[:_LONGEST_NAME], *no_fly_zone_lines(no_fly_zone, scenario, with_start=each))
        )
        for each in (True, False)
    )
    path = path_of(no_fly_zone.rings)
    return Shape(no_fly_zone, path, QPointF(middle.x, middle.y), complex(*front), early, late)
