"""The limits of one step: delay ellipse, angle of view and minimum-leg circle."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPolygonF

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.ui import theme
from atc_desktop.ui.scope.drawing import hairline, polygon
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer


class StepLimitsLayer(Layer):
    def __init__(self) -> None:
        self._outlines: LastValueCache[tuple[QPolygonF, QPolygonF]] = LastValueCache()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        if (space := frame.explanation.space) is None:
            return
        viewport, overlays = frame.viewport, frame.preferences.overlays
        ellipse, wedge = self._outlines.get(lambda: (polygon(space.ellipse), polygon(space.wedge)), space)
        if "ellipse" in overlays:
            painter.setPen(hairline(painter, theme.GREEN, 0.5))
            painter.drawPolygon(viewport.transform.map(ellipse))
        if "wedge" in overlays:
            wedge, radius = viewport.transform.map(wedge), space.min_leg_nmi * viewport.scale
            painter.setPen(hairline(painter, theme.GREEN, 0.3))
            painter.drawEllipse(viewport.pixel(space.origin), radius, radius)
            painter.drawPolygon(wedge)
            # The outline hides the edge, so the fill can do without antialiasing, which is slow.
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour(theme.GREEN, 0.03))
            painter.drawPolygon(wedge)
