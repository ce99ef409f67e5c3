"""Delay against least separation, with a point for each route worth having."""

import math
from collections.abc import Callable

import pyqtgraph
from PySide6.QtCore import QEvent, QLineF, QObject, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QWidget

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.advising.proposal import ProposedRoute
from atc_desktop.exercise.wording import signed
from atc_desktop.model.units import distance_text
from atc_desktop.traffic.resolution import Resolution
from atc_desktop.ui import theme
from atc_desktop.ui.panels.widgets import column

_HIT_RADIUS_PX = 14


class TradeOffPlot(QWidget):
    """Hovering over a point shows its route on the scope, and a click picks it."""

    def __init__(self, adviser: Adviser) -> None:
        super().__init__()
        self._adviser = adviser
        self.routes: list[ProposedRoute] = []
        self._view = pyqtgraph.PlotWidget(background=theme.PANEL, enableMenu=False)
        self._view.hideButtons()
        self._view.setMouseEnabled(x=False, y=False)
        self._view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._view.setAccessibleName("Delay against least separation")
        self._view.viewport().installEventFilter(self)
        self._axes = [self._view.getAxis(side) for side in ("bottom", "left")]
        for axis in self._axes:
            axis.setPen(theme.BORDER)
            axis.setTextPen(theme.DIM)
            axis.setStyle(tickFont=theme.mono(9), tickLength=2, hideOverlappingLabels=False)
        self._axes[1].setWidth(56)
        self._curve = pyqtgraph.PlotCurveItem(pen=pyqtgraph.mkPen(theme.OUTLINE), antialias=True)
        self._points = pyqtgraph.ScatterPlotItem(size=6, pen=None, brush=theme.DIM, antialias=True)
        self.present = pyqtgraph.ScatterPlotItem(size=10, pen=None, brush=theme.ADVICE, antialias=True)
        self._previewed = pyqtgraph.ScatterPlotItem(size=13, pen=theme.WHITE, brush=None, antialias=True)
        for item in (self._curve, self._points, self.present, self._previewed):
            self._view.addItem(item)
        self.setLayout(column(self._view))
        adviser.preview_changed.connect(self._mark_preview)

    def pixel(self, route: ProposedRoute) -> QPointF:
        return QPointF(
            self._view.mapFromScene(self._view.getViewBox().mapViewToScene(QPointF(*_coordinates(route))))
        )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._adviser.show_preview(())
        if not isinstance(event, QMouseEvent):
            return False
        distances = [QLineF(self.pixel(route), event.position()).length() for route in self.routes]
        is_near = min(distances, default=math.inf) <= _HIT_RADIUS_PX
        near = (self.routes[distances.index(min(distances))],) if is_near else ()
        self._view.viewport().setCursor(
            Qt.CursorShape.PointingHandCursor if near else Qt.CursorShape.ArrowCursor
        )
        if near and event.type() == QEvent.Type.MouseButtonPress:
            self._adviser.pick(near[0])
        elif event.type() == QEvent.Type.MouseMove:
            self._adviser.show_preview(near)
        return True

    def show_routes(self, routes: list[ProposedRoute], resolution: Resolution | None) -> None:
        self.routes = routes
        points = [_coordinates(route) for route in self.routes]
        delays, separations = [point[0] for point in points], [point[1] for point in points]
        self._curve.setData(delays, separations)
        self._points.setData(delays, separations)
        _mark(
            self.present,
            [route for route in self.routes if resolution and route.resolution.flight == resolution.flight],
        )
        self._mark_preview()
        across, up = _span(delays, 10.0), _span(separations, 1.0)
        self._view.setRange(xRange=across, yRange=up, padding=0)
        self._axes[0].setTicks([_end_ticks(delays, across, lambda delay_s: f"{signed(delay_s)} s")])
        self._axes[1].setTicks([_end_ticks(separations, up, distance_text)])

    def _mark_preview(self) -> None:
        _mark(
            self._previewed,
            [route for route in self.routes if any(route is shown for shown in self._adviser.preview)],
        )


def _coordinates(route: ProposedRoute) -> tuple[float, float]:
    return route.resolution.delay_s, route.resolution.min_separation_nmi or 0.0


def _mark(item: pyqtgraph.ScatterPlotItem, routes: list[ProposedRoute]) -> None:
    item.setData(pos=[_coordinates(route) for route in routes])


def _span(values: list[float], least: float) -> tuple[float, float]:
    low, high = min(values), max(values)
    margin = max((high - low) * 0.14, (least - (high - low)) / 2)
    return low - margin, high + margin


def _end_ticks(
    values: list[float], span: tuple[float, float], format_value: Callable[[float], str]
) -> list[tuple[float, str]]:
    """Ticks at the least value, and at the greatest if there is room for both."""
    low, high = min(values), max(values)
    ends = (low, high) if high - low > (span[1] - span[0]) / 5 else (low,)
    return [(value, format_value(value)) for value in ends]
