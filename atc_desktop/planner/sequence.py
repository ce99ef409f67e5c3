"""Flights planned one after another, each against those before it."""

import time
from typing import NamedTuple

import numpy as np

from atc_desktop.model.flight import Flight
from atc_desktop.planner.sky import Course, course_of
from atc_desktop.planner.solver import Solution, Solver, cost_of
from atc_desktop.planner.speech import spoken
from atc_desktop.planner.workbench import Numbers, Workbench


class Turn(NamedTuple):
    """One flight's place in a sequence. `track` is the number of its solution in the sky."""

    solver: Solver
    solution: Solution
    track: int
    plan_s: float


class Sequencer:
    def __init__(self, bench: Workbench, from_s: float, is_spoken: bool) -> None:
        self.bench, self.from_s, self.is_spoken = bench, from_s, is_spoken

    def first_come_first_served(self) -> list[Turn]:
        """Locked flights come first, since nothing can move them."""
        flights = sorted(self.bench.scenario.flights, key=lambda flight: (not flight.locked, flight.start_s))
        tracks = np.arange(len(flights), dtype=np.int64)
        return [self.plan(flight, tracks[:place]) for place, flight in enumerate(flights)]

    def plan(self, flight: Flight, others: Numbers, course: Course | None = None) -> Turn:
        bench = self.bench
        bench.cancel.check()
        started = time.perf_counter()
        solver = Solver(bench, course or course_of(flight), others, self.from_s)
        solution = self._check(solver) if flight.locked else solver.solve()
        if self.is_spoken:
            solution = spoken(solver, solution)
        track = bench.sky.add(solution.course)
        return Turn(solver, solution, track, time.perf_counter() - started)

    def _check(self, solver: Solver) -> Solution:
        course = solver.course
        separation = self.bench.take_up(course, solver.others, self.from_s, 0.0)
        if separation < 0:
            return Solution("failed", course)
        cost = cost_of(self.bench.settings, course.end_s - course.filed_end_s, separation)
        return Solution("unchanged", course, cost, separation)


def tracks_of(turns: list[Turn]) -> Numbers:
    return np.array([turn.track for turn in turns], dtype=np.int64)
