"""Conflict zones."""

from PySide6.QtGui import QPainter, QPolygonF

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.planner import ConflictZone
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer, hairline, hatch, polygon

Shape = tuple[ConflictZone, QPolygonF, QPolygonF]


class ZonesLayer(Layer):
    def __init__(self) -> None:
        self._kept: LastValueCache[list[Shape]] = LastValueCache()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        transform, lit = frame.view.transform, (frame.marks.culprit, frame.marks.hovered)
        for zone, outline, front in self._shapes(frame):
            is_lit = zone.callsign in lit
            name = theme.RED if is_lit else theme.ZONE
            painter.setPen(hairline(painter, name, 0.9 if is_lit else 0.3))
            painter.setBrush(hatch(painter, name, *((0.3, 0.8) if is_lit else (0.13, 0.42)), rising=True))
            painter.drawPolygon(transform.map(outline))
            painter.setPen(theme.pen(name))
            painter.drawPolyline(transform.map(front))

    def _shapes(self, frame: Frame) -> list[Shape]:
        space = frame.explanation.space
        if space is None or "zones" not in frame.preferences.overlays:
            return []
        return self._kept.get(lambda: [(z, polygon(z.outline), polygon(z.front)) for z in space.zones], space)
