"""The search tree, as far as the step on show."""

from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.ui import theme
from atc_desktop.ui.scope.drawing import hairline, polygon, segments
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer


class SearchTreeLayer(Layer):
    def __init__(self) -> None:
        self._branches: LastValueCache[list[QLineF]] = LastValueCache()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        space, viewport = frame.explanation.space, frame.viewport
        if space is None or not frame.explanation.step or "tree" not in frame.preferences.overlays:
            return
        painter.setPen(hairline(painter, theme.YELLOW, 0.3))
        painter.drawLines(self._branches.get(lambda: segments(viewport.pixels(space.tree)), space, viewport))
        painter.setPen(theme.pen(theme.YELLOW))
        painter.drawPolyline(polygon(viewport.pixels(space.path)))
        painter.setBrush(theme.colour(theme.YELLOW))
        painter.drawEllipse(viewport.pixel(space.origin), 2.5, 2.5)
