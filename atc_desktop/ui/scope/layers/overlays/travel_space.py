"""The travel space representation (TSR): safe and unsafe places for a single waypoint."""

from PySide6.QtGui import QPainter

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.planner import CellMask
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer
from atc_desktop.ui.scope.layers.overlays.cells import CellImage


class TravelSpaceLayer(Layer):
    def __init__(self) -> None:
        self._cell_image: LastValueCache[CellImage] = LastValueCache()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        if (cells := frame.explanation.tsr) is not None:
            self._cell_image.get(lambda: _cell_image(cells), cells).draw(painter, frame.viewport)


def _cell_image(cells: CellMask) -> CellImage:
    return CellImage(
        cells.grid, [(cells.considered, theme.CONFLICT_ZONE, 0.2), (cells.holds, theme.GREEN, 0.4)]
    )
