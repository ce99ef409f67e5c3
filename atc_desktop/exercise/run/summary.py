"""The figures that sum up a run, worked out from its log alone."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Literal

from atc_desktop.exercise.advising.automatic import AutomaticMode
from atc_desktop.exercise.advising.start_time import StartTime
from atc_desktop.exercise.preferences import Preferences
from atc_desktop.exercise.run import events
from atc_desktop.exercise.run.recorded import RecordedRun
from atc_desktop.exercise.run.recorder import Recorder
from atc_desktop.exercise.run.scenario_changes import ScenarioHistory
from atc_desktop.exercise.scheduling import SteppedScheduler
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.errors import Cancel

Outcome = Literal["accepted", "not_vetoed", "dismissed", "own_clearance", "unanswered"]


@dataclass
class AdviceRecord:
    """One piece of advice for a flight, from when it was `first` shown until it was answered."""

    first: events.AdviceShown
    last: events.AdviceShown
    is_for_conflict: bool
    was_offered: bool = False
    changes: int = 0
    outcome: Outcome = "unanswered"
    response_wall_s: float | None = None
    agreement: events.Answer | None = None


@dataclass(frozen=True)
class Summary:
    """The figures of one run.

    `delay_s` is the sum over the flights, without those that were `left_on_heading`. `alert_response_s` is
    the mean time of the exercise from a conflict's alert to the first clearance for either flight.
    `advice_response_wall_s` is the mean real time from advice to its answer.
    """

    flights: int
    losses: int
    loss_duration_s: float
    least_nmi: float | None
    no_fly_zones_entered: int
    exit_levels_missed: int
    delay_s: float
    left_on_heading: int
    clearances: int
    instructions: int
    instructions_missed: int
    alerts: int
    alert_response_s: float | None
    advice_shown: int
    advice_accepted: int
    advice_response_wall_s: float | None


def summary_of(run: RecordedRun) -> Summary:
    log = run.counted
    delays_s = {event.callsign: event.delay_s for event in log if isinstance(event, events.Exit)}
    for end in (event for event in log if isinstance(event, events.End)):
        delays_s |= end.delays_s
    samples = (event.least_nmi for event in log if isinstance(event, events.TrafficSample | events.LossEnded))
    # Clearances stay in force when the clock is set back, so all of them count.
    clearances = [event for event in run.events if isinstance(event, events.ClearanceGiven)]
    advice = advice_records(run.events)
    responses_s = _alert_responses_s(log)
    losses_s = _durations_s(log, events.LossStarted, events.LossEnded)
    return Summary(
        flights=len({event.callsign for event in log if isinstance(event, events.Entry)} | delays_s.keys()),
        losses=len(losses_s),
        loss_duration_s=sum(losses_s),
        least_nmi=min((nmi for nmi in samples if nmi is not None), default=None),
        no_fly_zones_entered=len(_durations_s(log, events.NoFlyZoneEntered, events.NoFlyZoneLeft)),
        exit_levels_missed=len(
            {event.callsign for event in log if isinstance(event, events.ExitLevelMissed)}
        ),
        delay_s=sum(delay_s or 0.0 for delay_s in delays_s.values()),
        left_on_heading=sum(delay_s is None for delay_s in delays_s.values()),
        clearances=len(clearances),
        instructions=sum(len(clearance.instructions) for clearance in clearances),
        instructions_missed=sum(
            isinstance(event, events.Action) and event.action == "missed" for event in log
        ),
        alerts=len(responses_s),
        alert_response_s=mean_of(responses_s),
        advice_shown=len(advice),
        advice_accepted=sum(record.outcome in ("accepted", "not_vetoed") for record in advice),
        advice_response_wall_s=mean_of(record.response_wall_s for record in advice),
    )


def mean_of(values: Iterable[float | None]) -> float | None:
    """The mean of the values that are not None, or None if there are none."""
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def _durations_s(
    log: Sequence[events.Event], started: type[events.Event], ended: type[events.Event]
) -> list[float]:
    """How long each loss, or each time in a no-fly zone, lasted. One that spans segments counts once."""
    spans: dict[tuple[str, str], list[list[float]]] = {}
    open_pairs = set()
    for event in sorted(
        (event for event in log if isinstance(event, (started, ended))), key=lambda event: event.time_s
    ):
        pair = event.callsign, getattr(event, "other", "")
        own = spans.setdefault(pair, [])
        if isinstance(event, started):
            if pair not in open_pairs and not (own and event.time_s - own[-1][1] <= 1):
                own.append([event.time_s, event.time_s])
            open_pairs.add(pair)
        elif own:
            own[-1][1] = event.time_s
            open_pairs.discard(pair)
    return [until_s - from_s for own in spans.values() for from_s, until_s in own]


def _alert_responses_s(log: Sequence[events.Event]) -> list[float | None]:
    """The time from each pair's first alert to the controller's clearance, or None if there was none.

    It counts only from when one of the pair had entered. Automatic and unvetoed clearances are no response.
    """
    responses_s: dict[tuple[str, str], float | None] = {}
    waiting: dict[tuple[str, str], float] = {}
    entered_s: dict[str, float] = {}
    for event in log:
        if isinstance(event, events.Entry):
            entered_s.setdefault(event.callsign, event.time_s)
        elif isinstance(event, events.AlertRaised) and not event.is_risk:
            if responses_s.setdefault((event.callsign, event.other)) is None:
                waiting.setdefault((event.callsign, event.other), event.time_s)
        elif isinstance(event, events.AlertCleared) and not event.is_risk:
            waiting.pop((event.callsign, event.other), None)
        elif isinstance(event, events.ClearanceGiven) and event.source not in ("automatic", "not_vetoed"):
            for pair in [pair for pair in waiting if event.callsign in pair]:
                seen_s = max(waiting.pop(pair), min(entered_s.get(name, event.time_s) for name in pair))
                responses_s[pair] = max(event.time_s - seen_s, 0.0)
    return list(responses_s.values())


def advice_records(log: Sequence[events.Event]) -> list[AdviceRecord]:
    """A record of each piece of advice. Advice shown again before it is answered is the same piece."""
    records: list[AdviceRecord] = []
    unanswered: dict[str, AdviceRecord] = {}
    conflicts: set[tuple[str, str]] = set()
    offered = ""
    for event in log:
        record = unanswered.get(event.callsign)
        if isinstance(event, events.Selected):
            offered = event.callsign * event.is_offer
        elif isinstance(event, events.AlertRaised | events.AlertCleared) and not event.is_risk:
            (conflicts.add if isinstance(event, events.AlertRaised) else conflicts.discard)(
                (event.callsign, event.other)
            )
        elif isinstance(event, events.AdviceShown):
            if not event.instructions:
                unanswered.pop(event.callsign, None)
            elif record is None:
                is_for_conflict = any(event.callsign in pair for pair in conflicts)
                records.append(AdviceRecord(event, event, is_for_conflict, offered == event.callsign))
                unanswered[event.callsign] = records[-1]
            else:
                record.changes += _words(event) != _words(record.last)
                record.last = event
                record.was_offered = record.was_offered or offered == event.callsign
        elif isinstance(event, events.Answer) and event.when == "after_advice":
            for earlier in [shown for shown in records if shown.first.callsign == event.callsign]:
                if earlier.agreement is None and earlier.outcome in ("accepted", "not_vetoed", "dismissed"):
                    earlier.agreement = event
                    break
        elif record is not None and (outcome := _outcome(event)):
            del unanswered[event.callsign]
            record.outcome = outcome
            record.response_wall_s = None if outcome == "not_vetoed" else event.wall_s - record.first.wall_s
    return records


def _words(advice: events.AdviceShown) -> list[str]:
    return [instruction.text for instruction in advice.instructions]


def _outcome(event: events.Event) -> Outcome | None:
    if isinstance(event, events.AdviceAccepted):
        return "not_vetoed" if event.source == "not_vetoed" else "accepted"
    if isinstance(event, events.AdviceDismissed):
        return "dismissed"
    is_own = isinstance(event, events.ClearanceGiven) and event.source in events.OWN_SOURCES
    return "own_clearance" if is_own else None


def automatic_run(run: RecordedRun, cancel: Cancel | None = None) -> RecordedRun:
    """Fly a run's periods again, with Automatic in the controller's place from before the first clearance."""
    acts = (events.SegmentStart, events.ClearanceGiven)
    first = next((i for i, event in enumerate(run.events) if isinstance(event, acts)), len(run.events))
    setup = run.setup_at(first)
    scheduler = SteppedScheduler(cancel)
    history = ScenarioHistory(run.events)
    preferences = Preferences(setup.settings, setup.reaction_s)
    position = WorkingPosition(history.after(first), preferences, scheduler)
    position.clock.now_s = run.span_s[0]
    recorder = Recorder(position)
    automatic = AutomaticMode(position, StartTime(position), scheduler)
    position.set_planner_ready()
    automatic.switch(True)
    # Traffic that came into being during the run, as in a simulator, comes here too, as it was first seen.
    known = {flight.callsign for flight in position.scenario.flights}
    changes = [
        (i, e) for i, e in enumerate(run.events) if i > first and isinstance(e, events.ScenarioChanged)
    ]
    for position.fixed_span_s in run.periods_s:
        position.seek(position.span_s[0])
        position.set_running(True)
        while position.clock.running:
            while changes and changes[0][1].time_s <= position.clock.now_s:
                index, change = changes.pop(0)
                if new := {str(flight.get("callsign")) for flight in change.flights} - known:
                    known |= new
                    scenario = history.after(index)
                    added = (flight for flight in scenario.flights if flight.callsign in new)
                    position.observe(replace(scenario, flights=(*position.scenario.flights, *added)))
            scheduler.finish_jobs()
            position.advance(1.0)
    return RecordedRun(recorder.events_so_far())
