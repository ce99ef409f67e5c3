"""Settles which sector files are read into, and so which plane."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from atc_desktop.formats.contents import Contents
from atc_desktop.formats.import_context import Stage
from atc_desktop.formats.parsing.source import Work
from atc_desktop.formats.parsing.summary import Summary, place_text
from atc_desktop.formats.parsing.text import at, quoted, suggestion
from atc_desktop.formats.scenario.builtin import BUILTIN_SECTORS, builtin_sector
from atc_desktop.formats.shapes import hull, to_area
from atc_desktop.formats.traffic.flight_list import FlightList
from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import InputError
from atc_desktop.model.projection import Projection
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.units import Floats
from atc_desktop.model.words import listed

_LISTED_NAMES = 60
_BOX_MARGIN_NMI = 25.0
_NARROWEST_BOX_NMI = 100.0
_WIDEST_BOX_NMI = 1_000.0
_BUSIEST_BOX_NMI = 500.0
_SAMPLE = 20_000


class Choice(NamedTuple):
    """`base` has the sector and its plane. `shape_name` is that of the shapes it was made of, if any."""

    base: Scenario
    why: str
    shape_name: str | None = None
    is_box: bool = False
    is_by_position: bool = False


def sample(lonlats: Floats) -> Floats:
    return lonlats[:: len(lonlats) // _SAMPLE + 1]


def names_text(contents: Contents) -> str:
    return listed([quoted(name) for name in contents.sector_names], _LISTED_NAMES)


def shape_named(contents: Contents, wanted: str, *, partly: bool) -> str | None:
    """By its name or a code, in any letter case. `partly`, by a piece of one that no other shape has."""
    if wanted in contents.shapes:
        return wanted
    word = wanted.strip().casefold()
    matches = [
        name
        for name, shapes in contents.shapes.items()
        if any(
            word in label.casefold() if partly else word == label.casefold()
            for shape in shapes
            for label in (name, *shape.codes)
        )
    ]
    return matches[0] if len(matches) == 1 and word else None


def named_sector(contents: Contents, wanted: str, scenarios: list[Scenario], summary: Summary) -> Choice:
    if name := shape_named(contents, wanted, partly=False):
        return shape_sector(contents, name, "as asked", summary)
    for scenario in scenarios:
        if scenario.sector.name.casefold() == wanted.casefold():
            return Choice(scenario, "as asked")
    if wanted.upper() in BUILTIN_SECTORS:
        return Choice(builtin_sector(wanted), "built in")
    if name := shape_named(contents, wanted, partly=True):
        return shape_sector(contents, name, f"the only match for {quoted(wanted)}", summary)
    hint = suggestion(wanted, [*contents.sector_names, *BUILTIN_SECTORS])
    shapes = f"the shapes are {names_text(contents)}" if contents.shapes else "the files have no shapes"
    raise InputError(
        f"no sector is called {quoted(wanted)}{hint}; {shapes}; built in: {', '.join(BUILTIN_SECTORS)}"
    )


def shape_sector(contents: Contents, name: str, why: str, summary: Summary) -> Choice:
    shapes = contents.shapes[name]
    file = next(file for file in contents.files if shapes[0] in file.shapes)
    with at(f"{file.name}: {place_text(shapes[0].place)}"):
        projection = Projection.around(np.concatenate([shape.lonlats for shape in shapes]))
        sector = to_area(shapes, projection, summary)
        base = Scenario(name, sector, projection=projection, coordinates="lonlat")
    if len(shapes) > 1:
        why += f"; its {len(shapes)} volumes are joined, from the lowest floor to the highest ceiling"
    return Choice(base, why, name)


def enclosing_shape(contents: Contents) -> str | None:
    """The one likely sector whose extent holds all the others, if there is one."""
    names = contents.likely_sectors
    outlines = [np.concatenate([shape.lonlats for shape in contents.shapes[name]]) for name in names]
    if not outlines:
        return None
    projection = Projection.around(np.concatenate(outlines))
    hulls = [hull(projection.to_plane(outline)) for outline in outlines]
    first, *others = sorted(range(len(names)), key=lambda index: -hulls[index].area)
    inside = (
        hulls[first].contains(hulls[i].centroid) and hulls[i].area < hulls[first].area / 2 for i in others
    )
    return names[first] if all(inside) else None


def fallback_sector(contents: Contents, open_sector: Scenario | None, why: str) -> Choice:
    """For files that bring no sector of their own."""
    lonlats = np.concatenate([sample(file.traffic_lonlats) for file in contents.files])
    what = "the traffic" if len(lonlats) else "what was read"
    if not len(lonlats):
        lonlats = np.concatenate([sample(file.lonlats) for file in contents.files])
    lists = [file.traffic for file in contents.files if isinstance(file.traffic, FlightList)]
    own_fixes = {name.upper() for file in contents.files for _, name, _ in file.fixes}
    needed = {name for flights in lists for name in flights.names} - own_fixes

    def has_fixes(scenario: Scenario) -> bool:
        return any(fix.name.upper() in needed for fix in scenario.fixes)

    if open_sector and (has_fixes(open_sector) or _reaches(lonlats, open_sector)):
        airspace = replace(open_sector, flights=(), no_fly=(), description="")
        return Choice(airspace, f"the open one, as {why}", is_by_position=not has_fixes(open_sector))
    for name in BUILTIN_SECTORS:
        if needed and has_fixes(builtin_sector(name)):
            return Choice(builtin_sector(name), f"built in, as {why} and the flight list names its fixes")
    if not len(lonlats):
        fixes = listed([quoted(name) for name in sorted(needed)], 5) or "any fix"
        raise InputError(
            f"{contents.files[0].name}: nothing says where {fixes} is; add a file that has the fixes"
        )
    return _box(lonlats, what, why)


def _reaches(lonlats: Floats, scenario: Scenario) -> bool:
    if scenario.projection is None or not len(lonlats):
        return False
    stage = Stage(scenario.sector, scenario.projection, {}, Work())
    return bool(stage.near(scenario.projection.to_plane(lonlats), 0).any())


def _box(lonlats: Floats, what: str, why: str) -> Choice:
    projection = Projection.around(lonlats)
    if np.ptp(projection.to_plane(lonlats), axis=0).max() > _WIDEST_BOX_NMI:
        cells = np.floor(lonlats / 5)
        _, cell_of, counts = np.unique(cells, axis=0, return_inverse=True, return_counts=True)
        busiest = Projection.around(lonlats[cell_of.ravel() == counts.argmax()])
        lonlats = lonlats[(np.abs(busiest.to_plane(lonlats)) < _BUSIEST_BOX_NMI / 2).all(axis=1)]
        projection, what = Projection.around(lonlats), f"the busiest part of {what}"
    points = projection.to_plane(lonlats)
    low, high = points.min(axis=0), points.max(axis=0)
    margin = np.maximum(_BOX_MARGIN_NMI, (_NARROWEST_BOX_NMI - (high - low)) / 2)
    box = Area("BOX", shapely.box(*np.floor(low - margin), *np.ceil(high + margin)))
    base = Scenario("BOX", box, projection=projection, coordinates="lonlat")
    return Choice(base, f"a box around {what}, as {why}", is_box=True)
