"""The place of the trade-off plot, which says why there is none when there is nothing to plot."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.advising.card_text import vertical_minimum_text
from atc_desktop.exercise.advising.proposal import AdviceProposal
from atc_desktop.ui.panels.widgets import label

if TYPE_CHECKING:
    from atc_desktop.ui.panels.trade_off_plot import TradeOffPlot

_HEIGHT_PX = 96


class TradeOff(QStackedWidget):
    def __init__(self, adviser: Adviser) -> None:
        super().__init__()
        self._adviser = adviser
        self.plot: TradeOffPlot | None = None
        self._placeholder = label("", "faint", wraps=True)
        self._placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(self._placeholder)
        self.setFixedHeight(_HEIGHT_PX)
        self.setToolTip(
            "Delay against least separation. Hover over a point to see its route; click to pick it."
        )
        adviser.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        proposal = self._adviser.proposal if isinstance(self._adviser.proposal, AdviceProposal) else None
        if proposal is not None and proposal.are_options_pending:
            # They follow in a moment. Until then the old points stay up, but cannot be picked.
            if self.plot is not None:
                self.plot.routes = []
            return
        options = proposal.options if proposal else ()
        routes = [route for route in options if route.resolution.min_separation_nmi is not None]
        if proposal is None or not routes:
            minimum = vertical_minimum_text(options[0].resolution) if options else ""
            alone = f"With no traffic within {minimum},\nthere is nothing to trade delay for."
            self._placeholder.setText(
                alone if options else "Advised routes are plotted here:\ndelay against least separation."
            )
            self.setCurrentWidget(self._placeholder)
            return
        if self.plot is None:
            # pyqtgraph takes a third of a second to load, which the window should not wait for.
            from atc_desktop.ui.panels.trade_off_plot import TradeOffPlot

            self.plot = TradeOffPlot(self._adviser)
            self.addWidget(self.plot)
        self.plot.show_routes(routes, proposal.resolution)
        self.setCurrentWidget(self.plot)
