"""What is worked out once the advice is on screen: why it goes where it does, and where else it could."""

from functools import partial

from psygnal import Signal

from atc_desktop.exercise.advising import planning
from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.advising.influences import Influence, influences
from atc_desktop.exercise.advising.proposal import AdviceProposal, FlightProposal, Proposal, ProposedRoute
from atc_desktop.exercise.scheduling import Scheduler
from atc_desktop.model.units import Point
from atc_desktop.planner import SolutionSpace, WholeRoutes, whole_routes


class Insight:
    """Works out the `whole_routes` of the solution space on screen, and the `influences` on the proposal.

    `lit` is the influence, and `cell_route` the route through the cell, that the mouse is over.
    """

    changed = Signal()

    def __init__(self, adviser: Adviser, scheduler: Scheduler) -> None:
        self.whole_routes: WholeRoutes | None = None
        self.influences: tuple[Influence, ...] = ()
        self.lit: Influence | None = None
        self.cell_route: ProposedRoute | None = None
        self._adviser = adviser
        self._on_error = adviser.position.job_failed.emit
        self._space: SolutionSpace | None = None
        self._proposal: Proposal | None = None
        self._cell: Point | None = None
        self._cell_jobs, self._route_jobs, self._influence_jobs = (
            scheduler.job_runner(name) for name in ("whole routes", "cell route", "influences")
        )
        self._is_to_be_picked = False
        adviser.explainer.changed.connect(self._on_explained)
        adviser.changed.connect(self._on_changed)

    def point_at(self, point: Point | None) -> None:
        """Preview the route through the cell at a point, if it has one."""
        cell = self.whole_routes.centre_at(point) if self.whole_routes and point else None
        query = self._adviser.explainer.explanation.query
        if cell == self._cell or query is None:
            return
        self._cell = cell
        self._route_jobs.cancel()
        self._show_cell_route(None)
        if cell is not None:
            job = partial(planning.propose_through, query.request, cell)
            self._route_jobs.submit(job, self._show_cell_route, self._on_error)

    def pick(self, point: Point) -> None:
        """Propose the route through the cell at a point, as soon as it is known."""
        self.point_at(point)
        self._is_to_be_picked = self.cell_route is None
        if self.cell_route is not None:
            self._adviser.pick(self.cell_route)

    def light(self, influence: Influence | None) -> None:
        self.lit = influence
        self.changed.emit()

    def _show_cell_route(self, route: ProposedRoute | None) -> None:
        is_picked, self._is_to_be_picked = self._is_to_be_picked, False
        if route is not None and is_picked:
            self._adviser.pick(route)
        elif route is not self.cell_route:
            self.cell_route = route
            self._adviser.show_preview((route,) if route else ())
            self.changed.emit()

    def _on_explained(self) -> None:
        """Start on the routes and influences once the overlays are ready, so as not to hold those up."""
        explanation = self._adviser.explainer.explanation
        proposal = self._adviser.proposal
        space, request = explanation.space, explanation.query and explanation.query.request
        if space is not self._space:
            is_same_view = (
                space is not None and self._space is not None and len(space.path) == len(self._space.path)
            )
            self._space, self._cell = space, None
            self._show_cell_route(None)
            self._cell_jobs.cancel()
            self._route_jobs.cancel()
            if space and request and explanation.step == 0 and isinstance(proposal, AdviceProposal):
                # The old tones stay meanwhile if they are of the same cells, or they would flicker.
                old = self.whole_routes
                self.whole_routes = (
                    old
                    if old and is_same_view and old.grid == space.grid and self._has_same_words(proposal)
                    else None
                )
                self._cell_jobs.submit(
                    partial(whole_routes, request, space), self._on_whole_routes, self._on_error
                )
            else:
                self.whole_routes = None
        self._on_proposal()
        self.changed.emit()

    def _on_changed(self) -> None:
        """Take up a proposal for which no new overlays may come.

        A route that is picked, or refitted with its options, may keep the old ones.
        """
        query = self._adviser.query
        before = self._proposal
        proposal = self._adviser.proposal
        was_pending = isinstance(before, AdviceProposal) and before.are_options_pending
        has_options_now = (
            was_pending and isinstance(proposal, AdviceProposal) and not proposal.are_options_pending
        )
        has_overlays = self._adviser.position.aids.has_solution_space
        if has_options_now or not has_overlays or (query is not None and query.picked is not None):
            self._on_proposal()

    def _on_proposal(self) -> None:
        proposal = self._adviser.proposal
        if proposal is not self._proposal:
            if not (proposal and proposal.routes and self._has_same_words(proposal)):
                self.influences, self.lit = (), None
            self._proposal = proposal
            self._influence_jobs.cancel()
            if (
                isinstance(proposal, FlightProposal)
                and proposal.routes
                and not proposal.is_avoiding
                and self._gives_reasons(proposal)
            ):
                route, asked = proposal.routes[0], proposal.request
                self._influence_jobs.submit(
                    lambda _: influences(route, asked), self._on_influences, self._on_error
                )
            self.changed.emit()

    def _gives_reasons(self, proposal: Proposal) -> bool:
        return proposal.is_probed and self._adviser.position.aids.explanations

    def _has_same_words(self, proposal: Proposal) -> bool:
        before = self._proposal
        return before is not None and before.words == proposal.words and not proposal.is_avoiding

    def _on_whole_routes(self, found: WholeRoutes) -> None:
        self.whole_routes, self._cell = found, None
        self.changed.emit()

    def _on_influences(self, found: tuple[Influence, ...]) -> None:
        self.influences = found
        self.lit = next(
            (influence for influence in found if self.lit and influence.name == self.lit.name), None
        )
        self.changed.emit()
