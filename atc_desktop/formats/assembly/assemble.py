"""Joins what was read into one scenario, and says in one summary what became of it all."""

import math
from collections.abc import Callable, Collection
from copy import deepcopy
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from atc_desktop.formats.assembly.airspace_builder import (
    add_fixes,
    on_plane,
    require_not_swapped,
    zones_and_lines,
)
from atc_desktop.formats.assembly.sector_choice import (
    Choice,
    enclosing_shape,
    fallback_sector,
    named_sector,
    names_text,
    shape_named,
    shape_sector,
)
from atc_desktop.formats.contents import Contents
from atc_desktop.formats.import_context import NOT_ON_GLOBE, Stage
from atc_desktop.formats.parsing import values
from atc_desktop.formats.parsing.source import Work
from atc_desktop.formats.parsing.summary import Place, Summary
from atc_desktop.formats.parsing.text import UniqueNames, at, printable, quoted, suggestion
from atc_desktop.formats.parsing.times import moment_text
from atc_desktop.formats.traffic.flight_list import FlightList
from atc_desktop.formats.traffic.recorded_flights import recorded_flights
from atc_desktop.model.airspace import Area, Fix, Line
from atc_desktop.model.errors import Cancel, InputError
from atc_desktop.model.flight import Flight
from atc_desktop.model.limits import MAX_FLIGHTS, require_at_most
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.words import counted


def assemble(
    contents: Contents,
    *,
    sector: str | None = None,
    no_fly: Collection[str] | None = None,
    since: datetime | None = None,
    until: datetime | None = None,
    into: Scenario | None = None,
    open_sector: Scenario | None = None,
    must_choose: bool = True,
    progress: Callable[[float], None] | None = None,
    cancel: Cancel | None = None,
) -> tuple[Scenario, str]:
    """The scenario and its summary, which is empty for a faultless file of our own.

    `into` keeps all it has. Of `open_sector`, only the airspace is used, and only if the files have none.
    Unless it `must_choose`, a caller that names none of several shapes gets the best sector there is.
    """
    summaries = [deepcopy(file.summary) for file in contents.files]
    if contents.scenario and (sector, no_fly, since, until, into) == (None,) * 5:
        return contents.scenario, _files_text(contents, summaries) if summaries[0].lines else ""
    overall = Summary()
    scenarios = [scenario for scenario in (into, *(file.scenario for file in contents.files)) if scenario]
    choice = _choose(contents, sector, scenarios, open_sector, must_choose, overall)
    zone_names = None if no_fly is None else {_zone_named(contents, name) for name in no_fly}
    window_s = _window_s(contents, since, until)
    work = Work(progress, cancel)
    build = _Build(Stage(choice.base.sector, choice.base.projection, {}, work))
    build.add_scenario(choice.base, overall)
    if into is not None and into is not choice.base:
        build.add_scenario(into, overall)
    for file, summary in zip(contents.files, summaries, strict=True):
        with at(file.name):
            if file.scenario is None:
                if choice.base.projection is None and not isinstance(file.traffic, FlightList):
                    raise InputError(NOT_ON_GLOBE)
                require_not_swapped(file, build.stage)
                build.fixes += add_fixes(file, build.stage, summary)
                zones, lines = zones_and_lines(file, choice, zone_names, build.stage, summary)
                build.add_zones(zones)
                build.lines += lines
            elif file.scenario is not choice.base:
                build.add_scenario(file.scenario, summary)
    time_zero = _add_traffic(contents, summaries, build, window_s)
    if choice.is_by_position and not build.flights and any(len(f.traffic_lonlats) for f in contents.files):
        # The traffic only came near the open sector, so it gets a box after all.
        return assemble(contents, no_fly=no_fly, since=since, until=until, must_choose=False, cancel=cancel)

    first = into or (scenarios[0] if scenarios else None)
    credits = [scenario.description for scenario in (*scenarios, choice.base)]
    credits += [f"{Path(file.name).name}: {file.credit}" for file in contents.files if file.credit]
    with_traffic = [file for file in contents.files if file.traffic or file.recording]
    scenario = replace(
        choice.base,
        name=first.name if first else values.name(Path((with_traffic or contents.files)[0].name).stem),
        flights=tuple(build.flights),
        no_fly=tuple(build.zones),
        fixes=tuple(build.fixes),
        lines=tuple(dict.fromkeys(build.lines)),
        description="\n".join(dict.fromkeys(filter(None, [*credits, time_zero]))),
    )
    work.report(1.0)
    totals = (counted(len(build.flights), "flight"), counted(len(build.zones), "no-fly zone"))
    closing = [
        f"The sector is {quoted(scenario.sector.name)}: {choice.why}.",
        *filter(None, [time_zero]),
        *overall.lines,
        f"The scenario has {', '.join(totals)} and {counted(len(build.fixes), 'fix')}.",
    ]
    return scenario, "\n".join([_files_text(contents, summaries), *closing])


def _files_text(contents: Contents, summaries: list[Summary]) -> str:
    lines = []
    for file, summary in zip(contents.files, summaries, strict=True):
        counts = ((file.shapes, "shape"), (file.fixes, "fix"), (file.lines, "line"))
        held = ", ".join(counted(len(things), word) for things, word in counts if things)
        lines.append(f"{printable(file.name)}: {file.kind}" + (f", with {held}" if held else ""))
        lines += [f"  {line}" for line in summary.lines]
    return "\n".join(lines)


def _choose(
    contents: Contents,
    sector: str | None,
    scenarios: list[Scenario],
    open_sector: Scenario | None,
    must_choose: bool,
    summary: Summary,
) -> Choice:
    if sector is not None:
        return named_sector(contents, sector, scenarios, summary)
    if scenarios:
        return Choice(scenarios[0], f"kept from the scenario {quoted(scenarios[0].name)}")
    if len(contents.likely_sectors) == 1:
        return shape_sector(contents, contents.likely_sectors[0], "the only shape that could be one", summary)
    if contents.needs_choice and (contents.likely_sectors or open_sector is None):
        if must_choose:
            raise InputError(
                f"there are several shapes; name the sector with --sector: {names_text(contents)}"
            )
        summary.say(f"Another can be named with `convert --sector`: {names_text(contents)}.")
        if name := enclosing_shape(contents):
            return shape_sector(contents, name, "the shape around the others", summary)
        return fallback_sector(contents, None, "none of the shapes was named")
    return fallback_sector(contents, open_sector, "the files have none")


def _zone_named(contents: Contents, wanted: str) -> str:
    name = shape_named(contents, wanted, partly=False)
    if name is None:
        hint = suggestion(wanted, contents.shapes)
        raise InputError(
            f"no shape is called {quoted(wanted)}{hint}; the shapes are {names_text(contents) or 'none'}"
        )
    return name


def _window_s(contents: Contents, since: datetime | None, until: datetime | None) -> tuple[float, float]:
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


class _Build:
    """The scenario so far. Nothing that is added takes the place of anything else."""

    def __init__(self, stage: Stage) -> None:
        self.stage = stage
        self.flights: list[Flight] = []
        self.zones: list[Area] = []
        self.fixes: list[Fix] = []
        self.lines: list[Line] = []
        self._callsigns, self._zone_names = UniqueNames(), UniqueNames()
        self._zones_given: set[Area] = set()

    def add_scenario(self, scenario: Scenario, summary: Summary) -> None:
        scenario = on_plane(scenario, self.stage.projection)
        for index, flight in enumerate(scenario.flights):
            self.add_flight(flight, f"flights[{index}]", summary)
        self.add_zones(scenario.no_fly)
        self.fixes += [fix for fix in scenario.fixes if fix.name not in self.stage.fixes]
        self.stage.fixes = {fix.name: fix.point for fix in scenario.fixes} | self.stage.fixes
        self.lines += scenario.lines

    def add_zones(self, zones: Collection[Area]) -> None:
        for zone in zones:
            if zone not in self._zones_given:
                self._zones_given.add(zone)
                self.zones.append(replace(zone, name=self._zone_names.take(zone.name)))

    def add_flight(self, flight: Flight, place: Place, summary: Summary) -> None:
        callsign = self._callsigns.take(flight.callsign)
        if callsign != flight.callsign:
            summary.add("Renamed", "flight", f"another has its callsign: {quoted(callsign)}", [place])
            flight = replace(flight, callsign=callsign)
        self.flights.append(flight)
        require_at_most("flights", len(self.flights), MAX_FLIGHTS)


def _add_traffic(
    contents: Contents, summaries: list[Summary], build: _Build, window_s: tuple[float, float]
) -> str:
    """Returns what time 0 stands for, if there are recordings."""
    pairs = list(zip(contents.files, summaries, strict=True))
    scripted = [(file.name, file.traffic, summary) for file, summary in pairs if file.traffic]
    recorded = [(file.name, file.recording, summary) for file, summary in pairs if file.recording]
    work, parts = build.stage.work, len(scripted) + bool(recorded)
    for index, (name, traffic, summary) in enumerate(scripted):
        build.stage.work = work.part(index, parts)
        with at(name):
            for place, flight in traffic.flights(build.stage, summary):
                build.add_flight(flight, place, summary)
    if not recorded:
        return ""
    build.stage.work = work.part(parts - 1, parts)
    names, recordings, their_summaries = zip(*recorded, strict=True)
    with at(names[0]):
        flights, time_zero = recorded_flights(recordings, their_summaries, build.stage, window_s)
        for index, place, flight in flights:
            build.add_flight(flight, place, their_summaries[index])
    return time_zero
