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
from atc_desktop.cli.wind_option import add_wind_option, in_wind_asked
from atc_desktop.formats.files import load, require_savable, save
from atc_desktop.formats.parsing.text import errors_at, printable
from atc_desktop.formats.scenario.wind import wind_value
from atc_desktop.model.aircraft import speed_text
from atc_desktop.model.errors import InputError
from atc_desktop.model.resolution import Plan, Resolution
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.units import distance_text
from atc_desktop.model.words import counted
from atc_desktop.planner import is_compiled, plan, warm_up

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
            if not is_compiled():
                print_message("Compiling the planner. This happens once, and takes up to half a minute.")
            warm_up()
            with errors_at(printable(source)):
                sector_plan = plan(in_wind_asked(scenario, arguments), settings)
        except InputError as error:
            print_error(error)
            status = BAD_INPUT
            continue
        if arguments.output is not None:
            save(sector_plan.scenario, arguments.output, plan=sector_plan)
        if arguments.json:
            print_result(json.dumps(_as_json(source, sector_plan), allow_nan=False))
        else:
            print_result(_as_table(sector_plan))
        if any(resolution.status == "failed" for resolution in sector_plan.flights):
            status = max(status, SOME_FLIGHT_FAILED)
    return status


def _as_json(source: str, sector_plan: Plan) -> dict[str, Any]:
    flights = [
        {
            "callsign": resolution.callsign,
            "status": resolution.status,
            "delay_s": round(resolution.delay_s, 9) + 0.0,
            "min_separation_nmi": resolution.min_separation_nmi,
            "plan_ms": round(resolution.plan_ms, 4),
            "reason": resolution.reason,
            "note": resolution.note,
            "trajectory": _trajectory_rows(resolution, sector_plan.scenario),
        }
        for resolution in sector_plan.flights
    ]
    return {
        "file": source,
        "name": sector_plan.scenario.name,
        "settings": asdict(sector_plan.settings),
        "wind": "field" if sector_plan.scenario.wind.is_field else wind_value(sector_plan.scenario),
        "flights": flights,
    }


def _trajectory_rows(resolution: Resolution, scenario: Scenario) -> Any:
    rows = resolution.trajectory.rows.copy()
    if scenario.coordinates == "lonlat" and scenario.projection is not None:
        rows[:, 1:3] = scenario.projection.to_globe(resolution.trajectory.points).round(12)
    return rows.tolist()


def _as_table(sector_plan: Plan) -> str:
    numbers = (Column(title, justify="right", no_wrap=True) for title in ("Delay", "Separation"))
    table = Table(
        Column("Flight", overflow="fold"),
        "Status",
        *numbers,
        Column("Change", overflow="fold"),
        box=SIMPLE_HEAD,
        show_edge=False,
    )
    for resolution in sector_plan.flights:
        separation = (
            "" if resolution.min_separation_nmi is None else distance_text(resolution.min_separation_nmi)
        )
        delay = f"{resolution.delay_s:+.0f} s" if resolution.status == "rerouted" else ""
        table.add_row(
            *(
                Text(printable(cell))
                for cell in (
                    resolution.callsign,
                    resolution.status,
                    delay,
                    separation,
                    _change_text(resolution),
                )
            )
        )
    statuses = [resolution.status for resolution in sector_plan.flights]
    counts = ", ".join(f"{statuses.count(status)} {status}" for status in ("unchanged", "rerouted", "failed"))
    console = Console(highlight=False)
    with console.capture() as captured:
        console.print(table)
    lines = (line.rstrip() for line in captured.get().splitlines())
    return "\n".join([f"{printable(sector_plan.scenario.name)}: {counts}", *lines, ""])


def _change_text(resolution: Resolution) -> str:
    parts, manoeuvre = [], resolution.manoeuvre
    if manoeuvre is not None:
        if not manoeuvre.keeps_waypoints:
            count = len(manoeuvre.waypoints)
            parts.append(counted(count, "waypoint") if count else "direct to the exit")
        if manoeuvre.level is not None:
            parts.append(f"FL{manoeuvre.level:03.0f}")
        if manoeuvre.speed_kt is not None:
            level = manoeuvre.level or resolution.trajectory.state_at(manoeuvre.start_s).level
            parts.append(speed_text(manoeuvre.speed_kt, level))
    return "; ".join(filter(None, [", ".join(parts), resolution.reason, resolution.note]))
