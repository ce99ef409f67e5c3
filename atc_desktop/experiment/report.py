"""One HTML page, which needs no other file, with plots of the results by condition."""

import base64
import io
import textwrap
from collections.abc import Callable, Iterable, Sequence
from html import escape
from operator import itemgetter
from statistics import fmean, stdev
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from atc_desktop.exercise.run.summary import mean_of
from atc_desktop.experiment.results import Results, Row
from atc_desktop.model.words import counted

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2630; background: white; }
main { max-width: 1000px; margin: 2em auto; padding: 0 1em; }
h2 { margin-top: 1.6em; border-bottom: 1px solid #d5dbe1; }
.measures { display: flex; flex-wrap: wrap; gap: 1em 2em; }
figure { margin: 0; width: 470px; } figcaption { font-weight: bold; } img { width: 100%; }
table { border-collapse: collapse; width: 100%; font-size: 13px; }
th, td { padding: 2px 8px; border-bottom: 1px solid #e6eaee; text-align: left; vertical-align: top; }
td { white-space: pre-wrap; overflow-wrap: anywhere; }
"""
# Each participant's mean, by condition.
Means = dict[str, dict[str, float]]


class Measure(NamedTuple):
    title: str
    rows: list[Row]
    value_of: Callable[[Row], object]


def report_html(results: Results) -> str:
    trials, advice, answers = (
        [row for row in rows if not row["training"]]
        for rows in (results.trials, results.advice, results.answers)
    )
    as_in_file = sorted(trials, key=itemgetter("condition_number"))
    conditions = list(dict.fromkeys(str(row["condition"]) for row in as_in_file))
    participants = {row["participant"] for row in trials}
    parts = [
        f"<h1>{escape(results.title)}</h1>",
        f"<p>{counted(len(participants), 'participant')} and {counted(len(trials), 'trial')}, without the "
        "training. A dot is one participant's mean in a condition, and grey lines join the dots of one "
        "participant. The bar is the mean of the dots. No test of significance is made.</p>",
        *(f"<p>{escape(remark)}.</p>" for remark in results.remarks),
    ]
    for heading, measures in _sections(trials, advice, answers).items():
        figures = "".join(_figure(measure, conditions) for measure in measures)
        parts.append(
            f'<h2>{heading}</h2><div class="measures">{figures or "<p>Nothing was recorded.</p>"}</div>'
        )
    columns = ("participant", "condition", "question", "text")
    if written := [[row[key] for key in columns] for row in answers if row["text"]]:
        parts += [
            "<h2>In their own words</h2>",
            _table(("Participant", "Condition", "Question", "Answer"), written),
        ]
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>{escape(results.title)}</title>'
        f"<style>{_STYLE}</style></head><body><main>\n" + "\n".join(parts) + "\n</main></body></html>\n"
    )


def _sections(trials: list[Row], advice: list[Row], answers: list[Row]) -> dict[str, list[Measure]]:
    def by_trial(title: str, column: str) -> Measure:
        return Measure(title, trials, lambda row: row[column])

    def ratings(when: str) -> list[Measure]:
        names = dict.fromkeys(str(row["question"]) for row in answers if row["when"] == when)
        return [
            Measure(
                f"Rating: {name}",
                [row for row in answers if row["question"] == name],
                lambda row: row["rating"],
            )
            for name in names
        ]

    during = [row for row in answers if row["when"] == "during"]
    accepted = ("accepted", "not_vetoed")
    return {
        "Safety": [
            by_trial("Losses of separation in a trial", "losses"),
            by_trial("Least separation in a trial (NM)", "least_nmi"),
            by_trial("No-fly zones entered in a trial", "no_fly_zones_entered"),
            by_trial("Exit levels missed in a trial", "exit_levels_missed"),
        ],
        "Efficiency": [
            by_trial("Delay in a trial (s)", "delay_s"),
            by_trial("Instructions in a trial", "instructions"),
            by_trial("Flights left on a heading, which have no delay", "left_on_heading"),
        ],
        "Acceptance": [
            Measure(
                "Advice for a conflict accepted (%)",
                [row for row in advice if row["for_conflict"]],
                lambda row: 100 * (row["outcome"] in accepted),
            ),
            *ratings("after_advice"),
        ],
        "Response time": [
            by_trial("From alert to clearance (s on the clock)", "alert_response_s"),
            Measure("From advice to its answer (s)", advice, lambda row: row["response_wall_s"]),
        ],
        "Workload": [
            *ratings("during"),
            Measure("Time to answer (s)", during, lambda row: row["response_wall_s"]),
            Measure("Questions missed (%)", during, lambda row: 100 * bool(row["missed"])),
        ],
        "After a trial": ratings("after_trial"),
    }


def _figure(measure: Measure, conditions: list[str]) -> str:
    values: dict[tuple[str, str], list[float]] = {}
    for row in measure.rows:
        if isinstance(value := measure.value_of(row), int | float):
            values.setdefault((str(row["condition"]), str(row["participant"])), []).append(value)
    if not values:
        return ""
    means: Means = {condition: {} for condition in conditions}
    for (condition, participant), own in values.items():
        means[condition][participant] = fmean(own)
    rows = [
        (
            name,
            len(each),
            _number(mean_of(each.values())),
            _number(stdev(each.values()) if len(each) > 1 else None),
        )
        for name, each in means.items()
    ]
    table = _table(("Condition", "Participants", "Mean", "SD"), rows)
    image, title = base64.b64encode(_plot_svg(means)).decode(), escape(measure.title)
    return (
        f'<figure><figcaption>{title}</figcaption><img alt="{title}, by condition" '
        f'src="data:image/svg+xml;base64,{image}">{table}</figure>'
    )


def _number(value: float | None) -> str:
    return "–" if value is None else f"{value:.2f}" if abs(value) < 100 else f"{value:.0f}"


def _plot_svg(means: Means) -> bytes:
    figure = Figure(figsize=(5, 2.6))
    figure.subplots_adjust(0.1, 0.18, 0.98, 0.96)
    axes, places = figure.subplots(), np.arange(len(means))
    participants = sorted({name for each in means.values() for name in each})
    offsets = np.linspace(-0.15, 0.15, len(participants) + 2)[1:-1]
    for offset, name in zip(offsets, participants, strict=True):
        own = [each.get(name, np.nan) for each in means.values()]
        axes.plot(places + offset, own, "o-", color="#c3cad1", linewidth=0.8, mfc="#0072b2", mec="white")
    for place, each in enumerate(means.values()):
        if each:
            axes.hlines(fmean(each.values()), place - 0.28, place + 0.28, color="#d55e00", linewidth=2.5)
    labels = [textwrap.fill(name, max(54 // len(means), 6), max_lines=2, placeholder="…") for name in means]
    axes.set_xticks(places, labels, parse_math=False)
    axes.set_xlim(-0.5, len(means) - 0.5)
    lowest = min(value for each in means.values() for value in each.values())
    if lowest >= 0:
        top = max(axes.get_ylim()[1], 1)
        axes.set_ylim(-0.04 * top, top)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(out := io.BytesIO(), format="svg", metadata={"Date": None, "Creator": None})
    return out.getvalue()


def _table(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    head = "".join(f"<th>{name}</th>" for name in header)
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(str(cell))}</td>" for cell in row) + "</tr>" for row in rows
    )
    return f"<table><tr>{head}</tr>{body}</table>"
