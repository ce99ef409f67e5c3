"""The base of every layer, and the drawing that layers share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import (
    QBrush,
    QFontMetricsF,
    QImage,
    QPainter,
    QPainterPath,
    QPen,
    QPixmap,
    QPolygonF,
    QTransform,
)

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.model.units import Floats
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.viewport import View

_PADDING = QSizeF(12, 6)


class Layer(ABC):
    """Draws all things of one kind, in pixels."""

    @abstractmethod
    def draw(self, painter: QPainter, frame: Frame) -> None: ...


class Tag(NamedTuple):
    box: QRectF
    text: str
    colour: str


def draw_layers(painter: QPainter, layers: Iterable[Layer], frame: Frame) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for layer in layers:
        painter.save()
        layer.draw(painter, frame)
        painter.restore()


class Sheet:
    """A picture of the whole view, which is painted again only when what it is made from has changed."""

    def __init__(self) -> None:
        self._image = QPixmap()
        self._painted: LastValueCache[None] = LastValueCache()

    def draw(
        self, painter: QPainter, view: View, paint: Callable[[QPainter], None], *sources: object
    ) -> None:
        ratio = painter.device().devicePixelRatioF()
        self._painted.get(lambda: self._paint(view, ratio, paint), view, ratio, *sources)
        painter.drawPixmap(0, 0, self._image)

    def _paint(self, view: View, ratio: float, paint: Callable[[QPainter], None]) -> None:
        if self._image.size() != (size := QSize(view.width + 1, view.height + 1) * ratio):
            self._image = QPixmap(size)
        self._image.setDevicePixelRatio(ratio)
        with QPainter(self._image) as painter:
            paint(painter)


def polygon(points: Floats) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points.tolist()])


def segments(rows: Floats) -> list[QLineF]:
    return [QLineF(*row) for row in rows.reshape(-1, 4).tolist()]


def path_of(lines: Iterable[Floats]) -> QPainterPath:
    path = QPainterPath()
    for line in lines:
        path.addPolygon(polygon(line))
    return path


def hairline(painter: QPainter, name: str, opacity: float = 1.0) -> QPen:
    """One device pixel wide, as wider lines are far slower. Brighter on a fine screen, to look the same."""
    return theme.pen(name, min(opacity * painter.device().devicePixelRatioF(), 1.0), width=0)


def hatch(painter: QPainter, name: str, fill: float, strength: float, *, rising: bool) -> QBrush:
    """Diagonal lines over a wash, drawn on whole device pixels so that they stay sharp at any scale."""
    return _hatch(name, fill, strength, rising, painter.device().devicePixelRatioF())


@cache
def _hatch(name: str, fill: float, strength: float, rising: bool, ratio: float) -> QBrush:
    size = round(7 * ratio)
    tile = QImage(size * 8, size, QImage.Format.Format_ARGB32_Premultiplied)
    tile.fill(theme.colour(name, fill))
    for x, y in np.ndindex(tile.width(), size):
        if (x + y if rising else x - y) % size < round(ratio):
            tile.setPixelColor(x, y, theme.colour(name, strength))
    brush = QBrush(tile)
    brush.setTransform(QTransform.fromScale(1 / ratio, 1 / ratio))
    return brush


@lru_cache(maxsize=64)
def tag_size(text: str) -> QSizeF:
    return QFontMetricsF(theme.mono(11)).size(0, text) + _PADDING


def draw_tag(painter: QPainter, box: QRectF, text: str, name: str) -> None:
    """Plain text on a dark plate."""
    painter.setPen(theme.pen(name, 0.35))
    painter.setBrush(theme.colour(theme.GROUND, 0.88))
    painter.drawRoundedRect(QRectF(box.toRect()).translated(0.5, 0.5), 3, 3)
    painter.setFont(theme.mono(11))
    painter.setPen(theme.pen(name))
    painter.drawText(box.translated(_PADDING.width() / 2, _PADDING.height() / 2 + 0.5), 0, text)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def tag_box(frame: Frame, at: QPointF, text: str, side: tuple[float, float] = (1, 1)) -> QRectF:
    """A place for a tag beside a pixel, in the direction of `side`, pushed back on screen if need be."""
    size = tag_size(text)
    x = at.x() + side[0] * (12 + size.width() / 2) - size.width() / 2
    y = at.y() + side[1] * (12 + size.height() / 2) - size.height() / 2
    if frame.view.rect.contains(at):
        x = max(min(x, frame.view.width - size.width() - 4), 4)
        y = max(min(y, frame.view.height - size.height() - 4), 4)
    return QRectF(QPointF(x, y), size)
