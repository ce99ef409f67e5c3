"""The loop: it watches BlueSky's traffic, has Automatic mode plan it, and gives the instructions when due."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from atc_desktop.exercise.advising.automatic import AutomaticMode
from atc_desktop.exercise.advising.start_time import StartTime
from atc_desktop.exercise.preferences import Preferences
from atc_desktop.exercise.run import events
from atc_desktop.exercise.run.recorder import Recorder, RunFile
from atc_desktop.exercise.scheduling import SteppedScheduler
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.clearance import InstructionRecord, spoken
from atc_desktop.model.conflict import Conflict
from atc_desktop.model.limits import MAX_TIME_S
from atc_desktop.model.settings import RANGES
from atc_desktop.model.words import listed
from atc_desktop.planner import predict_conflicts
from atc_desktop.simulator import link
from atc_desktop.simulator.airspace import REACH_NMI, Airspace, Choices
from atc_desktop.simulator.commands import Command
from atc_desktop.simulator.controlled import ControlledAircraft, Return
from atc_desktop.simulator.prediction import LOOK_AHEAD_S
from atc_desktop.simulator.states import AircraftState

OBSERVED_EVERY_S = 1.0
# Each new prediction costs a forecast of all the traffic, so small errors are gathered.
_CHECKED_EVERY_S = 5.0
_REVIEWED_EVERY_S = 15.0
_RENEWED_EVERY_S = 300.0
# A conflict that appears after a flight was planned is left until it is this near, when it is better known.
_PLANNED_AGAIN_WITHIN_S = 420.0
_TRIED_AGAIN_AFTER_S = 30.0
_OFF_COURSE_NMI = 0.15
_OFF_LEVEL = 1.5
_WORSE_NMI = 0.1
_ALONE_NMI = 30.0
_FORESEEN_S = 180.0  # time enough to go back to a level
_NO_FLY_MARGIN_NMI = 0.6


@dataclass
class Totals:
    flights: int = 0
    instructions: int = 0
    predictions_renewed: int = 0


class Control:
    """The control of one sector. It works only in `update`, by the simulation's clock, so a run repeats."""

    def __init__(self, choices: Choices, preferences: Preferences, states: list[AircraftState]) -> None:
        self.totals = Totals()
        self._settings, self._speed_error_seen_pct = preferences.settings, 0.0
        self._airspace = Airspace(choices, [state.lonlat for state in states])
        self._airspace.renew(self._points(states))
        self._scheduler = scheduler = SteppedScheduler()
        self.position = position = WorkingPosition(self._airspace.scenario, preferences, scheduler)
        position.fixed_span_s, position.clock.now_s = (0.0, MAX_TIME_S), link.time_s()
        self.recorder, self.run_file = Recorder(position), RunFile(position, link.output_folder())
        self._automatic = AutomaticMode(position, StartTime(position), scheduler, _NO_FLY_MARGIN_NMI)
        self._aircraft: dict[str, ControlledAircraft] = {}
        self._tried: dict[tuple[str, str], tuple[float, float]] = {}
        self._seen: set[ControlledAircraft] = set()
        self._observed_s = self._checked_s = self._reviewed_s = -math.inf
        self._next_due_s = math.inf
        self._was_told = False
        self.beyond_reach: list[str] = []
        position.job_failed.connect(lambda error: link.echo(f"SSPP: {error}"))
        position.set_planner_ready()
        position.set_running(True)
        self._automatic.switch(True)

    @property
    def has_lost_traffic(self) -> bool:
        return 0 < len(self._aircraft) == len(self.beyond_reach)

    def update(self) -> None:
        """Watch, plan and give what is due. Call it after each step of the simulation."""
        now_s, step_s = link.time_s(), link.step_s()
        # Our own commands are looked at as soon as they are carried out, to tell them from the user's.
        if self._was_told or now_s >= self._observed_s + OBSERVED_EVERY_S - step_s / 2:
            self._observed_s, self._was_told = now_s, False
            self._observe(now_s)
        if self._next_due_s <= (until_s := now_s + step_s / 2):
            if self._observed_s < now_s:
                self._observe(now_s)
            for aircraft in self._aircraft.values():
                for command in aircraft.due_commands(self.position.settings, now_s, until_s):
                    self._tell(aircraft, command)
            self._note_next_due()

    def set_preferences(self, preferences: Preferences) -> None:
        self._settings = preferences.settings
        self.position.set_reaction_time(preferences.reaction_s)
        self._allow_for_speed_error()

    def stop(self, *, gives_back: bool) -> None:
        try:
            for aircraft in self._aircraft.values() if gives_back else ():
                self._release(aircraft, link.time_s())
        finally:
            self.recorder.end()
            self.run_file.close()

    def _observe(self, now_s: float) -> None:
        states, before = link.aircraft_states(), self._airspace.scenario
        points = self._points(states)
        self._airspace.renew(points)
        known, self._aircraft = self._aircraft, {}
        for state, (x, y) in zip(states, points.tolist(), strict=True):
            aircraft = known.get(state.callsign) or ControlledAircraft(state, self._airspace)
            self._aircraft[state.callsign] = aircraft
            aircraft.observe(state, complex(x, y))
        if is_check := now_s >= self._checked_s + _CHECKED_EVERY_S:
            self._checked_s = now_s
        if not self._airspace.has_boundary:
            self._note_beyond_reach(
                [states[i].callsign for i in np.flatnonzero(np.abs(points).max(axis=1) > REACH_NMI)]
            )
        for aircraft in self._aircraft.values():
            if (
                self._needs_prediction(aircraft, now_s, is_check=is_check)
                or self._airspace.scenario is not before
            ):
                self._predict(aircraft, now_s)
        if is_review := now_s >= self._reviewed_s + _REVIEWED_EVERY_S or len(known) < len(self._aircraft) / 2:
            self._reviewed_s = now_s
            self._measure_speed_error()
        is_changed = self._show_traffic()
        self.position.advance(now_s - self.position.clock.now_s)
        self._finish_planning()
        if is_changed or is_review:
            self._keep_apart(now_s)
        if is_review:
            self._give_back_where_clear(now_s)
        self._note_next_due()

    def _note_beyond_reach(self, callsigns: list[str]) -> None:
        if callsigns and not self.beyond_reach:
            link.echo(
                f"SSPP does not follow {listed(callsigns)}: over {REACH_NMI:.0f} nmi from the other traffic"
            )
        self.beyond_reach = callsigns

    def _measure_speed_error(self) -> None:
        """Have plans allow for the errors of ground speed that are seen, which is how a wrong wind shows."""
        seen_pct = max((each.speed_error_pct() for each in self._aircraft.values()), default=0.0)
        if not self._speed_error_seen_pct - 1 <= seen_pct <= self._speed_error_seen_pct:
            self._speed_error_seen_pct = min(math.ceil(2 * seen_pct) / 2, RANGES["speed_error_pct"][1])
            self._allow_for_speed_error()

    def _allow_for_speed_error(self) -> None:
        """Raise the allowance to the error that is seen, unless the user has asked for none at all."""
        asked_pct = self._settings.speed_error_pct
        allowed_pct = asked_pct and max(asked_pct, self._speed_error_seen_pct)
        self.position.set_settings(replace(self._settings, speed_error_pct=allowed_pct))

    def _points(self, states: list[AircraftState]) -> np.ndarray:
        lonlats = [state.lonlat for state in states]
        return self._airspace.projection.to_plane(lonlats) if lonlats else np.empty((0, 2))

    def _needs_prediction(self, aircraft: ControlledAircraft, now_s: float, *, is_check: bool) -> bool:
        flown = self.position.forecast.traffic.trajectories.get(aircraft.state.callsign)
        if aircraft.is_overruled or aircraft.flight is None or flown is None:
            return aircraft.is_overruled or (is_check and now_s >= aircraft.predicted_s + _REVIEWED_EVERY_S)
        if now_s >= flown.end_s - OBSERVED_EVERY_S:
            return not self._release(aircraft, now_s)
        if not is_check:
            return False
        expected = flown.state_at(now_s)
        is_off = (
            abs(complex(*expected.point) - aircraft.here) > _OFF_COURSE_NMI
            or abs(expected.level - aircraft.state.level) > _OFF_LEVEL
        )
        self.totals.predictions_renewed += is_off
        is_short = flown.end_s < now_s + LOOK_AHEAD_S and now_s >= aircraft.predicted_s + _RENEWED_EVERY_S
        return is_off or is_short or (aircraft.is_outdated and not aircraft.state.is_turning)

    def _predict(self, aircraft: ControlledAircraft, now_s: float) -> None:
        had_flight = aircraft.flight is not None
        try:
            aircraft.predict(self.position.settings, now_s)
        except Exception as error:  # whatever it is, the other aircraft must stay under control
            aircraft.flight = None
            if had_flight or aircraft not in self._seen:
                link.echo(f"SSPP cannot follow {aircraft.state.callsign}: {link.cause_of(error)}")
            self._seen.add(aircraft)
        if aircraft.flight is not None and aircraft not in self._seen:
            self._seen.add(aircraft)
            self.totals.flights += 1

    def _show_traffic(self) -> bool:
        """Give the working position the flights and the airspace. Returns whether anything has changed."""
        self._seen &= set(self._aircraft.values())
        flights, shown = (
            [each.flight for each in self._aircraft.values() if each.flight],
            self.position.scenario,
        )
        airspace = self._airspace.scenario
        is_same = all(
            getattr(shown, name) is getattr(airspace, name) for name in ("sector", "no_fly", "wind")
        )
        if is_same and list(map(id, flights)) == list(map(id, shown.flights)):
            return False
        self.position.observe(replace(airspace, flights=tuple(flights)))
        return True

    def _finish_planning(self) -> None:
        self._scheduler.finish_jobs()
        for flight in self.position.scenario.flights:
            self._aircraft[flight.callsign].take_clearances(flight)

    def _keep_apart(self, now_s: float) -> None:
        """Plan flights again once half their buffer is gone. If that fails, others move too."""
        pressing = [each for each in self._conflicts(now_s) if self._is_worth_trying(each, now_s)]
        if not pressing:
            return
        self._automatic.plan_again(frozenset(name for each in pressing for name in each.callsigns))
        self._finish_planning()
        left, pairs = self._conflicts(now_s), set(map(_pair, pressing))
        # A new plan may itself meet a flight for which no route was found after it.
        pairs |= {_pair(each) for each in left if self._is_worth_trying(each, now_s)}
        starts_s = [each.start_s for each in left if _pair(each) in pairs and self._is_certain(each)]
        if starts_s:
            self._automatic.resolve_rest(max(starts_s) - now_s + _TRIED_AGAIN_AFTER_S)
            self._finish_planning()
            left = self._conflicts(now_s)
        pairs_left = set(map(_pair, left))
        self._tried = {pair: tried for pair, tried in self._tried.items() if pair in pairs_left}
        self._tried |= {
            _pair(each): (now_s, each.closest_nmi)
            for each in left
            if _pair(each) in pairs or _pair(each) not in self._tried
        }

    def _conflicts(self, now_s: float) -> list[Conflict]:
        """The conflicts in the sector that are near in time, with half the buffer."""
        scenario, settings = (
            self.position.scenario.with_larger_no_fly_zones(_OFF_COURSE_NMI),
            self.position.settings,
        )
        wider = replace(
            settings, separation_nmi=settings.separation_nmi + settings.buffer_nmi / 2, speed_error_pct=0
        )
        conflicts = predict_conflicts(scenario, wider, now_s, now_s + _PLANNED_AGAIN_WITHIN_S)
        return [each for each in conflicts if shapely.intersects_xy(scenario.sector.shape, each.points).any()]

    def _is_certain(self, conflict: Conflict) -> bool:
        return conflict.closest_nmi < self._settings.separation_nmi

    def _is_worth_trying(self, conflict: Conflict, now_s: float) -> bool:
        tried_s, closest_nmi = self._tried.get(_pair(conflict), (-math.inf, math.inf))
        return conflict.closest_nmi < closest_nmi - _WORSE_NMI or (
            self._is_certain(conflict) and now_s >= tried_s + _TRIED_AGAIN_AFTER_S
        )

    def _give_back_where_clear(self, now_s: float) -> None:
        settings = self.position.settings
        wider = replace(settings, separation_nmi=settings.separation_nmi + settings.buffer_nmi)
        for callsign, aircraft in self._aircraft.items():
            if not aircraft.is_off_own_way or aircraft.is_outdated:
                continue
            if aircraft.flight is None:
                self._release(aircraft, now_s)
                continue
            way = aircraft.way_back(settings, now_s, with_level=self._is_foreseen_around(aircraft, now_s))
            if way.flight is not None and not predict_conflicts(
                self.position.scenario.with_flights(way.flight).with_larger_no_fly_zones(_NO_FLY_MARGIN_NMI),
                wider,
                now_s,
                callsign=callsign,
            ):
                self._give_back(aircraft, way)
                aircraft.flight = way.flight
                self._show_traffic()

    def _is_foreseen_around(self, aircraft: ControlledAircraft, now_s: float) -> bool:
        """Whether it and those near it are predicted for long enough to check a change of level."""
        others = self._others_near(aircraft)
        return not others or all(
            each.flight is not None and each.flight.flown.end_s > now_s + _FORESEEN_S
            for each in (aircraft, *others)
        )

    def _others_near(self, aircraft: ControlledAircraft) -> list[ControlledAircraft]:
        others = (each for each in self._aircraft.values() if each is not aircraft)
        return [each for each in others if abs(each.here - aircraft.here) <= _ALONE_NMI]

    def _release(self, aircraft: ControlledAircraft, now_s: float) -> bool:
        """Send back an aircraft that is no longer watched. It gets its level only if no other is near."""
        if not aircraft.is_off_own_way:
            return False
        is_alone = not self._others_near(aircraft)
        way = aircraft.way_back(self.position.settings, now_s, is_final=True, with_level=is_alone)
        self._give_back(aircraft, way)
        return bool(way.commands)

    def _give_back(self, aircraft: ControlledAircraft, way: Return) -> None:
        if not way.commands:
            return
        aircraft.go_back(way)
        for command in way.commands:
            self._tell(aircraft, command)
        callsign = aircraft.state.callsign
        words = tuple(InstructionRecord.of(each.instruction) for each in way.commands)
        detail = f"{callsign} {spoken(words)}"
        self.position.exercise.log.add(
            events.ClearanceGiven(callsign=callsign, detail=detail, source="automatic", instructions=words)
        )

    def _tell(self, aircraft: ControlledAircraft, command: Command) -> None:
        aircraft.note_told(command)
        self.totals.instructions += not command.is_correction
        self._was_told = True
        for line in command.lines:
            link.send(line)
            self.position.exercise.record("command", detail=line)

    def _note_next_due(self) -> None:
        self._next_due_s = min((each.next_due_s for each in self._aircraft.values()), default=math.inf)


def _pair(conflict: Conflict) -> tuple[str, str]:
    return conflict.callsign, conflict.other
