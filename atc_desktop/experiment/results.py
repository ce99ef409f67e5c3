"""Tidy tables from the logs of all participants: a row for each trial, each advice and each answer."""

from dataclasses import asdict, dataclass, field, fields
from pathlib import Path

from atc_desktop.exercise.run.events import Answer, TrialName
from atc_desktop.exercise.run.log import utc_text
from atc_desktop.exercise.run.log_file import read_log
from atc_desktop.exercise.run.recorded import RecordedRun
from atc_desktop.exercise.run.summary import Summary, advice_records, mean_of, summary_of
from atc_desktop.experiment.participant import is_complete
from atc_desktop.formats.parsing.text import csv_text, printable
from atc_desktop.model.clearance import spoken
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import require_at_most
from atc_desktop.model.words import listed

MAX_LOGS = 20_000
Row = dict[str, object]
_TRIAL = ("participant", "trial", "condition", "scenario", "training")
_COLUMNS = {
    "trials": (
        *(*_TRIAL, "attempts", "started_utc", "duration_s", *(each.name for each in fields(Summary))),
        *("workload", "workload_missed", "log"),
    ),
    "advice": (
        *(
            *_TRIAL,
            "callsign",
            "time_s",
            "status",
            "words",
            "instructions",
            "delay_s",
            "least_nmi",
            "changes",
        ),
        *("offered", "for_conflict", "outcome", "response_wall_s", "agreement"),
    ),
    "answers": (
        *_TRIAL,
        "question",
        "when",
        "time_s",
        "callsign",
        "rating",
        "text",
        "response_wall_s",
        "missed",
    ),
}


@dataclass
class Results:
    """Of the trials that were flown to their end. `remarks` name the logs that were left out."""

    title: str = ""
    trials: list[Row] = field(default_factory=list)
    advice: list[Row] = field(default_factory=list)
    answers: list[Row] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def csv_files(self) -> dict[str, str]:
        return {
            f"{name}.csv": csv_text(
                [columns, *([_cell(row[key]) for key in columns] for row in getattr(self, name))]
            )
            for name, columns in _COLUMNS.items()
        }


def _cell(value: object) -> object:
    """R and pandas both read TRUE and FALSE as such."""
    return (
        str(value).upper()
        if isinstance(value, bool)
        else round(value, 3)
        if isinstance(value, float)
        else value
    )


def read_results(folder: Path) -> Results:
    paths = sorted(folder.rglob("*.jsonl"))
    require_at_most("logs", len(paths), MAX_LOGS)
    results, titles = Results(), set()
    setups: dict[str, set[object]] = {}
    attempts: dict[tuple[str, int], int] = {}
    for path in paths:
        name = printable(path.relative_to(folder).as_posix())
        try:
            run = RecordedRun(events := read_log(path))
        except InputError as error:
            results.remarks.append(f"Left out: {error}")
            continue
        if (trial := run.start.trial) is None:
            results.remarks.append(f"Left out: {name} is not a trial of an experiment")
            continue
        key = trial.participant, trial.number
        attempts[key] = attempts.get(key, 0) + 1
        if not is_complete(events):
            results.remarks.append(f"Left out: {name} was not flown to its end")
        elif any((row["participant"], row["trial"]) == key for row in results.trials):
            results.remarks.append(
                f"Left out: {name} is a second log of trial {key[1]} of {printable(key[0])}"
            )
        else:
            titles.add(trial.experiment)
            start = run.start
            setup = start.aids, start.settings, start.reaction_s, start.rate, start.gives_later_instructions
            setups.setdefault(trial.condition, set()).add(setup)
            _add_trial(results, run, trial, name)
    if not results.trials:
        causes = "".join(f"\n  {remark}" for remark in results.remarks[:10])
        raise InputError(f"{printable(str(folder))} has no log of a finished trial{causes}")
    if len(titles) > 1:
        results.remarks.append(f"The logs are of several experiments: {printable(listed(sorted(titles)))}")
    if changed := [printable(name) for name, each in setups.items() if len(each) > 1]:
        results.remarks.append(f"The aids or settings were not the same in all trials of {listed(changed)}")
    for row in results.trials:
        row["attempts"] = attempts[row["participant"], row["trial"]]  # type: ignore[index]
    results.title = listed(sorted(titles))
    return results


def _add_trial(results: Results, run: RecordedRun, trial: TrialName, log_name: str) -> None:
    values = (trial.participant, trial.number, trial.condition, trial.scenario, trial.is_training)
    about: Row = dict(zip(_TRIAL, values, strict=True))
    answers = [event for event in run.events if isinstance(event, Answer)]
    workload = [each for each in answers if each.when == "during" and each.question == "workload"]
    results.trials.append(
        about
        | asdict(summary_of(run))
        | {
            "started_utc": utc_text(run.start.wall_s),
            "duration_s": run.span_s[1] - run.span_s[0],
            "workload": mean_of(each.rating for each in workload),
            "workload_missed": sum(each.rating is None for each in workload),
            "log": log_name,
            "condition_number": trial.condition_number,
        }
    )
    results.advice += [
        about
        | {
            "callsign": each.first.callsign,
            "time_s": each.first.time_s,
            "status": each.last.status,
            "words": spoken(each.last.instructions),
            "instructions": len(each.last.instructions),
            "delay_s": each.last.delay_s,
            "least_nmi": each.last.least_nmi,
            "changes": each.changes,
            "offered": each.was_offered,
            "for_conflict": each.is_for_conflict,
            "outcome": each.outcome,
            "response_wall_s": each.response_wall_s,
            "agreement": each.agreement and each.agreement.rating,
        }
        for each in advice_records(run.events)
    ]
    results.answers += [
        about
        | {name: getattr(each, name) for name in _COLUMNS["answers"][len(_TRIAL) : -1]}
        | {"missed": each.response_wall_s is None}
        for each in answers
    ]
