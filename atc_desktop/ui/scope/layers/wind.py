"""The wind, as a lattice of faint arrows."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QPainter

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.model.wind import Wind
from atc_desktop.ui import theme
from atc_desktop.ui.scope.drawing import arrows, hairline
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer
from atc_desktop.ui.scope.viewport import Viewport

PX_A_KNOT = 0.3
HEAD_PX = 4
_LEAST_APART_PX = 72
_SHORTEST_PX = 2


class WindLayer(Layer):
    """An arrow points where the air goes, and is as long as the wind is strong."""

    def __init__(self) -> None:
        self._arrows: LastValueCache[list[QLineF]] = LastValueCache()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        if has_wind_arrows(frame):
            inputs = frame.viewport, frame.scenario.wind, frame.wind_level
            painter.setPen(hairline(painter, theme.WIND, 0.42))
            painter.drawLines(self._arrows.get(lambda: _arrows(*inputs), *inputs))


def has_wind_arrows(frame: Frame) -> bool:
    return "wind" in frame.preferences.overlays and not frame.scenario.wind.is_still


def _arrows(viewport: Viewport, wind: Wind, level: float) -> list[QLineF]:
    """The lattice is fixed to the ground, so that it moves with the map."""
    apart_nmi = 2 ** (math.ceil(2 * math.log2(_LEAST_APART_PX / viewport.scale)) / 2)
    corners = viewport.point(QPointF(0, viewport.height)), viewport.point(QPointF(viewport.width, 0))
    easts, norths = (
        (np.arange(math.floor(low / apart_nmi), math.ceil(high / apart_nmi) + 1) * apart_nmi).tolist()
        for low, high in zip(*corners, strict=True)
    )
    points = [(x, y) for x in easts for y in norths]
    winds_px = np.array([wind.at(complex(*point), level) for point in points]) * PX_A_KNOT
    is_shown = np.abs(winds_px) >= _SHORTEST_PX
    middles, halves = viewport.pixels(points), np.column_stack([winds_px.real, -winds_px.imag]) / 2
    return arrows((middles - halves)[is_shown], (middles + halves)[is_shown], HEAD_PX)
