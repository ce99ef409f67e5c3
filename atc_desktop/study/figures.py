"""The paper's figures, drawn from our runs."""

import io
from collections.abc import Callable, Sequence
from typing import NamedTuple

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from atc_desktop.study.selection import RunSelection

# Okabe and Ito's colours, which differ without colour vision too.
_COLOURS = {"distance": "#0072b2", "interval": "#e69f00", "zone": "#009e73"}
# The zone detector nearly always agrees with the distance detector, which has to show from under it.
_LINE_WIDTHS = {"distance": 2.8, "interval": 1.3, "zone": 1.1}
_LINE_STYLES = {"vertex": "o-", "edge": "s--"}
_AXIS_LABELS = {"aircraft": "Aircraft", "grid_nmi": "Grid size (nmi)", "weight": "Weight of separation"}
_PANEL_TITLES = {"grid_nmi": "{:g} nmi grid", "aircraft": "{} aircraft"}


class Metric(NamedTuple):
    label: str
    value_of: Callable[[RunSelection], float]
    logarithmic: bool = False


DELAY = Metric("Delay (s)", lambda selection: selection.mean("mean_delay_s"))
TURN = Metric("Largest turn (°)", lambda selection: selection.mean("mean_largest_turn_deg"))
SUCCESS = Metric("Flights routed (%)", lambda selection: selection.success_percent)
RUN_TIME = Metric("Time per flight (ms)", lambda selection: selection.mean("mean_plan_ms"), logarithmic=True)
SEPARATION = Metric(
    "Least separation (nmi)", lambda selection: selection.mean("mean_separation_nmi"), logarithmic=True
)


def figure_svg(
    selection: RunSelection, metrics: Sequence[Metric], *, x_field: str, panel_field: str
) -> bytes:
    """A row for each metric, and a column for each value of `panel_field` without and with the obstacle."""
    columns = {
        f"{_PANEL_TITLES[panel_field].format(value)}, {'obstacle' if obstacle else 'no obstacle'}": column
        for value, group in selection.split(panel_field).items()
        for obstacle, column in group.split("obstacle").items()
    }
    figure = Figure(figsize=(12, 0.7 + 2.2 * len(metrics)), layout="constrained")
    grid = figure.subplots(len(metrics), len(columns), sharex=True, sharey="row", squeeze=False)
    for index, (title, column) in enumerate(columns.items()):
        for detector, group in column.split("detector").items():
            for search, variant in group.split("search").items():
                points = dict(sorted(variant.split(x_field).items()))
                for axes, metric in zip(grid[:, index], metrics, strict=True):
                    axes.plot(
                        list(points),
                        [metric.value_of(point) for point in points.values()],
                        _LINE_STYLES[search],
                        color=_COLOURS[detector],
                        label=f"{search}, {detector}",
                        linewidth=_LINE_WIDTHS[detector],
                        markersize=1.8 + _LINE_WIDTHS[detector],
                    )
        grid[0, index].set_title(title, fontsize=11)
        grid[-1, index].set_xlabel(_AXIS_LABELS[x_field])
    for row, metric in zip(grid, metrics, strict=True):
        row[0].set_ylabel(metric.label)
        for axes in row:
            _style(axes, metric, whole_numbers=x_field == "aircraft")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=6, frameon=False)
    svg = io.BytesIO()
    with rc_context({"svg.hashsalt": "study"}):
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return svg.getvalue()


def _style(axes: Axes, metric: Metric, *, whole_numbers: bool) -> None:
    axes.grid(color="#e6e6e6")
    axes.spines[["top", "right"]].set_visible(False)
    if whole_numbers:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5]))
    if metric.logarithmic:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if metric is SEPARATION else (1, 3)))
        axes.yaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
