"""Shapes, pens and brushes that the layers share."""

from collections.abc import Iterable
from functools import cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QBrush, QImage, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from atc_desktop.model.units import Floats
from atc_desktop.ui import theme


def polygon(points: Floats) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points.tolist()])


def segments(rows: Floats) -> list[QLineF]:
    return [QLineF(*row) for row in rows.reshape(-1, 4).tolist()]


def path_of(lines: Iterable[Floats]) -> QPainterPath:
    path = QPainterPath()
    for line in lines:
        path.addPolygon(polygon(line))
    return path


def arrows(tails: Floats, tips: Floats, head_px: float) -> list[QLineF]:
    """A shaft and two barbs for each pair of pixels."""
    back = (tails - tips) / np.maximum(np.hypot(*(tails - tips).T), 1e-9)[:, None] * head_px
    aside = back[:, ::-1] * (0.5, -0.5)
    return segments(np.hstack([tails, tips, tips + back + aside, tips, tips + back - aside, tips]))


def hairline(painter: QPainter, colour: str, opacity: float = 1.0) -> QPen:
    """One device pixel wide, as wider lines are far slower. Brighter on a fine screen, to look the same."""
    return theme.pen(colour, min(opacity * painter.device().devicePixelRatioF(), 1.0), width=0)


def hatch(painter: QPainter, colour: str, fill: float, line_opacity: float, *, rising: bool) -> QBrush:
    """Diagonal lines over a faint fill, drawn on whole device pixels so that they stay sharp at any scale."""
    return _hatch(colour, fill, line_opacity, rising, painter.device().devicePixelRatioF())


@cache
def _hatch(colour: str, fill: float, line_opacity: float, rising: bool, ratio: float) -> QBrush:
    size = round(7 * ratio)
    tile = QImage(size * 8, size, QImage.Format.Format_ARGB32_Premultiplied)
    tile.fill(theme.colour(colour, fill))
    for x, y in np.ndindex(tile.width(), size):
        if (x + y if rising else x - y) % size < round(ratio):
            tile.setPixelColor(x, y, theme.colour(colour, line_opacity))
    brush = QBrush(tile)
    brush.setTransform(QTransform.fromScale(1 / ratio, 1 / ratio))
    return brush
