"""`--wind`, which several commands share."""

import argparse
from dataclasses import replace

from atc_desktop.formats.parsing.text import errors_at
from atc_desktop.formats.weather.wind_text import direction_and_speed
from atc_desktop.formats.weather.winds import WindProfile
from atc_desktop.model.errors import InputError
from atc_desktop.traffic.scenario import Scenario


def add_wind_option(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--wind",
        type=_wind,
        metavar="DIR/KT",
        help="a uniform wind from DIR degrees true, such as 270/60, in place of the scenario's",
    )


def in_wind_asked(scenario: Scenario, arguments: argparse.Namespace) -> Scenario:
    if arguments.wind is None:
        return scenario
    with errors_at("--wind"):
        return replace(scenario, wind=arguments.wind.turned(scenario.sector_north_deg))


def _wind(text: str) -> WindProfile:
    try:
        return WindProfile.uniform(*direction_and_speed(text))
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
