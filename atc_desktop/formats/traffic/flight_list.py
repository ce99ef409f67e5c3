"""A flight list typed in a spreadsheet: callsign, entry, exit, level, speed and entry time."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from atc_desktop.formats.contents import ParsedFile
from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.navdata.lookup import NO_NAVDATA_REMARK, Navdata, distance_nmi, shortest_route
from atc_desktop.formats.parsing import times, values
from atc_desktop.formats.parsing.summary import REPEATED_POINT_MESSAGE, FilePlace, Summary
from atc_desktop.formats.parsing.table import NO_ROWS_MESSAGE, Table, cell_text, numbered_place
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.routes import without_repeated_waypoints
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_FLIGHTS, MAX_LEVEL, require_at_most
from atc_desktop.model.route import Waypoint
from atc_desktop.model.units import KNOTS_PER_MPS, SECONDS_PER_HOUR, Floats, Point, mach_to_kt
from atc_desktop.model.words import listed
from atc_desktop.traffic.flight import Flight

_KNOTS_PER_UNIT = {
    **dict.fromkeys(("kt", "kts", "kn", "knots"), 1.0),
    **dict.fromkeys(("kmh", "kph"), KNOTS_PER_MPS / 3.6),
    **dict.fromkeys(("ms", "mps"), KNOTS_PER_MPS),
}
CALLSIGN_COLUMNS = (
    "callsign",
    "acid",
    "flight",
    "flightid",
    "flightnumber",
    "flightno",
    "ident",
    "aircraft",
    "id",
)
TYPE_COLUMNS = ("typecode", "aircrafttype", "actype", "icaotype", "typedesignator", "type", "aircraft", "t")
_AIRSPEED_COLUMNS = ("tas", "ktas", "trueairspeed")
_FIX_SUFFIXES = ("", "point", "fix", "waypoint")
_LEVEL_COLUMNS = (
    *("level", "flightlevel", "fl", "cfl", "rfl", "altitude", "alt"),
    *(
        "entrylevel",
        "entryflightlevel",
        "entryfl",
        "efl",
        "nfl",
        "entryaltitude",
        "entryalt",
        "levelin",
        "flin",
    ),
)
_EXIT_LEVEL_COLUMNS = (
    *("exitlevel", "exitflightlevel", "exitfl", "xfl", "exitaltitude", "exitalt", "levelout", "flout"),
    *("levelexit", "flexit", "transferlevel", "tfl"),
)
_COLUMNS: dict[str, tuple[Sequence[str], Sequence[str]]] = {
    "callsign": (CALLSIGN_COLUMNS, ()),
    "entry": ([*(f"entry{end}" for end in _FIX_SUFFIXES), "entrylat", "entrylatitude", "from", "origin"], ()),
    "exit": ([*(f"exit{end}" for end in _FIX_SUFFIXES), "exitlat", "exitlatitude", "to", "destination"], ()),
    "level": (_LEVEL_COLUMNS, list(values.LEVELS_PER_UNIT)),
    "exit level": (_EXIT_LEVEL_COLUMNS, list(values.LEVELS_PER_UNIT)),
    "speed": (("speed", "groundspeed", "gs", *_AIRSPEED_COLUMNS, "spd", "mach"), [*_KNOTS_PER_UNIT, "mach"]),
    "time": (("entrytime", "starttime", "time", "start", "eto", "eta"), times.UNITS),
    "via": (("via", "route", "waypoints"), ()),
    "entry lon": (("entrylon", "entrylongitude"), ()),
    "exit lon": (("exitlon", "exitlongitude"), ()),
    "mach": (("mach",), ()),
}
REQUIRED_COLUMNS = ("callsign", "entry", "exit", "level", "speed")
_SPEED = re.compile(r"n?([-+\d.,]+) ?([a-z/]*)")
_FASTEST_MACH = 5
_MAX_NAMED_FLIGHTS = 20
_FARTHEST_FIX_NMI = 1_500
_TIME_OF_DAY = re.compile(r"([01][0-9]|2[0-3])([0-5][0-9]){1,2}")


class _ListedFlight(NamedTuple):
    place: FilePlace
    callsign: str
    points: list[str]
    level: float
    speed: float
    is_mach: bool
    start_s: float
    is_airspeed: bool
    type: str | None
    exit_level: float | None


def find_flight_list_columns(columns: dict[str, int]) -> dict[str, tuple[str, str]]:
    """The key and the unit of each column that a flight list may have."""
    found = {field: values.find_key(columns, names, units) for field, (names, units) in _COLUMNS.items()}
    return {field: column for field, column in found.items() if column}


def with_type_column(
    found: dict[str, tuple[str, str]], columns: dict[str, int]
) -> dict[str, tuple[str, str]]:
    """Its names are common, so it is looked for last, among the columns that are left."""
    taken = {key for key, _ in found.values()}
    key = next((key for key in TYPE_COLUMNS if key in columns and key not in taken), None)
    return found if key is None else found | {"type": (key, "")}


def read_flight_list(table: Table, file: ParsedFile) -> None:
    file.kind = "a flight list"
    summary, found = file.summary, with_type_column(find_flight_list_columns(table.columns), table.columns)
    rows = list(islice(table.rows, MAX_FLIGHTS + 1))
    require_at_most("flights", len(rows), MAX_FLIGHTS)
    cells = [
        {field: cell_text(row[table.columns[key]]) for field, (key, _) in found.items()} for _, row in rows
    ]
    if not rows:
        raise InputError(NO_ROWS_MESSAGE)
    if "time" not in found:
        summary.add_remark("It has no column of entry times, so every flight starts at once.")
    starts_s = _start_times_s([row.get("time", "") for row in cells], *found.get("time", ("", "")), file)
    flights = []
    for (number, _), row, start_s in zip(rows, cells, starts_s, strict=True):
        place = numbered_place(number, table.place_noun)
        with summary.skipping("row", place):
            row["speed"] = row["speed"] or row.get("mach", "")
            if missing := [field for field in REQUIRED_COLUMNS if not row[field]]:
                raise InputError(f"it has no {missing[0]}")
            if math.isnan(start_s):
                raise InputError(f"not a time: {quoted(row['time'])}")
            if row.get("time") == "":
                summary.repaired("row", "it has no entry time, so it starts at 0", place)
            entry, exit_ = (f"{row[end]} {row.get(f'{end} lon', '')}".strip() for end in ("entry", "exit"))
            via = [
                name for name in re.split(r"[\s,;>]+", row.get("via", "")) if name.upper() not in ("", "DCT")
            ]
            level, speed = _level(row["level"], *found["level"], summary), _speed(row, found, summary)
            aircraft = _is_airspeed(row, found), values.aircraft_type(row.get("type"))
            exit_level = _exit_level(row, found, place, summary)
            flights.append(
                _ListedFlight(
                    place,
                    row["callsign"].upper(),
                    [entry, *via, exit_],
                    level,
                    *speed,
                    start_s,
                    *aircraft,
                    exit_level,
                )
            )
    if flights:
        file.flight_builder = FlightList(flights, Navdata(file.options.navdata))


def _with_colons(cells: list[str], key: str, unit: str, summary: Summary) -> list[str]:
    """Times of day are written "0955" in flight plans, and a spreadsheet makes 955 of that."""
    if unit in (*times.SECONDS_PER_UNIT, "mmss", "hhmm", "hhmmss"):
        return cells
    numbers = [cell.upper().removesuffix("Z") for cell in cells]
    given = [number for number in numbers if number.isdecimal()]
    digits = 6 if any(len(number) > 4 for number in given) else 4
    if not given or not all(_TIME_OF_DAY.fullmatch(number.zfill(digits)) for number in given):
        return cells
    is_full = all(len(number) == digits for number in given)
    is_padded = any(len(number) == digits and number.startswith("0") for number in given)
    is_marked = bool(unit) or key in ("eto", "eta") or any(cell.upper().endswith("Z") for cell in cells)
    if not (is_full or is_padded or is_marked):
        if all(len(number) >= digits - 1 for number in given):
            summary.add_remark('If the entry times are hours and minutes, call their column "time hhmm".')
        return cells
    summary.add_remark(
        f'Times such as {quoted(given[0])} are read as times of day. For seconds, call their column "time s".'
    )
    return [
        ":".join(re.findall("..", number.zfill(digits).ljust(6, "0"))) if number.isdecimal() else cell
        for cell, number in zip(cells, numbers, strict=True)
    ]


def _start_times_s(cells: list[str], key: str, unit: str, file: ParsedFile) -> list[float]:
    cells = _with_colons(cells, key, unit, file.summary)
    summary, column = file.summary, times.TimeColumn(unit)
    column.add(cells)
    seconds = column.seconds(summary)
    first_s = float(np.nanmin(seconds, initial=math.inf))
    is_clock = any(":" in cell for cell in cells) or unit.startswith("hh") or first_s > times.DAY_S
    if is_clock and SECONDS_PER_HOUR <= first_s < math.inf:
        summary.add_remark(f"Time 0 is the first entry, at {times.moment_text(first_s)}.")
        seconds -= first_s
        file.time_zero_s = first_s if times.has_date(first_s) else None
    return [start_s if cell else 0.0 for cell, start_s in zip(cells, seconds.tolist(), strict=True)]


def _level(text: str, key: str, unit: str, summary: Summary) -> float:
    amount, own_unit = values.altitude_and_unit(text)
    unit = own_unit or unit
    if not unit:
        unit = "ft" if amount > MAX_LEVEL else "fl"
        if unit == "ft" or "alt" in key:
            summary.add_remark(
                f"Levels without a unit are read as flight levels up to {MAX_LEVEL}, and as feet above."
            )
    return values.to_level(amount, unit)


def _exit_level(
    row: dict[str, str], found: dict[str, tuple[str, str]], place: FilePlace, summary: Summary
) -> float | None:
    """The exit level of a row, if it has one. A bad one does not cost the flight."""
    text = row.get("exit level", "")
    if not text.strip("-–—"):
        return None
    with suppress(InputError):
        if 0 < (level := _level(text, *found["exit level"], summary)) < MAX_LEVEL:
            return level
    summary.repaired("row", f"it is given no exit level, since {quoted(text)} is not one", place)
    return None


def _speed(row: dict[str, str], found: dict[str, tuple[str, str]], summary: Summary) -> tuple[float, bool]:
    """A Mach number or knots, and whether it is the former."""
    text = row["speed"]
    if (mach := values.mach(text)) is not None:
        return mach, True
    match = _SPEED.fullmatch(text.casefold())
    unit = (values.normalised_key(match[2]) or found["speed"][1]) if match else ""
    if match is None or unit not in ("", "mach", *_KNOTS_PER_UNIT):
        raise InputError(f"not a speed: {quoted(text)}")
    amount = values.number(match[1])
    if unit in _KNOTS_PER_UNIT:
        return amount * _KNOTS_PER_UNIT[unit], False
    if unit == "mach" or text == row.get("mach"):
        return amount, True
    knots = "knots of true airspeed" if _is_airspeed(row, found) else "knots over the ground"
    summary.add_remark(f"Speeds without a unit are read as {knots}, or as Mach below {_FASTEST_MACH}.")
    return amount, amount < _FASTEST_MACH


def _is_airspeed(row: dict[str, str], found: dict[str, tuple[str, str]]) -> bool:
    """By the column's name, or because it is written as in a flight plan: "N0450"."""
    return any(name in found["speed"][0] for name in _AIRSPEED_COLUMNS) or row["speed"].upper().startswith(
        "N"
    )


@dataclass(frozen=True)
class FlightList:
    rows: list[_ListedFlight]
    navdata: Navdata

    @property
    def fix_names(self) -> set[str]:
        return {text.upper() for row in self.rows for text in row.points if _lonlat(text) is None}

    @property
    def lonlats(self) -> Floats:
        lonlats = (_lonlat(text) for row in self.rows for text in row.points)
        return np.array([*filter(None, lonlats)]).reshape(-1, 2)

    @property
    def published_lonlats(self) -> Floats:
        """Where the navigation data puts the routes, for when nothing else says where the sector is."""
        found = []
        for row in self.rows:
            choices = [
                [lonlat] if (lonlat := _lonlat(text)) else self.navdata.positions(text.upper())
                for text in row.points
            ]
            found += shortest_route(list(filter(None, choices)))
        self.navdata.require_readable()
        return np.array(found).reshape(-1, 2)

    def build_flights(self, context: ImportContext, summary: Summary) -> Iterator[tuple[FilePlace, Flight]]:
        left_out = []
        for index, row in enumerate(self.rows):
            left_out.append(row.callsign)
            context.progress.report(index / len(self.rows))
            with summary.skipping("row", row.place, row.callsign):
                speed_kt = mach_to_kt(row.speed, max(row.level, 0)) if row.is_mach else row.speed
                located = self._located(row, context, summary)
                route = without_repeated_waypoints(
                    [Waypoint(point, row.level, speed_kt, name) for name, point in located]
                )
                flight = Flight(
                    row.callsign,
                    route,
                    row.start_s,
                    row.speed if row.is_mach else None,
                    gives_airspeed=row.is_airspeed and not row.is_mach,
                    type=row.type,
                    exit_level=row.exit_level,
                )
                if len(route) < len(located):
                    summary.repaired("route", REPEATED_POINT_MESSAGE, row.place)
                if context.entry_and_exit_s(flight.trajectory.rows) is None:
                    summary.add("Kept", "flight", "it never enters the sector", [row.place])
                left_out.pop()
                yield row.place, flight
        self.navdata.require_readable()
        if left_out:
            summary.add_remark(f"Left out: {listed(left_out, _MAX_NAMED_FLIGHTS)}.")

    def _located(
        self, row: _ListedFlight, context: ImportContext, summary: Summary
    ) -> list[tuple[str | None, Point]]:
        """Of the published fixes that share a name, those count that make the shortest route."""
        is_published = [_is_name(text) and context.fix_name(text) is None for text in row.points]
        if not any(is_published) or context.projection is None:
            return [_name_and_point(text, context, summary) for text in row.points]
        located = [
            None if published else _name_and_point(text, context, summary)
            for text, published in zip(row.points, is_published, strict=True)
        ]
        centre = context.to_globe((context.sector.shape.centroid.x, context.sector.shape.centroid.y))
        choices = [
            [context.to_globe(own[1])] if own else self._published(text, centre, context, summary)
            for text, own in zip(row.points, located, strict=True)
        ]
        lonlats = shortest_route([[centre], *choices, [centre]])[1:-1]
        summary.add_remark("Names that no file defines are looked up in the navigation data.")
        return [
            own or (text.upper(), context.to_plane(lonlat))
            for text, own, lonlat in zip(row.points, located, lonlats, strict=True)
        ]

    def _published(self, name: str, centre: Point, context: ImportContext, summary: Summary) -> list[Point]:
        """A misspelt name is often that of a fix on another continent, so only an airport may be far away."""
        if airport := self.navdata.airport(name.upper()):
            return [airport]
        waypoints = self.navdata.waypoints(name.upper())
        if near := [each for each in waypoints if distance_nmi(each, centre) <= _FARTHEST_FIX_NMI]:
            return near
        if not self.navdata:
            summary.add_remark(NO_NAVDATA_REMARK)
        raise InputError(f"unknown fix: {quoted(name)}{context.fix_hint(name)}")


def _is_name(text: str) -> bool:
    return not re.fullmatch(r"[NSEWnsew\W\d]*\d[NSEWnsew\W]+\d[NSEWnsew\W\d]*", text)


def _lonlat(text: str) -> Point | None:
    try:
        return values.position(*values.split_position(text))
    except InputError:
        return None


def _name_and_point(text: str, context: ImportContext, summary: Summary) -> tuple[str | None, Point]:
    if text in context.fixes or _is_name(text):
        return context.fix(text)
    first, second = values.split_position(text)
    if context.projection is None:
        summary.add_remark("Positions are read as x and then y, in nmi.")
        return None, (values.number(first), values.number(second))
    summary.add_remark("Positions are read as latitude and then longitude.")
    return None, context.to_plane(values.position(first, second))
