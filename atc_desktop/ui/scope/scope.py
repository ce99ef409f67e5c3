"""The radar picture: its layers, and the part of the plane that it shows."""

from dataclasses import replace

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.ui.scope.frame import Frame, Marks
from atc_desktop.ui.scope.layer import Layer, draw_layers
from atc_desktop.ui.scope.layers.advice import AdviceLayer
from atc_desktop.ui.scope.layers.aircraft import AircraftLayer
from atc_desktop.ui.scope.layers.backdrop import Backdrop
from atc_desktop.ui.scope.layers.conflicts import ConflictsLayer
from atc_desktop.ui.scope.layers.instruments import InstrumentsLayer
from atc_desktop.ui.scope.layers.labels import LabelsLayer
from atc_desktop.ui.scope.layers.map import GroundLayer
from atc_desktop.ui.scope.layers.no_fly_zones import NoFlyLayer
from atc_desktop.ui.scope.layers.overlays.cells import CellsLayer
from atc_desktop.ui.scope.layers.overlays.conflict_zones import ZonesLayer
from atc_desktop.ui.scope.layers.overlays.search_tree import TreeLayer
from atc_desktop.ui.scope.layers.overlays.speed_ring import SpeedRingLayer
from atc_desktop.ui.scope.layers.overlays.step_limits import EnvelopeLayer
from atc_desktop.ui.scope.layers.overlays.travel_space import TravelSpaceLayer
from atc_desktop.ui.scope.layers.routes import RoutesLayer
from atc_desktop.ui.scope.viewport import View


class Scope(QWidget):
    """Any number of changes between two frames cost one frame."""

    def __init__(self, adviser: Adviser) -> None:
        super().__init__()
        self.adviser, self.position = adviser, adviser.position
        self.view = View()
        self.marks = Marks()
        self.labels = LabelsLayer()
        still = (
            GroundLayer(),
            CellsLayer(),
            TravelSpaceLayer(),
            ZonesLayer(),
            NoFlyLayer(),
            EnvelopeLayer(),
            TreeLayer(),
        )
        self.layers: tuple[Layer, ...] = (
            Backdrop(still),
            RoutesLayer(),
            SpeedRingLayer(),
            AdviceLayer(),
            ConflictsLayer(),
            AircraftLayer(),
            self.labels,
            InstrumentsLayer(),
        )
        self._frame: Frame | None = None
        self._is_fitted = True
        self._sector = self.position.scenario.sector
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(320, 240)
        self.setAccessibleName("Radar scope")
        position = self.position
        position.opened.connect(self._begin)
        position.edited.connect(self._follow_sector)
        position.settings_changed.connect(self._on_settings)
        adviser.changed.connect(self._on_proposal)
        for signal in (
            *(position.ticked, position.edited, position.selection_changed, position.display_changed),
            *(adviser.explainer.changed, adviser.preview_changed),
        ):
            signal.connect(self.refresh)

    @property
    def frame(self) -> Frame:
        if self._frame is None:
            self._frame = Frame.of(self.adviser, self.view, self.marks)
            self.labels.arrange(self._frame)
        return self._frame

    def refresh(self) -> None:
        self._frame = None
        self.update()

    def set_view(self, view: View) -> None:
        self.view, self._is_fitted = view, False
        self.refresh()

    def fit(self) -> None:
        """Show the whole sector, and keep doing so as the window is resized."""
        self.set_view(self.view.fitting(self.position.scenario.sector.shape.bounds))
        self._is_fitted = True

    def zoom(self, factor: float, pixel: QPointF | None = None) -> None:
        self.set_view(self.view.zoomed(factor, self.view.rect.center() if pixel is None else pixel))

    def reveal(self, callsign: str) -> None:
        """Pan to a flight if it is off the screen."""
        point = (
            self.position.forecast.traffic.trajectories[callsign].state_at(self.position.clock.now_s).point
        )
        if not self.view.rect.contains(self.view.pixel(point)):
            self.set_view(replace(self.view, centre=point))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.view = replace(self.view, width=self.width(), height=self.height())
        self.refresh()
        if self._is_fitted:
            self.fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            draw_layers(painter, self.layers, self.frame)

    def _on_settings(self) -> None:
        """Only the look-ahead circles show a setting. A needless frame would delay the new route."""
        if self.position.look_ahead_s:
            self.refresh()

    def _on_proposal(self) -> None:
        """A new route is painted at once, before work on its overlays competes for the interpreter."""
        self.refresh()
        if self.adviser.proposal is not None:
            self.repaint()

    def _follow_sector(self) -> None:
        before, self._sector = self._sector, self.position.scenario.sector
        if self._sector is not before and self._sector != before:
            self.fit()

    def _begin(self) -> None:
        self.marks = Marks()
        self.labels.placement.reset()
        self.fit()
