"""Reads an experiment's TOML file, which `docs/experiments.md` describes."""

import math
import os
from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, Literal, TypeVar

from atc_desktop.exercise.aids import AdviceMode, Aids
from atc_desktop.exercise.clock import RATES
from atc_desktop.exercise.preferences import MAX_REACTION_S, Overlay, Preferences
from atc_desktop.exercise.run.events import When
from atc_desktop.experiment.design import Condition, Experiment, Question, Trial, TrialScenario
from atc_desktop.experiment.toml_tables import Table, TomlFile
from atc_desktop.experiment.variation import turned, with_new_callsigns
from atc_desktop.formats.files import load
from atc_desktop.formats.parsing.progress import Progress
from atc_desktop.formats.parsing.text import errors_at, printable, quoted, suggestion
from atc_desktop.formats.parsing.text_file import TextFile
from atc_desktop.formats.scenario.builtin import bundled_path
from atc_desktop.model.errors import InputError
from atc_desktop.model.folders import RESOURCES
from atc_desktop.model.limits import MAX_TIME_S, require_at_most, require_name
from atc_desktop.model.settings import Means, Settings
from atc_desktop.model.words import counted
from atc_desktop.traffic.scenario import Scenario

FORMAT = 1
MAX_BYTES = 200_000
MAX_LINES = 3000
MAX_CONDITIONS = 12
MAX_ITEMS = 100
_MOST_MISTAKES = 200
_MOST_POINTS = 21
_READ_AS_MISSING = ("NA", "N/A", "n/a", "NaN", "nan", "None", "NULL", "null")
_SWITCHES = ("alerts", "probe", "look_ahead", "vertical_view", "explanations", "alternatives")
_Named = TypeVar("_Named", Condition, TrialScenario, Question)


def experiment_path(source: str) -> Path:
    return RESOURCES / "example.toml" if source == "example" and not Path(source).is_file() else Path(source)


def read_experiment(path: Path) -> Experiment:
    """Raises one InputError with all the mistakes, each on a line."""
    with errors_at(printable(str(path))):
        if not path.is_file():
            raise InputError("there is no such file")
        require_at_most("bytes", path.stat().st_size, MAX_BYTES)
        text = TextFile.open(path, Progress()).text()
        require_at_most("lines", text.count("\n"), MAX_LINES)
        file = TomlFile(text)
        experiment = _experiment(file.top, path)
        if mistakes := file.mistakes(_MOST_MISTAKES):
            raise InputError("\n  ".join([counted(len(mistakes), "mistake"), *mistakes]))
        return experiment


def _experiment(top: Table, path: Path) -> Experiment:
    if (version := top.get("format", int, FORMAT)) != FORMAT:
        top.mistake("format", f"it has format {version}, and this version reads format {FORMAT}")
    condition_tables = top.tables("conditions", MAX_CONDITIONS)
    conditions = _each_named(condition_tables, _condition)
    callsigns: set[str] = set()
    scenario_tables = top.tables("scenarios", MAX_ITEMS)
    scenarios = _each_named(scenario_tables, lambda table: _scenario(table, path.parent, callsigns))
    training = []
    for table in top.tables("training", MAX_ITEMS):
        condition = _known(table, "condition", [table.get("condition", str)], conditions)
        scenario = _scenario(table, path.parent, callsigns)
        training += [Trial(each, scenario, is_training=True) for each in condition if scenario]
        table.refuse_other_keys()
    longest_s = max((each.duration_s for each in scenarios), default=math.inf)
    questions = _each_named(
        top.tables("questions", MAX_ITEMS), lambda table: _question(table, conditions, longest_s)
    )
    for key, tables in (("conditions", condition_tables), ("scenarios", scenario_tables)):
        if not tables:
            top.mistake(key, f"an experiment needs at least one [[{key}]]")
    count, shares = len(scenario_tables), len(condition_tables)
    if count > shares > 0 and count % shares:
        top.mistake("scenarios", f"{count} scenarios cannot be shared equally by {shares} conditions")
    texts = (top.get("title", str, path.stem), top.get("briefing", str, ""), top.get("closing", str, ""))
    top.refuse_other_keys()
    return Experiment(*texts, tuple(conditions), tuple(scenarios), tuple(training), tuple(questions))


def _each_named(tables: list[Table], read: Callable[[Table], _Named | None]) -> list[_Named]:
    named: dict[str, _Named] = {}
    for table in tables:
        if (item := read(table)) is not None and item.name is not None:
            with table.checking("name"):
                require_name("a name", item.name)
                if not (
                    item.name.isprintable() and item.name[0].isalnum() and item.name == item.name.strip()
                ):
                    raise InputError(
                        "a name must be one line, with a letter or digit first and no space last"
                    )
                if item.name in _READ_AS_MISSING:
                    raise InputError(
                        f"R or pandas would read the name {quoted(item.name)} as a missing value"
                    )
                if named.setdefault(item.name, item) is not item:
                    raise InputError(f"the name {quoted(item.name)} is used twice")
        table.refuse_other_keys()
    return list(named.values())


def _known(
    table: Table, key: str, names: Iterable[str | None], conditions: list[Condition]
) -> list[Condition]:
    known = {each.name: each for each in conditions}
    for name in names:
        if name is not None and name not in known:
            table.mistake(key, f"there is no condition {quoted(name)}{suggestion(name, known)}")
    return [known[name] for name in names if name in known]


def _condition(table: Table) -> Condition:
    usual = Preferences()
    overlays = frozenset(table.get("overlays", list[Overlay], usual.overlays))
    advice: AdviceMode = table.get("advice", AdviceMode, "on_request")
    aids = Aids(
        **{name: table.get(name, bool, True) for name in _SWITCHES},
        overlays=overlays,
        advice=advice,
        veto_s=table.get("veto_s", float, Aids().veto_s, (1, 300)),
        weight_slider=table.get("weight_slider", bool, False),
        automatic=table.get("automatic", bool, False),
        can_edit=False,
        can_set_clock=False,
    )
    for key, is_set, needs, is_met in (
        ("veto_s", "veto_s" in table, 'advice = "unless_vetoed"', advice == "unless_vetoed"),
        ("weight_slider", aids.weight_slider, "advice", aids.has_advice),
    ):
        if is_set and not is_met:
            table.mistake(key, f"{key} does nothing without {needs}")
    preferences = Preferences(
        _settings(table.table("settings")),
        table.get("reaction_s", float, usual.reaction_s, (0, MAX_REACTION_S)),
        table.get("gives_later_instructions", bool, False),
        overlays,
    )
    rate = table.get("rate", int, 1, (RATES[0], RATES[-1]))
    return Condition(table.get("name", str), table.get("briefing", str, ""), aids, preferences, rate)


def _settings(table: Table) -> Settings:
    settings = Settings.as_published() if table.get("as_published", bool, False) else Settings()
    for field in fields(Settings):
        kind: Any = list[Means] if field.name == "resolve" else field.type
        with table.checking(field.name):
            settings = replace(
                settings, **{field.name: table.get(field.name, kind, getattr(settings, field.name))}
            )
    table.refuse_other_keys()
    return settings


def _scenario(table: Table, folder: Path, callsigns: set[str]) -> TrialScenario | None:
    """New callsigns are none of those in `callsigns`, to which this scenario's are added."""
    source = table.get("file", str)
    name, briefing = table.get("name", str, source and Path(source).stem), table.get("briefing", str, "")
    is_mirrored, rotation_deg = (
        table.get("mirror", bool, False),
        table.get("rotate_deg", float, 0, (-360, 360)),
    )
    is_renamed = table.get("new_callsigns", bool, is_mirrored or bool(rotation_deg))
    duration_s = table.get("duration_s", float, None, (1, MAX_TIME_S))
    with table.checking("file"):
        if source is None:
            return None
        traffic = _traffic(source, folder)
        if is_mirrored or rotation_deg:
            traffic = turned(traffic, is_mirrored=is_mirrored, rotation_deg=rotation_deg)
        if is_renamed:
            traffic = with_new_callsigns(traffic, name, callsigns)
        callsigns.update(flight.callsign for flight in traffic.flights)
        start_s = max(min(flight.start_s for flight in traffic.flights), 0.0)
        whole_s = max(flight.trajectory.end_s for flight in traffic.flights) - start_s
        if duration_s is not None and duration_s > whole_s:
            table.mistake(
                "duration_s", f"duration_s is {duration_s:g}, but the traffic ends after {whole_s:.0f} s"
            )
        return TrialScenario(name, briefing, traffic, start_s, duration_s or whole_s, duration_s is not None)
    return None


def _traffic(source: str, folder: Path) -> Scenario:
    """Without its description, which may give the answer away."""
    if "\0" in source:
        raise InputError(f"{quoted(source)} cannot be the name of a file")
    path = folder / source
    scenario = load(path if os.path.lexists(path) else bundled_path(source) or path)
    if not any(flight.trajectory.end_s > 0 for flight in scenario.flights):
        raise InputError(f"{quoted(source)} has no flights")
    return replace(scenario, description="")


def _question(table: Table, conditions: list[Condition], longest_s: float) -> Question | None:
    name, text, when = table.get("name", str), table.get("text", str), table.get("when", When)
    is_text = table.get("answer", Literal["rating", "text"], "rating") == "text"
    ends, labels = table.get("scale", list[int], [1, 5]), table.get("labels", list[str], [])
    usual = Question(name, text, when, None)
    every_s = table.get("every_s", float, usual.every_s, (2, 3600))
    within_s = table.get("within_s", float, min(usual.within_s, every_s), (1, 3600))
    names = table.get("conditions", list[str], [])
    asked_in = _known(table, "conditions", names, conditions) if names else conditions
    scale = (
        range(ends[0], ends[1] + 1) if len(ends) == 2 and abs(ends[1] - ends[0]) < _MOST_POINTS else range(0)
    )
    is_running = when in ("during", "after_advice")
    longest_wall_s = longest_s / min((each.rate for each in asked_in), default=1)
    for key, is_wrong, mistake in (
        ("text", text is not None and not text.strip(), "text is empty"),
        (
            "conditions",
            "conditions" in table and not names,
            "conditions is empty; leave it out to ask in all",
        ),
        (
            "every_s",
            when == "during" and every_s >= longest_wall_s,
            "this would never be asked, as no trial lasts for every_s",
        ),
        (
            "scale",
            len(scale) < 2,
            f"scale must be its lowest and highest point, with 2 to {_MOST_POINTS} points",
        ),
        (
            "scale",
            is_running and bool(scale) and not 0 <= scale[0] <= scale[-1] <= 9,
            "while the traffic runs a scale must lie within 0 to 9, so that one key answers it",
        ),
        (
            "labels",
            bool(scale) and len(labels) not in (0, 2, len(scale)),
            "give two labels, or one for each point",
        ),
        ("answer", is_text and is_running, 'free text can be asked only with when = "after_trial"'),
        (
            "answer",
            is_text and ("scale" in table or "labels" in table),
            "free text has no scale and no labels",
        ),
        ("every_s", "every_s" in table and when not in ("during", None), 'every_s goes with when = "during"'),
        ("within_s", "within_s" in table and when == "after_trial", "after a trial there is no time limit"),
        ("within_s", when == "during" and within_s > every_s, "within_s must not be longer than every_s"),
        (
            "when",
            when == "after_advice" and bool(asked_in) and not any(each.aids.has_advice for each in asked_in),
            "this would never be asked, as none of its conditions has advice",
        ),
    ):
        if is_wrong:
            table.mistake(key, mistake)
    return Question(
        name, text, when, None if is_text else scale, tuple(labels), every_s, within_s, frozenset(names)
    )
