"""`atc-desktop generate`: a random scenario in the Delta sector or another."""

import argparse
from dataclasses import replace
from pathlib import Path

from atc_desktop.cli.output import print_message
from atc_desktop.cli.wind_option import add_wind_option, in_wind_asked
from atc_desktop.formats.files import load, require_savable, save
from atc_desktop.formats.scenario.builtin import BUILTIN_SECTORS, builtin_sector
from atc_desktop.study.generator import generate, parse_levels


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--aircraft", type=int, required=True, metavar="N", help="how many flights")
    parser.add_argument(
        "--seed", type=int, required=True, metavar="S", help="the same seed gives the same traffic"
    )
    parser.add_argument(
        "--obstacle", action="store_true", help="add a 20 x 20 nmi no-fly zone in the middle of the sector"
    )
    parser.add_argument("--levels", metavar="LOW-HIGH", help="the flight levels to use, such as 320-370")
    parser.add_argument(
        "--minutes", type=float, metavar="M", help="flights enter over this time, not together"
    )
    parser.add_argument(
        "--exit-levels",
        type=float,
        metavar="PERCENT",
        help="give each flight an exit level, which for this share is not its entry level",
    )
    parser.add_argument(
        "--sector",
        default="DELTA",
        metavar="FILE",
        help="a file in any format, whose sector, fixes, zones and wind are kept (default DELTA)",
    )
    add_wind_option(parser)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="OUT", help="written in the format of its suffix"
    )


def run(arguments: argparse.Namespace) -> int:
    require_savable(arguments.output)
    is_built_in = arguments.sector.upper() in BUILTIN_SECTORS
    airspace = (
        builtin_sector(arguments.sector) if is_built_in else load(arguments.sector, notify=print_message)
    )
    # The paper's traffic is the same in every wind. Any other is made for the wind that it will fly in.
    if not is_built_in or (arguments.levels, arguments.minutes, arguments.exit_levels) != (None, None, None):
        airspace = in_wind_asked(replace(airspace, flights=()), arguments)
    scenario = generate(
        airspace,
        arguments.aircraft,
        arguments.seed,
        obstacle=arguments.obstacle,
        levels=None if arguments.levels is None else parse_levels(arguments.levels),
        minutes=arguments.minutes,
        exit_levels_pct=arguments.exit_levels,
    )
    save(in_wind_asked(scenario, arguments), arguments.output, notify=print_message)
    print_message(f"Wrote {arguments.output}: {scenario.name}")
    return 0
