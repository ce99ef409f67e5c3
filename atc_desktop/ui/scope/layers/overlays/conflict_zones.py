"""Conflict zones."""

from PySide6.QtGui import QPainter, QPolygonF

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.planner import ConflictZone
from atc_desktop.ui import theme
from atc_desktop.ui.scope.drawing import hairline, hatch, polygon
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer

Shape = tuple[ConflictZone, QPolygonF, QPolygonF]


class ConflictZonesLayer(Layer):
    def __init__(self) -> None:
        self._shapes_cache: LastValueCache[list[Shape]] = LastValueCache()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        transform, highlighted = (
            frame.viewport.transform,
            (frame.pointer.blocking_callsign, frame.pointer.hovered_callsign),
        )
        for conflict_zone, outline, front in self._shapes(frame):
            is_highlighted = conflict_zone.callsign in highlighted
            colour = theme.RED if is_highlighted else theme.CONFLICT_ZONE
            painter.setPen(hairline(painter, colour, 0.9 if is_highlighted else 0.3))
            painter.setBrush(
                hatch(painter, colour, *((0.3, 0.8) if is_highlighted else (0.13, 0.42)), rising=True)
            )
            painter.drawPolygon(transform.map(outline))
            painter.setPen(theme.pen(colour))
            painter.drawPolyline(transform.map(front))

    def _shapes(self, frame: Frame) -> list[Shape]:
        space = frame.explanation.space
        if space is None or "zones" not in frame.preferences.overlays:
            return []
        return self._shapes_cache.get(
            lambda: [(z, polygon(z.outline), polygon(z.front)) for z in space.zones], space
        )
