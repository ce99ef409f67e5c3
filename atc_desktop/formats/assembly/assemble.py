"""Joins what was read into one scenario, and summarises what was used, repaired and skipped."""

import math
from collections.abc import Callable, Collection
from copy import deepcopy
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from atc_desktop.formats.assembly.airspace_builder import (
    add_fixes,
    no_fly_zones_and_lines,
    require_not_swapped,
)
from atc_desktop.formats.assembly.scenario_builder import ScenarioBuilder
from atc_desktop.formats.assembly.sector_choice import (
    choose_sector,
    sector_names_text,
    shape_named,
)
from atc_desktop.formats.assembly.traffic_load import MAX_COMPRESSION, with_reworked_traffic
from atc_desktop.formats.assembly.wind_choice import require_wind_time, with_wind
from atc_desktop.formats.contents import Contents
from atc_desktop.formats.import_context import NO_ORIGIN_MESSAGE, ImportContext
from atc_desktop.formats.parsing import values
from atc_desktop.formats.parsing.progress import Progress
from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.parsing.text import errors_at, printable, quoted, suggestion
from atc_desktop.formats.parsing.times import has_date, moment_text
from atc_desktop.formats.traffic.flight_list import FlightList
from atc_desktop.formats.traffic.recorded_flights import recorded_flights
from atc_desktop.model.errors import Cancel, InputError
from atc_desktop.model.limits import require_between
from atc_desktop.model.wind import STILL_AIR
from atc_desktop.model.words import counted
from atc_desktop.traffic.scenario import Scenario

_TRAFFIC_SHARE = 0.9  # of the progress bar


def assemble(
    contents: Contents,
    *,
    sector: str | None = None,
    no_fly: Collection[str] | None = None,
    since: datetime | None = None,
    until: datetime | None = None,
    wind_time: datetime | None = None,
    direct: bool = False,
    exit_levels: bool = False,
    compress: float = 1.0,
    into: Scenario | None = None,
    open_sector: Scenario | None = None,
    must_choose: bool = True,
    progress: Callable[[float], None] | None = None,
    cancel: Cancel | None = None,
) -> tuple[Scenario, str]:
    """The scenario and its summary, which is empty for a faultless file of our own.

    `into` keeps all it has, unless a file brings another wind. Of `open_sector`, only the airspace is used,
    and only if the files have none; but files with nothing except a wind are put into it.
    Unless it `must_choose`, a caller that names none of several shapes gets the best sector there is.
    `direct`, its `exit_levels` and `compress` change the flights of the files, and not those of `into`.
    """
    require_between("the compression of entry times", compress, 1, MAX_COMPRESSION)
    if exit_levels and not direct:
        raise InputError(
            "--exit-levels needs --direct: without that, a flight keeps its own climbs and descents"
        )
    is_reworked = direct or compress != 1
    require_wind_time(contents, wind_time)
    summaries = [deepcopy(file.summary) for file in contents.files]
    for file, summary in zip(contents.files, summaries, strict=True):
        if file.assumed_unit:
            summary.add_remark(file.assumed_unit.remark)
    if contents.scenario and (sector, no_fly, since, until, into) == (None,) * 5 and not is_reworked:
        return contents.scenario, _files_text(contents, summaries) if summaries[0].lines else ""
    if contents.has_only_wind and (into := into or open_sector) is None and sector is None:
        raise InputError(
            f"{printable(contents.files[0].name)}: it has only a wind; join it with a scenario or a sector, "
            "as in `convert SCENARIO WIND -o OUT`"
        )
    overall_summary = Summary()
    scenarios = [scenario for scenario in (into, *(file.scenario for file in contents.files)) if scenario]
    choice = choose_sector(contents, sector, scenarios, open_sector, must_choose, overall_summary)
    no_fly_names = None if no_fly is None else {_no_fly_shape_name(contents, name) for name in no_fly}
    window_s = _time_window_s(contents, since, until)
    whole_progress = Progress(progress, cancel)
    builder = ScenarioBuilder(ImportContext(choice.base.sector, choice.base.projection, {}, whole_progress))
    builder.add_scenario(choice.base, overall_summary)
    base_count = len(builder.flights)
    if into is not None and into is not choice.base:
        builder.add_scenario(into, overall_summary)
    kept = {flight.callsign for flight in builder.flights[0 if into is choice.base else base_count :]}
    for file, summary in zip(contents.files, summaries, strict=True):
        with errors_at(file.name):
            if file.scenario is None:
                needs_globe = not (file.has_only_wind or isinstance(file.flight_builder, FlightList))
                if choice.base.projection is None and needs_globe:
                    raise InputError(NO_ORIGIN_MESSAGE)
                require_not_swapped(file, builder.context)
                builder.fixes += add_fixes(file, builder.context, summary)
            elif file.scenario is not choice.base:
                builder.add_scenario(file.scenario, summary)
    builder.context.progress = replace(whole_progress, length=_TRAFFIC_SHARE)
    recorded_zero_s = _add_traffic(contents, summaries, builder, window_s)
    if (
        choice.is_near_traffic_only
        and not builder.flights
        and any(len(f.traffic_lonlats) for f in contents.files)
    ):
        # The traffic only came near the open sector, so it gets a box after all.
        return assemble(
            contents,
            no_fly=no_fly,
            since=since,
            until=until,
            wind_time=wind_time,
            direct=direct,
            exit_levels=exit_levels,
            compress=compress,
            must_choose=False,
            cancel=cancel,
        )

    first = into or (scenarios[0] if scenarios else None)
    credits = [scenario.description for scenario in (*scenarios, choice.base)]
    credits += [f"{Path(file.name).name}: {file.credit}" for file in contents.files if file.credit]
    zeros_s = [
        each for each in (recorded_zero_s, *(f.time_zero_s for f in contents.files)) if each is not None
    ]
    source = "" if recorded_zero_s is None else " in the recording"
    time_zero_text = f"Time 0 is {moment_text(zeros_s[0])}{source}." if zeros_s else ""
    description = "\n".join(dict.fromkeys(filter(None, [*credits, time_zero_text])))
    dates_s = (*(each.time_zero_s for each in (*scenarios, choice.base)), *zeros_s[:1])
    time_zero_s = next((each for each in dates_s if each is not None and has_date(each)), None)
    shapes_progress = replace(whole_progress, start=_TRAFFIC_SHARE, length=1 - _TRAFFIC_SHARE)
    for index, (file, summary) in enumerate(zip(contents.files, summaries, strict=True)):
        builder.context.progress = shapes_progress.part(index, len(summaries))
        with errors_at(file.name):
            zones, lines = no_fly_zones_and_lines(
                file, choice, no_fly_names, time_zero_s, builder.context, summary
            )
        builder.add_no_fly_zones(zones)
        builder.lines += lines
    with_traffic = [file for file in contents.files if file.flight_builder or file.recording]
    scenario = replace(
        choice.base,
        name=first.name if first else values.clean_name(Path((with_traffic or contents.files)[0].name).stem),
        flights=tuple(builder.flights),
        no_fly=tuple(builder.no_fly_zones),
        fixes=tuple(builder.fixes),
        lines=tuple(dict.fromkeys(builder.lines)),
        description=description,
        wind=STILL_AIR,
        time_zero_s=time_zero_s,
    )
    wind_time_s = wind_time.timestamp() if wind_time else time_zero_s
    scenario = with_wind(scenario, contents, scenarios, wind_time_s, summaries, overall_summary)
    if is_reworked:
        builder.context.progress = replace(whole_progress, start=1.0, length=0.0)
        scenario = with_reworked_traffic(
            scenario,
            kept,
            builder.context,
            overall_summary,
            direct=direct,
            exit_levels=exit_levels,
            compress=compress,
        )
    whole_progress.report(1.0)
    totals = (counted(len(scenario.flights), "flight"), counted(len(builder.no_fly_zones), "no-fly zone"))
    closing_lines = [
        f"The sector is {quoted(scenario.sector.name)}: {choice.reason}.",
        *filter(None, [time_zero_text]),
        *overall_summary.lines,
        f"The scenario has {', '.join(totals)} and {counted(len(builder.fixes), 'fix')}.",
    ]
    return scenario, "\n".join([_files_text(contents, summaries), *closing_lines])


def _files_text(contents: Contents, summaries: list[Summary]) -> str:
    lines = []
    for file, summary in zip(contents.files, summaries, strict=True):
        counts = ((file.shapes, "shape"), (file.fixes, "fix"), (file.lines, "line"))
        counts_text = ", ".join(counted(len(items), word) for items, word in counts if items)
        lines.append(
            f"{printable(file.name)}: {file.kind}" + (f", with {counts_text}" if counts_text else "")
        )
        lines += [f"  {line}" for line in summary.lines]
    return "\n".join(lines)


def _no_fly_shape_name(contents: Contents, wanted: str) -> str:
    name = shape_named(contents, wanted, partly=False)
    if name is None:
        hint = suggestion(wanted, contents.shapes)
        names = sector_names_text(contents) or "none"
        raise InputError(f"no shape is called {quoted(wanted)}{hint}; the shapes are {names}")
    return name


def _time_window_s(contents: Contents, since: datetime | None, until: datetime | None) -> tuple[float, float]:
    from_s, until_s = since.timestamp() if since else -math.inf, until.timestamp() if until else math.inf
    if since or until:
        if contents.period is None:
            raise InputError("a time window needs recorded tracks, and the files have none")
        first_s, last_s = (moment.timestamp() for moment in contents.period)
        if from_s >= until_s:
            raise InputError("the time window must end after it starts")
        if from_s >= last_s or until_s <= first_s:
            period = f"{moment_text(first_s)} to {moment_text(last_s)}"
            raise InputError(f"the time window is outside the recording, which runs from {period}")
    return from_s, until_s


def _add_traffic(
    contents: Contents, summaries: list[Summary], builder: ScenarioBuilder, window_s: tuple[float, float]
) -> float | None:
    """Add the flights of all files. Returns the moment of time 0, if there are recordings."""
    pairs = list(zip(contents.files, summaries, strict=True))
    with_builders = [
        (file.name, file.flight_builder, summary) for file, summary in pairs if file.flight_builder
    ]
    recorded = [(file.name, file.recording, summary) for file, summary in pairs if file.recording]
    whole_progress, parts = builder.context.progress, len(with_builders) + bool(recorded)
    for index, (name, flight_builder, summary) in enumerate(with_builders):
        builder.context.progress = whole_progress.part(index, parts)
        with errors_at(name):
            for place, flight in flight_builder.build_flights(builder.context, summary):
                builder.add_flight(flight, place, summary)
    if not recorded:
        return None
    builder.context.progress = whole_progress.part(parts - 1, parts)
    names, recordings, their_summaries = zip(*recorded, strict=True)
    with errors_at(names[0]):
        flights, zero_s = recorded_flights(recordings, their_summaries, builder.context, window_s)
        for index, place, flight in flights:
            builder.add_flight(flight, place, their_summaries[index])
    return zero_s
