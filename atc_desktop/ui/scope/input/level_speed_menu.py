"""The menus of other levels and speeds that open from a label."""

from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.label_menus import level_choices, speed_choices
from atc_desktop.model.units import kt_to_mach, mach_to_kt
from atc_desktop.ui.scope.layers.labels import LabelField


class LevelSpeedMenu(QMenu):
    """Each entry is probed as the mouse passes over it. Leaving without a choice undoes that."""

    def __init__(self, adviser: Adviser, field: LabelField, parent: QWidget) -> None:
        super().__init__(parent)
        self._adviser, self._field, self._before = adviser, field, adviser.query
        self._tried: float | None = None
        position = adviser.position
        flight, now_s = position.scenario.flight(position.selected_callsign or ""), position.clock.now_s
        level, airspeed_kt = flight.trajectory.state_at(now_s).level, abs(flight.air_velocity_kt(now_s))
        if field == "level":
            choices = level_choices(level, flight.performance, position.scenario.sector)
        else:
            held_kt = mach_to_kt(kt_to_mach(airspeed_kt, level), adviser.probed_level)
            choices = speed_choices(held_kt, adviser.probed_level, flight.performance)
        for text, value, is_current in choices:
            action = self.addAction(text)
            action.setCheckable(True)
            action.setChecked(is_current)
            action.hovered.connect(partial(self._try, value))
            action.triggered.connect(lambda _=False, value=value: self._try(value))
        # A menu hides before it reports the choice, which is then probed anew.
        self.aboutToHide.connect(self._restore)
        position.selection_changed.connect(self._abandon)

    def _try(self, value: float) -> None:
        if value != self._tried:
            self._tried = value
            probe = self._adviser.probe_level if self._field == "level" else self._adviser.probe_speed
            probe(value)

    def _restore(self) -> None:
        if self._tried is not None:
            self._tried = None
            self._adviser.amend(self._before)
        self._adviser.position.selection_changed.disconnect(self._abandon)
        self.deleteLater()

    def _abandon(self) -> None:
        self._tried = None
        self.close()
