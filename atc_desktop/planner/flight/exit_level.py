"""Bringing a proposal to the flight's exit level: one more instruction, at a time when the way is free."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from atc_desktop.model.airspace import Area
from atc_desktop.model.clearance import Clearance, Instruction, Level
from atc_desktop.model.levels import CRUISING_LEVELS
from atc_desktop.model.margin import Margin
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.planner.flight.attempt import Solution
from atc_desktop.planner.flight.blockers import blockers_of, least_separation_within
from atc_desktop.planner.kernel.records import array, as_table
from atc_desktop.planner.tables.problem import Problem
from atc_desktop.planner.tables.trajectory import PackedTrajectory, unpack
from atc_desktop.traffic.exit_level import (
    TOLERANCE_LEVELS,
    ExitLevel,
    exit_level_of,
    leaving_level,
    leaving_s,
)
from atc_desktop.traffic.flight import Flight

# Starts are tried on whole steps of the clock, so that advice keeps its times while the clock runs.
_STEP_S = 30.0
_LEVEL_BEFORE_EXIT_S = 45.0
_SAME_LEVEL = 0.5
_TOLERATED_S = 6.0  # in which an aircraft is within the tolerance of a level, at any type's rate


class Goal(NamedTuple):
    """The `level` nearest to a flight's exit level that it has the ceiling and the time for."""

    level: float
    wanted: ExitLevel
    sector: Area

    @classmethod
    def of(cls, problem: Problem) -> Self | None:
        """The ownship's goal. None if any level will do."""
        flight, sector = problem.ownship.flight, problem.scenario.sector
        if (wanted := exit_level_of(flight, sector)) is None:
            return None
        start_s, trajectory = max(problem.from_s, flight.start_s), flight.trajectory
        present, left_s = trajectory.state_at(start_s).level, leaving_s(trajectory, sector) - start_s
        reachable = (
            level
            for level in levels_towards(wanted.level, present)
            if level <= max(flight.performance.ceiling, present)
            and _needed_s(flight, present, level) <= left_s
        )
        return cls(next(reachable, present), wanted, sector)

    def levels_off(self, solution: Solution) -> float:
        """How much further than need be from its exit level a solution leaves, to the nearest 500 ft."""
        off = self.wanted.levels_off(leaving_level(unpack(solution.trajectory.points), self.sector))
        more = off - self.wanted.levels_off(self.level)
        return 5.0 * round(more / 5) if more > TOLERANCE_LEVELS else 0.0


def levels_towards(level: float, present: float) -> list[float]:
    """A level, and then the cruising levels between it and the present one, the nearest to it first."""
    low, high = sorted((level, present))
    between = [float(each) for each in CRUISING_LEVELS if low + _SAME_LEVEL < each < high - _SAME_LEVEL]
    return [level, *sorted(between, key=lambda each: abs(each - level))]


def cancelling_levels(clearance: Clearance) -> Clearance:
    """A clearance that also cancels the levels still to come, as one with a level of its own would."""
    return replace(clearance, held=(Level(clearance.given_s, 0),))


def with_level_added(clearance: Clearance, instruction: Instruction) -> Clearance:
    instructions = sorted((*clearance.instructions, instruction), key=lambda each: each.at_s)
    return replace(clearance, instructions=tuple(instructions))


def free_starts_s(
    problem: Problem,
    base: PackedTrajectory,
    level: float,
    margin: Margin,
    from_s: float,
    *,
    is_early: bool = False,
) -> Iterator[float]:
    """The times from which a flight could go to a level and keep a margin, on a path that is otherwise given.

    A climb comes as early as it can, and a descent as late, unless it `is_early`. Each ends by the exit.
    """
    path, flight = unpack(base.points), base.flight
    exit_s = leaving_s(path, problem.scenario.sector)
    blockers = blockers_of(problem._replace(ownship=base), margin)
    until_s = min([exit_s, *(blocker.start_s for blocker in blockers)])
    later_s = np.arange(math.ceil(from_s / _STEP_S + 0.5) * _STEP_S, until_s, _STEP_S).tolist()
    spare_s = {
        start_s: exit_s - start_s - _needed_s(flight, path.state_at(start_s).level, level)
        for start_s in (from_s, *later_s)
    }
    starts_s = [start_s for start_s, spare in spare_s.items() if spare >= 0]
    if level < path.state_at(from_s).level and not is_early:
        comfortable = [
            start_s for start_s in starts_s if spare_s[start_s] >= _LEVEL_BEFORE_EXIT_S + _TOLERATED_S
        ]
        starts_s = [*reversed(comfortable), *(start_s for start_s in starts_s if start_s not in comfortable)]
    for start_s in starts_s:
        problem.cancel.check()
        if least_separation_within(problem, changing_level(base, path, start_s, level), margin) is not None:
            yield start_s


def _needed_s(flight: Flight, present: float, level: float) -> float:
    """How long it takes to come near enough to a level to count as there."""
    return flight.performance.time_to_change_s(present, level) - _TOLERATED_S


def changing_level(
    base: PackedTrajectory, path: Trajectory, start_s: float, level: float
) -> PackedTrajectory:
    """The same path over the ground, with a climb or descent from some time on."""
    present, points = path.state_at(start_s).level, array(base.points)
    end_s = start_s + max(base.flight.performance.time_to_change_s(present, level), 1.0)
    times_s = np.array([each for each in (start_s, end_s) if np.abs(points["time_s"] - each).min() > 0.1])
    times_s = times_s[times_s < path.end_s]
    places = points["time_s"].searchsorted(times_s)
    added = points[places - 1]
    added["time_s"], added["overfly"] = times_s, False
    added["point"], added["level"] = path.sampled(times_s)
    points = np.insert(points, places, added)
    is_changed = points["time_s"] > start_s
    points["level"][is_changed] = np.interp(points["time_s"][is_changed], (start_s, end_s), (present, level))
    low, high = base.levels_with(level)
    return base._replace(points=as_table(points), low=low, high=high)
