"""How a recording becomes an exercise: which part of it, in which unit, and how busy."""

import math
from collections.abc import Sequence
from datetime import datetime

from PySide6.QtCore import QDateTime, QTimeZone, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QDateTimeEdit,
    QDoubleSpinBox,
    QFormLayout,
    QLabel,
    QRadioButton,
    QWidget,
)

from atc_desktop.exercise.clock import clock_text
from atc_desktop.formats.assembly.traffic_load import MAX_COMPRESSION
from atc_desktop.formats.contents import AltitudeUnit, AssumedUnit
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.parsing.times import moment, moment_text
from atc_desktop.model.errors import InputError
from atc_desktop.model.words import listed
from atc_desktop.ui import theme
from atc_desktop.ui.dialogs.dialog import paragraph
from atc_desktop.ui.panels.widgets import label, row

_UNIT_CAPTIONS: dict[AltitudeUnit, str] = {"ft": "F&eet", "m": "&Metres"}
_STYLE = f"""
QRadioButton::indicator {{ width: 12px; height: 12px; border-radius: 7px; }}
QRadioButton::indicator {{ border: 1px solid {theme.OUTLINE}; }}
QRadioButton::indicator:checked {{ background: {theme.BLUE}; }}
QRadioButton::indicator:focus {{ border-color: {theme.TEXT}; }}
QLabel#question {{ padding-top: 8px; qproperty-indent: 0; }}
"""


class RecordingChoices(QWidget):
    changed = Signal()

    def __init__(self, period: tuple[datetime, datetime], assumed_units: Sequence[AssumedUnit]) -> None:
        super().__init__()
        self.time_window = TimeWindow(*period)
        self.direct = QCheckBox("Fly each flight &direct from entry to exit, at its entry level")
        self.exit_levels = QCheckBox("Make the level at which it left its e&xit level")
        self.exit_levels.setEnabled(False)
        self.direct.toggled.connect(self.exit_levels.setEnabled)
        self.compress = QDoubleSpinBox(minimum=1, maximum=MAX_COMPRESSION, decimals=1, singleStep=0.5)
        self.compress.setSuffix(" ×")
        self.unit_buttons: dict[AltitudeUnit, QRadioButton] = {}
        self.setStyleSheet(_STYLE)
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(8)
        period_text = self.time_window.period_text
        form.addRow(paragraph(f"The recording runs from {period_text}. Times that name a zone are in UTC."))
        form.addRow(_caption("Take &from", self.time_window.since), self.time_window)
        if assumed_units:
            self._ask_for_unit(form, assumed_units)
        form.addRow(
            paragraph(
                "Controllers have already solved a recording's conflicts. To make an exercise of it:",
                "question",
            )
        )
        form.addRow("Routes", self.direct)
        form.addRow("", self.exit_levels)
        form.addRow(
            _caption("&Compress", self.compress),
            row(self.compress, label("Brings the entry times this much closer together", "dim"), None),
        )
        for signal in (
            self.time_window.changed,
            self.direct.toggled,
            self.exit_levels.toggled,
            self.compress.valueChanged,
        ):
            signal.connect(lambda *_: self.changed.emit())

    @property
    def altitude_unit(self) -> AltitudeUnit | None:
        return next((unit for unit, button in self.unit_buttons.items() if button.isChecked()), None)

    def _ask_for_unit(self, form: QFormLayout, assumed_units: Sequence[AssumedUnit]) -> None:
        first, columns = assumed_units[0], listed(quoted(each.column) for each in assumed_units)
        for unit, caption in _UNIT_CAPTIONS.items():
            text = f"{caption}: {first.typical_amount:,.0f} is FL{first.level_in(unit):03.0f}"
            self.unit_buttons[unit] = button = QRadioButton(text)
            button.setChecked(unit == first.unit)
            button.toggled.connect(lambda _: self.changed.emit())
        form.addRow(
            paragraph(f"The values under {columns} could be feet or metres. Which are they?", "question")
        )
        form.addRow("Altitudes", row(*self.unit_buttons.values(), None, spacing=18))


def _caption(text: str, field: QWidget) -> QLabel:
    caption = QLabel(text)
    caption.setBuddy(field)
    return caption


class TimeWindow(QWidget):
    changed = Signal()

    def __init__(self, first: datetime, last: datetime) -> None:
        super().__init__()
        self._period_s = (math.floor(first.timestamp()), math.ceil(last.timestamp()))
        self.period_text = " to ".join(map(moment_text, self._period_s))
        self.since, self.until = (self._field(time_s) for time_s in self._period_s)
        self._length = label(style="dim")
        self.setLayout(row(self.since, _caption("&until", self.until), self.until, self._length, None))
        for field in (self.since, self.until):
            field.dateTimeChanged.connect(self._show_length)
            field.dateTimeChanged.connect(lambda _: self.changed.emit())
        self._show_length()

    def chosen(self) -> tuple[datetime | None, datetime | None]:
        """None for an end that is still that of the recording."""
        (since_s, until_s), (first_s, last_s) = self._window_s(), self._period_s
        if since_s >= until_s:
            raise InputError("the time window must end after it starts")
        if since_s >= last_s or until_s <= first_s:
            raise InputError("the time window is outside the recording")
        return (moment(since_s) if since_s > first_s else None, moment(until_s) if until_s < last_s else None)

    def _window_s(self) -> tuple[int, int]:
        return self.since.dateTime().toSecsSinceEpoch(), self.until.dateTime().toSecsSinceEpoch()

    def _show_length(self) -> None:
        since_s, until_s = self._window_s()
        self._length.setText(f"{clock_text(max(until_s - since_s, 0))} long")

    def _field(self, time_s: int) -> QDateTimeEdit:
        """It has no range, which would refuse digits on the way to a time inside it."""
        is_one_day = len({moment(end_s).date() for end_s in self._period_s}) == 1
        field = QDateTimeEdit()
        field.setTimeZone(QTimeZone.utc())
        field.setDateTime(QDateTime.fromSecsSinceEpoch(time_s, QTimeZone.utc()))
        field.setDisplayFormat("HH:mm:ss" if is_one_day else "yyyy-MM-dd HH:mm:ss")
        return field
