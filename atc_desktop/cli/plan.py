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
from atc_desktop.cli.results import change_text, exit_level_text, flight_json
from atc_desktop.cli.wind_option import add_wind_option, in_wind_asked
from atc_desktop.formats.files import load, require_savable, save
from atc_desktop.formats.parsing.text import errors_at, printable
from atc_desktop.formats.scenario.wind import wind_value
from atc_desktop.model.errors import InputError
from atc_desktop.model.units import distance_text
from atc_desktop.model.words import counted
from atc_desktop.planner import is_compiled, plan, warm_up
from atc_desktop.traffic.resolution import Plan

SOME_FLIGHT_FAILED = 1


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
    add_wind_option(parser)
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
            load_planner()
            with errors_at(printable(source)):
                sector_plan = plan(in_wind_asked(scenario, arguments), settings)
        except InputError as error:
            print_error(error)
            status = BAD_INPUT
            continue
        if arguments.output is not None:
            save(sector_plan.scenario, arguments.output, plan=sector_plan, notify=print_message)
        if arguments.json:
            print_result(json.dumps(_as_json(source, sector_plan), allow_nan=False))
        else:
            print_result(_as_table(sector_plan))
        if any(resolution.status == "failed" for resolution in sector_plan.flights):
            status = max(status, SOME_FLIGHT_FAILED)
    return status


def load_planner() -> None:
    if not is_compiled():
        print_message("Compiling the planner. This happens once, and takes about a minute.")
    warm_up()


def _as_json(source: str, sector_plan: Plan) -> dict[str, Any]:
    flights = [flight_json(resolution, sector_plan.original) for resolution in sector_plan.flights]
    return {
        "file": source,
        "name": sector_plan.scenario.name,
        "settings": asdict(sector_plan.settings),
        "wind": "field" if sector_plan.scenario.wind.is_field else wind_value(sector_plan.scenario),
        "flights": flights,
    }


def _as_table(sector_plan: Plan) -> str:
    has_exit_levels = any(flight.exit_level is not None for flight in sector_plan.original.flights)
    numbers = (Column(title, justify="right", no_wrap=True) for title in ("Delay", "Separation"))
    table = Table(
        Column("Flight", overflow="fold"),
        "Status",
        *numbers,
        *([Column("Exit level", no_wrap=True)] if has_exit_levels else []),
        Column("Change", overflow="fold"),
        box=SIMPLE_HEAD,
        show_edge=False,
    )
    for resolution in sector_plan.flights:
        separation = (
            "" if resolution.min_separation_nmi is None else distance_text(resolution.min_separation_nmi)
        )
        delay = f"{resolution.delay_s:+z.0f} s" if resolution.status == "rerouted" else ""
        table.add_row(
            *(
                Text(printable(cell))
                for cell in (
                    resolution.callsign,
                    resolution.status,
                    delay,
                    separation,
                    *([exit_level_text(resolution)] if has_exit_levels else []),
                    change_text(resolution),
                )
            )
        )
    statuses = [resolution.status for resolution in sector_plan.flights]
    counts = ", ".join(f"{statuses.count(status)} {status}" for status in ("unchanged", "rerouted", "failed"))
    if has_exit_levels:
        missed = sum(resolution.missed_exit_level for resolution in sector_plan.flights)
        counts += f", {counted(missed, 'missed exit level')}"
    console = Console(highlight=False)
    with console.capture() as captured:
        console.print(table)
    lines = (line.rstrip() for line in captured.get().splitlines())
    return "\n".join([f"{printable(sector_plan.scenario.name)}: {counts}", *lines, ""])
