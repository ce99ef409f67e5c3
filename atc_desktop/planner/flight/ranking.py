"""The best proposal so far for one flight."""

from atc_desktop.model.margin import Margin
from atc_desktop.planner.flight.attempt import Effort, Solution
from atc_desktop.planner.flight.check import checked
from atc_desktop.planner.flight.cost import weighted, weighted_cost
from atc_desktop.planner.kernel.records import FAR
from atc_desktop.planner.kernel.routes.cost import SAME_COST, cost_of
from atc_desktop.planner.tables.problem import Problem, weights_of


class Ranking:
    """Takes proposals for one problem and margin, checks each, and keeps the cheapest that passes.

    It adds up their `effort`. It `is_hopeless` once a proposer has found that nothing can keep the margin.
    """

    def __init__(self, problem: Problem, margin: Margin, effort: Effort | None = None) -> None:
        self.problem, self.margin = problem, margin
        self.effort, self.is_hopeless = effort or Effort(), False
        self._best, self._cost = Solution("failed", problem.ownship), FAR

    @property
    def best(self) -> Solution:
        return self._best._replace(effort=self.effort)

    @property
    def may_search(self) -> bool:
        """Whether a search is worth starting. Once one has used up its budget, no other is."""
        return not (self.effort.is_out_of_budget or self.is_hopeless)

    def left_after(self, surcharge_s: float) -> float:
        """How much of the paper's cost a proposal with some surcharge can have, and still be the best."""
        return min(self._cost - weighted(self.problem.settings, surcharge_s) - 2 * SAME_COST, FAR)

    def could_take(self, delay_s: float, surcharge_s: float) -> bool:
        """Whether a proposal with at least that delay and that surcharge could be the best."""
        least = cost_of(weights_of(self.problem.settings), delay_s, FAR)
        return not self.is_hopeless and least < self.left_after(surcharge_s)

    def could_beat(self, proposal: Solution) -> bool:
        """Whether a proposal would be the best if its own figures held."""
        return weighted_cost(proposal, self.problem.settings) < self._cost - SAME_COST

    def offer(self, proposal: Solution) -> bool:
        """Rank a proposal. Returns whether it is safe, even if it is not the best."""
        self.effort = self.effort.plus(proposal.effort)
        solution = checked(self.problem, proposal, self.margin)
        if solution and self.could_beat(solution):
            self._best, self._cost = solution, weighted_cost(solution, self.problem.settings)
        return solution is not None
