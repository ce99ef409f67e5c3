"""Text on its way in and out: encodings, messages, safe cells and saves that cannot be half done."""

import codecs
import csv
import io
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from difflib import get_close_matches
from pathlib import Path

from atc_desktop.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?([eE][+-]?\d+)?")


def marked_encoding(data: bytes) -> str:
    """From the byte-order mark, or from the zero bytes of UTF-16 without one. Otherwise UTF-8."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    half = len(data[:200]) // 4
    if data[1:200:2].count(0) > half:
        return "utf-16-le"
    return "utf-16-be" if data[0:200:2].count(0) > half else "utf-8"


@contextmanager
def at(place: str) -> Iterator[None]:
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
    return f"; did you mean {quoted(names[nearest[0]])}?" if nearest else ""


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 'es' if thing.endswith('x') else 's'}"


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


def write_atomically(path: str | Path, data: bytes) -> None:
    """The file is afterwards either wholly new or just as it was."""
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise InputError(f"cannot write {path}: it is not an ordinary file")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        draft = target.with_name(f".{secrets.token_hex(6)}.part")
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
