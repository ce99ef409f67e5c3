"""What must be settled before files become a scenario: the sector, and what to make of a recording."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple, Protocol

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from atc_desktop.exercise.wording import sentence
from atc_desktop.formats.contents import AltitudeUnit, AssumedUnit
from atc_desktop.model.errors import InputError
from atc_desktop.model.units import Floats
from atc_desktop.ui.dialogs.dialog import Dialog, paragraph
from atc_desktop.ui.dialogs.recording_choices import RecordingChoices
from atc_desktop.ui.dialogs.sector_picker import SectorCandidate, SectorPicker

_TYPING_PAUSE_MS = 150
_COUNTING_TEXT = "Counting the flights…"


class ImportChoices(NamedTuple):
    """Each is left to `assemble` where it is None."""

    sector: str | None = None
    no_fly: list[str] | None = None
    since: datetime | None = None
    until: datetime | None = None
    direct: bool = False
    exit_levels: bool = False
    compress: float = 1.0
    altitude_unit: AltitudeUnit | None = None


class ImportQuestions(NamedTuple):
    candidates: list[SectorCandidate]
    traffic: Floats
    period: tuple[datetime, datetime] | None
    assumed_units: list[AssumedUnit]


class Counter(Protocol):
    """Says in words what some choices would give. After `cancel` or another `count`, it says no more."""

    def count(self, choices: ImportChoices, show: Callable[[str], object]) -> None: ...

    def cancel(self) -> None: ...


def ask_import_choices(
    parent: QWidget,
    verb: str,
    questions: ImportQuestions,
    counter: Counter,
    then: Callable[[ImportChoices], object],
) -> None:
    dialog = Dialog(verb, parent)
    picker = SectorPicker(questions.candidates, questions.traffic) if questions.candidates else None
    recording = RecordingChoices(questions.period, questions.assumed_units) if questions.period else None

    def chosen() -> ImportChoices:
        choices = ImportChoices(picker.sector, picker.no_fly) if picker else ImportChoices()
        if recording is None:
            return choices
        since, until = recording.time_window.chosen()
        return choices._replace(
            since=since,
            until=until,
            direct=recording.direct.isChecked(),
            exit_levels=recording.direct.isChecked() and recording.exit_levels.isChecked(),
            compress=recording.compress.value(),
            altitude_unit=recording.altitude_unit,
        )

    if picker:
        text = "Choose the sector in the list or on the map. Ticked shapes become no-fly zones; "
        dialog.body.addWidget(paragraph(text + "the others are only drawn."))
        dialog.body.addWidget(picker, 1)
    if recording:
        dialog.body.addWidget(recording)
        count_again = _add_counts(dialog, counter, chosen)
        recording.changed.connect(count_again)
        if picker:
            picker.changed.connect(count_again)
    button = dialog.add_ok_and_cancel(verb, lambda: then(chosen()))
    (picker.rows if picker else button).setFocus()
    dialog.open_at(*((940, 560) if picker else (600,)))


def _add_counts(dialog: Dialog, counter: Counter, chosen: Callable[[], ImportChoices]) -> Callable[[], None]:
    """Returns what to call when a choice changes."""
    counts = paragraph()
    counts.setStyleSheet("font-weight: bold")
    pause = QTimer(dialog, singleShot=True, interval=_TYPING_PAUSE_MS)

    def count() -> None:
        try:
            counter.count(chosen(), counts.setText)
        except InputError as error:
            counts.setText(sentence(str(error)))

    def count_again() -> None:
        counter.cancel()
        counts.setText(_COUNTING_TEXT)
        dialog.problem.hide()
        pause.start()

    pause.timeout.connect(count)
    dialog.finished.connect(pause.stop)
    dialog.finished.connect(lambda: counter.cancel())
    dialog.body.addSpacing(4)
    dialog.body.addWidget(counts)
    count_again()
    return count_again
