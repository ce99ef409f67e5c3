"""The layers that stand still while the traffic moves."""

from PySide6.QtGui import QPainter

from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer, Sheet, draw_layers


class Backdrop(Layer):
    """Paints its layers when something that they show has changed, and is copied to the screen until then."""

    def __init__(self, layers: tuple[Layer, ...]) -> None:
        self._layers = layers
        self._sheet = Sheet()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        marks = frame.marks
        sources = (
            *(frame.scenario, frame.preferences.overlays, frame.explanation),
            *(frame.zone, marks.moving, marks.culprit, marks.hovered),
            *(frame.level_range if frame.scenario.no_fly else (0.0, 0.0)),
        )
        self._sheet.draw(painter, frame.view, lambda sheet: draw_layers(sheet, self._layers, frame), *sources)
