"""No-fly zones."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetricsF, QPainter, QPainterPath

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.exercise.wording import levels_text
from atc_desktop.model.airspace import Area
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer, hairline, hatch, path_of

_SMALLEST_NAMED_PX = 28
_LONGEST_NAME = 24
_FAINT = 0.4


class NoFlyLayer(Layer):
    """A zone that is wholly above or below the flights in hand is a faint outline, and is named last.

    A name that would cover another is left out. The tip under the mouse still gives it.
    """

    def __init__(self) -> None:
        self._shapes: LastValueCache[list[tuple[QPainterPath, QPointF]]] = LastValueCache()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        zones, moving = frame.scenario.no_fly, frame.marks.moving
        shapes = self._shapes.get(lambda: [_shape(zone) for zone in zones], zones)
        painter.setFont(theme.mono(10))
        metrics = QFontMetricsF(theme.mono(10))
        names: list[tuple[QRectF, str, bool]] = []
        low, high = frame.level_range
        for zone, shape in zip(zones, shapes, strict=True):
            is_selected = zone is frame.zone
            path, middle = _shape(moving) if is_selected and moving else shape
            box = frame.view.transform.mapRect(path.boundingRect())
            if not box.intersects(frame.view.rect):
                continue
            is_faint = not is_selected and low <= high and (zone.levels[1] < low or high < zone.levels[0])
            outline = hairline(painter, theme.NO_FLY, _FAINT if is_faint else 0.85)
            painter.setPen(theme.pen(theme.WHITE) if is_selected else outline)
            painter.setBrush(QBrush() if is_faint else hatch(painter, theme.NO_FLY, 0.1, 0.42, rising=False))
            painter.drawPath(frame.view.transform.map(path))
            if box.width() > _SMALLEST_NAMED_PX:
                text = f"{zone.name[:_LONGEST_NAME]}\n{levels_text(zone)}".strip()
                room = QRectF(QPointF(), metrics.size(0, text))
                room.moveCenter(frame.view.transform.map(middle))
                names.insert(0 if is_selected else len(names), (room, text, is_faint))
        taken: list[QRectF] = []
        for room, text, is_faint in sorted(names, key=lambda name: name[2]):
            if not any(map(room.intersects, taken)):
                taken.append(room)
                painter.setPen(theme.pen(theme.BLUE, _FAINT if is_faint else 1.0))
                painter.drawText(room, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)


def _shape(zone: Area) -> tuple[QPainterPath, QPointF]:
    middle = zone.shape.representative_point()
    return path_of(zone.rings), QPointF(middle.x, middle.y)
