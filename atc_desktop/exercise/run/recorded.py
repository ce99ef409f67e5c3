"""A log arranged by the time of the exercise."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple, TypeVar

from atc_desktop.exercise.run.events import Event, SegmentEnd, SegmentStart, SettingsChanged, Start
from atc_desktop.exercise.run.log_file import read_log
from atc_desktop.exercise.run.scenario_changes import ScenarioHistory
from atc_desktop.formats.parsing.text import errors_at, printable

Kind = TypeVar("Kind", bound=Event)


class Segment(NamedTuple):
    """A period that was flown from `from_s` until `until_s`, with the events at indices `first` to `last`."""

    from_s: float
    until_s: float
    first: int
    last: int


class RecordedRun:
    """A run's events by time. Where the clock was set back, the later flying of a period counts."""

    def __init__(self, events: Sequence[Event]) -> None:
        assert isinstance(events[0], Start)
        self.events = events
        self.start = events[0]
        starts = [index for index, event in enumerate(events) if isinstance(event, SegmentStart)]
        self.segments = [self._segment(first) for first in starts]
        self._indices: dict[type[Event], list[int]] = {}

    def _segment(self, first: int) -> Segment:
        """The segment that starts at an index. One that a crash left open ends with the log."""
        events = self.events
        ends = (index for index in range(first, len(events)) if isinstance(events[index], SegmentEnd))
        last = next(ends, len(events) - 1)
        return Segment(events[first].time_s, max(events[first].time_s, events[last].time_s), first, last)

    @cached_property
    def span_s(self) -> tuple[float, float]:
        if not self.segments:
            return self.start.time_s, self.start.time_s
        from_s = min(segment.from_s for segment in self.segments)
        return from_s, max(segment.until_s for segment in self.segments)

    @property
    def periods_s(self) -> list[tuple[float, float]]:
        """The periods that were flown, in order and joined where they meet."""
        periods: list[tuple[float, float]] = []
        for from_s, until_s, *_ in sorted(self.segments):
            if periods and from_s <= periods[-1][1]:
                periods[-1] = periods[-1][0], max(periods[-1][1], until_s)
            else:
                periods.append((from_s, until_s))
        return periods

    @cached_property
    def _ordered_times_s(self) -> dict[Segment, list[float]]:
        """The times of each segment's events, raised where needed so that they never fall.

        What is measured is logged a moment after it happened, so times can be slightly out of order.
        """
        return {
            segment: list(accumulate((e.time_s for e in self.events[segment.first : segment.last + 1]), max))
            for segment in self.segments
        }

    def index_at(self, time_s: float) -> int:
        """The index of the last event by a time. A skipped period gets that of the period before it."""
        begun = [segment for segment in self.segments if segment.from_s <= time_s]
        if not begun:
            return len(self.events) - 1 if not self.segments else self.segments[0].first
        flown = [segment for segment in begun if time_s <= segment.until_s]
        segment = flown[-1] if flown else max(begun, key=lambda segment: segment.until_s)
        return segment.first + bisect_right(self._ordered_times_s[segment], time_s) - 1

    def until(self, kind: type[Kind], index: int) -> list[Kind]:
        """The events of a kind, up to the one at an index."""
        indices = self._indices_of(kind)
        return [self.events[i] for i in indices[: bisect_right(indices, index)]]  # type: ignore[misc]

    def last(self, kind: type[Kind], index: int) -> Kind | None:
        """The latest event of a kind, up to the one at an index."""
        indices = self._indices_of(kind)
        count = bisect_right(indices, index)
        return self.events[indices[count - 1]] if count else None  # type: ignore[return-value]

    def setup_at(self, index: int) -> Start | SettingsChanged:
        """The event that gives the settings and the reaction time in force."""
        return self.last(SettingsChanged, index) or self.start

    def _indices_of(self, kind: type[Event]) -> list[int]:
        if kind not in self._indices:
            self._indices[kind] = [i for i, event in enumerate(self.events) if isinstance(event, kind)]
        return self._indices[kind]

    @cached_property
    def counted(self) -> list[Event]:
        """All the events, except those of a segment at times that were flown again later."""
        replaced: set[int] = set()
        for number, segment in enumerate(self.segments):
            for later in self.segments[number + 1 :]:
                if later.from_s < segment.until_s and segment.from_s < later.until_s:
                    from_s = -math.inf if later.from_s <= segment.from_s else later.from_s
                    indices = range(segment.first, segment.last + 1)
                    replaced.update(i for i in indices if from_s < self.events[i].time_s <= later.until_s)
        return [event for index, event in enumerate(self.events) if index not in replaced]


def read_run(path: str | Path) -> RecordedRun:
    """Read a run from its log, and check every scenario in it, so that a replay cannot fail halfway."""
    events = read_log(path)
    with errors_at(printable(str(path))):
        ScenarioHistory(events).check()
    return RecordedRun(events)
