"""The study's CSV file: a row for each run, written as it ends, so that the study can be resumed."""

import csv
import io
from collections.abc import Iterable
from dataclasses import fields
from functools import cache
from pathlib import Path

import msgspec

from atc_desktop.model.errors import InputError
from atc_desktop.model.settings import Settings
from atc_desktop.study.design import Run, ScenarioKey
from atc_desktop.study.outcome import Outcome

_SETTINGS_COLUMNS = tuple(field.name for field in fields(Settings))
COLUMNS = ("version", *ScenarioKey._fields, *_SETTINGS_COLUMNS, *Outcome._fields)
_START_AFRESH_ADVICE = "choose another folder, or remove the file to start afresh"


class ResultsFile:
    """Rows carry the program's `version`, so that the results of two planners are never mixed."""

    def __init__(self, path: Path, version: str) -> None:
        self.path, self._version = path, version
        self.outcomes: dict[Run, Outcome] = {}
        header = _csv_bytes([COLUMNS])
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("a+b") as file:
                file.seek(0)
                data = file.read()
                if not header.startswith(data[: len(header)]):
                    raise InputError(f"{path} is not as the study wrote it: {_START_AFRESH_ADVICE}")
                # An interruption can leave half a row at the end.
                complete_rows = data[: data.rfind(b"\n") + 1]
                self._read(complete_rows)
                file.truncate(len(complete_rows))
                if not complete_rows:
                    file.write(header)
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from None

    def add(self, outcomes: dict[Run, Outcome]) -> None:
        rows = (
            (self._version, *run.scenario_key, *_settings_cells(run.settings), *outcome)
            for run, outcome in outcomes.items()
        )
        try:
            with self.path.open("ab") as file:
                file.write(_csv_bytes(rows))
        except OSError as error:
            raise InputError(f"cannot write {self.path}: {error.strerror}") from None
        self.outcomes.update(outcomes)

    def _read(self, data: bytes) -> None:
        first_setting, first_outcome = COLUMNS.index(_SETTINGS_COLUMNS[0]), COLUMNS.index(Outcome._fields[0])
        for number, line in enumerate(data.decode(errors="replace").splitlines()[1:], start=2):
            row = line.split(",")
            try:
                scenario_key = msgspec.convert(row[1:first_setting], ScenarioKey, strict=False)
                settings = _settings_from_cells(tuple(row[first_setting:first_outcome]))
                outcome = msgspec.convert(
                    [cell or None for cell in row[first_outcome:]], Outcome, strict=False
                )
            except (ValueError, msgspec.ValidationError):
                raise InputError(f"{self.path}: line {number} is damaged: {_START_AFRESH_ADVICE}") from None
            if row[0] != self._version:
                raise InputError(f"{self.path} was written by another version: {_START_AFRESH_ADVICE}")
            self.outcomes[Run(scenario_key, settings)] = outcome


def _csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def _settings_cells(settings: Settings) -> list[object]:
    return [
        "+".join(settings.resolve) if name == "resolve" else getattr(settings, name)
        for name in _SETTINGS_COLUMNS
    ]


@cache
def _settings_from_cells(cells: tuple[str, ...]) -> Settings:
    values = dict(zip(_SETTINGS_COLUMNS, cells, strict=True))
    return msgspec.convert({**values, "resolve": values["resolve"].split("+")}, Settings, strict=False)
