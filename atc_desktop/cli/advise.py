"""`atc-desktop advise`: the window's advice for one flight."""

import argparse
import json

from atc_desktop.cli.options import add_planner_options, settings_from
from atc_desktop.cli.output import print_message, print_result
from atc_desktop.cli.plan import SOME_FLIGHT_FAILED, load_planner
from atc_desktop.cli.results import change_text, exit_level_text, flight_json
from atc_desktop.cli.wind_option import add_wind_option, in_wind_asked
from atc_desktop.formats.files import load
from atc_desktop.formats.parsing.text import errors_at, printable
from atc_desktop.model.units import distance_text
from atc_desktop.planner import advise_at
from atc_desktop.traffic.resolution import Resolution


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a file in any format, or a bundled scenario")
    parser.add_argument("callsign", metavar="CALLSIGN")
    parser.add_argument(
        "--at", type=float, default=0.0, metavar="S", help="seconds into the scenario (default 0)"
    )
    parser.add_argument("--json", action="store_true", help="print one line of JSON")
    add_wind_option(parser)
    add_planner_options(parser)


def run(arguments: argparse.Namespace) -> int:
    settings, scenario = settings_from(arguments), load(arguments.file, notify=print_message)
    with errors_at(printable(arguments.file)):
        scenario = in_wind_asked(scenario, arguments)
        alike = [
            each.callsign for each in scenario.flights if each.callsign.upper() == arguments.callsign.upper()
        ]
        callsign = scenario.flight(alike[0] if len(alike) == 1 else arguments.callsign).callsign
        load_planner()
        advice = advise_at(scenario, callsign, settings, arguments.at)
    print_result(
        json.dumps(flight_json(advice, scenario), allow_nan=False) if arguments.json else _text(advice)
    )
    return SOME_FLIGHT_FAILED if advice.status in ("failed", "avoiding") else 0


def _text(advice: Resolution) -> str:
    least = advice.min_separation_nmi
    exit_level = exit_level_text(advice)
    figures = [
        advice.status,
        f"delay {advice.delay_s:+z.0f} s" if advice.manoeuvre else "",
        "" if least is None else f"least separation {distance_text(least)}",
        exit_level and f"exit level {exit_level}",
    ]
    lines = (f"{advice.callsign}: {', '.join(filter(None, figures))}", change_text(advice))
    return "\n".join(printable(line) for line in lines if line)
