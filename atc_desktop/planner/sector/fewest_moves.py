"""Resolving every conflict by clearances that can be read and given one at a time."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from atc_desktop.model.conflict import Conflict
from atc_desktop.model.errors import Cancel
from atc_desktop.model.settings import Settings
from atc_desktop.planner.advice.advise import advise
from atc_desktop.planner.advice.remedies import others_first
from atc_desktop.planner.flight.request import Request
from atc_desktop.planner.sector.conflicts import predict_conflicts
from atc_desktop.traffic.exit_level import misses_exit_level
from atc_desktop.traffic.resolution import Resolution
from atc_desktop.traffic.scenario import Scenario

_WORTH_DEPENDING_S = 20.0


@dataclass(frozen=True)
class Move:
    """A clearance, and the conflicts that it `solves`.

    One that solves none `is_for_exit_level`, or else makes room for another. It is safe only together with
    the clearances for the flights that it `needs`.
    """

    resolution: Resolution
    solves: tuple[Conflict, ...]
    needs: frozenset[str] = frozenset()
    is_for_exit_level: bool = False


@dataclass(frozen=True)
class SectorAdvice:
    """The `moves` for a sector by urgency, and the `unsolved` flights: failed, or left with a risk."""

    moves: tuple[Move, ...]
    unsolved: tuple[Resolution, ...]


def resolve_conflicts(
    scenario: Scenario,
    settings: Settings,
    now_s: float,
    from_s: float,
    until_s: float,
    cancel: Cancel | None = None,
) -> SectorAdvice:
    """Moves for the conflicts and risks that start before `until_s`, each clear of all the other flights.

    A flight with several conflicts moves first, which keeps the moves few. Of two with as many, the cheaper.
    Then come the flights that only need their exit levels.
    """

    def request_for(situation: Scenario, callsign: str) -> Request:
        return Request(situation, callsign, settings, from_s, now_s=now_s)

    after = scenario
    moves: list[Move] = []
    unsolved: list[Resolution] = []
    left = [each for each in predict_conflicts(scenario, settings, now_s, until_s) if each.end_s > from_s]
    while left:
        counts = Counter(name for each in left for name in each.callsigns)
        moved = {move.resolution.callsign for move in moves}
        conflict = max(left, key=lambda each: max(counts[name] for name in each.callsigns))
        free = [name for name in conflict.callsigns if not scenario.flight(name).locked and name not in moved]
        chosen, failures = _solution([request_for(after, name) for name in free], counts, moved, cancel)
        unsolved += failures
        for resolution in chosen:
            solved = tuple(each for each in left if resolution.callsign in each.callsigns)
            after, left = after.with_flights(resolution.flight), [each for each in left if each not in solved]
            moves.append(Move(resolution, solved or (conflict,) * (resolution.status == "avoiding")))
        if conflict in left:
            left.remove(conflict)
            if not free:
                other = (
                    conflict.other
                    if conflict.is_no_fly_zone
                    else f"{conflict.other}, which is not free either"
                )
                reason = f"not free to move, and in conflict with {other}"
                unsolved.append(
                    Resolution(scenario.flight(conflict.callsign), "failed", None, 0.0, reason=reason)
                )
    for flight in sorted(scenario.flights, key=lambda flight: flight.trajectory.end_s):
        is_free = not flight.locked and all(move.resolution.callsign != flight.callsign for move in moves)
        is_due = flight.start_s <= until_s and from_s < flight.trajectory.end_s
        if is_free and is_due and misses_exit_level(flight, flight.trajectory, scenario.sector):
            resolution = advise(request_for(after, flight.callsign), cancel, with_options=False).resolution
            if resolution.status == "rerouted":
                after = after.with_flights(resolution.flight)
                moves.append(Move(resolution, (), is_for_exit_level=True))
            elif all(each.callsign != flight.callsign for each in unsolved):
                unsolved.append(resolution)
    moves = _reconsidered(scenario, moves, request_for, cancel)
    needs = _needs(scenario, settings, now_s, [move.resolution for move in moves])
    moves = [replace(move, needs=needs[move.resolution.callsign]) for move in moves]
    failed = {each.callsign: each for each in unsolved if each.callsign not in needs}
    return SectorAdvice(tuple(sorted(moves, key=lambda move: _urgency(move, moves))), tuple(failed.values()))


def _solution(
    requests: Sequence[Request], counts: Counter[str], moved: set[str], cancel: Cancel | None
) -> tuple[Sequence[Resolution], Sequence[Resolution]]:
    """The moves that end one conflict, or else the flights that cannot help it."""
    answers = [advise(request, cancel, with_options=False) for request in requests]
    if routed := [each.resolution for each in answers if each.resolution.status == "rerouted"]:
        return [
            max(
                routed,
                key=lambda each: (
                    each.margin,
                    not each.missed_exit_level,
                    counts[each.callsign],
                    -_added_s(each),
                ),
            )
        ], ()
    if unchanged := [each.resolution for each in answers if each.resolution.status == "unchanged"]:
        return (), unchanged[:1]  # a risk that no route removes
    for request in requests:
        for remedy in others_first(request, cancel):
            if remedy.resolutions[0].callsign not in moved:
                return [each for each in remedy.resolutions if each.status == "rerouted"], ()
    if avoiding := [
        each for each in answers if each.resolution.status == "avoiding" and each.resolution.manoeuvre
    ]:
        best = max(avoiding, key=lambda each: (each.partner or each.resolution).min_separation_nmi or 1e9)
        partner = [best.partner] if best.partner and best.partner.callsign not in moved else []
        return [replace(best.resolution, note=None), *partner], ()
    return (), [each.resolution for each in answers]


def _reconsidered(
    scenario: Scenario,
    moves: list[Move],
    request_for: Callable[[Scenario, str], Request],
    cancel: Cancel | None,
) -> list[Move]:
    """The moves, each planned again among the others. One may now be shorter, or needless."""
    if any(move.resolution.status == "avoiding" for move in moves):
        return moves
    kept = {move.resolution.callsign: move for move in moves}
    for callsign, move in list(kept.items()):
        others = {name: each for name, each in kept.items() if name != callsign}
        request = request_for(
            scenario.with_flights(*(each.resolution.flight for each in others.values())), callsign
        )
        old, new = move.resolution, advise(request, cancel, with_options=False).resolution
        if old.status != "rerouted" or new.is_thin or new.missed_exit_level > old.missed_exit_level:
            continue
        if new.status == "unchanged":
            kept = {
                name: replace(
                    each, solves=each.solves + tuple(c for c in kept[callsign].solves if name in c.callsigns)
                )
                for name, each in others.items()
            }
        elif new.status == "rerouted" and _added_s(new) < _added_s(old) - _WORTH_DEPENDING_S:
            kept[callsign] = replace(kept[callsign], resolution=new)
    return list(kept.values())


def _added_s(resolution: Resolution) -> float:
    """The cost of a move, without the delay that its flight has already."""
    return resolution.cost_s - (0.0 if resolution.original.is_on_heading else resolution.original.delay_s)


def _needs(
    scenario: Scenario, settings: Settings, now_s: float, resolutions: Sequence[Resolution]
) -> dict[str, frozenset[str]]:
    """For each new route, the moved flights whose old routes it would meet, and those that these need."""
    moved, met = {each.callsign for each in resolutions}, {}
    for each in resolutions:
        alone = predict_conflicts(scenario.with_flights(each.flight), settings, now_s, callsign=each.callsign)
        met[each.callsign] = {conflict.other for conflict in alone if not conflict.is_no_fly_zone} & moved
    for through in moved:
        for needed in met.values():
            needed |= met[through] if through in needed else set()
    return {callsign: frozenset(needed - {callsign}) for callsign, needed in met.items()}


def _urgency(move: Move, moves: Sequence[Move]) -> tuple[bool, float, int]:
    """The key that sorts moves. One that another needs is as urgent as that one, and comes before it."""
    served = [each for each in moves if each is move or move.resolution.callsign in each.needs]
    conflicts = [(conflict.is_risk, conflict.start_s) for each in served for conflict in each.solves]
    return (*min(conflicts, default=(True, math.inf)), len(move.needs))
