"""The wind in a few words, beside a dial on which a uniform wind is dragged."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from atc_desktop.exercise.editing.wind import CHANGE_WIND, effect_text, uniform_wind
from atc_desktop.exercise.wording import wind_text
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.ui import theme
from atc_desktop.ui.adapters.scheduler import QtScheduler
from atc_desktop.ui.panels.widgets import button, column, label, row
from atc_desktop.ui.panels.wind_dial import WindDial


class WindPanel(QWidget):
    """A wind that varies is shown as it is in the middle of the sector, and cannot be dragged.

    A mouse moves faster than routes and overlays come back. If each move cancelled the work on the last, none
    would be seen, so a dragged wind waits until the workers are idle.
    """

    def __init__(self, position: WorkingPosition, scheduler: QtScheduler) -> None:
        super().__init__()
        self._position, self._scheduler = position, scheduler
        self._dragged: tuple[float, float] | None = None
        self._has_drag_edited = False
        self.dial, self.reading, self.kind = WindDial(), label(), label("", "dim")
        self.reading.setFont(theme.mono(11))
        self.edit = button("Edit…")
        self.edit.setToolTip("No wind, a uniform one, or one by level (W)")
        words = column(label("Wind", "heading"), self.reading, self.kind, None, self.edit, spacing=1)
        self.setLayout(layout := row(words, None, self.dial, spacing=0))
        layout.setContentsMargins(0, 6, 0, 0)
        self.edit.setVisible(position.aids.can_edit)
        self.dial.dragged.connect(self._on_dragged)
        self.dial.dropped.connect(self._on_dropped)
        scheduler.became_idle.connect(self._apply_dragged)
        for signal in (position.edited, position.selection_changed, position.ticked):
            signal.connect(self._refresh)
        self._shown: tuple[object, ...] = ()
        self._refresh()

    def _on_dragged(self, from_deg: float, speed_kt: float) -> None:
        self._dragged = from_deg, speed_kt
        if not (self._scheduler.is_busy and self._position.is_planner_ready):
            self._apply_dragged()

    def _apply_dragged(self) -> None:
        if self._dragged is None:
            return
        position, done = self._position, self._position.exercise.done
        wind, self._dragged = uniform_wind(position.scenario, *self._dragged), None
        steps = len(done) - self._has_drag_edited
        position.edit(
            CHANGE_WIND, lambda scenario: replace(scenario, wind=wind), is_continued=self._has_drag_edited
        )
        # A drag that is back where it began has left no step to join.
        self._has_drag_edited = len(done) > steps

    def _on_dropped(self) -> None:
        self._apply_dragged()
        position = self._position
        if self._has_drag_edited:
            position.exercise.record("wind", detail=self.reading.text())
            if effect := effect_text(position.scenario, position.clock.now_s):
                position.notice.emit(effect)
        self._has_drag_edited = False

    def _refresh(self) -> None:
        scenario = self._position.scenario
        wind, level = scenario.wind, self._position.wind_level
        if self._shown == (wind, level, scenario.sector):
            return
        self._shown, middle = (wind, level, scenario.sector), scenario.sector.shape.centroid
        from_deg, speed_kt = wind.direction_and_speed((middle.x, middle.y), level)
        is_draggable = wind.is_uniform and self._position.aids.can_edit
        self.dial.show_wind(from_deg - scenario.sector_north_deg, speed_kt, is_draggable=is_draggable)
        self.reading.setText(wind_text(scenario, (middle.x, middle.y), level))
        place = "centre, " if wind.is_field else "at "
        self.kind.setText("drag the dial" * is_draggable if wind.is_uniform else f"{place}FL{level:03.0f}")
