"""The timed record of advice shown and actions taken."""

import time
from datetime import UTC, datetime
from typing import NamedTuple


class Event(NamedTuple):
    wall_s: float
    time_s: float
    kind: str
    callsign: str
    detail: str


class Log:
    def __init__(self) -> None:
        self.events: list[Event] = []

    def add(self, time_s: float, kind: str, callsign: str = "", detail: str = "") -> None:
        self.events.append(Event(time.time(), time_s, kind, callsign, detail))

    def rows(self) -> list[tuple[str | float, ...]]:
        """A table, with its header."""
        return [
            ("utc", "time_s", "event", "callsign", "detail"),
            *((_utc_text(e.wall_s), round(e.time_s, 1), e.kind, e.callsign, e.detail) for e in self.events),
        ]


def _utc_text(wall_s: float) -> str:
    return datetime.fromtimestamp(wall_s, UTC).isoformat("T", "milliseconds")
