"""What the controller expects to happen. It is all that the alerts and the advice see."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from atc_desktop.exercise.alerts import HORIZON_S, Alert
from atc_desktop.exercise.clearing.later import counted_on
from atc_desktop.exercise.clearing.open_headings import OpenHeading, open_heading
from atc_desktop.exercise.exit_levels import LevelNeed, exit_point, level_need
from atc_desktop.exercise.traffic import ABOUT_TO_ENTER_S, FlownTraffic
from atc_desktop.flying.pilot import Pilot
from atc_desktop.model.clearance import Instruction
from atc_desktop.model.conflict import Conflict
from atc_desktop.model.errors import Cancel
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.planner import Request, predict_conflicts
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario
from atc_desktop.traffic.speaking import turns_of

# A forecast reaches this far past the horizon, so that it stays valid for a while as the clock runs.
BEYOND_HORIZON_S = 600.0
# Speed errors add up from when a forecast was made, so its risks shrink as the aircraft are seen again.
RISK_RENEWAL_S = 15.0


def expected(scenario: Scenario, now_s: float, pilot: Pilot) -> Scenario:
    """The scenario that the controller expects: held instructions are flown too, unless they are late.

    Its cleared flights are flown by the `pilot`, whichever they were planned or read with.
    """
    changed = []
    for flight in scenario.flights:
        if flight.clearances and (flown := counted_on(flight, now_s).flown_by(pilot)) is not flight:
            changed.append(flown)
    return scenario.with_flights(*changed) if changed else scenario


@dataclass(frozen=True, eq=False)
class Forecast:
    """How the `expected` scenario is flown from `from_s`, and the conflicts in it.

    By callsign, it has the `turns` of each cleared flight, the `open_headings` not yet ended, and the
    `exit_points` of the flights that have an exit level. Its `needs` are in order of urgency.
    """

    scenario: Scenario
    from_s: float
    traffic: FlownTraffic
    conflicts: tuple[Conflict, ...] = ()
    turns: Mapping[str, Sequence[Instruction]] = field(default_factory=dict)
    open_headings: Mapping[str, OpenHeading] = field(default_factory=dict)
    exit_points: Mapping[str, str] = field(default_factory=dict)
    needs: tuple[LevelNeed, ...] = ()

    def is_valid_at(self, now_s: float) -> bool:
        is_changing = self.open_headings or any(conflict.is_risk for conflict in self.conflicts)
        return self.from_s <= now_s <= self.from_s + (RISK_RENEWAL_S if is_changing else BEYOND_HORIZON_S / 2)

    def carried_over(self, scenario: Scenario, pilot: Pilot) -> "Forecast":
        """The part of this forecast that still holds after a change, to show until the new one comes.

        Conflicts outlast a change of wind, or the list would be empty for as long as the wind is dragged.
        """
        before = {flight.callsign: flight for flight in self.scenario.flights}
        flights = [(flight, before.get(flight.callsign)) for flight in scenario.flights]
        is_wind_new = scenario.wind != self.scenario.wind
        unchanged = {new.callsign for new, old in flights if old is new or (is_wind_new and old == new)}
        no_fly_names = {zone.name for zone in self.scenario.no_fly if zone in scenario.no_fly}
        trajectories = [
            self.traffic.trajectories[new.callsign] if old is new else _first_sight(new, pilot)
            for new, old in flights
        ]
        conflicts = (
            conflict
            for conflict in self.conflicts
            if conflict.callsign in unchanged
            and conflict.other in (no_fly_names if conflict.is_no_fly_zone else unchanged)
        )
        turns = {callsign: each for callsign, each in self.turns.items() if callsign in unchanged}
        return Forecast(
            scenario,
            self.from_s,
            FlownTraffic(scenario.flights, trajectories),
            tuple(conflicts),
            turns,
            exit_points=self.exit_points,
            needs=tuple(need for need in self.needs if need.callsign in unchanged),
        )

    def level_needs(self, now_s: float) -> tuple[LevelNeed, ...]:
        """The flights on the scope that still need a level before they leave, most urgent first."""
        return tuple(need for need in self.needs if need.enters_s - ABOUT_TO_ENTER_S <= now_s < need.leaves_s)

    def alerts(self, now_s: float) -> tuple[Alert, ...]:
        """The next conflict of each pair, most urgent first, and the risks after them."""
        alerts = [
            Alert(conflict, max(conflict.start_s - now_s, 0.0), self._distance_nmi(conflict, now_s))
            for conflict in self.conflicts
            if conflict.start_s <= now_s + HORIZON_S and now_s < conflict.end_s
        ]
        first: dict[tuple[str, str], Alert] = {}
        for alert in sorted(alerts, key=lambda a: (a.is_risk, a.in_s, a.conflict.closest_nmi, a.pair)):
            first.setdefault(alert.pair, alert)
        return tuple(first.values())

    def _distance_nmi(self, conflict: Conflict, now_s: float) -> float:
        if conflict.is_no_fly_zone or conflict.is_risk or now_s < conflict.start_s:
            return conflict.closest_nmi
        a, b = (
            self.traffic.trajectories[name].state_at(now_s) for name in (conflict.callsign, conflict.other)
        )
        return math.dist(a.point, b.point)


def _first_sight(flight: Flight, pilot: Pilot) -> Trajectory:
    """A flight's path at little cost: with real turns only if it has been cleared."""
    return flight.flown_by(pilot).flown if flight.clearances else flight.trajectory


def forecast_without_planner(scenario: Scenario, pilot: Pilot) -> Forecast:
    """What can be shown before the planner is loaded: the traffic, and no conflicts."""
    trajectories = [_first_sight(flight, pilot) for flight in scenario.flights]
    return Forecast(scenario, math.inf, FlownTraffic(scenario.flights, trajectories))


def forecast(
    scenario: Scenario, settings: Settings, from_s: float, cancel: Cancel, reaction_s: float = 0.0
) -> Forecast:
    """The forecast of an expected scenario. Its traffic has real turns, and its conflicts the planner's."""
    until_s, pilot = from_s + HORIZON_S + BEYOND_HORIZON_S, Pilot.real(settings)
    trajectories, turns, open_headings = [], {}, {}
    exit_points = {}
    needs = []
    for flight in scenario.flights:
        cancel.check()
        if flight.start_s > until_s or flight.trajectory.end_s < from_s - BEYOND_HORIZON_S:
            trajectories.append(flight.trajectory)
            continue
        trajectories.append(flight.flown_by(pilot).flown)
        turns[flight.callsign] = turns_of(flight.flown_by(pilot), scenario)
        if flight.exit_level is not None:
            exit_points[flight.callsign] = exit_point(flight, scenario)
        if need := level_need(flight, scenario.sector, from_s, reaction_s):
            needs.append(need)
        if flight.is_on_heading and trajectories[-1].end_s > from_s:
            request = Request(scenario, flight.callsign, settings, from_s + reaction_s, now_s=from_s)
            open_headings[flight.callsign] = open_heading(request, trajectories[-1])
    conflicts = predict_conflicts(scenario, settings, from_s, until_s)
    needs.sort(key=lambda need: need.latest_s)
    traffic = FlownTraffic(scenario.flights, trajectories)
    return Forecast(scenario, from_s, traffic, conflicts, turns, open_headings, exit_points, tuple(needs))
