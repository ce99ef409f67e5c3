"""The right panel: advice, settings, legend, and the scenario's description."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QSizePolicy, QWidget

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.advising.insight import Insight
from atc_desktop.exercise.advising.offers import Offers
from atc_desktop.ui.panels.advice_card import AdviceCard, CardCommands
from atc_desktop.ui.panels.legend import Legend
from atc_desktop.ui.panels.settings import SettingsPanel
from atc_desktop.ui.panels.widgets import CollapsibleSection, column, label


class SidePanel(QWidget):
    """The card stays in view, and keeps its size, while the rest scrolls."""

    def __init__(self, adviser: Adviser, insight: Insight, offers: Offers, commands: CardCommands) -> None:
        super().__init__()
        self.card, self.settings = AdviceCard(adviser, insight, offers, commands), SettingsPanel(adviser)
        self.legend = Legend(adviser.position)
        self._position, self.description = adviser.position, label("", "dim", wraps=True)
        self.description.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._about = CollapsibleSection(self._position, "About this scenario", column(self.description))
        self._position.edited.connect(self._show_description)
        rest, self.scroller = QWidget(), QScrollArea(widgetResizable=True)
        self._sections = column(self._about, self.settings, self.legend, None, spacing=4)
        rest.setLayout(self._sections)
        self.legend.setVisible(bool(self.legend.boxes))
        self._sections.setContentsMargins(2, 0, 2, 0)
        self.scroller.setWidget(rest)
        self.scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setLayout(layout := column(self.card, self.scroller))
        layout.setContentsMargins(8, 8, 8, 4)
        layout.setStretchFactor(self.scroller, 1)
        self.setMinimumWidth(300)
        self._show_description()

    def add_first(self, section: QWidget) -> None:
        self._sections.insertWidget(0, section)

    def _show_description(self) -> None:
        self.description.setText(self._position.scenario.description)
        self._about.setVisible(bool(self.description.text()))
