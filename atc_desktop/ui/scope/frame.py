"""Everything that the layers draw, gathered once for each frame."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from PySide6.QtCore import QPointF

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.advising.explanation import Explanation
from atc_desktop.exercise.advising.influences import Influence
from atc_desktop.exercise.advising.insight import Insight
from atc_desktop.exercise.advising.proposal import Proposal, ProposedRoute
from atc_desktop.exercise.aids import Aids
from atc_desktop.exercise.alerts import SOON_S, Alert
from atc_desktop.exercise.clearing.later import NextInstruction
from atc_desktop.exercise.exit_levels import LevelNeed
from atc_desktop.exercise.forecast import Forecast
from atc_desktop.exercise.preferences import Preferences
from atc_desktop.exercise.traffic import ABOUT_TO_ENTER_S, FlownTraffic, TrafficPicture, level_range_of
from atc_desktop.model.airspace import Area
from atc_desktop.model.units import Point
from atc_desktop.planner import WholeRoutes
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario
from atc_desktop.ui import theme
from atc_desktop.ui.scope.viewport import Viewport

# An end of the range-and-bearing line: a point, or the callsign of an aircraft that it follows.
RangeLineEnd = Point | str


@dataclass
class PointerState:
    """What the mouse is doing to the picture. None of it is part of the exercise.

    `blocking_callsign` is the flight whose conflict zone is under the mouse, or whose margin is, if the mouse
    `is_over_margin`. `drawn_corners` are those of a no-fly zone that is being drawn.
    """

    cursor: QPointF | None = None
    hovered_callsign: str | None = None
    blocking_callsign: str | None = None
    is_over_margin: bool = False
    tip: str = ""
    range_line: tuple[RangeLineEnd, RangeLineEnd] | None = None
    drawn_corners: tuple[Point, ...] = ()
    dragged_no_fly_zone: Area | None = None

    @property
    def highlight(self) -> tuple[str | None, str | None, bool]:
        return self.hovered_callsign, self.blocking_callsign, self.is_over_margin


@dataclass(frozen=True, eq=False)
class Frame:
    """`picture` is the traffic now, and `look_ahead_picture` at the time on the look-ahead slider."""

    viewport: Viewport
    pointer: PointerState
    scenario: Scenario
    preferences: Preferences
    aids: Aids
    traffic: FlownTraffic
    picture: TrafficPicture
    look_ahead_picture: TrafficPicture | None
    alerts: tuple[Alert, ...]
    selected_callsign: str | None
    selected_alert: Alert | None
    selected_no_fly_zone: Area | None
    proposal: Proposal | None
    editable_corners: tuple[Point, ...]
    preview: tuple[ProposedRoute, ...]
    explanation: Explanation
    wind_level: float
    forecast: Forecast
    instructions_to_come: Callable[[Flight], list[NextInstruction]]
    whole_routes: WholeRoutes | None
    lit_influence: Influence | None
    need_of: dict[str, LevelNeed]

    @classmethod
    def of(cls, adviser: Adviser, insight: Insight, viewport: Viewport, pointer: PointerState) -> Self:
        position = adviser.position
        traffic, now_s = position.forecast.traffic, position.clock.now_s
        # The level filter never hides an aircraft that is selected, in an alert, pressed for a level, or
        # causing the conflict zone under the mouse.
        always_shown = frozenset(
            (
                position.selected_callsign or "",
                pointer.blocking_callsign or "",
                *(name for a in position.alerts for name in a.callsigns),
                *(need.callsign for need in position.level_needs if need.is_pressing(now_s)),
            )
        )
        return cls(
            viewport,
            pointer,
            position.scenario,
            position.preferences,
            position.aids,
            traffic,
            traffic.picture(now_s, position.level_filter, always_shown, ABOUT_TO_ENTER_S),
            traffic.picture(now_s + position.look_ahead_s, position.level_filter, always_shown)
            if position.look_ahead_s
            else None,
            position.alerts,
            position.selected_callsign,
            next((alert for alert in position.alerts if alert.pair == position.selected_pair), None),
            position.selected_no_fly_zone,
            adviser.proposal,
            adviser.editable_corners,
            adviser.preview,
            adviser.explainer.explanation,
            position.wind_level,
            position.forecast,
            position.instructions_to_come,
            insight.whole_routes,
            insight.lit,
            {need.callsign: need for need in position.level_needs},
        )

    @property
    def now_s(self) -> float:
        return self.picture.time_s

    @property
    def look_ahead_time_s(self) -> float:
        """The time on the look-ahead slider, at which no-fly zones are shown."""
        return (self.look_ahead_picture or self.picture).time_s

    @cached_property
    def alert_of(self) -> dict[str, Alert]:
        """The most urgent alert of each flight that has one."""
        return {name: alert for alert in reversed(self.alerts) for name in alert.callsigns}

    @cached_property
    def highlighted(self) -> set[str | None]:
        return {
            self.selected_callsign,
            self.pointer.hovered_callsign,
            self.pointer.blocking_callsign,
            self.lit_influence and self.lit_influence.name,
            *(self.selected_alert.callsigns if self.selected_alert else ()),
        }

    @cached_property
    def level_range(self) -> tuple[float, float]:
        """The range of levels of the selected flight, or else of all, on routes cleared or proposed."""
        routes = (*(self.proposal.routes if self.proposal else ()), *self.preview)
        cleared = self.traffic.level_range
        if self.selected_callsign in self.traffic.trajectories:
            cleared = level_range_of([self.traffic.trajectories[self.selected_callsign]])
        low, high = level_range_of(route.flown for route in routes)
        return min(low, cleared[0]), max(high, cleared[1])

    @property
    def blocking_colour(self) -> str:
        return theme.RISK if self.pointer.is_over_margin else theme.RED

    @cached_property
    def aside(self) -> set[str]:
        """The flights with no alert that have yet to enter, or keep to other levels than the selected one."""
        apart = self.traffic.vertically_apart(*self.level_range) if self.selected_callsign else frozenset()
        now_s = self.now_s
        entering = {flight.callsign for flight in self.picture.flights if flight.start_s > now_s}
        pressed = {callsign for callsign, need in self.need_of.items() if need.is_pressing(now_s)}
        return (entering | apart) - self.alert_of.keys() - pressed

    def flight_colour(self, flight: Flight) -> str:
        if flight.callsign in self.aside and flight.callsign not in self.highlighted:
            return theme.FAINT
        if flight.clearances:
            return theme.BLUE
        return theme.WHITE if flight.callsign in self.highlighted else theme.TEXT


def need_colour(need: LevelNeed, now_s: float) -> str:
    return theme.YELLOW if need.is_urgent(now_s) else theme.EXIT_LEVEL


def alert_colour(alert: Alert) -> str:
    if alert.is_risk:
        return theme.RISK
    return theme.RED if alert.is_urgent else theme.AMBER if alert.in_s <= SOON_S else theme.QUIET_AMBER
