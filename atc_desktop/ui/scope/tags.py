"""Tags: short texts in a dark box, beside what they describe."""

from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame

_PADDING = QSizeF(12, 6)


class Tag(NamedTuple):
    box: QRectF
    text: str
    colour: str


@lru_cache(maxsize=64)
def tag_size(text: str) -> QSizeF:
    return QFontMetricsF(theme.mono(11)).size(0, text) + _PADDING


def draw_tag(painter: QPainter, box: QRectF, text: str, colour: str) -> None:
    """Plain text in a dark box."""
    painter.setPen(theme.pen(colour, 0.35))
    painter.setBrush(theme.colour(theme.BACKGROUND, 0.88))
    painter.drawRoundedRect(QRectF(box.toRect()).translated(0.5, 0.5), 3, 3)
    painter.setFont(theme.mono(11))
    painter.setPen(theme.pen(colour))
    painter.drawText(box.translated(_PADDING.width() / 2, _PADDING.height() / 2 + 0.5), 0, text)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def tag_box(frame: Frame, at: QPointF, text: str, side: tuple[float, float] = (1, 1)) -> QRectF:
    """A place for a tag beside a pixel, in the direction of `side`, pushed back on screen if need be."""
    size = tag_size(text)
    x = at.x() + side[0] * (12 + size.width() / 2) - size.width() / 2
    y = at.y() + side[1] * (12 + size.height() / 2) - size.height() / 2
    if frame.viewport.rect.contains(at):
        x = max(min(x, frame.viewport.width - size.width() - 4), 4)
        y = max(min(y, frame.viewport.height - size.height() - 4), 4)
    return QRectF(QPointF(x, y), size)
