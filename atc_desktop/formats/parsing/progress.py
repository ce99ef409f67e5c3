"""Reports how far a long import has come, and lets it be cancelled."""

from collections.abc import Callable
from dataclasses import dataclass

from atc_desktop.model.errors import Cancel


@dataclass(frozen=True)
class Progress:
    """The part of a progress bar from `start` to `start + length`. `report` raises if cancelled."""

    callback: Callable[[float], None] | None = None
    cancel: Cancel | None = None
    start: float = 0.0
    length: float = 1.0

    def report(self, share: float) -> None:
        if self.cancel is not None:
            self.cancel.check()
        if self.callback is not None:
            self.callback(self.start + share * self.length)

    def part(self, index: int, count: int) -> "Progress":
        return Progress(
            self.callback, self.cancel, self.start + self.length * index / count, self.length / count
        )
