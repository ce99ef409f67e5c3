"""The events of a log. Their names and fields are a file format, which `docs/logs.md` describes."""

import math
from typing import Any, ClassVar, Literal, get_args

import msgspec

from atc_desktop.exercise.aids import Aids
from atc_desktop.exercise.preferences import Overlay
from atc_desktop.model.clearance import InstructionRecord
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import Point

FORMAT = 1
UNSET_S = -math.inf
OwnSource = Literal["route", "drag", "list", "typed", "key", "later"]
Source = Literal["advice", "option", "remedy", "sector", "automatic", "not_vetoed", OwnSource]
OWN_SOURCES = get_args(OwnSource)
When = Literal["during", "after_advice", "after_trial"]
Document = dict[str, Any]


class Event(msgspec.Struct, kw_only=True, omit_defaults=True, tag_field="event"):
    """Something that happened. `time_s` is the exercise's, and `wall_s` counts from 1970.

    The log fills in whichever is left out. An event with a `kind` is also a row of the exported table,
    where `detail` puts it into words.
    """

    row_name: ClassVar[str] = ""
    time_s: float = UNSET_S
    wall_s: float = UNSET_S
    callsign: str = ""
    detail: str = ""

    @property
    def kind(self) -> str:
        return self.row_name


class TrialName(msgspec.Struct, frozen=True):
    """Which trial of an experiment a run is. Training trials are numbered along with the others.

    Conditions are numbered as in the experiment's file.
    """

    experiment: str
    participant: str
    number: int
    condition: str
    scenario: str
    is_training: bool
    condition_number: int


class Start(Event, tag="start"):
    """The start of a run. `scenario` is as in a file, in nautical miles whatever its `coordinates` were."""

    row_name = "open"
    format: int
    version: str
    scenario: Document
    coordinates: Literal["nmi", "lonlat"]
    settings: Settings
    reaction_s: float
    rate: int
    aids: Aids
    overlays: frozenset[Overlay]
    trial: TrialName | None = None
    gives_later_instructions: bool = False


class End(Event, tag="end"):
    """The end of a run, which `is_complete` unless cut short. `delays_s` are of the flights still flying."""

    is_complete: bool
    delays_s: dict[str, float | None]


class ScenarioChanged(Event, tag="scenario"):
    """New values of the scenario's `keys`, flights that are new or changed, and those `removed`."""

    keys: Document = {}
    flights: tuple[Document, ...] = ()
    removed: tuple[str, ...] = ()


class SegmentStart(Event, tag="segment_start"):
    """The start of a segment: a period that was flown without the clock being moved by hand."""


class SegmentEnd(Event, tag="segment_end"):
    pass


class TrafficSample(Event, tag="traffic"):
    """How many aircraft there are, and the closest `pair` since the last sample."""

    aircraft: int
    least_nmi: float | None = None
    pair: tuple[str, str] | None = None


class Entry(Event, tag="entry"):
    pass


class Exit(Event, tag="exit"):
    """A flight has ended. One that `is_on_heading` was never brought back, so it has no delay."""

    delay_s: float | None
    extra_nmi: float | None
    is_on_heading: bool


class AlertRaised(Event, tag="alert_raised"):
    other: str
    is_no_fly_zone: bool
    is_risk: bool
    in_s: float
    closest_nmi: float


class AlertCleared(Event, tag="alert_cleared"):
    other: str
    is_risk: bool


class LossStarted(Event, tag="loss_started"):
    row_name = "loss of separation"
    other: str


class LossEnded(Event, tag="loss_ended"):
    """Separation is regained. `depth_nmi` is how far `least_nmi` is inside the minimum."""

    row_name = "separation regained"
    other: str
    duration_s: float
    least_nmi: float
    depth_nmi: float


class NoFlyZoneEntered(Event, tag="no_fly_zone_entered"):
    row_name = "no-fly zone entered"
    other: str


class NoFlyZoneLeft(Event, tag="no_fly_zone_left"):
    other: str
    duration_s: float


class ExitLevelMissed(Event, tag="exit_level_missed"):
    """A flight has left the sector at a `level` more than 300 ft from its `exit_level`."""

    row_name = "exit level missed"
    level: float
    exit_level: float


class AdviceShown(Event, tag="advice_shown"):
    """Advice came on screen. With no `instructions`, it is that nothing need or can be done."""

    row_name = "advice"
    status: str
    instructions: tuple[InstructionRecord, ...]
    delay_s: float
    least_nmi: float | None


class AdviceChanged(AdviceShown, tag="advice_changed"):
    row_name = "advice changed"


class AdviceAccepted(Event, tag="advice_accepted"):
    source: Source


class AdviceDismissed(Event, tag="advice_dismissed"):
    row_name = "dismiss"


class DrawnRoute(msgspec.Struct, frozen=True):
    """A proposed route, whose `rows` are time, x, y and level."""

    words: str
    rows: list[tuple[float, float, float, float]]


class RoutesProposed(Event, tag="proposal"):
    """The routes that are on screen and not yet given, whether advice or the controller's own."""

    routes: tuple[DrawnRoute, ...]


class ClearanceGiven(Event, tag="clearance"):
    source: Source
    instructions: tuple[InstructionRecord, ...]
    despite_warning: bool = False

    @property
    def kind(self) -> str:
        if self.source == "automatic":
            return "automatic"
        return "clearance" if self.source in OWN_SOURCES and self.source != "route" else "accept"


class Selected(Event, tag="selection"):
    """The selection changed: with no callsign, to nothing. An offer of advice selects a flight by itself."""

    pair: tuple[str, str] | None = None
    is_offer: bool = False

    @property
    def kind(self) -> str:
        return "select" if self.callsign else ""


class Dwell(Event, tag="dwell"):
    """The mouse rested on the conflict zone of an `other` flight, a no-fly zone, or the cell at `point`."""

    target: Literal["conflict_zone", "no_fly_zone", "cell"]
    other: str = ""
    point: Point | None = None
    duration_wall_s: float = 0.0


class SettingsChanged(Event, tag="settings"):
    """All the settings, as they are from now on. `detail` names those that changed."""

    row_name = "settings"
    settings: Settings
    reaction_s: float


class OverlaySwitched(Event, tag="overlay"):
    overlay: Overlay
    is_shown: bool

    @property
    def kind(self) -> str:
        return "show" if self.is_shown else "hide"


class Answer(Event, tag="answer"):
    """A participant's answer. A missed question has no `response_wall_s`; one on advice has a callsign."""

    question: str
    when: When
    rating: int | None = None
    text: str | None = None
    response_wall_s: float | None = None


class Action(Event, tag="action"):
    """An event with no type of its own that is worth a row of the table, such as `pause` or `undo`."""

    action: str

    @property
    def kind(self) -> str:
        return self.action


AnyEvent = (
    Start
    | End
    | ScenarioChanged
    | SegmentStart
    | SegmentEnd
    | TrafficSample
    | Entry
    | Exit
    | AlertRaised
    | AlertCleared
    | LossStarted
    | LossEnded
    | NoFlyZoneEntered
    | NoFlyZoneLeft
    | ExitLevelMissed
    | AdviceShown
    | AdviceChanged
    | AdviceAccepted
    | AdviceDismissed
    | RoutesProposed
    | ClearanceGiven
    | Selected
    | Dwell
    | SettingsChanged
    | OverlaySwitched
    | Answer
    | Action
)
