"""The search for a better order: move a costly flight ahead of those in its way, and keep what helps."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from atc_desktop.model.units import VERTICAL_SEPARATION_LEVELS
from atc_desktop.planner.kernel.records import array
from atc_desktop.planner.losses import blockers_of
from atc_desktop.planner.sequence import Sequencer, Turn, tracks_of
from atc_desktop.planner.solver import LEVEL_STEPS, NO_CHANGE, Solution
from atc_desktop.planner.workbench import Numbers

# In the units of the search's budget, so that the same orders are tried on every machine.
EFFORT_PER_FLIGHT = 300_000
_MOST_FLIGHTS_OF_EFFORT = 1_000
_EFFORT_PER_MOVE = 4_000
_EFFORT_PER_CHECK = 400
_NEARBY_NMI = 0.5
_GAIN = 1e-6


class Score(NamedTuple):
    """`burden` is the cost, with a level, a speed or a thin buffer counted as worse than any heading."""

    failures: float
    burden: float
    disturbed: float
    cost: float

    def beats(self, other: "Score") -> bool:
        if self.failures != other.failures:
            return self.failures < other.failures
        if abs(self.burden - other.burden) > _GAIN:
            return self.burden < other.burden
        return self.disturbed < other.disturbed


class OrderSearch:
    """Tracks and scores are kept in arrays beside the turns, so a move costs only what it touches."""

    def __init__(self, sequencer: Sequencer, turns: list[Turn]) -> None:
        self._sequencer, self._bench, self._turns = sequencer, sequencer.bench, turns
        self._locked = sum(turn.solution.course.flight.locked for turn in turns)
        self._tracks = tracks_of(turns)
        self._scores = np.array([self._score_of(turn.solution) for turn in turns], dtype=float).reshape(-1, 4)
        self._score = self._entry = Score(*self._scores.sum(axis=0))
        self._is_settled = np.zeros(len(turns), dtype=np.bool_)

    def run(self) -> list[Turn]:
        """Goes round the flights, costliest first, until no move gains or the effort is spent."""
        limit = self._bench.effort + EFFORT_PER_FLIGHT * min(len(self._turns), _MOST_FLIGHTS_OF_EFFORT)
        while costly := self._costly_tracks():
            for track in costly:
                for place in np.flatnonzero(self._tracks == track).tolist():
                    self._is_settled[place] = True
                    for source, target in self._moves(place):
                        if self._bench.effort > limit:
                            return self._turns
                        if self._try(source, target):
                            break
        return self._turns

    def _costly_tracks(self) -> list[int]:
        """Of flights that have failed or been rerouted, and for which something is left to try."""
        failures, burden, disturbed, _ = self._scores.T
        places = np.flatnonzero((failures + disturbed > 0) & ~self._is_settled)
        places = places[places >= self._locked]
        return [
            int(self._tracks[place]) for place in places[np.lexsort((-burden[places], -failures[places]))]
        ]

    def _score_of(self, solution: Solution) -> Score:
        if solution.status == "failed":
            return Score(1, 0, 0, 0)
        is_thin = solution.buffer_nmi < self._bench.settings.buffer_nmi
        burden = solution.cost + (solution.change != NO_CHANGE) + 2 * is_thin
        return Score(0, burden, solution.status == "rerouted", solution.cost)

    def _moves(self, place: int) -> Iterator[tuple[int, int]]:
        """Places to move from and to: each blocker behind a flight, the flight ahead of each, then first."""
        bench, tracks, solver = self._bench, self._tracks[:place], self._turns[place].solver
        bench.effort += _EFFORT_PER_MOVE
        losses = blockers_of(bench, solver.course, tracks, solver.from_s, bench.settings.buffer_nmi)
        others = {loss.other for loss in losses if not loss.is_no_fly_zone}
        blockers = sorted((int(np.argmax(tracks == other)) for other in others), reverse=True)
        blockers = [blocker for blocker in blockers if blocker >= self._locked]
        yield from ((blocker, place) for blocker in blockers)
        yield from ((place, blocker) for blocker in blockers if blocker < place - 1)
        if self._locked not in (place, *blockers):
            yield place, self._locked

    def _try(self, source: int, target: int) -> bool:
        """Replan only the flights that a move touches, and give up as soon as it is unlikely to gain."""
        sky, size = self._bench.sky, len(self._turns)
        self._bench.effort += _EFFORT_PER_MOVE + 10 * size
        order = np.arange(size)
        low, high = sorted((source, target))
        order[low : high + 1] = np.roll(order[low : high + 1], 1 if target < source else -1)
        tracks, scores, mark = self._tracks[order], self._scores[order], len(sky.courses)
        spans, moved = array(sky.tracks)[tracks], int(tracks[target])
        come, gone = ([moved], []) if target < source else ([], [moved])
        touched, change, replanned = self._within_reach(spans, moved), np.zeros(4), {}
        place = low - 1
        while len(ahead := place + 1 + np.flatnonzero(touched[place + 1 :])):
            # At best, every flight touched and not yet looked at would come to cost nothing.
            failures, burden, _, _ = change - np.maximum(scores[ahead], 0).sum(axis=0)
            if (failures, burden) > (0, _GAIN):
                break
            for place in ahead.tolist():
                old = self._turns[order[place]]
                if place == target or self._is_upset(old, come, gone):
                    break
            else:
                continue
            new = self._sequencer.plan(old.solver.course.flight, tracks[:place], old.solver.course)
            change -= scores[place]
            replanned[place], tracks[place], scores[place] = new, new.track, self._score_of(new.solution)
            change += scores[place]
            if place == target or not _is_same_route(new.solution, old.solution):
                come = [*(track for track in come if track != old.track), new.track]
                gone.append(old.track)
                touched |= self._within_reach(spans, new.track) | self._within_reach(spans, old.track)
        else:
            score = Score(*scores.sum(axis=0))
            is_no_worse = (score.failures, score.cost) <= (self._entry.failures, self._entry.cost + 1e-12)
            if is_no_worse and score.beats(self._score):
                self._turns = [
                    replanned.get(place) or self._turns[old] for place, old in enumerate(order.tolist())
                ]
                self._tracks, self._scores, self._score = tracks, scores, score
                self._is_settled = self._is_settled[order] & ~touched
                return True
        sky.forget_from(mark)
        return False

    def _within_reach(self, spans: NDArray[np.void], track: int) -> NDArray[np.bool_]:
        """Which flights could meet a track, whatever route they were given."""
        settings, other = self._bench.settings, array(self._bench.sky.tracks)[track]
        levels = VERTICAL_SEPARATION_LEVELS + (LEVEL_STEPS[0][0] if "level" in settings.resolve else 0)
        is_near = np.maximum(spans["low"] - other["high"], other["low"] - spans["high"]) < levels
        is_then = (spans["start_s"] <= other["end_s"]) & (
            spans["end_s"] + settings.max_delay_s >= other["start_s"]
        )
        return np.asarray(is_near & is_then)

    def _is_upset(self, turn: Turn, come: list[int], gone: list[int]) -> bool:
        """Whether tracks that have come make a solution unsafe, or those gone may allow a better one."""
        bench, solution, from_s = self._bench, turn.solution, turn.solver.from_s
        settings = bench.settings
        bench.effort += _EFFORT_PER_CHECK
        if solution.status == "failed" or solution.buffer_nmi < settings.buffer_nmi:
            return True
        watched = solution.separation_nmi if settings.weight > 0 else 0.0
        if bench.take_up(solution.course, _numbers(come), from_s, settings.buffer_nmi) < watched:
            return True
        if solution.status == "unchanged" and settings.weight == 0:
            return False
        nearby = max(settings.separation_nmi + settings.buffer_nmi, watched) + _NEARBY_NMI
        return any(
            (bench.separation_nmi(course, _numbers(gone), from_s) or nearby) < nearby
            for course in (solution.course, turn.solver.course)
        )


def _is_same_route(one: Solution, other: Solution) -> bool:
    return bool(array(one.course.rows).tolist() == array(other.course.rows).tolist())


def _numbers(tracks: list[int]) -> Numbers:
    return np.array(tracks, dtype=np.int64)
