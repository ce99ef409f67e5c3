"""The events of one run, and the table that they are exported as."""

import time
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from psygnal import Signal

from atc_desktop.exercise.clock import Clock
from atc_desktop.exercise.run.events import UNSET_S, Event


class Row(NamedTuple):
    wall_s: float
    time_s: float
    kind: str
    callsign: str
    detail: str


class Log:
    """The events of a run. Any `recovered_rows`, left of the run before a crash, open its table."""

    added = Signal(Event)

    def __init__(self, clock: Clock) -> None:
        self.events: list[Event] = []
        self.recovered_rows: Sequence[Row] = ()
        self._clock = clock

    def add(self, event: Event) -> None:
        self.events.append(self.stamped(event))
        self.added.emit(event)

    def stamped(self, event: Event) -> Event:
        event.wall_s = round(time.time(), 3)
        event.time_s = float(self._clock.now_s if event.time_s == UNSET_S else event.time_s)
        return event

    @property
    def rows(self) -> list[Row]:
        own = (Row(e.wall_s, e.time_s, e.kind, e.callsign, e.detail) for e in self.events if e.kind)
        return [*self.recovered_rows, *(row for row in own if row.kind != "open" or not self.recovered_rows)]

    def table(self) -> list[tuple[str | float, ...]]:
        """The log as the rows that are exported, under a header."""
        return [
            ("utc", "time_s", "event", "callsign", "detail"),
            *((utc_text(r.wall_s), round(r.time_s, 1), r.kind, r.callsign, r.detail) for r in self.rows),
        ]


def utc_text(wall_s: float) -> str:
    return datetime.fromtimestamp(wall_s, UTC).isoformat("T", "milliseconds")
