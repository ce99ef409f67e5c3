"""A controller's working position: the open exercise, its alerts, the selection and the settings."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from psygnal import Signal

from atc_desktop.exercise.advising.proposal import Proposal
from atc_desktop.exercise.aids import ALL_AIDS, Aids
from atc_desktop.exercise.alerts import HORIZON_S, Alert
from atc_desktop.exercise.clearing.later import NextInstruction, first_held, still_held
from atc_desktop.exercise.clock import Clock
from atc_desktop.exercise.exercise import Exercise
from atc_desktop.exercise.exit_levels import LevelNeed
from atc_desktop.exercise.forecast import Forecast, expected, forecast, forecast_without_planner
from atc_desktop.exercise.preferences import Overlay, Preferences
from atc_desktop.exercise.run.events import OverlaySwitched, Selected, SettingsChanged, Source
from atc_desktop.exercise.scheduling import JobScheduler
from atc_desktop.exercise.wording import sentence
from atc_desktop.exercise.world import World
from atc_desktop.flying.pilot import Pilot
from atc_desktop.model.airspace import Area
from atc_desktop.model.clearance import Instruction, Level
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_LEVEL
from atc_desktop.model.settings import Settings
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

_USUAL_LEVEL = 350.0


class WorkingPosition:
    """One exercise as a controller works it. It keeps the `world` and the `forecast` true to the scenario.

    Its host calls `advance` as time passes, and `set_planner_ready` once the planner is loaded. Until then
    the traffic can be shown, flown and edited, but no conflict is predicted. The clock keeps to
    `fixed_span_s` if that is set, and otherwise runs for as long as there is traffic.
    """

    closing = Signal()  # the exercise is about to give way to another
    opened = Signal()  # another scenario
    edited = Signal()  # the scenario changed, by an edit, a clearance, undo or redo
    ticked = Signal()  # the time or the alerts may have changed
    flown = Signal(float, float)  # the clock ran from one time to another; a tick follows
    finished = Signal()  # the clock ran to its end
    clock_changed = Signal()  # started, stopped, moved or given another rate
    forecast_changed = Signal()
    selection_changed = Signal()
    settings_changed = Signal()  # those of the planner, or the reaction time
    display_changed = Signal()  # any other preference, the look-ahead time or the level filter
    planner_ready = Signal()
    notice = Signal(str)  # a message for the controller
    job_failed = Signal(Exception)

    def __init__(
        self, scenario: Scenario, preferences: Preferences, scheduler: JobScheduler, aids: Aids = ALL_AIDS
    ) -> None:
        self.preferences = replace(preferences, overlays=preferences.overlays & aids.overlays)
        self.aids = aids
        self.fixed_span_s: tuple[float, float] | None = None
        self.is_planner_ready = False
        self._late: set[tuple[str, Instruction]] = set()  # held instructions, with their callsigns
        self._forecast_jobs = scheduler.job_runner("forecast")
        self._reset(scenario)

    def _reset(self, scenario: Scenario) -> None:
        self.exercise = Exercise(scenario)
        self._renew_world()
        self.forecast = forecast_without_planner(self._expected(), self.world.pilot)
        self.is_forecast_outdated = False
        self.alerts: tuple[Alert, ...] = ()
        self.level_needs: tuple[LevelNeed, ...] = ()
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
    def span_s(self) -> tuple[float, float]:
        start_s = self.exercise.start_s
        return self.fixed_span_s or (start_s, max(math.ceil(self.forecast.traffic.end_s), start_s))

    @property
    def selected_flight(self) -> Flight | None:
        return None if self.selected_callsign is None else self.scenario.flight(self.selected_callsign)

    @property
    def expected_flight(self) -> Flight | None:
        """The selected flight as it is forecast."""
        return (
            None if self.selected_callsign is None else self.forecast.scenario.flight(self.selected_callsign)
        )

    @property
    def wind_level(self) -> float:
        """The level whose wind is shown: the selected flight's, or else one that is much used."""
        trajectory = self.forecast.traffic.trajectories.get(self.selected_callsign or "")
        if trajectory is not None:
            return float(round(trajectory.state_at(self.clock.now_s).level, -1))
        return self.forecast.traffic.usual_level or self.scenario.sector.cruising_level(_USUAL_LEVEL)

    @property
    def has_forecast(self) -> bool:
        """Whether the absence of an alert means that there is no conflict."""
        return math.isfinite(self.forecast.from_s)

    def instructions_to_come(self, flight: Flight) -> list[NextInstruction]:
        """The headings, directs and levels that a flight has yet to begin or to be given, by time."""
        held = self.held_instructions(flight)
        levels = (each for each in flight.instructions if isinstance(each, Level))
        planned = (*self.forecast.turns.get(flight.callsign, ()), *levels)
        given = (each for each in planned if each.at_s > self.clock.now_s and each not in held)
        return [
            NextInstruction(each, each in held)
            for each in sorted((*given, *held), key=lambda each: each.at_s)
        ]

    def held_instructions(self, flight: Flight) -> tuple[Instruction, ...]:
        holding = self._holding.get(flight.callsign)
        return still_held(holding, self.clock.now_s) if holding else ()

    def set_planner_ready(self) -> None:
        self.is_planner_ready = True
        self._submit_forecast()
        self.planner_ready.emit()

    def open(self, scenario: Scenario) -> None:
        self.closing.emit()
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

    def observe(self, scenario: Scenario) -> None:
        """Take the scenario as a log or a simulator has it. That is not the controller's change to undo."""
        self.exercise.scenario = scenario
        self._on_edited()

    def accept(self, proposal: Proposal, source: Source = "advice", *, despite_warning: bool = False) -> None:
        """Give a proposal's clearances, or raise InputError and change nothing if they are no longer safe."""
        holds_later = self.preferences.gives_later_instructions and source != "automatic"
        self.exercise.accept(
            proposal, self.settings, source, despite_warning=despite_warning, holds_later=holds_later
        )
        self._on_edited()

    def give_as_planned(self, flight: Flight, held: tuple[Instruction, ...]) -> None:
        self.notice.emit(self.exercise.give_as_planned(flight, held))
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
        self,
        callsign: str | None,
        pair: tuple[str, str] | None = None,
        no_fly_zone: Area | None = None,
        *,
        is_offer: bool = False,
    ) -> None:
        if callsign is not None or self.selected_callsign is not None:
            self.exercise.log.add(Selected(callsign=callsign or "", pair=pair, is_offer=is_offer))
        self.selected_callsign, self.selected_pair, self.selected_no_fly_zone = callsign, pair, no_fly_zone
        self.selection_changed.emit()

    def select_alert(self, alert: Alert) -> None:
        """Select an alert's pair and one of its flights that is not locked; asked again, the other."""
        unlocked = [callsign for callsign in alert.callsigns if not self.scenario.flight(callsign).locked]
        candidates = unlocked or [alert.pair[0]]
        is_again = self.selected_pair == alert.pair and self.selected_callsign == candidates[0]
        self.select(candidates[-1] if is_again else candidates[0], alert.pair)

    def select_next_alert(self) -> None:
        """Select the next conflict, and after the last of those each flight that still needs a level."""
        listed = [*(alert.pair for alert in self.alerts), *(need.callsign for need in self.level_needs)]
        if listed:
            selected = self.selected_pair or self.selected_callsign
            index = (listed.index(selected) + 1) % len(listed) if selected in listed else 0
            if index < len(self.alerts):
                self.select_alert(self.alerts[index])
            else:
                self.select(self.level_needs[index - len(self.alerts)].callsign)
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
        self.clock.now_s = min(max(time_s, self.span_s[0]), self.span_s[1])
        if is_final:
            self.exercise.record("seek")
        self._on_clock_changed()

    def advance(self, wall_s: float) -> None:
        """Let real time pass. Call this only while the clock runs."""
        from_s = self.clock.now_s
        self.clock.advance(wall_s, self.span_s[1])
        self.flown.emit(from_s, self.clock.now_s)
        if self.clock.running:
            self._on_tick()
        else:
            self._on_clock_changed()
            self.finished.emit()

    def set_settings(self, settings: Settings) -> None:
        old = self.settings
        if settings == old:
            return
        self.preferences = replace(self.preferences, settings=settings)
        changes = {name: value for name, value in vars(settings).items() if value != getattr(old, name)}
        if not settings.predicts_like(old):
            self._renew_world()
            self.forecast = self.forecast.carried_over(self._expected(), self.world.pilot)
            self._submit_forecast()
        self._on_settings_changed(changes)

    def set_reaction_time(self, reaction_s: float) -> None:
        self.preferences = replace(self.preferences, reaction_s=reaction_s)
        self._on_settings_changed({"reaction_s": reaction_s})

    def _on_settings_changed(self, changes: dict[str, object]) -> None:
        detail = " ".join(f"{name}={value}" for name, value in changes.items())
        reaction_s = self.preferences.reaction_s
        self.exercise.log.add(SettingsChanged(detail=detail, settings=self.settings, reaction_s=reaction_s))
        self.settings_changed.emit()

    def set_preferences(self, **changes: Any) -> None:
        """Change preferences that have no effect on any route."""
        self.preferences = replace(self.preferences, **changes)
        self.display_changed.emit()

    def show_overlay(self, overlay: Overlay, shown: bool) -> None:
        overlays = self.preferences.overlays
        self.exercise.log.add(OverlaySwitched(detail=overlay, overlay=overlay, is_shown=shown))
        self.set_preferences(overlays=overlays | {overlay} if shown else overlays - {overlay})

    def set_look_ahead(self, look_ahead_s: float) -> None:
        self.look_ahead_s = look_ahead_s
        self.display_changed.emit()

    def set_level_filter(self, lowest: int, highest: int) -> None:
        self.level_filter = (lowest, highest)
        self.display_changed.emit()

    def _on_edited(self) -> None:
        if self.world.scenario is not self.scenario:
            self._renew_world()
            self._renew_expectations()

    def _follow_held_instructions(self) -> None:
        """Renew the forecast when a held instruction becomes late, or the clock is set back before it."""
        was_late = self._late
        self._late = self._late_instructions()
        for callsign, text in sorted((callsign, late.text) for callsign, late in self._late - was_late):
            self.exercise.record("missed", callsign, text)
        if self._late != was_late:
            self._renew_expectations()

    def _renew_expectations(self) -> None:
        self.forecast = self.forecast.carried_over(self._expected(), self.world.pilot)
        self.is_forecast_outdated = self.is_planner_ready
        self._renew_alerts()
        self._submit_forecast()
        if self._is_selection_deleted():
            self.select(None)
        self.edited.emit()

    def _renew_world(self) -> None:
        self.world = World(self.scenario, Pilot.real(self.settings))
        self._holding = {each.callsign: each for each in self.scenario.flights if each.held_instructions}
        self._late = self._late_instructions()

    def _expected(self) -> Scenario:
        return expected(self.scenario, self.clock.now_s, self.world.pilot)

    def _late_instructions(self) -> set[tuple[str, Instruction]]:
        return {
            (callsign, first)
            for callsign, flight in self._holding.items()
            for first in first_held(flight).values()
            if first.at_s < self.clock.now_s
        }

    def _is_selection_deleted(self) -> bool:
        callsign, no_fly_zone = self.selected_callsign, self.selected_no_fly_zone
        if no_fly_zone is not None and not any(each is no_fly_zone for each in self.scenario.no_fly):
            return True
        return callsign is not None and callsign not in self.forecast.traffic.trajectories

    def _on_clock_changed(self) -> None:
        self._on_tick()
        self.clock_changed.emit()

    def _on_tick(self) -> None:
        self._follow_held_instructions()
        now_s, callsign = self.clock.now_s, self.selected_callsign
        self._renew_alerts()
        if not self.forecast.is_valid_at(now_s) and not self._forecast_jobs.is_busy:
            self._submit_forecast()
        if callsign and self.forecast.traffic.trajectories[callsign].end_s <= now_s:
            self.select(None)
        self.ticked.emit()

    def _renew_alerts(self) -> None:
        self.alerts = self.forecast.alerts(self.clock.now_s) if self.aids.alerts else ()
        self.level_needs = self.forecast.level_needs(self.clock.now_s) if self.aids.alerts else ()

    def _submit_forecast(self) -> None:
        if self.is_planner_ready:
            scenario, settings = self.forecast.scenario, self.settings
            now_s, reaction_s = self.clock.now_s, self.preferences.reaction_s
            self._forecast_jobs.submit(
                lambda cancel: forecast(scenario, settings, now_s, cancel, reaction_s),
                self._on_forecast,
                self.job_failed.emit,
            )

    def _on_forecast(self, new_forecast: Forecast) -> None:
        self.forecast, self.is_forecast_outdated = new_forecast, False
        self._on_tick()
        self.forecast_changed.emit()
