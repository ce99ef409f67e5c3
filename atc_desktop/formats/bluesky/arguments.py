"""The arguments of a command, in BlueSky's units."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

from atc_desktop.formats.parsing import values
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_LEVEL, MAX_SPEED_KT, require_between
from atc_desktop.model.units import Point, calibrated_to_kt, mach_to_kt

_LATITUDE = re.compile(r"""[NS]?[-+]?[\d.][\d.'"°]*(E-\d+)?[NS]?""")


class Position(NamedTuple):
    """`lonlat` is None for a name that the file does not define."""

    name: str | None
    lonlat: Point | None


class Speed(NamedTuple):
    """A Mach number, or knots of calibrated airspeed."""

    value: float
    is_mach: bool

    @classmethod
    def calibrated(cls, true_kt: float, level: float) -> Self:
        low, high = 0.0, 2.0 * MAX_SPEED_KT
        while high - low > 1e-9:
            middle = (low + high) / 2
            low, high = (middle, high) if calibrated_to_kt(middle, level) < true_kt else (low, middle)
        return cls(high, False)

    def true_kt(self, level: float) -> float:
        return mach_to_kt(self.value, level) if self.is_mach else calibrated_to_kt(self.value, level)


class Arguments:
    """Hands out upper-case words in turn. A word that is left out is empty."""

    def __init__(self, words: Sequence[str], fixes: Mapping[str, Point]) -> None:
        self._remaining = list(reversed(words))
        self._fixes = fixes

    def __len__(self) -> int:
        return len(self._remaining)

    def peek(self) -> str:
        return self._remaining[-1] if self._remaining else ""

    def optional(self) -> str:
        return self._remaining.pop() if self._remaining else ""

    def word(self, what: str) -> str:
        if word := self.optional():
            return word
        raise InputError(f"it lacks {what}")

    def number(self, what: str) -> float:
        return values.number(self.word(what))

    def position(self) -> Position:
        word = self.word("a position")
        if word not in self._fixes and _LATITUDE.fullmatch(word[:50]):
            return Position(None, values.position(word, self.word("a longitude")))
        return Position(values.clean_name(word), self._fixes.get(word))

    def lonlat(self) -> Point:
        name, lonlat = self.position()
        if lonlat is None:
            raise InputError(f"unknown fix: {quoted(name)}")
        return lonlat

    def heading_deg(self) -> float:
        word = self.word("a heading")
        if "M" in word:
            raise InputError(f"magnetic headings are not read: {quoted(word)}")
        return values.number(word.strip("T")) % 360

    def altitude_fl(self) -> float | None:
        word = self.optional()
        return values.level(word, "ft") if word else None

    def flight_level(self) -> float | None:
        """An altitude at which an aircraft can be."""
        level = self.altitude_fl()
        if level is not None:
            require_between("a flight level", level, 0, MAX_LEVEL)
        return level

    def speed(self) -> Speed | None:
        word = self.optional()
        if not word:
            return None
        mach = values.mach(word)
        value = values.number(word) if mach is None else mach
        if mach is not None or 0.1 < value < 1:
            require_between("a Mach number", value, 0.1, 3)
            return Speed(value, True)
        require_between("a speed in knots", value, 1, MAX_SPEED_KT)
        return Speed(value, False)
