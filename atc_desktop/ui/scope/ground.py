"""The map: sector, coast, background lines and fixes."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPainterPath, QPixmap, QPolygonF

from atc_desktop.formats.builtin import coast
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Latest, Layer, blank, path_of

_TRIANGLE = QPolygonF([QPointF(0, -3), QPointF(2.8, 2), QPointF(-2.8, 2)])
_MOST_FIXES = 600
# Each name keeps this much room around itself, so that names thin out as the view widens.
_ROOM_PX = (84, 40)


class GroundLayer(Layer):
    """Painted once for each view, and copied to the screen after that."""

    def __init__(self) -> None:
        self._image: Latest[QPixmap] = Latest()
        self._paths: Latest[tuple[QPainterPath, QPainterPath]] = Latest()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        ratio = painter.device().devicePixelRatioF()
        scenario, has_fixes = frame.scenario, "fixes" in frame.preferences.overlays
        sources = (frame.view, ratio, scenario.sector, scenario.lines, scenario.fixes, has_fixes)
        painter.drawPixmap(0, 0, self._image.get(lambda: self._painted(frame, ratio, has_fixes), *sources))

    def _painted(self, frame: Frame, ratio: float, has_fixes: bool) -> QPixmap:
        view, scenario = frame.view, frame.scenario
        sector, lines = self._paths.get(lambda: _outlines(frame), scenario.sector, scenario.lines)
        image = blank(view, ratio)
        image.fill(theme.colour(theme.GROUND))
        with QPainter(image) as painter:
            sector = view.transform.map(sector)
            painter.fillPath(sector, theme.colour(theme.SECTOR))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.strokePath(view.transform.map(lines), theme.pen(theme.COAST))
            painter.strokePath(sector, theme.pen(theme.OUTLINE))
            if has_fixes:
                _draw_fixes(painter, frame)
        return image


def _outlines(frame: Frame) -> tuple[QPainterPath, QPainterPath]:
    scenario = frame.scenario
    lines = (*coast(scenario.projection), *scenario.lines)
    return path_of(scenario.sector.rings), path_of(np.array(line.points) for line in lines)


def _draw_fixes(painter: QPainter, frame: Frame) -> None:
    view, fixes = frame.view, frame.scenario.fixes
    pixels = view.pixels([fix.point for fix in fixes])
    seen = np.flatnonzero(((pixels >= 0) & (pixels <= (view.width, view.height))).all(axis=1))[:_MOST_FIXES]
    is_free = np.ones(len(seen), dtype=bool)
    metrics = QFontMetricsF(theme.mono(9))
    painter.setFont(theme.mono(9))
    for row, index in enumerate(seen.tolist()):
        x, y = pixels[index].tolist()
        painter.setPen(theme.pen(theme.FIX, 0.7))
        painter.drawPolygon(_TRIANGLE.translated(x, y))
        if is_free[row]:
            is_free &= (np.abs(pixels[seen] - (x, y)) > _ROOM_PX).any(axis=1)
            name = metrics.elidedText(fixes[index].name, Qt.TextElideMode.ElideRight, _ROOM_PX[0])
            painter.setPen(theme.pen(theme.FIX))
            painter.drawText(QPointF(x - metrics.horizontalAdvance(name) / 2, y + 13), name)
