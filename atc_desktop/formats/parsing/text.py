"""Text on its way out: messages, unique names and safe CSV cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_NAME_LENGTH

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?([eE][+-]?\d+)?")


@contextmanager
def errors_at(place: str) -> Iterator[None]:
    """Put a place, such as a file or a line, in front of any input error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quoted(value: object) -> str:
    """Something from a file, short and harmless enough to show in a message."""
    text = printable(str(value)[:61])
    return f'"{text[:60]}…"' if len(text) > 60 else f'"{text}"'


def printable(text: str) -> str:
    """One line, with nothing in it that a terminal would obey."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message that offers the nearest known name, if any is near."""
    names = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold()[:100], names, n=1)
    return f" (did you mean {quoted(names[nearest[0]])}?)" if nearest else ""


class UniqueNames:
    """Hands out names, with a number after any that is already taken."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._last_number = dict.fromkeys(taken, 1)

    def take(self, name: str) -> str:
        unique = name
        while unique in self._last_number:
            self._last_number[name] += 1
            unique = f"{name[: MAX_NAME_LENGTH - 10]}-{self._last_number[name]}"
        self._last_number[unique] = 1
        return unique


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front. None is left empty."""
    out = io.StringIO()
    csv.writer(out).writerows([_safe_cell(cell) for cell in row] for row in rows)
    return out.getvalue()


def _safe_cell(cell: object) -> object:
    if not isinstance(cell, str) or _PLAIN_NUMBER.fullmatch(cell):
        return cell
    # Where the list separator is a semicolon, a spreadsheet starts a new cell there.
    return ";".join(f"'{part}" if _FORMULA.match(part) else part for part in cell.split(";"))
