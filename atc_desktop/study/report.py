"""The study as one web page that needs no other file."""

import platform
from base64 import b64encode
from collections.abc import Callable, Sequence
from html import escape

from atc_desktop.study import tables
from atc_desktop.study.design import FULL, PARTS, Run, StudyDesign
from atc_desktop.study.figures import DELAY, RUN_TIME, SEPARATION, SUCCESS, TURN, Metric, figure_svg
from atc_desktop.study.outcome import Outcome
from atc_desktop.study.selection import RunSelection

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 70rem;
       margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccd3dc }
p { max-width: 48rem }
img { width: 100% }
table { border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .8rem; text-align: right; border-bottom: 1px solid #e6e9ee }
th { border-bottom-color: #1c2430 }
td { white-space: nowrap }
.name { text-align: left }
"""


def report_html(design: StudyDesign, outcomes: dict[Run, Outcome], version: str) -> str:
    """Has a section for each part of the design whose runs are all among the outcomes."""
    sections, missing = [], []
    for part in PARTS:
        runs = design.runs(part)
        if all(run in outcomes for run in runs):
            sections += _SECTIONS[part](RunSelection({run: outcomes[run] for run in runs}))
        else:
            missing.append(part)
    introduction = (
        f"Each point is a mean over seeded scenarios in the Delta sector, {design.scenarios:,} to a point. "
        "All flights enter together at FL350 and are planned one after another. The obstacle is a no-fly "
        "square of 20 × 20 nmi in the middle; the paper's text gives no size. A flight with no route flies "
        "direct, and so adds no delay."
    )
    if design.scenarios < FULL.scenarios:
        introduction += f" The paper has {FULL.scenarios} scenarios a point, so expect more noise here."
    machine = f"{platform.system()} on {platform.machine()}, Python {platform.python_version()}"
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>ATC Desktop study</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        "<h1>Solution Space Path Planning: the case study, rerun</h1>",
        _paragraph(introduction),
        _paragraph(f"ATC Desktop {version}, {machine}."),
        *([_paragraph(f"Parts not run: {', '.join(missing)}.")] if missing else []),
        *sections,
        "</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _main_section(selection: RunSelection) -> list[str]:
    return [
        "<h2>Beside the paper</h2>",
        _table(tables.comparison_with_paper(selection)),
        _paragraph(
            "The paper does not list its entry points or its random numbers, so the scenarios follow its "
            "rules but are not the same ones."
        ),
        _paragraph(
            "The paper maps a conflict zone's front curve to whole cells. Here the curve is kept, so the "
            "zone detector finds nearly the same routes as the distance detector. The interval detector "
            "blocks whole cells in both. When it finds nothing but the filed route is in fact clear, that "
            "flight counts as routed here, which raises its share above the paper's."
        ),
        _paragraph(
            "The paper does not say how it averages separation. Here it is each flight's least distance "
            "from any other. A mean over all pairs would be larger, and would differ much less between "
            "detectors."
        ),
        _paragraph(
            "The paper timed JavaScript on a laptop; this is compiled code. Here the filed route is tried "
            "first and the search starts in a narrow ellipse, so most flights need little or no search, and "
            "few cells share the cost of a conflict zone."
        ),
        "<h2>Six variants, up to 5 waypoints</h2>",
        _figure(
            selection,
            (DELAY, TURN, SUCCESS, RUN_TIME, SEPARATION),
            x_field="aircraft",
            panel_field="grid_nmi",
        ),
        _table(tables.variants(selection)),
        "<h2>Time per solution space</h2>",
        _paragraph("All the time spent searching, divided by the number of solution spaces generated."),
        _table(tables.solution_spaces(selection)),
    ]


def _one_waypoint_section(selection: RunSelection) -> list[str]:
    return [
        "<h2>One waypoint</h2>",
        _paragraph("Each cell then has one way in, so vertex and edge search give the same routes."),
        _figure(selection, (SUCCESS, RUN_TIME), x_field="aircraft", panel_field="grid_nmi"),
    ]


def _grid_section(selection: RunSelection) -> list[str]:
    return [
        "<h2>Grid size</h2>",
        _figure(selection, (SUCCESS, RUN_TIME), x_field="grid_nmi", panel_field="aircraft"),
    ]


def _weight_section(selection: RunSelection) -> list[str]:
    return [
        "<h2>Delay against separation</h2>",
        _paragraph("A weight of 0 asks for least delay, and 1 for most separation. The grid is 5 nmi."),
        _figure(selection, (SEPARATION, DELAY, SUCCESS, RUN_TIME), x_field="weight", panel_field="aircraft"),
    ]


def _additions_section(selection: RunSelection) -> list[str]:
    return [
        "<h2>What each addition gains and costs</h2>",
        _paragraph(
            "Vertex search on a 5 nmi grid. Each row with a plus adds only what it names to the second row. "
            "Losses as flown are pairs of routed flights that come within 5 nmi when turns are flown at 25° "
            "of bank. Waypoints off the grid pass at just 5 nmi, which is why they need the check with real "
            "turns."
        ),
        _paragraph(
            "Pairs at risk can come within 5 nmi, with real turns, if each flight is steadily up to 1% "
            "faster or slower; the losses are among them. The last two rows are flown in a uniform west "
            "wind. One is planned, and has its delay counted, as in still air; the other knows the wind."
        ),
        _table(tables.additions(selection)),
    ]


_SECTIONS: dict[str, Callable[[RunSelection], list[str]]] = dict(
    zip(
        PARTS,
        (_main_section, _one_waypoint_section, _grid_section, _weight_section, _additions_section),
        strict=True,
    )
)


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _table(table: tables.Table) -> str:
    rows = []
    for index, (name, *cells) in enumerate(table):
        tag = "td" if index else "th"
        values = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
        rows.append(f'<tr><{tag} class="name">{escape(name)}</{tag}>{values}</tr>')
    return "\n".join(["<table>", *rows, "</table>"])


def _figure(selection: RunSelection, metrics: Sequence[Metric], *, x_field: str, panel_field: str) -> str:
    svg = b64encode(figure_svg(selection, metrics, x_field=x_field, panel_field=panel_field)).decode()
    labels = escape(", ".join(metric.label for metric in metrics))
    return f'<img alt="Line charts of {labels}" src="data:image/svg+xml;base64,{svg}">'
