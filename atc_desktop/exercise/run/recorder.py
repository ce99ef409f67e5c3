"""Logs what happens at a working position, beside the commands, which log themselves."""

import math
import time
from collections.abc import Iterable
from pathlib import Path

from atc_desktop import __version__
from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.advising.proposal import ProposedRoute
from atc_desktop.exercise.run import events
from atc_desktop.exercise.run.log_file import LogWriter, create_run_file
from atc_desktop.exercise.run.monitor import Monitor
from atc_desktop.exercise.run.scenario_changes import logged_document, scenario_change
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.errors import InputError

SHORTEST_DWELL_WALL_S = 0.3


class Recorder:
    """Logs a working position. Make it before anything is done there, so that logs begin with `Start`."""

    def __init__(
        self, position: WorkingPosition, adviser: Adviser | None = None, trial: events.TrialName | None = None
    ) -> None:
        self._position, self._adviser, self._trial = position, adviser, trial
        self._dwell: tuple[events.Dwell, float] | None = None
        self._start()
        position.closing.connect(self.end)
        position.opened.connect(self._start, priority=1)
        position.edited.connect(self._on_edited, priority=1)
        position.flown.connect(self._on_flown)
        position.ticked.connect(self._on_tick, priority=1)
        position.forecast_changed.connect(self._note_alerts, priority=1)
        if adviser is not None:
            adviser.changed.connect(self._on_proposal)

    def _start(self) -> None:
        position = self._position
        self._log, self._scenario, self._monitor = position.exercise.log, position.scenario, Monitor()
        self._flown_s: float | None = None  # the end of the segment, if one is open
        self._observed_s, self._has_ended = 0, False
        self._alerts: set[tuple[str, str, bool]] = set()
        self._routes: tuple[ProposedRoute, ...] = ()
        self._log.add(
            events.Start(
                detail=position.scenario.name,
                format=events.FORMAT,
                version=__version__,
                scenario=logged_document(position.scenario),
                coordinates=position.scenario.coordinates,
                settings=position.settings,
                reaction_s=position.preferences.reaction_s,
                rate=position.clock.rate,
                aids=position.aids,
                overlays=position.preferences.overlays,
                trial=self._trial,
                gives_later_instructions=position.preferences.gives_later_instructions,
            )
        )

    def end(self, *, is_complete: bool = False) -> None:
        if not self._has_ended:
            self.point_at(None)
            self._end_segment()
            self._log.add(self._end_event(is_complete))
            self._has_ended = True

    def events_so_far(self) -> list[events.Event]:
        """The log as it would be if the run ended now."""
        if self._has_ended:
            return list(self._log.events)
        self._observe()
        closing = [*self._segment_ending(self._monitor.copy()), self._end_event(False)]
        return [*self._log.events, *map(self._log.stamped, closing)]

    def point_at(self, target: events.Dwell | None) -> None:
        """Say what is under the mouse. It is logged once the mouse has left, if that rested there."""
        if self._dwell is not None and self._dwell[0] != target:
            (dwell, since_s), self._dwell = self._dwell, None
            if (duration_s := time.monotonic() - since_s) >= SHORTEST_DWELL_WALL_S:
                dwell.duration_wall_s = round(duration_s, 3)
                self._log.add(dwell)
        if self._dwell is None and target is not None and not self._has_ended:
            self._dwell = target, time.monotonic()

    def _on_edited(self) -> None:
        before, self._scenario = self._scenario, self._position.scenario
        if before is not self._scenario:
            self._log.add(scenario_change(before, self._scenario))

    def _on_flown(self, from_s: float, until_s: float) -> None:
        if self._flown_s is None and not self._has_ended:
            self._log.add(events.SegmentStart(time_s=from_s))
            self._observed_s, self._monitor = math.ceil(from_s) - 1, Monitor()
        self._flown_s = None if self._has_ended else until_s

    def _on_tick(self) -> None:
        position = self._position
        if self._flown_s != position.clock.now_s:
            self._end_segment()
        # Until a new forecast has come, a changed flight has no alerts.
        elif self._observe() and not position.is_forecast_outdated:
            self._note_alerts()

    def _observe(self) -> bool:
        """Measure the whole seconds flown since the last call, and return whether there were any."""
        if self._flown_s is None:
            return False
        position, seconds = self._position, range(self._observed_s + 1, math.floor(self._flown_s) + 1)
        for self._observed_s in seconds:
            self._add(
                self._monitor.observe(position.world, position.settings.separation_nmi, self._observed_s)
            )
        return bool(seconds)

    def _note_alerts(self) -> None:
        """Log the alerts that have come or gone. Withheld ones count, so that conditions can be compared."""
        if self._has_ended:
            return
        before, self._alerts = self._alerts, set()
        for alert in self._position.forecast.alerts(self._position.clock.now_s):
            callsign, other = alert.pair if alert.conflict.is_no_fly_zone else sorted(alert.pair)
            key = callsign, other, alert.is_risk
            self._alerts.add(key)
            if key not in before:
                self._log.add(
                    events.AlertRaised(
                        callsign=callsign,
                        other=other,
                        is_no_fly_zone=alert.conflict.is_no_fly_zone,
                        is_risk=alert.is_risk,
                        in_s=round(alert.in_s, 1),
                        closest_nmi=round(alert.conflict.closest_nmi, 3),
                    )
                )
        for callsign, other, is_risk in sorted(before - self._alerts):
            self._log.add(events.AlertCleared(callsign=callsign, other=other, is_risk=is_risk))

    def _end_segment(self) -> None:
        self._observe()
        self._add(self._segment_ending(self._monitor))
        self._flown_s = None

    def _segment_ending(self, monitor: Monitor) -> list[events.Event]:
        if self._flown_s is None:
            return []
        last = monitor.stop(self._position.settings.separation_nmi, self._flown_s)
        return [*last, events.SegmentEnd(time_s=self._flown_s)]

    def _end_event(self, is_complete: bool) -> events.End:
        world = self._position.world
        delays_s = {
            flight.callsign: None
            if flight.is_on_heading
            else round(flight.flown_by(world.pilot).flown_delay_s, 3)
            for flight in world.scenario.flights
            if flight.callsign in self._monitor.flying
        }
        return events.End(is_complete=is_complete, delays_s=delays_s)

    def _on_proposal(self) -> None:
        proposal = self._adviser and self._adviser.proposal
        before, self._routes = self._routes, proposal.routes if proposal else ()
        if before is not self._routes and (before or self._routes):
            self._log.add(events.RoutesProposed(routes=tuple(map(_drawn, self._routes))))

    def _add(self, new_events: Iterable[events.Event]) -> None:
        for event in new_events:
            self._log.add(event)


def _drawn(route: ProposedRoute) -> events.DrawnRoute:
    return events.DrawnRoute(route.words, route.flown.between(route.start_s, math.inf).round(3).tolist())


class RunFile:
    """Writes each run of a position to a file of its own, once the clock has run or a clearance is given."""

    def __init__(self, position: WorkingPosition, folder: Path | None = None) -> None:
        self.path: Path | None = None
        self._position, self._folder = position, folder
        self._writer: LogWriter | None = None
        position.opened.connect(self._on_opened)
        self._on_opened()

    def close(self) -> None:
        if self._writer is not None:
            self._writer.close()

    def _on_opened(self) -> None:
        self.close()
        self.path = self._writer = None
        self._position.exercise.log.added.connect(self._on_event)

    def _on_event(self, event: events.Event) -> None:
        if isinstance(event, events.SegmentStart | events.ClearanceGiven):
            log = self._position.exercise.log
            log.added.disconnect(self._on_event)
            try:
                file = create_run_file(self._position.scenario.name, self._folder)
            except InputError as error:
                self._on_failed(error)
            else:
                self._writer = LogWriter(log, file, self._on_failed)
                self.path = self._writer.path

    def _on_failed(self, error: InputError) -> None:
        self._position.notice.emit(f"This run's log is not being saved: {error}.")
