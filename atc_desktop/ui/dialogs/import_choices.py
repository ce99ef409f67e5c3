"""What must be settled before files become a scenario: the sector, and the part of a recording."""

import math
from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from PySide6.QtCore import QDateTime, QTimeZone
from PySide6.QtWidgets import QDateTimeEdit, QHBoxLayout, QLabel, QWidget

from atc_desktop.exercise.clock import clock_text
from atc_desktop.formats.parsing.times import moment, moment_text
from atc_desktop.model.errors import InputError
from atc_desktop.model.units import Floats
from atc_desktop.ui.dialogs.dialog import Dialog, paragraph
from atc_desktop.ui.dialogs.sector_picker import SectorCandidate, SectorPicker


class ImportChoices(NamedTuple):
    """Each is left to `assemble` where it is None."""

    sector: str | None = None
    no_fly: list[str] | None = None
    since: datetime | None = None
    until: datetime | None = None


class ImportQuestions(NamedTuple):
    candidates: list[SectorCandidate]
    traffic: Floats
    period: tuple[datetime, datetime] | None


def ask_import_choices(
    parent: QWidget, verb: str, questions: ImportQuestions, then: Callable[[ImportChoices], object]
) -> None:
    dialog = Dialog(verb, parent)
    picker = SectorPicker(questions.candidates, questions.traffic) if questions.candidates else None
    window = TimeWindow(*questions.period) if questions.period else None
    if picker:
        text = "Choose the sector in the list or on the map. Ticked shapes become no-fly zones; "
        dialog.body.addWidget(paragraph(text + "the others are only drawn."))
        dialog.body.addWidget(picker, 1)
    if window:
        dialog.body.addWidget(
            paragraph(f"The recording runs from {window.period_text}. Times that name a zone are in UTC.")
        )
        dialog.body.addWidget(window)

    def apply() -> None:
        since, until = window.chosen() if window else (None, None)
        then(
            ImportChoices(picker.sector if picker else None, picker.no_fly if picker else None, since, until)
        )

    button = dialog.add_ok_and_cancel(verb, apply)
    (picker.rows if picker else button).setFocus()
    dialog.open_at(*((940, 560) if picker else (540,)))


class TimeWindow(QWidget):
    def __init__(self, first: datetime, last: datetime) -> None:
        super().__init__()
        self._period_s = (math.floor(first.timestamp()), math.ceil(last.timestamp()))
        self.period_text = " to ".join(map(moment_text, self._period_s))
        self.since, self.until = (self._field(time_s) for time_s in self._period_s)
        self._length = paragraph(style="dim")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for text, field in (("Take &from", self.since), ("&until", self.until)):
            layout.addWidget(label := QLabel(text))
            layout.addWidget(field)
            label.setBuddy(field)
            field.dateTimeChanged.connect(self._show_length)
        layout.addWidget(self._length, 1)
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
