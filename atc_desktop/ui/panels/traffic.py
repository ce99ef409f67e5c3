"""The left panel: conflicts and exit levels by urgency, the flights, and a place for the wind."""

import time

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QAbstractSpinBox, QLineEdit, QSpinBox, QWidget

from atc_desktop.exercise.alerts import HORIZON_S, Alert
from atc_desktop.exercise.clock import clock_text
from atc_desktop.exercise.exit_levels import LevelNeed
from atc_desktop.exercise.wording import alert_count_text, signed
from atc_desktop.model.limits import MAX_LEVEL
from atc_desktop.traffic.flight import Flight
from atc_desktop.ui import theme
from atc_desktop.ui.panels.row_list import RowList, RowText
from atc_desktop.ui.panels.widgets import column, label, row
from atc_desktop.ui.scope.frame import alert_colour, need_colour
from atc_desktop.ui.scope.scope import Scope

# Lists that change more often than this cannot be read, and would take time from the scope.
_REFRESH_S = 0.25


class TrafficPanel(QWidget):
    def __init__(self, scope: Scope, wind: QWidget) -> None:
        super().__init__()
        self._scope, self._position = scope, scope.position
        self._alerts: tuple[Alert, ...] = ()
        self._needs: tuple[LevelNeed, ...] = ()
        self._flights: list[Flight] = []
        self._refreshed_at = 0.0
        self.conflicts, self.flights = (
            RowList("Conflicts", self._conflict_row),
            RowList("Flights", self._flight_row),
        )
        self._conflict_count, self._flight_count = label("", "dim"), label("", "dim")
        self.exit_levels = RowList("Exit levels to give", self._need_row)
        self._need_heading = label("Exit levels to give", "heading")
        self._need_count = label("", "dim")
        self.finder = QLineEdit(placeholderText="Find callsign", clearButtonEnabled=True)
        self.finder.setObjectName("find")
        self.lowest, self.highest = (
            self._level_box("Lowest level shown"),
            self._level_box("Highest level shown"),
        )
        heading = label("Conflicts", "heading")
        layout = column(
            row(heading, None, self._conflict_count),
            self.conflicts,
            row(self._need_heading, None, self._need_count),
            self.exit_levels,
            row(label("Flights", "heading"), None, self._flight_count),
            self.finder,
            self.flights,
            row(label("Levels", "dim"), None, self.lowest, label("to", "dim"), self.highest),
            wind,
        )
        layout.setContentsMargins(10, 10, 10, 8)
        layout.setStretchFactor(self.conflicts, 1)
        layout.setStretchFactor(self.exit_levels, 1)
        layout.setStretchFactor(self.flights, 1)
        self.setLayout(layout)
        self._column = layout
        position = self._position
        for part in (heading, self._conflict_count, self.conflicts):
            part.setVisible(position.aids.alerts)
        self.conflicts.chosen.connect(self._choose_conflict)
        self.exit_levels.chosen.connect(self._choose_need)
        self.flights.chosen.connect(self._choose_flight)
        self.finder.textChanged.connect(self._refresh)
        self.finder.returnPressed.connect(self._choose_found)
        position.ticked.connect(self._on_tick)
        position.opened.connect(lambda: self.finder.clear())
        for signal in (
            position.edited,
            position.selection_changed,
            position.forecast_changed,
            position.display_changed,
        ):
            signal.connect(self._refresh)
        position.display_changed.connect(self._show_levels)
        self._show_levels()
        self._refresh()

    def add_list(self, title: str, rows: RowList) -> None:
        """Above the others."""
        self._column.insertWidget(0, label(title, "heading"))
        self._column.insertWidget(1, rows, 2)

    def find_flight(self) -> None:
        self.finder.setFocus()
        self.finder.selectAll()

    def _level_box(self, name: str) -> QSpinBox:
        box = QSpinBox(maximum=MAX_LEVEL, singleStep=10)
        box.setKeyboardTracking(False)
        box.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        box.setAlignment(Qt.AlignmentFlag.AlignCenter)
        box.setAccessibleName(name)
        box.setToolTip(f"{name}. A flight that is selected or in conflict is never hidden.")
        box.valueChanged.connect(lambda: self._filter(box))
        return box

    def _filter(self, changed: QSpinBox) -> None:
        """One bound pushes the other along, so that the two cannot cross."""
        level = changed.value()
        self._position.set_level_filter(min(self.lowest.value(), level), max(self.highest.value(), level))

    def _show_levels(self) -> None:
        for box, level in zip((self.lowest, self.highest), self._position.level_filter, strict=True):
            with QSignalBlocker(box):
                box.setValue(level)

    def _on_tick(self) -> None:
        if not self._position.clock.running or time.monotonic() - self._refreshed_at > _REFRESH_S:
            self._refresh()

    def _refresh(self) -> None:
        position, now_s, wanted = (
            self._position,
            self._position.clock.now_s,
            self.finder.text().strip().casefold(),
        )
        self._refreshed_at, self._alerts = time.monotonic(), position.alerts
        no_conflicts_text = (
            f"None in the next {HORIZON_S / 60:.0f} minutes." if position.has_forecast else "Looking ahead…"
        )
        self.conflicts.show_rows([" / ".join(alert.pair) for alert in self._alerts], no_conflicts_text)
        self._conflict_count.setText(alert_count_text(self._alerts))
        self._show_needs()
        remaining = [
            flight for flight in position.forecast.scenario.flights if flight.trajectory.end_s > now_s
        ]
        to_come = sum(flight.start_s > now_s for flight in remaining)
        self._flight_count.setText(
            f"{len(remaining) - to_come}" + (f", {to_come} to come" if to_come else "")
        )
        self._flights = sorted(
            (flight for flight in remaining if wanted in flight.callsign.casefold()),
            key=lambda flight: (max(flight.start_s, now_s), flight.callsign),
        )
        empty = (
            "No such callsign."
            if remaining
            else "None." + " The Build menu adds flights." * position.aids.can_edit
        )
        self.flights.show_rows([flight.callsign for flight in self._flights], empty)

    def _show_needs(self) -> None:
        """The list keeps its place for as long as the scenario has exit levels."""
        position = self._position
        self._needs = position.level_needs
        has_exit_levels = any(flight.exit_level is not None for flight in position.scenario.flights)
        for part in (self._need_heading, self._need_count, self.exit_levels):
            part.setVisible(position.aids.alerts and (has_exit_levels or bool(self._needs)))
        empty = "None for now." if position.has_forecast else "Looking ahead…"
        self.exit_levels.show_rows([need.callsign for need in self._needs], empty)
        self._need_count.setText(str(len(self._needs) or ""))

    def _need_row(self, index: int) -> RowText:
        need, now_s = self._needs[index], self._position.clock.now_s
        colour = need_colour(need, now_s)
        return RowText(
            need.callsign,
            need.time_text(now_s),
            f"{need.arrow}FL{need.level:03.0f}",
            colour if need.is_pressing(now_s) else theme.TEXT,
            need.callsign == self._position.selected_callsign,
            colour,
            not need.is_pressing(now_s),
        )

    def _conflict_row(self, index: int) -> RowText:
        alert = self._alerts[index]
        when, colour = f"in {alert.time_text}" if alert.in_s else alert.time_text, alert_colour(alert)
        return RowText(
            " / ".join(alert.pair),
            f"risk {when}" if alert.is_risk else when,
            alert.outcome_text,
            colour,
            alert.pair == self._position.selected_pair,
            colour,
            alert.is_risk,
        )

    def _flight_row(self, index: int) -> RowText:
        flight, now_s = self._flights[index], self._position.clock.now_s
        state, is_due = flight.trajectory.state_at(now_s), flight.start_s > now_s
        rest = f"at {clock_text(flight.start_s)}" if is_due else f"{state.ground_speed_kt:.0f} kt"
        return RowText(
            flight.callsign + (" LOCK" if flight.locked else ""),
            f"FL{state.level:03.0f} {rest}",
            f"{signed(flight.delay_s)} s" if flight.clearances and not flight.is_on_heading else "",
            theme.BLUE if flight.clearances else theme.DIM if is_due else theme.TEXT,
            flight.callsign == self._position.selected_callsign,
        )

    def _choose_conflict(self, index: int) -> None:
        self._position.select_alert(self._alerts[index])
        self._reveal_selection()

    def _choose_need(self, index: int) -> None:
        self._position.select(self._needs[index].callsign)
        self._reveal_selection()

    def _choose_flight(self, index: int) -> None:
        self._position.select(self._flights[index].callsign)
        self._reveal_selection()

    def _choose_found(self) -> None:
        """A callsign that is typed in full goes before longer ones that contain it."""
        if self._flights:
            wanted = self.finder.text().strip().casefold()
            names = [flight.callsign.casefold() for flight in self._flights]
            self._choose_flight(names.index(wanted) if wanted in names else 0)
            self.finder.clear()

    def _reveal_selection(self) -> None:
        self._scope.setFocus()
        if self._position.selected_callsign is not None:
            self._scope.reveal(self._position.selected_callsign)
