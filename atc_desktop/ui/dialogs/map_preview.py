"""A small map in a dialog."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from atc_desktop.model.units import Floats
from atc_desktop.ui import theme
from atc_desktop.ui.scope.viewport import Viewport

_MARGIN_PX = 24


class MapPreview(QWidget):
    """Fits some points of the plane, and leaves what is on it to `draw`."""

    clicked = Signal(object)

    def __init__(self, draw: Callable[[QPainter, Viewport], None]) -> None:
        super().__init__()
        self._draw = draw
        self._bounds = (-1.0, -1.0, 1.0, 1.0)
        self.setMinimumSize(400, 340)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setCursor(Qt.CursorShape.CrossCursor)

    @property
    def viewport(self) -> Viewport:
        return Viewport(self.width(), self.height()).fitting(self._bounds, _MARGIN_PX)

    def fit(self, points: Floats) -> None:
        (west, south), (east, north) = (np.min(points, 0) - 1).tolist(), (np.max(points, 0) + 1).tolist()
        self._bounds = (west, south, east, north)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour(theme.BACKGROUND))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._draw(painter, self.viewport)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(self.viewport.point(event.position()))
