"""The layers that stand still while the traffic moves."""

from PySide6.QtGui import QPainter, QPixmap

from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Latest, Layer, blank, draw_layers


class Backdrop(Layer):
    """Paints its layers when something that they show has changed, and is copied to the screen until then."""

    def __init__(self, layers: tuple[Layer, ...]) -> None:
        self._layers = layers
        self._image: Latest[QPixmap] = Latest()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        ratio, marks = painter.device().devicePixelRatioF(), frame.marks
        sources = (
            *(ratio, frame.view, frame.scenario, frame.preferences.overlays, frame.explanation),
            *(frame.zone, marks.moving, marks.culprit, marks.hovered),
        )
        painter.drawPixmap(0, 0, self._image.get(lambda: self._painted(frame, ratio), *sources))

    def _painted(self, frame: Frame, ratio: float) -> QPixmap:
        image = blank(frame.view, ratio)
        with QPainter(image) as painter:
            draw_layers(painter, self._layers, frame)
        return image
