"""The exercise as the window sees it. Widgets give their commands here, and follow its signals."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from atc_desktop.exercise.alerts import Alert, Forecast, forecast, unchecked
from atc_desktop.exercise.clock import Clock
from atc_desktop.exercise.exercise import Exercise
from atc_desktop.exercise.proposal import Proposal
from atc_desktop.exercise.wording import sentence
from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import InputError
from atc_desktop.model.flight import Flight
from atc_desktop.model.limits import MAX_LEVEL
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.planner import warm_up
from atc_desktop.ui.adapters.worker import Worker
from atc_desktop.ui.preferences import Overlay, Preferences

FRAME_MS = 33
# After a stall, such as a laptop's sleep, the traffic carries on instead of leaping ahead.
LONGEST_TICK_S = 0.5


class Desk(QObject):
    opened = Signal()
    edited = Signal()
    ticked = Signal()
    clock_set = Signal()
    forecast_made = Signal()
    selection_changed = Signal()
    settings_changed = Signal()
    display_changed = Signal()
    readied = Signal()
    idled = Signal()
    closed = Signal()
    noticed = Signal(str)
    failed = Signal(object)

    def __init__(self, scenario: Scenario, preferences: Preferences, parent: QObject) -> None:
        super().__init__(parent)
        self.preferences = preferences
        self.is_ready = False
        self._workers: list[Worker] = []
        self.compiler = self.new_worker("compiler")
        self._forecaster = self.new_worker("forecast")
        self._timer = QTimer(self, interval=FRAME_MS)
        self._timer.timeout.connect(self._tick)
        self._ticked_at = 0.0
        self._begin(scenario)

    def _begin(self, scenario: Scenario) -> None:
        self.exercise = Exercise(scenario)
        self.forecast = unchecked(scenario)
        self.alerts: tuple[Alert, ...] = ()
        self.selected: str | None = None
        self.pair: tuple[str, str] | None = None
        self.zone: Area | None = None
        self.look_ahead_s = 0.0
        self.levels = (0, MAX_LEVEL)

    @property
    def scenario(self) -> Scenario:
        return self.exercise.scenario

    @property
    def clock(self) -> Clock:
        return self.exercise.clock

    @property
    def settings(self) -> Settings:
        return self.preferences.settings

    @property
    def flight(self) -> Flight | None:
        return None if self.selected is None else self.scenario.flight(self.selected)

    @property
    def is_busy(self) -> bool:
        return any(worker.is_busy for worker in self._workers)

    @property
    def is_forecast(self) -> bool:
        """Whether the absence of an alert means that there is no conflict."""
        return math.isfinite(self.forecast.from_s)

    def new_worker(self, name: str) -> Worker:
        self._workers.append(worker := Worker(name, self))
        worker.failed.connect(self.failed)
        worker.finished.connect(self._on_finished)
        return worker

    def start(self) -> None:
        """Load the planner, which on the first launch means compiling it."""
        self.compiler.submit(lambda cancel: warm_up(self.compiler.progressed.emit, cancel), self._on_ready)

    def close(self) -> None:
        self._timer.stop()
        for worker in self._workers:
            worker.cancel()
        for worker in self._workers:
            worker.close()
        self.closed.emit()

    def open(self, scenario: Scenario) -> None:
        self._begin(scenario)
        self._predict()
        self.opened.emit()
        for signal in (self.selection_changed, self.edited, self.display_changed):
            signal.emit()
        self._on_clock_set()

    def edit(self, text: str, change: Callable[[Scenario], Scenario]) -> None:
        """Make a change that can be undone, or say why it cannot be made."""
        try:
            self.exercise.edit(text, change(self.scenario))
        except InputError as error:
            self.noticed.emit(sentence(str(error)))
        self._on_edited()

    def accept(self, proposal: Proposal) -> None:
        self.exercise.accept(proposal, self.settings)
        self._on_edited()

    def undo(self) -> None:
        if self.exercise.done:
            self.noticed.emit(f"Undone: {self.exercise.done[-1].text}")
        self.exercise.undo()
        self._on_edited()
        self._on_clock_set()

    def redo(self) -> None:
        if self.exercise.undone:
            self.noticed.emit(f"Redone: {self.exercise.undone[-1].text}")
        self.exercise.redo()
        self._on_edited()
        self._on_clock_set()

    def select(
        self, callsign: str | None, pair: tuple[str, str] | None = None, zone: Area | None = None
    ) -> None:
        self.selected, self.pair, self.zone = callsign, pair, zone
        if callsign is not None:
            self.exercise.record("select", callsign)
        self.selection_changed.emit()

    def select_alert(self, alert: Alert) -> None:
        """Select the pair and plan one of them; asked again, plan the other."""
        free = [name for name in alert.callsigns if not self.scenario.flight(name).locked] or [alert.pair[0]]
        again = self.pair == alert.pair and self.selected == free[0]
        self.select(free[-1] if again else free[0], alert.pair)

    def select_next_alert(self) -> None:
        pairs = [alert.pair for alert in self.alerts]
        if pairs:
            after = pairs.index(self.pair) + 1 if self.pair in pairs else 0
            self.select_alert(self.alerts[after % len(pairs)])

    def lock(self, locked: bool) -> None:
        """A locked flight keeps its route when the sector is resolved."""
        if (flight := self.flight) is not None:
            text = f"{'Lock' if locked else 'Unlock'} {flight.callsign}"
            self.edit(text, lambda scenario: scenario.with_flights(replace(flight, locked=locked)))

    def set_running(self, running: bool) -> None:
        if running != self.clock.running:
            self.clock.running = running
            self.exercise.record("play" if running else "pause")
            self._on_clock_set()

    def set_rate(self, rate: int) -> None:
        self.clock.rate = rate
        self.exercise.record("rate", detail=f"{rate}×")
        self._on_clock_set()

    def restart(self) -> None:
        self.exercise.restart()
        self._on_clock_set()

    def advance(self, wall_s: float) -> None:
        self.clock.advance(wall_s, self.forecast.traffic.end_s)
        if self.clock.running:
            self._on_tick()
        else:
            self.noticed.emit("No flight is left to fly. Restart takes the clock back.")
            self._on_clock_set()

    def set_settings(self, settings: Settings) -> None:
        old = self.settings
        if settings == old:
            return
        self.preferences = replace(self.preferences, settings=settings)
        changes = (f"{name}={value}" for name, value in vars(settings).items() if value != getattr(old, name))
        self.exercise.record("settings", detail=" ".join(changes))
        self.settings_changed.emit()
        if any(
            getattr(settings, name) != getattr(old, name)
            for name in ("separation_nmi", "flyable", "bank_deg")
        ):
            self._predict()

    def set_reaction(self, reaction_s: float) -> None:
        self.preferences = replace(self.preferences, reaction_s=reaction_s)
        self.exercise.record("settings", detail=f"reaction_s={reaction_s}")
        self.settings_changed.emit()

    def prefer(self, **changes: Any) -> None:
        self.preferences = replace(self.preferences, **changes)
        self.display_changed.emit()

    def show_overlay(self, overlay: Overlay, shown: bool) -> None:
        overlays = self.preferences.overlays
        self.exercise.record("show" if shown else "hide", detail=overlay)
        self.prefer(overlays=overlays | {overlay} if shown else overlays - {overlay})

    def look_ahead(self, seconds: float) -> None:
        self.look_ahead_s = seconds
        self.display_changed.emit()

    def filter_levels(self, lowest: int, highest: int) -> None:
        self.levels = (lowest, highest)
        self.display_changed.emit()

    def _on_finished(self) -> None:
        if not self.is_busy:
            self.idled.emit()

    def _on_ready(self, _: None) -> None:
        self.is_ready = True
        self._predict()
        self.readied.emit()

    def _on_edited(self) -> None:
        if self.forecast.scenario is self.scenario:
            return
        self.forecast = self.forecast.carried_over(self.scenario)
        self.alerts = self.forecast.alerts(self.clock.now_s)
        self._predict()
        is_zone_gone = self.zone is not None and not any(zone is self.zone for zone in self.scenario.no_fly)
        if is_zone_gone or (self.selected and self.selected not in self.forecast.traffic.trajectories):
            self.select(None)
        self.edited.emit()

    def _on_clock_set(self) -> None:
        if not self.clock.running:
            self._timer.stop()
        elif not self._timer.isActive():
            self._ticked_at = time.monotonic()
            self._timer.start()
        self._on_tick()
        self.clock_set.emit()

    def _tick(self) -> None:
        before, self._ticked_at = self._ticked_at, time.monotonic()
        self.advance(min(self._ticked_at - before, LONGEST_TICK_S))

    def _on_tick(self) -> None:
        now_s = self.clock.now_s
        self.alerts = self.forecast.alerts(now_s)
        if not self.forecast.serves(now_s) and not self._forecaster.is_busy:
            self._predict()
        if self.selected and self.forecast.traffic.trajectories[self.selected].end_s <= now_s:
            self.select(None)
        self.ticked.emit()

    def _predict(self) -> None:
        if self.is_ready:
            scenario, settings, now_s = self.scenario, self.settings, self.clock.now_s
            self._forecaster.submit(
                lambda cancel: forecast(scenario, settings, now_s, cancel), self._on_forecast
            )

    def _on_forecast(self, made: Forecast) -> None:
        self.forecast = made
        self._on_tick()
        self.forecast_made.emit()
