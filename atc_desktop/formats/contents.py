"""What files hold, still on the globe, before a sector gives them a plane."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from atc_desktop.formats.import_context import Stage
from atc_desktop.formats.parsing import limits
from atc_desktop.formats.parsing.summary import Place, Summary
from atc_desktop.formats.parsing.times import moment
from atc_desktop.formats.shapes import Shape
from atc_desktop.model.flight import Flight
from atc_desktop.model.limits import require_at_most
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.units import Floats, Point


class Traffic(Protocol):
    """Flights whose routes cannot be known until the sector and its fixes are."""

    @property
    def lonlats(self) -> Floats:
        """Where the traffic is, so far as the file itself says."""

    def flights(self, stage: Stage, summary: Summary) -> Iterator[tuple[Place, Flight]]: ...


class Recording(NamedTuple):
    """Rows of time, longitude, latitude and level. `who` indexes `aircraft`: (address, callsign) pairs."""

    rows: Floats
    who: np.ndarray
    aircraft: list[tuple[str, str]]
    places: np.ndarray
    place_word: str


@dataclass
class File:
    name: str
    kind: str = ""
    summary: Summary = field(default_factory=Summary)
    shapes: list[Shape] = field(default_factory=list)
    fixes: list[tuple[Place, str, Point]] = field(default_factory=list)
    lines: list[tuple[str, Floats]] = field(default_factory=list)
    traffic: Traffic | None = None
    recording: Recording | None = None
    scenario: Scenario | None = None
    credit: str = ""

    def require_within_limits(self) -> None:
        require_at_most("shapes and lines", len(self.shapes) + len(self.lines), limits.MAX_SHAPES)
        require_at_most("fixes", len(self.fixes), limits.MAX_FIXES)

    @cached_property
    def traffic_lonlats(self) -> Floats:
        if self.recording is not None:
            return self.recording.rows[:, 1:3]
        return np.empty((0, 2)) if self.traffic is None else self.traffic.lonlats

    @cached_property
    def lonlats(self) -> Floats:
        """Every position in the file."""
        fixes = np.array([point for _, _, point in self.fixes]).reshape(-1, 2)
        outlines = [shape.lonlats for shape in self.shapes] + [line for _, line in self.lines]
        return np.concatenate([self.traffic_lonlats, fixes, *outlines])


@dataclass(frozen=True)
class Contents:
    files: tuple[File, ...]

    @property
    def scenario(self) -> Scenario | None:
        """The scenario, if this is just one file of our own."""
        return self.files[0].scenario if len(self.files) == 1 else None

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
        if any(file.scenario for file in self.files):
            return False
        if self.likely_sectors:
            return len(self.likely_sectors) > 1
        return len(self.shapes) > 1 and not any(file.traffic or file.recording for file in self.files)

    @property
    def period(self) -> tuple[datetime, datetime] | None:
        """The first and last moment of any recorded tracks."""
        times = [file.recording.rows[:, 0] for file in self.files if file.recording is not None]
        if not times:
            return None
        return moment(min(map(np.min, times))), moment(max(map(np.max, times)))
