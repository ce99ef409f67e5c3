"""Which conflicts the controller is told of, and how urgently."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from atc_desktop.exercise.clearing.open_headings import OpenHeading, open_heading
from atc_desktop.exercise.traffic import FlownTraffic
from atc_desktop.model.clearance import Instruction
from atc_desktop.model.conflict import Conflict
from atc_desktop.model.errors import Cancel
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import distance_text, minutes_text
from atc_desktop.planner import Request, flown_trajectory, predict_conflicts
from atc_desktop.traffic.from_route import turns_of
from atc_desktop.traffic.scenario import Scenario

HORIZON_S = 1200.0
URGENT_S = 120.0
SOON_S = 480.0
# A forecast reaches this far past the horizon, so that it stays valid for a while as the clock runs.
BEYOND_HORIZON_S = 600.0
# Speed errors add up from when a forecast was made, so its risks shrink as the aircraft are seen again.
RISK_RENEWAL_S = 15.0


class Alert(NamedTuple):
    """The time left and the least distance to come; once separation is lost, 0 and the present distance.

    A risk is never urgent, and its distance is always that of the worst speeds.
    """

    conflict: Conflict
    in_s: float
    distance_nmi: float

    @property
    def pair(self) -> tuple[str, str]:
        return self.conflict.callsign, self.conflict.other

    @property
    def callsigns(self) -> tuple[str, ...]:
        return self.conflict.callsigns

    @property
    def is_urgent(self) -> bool:
        return self.in_s <= URGENT_S and not self.is_risk

    @property
    def is_risk(self) -> bool:
        return self.conflict.is_risk

    @property
    def time_text(self) -> str:
        return minutes_text(self.in_s) if self.in_s > 0 else "now"

    @property
    def outcome_text(self) -> str:
        if self.conflict.is_no_fly_zone:
            return "zone" if self.is_risk else "no-fly zone"
        return ("≥ " if self.is_risk else "") + distance_text(self.distance_nmi)

    @property
    def label_text(self) -> str:
        """The line above a radar label."""
        if self.is_risk:
            return f"risk {self.time_text}"
        if self.conflict.is_no_fly_zone:
            return f"ZONE {self.time_text}" if self.in_s > 0 else "IN ZONE"
        return f"CONF {self.time_text}" if self.in_s > 0 else f"LOSS {self.outcome_text}"


@dataclass(frozen=True, eq=False)
class Forecast:
    """How a scenario is flown from `from_s`, and the conflicts in it.

    By callsign, it has the `turns` of each rerouted flight, and the `open_headings` not yet ended.
    The trajectories and turns of the `worked_out` flights are as flown under `settings`.
    """

    scenario: Scenario
    from_s: float
    traffic: FlownTraffic
    conflicts: tuple[Conflict, ...] = ()
    turns: Mapping[str, Sequence[Instruction]] = field(default_factory=dict)
    open_headings: Mapping[str, OpenHeading] = field(default_factory=dict)
    worked_out: frozenset[str] = frozenset()
    settings: Settings | None = None

    def is_valid_at(self, now_s: float) -> bool:
        is_changing = self.open_headings or any(conflict.is_risk for conflict in self.conflicts)
        return self.from_s <= now_s <= self.from_s + (RISK_RENEWAL_S if is_changing else BEYOND_HORIZON_S / 2)

    def carried_over(self, scenario: Scenario) -> "Forecast":
        """What still holds after a change, to be shown until the new forecast comes.

        Conflicts outlast a change of wind, or the list would be empty for as long as the wind is dragged.
        """
        before = {flight.callsign: flight for flight in self.scenario.flights}
        timed_alike = {
            flight.callsign for flight in scenario.flights if before.get(flight.callsign) is flight
        }
        unchanged = timed_alike
        if scenario.wind != self.scenario.wind:
            unchanged = {
                flight.callsign
                for flight in scenario.flights
                if flight.callsign in before and before[flight.callsign].route is flight.route
            }
        no_fly_names = {
            no_fly_zone.name for no_fly_zone in self.scenario.no_fly if no_fly_zone in scenario.no_fly
        }
        trajectories = [
            self.traffic.trajectories[flight.callsign]
            if flight.callsign in timed_alike
            else flight.trajectory
            for flight in scenario.flights
        ]
        conflicts = (
            conflict
            for conflict in self.conflicts
            if conflict.callsign in unchanged
            and conflict.other in (no_fly_names if conflict.is_no_fly_zone else unchanged)
        )
        turns = {callsign: each for callsign, each in self.turns.items() if callsign in unchanged}
        traffic = FlownTraffic(scenario.flights, trajectories)
        kept = self.worked_out & timed_alike if scenario.fixes is self.scenario.fixes else frozenset()
        return Forecast(scenario, self.from_s, traffic, tuple(conflicts), turns, {}, kept, self.settings)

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


def forecast_without_planner(scenario: Scenario) -> Forecast:
    """Instant turns and no conflicts: what can be shown without the planner."""
    flights = scenario.flights
    return Forecast(scenario, math.inf, FlownTraffic(flights, [flight.trajectory for flight in flights]))


def forecast(
    scenario: Scenario,
    settings: Settings,
    from_s: float,
    cancel: Cancel,
    reaction_s: float = 0.0,
    earlier: Forecast | None = None,
) -> Forecast:
    """An `earlier` one of the same scenario only saves time."""
    until_s = from_s + HORIZON_S + BEYOND_HORIZON_S
    is_usable = earlier is not None and earlier.scenario is scenario and earlier.settings == settings
    trajectories, turns, open_headings, worked_out = [], {}, {}, set()
    for flight in scenario.flights:
        cancel.check()
        callsign = flight.callsign
        if flight.start_s > until_s or flight.trajectory.end_s < from_s - BEYOND_HORIZON_S:
            trajectories.append(flight.trajectory)
            continue
        worked_out.add(callsign)
        if earlier is not None and is_usable and callsign in earlier.worked_out:
            trajectories.append(earlier.traffic.trajectories[callsign])
            turns[callsign] = earlier.turns[callsign]
        else:
            trajectories.append(flown_trajectory(flight, settings))
            turns[callsign] = turns_of(flight, trajectories[-1], scenario, settings)
        if flight.is_on_heading and flight.trajectory.end_s > from_s:
            request = Request(scenario, callsign, settings, from_s + reaction_s, now_s=from_s)
            open_headings[callsign] = open_heading(request, trajectories[-1])
    traffic, conflicts = (
        FlownTraffic(scenario.flights, trajectories),
        predict_conflicts(scenario, settings, from_s, until_s),
    )
    return Forecast(
        scenario, from_s, traffic, conflicts, turns, open_headings, frozenset(worked_out), settings
    )
