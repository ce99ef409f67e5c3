"""`convert`: joins airspace, traffic and weather files into one scenario."""

import argparse
from datetime import UTC, datetime, time, timedelta
from pathlib import Path

from atc_desktop.cli.output import print_message
from atc_desktop.cli.wind_option import add_wind_option, in_wind_asked
from atc_desktop.formats.assembly.assemble import assemble
from atc_desktop.formats.assembly.traffic_load import MAX_COMPRESSION
from atc_desktop.formats.contents import ReadOptions
from atc_desktop.formats.files import SAVE_FORMATS, read, require_savable, save
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import require_between


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="in any format, or a bundled scenario")
    parser.add_argument("--sector", metavar="NAME", help="a shape in the files, or the built-in DELTA")
    parser.add_argument(
        "--no-fly", action="append", metavar="NAME", help="make this shape a no-fly zone, and no unnamed one"
    )
    for flag, side in (("--since", "from"), ("--until", "up to")):
        parser.add_argument(
            flag, metavar="TIME", help=f"take recorded tracks {side} 14:30, or 2014-10-06T14:30"
        )
    parser.add_argument("--navdata", type=Path, metavar="DIR", help="a folder of X-Plane navigation data")
    parser.add_argument(
        "--altitude-unit", choices=("ft", "m"), help="of the heights in recorded tracks that do not name one"
    )
    parser.add_argument(
        "--direct",
        action="store_true",
        help="fly each flight straight from entry to exit, at its entry level",
    )
    parser.add_argument(
        "--exit-levels",
        action="store_true",
        help="with --direct: the level at which a flight left is its exit level",
    )
    parser.add_argument(
        "--compress",
        type=float,
        default=1.0,
        metavar="N",
        help=f"bring entry times N times closer together, from 1 to {MAX_COMPRESSION:g}",
    )
    winds = parser.add_mutually_exclusive_group()
    add_wind_option(winds)
    winds.add_argument(
        "--wind-time",
        metavar="ISO",
        help="which time of a NetCDF file, such as 2018-06-22T06:00 (default: the traffic's, or the first)",
    )
    parser.add_argument(
        "-o", "--output", required=True, metavar="OUT", help=f"ends in {', '.join(SAVE_FORMATS)}"
    )


def run(arguments: argparse.Namespace) -> int:
    require_savable(arguments.output)
    require_between("--compress", arguments.compress, 1, MAX_COMPRESSION)
    contents = read(arguments.files, options=ReadOptions(arguments.navdata, arguments.altitude_unit))
    scenario, summary = assemble(
        contents,
        sector=arguments.sector,
        no_fly=arguments.no_fly,
        since=_parse_time(arguments.since, contents.period),
        until=_parse_time(arguments.until, contents.period),
        wind_time=_parse_date(arguments.wind_time),
        direct=arguments.direct,
        exit_levels=arguments.exit_levels,
        compress=arguments.compress,
    )
    notes: list[str] = []
    save(in_wind_asked(scenario, arguments), arguments.output, notify=notes.append)
    for text in filter(None, [summary, *notes]):
        print_message(text)
    if arguments.wind and not scenario.wind.is_still:
        print_message("The wind of --wind takes the place of that of the files.")
    return 0


def _parse_date(text: str | None) -> datetime | None:
    if text is None:
        return None
    try:
        moment = datetime.fromisoformat(text.strip().upper())
    except ValueError:
        raise InputError(f"--wind-time: {quoted(text)} is not a time such as 2018-06-22T06:00") from None
    return moment.replace(tzinfo=moment.tzinfo or UTC)


def _parse_time(text: str | None, period: tuple[datetime, datetime] | None) -> datetime | None:
    """A time of day alone is the one that falls in the recording, or nearest to it."""
    if text is None:
        return None
    try:
        if ":" not in text[:3]:
            moment = datetime.fromisoformat(text)
            return moment.replace(tzinfo=moment.tzinfo or UTC)
        time_of_day = time.fromisoformat(text if text[2:3] == ":" else f"0{text}")
    except ValueError:
        raise InputError(f"{quoted(text)} is not a time such as 14:30 or 2014-10-06T14:30") from None
    first, last = period or (datetime.now(UTC),) * 2
    same_day = datetime.combine(first.date(), time_of_day, time_of_day.tzinfo or UTC)
    return min((same_day, same_day + timedelta(days=1)), key=lambda m: max(first - m, m - last, timedelta(0)))
