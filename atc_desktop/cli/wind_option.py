"""`--wind`, which several commands share."""

import argparse
import re
from dataclasses import replace

from atc_desktop.formats.parsing.text import errors_at, quoted
from atc_desktop.formats.weather.winds import WindProfile
from atc_desktop.model.limits import MAX_WIND_KT
from atc_desktop.model.scenario import Scenario

_WIND = re.compile(r"(\d{1,3}(?:\.\d+)?)°? ?/ ?(\d+(?:\.\d+)?) ?(?:kts?)?", re.IGNORECASE)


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
    found = _WIND.fullmatch(text.strip())
    if not found or float(found[1]) > 360 or float(found[2]) > MAX_WIND_KT:
        raise argparse.ArgumentTypeError(
            f"give degrees up to 360 and knots up to {MAX_WIND_KT}, such as 270/60, not {quoted(text)}"
        )
    return WindProfile.uniform(float(found[1]), float(found[2]))
