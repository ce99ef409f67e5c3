"""`atc-desktop generate`: a random scenario in the Delta sector."""

import argparse
from pathlib import Path

from atc_desktop.cli.output import print_message
from atc_desktop.cli.wind_option import add_wind_option, in_wind_asked
from atc_desktop.formats.files import save
from atc_desktop.formats.scenario.builtin import builtin_sector
from atc_desktop.study.generator import generate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--aircraft", type=int, required=True, metavar="N", help="how many flights")
    parser.add_argument(
        "--seed", type=int, required=True, metavar="S", help="the same seed gives the same traffic"
    )
    parser.add_argument(
        "--obstacle", action="store_true", help="add a 20 x 20 nmi no-fly zone in the middle of the sector"
    )
    add_wind_option(parser)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="OUT", help="written in the format of its suffix"
    )


def run(arguments: argparse.Namespace) -> int:
    scenario = generate(
        builtin_sector("DELTA"), arguments.aircraft, arguments.seed, obstacle=arguments.obstacle
    )
    save(in_wind_asked(scenario, arguments), arguments.output)
    print_message(f"Wrote {arguments.output}: {scenario.name}")
    return 0
