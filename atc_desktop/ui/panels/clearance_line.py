"""The line in which a clearance is typed."""

import time

from PySide6.QtCore import QEvent, QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.clearing.typed import MOST_CHARACTERS, SHORTHAND, completions, parse
from atc_desktop.exercise.run.events import Event, Selected
from atc_desktop.exercise.wording import sentence
from atc_desktop.model.errors import InputError
from atc_desktop.ui import theme

_PAUSE_WALL_S = 10.0


class ClearanceLine(QLineEdit):
    """Enter gives it, and Tab takes the first completion. A line with a mistake stays, to be corrected."""

    finished = Signal()

    def __init__(self, adviser: Adviser) -> None:
        super().__init__(placeholderText="Clearance (C): KLM12 H085", maxLength=MOST_CHARACTERS)
        self._adviser, self._position = adviser, adviser.position
        self._offered = QStringListModel(self)
        completer = QCompleter(self._offered, self)
        completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.setCompleter(completer)
        self.setObjectName("find")
        self.setFont(theme.mono(12))
        self.setAccessibleName("Clearance")
        shorthand = "".join(f"\n{typed}: {meaning}" for typed, meaning in SHORTHAND.items())
        self.setToolTip(f"A callsign, or none for the selected flight, and then:{shorthand}")
        self._edited_wall_s = 0.0
        self.textEdited.connect(self._offer)
        self._position.exercise.log.added.connect(self._on_event)

    @property
    def is_being_typed(self) -> bool:
        return (
            bool(self.text()) and self.hasFocus() and time.monotonic() - self._edited_wall_s < _PAUSE_WALL_S
        )

    def _on_event(self, event: Event) -> None:
        """Words that were left standing must not go to a flight that an offer has selected."""
        if isinstance(event, Selected) and event.is_offer:
            self._finish()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            event.accept()  # so that the window's own use of the key does not come first
            if event.type() == QEvent.Type.KeyPress:
                self._finish()
            return True
        is_press = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress
        if is_press and isinstance(event, QKeyEvent):
            if event.key() == Qt.Key.Key_Tab and (offered := self._offered.stringList()):
                self.setText(offered[0])
                self._offer(offered[0])
                return True
            if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                self._give()
                return True
        return super().event(event)

    def _offer(self, text: str) -> None:
        position, self._edited_wall_s = self._position, time.monotonic()
        self._offered.setStringList(
            completions(text, position.forecast.scenario, position.selected_callsign, position.clock.now_s)
        )
        if not self._offered.stringList() and (popup := self.completer().popup()) is not None:
            popup.hide()

    def _give(self) -> None:
        position = self._position
        try:
            if not position.is_planner_ready:
                raise InputError("the planner is not ready yet")
            callsign, instructions = parse(
                self.text(), position.forecast.scenario, position.selected_callsign, position.clock.now_s
            )
        except InputError as error:
            position.notice.emit(sentence(str(error)))
            return
        if callsign != position.selected_callsign:
            position.select(callsign)
        self._adviser.try_clearance(instructions, "typed", is_ordered=True)
        self._finish()

    def _finish(self) -> None:
        self.clear()
        self._offer("")
        self.finished.emit()
