"""`atc-desktop view`, and the bare command: the window."""

import argparse
import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from atc_desktop.cli.display import qt_loaded, start_application
from atc_desktop.cli.options import add_planner_options, settings_from
from atc_desktop.cli.output import print_message
from atc_desktop.cli.wind_option import add_wind_option, in_wind_asked
from atc_desktop.formats.assembly.assemble import assemble
from atc_desktop.formats.files import read
from atc_desktop.formats.parsing.text import quoted, suggestion
from atc_desktop.formats.scenario.builtin import builtin_sector
from atc_desktop.model.errors import InputError
from atc_desktop.traffic.scenario import Scenario

if TYPE_CHECKING:
    from atc_desktop.ui.application import Launch

FIRST_SCENARIO = "storm"
SCREENSHOT_SIZE = (1366, 768)
WIDTHS_PX, HEIGHTS_PX = range(800, 8193), range(400, 8193)
# A larger file is read once the window is up, with progress and Cancel.
QUICK_BYTES = 1_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        default=FIRST_SCENARIO,
        metavar="FILE",
        help="a file in any format, or the name of a bundled scenario (default: %(default)s)",
    )
    parser.add_argument("--select", metavar="CALLSIGN", help="the flight to plan (default: one in conflict)")
    parser.add_argument("--size", type=_size, metavar="WxH", help="of the window, such as 1366x768")
    parser.add_argument(
        "--screenshot", type=Path, metavar="PNG", help="save the window once the plan is drawn, and exit"
    )
    add_wind_option(parser)
    add_planner_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.screenshot and arguments.screenshot.suffix.casefold() != ".png":
        raise InputError(f"cannot write {arguments.screenshot}: the name must end in .png")
    with qt_loaded(is_screenshot=bool(arguments.screenshot)):
        from atc_desktop.exercise.preferences import Preferences
        from atc_desktop.ui import application
        from atc_desktop.ui.preferences_file import load_preferences

        # A screenshot depends on its command alone, not on how the window was last left.
        preferences = Preferences() if arguments.screenshot else load_preferences()
        preferences = replace(preferences, settings=settings_from(arguments, preferences.settings))
        launch = _launch(arguments)
        start_application()
        if arguments.screenshot:
            launch = launch._replace(size=launch.size or SCREENSHOT_SIZE)
            application.take_screenshot(launch, preferences, arguments.screenshot)
        else:
            application.run_window(launch, preferences)
    return 0


def _launch(arguments: argparse.Namespace) -> "Launch":
    from atc_desktop.ui.application import Launch

    source, delta = arguments.file, builtin_sector("DELTA")
    can_defer = not (arguments.screenshot or arguments.select or arguments.wind)
    contents = None if can_defer and _is_large(source) else read([source])
    if contents is None or (can_defer and contents.scenario is None):
        return Launch(delta, deferred_files=[source], size=arguments.size)
    scenario, summary = assemble(contents, open_sector=delta, must_choose=False)
    scenario = in_wind_asked(scenario, arguments)
    if summary:
        print_message(summary)
    return Launch(
        scenario, contents, (), arguments.select and _callsign(arguments.select, scenario), arguments.size
    )


def _is_large(source: str) -> bool:
    try:
        return Path(source).stat().st_size > QUICK_BYTES
    except OSError:
        return False


def _callsign(wanted: str, scenario: Scenario) -> str:
    callsigns = [flight.callsign for flight in scenario.flights]
    found = wanted if wanted in callsigns else {c.casefold(): c for c in callsigns}.get(wanted.casefold())
    if found is None:
        raise InputError(
            f"{quoted(scenario.name)} has no flight {quoted(wanted)}{suggestion(wanted, callsigns)}"
        )
    return found


def _size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,5})[x×](\d{1,5})", text.lower())
    if not found or int(found[1]) not in WIDTHS_PX or int(found[2]) not in HEIGHTS_PX:
        least, most = (f"{WIDTHS_PX[end]}x{HEIGHTS_PX[end]}" for end in (0, -1))
        raise argparse.ArgumentTypeError(f"give a size such as 1366x768, from {least} to {most}")
    return int(found[1]), int(found[2])
