"""Which part of the plane is on screen."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QTransform

from atc_desktop.model.limits import MAX_DISTANCE_NMI
from atc_desktop.model.units import Floats, Point

SCALES = (0.1, 200.0)
MARGIN_PX = 44


@dataclass(frozen=True)
class Viewport:
    """`scale` is in pixels to the nautical mile."""

    width: int = 1
    height: int = 1
    centre: Point = (0.0, 0.0)
    scale: float = 1.0

    @cached_property
    def transform(self) -> QTransform:
        x, y = self.centre
        scale = self.scale
        return QTransform(scale, 0, 0, -scale, self.width / 2 - x * scale, self.height / 2 + y * scale)

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)

    def pixel(self, point: Point) -> QPointF:
        return self.transform.map(QPointF(*point))

    def pixels(self, points: ArrayLike) -> Floats:
        offsets = np.asarray(points, dtype=float).reshape(-1, 2) - self.centre
        return np.asarray(offsets * (self.scale, -self.scale) + (self.width / 2, self.height / 2))

    def point(self, pixel: QPointF) -> Point:
        return (
            self.centre[0] + (pixel.x() - self.width / 2) / self.scale,
            self.centre[1] - (pixel.y() - self.height / 2) / self.scale,
        )

    def panned_to(self, point: Point, pixel: QPointF) -> Self:
        """Panned so that a point lies under a pixel."""
        centre = np.add(self.centre, point) - self.point(pixel)
        x, y = centre.clip(-MAX_DISTANCE_NMI, MAX_DISTANCE_NMI).tolist()
        return replace(self, centre=(x, y))

    def zoomed(self, factor: float, pixel: QPointF) -> Self:
        return replace(self, scale=_within_scales(self.scale * factor)).panned_to(self.point(pixel), pixel)

    def fitting(self, bounds: tuple[float, float, float, float], margin_px: float = MARGIN_PX) -> Self:
        west, south, east, north = bounds
        scale = min(
            (self.width - 2 * margin_px) / (east - west), (self.height - 2 * margin_px) / (north - south)
        )
        return replace(self, centre=((west + east) / 2, (south + north) / 2), scale=_within_scales(scale))


def _within_scales(scale: float) -> float:
    return min(max(scale, SCALES[0]), SCALES[1])
