"""What was read from a file, and what was skipped or repaired, with like problems as one entry."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from atc_desktop.formats.parsing.text import printable
from atc_desktop.model.errors import InputError
from atc_desktop.model.words import counted

Place = int | str  # a line number, or words such as "feature 3"

REPEATED_POINT = "a point was there twice in a row"
_SHOWN_PLACES = 5
_SHOWN_DETAILS = 3
_NUMBERED = re.compile(r"(.+) (\d+)")
_FIGURES = re.compile(r"-?\d[\d,.]*")


@dataclass
class _Entry:
    verb: str
    thing: str
    cause: str
    count: int = 0
    places: list[Place] = field(default_factory=list)
    details: list[str] = field(default_factory=list)

    def text(self) -> str:
        numbers: dict[str, list[int]] = {}
        places = []
        for text in map(place_text, self.places):
            if numbered := _NUMBERED.fullmatch(text):
                numbers.setdefault(numbered[1], []).append(int(numbered[2]))
            else:
                places.append(text)
        places += [
            f"{word}{'s' * (len(own) > 1)} {', '.join(map(str, sorted(own)))}"
            for word, own in numbers.items()
        ]
        where = ", ".join(places) + (", …" if self.count > _SHOWN_PLACES else "")
        details = ", ".join(self.details[:_SHOWN_DETAILS]) + (", …" * (len(self.details) > _SHOWN_DETAILS))
        head = f"{self.verb} {counted(self.count, self.thing)}" + (f" ({where})" if places else "")
        cause = re.sub("^it ", "each ", self.cause) if self.count > 1 else self.cause
        return ": ".join(filter(None, (head, cause, details)))


@dataclass
class Summary:
    """In a problem's message, what comes before a colon is its kind, and what follows is an example."""

    _remarks: dict[str, None] = field(default_factory=dict)
    _entries: dict[tuple[str, ...], _Entry] = field(default_factory=dict)

    def say(self, remark: str) -> None:
        self._remarks[remark] = None

    def skipped(self, thing: str, message: str, *places: Place) -> None:
        self.add("Skipped", thing, message, places)

    def repaired(self, thing: str, message: str, *places: Place) -> None:
        self.add("Repaired", thing, message, places)

    def add(
        self, verb: str, thing: str, message: str, places: Sequence[Place], count: int = 0, name: str = ""
    ) -> None:
        """`name` is that of the thing, where the message holds it."""
        cause, _, detail = message.partition(": ")
        kind = _FIGURES.sub("", cause.replace(f" {name}", "") if name else cause)
        entry = self._entries.setdefault((verb, thing, kind), _Entry(verb, thing, cause))
        entry.count += count or len(places) or 1
        for place in places[: _SHOWN_PLACES - len(entry.places)]:
            if place not in entry.places:
                entry.places.append(place)
        if detail and detail not in entry.details and len(entry.details) <= _SHOWN_DETAILS:
            entry.details.append(detail)

    @contextmanager
    def skipping(self, thing: str, place: Place, name: str = "") -> Iterator[None]:
        """An input error in the block costs only this one thing."""
        try:
            yield
        except InputError as error:
            self.add("Skipped", thing, str(error), [place], name=name)

    @property
    def problems(self) -> list[str]:
        return [printable(entry.text()) for entry in self._entries.values()]

    @property
    def lines(self) -> list[str]:
        return [*map(printable, self._remarks), *self.problems]


def place_text(place: Place) -> str:
    return f"line {place}" if isinstance(place, int) else place
