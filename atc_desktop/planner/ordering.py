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
_EFFORT_PER_CHECK = 400
_NEARBY_NMI = 0.5
_GAIN = 1e-6


class Score(NamedTuple):
    """`burden` is the cost, with a level, a speed or a thin buffer counted as worse than any heading."""

    failures: int = 0
    burden: float = 0.0
    disturbed: int = 0
    cost: float = 0.0

    def beats(self, other: "Score") -> bool:
        if self.failures != other.failures:
            return self.failures < other.failures
        if abs(self.burden - other.burden) > _GAIN:
            return self.burden < other.burden
        return self.disturbed < other.disturbed

    def plus(self, other: "Score", times: int = 1) -> "Score":
        return Score(*(mine + times * theirs for mine, theirs in zip(self, other, strict=True)))  # type: ignore[arg-type]


class OrderSearch:
    def __init__(self, sequencer: Sequencer, turns: list[Turn]) -> None:
        self._sequencer, self._bench, self._turns = sequencer, sequencer.bench, turns
        self._locked = sum(turn.solution.course.flight.locked for turn in turns)
        self._score = Score()
        for turn in turns:
            self._score = self._score.plus(self._score_of(turn.solution))
        self._entry = self._score

    def run(self) -> list[Turn]:
        """Goes round the flights, costliest first, until a round gains nothing or the effort is spent."""
        limit = self._bench.effort + EFFORT_PER_FLIGHT * len(self._turns)
        has_gained = True
        while has_gained:
            has_gained = False
            costly = [turn for turn in self._turns[self._locked :] if turn.solution.status != "unchanged"]
            for turn in sorted(costly, key=lambda turn: self._score_of(turn.solution), reverse=True):
                for source, target in self._moves(turn.solution.course.flight.callsign):
                    if self._bench.effort > limit:
                        return self._turns
                    if self._try(source, target):
                        has_gained = True
                        break
        return self._turns

    def _score_of(self, solution: Solution) -> Score:
        if solution.status == "failed":
            return Score(failures=1)
        is_thin = solution.buffer_nmi < self._bench.settings.buffer_nmi
        burden = solution.cost + (solution.change != NO_CHANGE) + 2 * is_thin
        return Score(0, burden, solution.status == "rerouted", solution.cost)

    def _moves(self, callsign: str) -> Iterator[tuple[int, int]]:
        """Places to move from and to: each blocker behind a flight, the flight ahead of each, then first."""
        bench, turns = self._bench, self._turns
        place = next(i for i, turn in enumerate(turns) if turn.solution.course.flight.callsign == callsign)
        if turns[place].solution.status == "unchanged":
            return
        tracks, solver = tracks_of(turns[:place]), turns[place].solver
        losses = blockers_of(bench, solver.course, tracks, solver.from_s, bench.settings.buffer_nmi)
        blockers = np.flatnonzero(
            np.isin(tracks, [loss.other for loss in losses if not loss.is_zone])
        ).tolist()
        blockers = [blocker for blocker in reversed(blockers) if blocker >= self._locked]
        yield from ((blocker, place) for blocker in blockers)
        yield from ((place, blocker) for blocker in blockers if blocker < place - 1)
        if self._locked not in (place, *blockers):
            yield place, self._locked

    def _try(self, source: int, target: int) -> bool:
        """Replan only the flights that a move touches, and give up as soon as it cannot gain."""
        sky, first = self._bench.sky, min(source, target)
        turns, mark = self._turns.copy(), len(sky.courses)
        moved = turns.pop(source)
        turns.insert(target, moved)
        tracks = tracks_of(turns)
        spans = array(sky.tracks)[tracks]
        come, gone = ([moved.track], []) if target < source else ([], [moved.track])
        touched, score = self._within_reach(spans, moved.track), self._score
        # What could still be gained, were every flight yet to be looked at to cost nothing.
        at_stake = sum(max(self._score_of(turn.solution).burden, 0.0) for turn in turns[first:])
        failures_left = sum(turn.solution.status == "failed" for turn in turns[first:])
        for place in range(first, len(turns)):
            old = turns[place]
            before = self._score_of(old.solution)
            if old is moved or (touched[place] and self._is_upset(old, come, gone)):
                new = self._sequencer.plan(old.solver.course.flight, tracks[:place], old.solver.course)
                turns[place], tracks[place] = new, new.track
                score = score.plus(before, -1).plus(self._score_of(new.solution))
                if old is moved or not np.array_equal(
                    array(new.solution.course.rows), array(old.solution.course.rows)
                ):
                    come = [*(track for track in come if track != old.track), new.track]
                    gone.append(old.track)
                    touched |= self._within_reach(spans, new.track) | self._within_reach(spans, old.track)
            at_stake, failures_left = at_stake - max(before.burden, 0.0), failures_left - before.failures
            if (score.failures - failures_left, score.burden - at_stake) > (
                self._score.failures,
                self._score.burden + _GAIN,
            ):
                break
        else:
            is_no_worse = (score.failures, score.cost) <= (self._entry.failures, self._entry.cost + 1e-12)
            if is_no_worse and score.beats(self._score):
                self._turns, self._score = turns, score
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


def _numbers(tracks: list[int]) -> Numbers:
    return np.array(tracks, dtype=np.int64)
