"""The best proposal so far for one flight."""

import math

from atc_desktop.model.margin import Margin
from atc_desktop.planner.flight.attempt import Effort, Solution
from atc_desktop.planner.flight.changes import is_against_direction
from atc_desktop.planner.flight.check import checked
from atc_desktop.planner.flight.cost import weighted, weighted_cost
from atc_desktop.planner.flight.exit_level import Goal
from atc_desktop.planner.kernel.records import FAR
from atc_desktop.planner.kernel.routes.cost import SAME_COST, cost_of
from atc_desktop.planner.tables.problem import Problem, weights_of

_WORK_OF_FINDING_A_START = 100_000


class Ranking:
    """Takes proposals for one problem and margin, checks each, and keeps the best that passes.

    The best is the nearest to the flight's exit level, then one whose level suits its direction, and only
    then the cheapest. It adds up their `effort`. It `is_hopeless` once a proposer has found that nothing can
    keep the margin.
    """

    def __init__(self, problem: Problem, margin: Margin, effort: Effort | None = None) -> None:
        self.problem, self.margin = problem, margin
        self.effort, self.is_hopeless = effort or Effort(), False
        self._best, self._cost = Solution("failed", problem.ownship), FAR
        self._shortfall = math.inf, True
        self.goal = Goal.of(problem)

    @property
    def is_satisfied(self) -> bool:
        """Whether it has an answer that only a cheaper one can beat."""
        return not any(self._shortfall)

    @property
    def best(self) -> Solution:
        return self._best._replace(effort=self.effort)

    @property
    def may_search(self) -> bool:
        """Whether a search is worth starting. Once one has used up its budget, no other is."""
        return not (self.effort.is_out_of_budget or self.is_hopeless)

    def left_after(self, surcharge_s: float) -> float:
        """How much of the paper's cost a proposal with some surcharge can have, and still be the best."""
        if not self.is_satisfied:
            return FAR
        return min(self._cost - weighted(self.problem.settings, surcharge_s) - 2 * SAME_COST, FAR)

    def could_take(self, delay_s: float, surcharge_s: float) -> bool:
        """Whether a proposal with at least that delay and that surcharge could be the best."""
        least = cost_of(weights_of(self.problem.settings), delay_s, FAR)
        return not self.is_hopeless and least < self.left_after(surcharge_s)

    def could_beat(self, proposal: Solution) -> bool:
        """Whether a proposal would be the best if its own figures held."""
        cost = weighted_cost(proposal, self.problem.settings)
        return (self._shortfall_of(proposal), cost + SAME_COST) < (self._shortfall, self._cost)

    def _shortfall_of(self, solution: Solution) -> tuple[float, bool]:
        return solution.levels_off, is_against_direction(self.problem, solution)

    def offer(self, proposal: Solution) -> bool:
        """Rank a proposal. Returns whether it is safe, even if it is not the best."""
        self.effort = self.effort.plus(proposal.effort)
        if proposal.path and self.goal:
            self.effort = self.effort.plus(Effort(_WORK_OF_FINDING_A_START))
        solution = checked(self.problem, proposal, self.margin, self.goal, most_off=self._shortfall[0])
        if solution and self.could_beat(solution):
            self._best, self._cost = solution, weighted_cost(solution, self.problem.settings)
            self._shortfall = self._shortfall_of(solution)
        return solution is not None
