"""Reads JSON within limits on its size and depth, and finds the line of each item."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import accumulate, islice, repeat

import msgspec
import numpy as np

from atc_desktop.formats.parsing import limits
from atc_desktop.formats.parsing.summary import FilePlace
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.parsing.text_file import TextFile
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import require_at_most

Record = dict[str, object]

# Every number is read as a float, so that no whole number can be too large to use.
_DECODER = json.JSONDecoder(parse_int=float)
_FLAT_RECORDS = msgspec.json.Decoder(list[dict[str, float | str | bool | None]])
_BETWEEN_ITEMS = re.compile(r"[\s,]*")
_ESCAPE = re.compile(rb"\\.")
_BATCH_CHARACTERS = 50_000
_TOO_DEEP_MESSAGE = f"it is nested more than {limits.MAX_NESTING} deep"


def parse(text: str) -> object:
    require_at_most("values", sum(map(text.count, ",[{")), limits.MAX_VALUES)
    if _nesting_depth(text) > limits.MAX_NESTING:
        raise InputError(_TOO_DEEP_MESSAGE)
    try:
        return json.loads(text, parse_int=float, object_pairs_hook=_record_without_repeated_keys)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: {_error_cause(error)}") from None


def _nesting_depth(text: str) -> int:
    marks = _ESCAPE.sub(b"", text.encode()).translate(None, bytes(set(range(256)) - set(b'"[]{}')))
    codes = np.frombuffer(marks, np.uint8)
    brackets = codes[~np.logical_xor.accumulate(codes == ord('"')) & (codes != ord('"'))]
    steps = np.where(np.isin(brackets, list(b"[{")), np.int8(1), np.int8(-1))
    return int(steps.cumsum(dtype=np.int32).max(initial=0))


def _record_without_repeated_keys(pairs: list[tuple[str, object]]) -> Record:
    record = dict(pairs)
    if len(record) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {quoted(key)} is there twice in one object")
    return record


def _error_cause(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos :][:20].strip()
    if not rest or error.msg.startswith("Unterminated"):
        return "the JSON stops short; is the file cut off?"
    return f"not valid JSON at {quoted(rest)} ({error.msg.removesuffix(' at').lower()})"


def item_places(text: str, key: str, noun: str, count: int) -> list[FilePlace]:
    """The line of each item in the list under a key, or at the top. Where they share lines, its number."""
    start = re.search(rf'"{key}"\s*:\s*\[' if key else r"\[", text)
    lines: list[FilePlace] = []
    position, line, counted_to = start.end() if start else len(text), 1, 0
    try:
        for _ in range(count):
            position = _next_item_position(text, position)
            line, counted_to = line + text.count("\n", counted_to, position), position
            if lines and lines[-1] == line:
                break
            lines.append(line)
            position = _DECODER.raw_decode(text, position)[1]
        else:
            return lines
    except json.JSONDecodeError:
        pass  # the key was that of some other list
    return [f"{noun} {number}" for number in range(1, count + 1)]


def _next_item_position(text: str, position: int) -> int:
    gap = _BETWEEN_ITEMS.match(text, position)
    return gap.end() if gap else position


def records(text_file: TextFile) -> Iterator[tuple[int, object]]:
    """The items of one long list, or of JSON lines, each with its line. Only a little is held at a time."""
    chunks = text_file.chunks(2 * limits.MAX_LINE_LENGTH)
    text = next(chunks, "")
    position = _next_item_position(text, 0)
    in_list = text.startswith("[", position)
    position, line, counted_to, has_more, tried_to = position + in_list, 1, 0, True, 0
    while True:
        position = _next_item_position(text, position)
        line, counted_to = line + text.count("\n", counted_to, position), position
        if has_more and len(text) - position < limits.MAX_LINE_LENGTH:
            added = next(chunks, "")
            text, position, counted_to, has_more = text[position:] + added, 0, 0, bool(added)
            tried_to = 0
            continue
        if text.startswith("]", position) if in_list else position == len(text):
            if text[position + 1 :].strip():
                raise InputError(f"line {line}: there is more after the end of the list")
            return
        if position >= tried_to:
            tried_to = text.rfind("}", position, position + _BATCH_CHARACTERS) + 1
            if batch := _flat_records(text[position:tried_to], line):
                yield from batch
                position = tried_to
                continue
            tried_to = position + _BATCH_CHARACTERS
        try:
            item, position = _DECODER.raw_decode(text, position)
        except json.JSONDecodeError as error:
            line += text.count("\n", counted_to, error.pos)
            raise InputError(f"line {line}: {_error_cause(error)}") from None
        except RecursionError:
            raise InputError(f"line {line}: {_TOO_DEEP_MESSAGE}") from None
        yield line, item


def _flat_records(text: str, line: int) -> list[tuple[int, object]]:
    """Many at once, which is far faster. Empty unless the text is whole records with none inside."""
    try:
        items = _FLAT_RECORDS.decode("[" + text.replace("}\n{", "},\n{") + "]")
    except msgspec.DecodeError:
        return []
    before_each = text.split("{")[:-1]
    if len(before_each) != len(items):
        return []
    lines = accumulate(map(str.count, before_each, repeat("\n")), initial=line)
    return list(zip(islice(lines, 1, None), items, strict=True))


def as_record(value: object, what: str) -> Record:
    if not isinstance(value, dict):
        raise InputError(f"{what} must be an object")
    return value


def as_list(value: object, what: str) -> list[object]:
    if not isinstance(value, list):
        raise InputError(f"{what} must be a list")
    return value


def as_json(value: object, what: str) -> object:
    """What a program has made, as it would be read from a file, and so with a file's checks and limits."""
    try:
        text = json.dumps(value, default=_as_json_value)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{what} can hold only what JSON can: {error}") from None
    return parse(text)


def _as_json_value(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"it has a value of type {type(value).__name__}")
