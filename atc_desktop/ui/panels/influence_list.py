"""What shapes the proposed route. Each line lights its flight or no-fly zone while the mouse is over it."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QEnterEvent
from PySide6.QtWidgets import QLabel, QWidget

from atc_desktop.exercise.advising.influences import Influence
from atc_desktop.exercise.advising.insight import Insight
from atc_desktop.ui.panels.widgets import column


class InfluenceLine(QLabel):
    def __init__(self, insight: Insight) -> None:
        super().__init__()
        self.influence: Influence | None = None
        self._insight = insight
        self.setObjectName("influence")
        self.setTextFormat(Qt.TextFormat.PlainText)

    def enterEvent(self, event: QEnterEvent) -> None:
        self._insight.light(self.influence)

    def leaveEvent(self, event: QEvent) -> None:
        self._insight.light(None)


class InfluenceList(QWidget):
    def __init__(self, insight: Insight) -> None:
        super().__init__()
        self.lines: list[InfluenceLine] = []
        self._insight, self._column = insight, column(spacing=0)
        self.setLayout(self._column)
        insight.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        influences = self._insight.influences
        while len(self.lines) < len(influences):
            self.lines.append(InfluenceLine(self._insight))
            self._column.addWidget(self.lines[-1])
        for number, (line, influence) in enumerate(zip(self.lines, influences, strict=False)):
            line.influence = influence
            line.setText(f"{'then' if number else 'Passes'} {influence.text}")
        for number, line in enumerate(self.lines):
            line.setVisible(number < len(influences))
        self.setVisible(bool(influences))
