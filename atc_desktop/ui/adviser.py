"""Keeps the proposal on screen true to the selection, the settings and the clock."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from PySide6.QtCore import QObject, QTimer, Signal

from atc_desktop.exercise import proposal as proposals
from atc_desktop.exercise.explanation import Explanation, Question, explain
from atc_desktop.exercise.proposal import Offer, Proposal
from atc_desktop.exercise.wording import reading
from atc_desktop.model.errors import Cancel, InputError
from atc_desktop.model.units import Point
from atc_desktop.planner import Remedy, Request, route_ahead
from atc_desktop.ui.desk import Desk
from atc_desktop.ui.latest import Latest

# An answer stays up this long while the next is worked out: enough to bridge a slider without flicker.
PATIENCE_MS = 250


@dataclass(frozen=True)
class Intent:
    """What the controller has asked for. `viewpoint` counts the pinned waypoints before the one in hand.

    Those `placed` were put there by hand. The others came with the route that was dragged.
    """

    kind: Literal["advice", "probe", "sector"]
    pinned: tuple[Point, ...] = ()
    level: float | None = None
    speed_kt: float | None = None
    viewpoint: int = 0
    placed: frozenset[Point] = frozenset()
    picked: Offer | None = None


class Adviser(QObject):
    changed = Signal()
    explained = Signal()
    previewed = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.desk = desk
        self.intent: Intent | None = None
        self.proposal: Proposal | None = None
        self.explanation = Explanation()
        self.preview: tuple[Offer, ...] = ()
        self.alternatives: tuple[Offer, ...] | None = None
        self.remedies: tuple[tuple[Remedy, Proposal], ...] | None = None
        self.wants_alternatives = False
        self.step = 0
        self._question: Question | None = None
        self._asked_s, self._from_s = 0.0, -math.inf
        self._plan_s = 0.0
        self._shown = ""
        self._is_behind = False
        self._ahead: Latest[tuple[Point, ...]] = Latest()
        self._planner = desk.new_worker("planner")
        self._explainer = desk.new_worker("overlays")
        self._helper = desk.new_worker("remedies")
        self._patience = QTimer(self, singleShot=True, interval=PATIENCE_MS)
        self._patience.timeout.connect(self._withdraw)
        self._overlay_patience = QTimer(self, singleShot=True, interval=PATIENCE_MS)
        self._overlay_patience.timeout.connect(lambda: self._on_explained(Explanation()))
        self._planner.failed.connect(lambda: self.pursue(None))
        desk.selection_changed.connect(self.advise)
        desk.edited.connect(self._on_edited)
        desk.settings_changed.connect(self._on_settings)
        desk.display_changed.connect(self._explain)
        desk.readied.connect(self._ask)
        desk.ticked.connect(self._on_tick)
        desk.closed.connect(lambda: self._start(None))

    @property
    def lead_s(self) -> float:
        """The reaction time, or longer if the clock runs so fast that advice would lapse as it appeared."""
        clock = self.desk.clock
        return max(self.desk.preferences.reaction_s, clock.running * clock.rate * (1.5 + 3 * self._plan_s))

    @property
    def corners(self) -> tuple[Point, ...]:
        """The start, waypoints and exit of the route in hand: the one proposed, or else the cleared one."""
        proposal = self.proposal
        if proposal is None:
            return self._cleared() if self.intent is None else ()
        if proposal.answer is None:
            return ()
        if proposal.routes:
            return proposal.routes[0].corners
        pinned, cleared = proposal.stranded_pins, proposal.cleared
        return (cleared[0], *pinned, cleared[-1]) if pinned else cleared

    def _cleared(self) -> tuple[Point, ...]:
        """This only cuts the route, which is quick enough for the window's thread."""
        if self.desk.selected is None or not self.desk.is_ready:
            return ()
        self._keep_time()
        request = self._request(Intent("probe"))
        return self._ahead.get(
            lambda: route_ahead(request), request.scenario, request.settings, request.callsign, request.from_s
        )

    def advise(self) -> None:
        """Plan the selected flight afresh."""
        self._start(Intent("advice") if self.desk.selected else None)

    def resolve_all(self) -> None:
        # The clock is held, because a list of clearances cannot be read while it changes.
        self.desk.set_running(False)
        self.desk.select(None)
        self.desk.exercise.record("resolve all")
        self._start(Intent("sector"))

    def dismiss(self) -> None:
        self.desk.exercise.record("dismiss", self.desk.selected or "")
        self._start(None)

    def accept(self) -> None:
        proposal, intent = self.proposal, self.intent
        if proposal is None or not proposal.is_acceptable:
            return
        self._start(None)
        try:
            self.desk.accept(proposal)
        except InputError as error:
            self.desk.exercise.record("refused", self.desk.selected or "", str(error))
            self.desk.noticed.emit(f"Not accepted: {error}. Planned again.")
            self._start(intent)
        else:
            routes = proposal.routes
            self.desk.noticed.emit(
                routes[0].clearance if len(routes) == 1 else f"{len(routes)} flights cleared."
            )

    def pursue(self, intent: Intent | None) -> None:
        """Change what is asked about the same flight. The last answer stays until the next comes."""
        if intent is None:
            self._start(None)
        else:
            self.intent, self.step = intent, 0
            self._patience.start()
            self._forget_extras()
            self._ask()

    def probe(self, pinned: tuple[Point, ...], viewpoint: int, *, is_placed: bool = True) -> None:
        intent = self.intent or Intent("probe")
        change = self.proposal.answer.manoeuvre if self.proposal and self.proposal.answer else None
        if intent.kind == "advice" and change is not None:
            intent = replace(intent, level=change.level, speed_kt=change.speed_kt)
        placed = intent.placed.intersection(pinned).union(pinned[viewpoint : viewpoint + is_placed])
        intent = replace(intent, kind="probe", pinned=pinned, viewpoint=viewpoint, placed=placed, picked=None)
        if self._planner.is_busy and self.intent is not None and self.intent.kind == "probe":
            # A mouse can move faster than probes come back. If each cancelled the last, none would be seen.
            self.intent, self._is_behind = intent, True
        else:
            self.pursue(intent)

    def remove_waypoint(self, index: int) -> None:
        waypoints = self.corners[1:-1]
        if index < len(waypoints):
            self.probe(waypoints[:index] + waypoints[index + 1 :], index, is_placed=False)

    def probe_profile(self, **level_or_speed: float) -> None:
        """Try another `level` or `speed_kt` on the route being probed, or else on the cleared one."""
        intent = self.intent
        if intent is None or intent.kind != "probe":
            intent = Intent("probe", self._cleared()[1:-1])
        level, speed_kt = (
            level_or_speed.get("level", intent.level),
            level_or_speed.get("speed_kt", intent.speed_kt),
        )
        self.pursue(replace(intent, level=level, speed_kt=speed_kt, viewpoint=0))

    def finish(self) -> None:
        """Keep the route as far as the last waypoint placed by hand, and let the planner find the rest."""
        if self.intent is not None and self.intent.kind == "probe":
            self.desk.exercise.record("finish from here", self.desk.selected or "")
            pinned = self.intent.pinned
            last = max(
                (i for i, point in enumerate(pinned) if point in self.intent.placed), default=len(pinned)
            )
            self.pursue(replace(self.intent, kind="advice", pinned=pinned[: last + 1]))

    def show_step(self, step: int) -> None:
        self.step = step
        self._explain()

    def show_preview(self, offers: tuple[Offer, ...]) -> None:
        self.preview = offers
        self.previewed.emit()

    def pick(self, offer: Offer) -> None:
        """Put a trade-off option or an alternative in the place of the advised route."""
        if self.intent is None or self.proposal is None:
            return
        self.desk.exercise.record("pick", offer.plan.callsign, offer.clearance)
        change = offer.plan.manoeuvre
        if any(offer is option for option in self.proposal.options) or change is None:
            self.intent = replace(self.intent, picked=offer)
            self._show(self.proposal.choosing(offer))
        else:
            self.pursue(replace(self.intent, level=change.level, speed_kt=change.speed_kt, picked=offer))

    def offer_alternatives(self) -> None:
        self.wants_alternatives = True
        self._ask_extras()
        self.changed.emit()

    def apply(self, remedy: Remedy, proposal: Proposal) -> None:
        self.desk.exercise.record("remedy", self.desk.selected or "", remedy.text)
        self.desk.set_settings(remedy.settings)
        if len(remedy.resolutions) > 1:
            self.desk.set_running(False)
            self._planner.cancel()
            self._forget_extras()
            self._keep_time()
            self._show(proposal)

    def _start(self, intent: Intent | None) -> None:
        self.intent, self.step, self._shown = intent, 0, ""
        self._planner.cancel()
        self._forget_extras()
        self._withdraw()
        self._keep_time(is_afresh=True)
        self._ask()

    def _withdraw(self) -> None:
        self._patience.stop()
        self._explainer.cancel()
        self.proposal, self._question, self.preview = None, None, ()
        self.changed.emit()
        self._on_explained(Explanation())

    def _forget_extras(self) -> None:
        self._helper.cancel()
        self.alternatives, self.remedies, self.wants_alternatives = None, None, False

    def _on_edited(self) -> None:
        self._start(self.intent and replace(self.intent, picked=None))

    def _on_settings(self) -> None:
        self._keep_time(is_afresh=True)
        if self.intent is not None:
            self.pursue(replace(self.intent, picked=None))

    def _on_tick(self) -> None:
        if self.intent is None or not self.desk.is_ready:
            return
        now_s = self.desk.clock.now_s
        if now_s < self._asked_s or (self.proposal is not None and now_s > self.proposal.from_s):
            self._withdraw()
            self._ask()
        elif self.proposal is not None and not self._planner.is_busy and not self._is_timely():
            self._ask(route_first=False)

    def _is_timely(self) -> bool:
        """Whether the moment at which routes now start still leaves most of the reaction time."""
        return self._asked_s <= self.desk.clock.now_s <= self._from_s - self.lead_s * 2 / 3

    def _request(self, intent: Intent) -> Request:
        desk, pinned = self.desk, intent.pinned
        return Request(
            desk.scenario,
            desk.selected or "",
            desk.settings,
            self._from_s,
            pinned,
            intent.level,
            intent.speed_kt,
        )

    def _keep_time(self, *, is_afresh: bool = False) -> None:
        """Requests share a start for a while, so that work is used again and a pause changes no figure."""
        if not self._is_timely() or (is_afresh and not self.desk.clock.running):
            self._asked_s = self.desk.clock.now_s
            self._from_s = self._asked_s + self.lead_s

    def _ask(self, *, route_first: bool = True) -> None:
        """The route of least delay takes a fraction of the time of the other options, so it can go first."""
        if self.intent is None or not self.desk.is_ready:
            return
        self._keep_time()
        request, self._is_behind = self._request(self.intent), False
        with_options = not route_first or request.settings.weight > 0 or self.intent.picked is not None
        jobs: dict[str, Callable[[Cancel], Proposal]] = {
            "sector": partial(proposals.resolved, request.scenario, request.settings, request.from_s),
            "probe": lambda _: proposals.probed(request),
            "advice": lambda cancel: proposals.advised(request, cancel, with_options=with_options),
        }
        self._planner.submit(jobs[self.intent.kind], self._on_proposed)

    def _on_proposed(self, proposal: Proposal) -> None:
        self._plan_s = proposal.plan_ms / 1000
        if self.desk.clock.now_s > proposal.from_s:
            self._ask()
            return
        picked = self.intent.picked if self.intent else None
        if picked is not None and proposal.options:
            # The flight has moved on, so the route that was picked lives on in the one most like it.
            proposal = proposal.choosing(
                min(proposal.options, key=lambda option: abs(option.plan.delay_s - picked.plan.delay_s))
            )
        self._show(proposal)
        self._ask_extras()
        if self._is_behind or proposal.lacks_options:
            self._ask(route_first=False)

    def _show(self, proposal: Proposal) -> None:
        self._patience.stop()
        self.proposal, self.preview = proposal, ()
        text = reading(proposal, self.desk.clock.now_s)
        detail = " | ".join(
            part for part in (text.body, text.figures, text.warning, *text.clearances) if part
        )
        detail = detail.replace(";\n", "; ").replace("\n", " | ")
        if detail != self._shown:
            self._shown = detail
            kind = "probe" if proposal.kind == "probe" else "advice"
            self.desk.exercise.record(kind, self.desk.selected or "", detail)
        self.changed.emit()
        self._explain()

    def _ask_extras(self) -> None:
        if self.intent is None or self.proposal is None or self.proposal.kind != "advice":
            return
        request = self._request(self.intent)
        if not self.proposal.failed:
            self.remedies = None
        if self._helper.is_busy:
            return
        if self.proposal.failed and self.proposal.cleared:
            self._helper.submit(lambda cancel: proposals.ways_out(request, cancel), self._on_remedies)
        elif self.wants_alternatives:
            free = replace(request, level=None, speed_kt=None)
            self._helper.submit(lambda cancel: proposals.level_and_speed(free, cancel), self._on_alternatives)

    def _on_remedies(self, remedies: tuple[tuple[Remedy, Proposal], ...]) -> None:
        self.remedies = remedies
        self.changed.emit()

    def _on_alternatives(self, alternatives: tuple[Offer, ...]) -> None:
        self.alternatives = alternatives
        self.changed.emit()

    def _explain(self) -> None:
        if self.intent is None or self.proposal is None:
            return
        request, overlays = self.proposal.request, self.desk.preferences.overlays
        if request is None:
            self._explainer.cancel()
            self._question = None
            self._on_explained(Explanation())
            return
        step: int | None = self.step
        if self.proposal.kind == "probe":
            request, step = replace(request, pinned=request.pinned[: self.intent.viewpoint]), None
        question = Question(request, step, "opened" in overlays, "ring" in overlays, "travel" in overlays)
        if question != self._question:
            self._question, last = question, self.explanation
            self._explainer.submit(lambda cancel: explain(question, last, cancel), self._on_explained)
            if last.question and last.question.request != request and not self._overlay_patience.isActive():
                self._overlay_patience.start()

    def _on_explained(self, explanation: Explanation) -> None:
        self._overlay_patience.stop()
        self.explanation = explanation
        self.explained.emit()
