"""What was read from files, in longitude and latitude, before a sector is chosen."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple, Protocol, Self

import numpy as np

from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.parsing import limits, values
from atc_desktop.formats.parsing.archives import UnpackedFolder
from atc_desktop.formats.parsing.summary import FilePlace, Summary
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.parsing.times import moment
from atc_desktop.formats.shapes import Shape
from atc_desktop.formats.weather.winds import WindSource
from atc_desktop.model.limits import require_at_most
from atc_desktop.model.trajectory import LEVEL
from atc_desktop.model.units import Floats, Point
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

AltitudeUnit = Literal["ft", "m"]


class FlightBuilder(Protocol):
    """Makes a file's flights once the sector and its fixes are known, since their routes depend on both."""

    @property
    def lonlats(self) -> Floats:
        """Where the traffic is, so far as the file itself says."""

    def build_flights(
        self, context: ImportContext, summary: Summary
    ) -> Iterator[tuple[FilePlace, Flight]]: ...


class Recording(NamedTuple):
    """Recorded position reports, as rows of time, longitude, latitude and level.

    For each row, `aircraft_index` points into `aircraft`, which holds (address, callsign) pairs, and `places`
    has its number in the file. That counts lines, unless `place_noun` names something else. `types`
    has the ICAO type, or None, of each of `aircraft`.
    """

    rows: Floats
    aircraft_index: np.ndarray
    aircraft: list[tuple[str, str]]
    places: np.ndarray
    place_noun: str
    types: list[str | None]


class AssumedUnit(NamedTuple):
    """The unit that a recording's altitudes were read in, where feet and metres both fit them."""

    column: str
    unit: str
    typical_amount: float

    def level_in(self, unit: str) -> float:
        return values.to_level(self.typical_amount, unit)

    @property
    def remark(self) -> str:
        other = "m" if self.unit == "ft" else "ft"
        return (
            f"The column {quoted(self.column)} is read as {values.unit_name(self.unit)}, but its values do "
            f"not settle that: {self.typical_amount:,.0f} is FL{self.level_in(self.unit):03.0f}, or "
            f"FL{self.level_in(other):03.0f} with --altitude-unit {other}."
        )


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about the files, where they do not say it themselves."""

    navdata: Path | None = None
    altitude_unit: AltitudeUnit | None = None


@dataclass
class ParsedFile:
    """What a reader found in one file. `kind` names the format, and `credit` the data's author.

    `time_zero_s` is the moment that its flights count from, in seconds since 1970, if it says. So are
    `wind_times_s`, the times that its wind can be had for. `archive` is the file that it was unpacked from.
    """

    name: str
    options: ReadOptions = field(default_factory=ReadOptions)
    kind: str = ""
    summary: Summary = field(default_factory=Summary)
    shapes: list[Shape] = field(default_factory=list)
    fixes: list[tuple[FilePlace, str, Point]] = field(default_factory=list)
    lines: list[tuple[str, Floats]] = field(default_factory=list)
    flight_builder: FlightBuilder | None = None
    recording: Recording | None = None
    scenario: Scenario | None = None
    wind: WindSource | None = None
    wind_times_s: list[float] = field(default_factory=list)
    time_zero_s: float | None = None
    credit: str = ""
    assumed_unit: AssumedUnit | None = None
    archive: str | None = None
    unpacked: UnpackedFolder | None = None  # kept for a wind, which is read once the sector is known

    @property
    def source(self) -> str:
        """The file on disk, as the user named it."""
        return self.archive or self.name

    def with_altitude_unit(self, unit: AltitudeUnit) -> Self:
        """With the user's answer in place of an assumed unit."""
        if self.assumed_unit is None or self.recording is None:
            return self
        scale = values.LEVELS_PER_UNIT[unit] / values.LEVELS_PER_UNIT[self.assumed_unit.unit]
        rows, summary = self.recording.rows.copy(), deepcopy(self.summary)
        rows[:, LEVEL] = np.round(rows[:, LEVEL] * scale, 2)
        summary.add_remark(
            f"The column {quoted(self.assumed_unit.column)} is read as {values.unit_name(unit)}, as asked."
        )
        return replace(self, recording=self.recording._replace(rows=rows), summary=summary, assumed_unit=None)

    @property
    def has_only_wind(self) -> bool:
        return self.wind is not None and not self._has_more_than_wind

    @property
    def is_empty(self) -> bool:
        return self.wind is None and not self._has_more_than_wind

    @property
    def _has_more_than_wind(self) -> bool:
        return any((self.scenario, self.shapes, self.fixes, self.lines, self.flight_builder, self.recording))

    def require_within_limits(self) -> None:
        require_at_most("shapes and lines", len(self.shapes) + len(self.lines), limits.MAX_SHAPES)
        require_at_most("fixes", len(self.fixes), limits.MAX_FIXES)

    @cached_property
    def traffic_lonlats(self) -> Floats:
        if self.recording is not None:
            return self.recording.rows[:, 1:3]
        return np.empty((0, 2)) if self.flight_builder is None else self.flight_builder.lonlats

    @cached_property
    def lonlats(self) -> Floats:
        """Every position in the file."""
        fixes = np.array([point for _, _, point in self.fixes]).reshape(-1, 2)
        outlines = [shape.lonlats for shape in self.shapes] + [line for _, line in self.lines]
        return np.concatenate([self.traffic_lonlats, fixes, *outlines])


@dataclass(frozen=True)
class Contents:
    """All the files that are to be joined into one scenario."""

    files: tuple[ParsedFile, ...]

    @property
    def scenario(self) -> Scenario | None:
        """The scenario, if this is just one file of our own."""
        return self.files[0].scenario if len(self.files) == 1 else None

    @property
    def has_only_wind(self) -> bool:
        """Such files make no scenario by themselves, and can only be put into one."""
        return all(file.has_only_wind for file in self.files)

    @cached_property
    def shapes(self) -> dict[str, list[Shape]]:
        """By name. The volumes that make up one sector often share a name."""
        named: dict[str, list[Shape]] = {}
        for file in self.files:
            for shape in file.shapes:
                named.setdefault(shape.name, []).append(shape)
        return named

    @property
    def likely_sectors(self) -> list[str]:
        """The shapes that are marked as sectors, or failing those, the unmarked ones."""
        for role in ("sector", None):
            if names := [name for name, shapes in self.shapes.items() if shapes[0].role == role]:
                return names
        return []

    @property
    def sector_names(self) -> list[str]:
        return list(dict.fromkeys([*self.likely_sectors, *self.shapes]))

    @property
    def needs_choice(self) -> bool:
        """Whether the user has to say which shape is the sector."""
        if any(file.scenario for file in self.files):
            return False
        if self.likely_sectors:
            return len(self.likely_sectors) > 1
        return len(self.shapes) > 1 and not any(file.flight_builder or file.recording for file in self.files)

    @property
    def period(self) -> tuple[datetime, datetime] | None:
        """The first and last moment of any recorded tracks."""
        times = [file.recording.rows[:, 0] for file in self.files if file.recording is not None]
        if not times:
            return None
        return moment(min(map(np.min, times))), moment(max(map(np.max, times)))
