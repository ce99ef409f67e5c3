"""Advice that comes by itself, and may be carried out unless the controller vetoes it."""

from collections.abc import Callable
from typing import NamedTuple

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.alerts import SOON_S
from atc_desktop.exercise.run.events import AdviceAccepted, AdviceDismissed, Event, Selected
from atc_desktop.exercise.scheduling import Scheduler

# After the controller has selected a flight or answered an offer, the next offer waits this long.
QUIET_WALL_S = 4.0
Pair = tuple[str, str]


class _Task(NamedTuple):
    """A conflict, or a flight that needs a level. The `pair` of such a flight has its callsign twice."""

    pair: Pair
    callsigns: tuple[str, ...]
    in_s: float
    is_conflict: bool


class Offers:
    """Selects a flight of the most urgent conflict, once the controller is not busy with anything else.

    Flights that need a level come after the conflicts. A task whose advice was dismissed is never offered or
    carried out again. `is_input_under_way` tells of a drag, an open list or a half-typed clearance, which
    another selection would send to the wrong flight.

    Only the advice on screen is carried out, when the clock reads `carried_out_s`.
    """

    def __init__(
        self, adviser: Adviser, scheduler: Scheduler, is_input_under_way: Callable[[], bool]
    ) -> None:
        self.carried_out_s: float | None = None
        self._adviser = adviser
        self._position = adviser.position
        self._is_input_under_way = is_input_under_way
        self._settled: set[tuple[Pair, str]] = set()
        self._dismissed: set[Pair] = set()
        self._quiet = scheduler.timeout(QUIET_WALL_S, lambda: None)
        if self._position.aids.advice in ("offered", "unless_vetoed"):
            self._position.exercise.log.added.connect(self._on_event)
            self._position.ticked.connect(self._on_tick)

    def _on_event(self, event: Event) -> None:
        if isinstance(event, AdviceAccepted | AdviceDismissed):
            pairs = self._settle(event.callsign)
            self._dismissed |= pairs if isinstance(event, AdviceDismissed) else set()
        elif not isinstance(event, Selected):
            return
        self.carried_out_s = None
        if not (isinstance(event, Selected) and event.is_offer):
            self._quiet.start()

    def _settle(self, callsign: str) -> set[Pair]:
        """Stop offering a flight for its present tasks, and return their pairs."""
        pairs = {task.pair for task in self._tasks() if callsign in task.callsigns}
        self._settled |= {(pair, callsign) for pair in pairs}
        return pairs

    def _tasks(self) -> list[_Task]:
        forecast, now_s = self._position.forecast, self._position.clock.now_s
        conflicts = (
            _Task(alert.pair, alert.callsigns, alert.in_s, True)
            for alert in forecast.alerts(now_s)
            if not alert.is_risk
        )
        levels = (
            _Task((need.callsign, need.callsign), (need.callsign,), need.latest_s - now_s, False)
            for need in forecast.level_needs(now_s)
        )
        return [task for task in (*conflicts, *levels) if task.pair not in self._dismissed]

    def _on_tick(self) -> None:
        position = self._position
        query, proposal = self._adviser.query, self._adviser.proposal
        if not position.clock.running or position.is_forecast_outdated:
            return
        if query is not None and (query.kind != "advice" or self._is_input_under_way()):
            self.carried_out_s = None
        elif proposal is not None and proposal.routes and self._has_task(position.selected_callsign):
            self._count_down()
        elif query is None or proposal is not None:
            self.carried_out_s = None
            if proposal is not None and position.selected_callsign is not None:
                self._settle(position.selected_callsign)
            if not self._quiet.is_running and not self._is_input_under_way():
                self._offer()

    def _has_task(self, callsign: str | None) -> bool:
        return any(callsign in task.callsigns for task in self._tasks())

    def _count_down(self) -> None:
        position, clock = self._position, self._position.clock
        if position.aids.advice != "unless_vetoed":
            return
        if self.carried_out_s is None:
            self.carried_out_s = clock.now_s + position.aids.veto_s * clock.rate
        elif clock.now_s >= self.carried_out_s:
            self.carried_out_s = None
            self._adviser.accept(source="not_vetoed")

    def _offer(self) -> None:
        position = self._position
        now_s = self._position.clock.now_s
        for task in self._tasks():
            for callsign in task.callsigns if task.in_s <= SOON_S else ():
                flight = position.forecast.scenario.flight(callsign)
                if (
                    flight.start_s <= now_s
                    and not flight.locked
                    and (task.pair, callsign) not in self._settled
                ):
                    position.select(callsign, task.pair if task.is_conflict else None, is_offer=True)
                    return
