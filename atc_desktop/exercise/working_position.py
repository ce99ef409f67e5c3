"""A controller's working position: the open exercise, its alerts, the selection and the settings."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from psygnal import Signal

from atc_desktop.exercise.advising.proposal import Proposal
from atc_desktop.exercise.alerts import HORIZON_S, Alert, Forecast, forecast, forecast_without_planner
from atc_desktop.exercise.clearing.later import NextInstruction
from atc_desktop.exercise.clock import Clock
from atc_desktop.exercise.exercise import Exercise
from atc_desktop.exercise.preferences import Overlay, Preferences
from atc_desktop.exercise.scheduling import Scheduler
from atc_desktop.exercise.wording import sentence
from atc_desktop.model.airspace import Area
from atc_desktop.model.clearance.instruction import Instruction
from atc_desktop.model.errors import InputError
from atc_desktop.model.flight import Flight
from atc_desktop.model.limits import MAX_LEVEL
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings

_SETTINGS_OF_THE_FORECAST = ("separation_nmi", "flyable", "bank_deg", "speed_error_pct")
_USUAL_LEVEL = 350.0


class WorkingPosition:
    """Its host calls `advance` as time passes, and `set_planner_ready` once the planner is loaded.

    Until then the traffic can be shown, flown and edited, but no conflict is predicted.
    """

    opened = Signal()  # another scenario
    edited = Signal()  # the scenario changed, by an edit, a clearance, undo or redo
    ticked = Signal()  # the time or the alerts may have changed
    clock_changed = Signal()  # started, stopped, moved or given another rate
    forecast_changed = Signal()
    selection_changed = Signal()
    settings_changed = Signal()  # those of the planner, or the reaction time
    display_changed = Signal()  # any other preference, the look-ahead time or the level filter
    planner_ready = Signal()
    notice = Signal(str)  # a message for the controller
    job_failed = Signal(Exception)

    def __init__(self, scenario: Scenario, preferences: Preferences, scheduler: Scheduler) -> None:
        self.preferences = preferences
        self.is_planner_ready = False
        self._forecast_jobs = scheduler.job_runner("forecast")
        self._reset(scenario)

    def _reset(self, scenario: Scenario) -> None:
        self.exercise = Exercise(scenario)
        self.forecast = forecast_without_planner(scenario)
        self.alerts: tuple[Alert, ...] = ()
        self.selected_callsign: str | None = None
        self.selected_pair: tuple[str, str] | None = None
        self.selected_no_fly_zone: Area | None = None
        self.look_ahead_s = 0.0
        self.level_filter = (0, MAX_LEVEL)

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
    def selected_flight(self) -> Flight | None:
        return None if self.selected_callsign is None else self.scenario.flight(self.selected_callsign)

    @property
    def wind_level(self) -> float:
        """Where the wind is shown: at the selected flight's level, or else at one that is much used."""
        trajectory = self.forecast.traffic.trajectories.get(self.selected_callsign or "")
        if trajectory is not None:
            return float(round(trajectory.state_at(self.clock.now_s).level, -1))
        return self.forecast.traffic.usual_level or self.scenario.sector.cruising_level(_USUAL_LEVEL)

    @property
    def has_forecast(self) -> bool:
        """Whether the absence of an alert means that there is no conflict."""
        return math.isfinite(self.forecast.from_s)

    def instructions_to_come(self, flight: Flight) -> list[NextInstruction]:
        held = self.held_instructions(flight)
        until_s = held[0].at_s if held else math.inf
        turns = self.forecast.turns.get(flight.callsign, ())
        # A change of level or speed starts the route anew, on the heading that it had.
        given = (
            each
            for each in turns
            if self.clock.now_s < each.at_s < until_s and not each.text.startswith("continue")
        )
        return [
            *(NextInstruction(each, False) for each in given),
            *(NextInstruction(each, True) for each in held),
        ]

    def held_instructions(self, flight: Flight) -> tuple[Instruction, ...]:
        return self.exercise.held.of(flight, self.scenario, self.settings)

    def set_planner_ready(self) -> None:
        self.is_planner_ready = True
        self._submit_forecast()
        self.planner_ready.emit()

    def open(self, scenario: Scenario) -> None:
        self._reset(scenario)
        self._submit_forecast()
        for signal in (self.opened, self.selection_changed, self.edited, self.display_changed):
            signal.emit()
        self._on_clock_changed()

    def edit(
        self, description: str, change: Callable[[Scenario], Scenario], *, is_continued: bool = False
    ) -> None:
        """Make a change that can be undone, or give notice of why it cannot be made."""
        try:
            self.exercise.edit(description, change(self.scenario), is_continued=is_continued)
        except InputError as error:
            self.notice.emit(sentence(str(error)))
        self._on_edited()

    def accept(self, proposal: Proposal, *, despite_warning: bool = False) -> None:
        """Raises InputError, and changes nothing, if the routes are no longer safe."""
        holds_later = self.preferences.gives_later_instructions
        self.exercise.accept(
            proposal, self.settings, despite_warning=despite_warning, holds_later=holds_later
        )
        self._on_edited()

    def undo(self) -> None:
        if self.exercise.done:
            self.notice.emit(f"Undone: {self.exercise.done[-1].description}")
        self.exercise.undo()
        self._on_edited()
        self._on_clock_changed()

    def redo(self) -> None:
        if self.exercise.undone:
            self.notice.emit(f"Redone: {self.exercise.undone[-1].description}")
        self.exercise.redo()
        self._on_edited()
        self._on_clock_changed()

    def select(
        self, callsign: str | None, pair: tuple[str, str] | None = None, no_fly_zone: Area | None = None
    ) -> None:
        self.selected_callsign, self.selected_pair, self.selected_no_fly_zone = callsign, pair, no_fly_zone
        if callsign is not None:
            self.exercise.record("select", callsign)
        self.selection_changed.emit()

    def select_alert(self, alert: Alert) -> None:
        """Select the pair and one of its flights that is not locked; asked again, the other."""
        unlocked = [callsign for callsign in alert.callsigns if not self.scenario.flight(callsign).locked]
        candidates = unlocked or [alert.pair[0]]
        is_again = self.selected_pair == alert.pair and self.selected_callsign == candidates[0]
        self.select(candidates[-1] if is_again else candidates[0], alert.pair)

    def select_next_alert(self) -> None:
        pairs = [alert.pair for alert in self.alerts]
        if pairs:
            index = pairs.index(self.selected_pair) + 1 if self.selected_pair in pairs else 0
            self.select_alert(self.alerts[index % len(pairs)])
        elif self.has_forecast:
            self.notice.emit(
                f"No conflict in the next {HORIZON_S / 60:g} minutes. The timeline marks any later ones."
            )

    def set_locked(self, locked: bool) -> None:
        """Lock or unlock the selected flight. A locked flight keeps its route when the sector is resolved."""
        if (flight := self.selected_flight) is not None:
            description = f"{'Lock' if locked else 'Unlock'} {flight.callsign}"
            self.edit(description, lambda scenario: scenario.with_flights(replace(flight, locked=locked)))

    def set_running(self, running: bool) -> None:
        if running != self.clock.running:
            self.clock.running = running
            self.exercise.record("play" if running else "pause")
            self._on_clock_changed()

    def set_rate(self, rate: int) -> None:
        self.clock.rate = rate
        self.exercise.record("rate", detail=f"{rate}×")
        self._on_clock_changed()

    def restart(self) -> None:
        self.exercise.restart()
        self._on_clock_changed()

    def seek(self, time_s: float, *, is_final: bool = True) -> None:
        """Take the clock to a time. Clearances stay, each in force from when it was given."""
        start_s = self.exercise.start_s
        self.clock.now_s = min(max(time_s, start_s), max(self.forecast.traffic.end_s, start_s))
        if is_final:
            self.exercise.record("seek")
        self._on_clock_changed()

    def advance(self, wall_s: float) -> None:
        """Let real time pass. Call this only while the clock runs."""
        self.clock.advance(wall_s, self.forecast.traffic.end_s)
        if self.clock.running:
            self._on_tick()
        else:
            self.notice.emit("No flight is left to fly. Restart takes the clock back.")
            self._on_clock_changed()

    def set_settings(self, settings: Settings) -> None:
        old = self.settings
        if settings == old:
            return
        self.preferences = replace(self.preferences, settings=settings)
        changes = {name: value for name, value in vars(settings).items() if value != getattr(old, name)}
        self.exercise.record("settings", detail=" ".join(f"{name}={changes[name]}" for name in changes))
        self.settings_changed.emit()
        if any(name in changes for name in _SETTINGS_OF_THE_FORECAST):
            self._submit_forecast()

    def set_reaction_time(self, reaction_s: float) -> None:
        self.preferences = replace(self.preferences, reaction_s=reaction_s)
        self.exercise.record("settings", detail=f"reaction_s={reaction_s}")
        self.settings_changed.emit()

    def set_preferences(self, **changes: Any) -> None:
        """Change preferences that have no effect on any route."""
        self.preferences = replace(self.preferences, **changes)
        self.display_changed.emit()

    def show_overlay(self, overlay: Overlay, shown: bool) -> None:
        overlays = self.preferences.overlays
        self.exercise.record("show" if shown else "hide", detail=overlay)
        self.set_preferences(overlays=overlays | {overlay} if shown else overlays - {overlay})

    def set_look_ahead(self, look_ahead_s: float) -> None:
        self.look_ahead_s = look_ahead_s
        self.display_changed.emit()

    def set_level_filter(self, lowest: int, highest: int) -> None:
        self.level_filter = (lowest, highest)
        self.display_changed.emit()

    def _on_edited(self) -> None:
        if self.forecast.scenario is self.scenario:
            return
        self.forecast = self.forecast.carried_over(self.scenario)
        self.alerts = self.forecast.alerts(self.clock.now_s)
        self._submit_forecast()
        if self._is_selection_deleted():
            self.select(None)
        self.edited.emit()

    def _is_selection_deleted(self) -> bool:
        callsign, no_fly_zone = self.selected_callsign, self.selected_no_fly_zone
        if no_fly_zone is not None and not any(each is no_fly_zone for each in self.scenario.no_fly):
            return True
        return callsign is not None and callsign not in self.forecast.traffic.trajectories

    def _on_clock_changed(self) -> None:
        self._on_tick()
        self.clock_changed.emit()

    def _on_tick(self) -> None:
        self.exercise.fly_past_missed_instructions(self.settings)
        self._on_edited()
        now_s, callsign = self.clock.now_s, self.selected_callsign
        self.alerts = self.forecast.alerts(now_s)
        if not self.forecast.is_valid_at(now_s) and not self._forecast_jobs.is_busy:
            self._submit_forecast()
        if callsign and self.forecast.traffic.trajectories[callsign].end_s <= now_s:
            self.select(None)
        self.ticked.emit()

    def _submit_forecast(self) -> None:
        if self.is_planner_ready:
            scenario, settings, now_s = self.scenario, self.settings, self.clock.now_s
            reaction_s = self.preferences.reaction_s
            self._forecast_jobs.submit(
                lambda cancel: forecast(scenario, settings, now_s, cancel, reaction_s),
                self._on_forecast,
                self.job_failed.emit,
            )

    def _on_forecast(self, new_forecast: Forecast) -> None:
        self.forecast = new_forecast
        self._on_tick()
        self.forecast_changed.emit()
