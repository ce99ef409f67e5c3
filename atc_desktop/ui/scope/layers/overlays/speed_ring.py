"""The solution space diagram (SSD): blocked headings and speeds, as a ring around the aircraft."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.model.units import ahead, heading_deg, turn_deg
from atc_desktop.planner import SpeedRing
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer

INNER_PX, OUTER_PX = 44, 84
RING_BOX = QRectF(-OUTER_PX, -OUTER_PX, 2 * OUTER_PX, 2 * OUTER_PX)
_OVERSAMPLING = 2
_NAME_ASIDE_DEG = 11


class SpeedRingLayer(Layer):
    """The slowest speed is on the inner circle and the fastest on the outer.

    Directions and speeds are through the air. In a wind the heading is marked as such, beside the track.
    """

    def __init__(self) -> None:
        self._image: LastValueCache[QImage] = LastValueCache()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        if (ring := frame.explanation.ssd) is None:
            return
        painter.translate(frame.viewport.pixel(ring.origin))
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(RING_BOX, self._image.get(lambda: _image(ring), ring))
        painter.setPen(theme.pen(theme.DIM))
        painter.setFont(theme.mono(9))
        for radius, speed_kt, y in ((INNER_PX, ring.speeds_kt[0], -4), (OUTER_PX, ring.speeds_kt[-1], 11)):
            painter.drawEllipse(QPointF(), radius, radius)
            painter.drawText(
                QPointF(-16, radius + y), f"{speed_kt:.0f} {'TAS' if any(ring.wind_kt) else 'kt'}"
            )
        present_px = float(np.interp(ring.speed_kt, ring.speeds_kt[[0, -1]], (INNER_PX, OUTER_PX)))
        east, north = ahead((0, 0), ring.heading_deg, present_px)
        painter.setPen(theme.pen(theme.WHITE))
        painter.setBrush(theme.colour(theme.WHITE))
        painter.drawLine(QPointF(), QPointF(east, -north))
        painter.drawEllipse(QPointF(east, -north), 2.5, 2.5)
        if any(ring.wind_kt):
            _draw_drift(painter, ring)


def _draw_drift(painter: QPainter, ring: SpeedRing) -> None:
    """The two names stand on either side, so that they stay apart however small the drift is."""
    track_deg = heading_deg((0, 0), ahead(ring.wind_kt, ring.heading_deg, ring.speed_kt))
    aside_deg = math.copysign(_NAME_ASIDE_DEG, turn_deg(ring.heading_deg, track_deg))
    east, north = ahead((0, 0), track_deg, OUTER_PX)
    painter.setPen(theme.pen(theme.TEXT, dashes=(2, 3)))
    painter.drawLine(QPointF(), QPointF(east, -north))
    for name, direction_deg in (("HDG", ring.heading_deg - aside_deg), ("TRK", track_deg + aside_deg)):
        east, north = ahead((0, 0), direction_deg, OUTER_PX - 12)
        painter.drawText(QPointF(east - 8, 3 - north), name)


def _image(ring: SpeedRing) -> QImage:
    size = 2 * OUTER_PX * _OVERSAMPLING
    south, east = (np.indices((size, size)) + 0.5) / _OVERSAMPLING - OUTER_PX
    share = (np.hypot(east, south) - INNER_PX) / (OUTER_PX - INNER_PX)
    speeds, headings = ring.blocked.shape
    turn = (np.degrees(np.arctan2(east, -south)) - ring.headings_deg[0]) / 360
    rows = (share.clip(0, 1) * (speeds - 1)).round().astype(int)
    blocked = ring.blocked[rows, (turn * headings).round().astype(int) % headings]
    colours: list[QColor] = [theme.colour(theme.BACKGROUND, 0.8), theme.colour(theme.CONFLICT_ZONE, 0.65)]
    pixels = np.array([colour.rgba() for colour in colours], dtype=np.uint32)[blocked.astype(int)]
    pixels[(share < 0) | (share > 1)] = 0
    image = QImage(pixels.tobytes(), size, size, QImage.Format.Format_ARGB32)
    return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
