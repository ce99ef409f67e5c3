"""What was read from a file, and what was skipped or repaired, with similar problems grouped."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from atc_desktop.formats.parsing.text import printable
from atc_desktop.model.errors import InputError
from atc_desktop.model.words import counted

FilePlace = int | str  # a line number, or words such as "feature 3"

REPEATED_POINT_MESSAGE = "a point was there twice in a row"
_SHOWN_PLACES = 5
_SHOWN_DETAILS = 3
_NUMBERED = re.compile(r"(.+) (\d+)")
_NUMBERS = re.compile(r"-?\d[\d,.]*")


@dataclass
class _ProblemGroup:
    verb: str
    noun: str
    cause: str
    count: int = 0
    places: list[FilePlace] = field(default_factory=list)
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
            f"{word}{'s' * (len(values) > 1)} {', '.join(map(str, sorted(values)))}"
            for word, values in numbers.items()
        ]
        where = ", ".join(places) + (", …" if self.count > _SHOWN_PLACES else "")
        details = ", ".join(self.details[:_SHOWN_DETAILS]) + (", …" * (len(self.details) > _SHOWN_DETAILS))
        head = f"{self.verb} {counted(self.count, self.noun)}" + (f" ({where})" if places else "")
        cause = re.sub("^it ", "each ", self.cause) if self.count > 1 else self.cause
        return ": ".join(filter(None, (head, cause, details)))


@dataclass
class Summary:
    """In a problem's message, what comes before a colon is its kind, and what follows is an example."""

    _remarks: dict[str, None] = field(default_factory=dict)
    _groups: dict[tuple[str, ...], _ProblemGroup] = field(default_factory=dict)

    def add_remark(self, remark: str) -> None:
        self._remarks[remark] = None

    def skipped(self, noun: str, message: str, *places: FilePlace) -> None:
        self.add("Skipped", noun, message, places)

    def repaired(self, noun: str, message: str, *places: FilePlace) -> None:
        self.add("Repaired", noun, message, places)

    def add(
        self, verb: str, noun: str, message: str, places: Sequence[FilePlace], count: int = 0, name: str = ""
    ) -> None:
        """`name` is that of the item, and is left out when messages are compared for grouping."""
        cause, _, detail = message.partition(": ")
        kind = _NUMBERS.sub("", cause.replace(f" {name}", "") if name else cause)
        group = self._groups.setdefault((verb, noun, kind), _ProblemGroup(verb, noun, cause))
        group.count += count or len(places) or 1
        for place in places[: _SHOWN_PLACES - len(group.places)]:
            if place not in group.places:
                group.places.append(place)
        if detail and detail not in group.details and len(group.details) <= _SHOWN_DETAILS:
            group.details.append(detail)

    @contextmanager
    def skipping(self, noun: str, place: FilePlace, name: str = "") -> Iterator[None]:
        """Records an input error in the block as a skipped item, and carries on."""
        try:
            yield
        except InputError as error:
            self.add("Skipped", noun, str(error), [place], name=name)

    @property
    def problems(self) -> list[str]:
        return [printable(group.text()) for group in self._groups.values()]

    @property
    def lines(self) -> list[str]:
        return [*map(printable, self._remarks), *self.problems]


def place_text(place: FilePlace) -> str:
    return f"line {place}" if isinstance(place, int) else place
