"""No-fly zones."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetricsF, QPainter, QPainterPath

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.exercise.wording import levels_text
from atc_desktop.model.airspace import Area
from atc_desktop.ui import theme
from atc_desktop.ui.scope.drawing import hairline, hatch, path_of
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer

_SMALLEST_NAMED_PX = 28
_LONGEST_NAME = 24
_FAINT = 0.4


class NoFlyZonesLayer(Layer):
    """One that is wholly above or below `Frame.level_range` is a faint outline, and is named last.

    A name that would cover another is left out. The tip under the mouse still gives it.
    """

    def __init__(self) -> None:
        self._shapes: LastValueCache[list[tuple[QPainterPath, QPointF]]] = LastValueCache()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        no_fly_zones, dragged_no_fly_zone = frame.scenario.no_fly, frame.pointer.dragged_no_fly_zone
        shapes = self._shapes.get(lambda: [_shape(no_fly_zone) for no_fly_zone in no_fly_zones], no_fly_zones)
        painter.setFont(theme.mono(10))
        metrics = QFontMetricsF(theme.mono(10))
        names: list[tuple[QRectF, str, bool]] = []
        low, high = frame.level_range
        for no_fly_zone, shape in zip(no_fly_zones, shapes, strict=True):
            is_selected = no_fly_zone is frame.selected_no_fly_zone
            path, middle = _shape(dragged_no_fly_zone) if is_selected and dragged_no_fly_zone else shape
            box = frame.viewport.transform.mapRect(path.boundingRect())
            if not box.intersects(frame.viewport.rect):
                continue
            is_faint = (
                not is_selected
                and low <= high
                and (no_fly_zone.levels[1] < low or high < no_fly_zone.levels[0])
            )
            outline = hairline(painter, theme.NO_FLY, _FAINT if is_faint else 0.85)
            painter.setPen(theme.pen(theme.WHITE) if is_selected else outline)
            painter.setBrush(QBrush() if is_faint else hatch(painter, theme.NO_FLY, 0.1, 0.42, rising=False))
            painter.drawPath(frame.viewport.transform.map(path))
            if box.width() > _SMALLEST_NAMED_PX:
                text = f"{no_fly_zone.name[:_LONGEST_NAME]}\n{levels_text(no_fly_zone)}".strip()
                name_box = QRectF(QPointF(), metrics.size(0, text))
                name_box.moveCenter(frame.viewport.transform.map(middle))
                names.insert(0 if is_selected else len(names), (name_box, text, is_faint))
        taken: list[QRectF] = []
        for name_box, text, is_faint in sorted(names, key=lambda name: name[2]):
            if not any(map(name_box.intersects, taken)):
                taken.append(name_box)
                painter.setPen(theme.pen(theme.BLUE, _FAINT if is_faint else 1.0))
                painter.drawText(name_box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)


def _shape(no_fly_zone: Area) -> tuple[QPainterPath, QPointF]:
    middle = no_fly_zone.shape.representative_point()
    return path_of(no_fly_zone.rings), QPointF(middle.x, middle.y)
