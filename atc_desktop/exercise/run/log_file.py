"""A log as JSON lines: written event by event, so that a crash loses nothing, and read back."""

import os
import re
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

import msgspec
import numpy as np

from atc_desktop.exercise.run.events import FORMAT, AnyEvent, End, Event, SettingsChanged, Start
from atc_desktop.exercise.run.log import Log
from atc_desktop.formats.parsing.text import errors_at, printable
from atc_desktop.model.errors import InputError
from atc_desktop.model.folders import state_folder
from atc_desktop.model.limits import MAX_TIME_S, require_at_most, require_between
from atc_desktop.model.settings import Settings

MAX_BYTES = 300_000_000
_LATEST_WALL_S = 1e11
_DECODER = msgspec.json.Decoder(AnyEvent)


class _Format(msgspec.Struct):
    event: str
    format: int


class _LoggedSettings(msgspec.Struct):
    settings: dict[str, msgspec.Raw]


def _plain(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    raise NotImplementedError(type(value))


def log_bytes(events: Iterable[Event]) -> bytes:
    return b"".join(map(_line, events))


def _line(event: Event) -> bytes:
    try:
        return msgspec.json.encode(event, enc_hook=_plain, order="deterministic") + b"\n"
    except UnicodeError:  # the name of a file may hold bytes that are no characters
        return _line(msgspec.structs.replace(event, detail=event.detail.encode(errors="replace").decode()))


class LogWriter:
    """Keeps a file up with a log. After a failure it calls `on_failed` once, and writes no more."""

    def __init__(self, log: Log, file: BinaryIO, on_failed: Callable[[InputError], object]) -> None:
        self.path = Path(file.name)
        self._log, self._file, self._on_failed = log, file, on_failed
        log.added.connect(self._write)
        for event in log.events:
            self._write(event)

    def close(self) -> None:
        self._log.added.disconnect(self._write, missing_ok=True)
        with suppress(OSError, ValueError), self._file:
            os.fsync(self._file.fileno())

    def _write(self, event: Event) -> None:
        if self._file.closed:
            return
        try:
            self._file.write(_line(event))
            self._file.flush()
        except OSError as error:
            self.close()
            self._on_failed(_cannot_write(self.path, error))


def create_log_file(folder: Path, name: str) -> BinaryIO:
    """Create a log file that replaces no other: `name.jsonl`, or else `name-2.jsonl` and so on."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for number in count(1):
            with suppress(FileExistsError):
                return (folder / f"{name}{f'-{number}' * (number > 1)}.jsonl").open("xb")
    except OSError as error:
        raise _cannot_write(folder, error) from None
    raise AssertionError


def create_run_file(scenario_name: str, folder: Path | None = None) -> BinaryIO:
    """Create a log file named by the time and the scenario, by default among the user's runs."""
    name = re.sub(r"[^a-z0-9]+", "-", scenario_name.lower())[:40].strip("-")
    return create_log_file(folder or runs_folder(), f"{time.strftime('%Y-%m-%d-%H%M%S')}-{name or 'run'}")


def append_event(path: Path, event: Event) -> None:
    """Add an event to the log of a run that has ended, at the time of its end.

    A line that a crash cut short stays, and is closed.
    """
    event.time_s, event.wall_s = read_log(path)[-1].time_s, round(time.time(), 3)
    try:
        is_cut = not path.read_bytes().endswith(b"\n")
        with path.open("ab") as file:
            file.write(b"\n" * is_cut + _line(event))
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise _cannot_write(path, error) from None


def runs_folder() -> Path:
    return state_folder() / "runs"


def _cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot write {printable(str(path))}: {error.strerror or error}")


def read_log(path: str | Path) -> list[Event]:
    """The events of a log file, from its `Start`. An event that a crash cut short is left out."""
    with errors_at(printable(str(path))):
        try:
            if not Path(path).is_file():
                raise InputError("there is no such file")
            require_at_most("bytes", Path(path).stat().st_size, MAX_BYTES)
            data = Path(path).read_bytes().removeprefix(b"\xef\xbb\xbf")
        except OSError as error:
            raise InputError(f"it cannot be read: {error.strerror}") from None
        numbered = [
            (number, line) for number, line in enumerate(data.splitlines(), 1) if line.strip(b" \t\0")
        ]
        _require_known_format(numbered[0][1] if numbered else b"")
        events: list[Event] = []
        for number, line in numbered:
            try:
                events.append(_event(line))
            except (msgspec.DecodeError, UnicodeError, RecursionError, InputError) as error:
                # Only answers are added to a log after a crash, and only if its run had ended.
                is_unfinished = number == numbered[-1][0] and not data.endswith(b"\n")
                may_be_cut = is_unfinished or any(isinstance(each, End) for each in events)
                if not (events and may_be_cut and _is_cut_short(line)):
                    raise InputError(f"line {number}: {printable(str(error))[:200]}") from None
        if sum(isinstance(event, Start) for event in events) > 1:
            raise InputError("it holds more than one run")
        return events


def _is_cut_short(line: bytes) -> bool:
    try:
        msgspec.json.decode(line)
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        return line.startswith(b"{")
    return False


def _event(line: bytes) -> Event:
    line = line.rstrip(b"\0")
    event: Event = _DECODER.decode(line)
    if isinstance(event, Start | SettingsChanged):
        # An addition that came after the log was written was off, whatever its default is now.
        logged = msgspec.json.decode(line, type=_LoggedSettings).settings
        event.settings = Settings.as_published(
            **{name: value for name, value in vars(event.settings).items() if name in logged}
        )
    require_between("time_s", event.time_s, -MAX_TIME_S, 2 * MAX_TIME_S)
    require_between("wall_s", event.wall_s, 0, _LATEST_WALL_S)
    return event


def _require_known_format(line: bytes) -> None:
    try:
        first = msgspec.json.decode(line, type=_Format)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        if re.match(rb'\s*\{\s*"event"\s*:\s*"start"', line):
            raise InputError(f"line 1: {printable(str(error))[:200]}") from None
        first = None
    if first is None or first.event != "start":
        raise InputError('it is not the log of a run, which is JSON lines that begin with a "start" event')
    if first.format != FORMAT:
        raise InputError(f"it has log format {first.format}, and this version reads format {FORMAT}")
