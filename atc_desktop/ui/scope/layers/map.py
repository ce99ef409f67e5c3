"""The map: sector, coast, background lines and fixes."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPainterPath, QStaticText

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.formats.scenario.builtin import coast
from atc_desktop.ui import theme
from atc_desktop.ui.scope.drawing import hairline, path_of, segments
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import CachedImage, Layer

_TRIANGLE = np.array([(0, -3), (2.8, 2), (2.8, 2), (-2.8, 2), (-2.8, 2), (0, -3)])
_MOST_FIXES = 600
# Each name keeps this much room around itself, so that names thin out as the view widens.
_ROOM_PX = (84, 40)


class MapLayer(Layer):
    def __init__(self) -> None:
        self._image_cache = CachedImage()
        self._paths: LastValueCache[tuple[QPainterPath, QPainterPath]] = LastValueCache()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        scenario, has_fixes = frame.scenario, "fixes" in frame.preferences.overlays
        inputs = (scenario.sector, scenario.lines, scenario.fixes, has_fixes)
        self._image_cache.draw(
            painter,
            frame.viewport,
            lambda image_painter: self._paint(image_painter, frame, has_fixes),
            *inputs,
        )

    def _paint(self, painter: QPainter, frame: Frame, has_fixes: bool) -> None:
        viewport, scenario = frame.viewport, frame.scenario
        sector, lines = self._paths.get(lambda: _outlines(frame), scenario.sector, scenario.lines)
        sector = viewport.transform.map(sector)
        painter.fillRect(painter.viewport(), theme.colour(theme.BACKGROUND))
        painter.fillPath(sector, theme.colour(theme.SECTOR))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.strokePath(viewport.transform.map(lines), hairline(painter, theme.COAST))
        painter.strokePath(sector, hairline(painter, theme.OUTLINE))
        if has_fixes:
            _draw_fixes(painter, frame)


def _outlines(frame: Frame) -> tuple[QPainterPath, QPainterPath]:
    scenario = frame.scenario
    lines = (*coast(scenario.projection), *scenario.lines)
    return path_of(scenario.sector.rings), path_of(np.array(line.points) for line in lines)


def _draw_fixes(painter: QPainter, frame: Frame) -> None:
    viewport, fixes = frame.viewport, frame.scenario.fixes
    pixels = viewport.pixels([fix.point for fix in fixes])
    seen = np.flatnonzero(((pixels >= 0) & (pixels <= (viewport.width, viewport.height))).all(axis=1))[
        :_MOST_FIXES
    ]
    pixels, is_free = pixels[seen], np.ones(len(seen), dtype=bool)
    painter.setPen(hairline(painter, theme.FIX, 0.7))
    painter.drawLines(segments(pixels[:, None, :] + _TRIANGLE))
    painter.setPen(theme.pen(theme.FIX))
    painter.setFont(theme.mono(9))
    is_apart = np.logical_or.reduce(np.abs(pixels[:, None] - pixels) > _ROOM_PX, axis=2)
    for row, (x, y) in enumerate(pixels.tolist()):
        if is_free[row]:
            is_free &= is_apart[row]
            name, width = _name(fixes[seen[row]].name)
            painter.drawStaticText(round(x - width / 2), round(y + 4), name)


@lru_cache(maxsize=_MOST_FIXES)
def _name(text: str) -> tuple[QStaticText, float]:
    metrics = QFontMetricsF(theme.mono(9))
    name = QStaticText(metrics.elidedText(text, Qt.TextElideMode.ElideRight, _ROOM_PX[0]))
    name.setTextFormat(Qt.TextFormat.PlainText)
    return name, metrics.horizontalAdvance(name.text())
