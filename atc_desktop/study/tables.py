"""The report's tables. The first row of each is its heading, and the paper's numbers are typed in here."""

import math

from atc_desktop.study.design import ADDITIONS, DETECTORS, GRIDS_NMI, OBSTACLES, SEARCHES
from atc_desktop.study.selection import RunSelection

Table = list[tuple[str, ...]]

_PAPER_SUCCESS_PERCENT = {"distance": 99.67, "interval": 91.58, "zone": 98.52}
_PAPER_PLAN_MS = {
    ("vertex", "distance"): 12.53,
    ("edge", "distance"): 49.75,
    ("vertex", "zone"): 3.69,
    ("edge", "zone"): 17.26,
}
_PAPER_SOLUTION_SPACE_MS = {
    (2.5, False): (3.2525, 1.1234, 0.3629),
    (2.5, True): (2.2700, 0.6264, 0.3035),
    (5.0, False): (0.8129, 0.1750, 0.1583),
    (5.0, True): (0.5844, 0.1116, 0.1716),
}


def comparison_with_paper(main_runs: RunSelection) -> Table:
    coarse = main_runs.where(grid_nmi=5.0)
    detectors, searches = coarse.split("detector"), coarse.split("search")
    table: Table = [("5 nmi grid, up to 5 waypoints", "Here", "Paper")]
    for detector, percent in _PAPER_SUCCESS_PERCENT.items():
        here = detectors[detector].success_percent
        table.append((f"Flights routed, {detector} detector", f"{here:.2f}%", f"{percent:.2f}%"))
    percent_with_20 = detectors["interval"].where(aircraft=20).success_percent
    table.append(("Flights routed, interval detector, 20 aircraft", f"{percent_with_20:.2f}%", "79.93%"))
    separation_gain = _ratio(detectors["interval"], detectors["distance"], "mean_separation_nmi") - 1
    table.append(("Separation, interval against distance detector", f"{separation_gain:+.2%}", "+1.95%"))
    for (search, detector), paper_ms in _PAPER_PLAN_MS.items():
        here = detectors[detector].where(search=search).mean("mean_plan_ms")
        table.append((f"Time per flight, {search} search, {detector} detector", _ms(here), _ms(paper_ms)))
    fine_ms = main_runs.where(grid_nmi=2.5, search="edge").mean("mean_plan_ms")
    table.append(("Time per flight, edge search, 2.5 nmi grid", _ms(fine_ms), "over 1,000 ms"))
    for name, slower, faster, paper in (
        ("distance against zone detector", detectors["distance"], detectors["zone"], 3.29),
        ("interval against zone detector", detectors["interval"], detectors["zone"], 2.27),
        ("edge against vertex search", searches["edge"], searches["vertex"], 3.77),
    ):
        table.append((f"Time, {name}", f"{_ratio(slower, faster, 'mean_plan_ms'):.2f}×", f"{paper:.2f}×"))
    return table


def variants(main_runs: RunSelection) -> Table:
    table: Table = [("Variant", "Routed", "Unrouted flights", "Delay", "Largest turn", "Separation", "Time")]
    for grid_nmi in GRIDS_NMI:
        for detector, group in main_runs.where(grid_nmi=grid_nmi).split("detector").items():
            for search in SEARCHES:
                selection = group.where(search=search)
                row = (
                    f"{grid_nmi:g} nmi, {search}, {detector}",
                    f"{selection.success_percent:.2f}%",
                    _unrouted(selection),
                    f"{selection.mean('mean_delay_s'):.1f} s",
                    f"{selection.mean('mean_largest_turn_deg'):.1f}°",
                    f"{selection.mean('mean_separation_nmi'):.1f} nmi",
                    _ms(selection.mean("mean_plan_ms")),
                )
                table.append(row)
    return table


def solution_spaces(main_runs: RunSelection) -> Table:
    table: Table = [
        ("Condition", *(f"{d.capitalize()}, {whose}" for d in DETECTORS for whose in ("here", "paper")))
    ]
    for grid_nmi in GRIDS_NMI:
        for obstacle in OBSTACLES:
            detectors = main_runs.where(grid_nmi=grid_nmi, obstacle=obstacle).split("detector")
            cells = [
                f"{ms:.4f} ms"
                for detector, paper_ms in zip(
                    DETECTORS, _PAPER_SOLUTION_SPACE_MS[grid_nmi, obstacle], strict=True
                )
                for ms in (detectors[detector].solution_space_ms, paper_ms)
            ]
            table.append((f"{grid_nmi:g} nmi, {'obstacle' if obstacle else 'no obstacle'}", *cells))
    return table


def additions(runs: RunSelection) -> Table:
    table: Table = [
        (
            "Settings",
            "Unrouted flights",
            "Rerouted",
            "Delay",
            "Against the first row",
            "Losses as flown",
            "Worst loss",
            "Pairs at risk within ±1%",
            "Time for 20 aircraft",
        )
    ]
    first_row_delay_s = math.nan
    for name, addition in ADDITIONS.items():
        in_wind = runs.where(wind_kt=addition.wind_kt, wind_known=addition.wind_known)
        selection = RunSelection(
            {run: outcome for run, outcome in in_wind.outcomes.items() if run.settings == addition.settings}
        )
        delay_s = selection.mean("mean_delay_s")
        if len(table) == 1:
            first_row_delay_s = delay_s or math.nan
        losses_nmi = [o.worst_loss_nmi for o in selection.outcomes.values() if o.worst_loss_nmi is not None]
        row = (
            name,
            _unrouted(selection),
            f"{selection.total('rerouted') / selection.flights:.1%}",
            f"{delay_s:.2f} s",
            f"{delay_s / first_row_delay_s - 1:+.0%}",
            f"{selection.total('losses_as_flown'):,.0f}",
            f"{min(losses_nmi):.2f} nmi" if losses_nmi else "none",
            f"{selection.total('pairs_at_risk'):,.0f}",
            _ms(selection.where(aircraft=20).mean("sector_ms")),
        )
        table.append(row)
    return table


def _ratio(a: RunSelection, b: RunSelection, name: str) -> float:
    return a.mean(name) / b.mean(name)


def _unrouted(selection: RunSelection) -> str:
    return f"{selection.flights - selection.total('routed'):,.0f} of {selection.flights:,}"


def _ms(value: float) -> str:
    return f"{value:,.{3 if value < 1 else 2 if value < 100 else 0}f} ms"
