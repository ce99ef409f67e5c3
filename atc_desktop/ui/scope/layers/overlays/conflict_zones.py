"""Conflict zones: the certain core of each, and the margin of the speed error round it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPolygonF

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.planner import ConflictZone
from atc_desktop.ui import theme
from atc_desktop.ui.scope.drawing import hairline, hatch, polygon
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer

Shape = tuple[ConflictZone, QPolygonF, QPolygonF]


class ConflictZonesLayer(Layer):
    """A core is hatched, and a margin is plain."""

    def __init__(self) -> None:
        self._shapes_cache: LastValueCache[tuple[list[Shape], list[Shape]]] = LastValueCache()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        space, transform, pointer = frame.explanation.space, frame.viewport.transform, frame.pointer
        if space is None or "zones" not in frame.preferences.overlays:
            return
        margins, cores = self._shapes_cache.get(lambda: (_shapes(space.margins), _shapes(space.zones)), space)
        highlighted = pointer.blocking_callsign, pointer.hovered_callsign
        for margin, outline, _ in margins:
            is_highlighted = margin.callsign in highlighted
            painter.setPen(hairline(painter, theme.RISK, 0.9) if is_highlighted else Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour(theme.RISK, 0.3 if is_highlighted else 0.2))
            painter.drawPolygon(transform.map(outline))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour(theme.SECTOR, 0.7))
        for _, outline, _ in cores if margins else ():
            painter.drawPolygon(transform.map(outline))
        for conflict_zone, outline, front in cores:
            is_highlighted = conflict_zone.callsign in highlighted and not pointer.is_over_margin
            colour = theme.RED if is_highlighted else theme.CONFLICT_ZONE
            painter.setPen(hairline(painter, colour, 0.9 if is_highlighted else 0.3))
            painter.setBrush(
                hatch(painter, colour, *((0.3, 0.8) if is_highlighted else (0.13, 0.42)), rising=True)
            )
            painter.drawPolygon(transform.map(outline))
            painter.setPen(theme.pen(colour))
            painter.drawPolyline(transform.map(front))


def _shapes(conflict_zones: tuple[ConflictZone, ...]) -> list[Shape]:
    return [(each, polygon(each.outline), polygon(each.front)) for each in conflict_zones]
