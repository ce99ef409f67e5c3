"""The figures of a run, beside those of Automatic on the same traffic."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from atc_desktop.exercise.run.recorded import RecordedRun
from atc_desktop.exercise.run.summary import Summary
from atc_desktop.exercise.wording import signed
from atc_desktop.model.units import distance_text, minutes_text
from atc_desktop.ui.panels.widgets import label

_NONE = "–"
_ROWS: dict[str, tuple[str, Callable[[Summary], object]]] = {
    "Losses of separation": ("Each pair counts once for each time", lambda s: s.losses),
    "Least separation": (
        "Between flights that were within the vertical minimum",
        lambda s: _NONE if s.least_nmi is None else distance_text(s.least_nmi),
    ),
    "No-fly zones entered": ("", lambda s: s.no_fly_zones_entered),
    "Exit levels missed": ("Flights that left more than 300 ft from theirs", lambda s: s.exit_levels_missed),
    "Delay in all": ("As cleared, against the filed routes", lambda s: f"{signed(s.delay_s)} s"),
    "Left on a heading": (
        "Flights that were never sent back. No delay counts for them",
        lambda s: s.left_on_heading,
    ),
    "Instructions": ("Each heading, direct, level and speed", lambda s: s.instructions),
    "Response to alerts": (
        "The mean time on the clock from an alert to the first clearance for either flight",
        lambda s: _NONE if s.alert_response_s is None else minutes_text(s.alert_response_s),
    ),
    "Advice accepted": (
        "",
        lambda s: f"{s.advice_accepted} of {s.advice_shown}" if s.advice_shown else _NONE,
    ),
    "Response to advice": (
        "The mean real time from advice to its answer",
        lambda s: _NONE if s.advice_response_wall_s is None else f"{s.advice_response_wall_s:.1f} s",
    ),
}


class SummaryTable(QWidget):
    """`cells` has the two figures of each row, by its title."""

    def __init__(self, run: RecordedRun, summary: Summary) -> None:
        super().__init__()
        self.cells: dict[str, tuple[QLabel, QLabel]] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 2, 0, 6)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(0, 1)
        self._add_row(
            grid, label("Summary", "heading"), label("This run", "heading"), label("Automatic", "heading")
        )
        for title, (tip, figure) in _ROWS.items():
            name, self.cells[title] = label(title, "dim"), (label(str(figure(summary))), label("…"))
            name.setToolTip(tip)
            self._add_row(grid, name, *self.cells[title])
        if (trial := run.start.trial) is not None:
            text = f"{trial.participant}, trial {trial.number}: {trial.condition}, on {trial.scenario}"
            grid.addWidget(label(text, "dim", wraps=True), grid.rowCount(), 0, 1, 3)

    def show_automatic(self, summary: Summary) -> None:
        for title, (_, figure) in _ROWS.items():
            self.cells[title][1].setText(_NONE if title.startswith("Response") else str(figure(summary)))

    @staticmethod
    def _add_row(grid: QGridLayout, name: QLabel, *figures: QLabel) -> None:
        row = grid.rowCount()
        grid.addWidget(name, row, 0)
        for column, figure in enumerate(figures, 1):
            grid.addWidget(figure, row, column, Qt.AlignmentFlag.AlignRight)
