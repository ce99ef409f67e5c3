"""One participant's folder: which order they have, and how far they have come."""

import hashlib
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import msgspec

from atc_desktop.exercise.run.events import Answer, End, Event, TrialName
from atc_desktop.exercise.run.log_file import create_log_file, read_log
from atc_desktop.exercise.run.scenario_changes import logged_document
from atc_desktop.experiment.design import Experiment, Question, Trial
from atc_desktop.formats.atomic_write import write_atomically
from atc_desktop.formats.parsing.text import printable, quoted
from atc_desktop.model.errors import InputError
from atc_desktop.model.settings import Settings

RECORD_NAME = "participant.json"
_MOST_RECORD_BYTES = 1_000_000
# Those of a record that names none, in the order of its digest. Never add to them.
_FIRST_SETTING_NAMES = (
    *("search", "detector", "grid_nmi", "max_waypoints", "weight", "separation_nmi", "max_delay_s"),
    *("max_turn_deg", "min_leg_nmi", "buffer_nmi", "refine", "flyable", "bank_deg", "order", "resolve"),
    *("speed_error_pct", "instruction_cost_s", "keep_route"),
)


class ParticipantRecord(msgspec.Struct, frozen=True):
    """`order` counts from 1. `trials` are pairs of a condition and a scenario, with the training first.

    The `digest` is of their aids, settings and traffic, but not of any wording.
    `setting_names` are the settings that there were when the participant began.
    """

    format: int
    participant: str
    order: int
    trials: list[tuple[str, str]]
    digest: str
    setting_names: tuple[str, ...] = _FIRST_SETTING_NAMES


class Step(NamedTuple):
    """A trial that is not finished. If its traffic was flown to the end, `flown` is the log of that."""

    number: int
    trial: Trial
    questions: list[Question]
    flown: Path | None = None
    was_interrupted: bool = False


def checked_id(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,31}", text):
        raise InputError(
            f"a participant's ID is up to 32 letters, digits, - and _, such as P01, not {quoted(text)}"
        )
    return text


def is_complete(events: list[Event]) -> bool:
    return any(isinstance(event, End) and event.is_complete for event in events)


class Participant:
    """An ID that ends in a number has the order of that number. Any other gets the one least used so far."""

    def __init__(self, experiment: Experiment, results_folder: Path, participant_id: str) -> None:
        self.experiment, self.id = experiment, checked_id(participant_id)
        self.folder = results_folder / participant_id
        records = _records_in(results_folder)
        saved = next((each for each in records if each.participant.casefold() == self.id.casefold()), None)
        if saved is not None and saved.participant != self.id:
            raise InputError(
                f"there is already a participant {saved.participant}; use that spelling, or another ID"
            )
        order = saved.order if saved else self._new_order(records)
        trials = [*experiment.training, *experiment.orders[(order - 1) % len(experiment.orders)]]
        setting_names = saved.setting_names if saved else tuple(vars(Settings()))
        self.trials = [_with_only(setting_names, trial) for trial in trials]
        names = [(trial.condition.name, trial.scenario.name) for trial in self.trials]
        digest = _digest(trials, setting_names)
        if saved is None:
            self._save(ParticipantRecord(1, self.id, order, names, digest, setting_names))
        elif (saved.trials, saved.digest) != (names, digest):
            raise InputError(
                f"{self.id} began in {printable(str(self.folder))} with other trials than the file now has; "
                "put the file back as it was, or use another ID or folder"
            )

    def next_step(self) -> Step | None:
        for number, trial in enumerate(self.trials, 1):
            questions = self.experiment.questions_of(trial, "after_trial")
            paths = sorted(self.folder.glob(f"{_log_name(number)}*.jsonl"))
            flown = next(((path, events) for path in paths if is_complete(events := _events_in(path))), None)
            if flown is None:
                return Step(number, trial, questions, was_interrupted=bool(paths))
            answered = {event.question for event in flown[1] if isinstance(event, Answer)}
            if left := [each for each in questions if each.name not in answered]:
                return Step(number, trial, left, flown[0])
        return None

    def name_of(self, step: Step) -> TrialName:
        condition, scenario, is_training = step.trial
        number = [each.name for each in self.experiment.conditions].index(condition.name) + 1
        return TrialName(
            self.experiment.title, self.id, step.number, condition.name, scenario.name, is_training, number
        )

    def create_log(self, step: Step) -> BinaryIO:
        return create_log_file(self.folder, _log_name(step.number))

    def _new_order(self, records: list[ParticipantRecord]) -> int:
        count = len(self.experiment.orders)
        if found := re.search(r"\d+$", self.id):
            return (int(found[0]) - 1) % count + 1
        used = Counter(record.order for record in records)
        return min(range(1, count + 1), key=lambda order: used[order])

    def _save(self, record: ParticipantRecord) -> None:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot write {printable(str(self.folder))}: {error.strerror}") from None
        write_atomically(self.folder / RECORD_NAME, msgspec.json.encode(record) + b"\n")


def _with_only(setting_names: tuple[str, ...], trial: Trial) -> Trial:
    """The trial with every other setting as published, which is how it was before that setting came."""
    preferences = trial.condition.preferences
    kept = {name: value for name, value in vars(preferences.settings).items() if name in setting_names}
    preferences = replace(preferences, settings=Settings.as_published(**kept))
    return trial._replace(condition=replace(trial.condition, preferences=preferences))


def _digested(settings: Settings, setting_names: tuple[str, ...]) -> Any:
    """The named settings as JSON in that order, and any other that the file gives a value of its own."""
    values, usual, paper = vars(settings), vars(Settings()), vars(Settings.as_published())
    chosen = (name for name in values if values[name] not in (usual[name], paper[name]))
    return msgspec.Raw(msgspec.json.encode({name: values.get(name) for name in (*setting_names, *chosen)}))


def _digest(trials: list[Trial], setting_names: tuple[str, ...]) -> str:
    parts = [
        (
            condition.aids,
            replace(condition.preferences, settings=_digested(condition.preferences.settings, setting_names)),
            condition.rate,
            scenario.duration_s,
            logged_document(scenario.traffic),
        )
        for condition, scenario, _ in trials
    ]
    return hashlib.sha256(msgspec.json.encode(parts, enc_hook=float, order="deterministic")).hexdigest()


def _log_name(number: int) -> str:
    return f"trial-{number:03d}"


def _events_in(path: Path) -> list[Event]:
    """A log that cannot be read stays as it is, and its trial is flown again."""
    try:
        return read_log(path)
    except InputError:
        return []


def _records_in(folder: Path) -> list[ParticipantRecord]:
    records = []
    for path in sorted(folder.glob(f"*/{RECORD_NAME}")):
        try:
            with path.open("rb") as file:
                records.append(msgspec.json.decode(file.read(_MOST_RECORD_BYTES), type=ParticipantRecord))
        except (OSError, UnicodeError, RecursionError, msgspec.DecodeError) as error:
            raise InputError(f"{printable(str(path))} is damaged: {printable(str(error))}") from None
    return records
