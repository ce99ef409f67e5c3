"""The mode in which each flight is planned as it enters, and cleared without asking."""

from PySide6.QtCore import QObject

from atc_desktop.exercise.proposal import Proposal, admitted
from atc_desktop.model.errors import InputError
from atc_desktop.ui.adviser import Adviser


class Automatic(QObject):
    def __init__(self, adviser: Adviser) -> None:
        super().__init__(adviser)
        self.is_on = False
        self._adviser, self._desk = adviser, adviser.desk
        self._present: frozenset[str] = frozenset()
        self._last_s = 0.0
        self._worker = self._desk.new_worker("automatic")
        self._worker.failed.connect(self._skip)
        self._entering: frozenset[str] = frozenset()
        self._desk.opened.connect(self._forget)
        for signal in (self._desk.ticked, self._desk.readied):
            signal.connect(self._admit)

    def switch(self, on: bool) -> None:
        self.is_on = on
        self._desk.exercise.record("automatic mode", detail="on" if on else "off")
        self._forget()
        self._admit()

    def _forget(self) -> None:
        self._worker.cancel()
        self._present = frozenset()

    def _skip(self) -> None:
        self._present |= self._entering

    def _admit(self) -> None:
        desk, now_s = self._desk, self._desk.clock.now_s
        if not self.is_on or not desk.is_ready:
            return
        scenario, settings, from_s = desk.scenario, desk.settings, now_s + self._adviser.lead_s
        # Flights are taken early, so that a new route can start at the entry point.
        due = frozenset(f.callsign for f in scenario.flights if f.start_s <= from_s + self._adviser.lead_s)
        if now_s < self._last_s:
            self._worker.cancel()
            self._present &= due
        self._last_s = now_s
        entering, present = due - self._present, self._present
        if entering and not self._worker.is_busy:
            self._entering = entering
            self._worker.submit(
                lambda cancel: admitted(scenario, settings, from_s, entering, present, cancel), self._clear
            )

    def _clear(self, proposal: Proposal) -> None:
        try:
            if proposal.routes:
                self._desk.accept(proposal)
                self._desk.noticed.emit(proposal.routes[-1].clearance)
        except InputError as error:
            self._desk.exercise.record("refused", detail=str(error))
            self._desk.noticed.emit(f"Automatic mode leaves this to you: {error}.")
        for plan in proposal.failed:
            self._desk.exercise.record("no route", plan.callsign, plan.reason or "")
            self._desk.noticed.emit(f"No route for {plan.callsign}: {plan.reason}")
        self._skip()
