"""The search tree, as far as the step on show."""

from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer, hairline, polygon, segments


class TreeLayer(Layer):
    def __init__(self) -> None:
        self._branches: LastValueCache[list[QLineF]] = LastValueCache()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        space, view = frame.explanation.space, frame.view
        if space is None or not frame.explanation.step or "tree" not in frame.preferences.overlays:
            return
        painter.setPen(hairline(painter, theme.TREE, 0.3))
        painter.drawLines(self._branches.get(lambda: segments(view.pixels(space.tree)), space, view))
        painter.setPen(theme.pen(theme.TREE))
        painter.drawPolyline(polygon(view.pixels(space.path)))
        painter.setBrush(theme.colour(theme.TREE))
        painter.drawEllipse(view.pixel(space.origin), 2.5, 2.5)
