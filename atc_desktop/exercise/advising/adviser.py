"""Keeps the proposal on screen true to the selection, the settings and the clock."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from psygnal import Signal

from atc_desktop.exercise.advising import planning
from atc_desktop.exercise.advising.card_text import card_text
from atc_desktop.exercise.advising.explainer import KEEP_OUTDATED_S, Explainer
from atc_desktop.exercise.advising.logged import shown_events, source_of
from atc_desktop.exercise.advising.proposal import (
    AdviceProposal,
    FlightProposal,
    OwnProposal,
    Proposal,
    ProposedRoute,
    SectorProposal,
)
from atc_desktop.exercise.advising.query import Query
from atc_desktop.exercise.advising.shown_advice import ShownAdvice
from atc_desktop.exercise.advising.start_time import StartTime
from atc_desktop.exercise.advising.suggestions import Suggestions
from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.exercise.clearing.later import is_in_good_time, next_to_give
from atc_desktop.exercise.run import events
from atc_desktop.exercise.scheduling import Scheduler
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.clearance import Heading, Instruction, Level
from atc_desktop.model.errors import Cancel, InputError
from atc_desktop.model.units import Point
from atc_desktop.planner import Advice, Remedy, Request, route_ahead
from atc_desktop.traffic.filed_route import own_navigation


class Adviser:
    """Decides when to plan, what is on screen meanwhile, and what Accept does.

    | state     | `query` | `proposal`   | comes from                                                     |
    |-----------|---------|--------------|----------------------------------------------------------------|
    | idle      | None    | None         | no selection, Dismiss, Accept, or a planning job that failed   |
    | planning  | set     | None         | a new selection, an edit, or a proposal that lapsed            |
    | proposing | set     | its answer   | the answer of the planning job                                 |
    | amending  | set     | the previous | a setting, a drag or the clock; it is withdrawn if that's slow |

    Accept takes the proposal that the controller has read: never one that is still being planned, nor one
    that has only just replaced it.
    """

    changed = Signal()
    preview_changed = Signal()

    def __init__(self, position: WorkingPosition, scheduler: Scheduler) -> None:
        self.position = position
        self.explainer = Explainer(position, scheduler)
        self.start_time = StartTime(position)
        self.query: Query | None = None
        self.proposal: Proposal | None = None
        self.preview: tuple[ProposedRoute, ...] = ()
        self.suggestions = Suggestions(scheduler, self.changed.emit, position.job_failed.emit)
        self.shown = ShownAdvice(position, scheduler, self.changed.emit)
        self._last_advice: Advice | None = None
        self._last_logged = ""
        self._has_unplanned_probe = False
        self._cleared_corners_cache: LastValueCache[tuple[Point, ...]] = LastValueCache()
        self._planning_jobs = scheduler.job_runner("planner")
        self._expiry = scheduler.timeout(KEEP_OUTDATED_S, self._withdraw_proposal)
        position.opened.connect(self.shown.forget)
        position.selection_changed.connect(self._on_selected)
        position.edited.connect(self._on_edited)
        position.settings_changed.connect(self._on_settings_changed)
        position.planner_ready.connect(self._submit_planning)
        position.ticked.connect(self._on_tick)

    @property
    def editable_corners(self) -> tuple[Point, ...]:
        """The start, waypoints and exit of the route that can be dragged: proposed, or else cleared."""
        aids = self.position.aids
        flight = self.position.expected_flight
        if not (aids.probe and aids.can_clear) or (flight is not None and flight.is_on_heading):
            return ()
        if self.proposal is not None:
            return self.proposal.editable_corners
        return self._cleared_corners() if self.query is None else ()

    def advise(self) -> None:
        """Plan the selected flight afresh."""
        self.shown.forget()
        self._begin(Query("advice") if self.position.selected_callsign else None)

    def resolve_all(self) -> None:
        # The clock is held, because a list of clearances cannot be read while it changes.
        self.position.set_running(False)
        self.position.select(None)
        self._record("resolve all")
        self._begin(Query("sector"))

    def dismiss(self) -> None:
        if self.proposal is not None and self.proposal.routes and not isinstance(self.proposal, OwnProposal):
            for route in self.proposal.routes:
                self.position.exercise.log.add(events.AdviceDismissed(callsign=route.resolution.callsign))
        else:
            self._record("dismiss")
        self._begin(None)

    def accept(self, *, despite_warning: bool = False, source: events.Source | None = None) -> None:
        """Give the clearances on screen if they are still safe, and otherwise plan again."""
        proposal = self.proposal and self.shown.as_read(self.proposal)
        if proposal is not None and (proposal.is_imperfect if despite_warning else proposal.is_acceptable):
            self._give(proposal, source, despite_warning=despite_warning)

    def accept_move(self, callsign: str) -> None:
        """Give one of the sector's clearances, and those that it needs. The rest stay as they are."""
        if isinstance(self.proposal, SectorProposal):
            first, rest = self.proposal.split(callsign)
            if self._give(first) and (rest.routes or rest.failed):
                self.query = Query("sector")
                self._show_proposal(rest)

    def try_clearance(
        self,
        instructions: tuple[Instruction, ...],
        source: events.OwnSource = "list",
        *,
        is_ordered: bool = False,
    ) -> None:
        """Probe some instructions and, if the clearance `is_ordered` and has no warning, give them."""
        self._amend_smoothly(
            Query("clearance", instructions=instructions, is_ordered=is_ordered, source=source)
        )

    def resume_own_navigation(self) -> None:
        if (flight := self.position.expected_flight) is not None:
            self.start_time.renew_if_stale()
            direct = own_navigation(flight, self.position.forecast.scenario, self.start_time.from_s)
            self.try_clearance((direct,), "key", is_ordered=True)

    def give_next_instruction(self) -> None:
        """Give the next instruction that is held. Early or late, it is probed from where the aircraft is."""
        position, flight = self.position, self.position.selected_flight
        if flight is None or not (held := position.held_instructions(flight)):
            return
        held = next_to_give(held, position.clock.now_s)
        if is_in_good_time(held[0], position.clock.now_s):
            self._begin(None)
            position.give_as_planned(flight, held)
        else:
            first = replace(held[0], verb=None) if isinstance(held[0], Heading | Level) else held[0]
            self.amend(
                Query("clearance", instructions=(first,), is_ordered=True, later=held[1:], source="later")
            )

    def amend(self, query: Query | None) -> None:
        """Change what is asked about the same flight. The last proposal stays briefly, against flicker."""
        if query is None:
            self._begin(None)
            return
        self.query, self.explainer.step = query, 0
        self._expiry.start()
        self.suggestions.clear()
        self.shown.start_anew()
        self._submit_planning()

    def probe(self, pinned: tuple[Point, ...], edited_index: int, *, is_placed_by_hand: bool = True) -> None:
        """Check a route through these waypoints. It keeps any level or speed that was advised."""
        query = self.query or Query("probe")
        manoeuvre = self.proposal.resolution.manoeuvre if isinstance(self.proposal, FlightProposal) else None
        if query.kind != "probe" and manoeuvre is not None:
            query = replace(
                query, level=manoeuvre.level, speed_kt=manoeuvre.speed_kt, stretch=manoeuvre.stretch
            )
        self._amend_smoothly(query.probing(pinned, edited_index, is_placed_by_hand=is_placed_by_hand))

    def remove_waypoint(self, index: int) -> None:
        waypoints = self.editable_corners[1:-1]
        if index < len(waypoints):
            self.probe(waypoints[:index] + waypoints[index + 1 :], index, is_placed_by_hand=False)

    def finish_from_here(self) -> None:
        """Keep the route as far as the last waypoint placed by hand, and let the planner find the rest."""
        if self.query is not None and self.query.kind == "probe":
            self._record("finish from here")
            self.amend(self.query.finished_by_planner())

    def show_preview(self, routes: tuple[ProposedRoute, ...]) -> None:
        self.preview = routes
        self.preview_changed.emit()

    def pick(self, route: ProposedRoute) -> None:
        """Put a trade-off option or an alternative in the place of the advised route."""
        if self.query is None or not isinstance(self.proposal, AdviceProposal):
            return
        self.position.exercise.record("pick", route.resolution.callsign, route.words)
        self.query = replace(self.query, picked=route)
        self._planning_jobs.cancel()
        self.shown.start_anew()
        self._show_proposal(self.proposal.with_route(route))
        if route.resolution.manoeuvre is not None:
            self.shown.find_validity(self.request(self.query), route.resolution)

    def find_alternatives(self) -> None:
        self.suggestions.wants_alternatives = True
        self._submit_suggestions()
        self.changed.emit()

    def request(self, query: Query) -> Request:
        """The planner's request for the selected flight, from when a clearance given now would start."""
        position, times = self.position, self.start_time
        asked = query.pinned, query.level, query.speed_kt, times.set_at_s, query.stretch
        return Request(
            position.forecast.scenario,
            position.selected_callsign or "",
            position.settings,
            times.from_s,
            *asked,
        )

    def apply_remedy(self, remedy: Remedy, proposal: Proposal) -> None:
        """Take a remedy's settings, which lead to new advice.

        A remedy that moves another flight is proposed as it is.
        """
        self._record("remedy", remedy.text)
        self.position.set_settings(remedy.settings)
        if len(remedy.resolutions) > 1:
            self.position.set_running(False)
            self._planning_jobs.cancel()
            self.suggestions.clear()
            self.shown.start_anew()
            self.start_time.renew_if_stale()
            self._show_proposal(proposal)

    def _give(
        self, proposal: Proposal, source: events.Source | None = None, *, despite_warning: bool = False
    ) -> bool:
        query = self.query and replace(self.query, is_ordered=False)
        self._begin(None)
        try:
            self.position.accept(
                proposal, source or source_of(proposal, query), despite_warning=despite_warning
            )
        except InputError as error:
            self._record("refused", str(error))
            self.position.notice.emit(f"Not accepted: {error}. Planned again.")
            self._begin(query)
            return False
        count = len(proposal.routes)
        words = "; ".join(route.words_with_wait for route in proposal.routes)
        self.position.notice.emit(words if count <= 2 else f"{count} flights cleared.")
        return True

    def _amend_smoothly(self, query: Query) -> None:
        """Amend the query but let the probe under way finish, or a fast mouse would see no answers."""
        is_same_kind = self.query is not None and self.query.kind == query.kind
        if self._planning_jobs.is_busy and is_same_kind and not query.is_ordered:
            self.query, self._has_unplanned_probe = query, True
        else:
            self.amend(query)

    def _on_selected(self) -> None:
        is_advised = self.position.selected_callsign and self.position.aids.advises_on_selection
        self._begin(Query("advice") if is_advised else None)

    def _on_edited(self) -> None:
        query, scenario = self.query, self.position.scenario
        if not self.position.clock.running:
            query = query and replace(query, picked=None)
            self.shown.forget()
        shown = self.proposal.request if isinstance(self.proposal, FlightProposal) else None
        if shown and shown.scenario.wind != scenario.wind:
            self.amend(query)  # a wind may be being dragged
        else:
            self._begin(query, is_continued=self.position.clock.running)

    def _on_settings_changed(self) -> None:
        self.shown.forget()
        self.start_time.renew_if_stale_or_paused()
        if self.query is not None:
            self.amend(replace(self.query, picked=None))
        self._explain_without_advice()

    def _on_tick(self) -> None:
        if self.query is None:
            self.start_time.renew_if_stale()  # for the handles of the cleared route
            self._explain_without_advice()
        if self.query is None or not self.position.is_planner_ready:
            return
        now_s = self.position.clock.now_s
        has_lapsed = self.proposal is not None and now_s > self.proposal.from_s
        if has_lapsed or now_s < self.start_time.set_at_s:
            if not self.position.clock.running:
                self.shown.start_anew()  # the controller has moved the clock
            self._withdraw_proposal()
            self._submit_planning()
        elif self.proposal is not None and not self._planning_jobs.is_busy and self.start_time.is_stale:
            self._submit_planning(with_options=True)

    def _begin(self, query: Query | None, *, is_continued: bool = False) -> None:
        """Drop all that is on screen or pending, and start on another query."""
        self.query, self._last_logged = query, ""
        self.explainer.step = self.explainer.leg = 0
        self._planning_jobs.cancel()
        self.suggestions.clear()
        if not is_continued:
            self.shown.start_anew()
        self.start_time.renew_if_stale()
        self._withdraw_proposal()
        self.start_time.renew_if_stale_or_paused()
        self._submit_planning()
        self._explain_without_advice()

    def _explain_without_advice(self) -> None:
        """Show the solution space of a selection that brings no advice, if there is that aid."""
        position, aids = self.position, self.position.aids
        is_wanted = self.query is None and aids.has_solution_space and not aids.advises_on_selection
        if is_wanted and position.selected_callsign is not None and position.is_planner_ready:
            self.explainer.explain_probe(self.request(Query("probe")))

    def _submit_planning(self, *, with_options: bool = False) -> None:
        """Start the job for the query. The options for other weights are slow, so they can follow."""
        if self.query is None or not self.position.is_planner_ready:
            return
        self.start_time.renew_if_stale()
        self._has_unplanned_probe = False
        request = self.request(self.query)
        job: Callable[[Cancel], Proposal]
        if self.query.kind == "sector":
            times = self.start_time.set_at_s, request.from_s
            job = partial(planning.propose_for_sector, request.scenario, request.settings, *times)
        elif self.query.kind == "probe":
            job = partial(planning.propose_probe, request)
        elif self.query.kind == "clearance":
            job = partial(planning.propose_clearance, request, self.query.instructions, self.query.later)
        else:
            with_options |= request.settings.weight > 0 or self.query.picked is not None
            last = self._last_advice
            earlier = last if last is not None and last.request.callsign == request.callsign else None
            shown = self.shown.for_planner(request.callsign, is_picked=self.query.picked is not None)
            job = partial(
                planning.propose_advice, request, with_options=with_options, earlier=earlier, shown=shown
            )
        self._planning_jobs.submit(job, self._on_planned, self._on_planning_failed)

    def _on_planned(self, proposal: Proposal) -> None:
        self.start_time.planning_wall_s = proposal.plan_ms / 1000
        advice = proposal if isinstance(proposal, AdviceProposal) else None
        if advice is not None:
            self._last_advice = advice.advice
        query = self.query
        if query is None or self.position.clock.now_s > proposal.from_s:
            self._submit_planning()
            return
        if isinstance(proposal, OwnProposal):
            proposal = proposal if self.position.aids.probe else proposal.without_probe()
            if query.is_ordered:
                self.query = replace(query, is_ordered=False)
                if proposal.is_acceptable and not proposal.conflicts:
                    self._give(proposal)
                    return
                why = proposal.resolution.reason or "there is a risk"
                self.position.notice.emit(f"Not given: {why}. See the card.")
        if advice and advice.options and query.picked and query.picked.resolution.manoeuvre is None:
            proposal = advice.with_route(advice.options[0])
        self._show_proposal(proposal)
        self._submit_suggestions()
        if self._has_unplanned_probe:
            self.shown.start_anew()
        if self._has_unplanned_probe or (advice and advice.are_options_pending):
            self._submit_planning(with_options=True)
        elif query.kind == "advice" and proposal.routes and not (query.pinned or proposal.lacks_route):
            self.shown.find_validity(self.request(query), proposal.routes[0].resolution)

    def _on_planning_failed(self, error: Exception) -> None:
        self.position.job_failed.emit(error)
        self._begin(None)

    def _show_proposal(self, proposal: Proposal) -> None:
        self._expiry.stop()
        self.proposal, self.preview = proposal, ()
        is_change, text = self.shown.note(proposal), card_text(proposal, self.position.clock.now_s)
        # Figures move with the clock, and are no news.
        news = text.as_one_line() if self.query is None or self.query.kind != "advice" else text.body
        if news != self._last_logged:
            self._last_logged = news
            for event in shown_events(proposal, text.as_one_line(), is_change=is_change):
                self.position.exercise.log.add(event)
        self.changed.emit()
        if not (
            isinstance(proposal, FlightProposal) and self.query and self.position.aids.has_solution_space
        ):
            self.explainer.clear()
            return
        request = proposal.request
        if isinstance(proposal, OwnProposal):
            self.explainer.explain_probe(replace(request, pinned=request.pinned[: self.query.edited_index]))
        else:
            waypoints = () if request.pinned else self.editable_corners[1:-1] * bool(proposal.routes)
            self.explainer.explain_search(request, waypoints, lacks_route=proposal.lacks_route)

    def _withdraw_proposal(self) -> None:
        self._expiry.stop()
        self.proposal, self.preview = None, ()
        self.changed.emit()
        self.explainer.clear()

    def _submit_suggestions(self) -> None:
        if self.query is not None and isinstance(self.proposal, AdviceProposal):
            # A remedy changes the settings.
            self.suggestions.renew(
                self.proposal, self.request(self.query), with_remedies=self.position.aids.can_edit
            )

    def _cleared_corners(self) -> tuple[Point, ...]:
        """The corners of the selected flight's route. That takes no search, so it needs no background job."""
        if self.position.selected_callsign is None or not self.position.is_planner_ready:
            return ()
        request = self.request(Query("probe"))
        return self._cleared_corners_cache.get(
            lambda: route_ahead(request), request.scenario, request.settings, request.callsign, request.from_s
        )

    def _record(self, kind: str, detail: str = "") -> None:
        self.position.exercise.record(kind, self.position.selected_callsign or "", detail)
