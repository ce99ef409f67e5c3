"""The cells of the solution space, and the painting of any set of cells."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.model.units import Floats
from atc_desktop.planner import GridLayout, SolutionSpace, Verdict
from atc_desktop.ui import theme
from atc_desktop.ui.scope.drawing import polygon, segments
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer
from atc_desktop.ui.scope.viewport import Viewport

_SMALLEST_GRIDDED_CELL_PX = 9
Tint = tuple[NDArray[np.bool_], str, float | Floats]


class CellImage:
    """Tinted cells as an image with one pixel a cell, so that a fine grid draws as fast as a coarse one."""

    def __init__(self, grid: GridLayout, tints: list[Tint]) -> None:
        pixels = np.zeros((*grid.shape, 4), dtype=np.uint8)
        for cells, colour, opacity in tints:
            tint = QColor(colour)
            pixels[cells, :3] = tint.red(), tint.green(), tint.blue()
            pixels[cells, 3] = 255 * opacity
        self._lattice, self._cells = grid, np.argwhere(pixels[..., 3])
        if len(self._cells):
            (west, south), (east, north) = self._cells.min(axis=0), self._cells.max(axis=0) + 1
            rows = pixels[west:east, south:north].transpose(1, 0, 2)[::-1]
            image = QImage(rows.tobytes(), rows.shape[1], rows.shape[0], QImage.Format.Format_RGBA8888)
            self._image = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
            x, y = np.add(grid.corner, np.multiply((west, south), grid.size_nmi)).tolist()
            self._box = QRectF(x, y, rows.shape[1] * grid.size_nmi, rows.shape[0] * grid.size_nmi)

    @cached_property
    def _grid_lines(self) -> list[QLineF]:
        corners = self._cells[:, None, :] + [(0, 0), (1, 0), (0, 0), (0, 1)]
        return segments(corners * self._lattice.size_nmi + self._lattice.corner)

    def draw(self, painter: QPainter, viewport: Viewport) -> None:
        if not len(self._cells):
            return
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.drawImage(viewport.transform.mapRect(self._box), self._image)
        if self._lattice.size_nmi * viewport.scale >= _SMALLEST_GRIDDED_CELL_PX:
            painter.setTransform(viewport.transform, combine=True)
            painter.setPen(theme.pen(theme.SECTOR, 0.7, width=0))
            painter.drawLines(self._grid_lines)
        painter.restore()


class CellsLayer(Layer):
    def __init__(self) -> None:
        self._cell_image: LastValueCache[CellImage] = LastValueCache()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        if (space := frame.explanation.space) is not None:
            inputs = (frame.explanation, frame.whole_routes, frame.preferences.overlays)
            cell_image = self._cell_image.get(lambda: CellImage(space.grid, _tints(space, frame)), *inputs)
            cell_image.draw(painter, frame.viewport)
            if "risk" in frame.preferences.overlays and "travel" not in frame.preferences.overlays:
                _mark_risks(painter, frame.viewport, space)


def _mark_risks(painter: QPainter, viewport: Viewport, space: SolutionSpace) -> None:
    """A dot in each, where there is room, so that colour is not their only sign."""
    grid = space.grid
    if grid.size_nmi * viewport.scale >= _SMALLEST_GRIDDED_CELL_PX:
        centres = (np.argwhere(space.verdict == Verdict.RISK) + 0.5) * grid.size_nmi + grid.corner
        painter.setPen(theme.pen(theme.RISK, 0.7, width=2))
        painter.drawPoints(polygon(viewport.pixels(centres)))


def _tints(space: SolutionSpace, frame: Frame) -> list[Tint]:
    """The travel space colours the same cells, so these are left out while it is on."""
    overlays, opened = frame.preferences.overlays, frame.explanation.opened_masks
    reachable = space.verdict == Verdict.REACHABLE
    tints: list[Tint] = []
    if "travel" in overlays:
        return tints
    if "unreachable" in overlays:
        in_conflict = np.isin(space.verdict, (Verdict.CONFLICT, Verdict.CAUTION))
        tints += [(~reachable & (space.verdict != Verdict.NOT_A_CELL), theme.DIM, 0.1)]
        tints += [
            (in_conflict, theme.CONFLICT_ZONE, 0.14),
            (space.verdict == Verdict.BEHIND_WALL, theme.DIM, 0.18),
        ]
    if opened is not None:
        tints += [(opened[0].holds, theme.LEVEL, 0.075), (opened[1].holds, theme.SPEED, 0.1)]
    if "risk" in overlays:
        tints += [(space.verdict == Verdict.RISK, theme.RISK, 0.12)]
    if "reachable" in overlays:
        tints += [(reachable, theme.GREEN, 0.09)]
        if (routes := frame.whole_routes) is not None and routes.grid == space.grid:
            goes_on = reachable & ~np.isnan(routes.cost)
            tints += [(goes_on, theme.GREEN, 0.24 + 0.26 * (1 - routes.cost[goes_on]) ** 2)]
    return tints
