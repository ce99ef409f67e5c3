"""The paper's figures, drawn from our runs."""

import io
from collections.abc import Callable, Sequence
from typing import NamedTuple

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from atc_desktop.study.sample import Sample

# Okabe and Ito's colours, which differ without colour vision too.
_COLOURS = {"distance": "#0072b2", "interval": "#e69f00", "zone": "#009e73"}
# The zone detector nearly always agrees with the distance detector, which has to show from under it.
_WIDTHS = {"distance": 2.8, "interval": 1.3, "zone": 1.1}
_LINES = {"vertex": "o-", "edge": "s--"}
_AXES = {"aircraft": "Aircraft", "grid_nmi": "Grid size (nmi)", "weight": "Weight of separation"}
_PANEL_TITLES = {"grid_nmi": "{:g} nmi grid", "aircraft": "{} aircraft"}


class Measure(NamedTuple):
    label: str
    of: Callable[[Sample], float]
    logarithmic: bool = False


DELAY = Measure("Delay (s)", lambda sample: sample.mean("mean_delay_s"))
TURN = Measure("Largest turn (°)", lambda sample: sample.mean("mean_largest_turn_deg"))
SUCCESS = Measure("Flights routed (%)", lambda sample: sample.success_percent)
RUN_TIME = Measure("Time per flight (ms)", lambda sample: sample.mean("mean_plan_ms"), logarithmic=True)
SEPARATION = Measure(
    "Least separation (nmi)", lambda sample: sample.mean("mean_separation_nmi"), logarithmic=True
)


def figure_svg(sample: Sample, measures: Sequence[Measure], *, along: str, panels: str) -> bytes:
    """A row for each measure, and a column for each value of `panels` without and with the obstacle."""
    columns = {
        f"{_PANEL_TITLES[panels].format(value)}, {'obstacle' if obstacle else 'no obstacle'}": column
        for value, group in sample.split(panels).items()
        for obstacle, column in group.split("obstacle").items()
    }
    figure = Figure(figsize=(12, 0.7 + 2.2 * len(measures)), layout="constrained")
    grid = figure.subplots(len(measures), len(columns), sharex=True, sharey="row", squeeze=False)
    for index, (title, column) in enumerate(columns.items()):
        for detector, group in column.split("detector").items():
            for search, variant in group.split("search").items():
                points = dict(sorted(variant.split(along).items()))
                for axes, measure in zip(grid[:, index], measures, strict=True):
                    axes.plot(
                        list(points),
                        [measure.of(point) for point in points.values()],
                        _LINES[search],
                        color=_COLOURS[detector],
                        label=f"{search}, {detector}",
                        linewidth=_WIDTHS[detector],
                        markersize=1.8 + _WIDTHS[detector],
                    )
        grid[0, index].set_title(title, fontsize=11)
        grid[-1, index].set_xlabel(_AXES[along])
    for row, measure in zip(grid, measures, strict=True):
        row[0].set_ylabel(measure.label)
        for axes in row:
            _style(axes, measure, whole_numbers=along == "aircraft")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=6, frameon=False)
    svg = io.BytesIO()
    with rc_context({"svg.hashsalt": "study"}):
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return svg.getvalue()


def _style(axes: Axes, measure: Measure, *, whole_numbers: bool) -> None:
    axes.grid(color="#e6e6e6")
    axes.spines[["top", "right"]].set_visible(False)
    if whole_numbers:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5]))
    if measure.logarithmic:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if measure is SEPARATION else (1, 3)))
        axes.yaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
