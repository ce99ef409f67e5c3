"""`atc-desktop plan`: plan every flight of some scenarios."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from rich.box import SIMPLE_HEAD
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from atc_desktop.cli.main import BAD_INPUT
from atc_desktop.cli.options import add_planner_options, settings_from
from atc_desktop.cli.output import print_error, print_message, print_result
from atc_desktop.formats.files import load, require_savable, save
from atc_desktop.formats.parsing.text import errors_at, printable
from atc_desktop.model.errors import InputError
from atc_desktop.model.resolution import Plan, Resolution
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.units import distance_text
from atc_desktop.model.words import counted
from atc_desktop.planner import is_compiled, plan, warm_up

NO_ROUTE = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="a file in any format, or a bundled scenario"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON line for each file")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="OUT",
        help="write the planned scenario, in the format of its suffix",
    )
    add_planner_options(parser)


def run(arguments: argparse.Namespace) -> int:
    """A bad file does not stop the files after it."""
    settings, status = settings_from(arguments), 0
    if arguments.output is not None:
        require_savable(arguments.output)
        if len(arguments.files) > 1:
            raise InputError("-o takes one FILE; to join several into one scenario, use convert")
    for source in arguments.files:
        try:
            scenario = load(source, notify=print_message)
            if not is_compiled():
                print_message("Compiling the planner. This happens once, and takes up to half a minute.")
            warm_up()
            with errors_at(printable(source)):
                result = plan(scenario, settings)
        except InputError as error:
            print_error(error)
            status = BAD_INPUT
            continue
        if arguments.output is not None:
            save(result.scenario, arguments.output, plan=result)
        if arguments.json:
            print_result(json.dumps(_as_json(source, result), allow_nan=False))
        else:
            print_result(_as_table(result))
        if any(flight.status == "failed" for flight in result.flights):
            status = max(status, NO_ROUTE)
    return status


def _as_json(source: str, result: Plan) -> dict[str, Any]:
    flights = [
        {
            "callsign": flight.callsign,
            "status": flight.status,
            "delay_s": round(flight.delay_s, 9) + 0.0,
            "min_separation_nmi": flight.min_separation_nmi,
            "plan_ms": round(flight.plan_ms, 4),
            "reason": flight.reason,
            "note": flight.note,
            "trajectory": _rows(flight, result.scenario),
        }
        for flight in result.flights
    ]
    return {
        "file": source,
        "name": result.scenario.name,
        "settings": asdict(result.settings),
        "flights": flights,
    }


def _rows(flight: Resolution, scenario: Scenario) -> Any:
    rows = flight.trajectory.rows.copy()
    if scenario.coordinates == "lonlat" and scenario.projection is not None:
        rows[:, 1:3] = scenario.projection.to_globe(flight.trajectory.points).round(12)
    return rows.tolist()


def _as_table(result: Plan) -> str:
    numbers = (Column(title, justify="right", no_wrap=True) for title in ("Delay", "Separation"))
    table = Table(
        Column("Flight", overflow="fold"),
        "Status",
        *numbers,
        Column("Change", overflow="fold"),
        box=SIMPLE_HEAD,
        show_edge=False,
    )
    for flight in result.flights:
        least = "" if flight.min_separation_nmi is None else distance_text(flight.min_separation_nmi)
        delay = f"{flight.delay_s:+.0f} s" if flight.status == "rerouted" else ""
        table.add_row(
            *(
                Text(printable(cell))
                for cell in (flight.callsign, flight.status, delay, least, _change(flight))
            )
        )
    statuses = [flight.status for flight in result.flights]
    counts = ", ".join(f"{statuses.count(status)} {status}" for status in ("unchanged", "rerouted", "failed"))
    console = Console(highlight=False)
    with console.capture() as captured:
        console.print(table)
    lines = (line.rstrip() for line in captured.get().splitlines())
    return "\n".join([f"{printable(result.scenario.name)}: {counts}", *lines, ""])


def _change(flight: Resolution) -> str:
    parts, change = [], flight.manoeuvre
    if change is not None:
        if not change.keeps_route:
            count = len(change.waypoints)
            parts.append(counted(count, "waypoint") if count else "direct to the exit")
        if change.level is not None:
            parts.append(f"FL{change.level:03.0f}")
        if change.speed_kt is not None:
            parts.append(f"{change.speed_kt:.0f} kt")
    return "; ".join(filter(None, [", ".join(parts), flight.reason, flight.note]))
