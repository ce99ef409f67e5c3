"""The layers that do not change while the traffic moves."""

from PySide6.QtGui import QPainter

from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import CachedImage, Layer, draw_layers


class StaticLayers(Layer):
    """Paints its layers when something that they show has changed, and is copied to the screen until then."""

    def __init__(self, layers: tuple[Layer, ...]) -> None:
        self._layers = layers
        self._image_cache = CachedImage()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        pointer = frame.pointer
        inputs = (
            *(frame.scenario, frame.preferences.overlays, frame.explanation, frame.whole_routes),
            *(
                frame.selected_no_fly_zone,
                pointer.dragged_no_fly_zone,
                pointer.blocking_callsign,
                pointer.hovered_callsign,
                pointer.is_over_margin,
            ),
            *(frame.level_range if frame.scenario.no_fly else (0.0, 0.0)),
            frame.wind_level if len(frame.scenario.wind.levels) > 1 else 0.0,
        )
        self._image_cache.draw(
            painter,
            frame.viewport,
            lambda image_painter: draw_layers(image_painter, self._layers, frame),
            *inputs,
        )
