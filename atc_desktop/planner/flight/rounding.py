"""Putting a route that the search proposes into few instructions, in round numbers."""

from collections.abc import Sequence

from atc_desktop.flying.motion import leg_duration
from atc_desktop.model.units import point_of, turn_deg
from atc_desktop.planner.flight.attempt import Effort, Solution, along_path
from atc_desktop.planner.flight.cost import weighted
from atc_desktop.planner.kernel.records import AS_CLEARED, FAR, array, table, table_of
from atc_desktop.planner.kernel.search.refinement import path_cost_below
from atc_desktop.planner.kernel.search.rounding import HeadingLeg, Rounding, round_headings
from atc_desktop.planner.tables.problem import Change, LoadedTransit, Problem, loaded_transit, weights_of
from atc_desktop.traffic.scenario import Scenario

_STEPS_DEG = (5, 1)
# By the number of headings in a route: how many are tried for each leg, and in what steps of length.
_TRIED = {1: (13, 1.0), 2: (5, 2.0), 3: (3, 4.0)}
_SPREAD_NMI = 16.0
_BUDGET = 400_000
_WORK_OF_SETTING_UP = 40_000
# A fix is easier to find and to say than a heading, which is worth this share of an instruction.
_WORTH_OF_A_FIX = 1 / 3
_WORTH_OF_TURNING_NOW = 1 / 6
_LATER_NMI = (15.0, 30.0, 50.0, 75.0)
_UNSTEADY_S = 10.0


def in_round_numbers(problem: Problem, proposal: Solution) -> Solution:
    """The best route on multiples of 5°, or else on whole degrees. It has failed if neither is safe.

    One heading is tried in every direction, and so is a fix. Where the proposal has more, they are tried near
    its own, and one heading is also tried later on.
    """
    settings, path = problem.settings, list(proposal.path)
    fixed = len(problem.pinned) + 1
    if len(path) <= fixed + 1:
        return proposal
    price = weighted(settings, settings.instruction_cost_s)
    more = len(path) - fixed - 2
    widest = max(path[fixed:-1], key=lambda point: abs(point - path[0]) + abs(path[-1] - point))
    with loaded_transit(problem, proposal.margin, proposal.change) as loaded:
        rounder = Rounder(problem, loaded, proposal.change)
        for step_deg in _STEPS_DEG:
            rounder.try_headings([*path[:fixed], widest, path[-1]], fixed, step_deg)
            if step_deg == _STEPS_DEG[0] and not problem.pinned:
                rounder.try_fixes(price * _WORTH_OF_A_FIX)
                if proposal.cost + price < rounder.cost:
                    rounder.try_later(widest, step_deg, price * _WORTH_OF_TURNING_NOW)
            if more and proposal.cost + price * more < rounder.cost:
                rounder.try_headings(path, fixed, step_deg, price * more)
            if rounder.path:
                break
        effort = proposal.effort.plus(Effort(_WORK_OF_SETTING_UP + int(loaded.context.counts.work)))
    problem.cancel.check()
    if not rounder.path:
        return Solution("failed", problem.ownship, effort)
    rounded, _ = along_path(problem, rounder.path, proposal.margin, proposal.change)
    return rounded._replace(effort=effort, turns_later=rounder.turns_later)


class Rounder:
    """Keeps the best `path` so far that is safe and within the limits, for a transit that is loaded.

    Its `cost` includes the `extra` that it was tried with.
    """

    def __init__(self, problem: Problem, loaded: LoadedTransit, change: Change) -> None:
        self.path: list[complex] = []
        self.cost, self.turns_later = FAR, False
        self._problem, self._loaded, self._grid = problem, loaded, problem.grid(change)
        self._start, self._target = loaded.cleared_path[0], loaded.cleared_path[-1]
        self._north = _north_around(problem.scenario, (self._start + self._target) / 2)

    def try_path(self, path: Sequence[complex], extra: float = 0.0) -> None:
        cost = path_cost_below(
            self._loaded.context, self._grid, self._loaded.set_path(path), self.cost - extra
        )
        if cost < FAR and cost + extra < self.cost:
            self.path, self.cost, self.turns_later = list(path), cost + extra, False

    def try_headings(
        self,
        shape: Sequence[complex],
        fixed: int,
        step_deg: int,
        extra: float = 0.0,
        kept_deg: Sequence[float] = (),
    ) -> bool:
        """Try paths like `shape`, whose first points are `fixed`. With `kept_deg`, only lengths are free."""
        context, size = self._loaded.context, self._loaded.set_path(shape)
        headings, stride_nmi = _TRIED[min(size - fixed - 1, len(_TRIED))]
        if kept_deg:
            headings = 1
        elif size == fixed + 2 and step_deg > 1:
            headings = 360 // step_deg
        legs = table(HeadingLeg, size - 1)
        array(legs)["proposed"], array(legs)["kept_deg"][fixed:] = shape[:-1], kept_deg or AS_CLEARED
        rounding = table_of(Rounding, [(step_deg, headings, stride_nmi, _SPREAD_NMI, *self._north, _BUDGET)])
        cost = round_headings(context, self._grid, rounding[0], legs, fixed, min(self.cost - extra, FAR))
        if cost < FAR:
            self.path, self.cost, self.turns_later = (
                array(context.saved_path)[:size].tolist(),
                cost + extra,
                False,
            )
        return cost < FAR

    def try_later(self, towards: complex, step_deg: int, extra: float) -> None:
        """Try one heading, from points further along the leg that is being flown."""
        leg = self._loaded.cleared_path[1] - self._start
        for miles in _LATER_NMI:
            turn_at = self._start + leg * (miles / abs(leg))
            if miles < abs(leg) and self.try_headings(
                [self._start, turn_at, towards, self._target], 2, step_deg, extra
            ):
                self.turns_later = True

    def try_fixes(self, bonus: float) -> None:
        """Try the way by each fix. Those outside the ellipse of the best path so far need no check."""
        transit, settings = self._loaded.context.transit, self._problem.settings
        factor, affordable_s = weights_of(settings).delay_factor, settings.max_delay_s
        if factor:
            affordable_s = min(affordable_s, (self.cost + bonus) / factor)
        speed, wind = float(transit.speed), complex(transit.wind)
        available_s = float(transit.due_s - transit.start_s) + affordable_s + _UNSTEADY_S
        reach_nmi = available_s * (speed + abs(wind))
        for point in self._problem.scenario.fix_at:
            there, onward = point - self._start, self._target - point
            is_near = there and onward and abs(there) + abs(onward) < reach_nmi
            if is_near and leg_duration(there, speed, wind) + leg_duration(onward, speed, wind) < available_s:
                self.try_path([self._start, point, self._target], -bonus)


def _north_around(scenario: Scenario, middle: complex) -> tuple[float, complex]:
    """True north as a linear function of position: its value at the origin, and its change a mile."""
    step_nmi = 10.0
    here, east, north = (scenario.north_deg(point_of(middle + each * step_nmi)) for each in (0, 1, 1j))
    change = complex(turn_deg(here, east), turn_deg(here, north)) / step_nmi
    return here - change.real * middle.real - change.imag * middle.imag, change
