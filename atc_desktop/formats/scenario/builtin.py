"""The sectors, scenarios and coast that ship with the program."""

import json
import math
from functools import cache
from pathlib import Path

from atc_desktop.formats.contents import ParsedFile
from atc_desktop.formats.parsing.json_text import as_record, parse
from atc_desktop.formats.parsing.progress import Progress
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.scenario.reader import read_scenario
from atc_desktop.model.airspace import Line
from atc_desktop.model.errors import InputError
from atc_desktop.model.folders import RESOURCES, SCENARIOS
from atc_desktop.model.projection import Projection
from atc_desktop.traffic.scenario import Scenario

BUILTIN_SECTORS = ("DELTA",)
_COAST_RANGE_NMI = 300


def bundled_names() -> list[str]:
    return sorted(path.stem for path in SCENARIOS.glob("*.json"))


def bundled_path(name: str) -> Path | None:
    """The file of a bundled scenario or a built-in sector, in any letter case."""
    if name.upper() in BUILTIN_SECTORS:
        return RESOURCES / f"{name.lower()}.json"
    return SCENARIOS / f"{name.lower()}.json" if name.lower() in bundled_names() else None


@cache
def builtin_sector(name: str) -> Scenario:
    """A sector with its fixes, and no flights."""
    if name.upper() not in BUILTIN_SECTORS:
        raise InputError(f"no sector {quoted(name)} is built in, only {', '.join(BUILTIN_SECTORS)}")
    text = (RESOURCES / f"{name.lower()}.json").read_text(encoding="utf-8")
    return read_scenario(as_record(parse(text), name), ParsedFile(name), Progress())


@cache
def coast(projection: Projection | None) -> tuple[Line, ...]:
    """The coast and borders around the North Sea. Nothing for a plane that is far from there."""
    if projection is None:
        return ()
    features = json.loads((RESOURCES / "coastline_borders.geojson").read_text(encoding="utf-8"))["features"]
    lines = tuple(
        Line(feature["properties"]["kind"], tuple(map(tuple, projection.to_plane(lonlats).tolist())))
        for feature in features
        for lonlats in feature["geometry"]["coordinates"]
    )
    near = any(math.hypot(*point) < _COAST_RANGE_NMI for line in lines for point in line.points)
    return lines if near else ()
