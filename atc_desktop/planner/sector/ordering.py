"""The search for a better order: move a costly flight ahead of those in its way, and keep what helps."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from atc_desktop.model.levels import vertical_minimum
from atc_desktop.model.margin import full_margin
from atc_desktop.model.units import Floats
from atc_desktop.planner.flight.attempt import Solution
from atc_desktop.planner.flight.blockers import blockers_of
from atc_desktop.planner.flight.changes import LEVEL_STEPS
from atc_desktop.planner.flight.cost import weighted_cost
from atc_desktop.planner.kernel.records import array, as_table, table_of
from atc_desktop.planner.kernel.routes.replanning import PlannedFlight, first_to_replan
from atc_desktop.planner.sector.sequence import SequencedFlight, plan_flight
from atc_desktop.planner.tables.memory import borrowed_memory
from atc_desktop.planner.tables.problem import Problem, context_for

# In the units of the search's budget, so that the same orders are tried on every machine.
WORK_PER_FLIGHT = 300_000
_MOST_FLIGHTS_OF_WORK = 1_000
_WORK_PER_MOVE = 4_000
_WORK_PER_CHECK = 400
_GAIN = 1e-6


class Score(NamedTuple):
    """How good a flight or an order is. `penalised_cost` is the one cost, and more for a thin margin."""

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


class _Trial(NamedTuple):
    """An order that has been planned. All of it is by place in that order."""

    rows: NDArray[np.void]
    scores: Floats
    replanned: dict[int, SequencedFlight]
    touched: NDArray[np.bool_]


class OrderSearch:
    """Searches for a better order. Each flight has a score and a row, so a move costs what it touches."""

    def __init__(self, shared: Problem, sequence: list[SequencedFlight]) -> None:
        self._sequence, self._work = sequence, 0
        self._shared, self._settings, self._traffic = shared, shared.settings, shared.traffic
        self._locked = sum(flight.cleared.flight.locked for flight in sequence)
        self._rows = array(
            table_of(PlannedFlight, [self._row_of(f, self._cleared_number(f)) for f in sequence])
        )
        self._scores = np.array(
            [self._score_of(flight.solution) for flight in sequence], dtype=float
        ).reshape(-1, 4)
        self._score = self._entry_order_score = Score(*self._scores.sum(axis=0))
        self._is_settled = np.zeros(len(sequence), dtype=np.bool_)

    def run(self) -> list[SequencedFlight]:
        """Go round the flights, costliest first, until no move gains or the work allowed is done."""
        limit = WORK_PER_FLIGHT * min(len(self._sequence) - self._locked, _MOST_FLIGHTS_OF_WORK)
        if self._settings.speed_error_pct or self._settings.instruction_cost_s:
            limit //= 2  # each unit of work then takes about twice as long
        while costly := self._costly_numbers():
            for number in costly:
                for place in np.flatnonzero(self._rows["number"] == number).tolist():
                    self._is_settled[place] = True
                    for from_place, to_place in self._moves(place):
                        if self._work > limit:
                            return self._sequence
                        if self._try(from_place, to_place):
                            break
        return self._sequence

    def _costly_numbers(self) -> list[int]:
        """The numbers of the flights that have failed or been rerouted, and have something left to try."""
        failures, penalised_cost, reroutes, _ = self._scores.T
        places = np.flatnonzero((failures + reroutes > 0) & ~self._is_settled)
        places = places[places >= self._locked]
        return [
            int(self._rows["number"][place])
            for place in places[np.lexsort((-penalised_cost[places], -failures[places]))]
        ]

    def _cleared_number(self, flight: SequencedFlight) -> int:
        """The number of a flight's cleared route. One that it has left is first added to the traffic."""
        return self._traffic.add(flight.cleared) if flight.solution.status == "rerouted" else flight.number

    def _row_of(self, flight: SequencedFlight, cleared_number: int) -> tuple[int, int, float, bool, bool]:
        solution, is_weighted = flight.solution, self._settings.weight > 0
        return (
            flight.number,
            cleared_number,
            solution.separation_nmi if is_weighted else 0.0,
            solution.status == "rerouted" or is_weighted,
            solution.status == "failed" or solution.margin != full_margin(self._settings),
        )

    def _score_of(self, solution: Solution) -> Score:
        if solution.status == "failed":
            return Score(1, 0, 0, 0)
        lacks_margin = solution.margin != full_margin(self._settings)
        lacks_allowance = solution.margin.speed_error_pct < self._settings.speed_error_pct
        penalised_cost = weighted_cost(solution, self._settings) + 2 * lacks_margin + 4 * lacks_allowance
        return Score(0, penalised_cost, solution.status == "rerouted", solution.cost)

    def _moves(self, place: int) -> Iterator[tuple[int, int]]:
        """Places to move from and to: each blocker behind a flight, the flight ahead of each, then first."""
        self._work += _WORK_PER_MOVE
        numbers = self._rows["number"][:place].copy()
        problem = self._shared._replace(ownship=self._sequence[place].cleared, others=as_table(numbers))
        others = {
            each.other
            for each in blockers_of(problem, full_margin(self._settings))
            if not each.is_no_fly_zone
        }
        blockers = sorted((int(np.argmax(numbers == other)) for other in others), reverse=True)
        blockers = [blocker for blocker in blockers if blocker >= self._locked]
        yield from ((blocker, place) for blocker in blockers)
        yield from ((place, blocker) for blocker in blockers if blocker < place - 1)
        if self._locked not in (place, *blockers):
            yield place, self._locked

    def _try(self, from_place: int, to_place: int) -> bool:
        """Move a flight, and keep the new order if it is better."""
        size, first_new = len(self._sequence), len(self._traffic.trajectories)
        self._work += _WORK_PER_MOVE + 10 * size
        order = np.arange(size)
        low, high = sorted((from_place, to_place))
        order[low : high + 1] += 1 if from_place < to_place else -1
        order[to_place] = from_place
        trial = self._replan_after_move(order, from_place, to_place)
        if trial is not None:
            score, entry = Score(*trial.scores.sum(axis=0)), self._entry_order_score
            if (score.failures, score.cost) <= (entry.failures, entry.cost + 1e-12) and score.beats(
                self._score
            ):
                self._sequence = [
                    trial.replanned.get(place) or self._sequence[old]
                    for place, old in enumerate(order.tolist())
                ]
                self._rows, self._scores, self._score = trial.rows, trial.scores, score
                self._is_settled = self._is_settled[order] & ~trial.touched
                return True
        self._traffic.remove_from(first_new)
        return False

    def _replan_after_move(self, order: NDArray[np.int64], from_place: int, to_place: int) -> _Trial | None:
        """Replan the moved flight and those that it touches. None as soon as that is unlikely to gain.

        `added` and `removed` are the trajectories that flights further on newly have before them, or no
        longer have.
        """
        rows, scores, replanned = self._rows.take(order), self._scores[order], {}
        bounds, moved = self._bounds_of(rows["number"]), int(rows["number"][to_place])
        added, removed = ([moved], []) if to_place < from_place else ([], [moved])
        touched, score_change = self._could_meet(bounds, moved), np.zeros(4)
        place = min(from_place, to_place) - 1
        while len(ahead := place + 1 + touched[place + 1 :].nonzero()[0]):
            # At best, every flight touched and not yet looked at would come to cost nothing.
            failures, penalised_cost, _, _ = (
                score_change - np.maximum(scores.take(ahead, 0), 0).sum(0)
            ).tolist()
            if (failures, penalised_cost) > (0, _GAIN):
                return None
            in_doubt = ahead[: ahead.searchsorted(to_place)] if place < to_place else ahead
            first = self._first_to_replan(rows.take(in_doubt), added, removed)
            if first == len(ahead):
                break
            place = int(ahead[first])
            old, earlier = self._sequence[order[place]], as_table(rows["number"][:place].copy())
            new = plan_flight(self._shared._replace(ownship=old.cleared, others=earlier))
            self._work += new.solution.effort.work
            score_change -= scores[place]
            replanned[place], scores[place] = new, self._score_of(new.solution)
            rows[place] = self._row_of(new, rows[place]["cleared_number"])
            score_change += scores[place]
            if place == to_place or not _is_same_route(new.solution, old.solution):
                added = [*(number for number in added if number != old.number), new.number]
                removed.append(old.number)
                touched |= self._could_meet(bounds, new.number) | self._could_meet(bounds, old.number)
        return _Trial(rows, scores, replanned, touched)

    def _bounds_of(self, numbers: NDArray[np.int64]) -> tuple[Floats, ...]:
        """The levels and times at which each flight could meet another, whatever route it were given."""
        spans, settings = array(self._traffic.packed.ranges).take(numbers), self._settings
        step = max(map(max, LEVEL_STEPS)) if "level" in settings.resolve else 0
        levels = vertical_minimum(spans["high"].max() + step, 0) + step
        # A speed error can make either of two flights late, by at most its share of the longest.
        longest_s = (spans["end_s"] - spans["start_s"]).max() + settings.max_delay_s
        late_s = longest_s * settings.speed_error_pct / (100 - settings.speed_error_pct)
        return (
            spans["low"] - levels,
            spans["high"] + levels,
            spans["start_s"] - late_s,
            spans["end_s"] + settings.max_delay_s + late_s,
        )

    def _could_meet(self, bounds: tuple[Floats, ...], number: int) -> NDArray[np.bool_]:
        (low, high, start_s, end_s), other = bounds, self._traffic.packed.ranges[number]
        return (low < other.high) & (high > other.low) & (start_s <= other.end_s) & (end_s >= other.start_s)

    def _first_to_replan(self, rows: NDArray[np.void], added: list[int], removed: list[int]) -> int:
        if not len(rows):
            return 0
        traffic, problem = (
            self._traffic,
            self._shared._replace(others=table_of(int, added + removed)),
        )
        with borrowed_memory() as memory:
            context = context_for(
                memory, problem, full_margin(self._settings), most_points=traffic.most_points
            )
            others = problem.others
            first = first_to_replan(
                context, traffic.packed, as_table(rows), others[: len(added)], others[len(added) :]
            )
        self._work += _WORK_PER_CHECK * min(first + 1, len(rows))
        return first


def _is_same_route(one: Solution, other: Solution) -> bool:
    return bool(array(one.trajectory.points).tolist() == array(other.trajectory.points).tolist())
