"""The search for a better order: move a costly flight ahead of those in its way, and keep what helps."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from atc_desktop.model.units import VERTICAL_SEPARATION_LEVELS, Floats
from atc_desktop.planner.flight.attempt import Solution
from atc_desktop.planner.flight.blockers import blockers_of
from atc_desktop.planner.flight.resolve import LEVEL_STEPS
from atc_desktop.planner.kernel.records import array, as_table, table_of
from atc_desktop.planner.kernel.routes.replanning import PlannedFlight, first_to_replan
from atc_desktop.planner.sector.sequence import SequencedFlight, plan_flight
from atc_desktop.planner.tables.memory import borrowed_memory
from atc_desktop.planner.tables.problem import NO_CHANGE, Problem, context_for

# In the units of the search's budget, so that the same orders are tried on every machine.
EFFORT_PER_FLIGHT = 300_000
_MOST_FLIGHTS_OF_EFFORT = 1_000
_EFFORT_PER_MOVE = 4_000
_EFFORT_PER_CHECK = 400
_GAIN = 1e-6


class Score(NamedTuple):
    """In `penalised_cost`, a level, a speed or less buffer counts as worse than any heading."""

    failures: float
    penalised_cost: float
    reroutes: float
    cost: float

    def beats(self, other: "Score") -> bool:
        if self.failures != other.failures:
            return self.failures < other.failures
        if abs(self.penalised_cost - other.penalised_cost) > _GAIN:
            return self.penalised_cost < other.penalised_cost
        return self.reroutes < other.reroutes


class OrderSearch:
    """Each flight has a score and a `PlannedFlight` row, so that a move costs only what it touches."""

    def __init__(self, shared: Problem, sequence: list[SequencedFlight], *, is_spoken: bool) -> None:
        self._sequence, self._is_spoken, self._effort = sequence, is_spoken, 0
        self._shared, self._settings, self._traffic = shared, shared.settings, shared.traffic
        self._locked = sum(flight.cleared.flight.locked for flight in sequence)
        self._rows = array(
            table_of(PlannedFlight, [self._row_of(f, self._cleared_number(f)) for f in sequence])
        )
        self._scores = np.array(
            [self._score_of(flight.solution) for flight in sequence], dtype=float
        ).reshape(-1, 4)
        self._score = self._entry = Score(*self._scores.sum(axis=0))
        self._is_settled = np.zeros(len(sequence), dtype=np.bool_)

    def run(self) -> list[SequencedFlight]:
        """Goes round the flights, costliest first, until no move gains or the effort is spent."""
        limit = EFFORT_PER_FLIGHT * min(len(self._sequence), _MOST_FLIGHTS_OF_EFFORT)
        while costly := self._costly_numbers():
            for number in costly:
                for place in np.flatnonzero(self._rows["number"] == number).tolist():
                    self._is_settled[place] = True
                    for source, target in self._moves(place):
                        if self._effort > limit:
                            return self._sequence
                        if self._try(source, target):
                            break
        return self._sequence

    def _costly_numbers(self) -> list[int]:
        """Of flights that have failed or been rerouted, and for which something is left to try."""
        failures, penalised_cost, reroutes, _ = self._scores.T
        places = np.flatnonzero((failures + reroutes > 0) & ~self._is_settled)
        places = places[places >= self._locked]
        return [
            int(self._rows["number"][place])
            for place in places[np.lexsort((-penalised_cost[places], -failures[places]))]
        ]

    def _cleared_number(self, flight: SequencedFlight) -> int:
        """A cleared route that the flight has left is added to the traffic, where the kernel can read it."""
        return self._traffic.add(flight.cleared) if flight.solution.status == "rerouted" else flight.number

    def _row_of(self, flight: SequencedFlight, cleared_number: int) -> tuple[int, int, float, bool, bool]:
        solution, is_weighted = flight.solution, self._settings.weight > 0
        return (
            flight.number,
            cleared_number,
            solution.separation_nmi if is_weighted else 0.0,
            solution.status == "rerouted" or is_weighted,
            solution.status == "failed" or solution.buffer_nmi < self._settings.buffer_nmi,
        )

    def _score_of(self, solution: Solution) -> Score:
        if solution.status == "failed":
            return Score(1, 0, 0, 0)
        lacks_buffer = solution.buffer_nmi < self._settings.buffer_nmi
        penalised_cost = solution.cost + (solution.change != NO_CHANGE) + 2 * lacks_buffer
        return Score(0, penalised_cost, solution.status == "rerouted", solution.cost)

    def _moves(self, place: int) -> Iterator[tuple[int, int]]:
        """Places to move from and to: each blocker behind a flight, the flight ahead of each, then first."""
        self._effort += _EFFORT_PER_MOVE
        numbers = self._rows["number"][:place].copy()
        problem = self._shared._replace(ownship=self._sequence[place].cleared, others=as_table(numbers))
        others = {
            each.other for each in blockers_of(problem, self._settings.buffer_nmi) if not each.is_no_fly_zone
        }
        blockers = sorted((int(np.argmax(numbers == other)) for other in others), reverse=True)
        blockers = [blocker for blocker in blockers if blocker >= self._locked]
        yield from ((blocker, place) for blocker in blockers)
        yield from ((place, blocker) for blocker in blockers if blocker < place - 1)
        if self._locked not in (place, *blockers):
            yield place, self._locked

    def _try(self, source: int, target: int) -> bool:
        """Replan only the flights that a move touches, and give up as soon as it is unlikely to gain.

        `come` and `gone` are the trajectories that flights further on newly have, or no longer have, before
        them. The moved flight itself is always planned again.
        """
        traffic, size = self._traffic, len(self._sequence)
        self._effort += _EFFORT_PER_MOVE + 10 * size
        order = np.arange(size)
        low, high = sorted((source, target))
        order[low : high + 1] += 1 if source < target else -1
        order[target] = source
        rows, scores, first_new = self._rows.take(order), self._scores[order], len(traffic.trajectories)
        numbers = rows["number"]
        reach, moved = self._reach_of(numbers), int(numbers[target])
        come, gone = ([moved], []) if target < source else ([], [moved])
        touched, change, replanned = self._within_reach(reach, moved), np.zeros(4), {}
        place = low - 1
        while len(ahead := place + 1 + np.flatnonzero(touched[place + 1 :])):
            # At best, every flight touched and not yet looked at would come to cost nothing.
            failures, penalised_cost, _, _ = change - np.maximum(scores[ahead], 0).sum(axis=0)
            if (failures, penalised_cost) > (0, _GAIN):
                break
            before_target = int(ahead.searchsorted(target)) if place < target else len(ahead)
            first = self._first_to_replan(rows.take(ahead[:before_target]), come, gone)
            if first == len(ahead):
                place = size
                continue
            place = int(ahead[first])
            old = self._sequence[order[place]]
            new = plan_flight(
                self._shared._replace(ownship=old.cleared, others=as_table(numbers[:place].copy())),
                is_spoken=self._is_spoken,
            )
            self._effort += new.solution.effort.work
            change -= scores[place]
            replanned[place], scores[place] = new, self._score_of(new.solution)
            rows[place] = self._row_of(new, rows[place]["cleared_number"])
            change += scores[place]
            if place == target or not _is_same_route(new.solution, old.solution):
                come = [*(number for number in come if number != old.number), new.number]
                gone.append(old.number)
                touched |= self._within_reach(reach, new.number) | self._within_reach(reach, old.number)
        else:
            score = Score(*scores.sum(axis=0))
            is_no_worse = (score.failures, score.cost) <= (self._entry.failures, self._entry.cost + 1e-12)
            if is_no_worse and score.beats(self._score):
                self._sequence = [
                    replanned.get(place) or self._sequence[old] for place, old in enumerate(order.tolist())
                ]
                self._rows, self._scores, self._score = rows, scores, score
                self._is_settled = self._is_settled[order] & ~touched
                return True
        traffic.remove_from(first_new)
        return False

    def _reach_of(self, numbers: NDArray[np.int64]) -> tuple[Floats, ...]:
        """The levels and times at which each flight could meet another, whatever route it were given."""
        spans, settings = array(self._traffic.packed.ranges).take(numbers), self._settings
        levels = VERTICAL_SEPARATION_LEVELS + (LEVEL_STEPS[0][0] if "level" in settings.resolve else 0)
        return (
            spans["low"] - levels,
            spans["high"] + levels,
            spans["start_s"].copy(),
            spans["end_s"] + settings.max_delay_s,
        )

    def _within_reach(self, reach: tuple[Floats, ...], number: int) -> NDArray[np.bool_]:
        (low, high, start_s, end_s), other = reach, self._traffic.packed.ranges[number]
        return (low < other.high) & (high > other.low) & (start_s <= other.end_s) & (end_s >= other.start_s)

    def _first_to_replan(self, rows: NDArray[np.void], come: list[int], gone: list[int]) -> int:
        if not len(rows):
            return 0
        traffic, problem = (
            self._traffic,
            self._shared._replace(others=table_of(int, come + gone)),
        )
        with borrowed_memory() as memory:
            context = context_for(memory, problem, self._settings.buffer_nmi, most_points=traffic.most_points)
            others = problem.others
            first = first_to_replan(
                context, traffic.packed, as_table(rows), others[: len(come)], others[len(come) :]
            )
        self._effort += _EFFORT_PER_CHECK * min(first + 1, len(rows))
        return first


def _is_same_route(one: Solution, other: Solution) -> bool:
    return bool(array(one.trajectory.points).tolist() == array(other.trajectory.points).tolist())
