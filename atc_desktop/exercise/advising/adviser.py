"""Keeps the proposal on screen true to the selection, the settings and the clock."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from psygnal import Signal

from atc_desktop.exercise.advising import planning
from atc_desktop.exercise.advising.explainer import KEEP_OUTDATED_S, Explainer
from atc_desktop.exercise.advising.proposal import Proposal, ProposedRoute
from atc_desktop.exercise.advising.query import Query
from atc_desktop.exercise.advising.start_time import StartTime
from atc_desktop.exercise.cache import LastValueCache
from atc_desktop.exercise.label_menus import speed_held_to
from atc_desktop.exercise.scheduling import Scheduler
from atc_desktop.exercise.wording import card_text
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.errors import Cancel, InputError
from atc_desktop.model.units import Point
from atc_desktop.planner import Advice, Remedy, Request, route_ahead


class Adviser:
    """Decides when to plan, what is on screen meanwhile, and what Accept does.

    | state     | `query` | `proposal`   | comes from                                                     |
    |-----------|---------|--------------|----------------------------------------------------------------|
    | idle      | None    | None         | no selection, Dismiss, Accept, or a planning job that failed   |
    | planning  | set     | None         | a new selection, an edit, or a proposal that lapsed            |
    | proposing | set     | its answer   | the answer of the planning job                                 |
    | amending  | set     | the previous | a setting, a drag or the clock; it is withdrawn if that's slow |

    Accept takes the proposal that is on screen, never one that is still being planned.
    `alternatives` and `remedies` are None until they have been computed.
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
        self.alternatives: tuple[ProposedRoute, ...] | None = None
        self.remedies: tuple[tuple[Remedy, Proposal], ...] | None = None
        self.wants_alternatives = False
        self._last_advice: Advice | None = None
        self._last_logged = ""
        self._has_unplanned_probe = False
        self._cleared_corners_cache: LastValueCache[tuple[Point, ...]] = LastValueCache()
        self._planning_jobs = scheduler.job_runner("planner")
        self._suggestion_jobs = scheduler.job_runner("suggestions")
        self._expiry = scheduler.timeout(KEEP_OUTDATED_S, self._withdraw_proposal)
        position.selection_changed.connect(self.advise)
        position.edited.connect(self._on_edited)
        position.settings_changed.connect(self._on_settings_changed)
        position.planner_ready.connect(self._submit_planning)
        position.ticked.connect(self._on_tick)

    @property
    def editable_corners(self) -> tuple[Point, ...]:
        """The start, waypoints and exit of the route that can be dragged: proposed, or else cleared."""
        proposal = self.proposal
        if proposal is None:
            return self._cleared_corners() if self.query is None else ()
        if proposal.resolution is None:
            return ()
        if proposal.routes:
            return proposal.routes[0].corners
        pinned, cleared = proposal.unroutable_pins, proposal.cleared_corners
        return (cleared[0], *pinned, cleared[-1]) if pinned else cleared

    @property
    def probed_level(self) -> float:
        """The level that is being tried for the selected flight, or else the one that it will have."""
        if self.query is not None and self.query.kind == "probe" and self.query.level is not None:
            return self.query.level
        flight = self.position.scenario.flight(self.position.selected_callsign or "")
        return flight.trajectory.state_at(self.start_time.from_s).level

    def advise(self) -> None:
        """Plan the selected flight afresh."""
        self._begin(Query("advice") if self.position.selected_callsign else None)

    def resolve_all(self) -> None:
        # The clock is held, because a list of clearances cannot be read while it changes.
        self.position.set_running(False)
        self.position.select(None)
        self._record("resolve all")
        self._begin(Query("sector"))

    def dismiss(self) -> None:
        self._record("dismiss")
        self._begin(None)

    def accept(self) -> None:
        """Give the clearances on screen if they are still safe, and otherwise plan again."""
        proposal, query = self.proposal, self.query
        if proposal is None or not proposal.is_acceptable:
            return
        self._begin(None)
        try:
            self.position.accept(proposal)
        except InputError as error:
            self._record("refused", str(error))
            self.position.notice.emit(f"Not accepted: {error}. Planned again.")
            self._begin(query)
        else:
            routes = proposal.routes
            self.position.notice.emit(
                routes[0].clearance if len(routes) == 1 else f"{len(routes)} flights cleared."
            )

    def amend(self, query: Query | None) -> None:
        """Change what is asked about the same flight. The last proposal stays briefly, against flicker."""
        if query is None:
            self._begin(None)
            return
        self.query, self.explainer.step = query, 0
        self._expiry.start()
        self._clear_suggestions()
        self._submit_planning()

    def probe(self, pinned: tuple[Point, ...], edited_index: int, *, is_placed_by_hand: bool = True) -> None:
        """Check a route through these waypoints. It keeps any level or speed that was advised."""
        query = self.query or Query("probe")
        manoeuvre = self.proposal.resolution.manoeuvre if self.proposal and self.proposal.resolution else None
        if query.kind == "advice" and manoeuvre is not None:
            query = replace(query, level=manoeuvre.level, speed_kt=manoeuvre.speed_kt)
        query = query.probing(pinned, edited_index, is_placed_by_hand=is_placed_by_hand)
        if self._planning_jobs.is_busy and self.query is not None and self.query.kind == "probe":
            # A mouse can move faster than probes come back. If each cancelled the last, none would be seen.
            self.query, self._has_unplanned_probe = query, True
        else:
            self.amend(query)

    def remove_waypoint(self, index: int) -> None:
        waypoints = self.editable_corners[1:-1]
        if index < len(waypoints):
            self.probe(waypoints[:index] + waypoints[index + 1 :], index, is_placed_by_hand=False)

    def probe_level(self, level: float) -> None:
        """Check another level on the route being probed, or else on the cleared one."""
        query = self._probe_query()
        if query.speed_kt is not None:
            query = replace(query, speed_kt=speed_held_to(level, query.speed_kt, self.probed_level))
        self.amend(replace(query, level=level, edited_index=0))

    def probe_speed(self, speed_kt: float) -> None:
        """Check another speed on the route being probed, or else on the cleared one."""
        self.amend(replace(self._probe_query(), speed_kt=speed_kt, edited_index=0))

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
        if self.query is None or self.proposal is None:
            return
        self.position.exercise.record("pick", route.resolution.callsign, route.clearance)
        manoeuvre = route.resolution.manoeuvre
        if any(route is option for option in self.proposal.options) or manoeuvre is None:
            self.query = replace(self.query, picked=route)
            self._show_proposal(self.proposal.with_route(route))
        else:
            self.amend(replace(self.query, level=manoeuvre.level, speed_kt=manoeuvre.speed_kt, picked=route))

    def find_alternatives(self) -> None:
        self.wants_alternatives = True
        self._submit_suggestions()
        self.changed.emit()

    def apply_remedy(self, remedy: Remedy, proposal: Proposal) -> None:
        """Other settings lead to new advice. A remedy that moves another flight is proposed as it stands."""
        self._record("remedy", remedy.text)
        self.position.set_settings(remedy.settings)
        if len(remedy.resolutions) > 1:
            self.position.set_running(False)
            self._planning_jobs.cancel()
            self._clear_suggestions()
            self.start_time.renew_if_stale()
            self._show_proposal(proposal)

    def _on_edited(self) -> None:
        query, scenario = self.query and replace(self.query, picked=None), self.position.scenario
        shown = self.proposal.request if self.proposal else None
        if shown and shown.scenario.wind != scenario.wind:
            self.amend(query)  # a wind may be being dragged
        else:
            self._begin(query)

    def _on_settings_changed(self) -> None:
        self.start_time.renew_if_stale_or_paused()
        if self.query is not None:
            self.amend(replace(self.query, picked=None))

    def _on_tick(self) -> None:
        if self.query is None:
            self.start_time.renew_if_stale()  # for the handles of the cleared route
        if self.query is None or not self.position.is_planner_ready:
            return
        now_s = self.position.clock.now_s
        has_lapsed = self.proposal is not None and now_s > self.proposal.from_s
        if has_lapsed or now_s < self.start_time.set_at_s:
            self._withdraw_proposal()
            self._submit_planning()
        elif self.proposal is not None and not self._planning_jobs.is_busy and self.start_time.is_stale:
            self._submit_planning(with_options=True)

    def _begin(self, query: Query | None) -> None:
        """Drop all that is on screen or pending, and start on another query."""
        self.query, self.explainer.step, self._last_logged = query, 0, ""
        self._planning_jobs.cancel()
        self._clear_suggestions()
        self.start_time.renew_if_stale()
        self._withdraw_proposal()
        self.start_time.renew_if_stale_or_paused()
        self._submit_planning()

    def _submit_planning(self, *, with_options: bool = False) -> None:
        """The route of least delay takes a fraction of the time of the other options, so it can go first."""
        if self.query is None or not self.position.is_planner_ready:
            return
        self.start_time.renew_if_stale()
        self._has_unplanned_probe = False
        request = self._request(self.query)
        job: Callable[[Cancel], Proposal]
        if self.query.kind == "sector":
            times = self.start_time.set_at_s, request.from_s
            job = partial(planning.propose_for_sector, request.scenario, request.settings, *times)
        elif self.query.kind == "probe":
            job = partial(planning.propose_probe, request)
        else:
            with_options |= request.settings.weight > 0 or self.query.picked is not None
            last = self._last_advice
            earlier = last if last is not None and last.request.callsign == request.callsign else None
            job = partial(planning.propose_advice, request, with_options=with_options, earlier=earlier)
        self._planning_jobs.submit(job, self._on_planned, self._on_planning_failed)

    def _on_planned(self, proposal: Proposal) -> None:
        self.start_time.planning_wall_s = proposal.plan_ms / 1000
        self._last_advice = proposal.advice or self._last_advice
        if self.position.clock.now_s > proposal.from_s:
            self._submit_planning()
            return
        picked = self.query.picked if self.query else None
        if picked is not None and proposal.options:
            # The flight has moved on since the pick, so the option of the nearest delay takes its place.
            proposal = proposal.with_route(
                min(
                    proposal.options,
                    key=lambda option: abs(option.resolution.delay_s - picked.resolution.delay_s),
                )
            )
        self._show_proposal(proposal)
        self._submit_suggestions()
        if self._has_unplanned_probe or proposal.are_options_pending:
            self._submit_planning(with_options=True)

    def _on_planning_failed(self, error: Exception) -> None:
        self.position.job_failed.emit(error)
        self._begin(None)

    def _show_proposal(self, proposal: Proposal) -> None:
        self._expiry.stop()
        self.proposal, self.preview = proposal, ()
        text = card_text(proposal, self.position.clock.now_s).as_one_line()
        if text != self._last_logged:
            self._last_logged = text
            self._record("probe" if proposal.kind == "probe" else "advice", text)
        self.changed.emit()
        if (request := proposal.request) is None or self.query is None:
            self.explainer.clear()
        elif proposal.kind == "probe":
            self.explainer.explain_probe(replace(request, pinned=request.pinned[: self.query.edited_index]))
        else:
            self.explainer.explain_search(request)

    def _withdraw_proposal(self) -> None:
        self._expiry.stop()
        self.proposal, self.preview = None, ()
        self.changed.emit()
        self.explainer.clear()

    def _submit_suggestions(self) -> None:
        """Look for remedies if the advice found no route, and otherwise for alternatives if asked to."""
        if self.query is None or self.proposal is None or self.proposal.kind != "advice":
            return
        if not self.proposal.failed:
            self.remedies = None
        if self._suggestion_jobs.is_busy:
            return
        request, on_error = self._request(self.query), self.position.job_failed.emit
        if self.proposal.failed and self.proposal.cleared_corners:
            self._suggestion_jobs.submit(
                partial(planning.propose_remedies, request), self._on_remedies, on_error
            )
        elif self.wants_alternatives:
            job = partial(planning.propose_alternatives, replace(request, level=None, speed_kt=None))
            self._suggestion_jobs.submit(job, self._on_alternatives, on_error)

    def _on_remedies(self, remedies: tuple[tuple[Remedy, Proposal], ...]) -> None:
        self.remedies = remedies
        self.changed.emit()

    def _on_alternatives(self, alternatives: tuple[ProposedRoute, ...]) -> None:
        self.alternatives = alternatives
        self.changed.emit()

    def _clear_suggestions(self) -> None:
        self._suggestion_jobs.cancel()
        self.alternatives, self.remedies, self.wants_alternatives = None, None, False

    def _probe_query(self) -> Query:
        if self.query is not None and self.query.kind == "probe":
            return self.query
        self.start_time.renew_if_stale()
        return Query("probe", self._cleared_corners()[1:-1])

    def _cleared_corners(self) -> tuple[Point, ...]:
        """This involves no search, so it needs no background job."""
        if self.position.selected_callsign is None or not self.position.is_planner_ready:
            return ()
        request = self._request(Query("probe"))
        return self._cleared_corners_cache.get(
            lambda: route_ahead(request), request.scenario, request.settings, request.callsign, request.from_s
        )

    def _request(self, query: Query) -> Request:
        return Request(
            self.position.scenario,
            self.position.selected_callsign or "",
            self.position.settings,
            self.start_time.from_s,
            query.pinned,
            query.level,
            query.speed_kt,
            self.start_time.set_at_s,
        )

    def _record(self, kind: str, detail: str = "") -> None:
        self.position.exercise.record(kind, self.position.selected_callsign or "", detail)
