"""Delay against least separation, with a point for each route worth having."""

import math

import pyqtgraph
from PySide6.QtCore import QEvent, QLineF, QObject, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QWidget

from atc_desktop.exercise.proposal import Offer
from atc_desktop.ui import theme
from atc_desktop.ui.adviser import Adviser
from atc_desktop.ui.panels.widgets import column

_REACH_PX = 14
_HEIGHT_PX = 96


class TradeOff(QWidget):
    """Hovering over a point shows its route on the scope, and a click picks it."""

    def __init__(self, adviser: Adviser) -> None:
        super().__init__()
        self._adviser = adviser
        self.offers: list[Offer] = []
        self.plot = pyqtgraph.PlotWidget(background=theme.PANEL, enableMenu=False)
        self.plot.hideButtons()
        self.plot.setMouseEnabled(x=False, y=False)
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setAccessibleName("Delay against least separation")
        self.plot.viewport().installEventFilter(self)
        self._axes = [self.plot.getAxis(side) for side in ("bottom", "left")]
        for axis in self._axes:
            axis.setPen(theme.EDGE)
            axis.setTextPen(theme.DIM)
            axis.setStyle(tickFont=theme.mono(9), tickLength=2, hideOverlappingLabels=False)
        self._axes[1].setWidth(48)
        self._curve = pyqtgraph.PlotCurveItem(pen=pyqtgraph.mkPen(theme.OUTLINE), antialias=True)
        self._points = pyqtgraph.ScatterPlotItem(size=6, pen=None, brush=theme.DIM, antialias=True)
        self.present = pyqtgraph.ScatterPlotItem(size=10, pen=None, brush=theme.ADVICE, antialias=True)
        self._previewed = pyqtgraph.ScatterPlotItem(size=13, pen=theme.WHITE, brush=None, antialias=True)
        self._remark = pyqtgraph.TextItem(color=theme.FIX, anchor=(0.5, 0.5))
        for item in (self._curve, self._points, self.present, self._previewed, self._remark):
            self.plot.addItem(item)
        self.setLayout(column(self.plot))
        self.setFixedHeight(_HEIGHT_PX)
        adviser.changed.connect(self._refresh)
        adviser.previewed.connect(self._mark_preview)
        self._refresh()

    def pixel(self, offer: Offer) -> QPointF:
        return QPointF(self.plot.mapFromScene(self.plot.getViewBox().mapViewToScene(QPointF(*_place(offer)))))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._adviser.show_preview(())
        if not isinstance(event, QMouseEvent):
            return False
        distances = [QLineF(self.pixel(offer), event.position()).length() for offer in self.offers]
        is_near = min(distances, default=math.inf) <= _REACH_PX
        near = (self.offers[distances.index(min(distances))],) if is_near else ()
        self.plot.viewport().setCursor(
            Qt.CursorShape.PointingHandCursor if near else Qt.CursorShape.ArrowCursor
        )
        if near and event.type() == QEvent.Type.MouseButtonPress:
            self._adviser.pick(near[0])
        elif event.type() == QEvent.Type.MouseMove:
            self._adviser.show_preview(near)
        return True

    def _refresh(self) -> None:
        proposal = self._adviser.proposal
        if proposal is not None and proposal.lacks_options:
            # They follow in a moment. Until then the old points stay up, but cannot be picked.
            self.offers = []
            return
        options = proposal.options if proposal else ()
        self.offers = [offer for offer in options if offer.plan.min_separation_nmi is not None]
        places = [_place(offer) for offer in self.offers]
        delays, separations = [place[0] for place in places], [place[1] for place in places]
        self._curve.setData(delays, separations)
        self._points.setData(delays, separations)
        answer = proposal and proposal.answer
        _mark(self.present, [o for o in self.offers if answer and o.plan.flight == answer.flight])
        self._mark_preview()
        (left, right), (bottom, top) = _span(delays, 10.0), _span(separations, 1.0)
        self.plot.setRange(xRange=(left, right), yRange=(bottom, top), padding=0)
        self._axes[0].setTicks([_ends(delays, "{:+.0f} s")])
        self._axes[1].setTicks([_ends([math.floor(s * 10) / 10 for s in separations], "{:.1f} NM")])
        self._remark.setText("" if places else "delay against least separation")
        self._remark.setPos((left + right) / 2, (bottom + top) / 2)

    def _mark_preview(self) -> None:
        _mark(self._previewed, [o for o in self.offers if any(o is shown for shown in self._adviser.preview)])


def _place(offer: Offer) -> tuple[float, float]:
    return offer.plan.delay_s, offer.plan.min_separation_nmi or 0.0


def _mark(item: pyqtgraph.ScatterPlotItem, offers: list[Offer]) -> None:
    item.setData(pos=[_place(offer) for offer in offers])


def _span(values: list[float], least: float) -> tuple[float, float]:
    low, high = min(values, default=0.0), max(values, default=0.0)
    margin = max((high - low) * 0.14, (least - (high - low)) / 2)
    return low - margin, high + margin


def _ends(values: list[float], form: str) -> list[tuple[float, str]]:
    """Ticks at the least and the greatest value."""
    return [(value, form.format(value)) for value in {min(values), max(values)}] if values else []
