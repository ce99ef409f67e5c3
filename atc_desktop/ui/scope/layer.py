"""The base of every layer, and a cache for layers that seldom change."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable

from PySide6.QtCore import QSize
from PySide6.QtGui import QPainter, QPixmap

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.viewport import Viewport


class Layer(ABC):
    """Draws all things of one kind, in pixels."""

    @abstractmethod
    def draw(self, painter: QPainter, frame: Frame) -> None: ...


def draw_layers(painter: QPainter, layers: Iterable[Layer], frame: Frame) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for layer in layers:
        painter.save()
        layer.draw(painter, frame)
        painter.restore()


class CachedImage:
    """A picture of the whole view, which is painted again only when what it is made from has changed."""

    def __init__(self) -> None:
        self._image = QPixmap()
        self._painted: LastValueCache[None] = LastValueCache()

    def draw(
        self, painter: QPainter, viewport: Viewport, paint: Callable[[QPainter], None], *inputs: object
    ) -> None:
        ratio = painter.device().devicePixelRatioF()
        self._painted.get(lambda: self._paint(viewport, ratio, paint), viewport, ratio, *inputs)
        painter.drawPixmap(0, 0, self._image)

    def _paint(self, viewport: Viewport, ratio: float, paint: Callable[[QPainter], None]) -> None:
        if self._image.size() != (size := QSize(viewport.width + 1, viewport.height + 1) * ratio):
            self._image = QPixmap(size)
        self._image.setDevicePixelRatio(ratio)
        with QPainter(self._image) as painter:
            paint(painter)
