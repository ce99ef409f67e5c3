"""The travel space representation (TSR): safe and unsafe places for a single waypoint."""

from PySide6.QtGui import QPainter

from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.planner import CellMask
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer
from atc_desktop.ui.scope.layers.overlays.cells import Mosaic


class TravelSpaceLayer(Layer):
    def __init__(self) -> None:
        self._mosaic: LastValueCache[Mosaic] = LastValueCache()

    def draw(self, painter: QPainter, frame: Frame) -> None:
        if (cells := frame.explanation.tsr) is not None:
            self._mosaic.get(lambda: _mosaic(cells), cells).draw(painter, frame.view)


def _mosaic(cells: CellMask) -> Mosaic:
    return Mosaic(cells.lattice, [(cells.considered, theme.ZONE, 0.2), (cells.holds, theme.GREEN, 0.4)])
