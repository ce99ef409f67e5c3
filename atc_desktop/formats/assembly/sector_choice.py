"""Chooses which sector files are read into, and so which plane."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from atc_desktop.formats.contents import Contents
from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.navdata.lookup import NO_NAVDATA_REMARK, Navdata
from atc_desktop.formats.parsing.progress import Progress
from atc_desktop.formats.parsing.summary import Summary, place_text
from atc_desktop.formats.parsing.text import errors_at, quoted, suggestion
from atc_desktop.formats.scenario.builtin import BUILTIN_SECTORS, builtin_sector
from atc_desktop.formats.shapes import convex_hull_of, to_area
from atc_desktop.formats.traffic.flight_list import FlightList
from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import InputError
from atc_desktop.model.projection import Projection
from atc_desktop.model.units import Floats
from atc_desktop.model.wind import STILL_AIR
from atc_desktop.model.words import listed
from atc_desktop.traffic.scenario import Scenario

_MAX_LISTED_NAMES = 60
_BOX_MARGIN_NMI = 25.0
_NARROWEST_BOX_NMI = 100.0
_WIDEST_BOX_NMI = 1_000.0
_BUSIEST_BOX_NMI = 500.0
_SHARE_WITHOUT_STRAYS = 0.95
_MAX_SAMPLED_POSITIONS = 20_000


class SectorChoice(NamedTuple):
    """`base` has the sector and its plane. `shape_name` is that of the shapes it was made of, if any.

    `is_near_traffic_only` marks an open sector that was chosen just because traffic comes near it.
    """

    base: Scenario
    reason: str
    shape_name: str | None = None
    is_box: bool = False
    is_near_traffic_only: bool = False


def choose_sector(
    contents: Contents,
    sector: str | None,
    scenarios: list[Scenario],
    open_sector: Scenario | None,
    must_choose: bool,
    summary: Summary,
) -> SectorChoice:
    if sector is not None:
        return sector_by_name(contents, sector, scenarios, summary)
    if scenarios:
        return SectorChoice(scenarios[0], f"kept from the scenario {quoted(scenarios[0].name)}")
    if len(contents.likely_sectors) == 1:
        return sector_from_shape(
            contents, contents.likely_sectors[0], "the only shape that could be one", summary
        )
    if contents.needs_choice and (contents.likely_sectors or open_sector is None):
        if must_choose:
            raise InputError(
                f"there are several shapes; name the sector with --sector: {sector_names_text(contents)}"
            )
        summary.add_remark(f"Another can be named with `convert --sector`: {sector_names_text(contents)}.")
        if name := enclosing_shape(contents):
            return sector_from_shape(contents, name, "the shape around the others", summary)
        return fallback_sector(contents, None, "none of the shapes was named")
    return fallback_sector(contents, open_sector, "the files have none")


def sampled_lonlats(lonlats: Floats) -> Floats:
    return lonlats[:: len(lonlats) // _MAX_SAMPLED_POSITIONS + 1]


def sector_names_text(contents: Contents) -> str:
    return listed([quoted(name) for name in contents.sector_names], _MAX_LISTED_NAMES)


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


def sector_by_name(
    contents: Contents, wanted: str, scenarios: list[Scenario], summary: Summary
) -> SectorChoice:
    if name := shape_named(contents, wanted, partly=False):
        return sector_from_shape(contents, name, "as asked", summary)
    for scenario in scenarios:
        if scenario.sector.name.casefold() == wanted.casefold():
            return SectorChoice(scenario, "as asked")
    if wanted.upper() in BUILTIN_SECTORS:
        return SectorChoice(builtin_sector(wanted), "built in")
    if name := shape_named(contents, wanted, partly=True):
        return sector_from_shape(contents, name, f"the only match for {quoted(wanted)}", summary)
    hint = suggestion(wanted, [*contents.sector_names, *BUILTIN_SECTORS])
    shapes = (
        f"the shapes are {sector_names_text(contents)}" if contents.shapes else "the files have no shapes"
    )
    raise InputError(
        f"no sector is called {quoted(wanted)}{hint}; {shapes}; built in: {', '.join(BUILTIN_SECTORS)}"
    )


def sector_from_shape(contents: Contents, name: str, reason: str, summary: Summary) -> SectorChoice:
    shapes = contents.shapes[name]
    file = next(file for file in contents.files if shapes[0] in file.shapes)
    with errors_at(f"{file.name}: {place_text(shapes[0].place)}"):
        projection = Projection.around(np.concatenate([shape.lonlats for shape in shapes]))
        sector = to_area(shapes, projection, summary)
        base = Scenario(name, sector, projection=projection, coordinates="lonlat")
    if len(shapes) > 1:
        reason += f"; its {len(shapes)} volumes are joined, from the lowest floor to the highest ceiling"
    return SectorChoice(base, reason, name)


def enclosing_shape(contents: Contents) -> str | None:
    """The one likely sector whose extent holds all the others, if there is one."""
    names = contents.likely_sectors
    outlines = [np.concatenate([shape.lonlats for shape in contents.shapes[name]]) for name in names]
    if not outlines:
        return None
    projection = Projection.around(np.concatenate(outlines))
    hulls = [convex_hull_of(projection.to_plane(outline)) for outline in outlines]
    first, *others = sorted(range(len(names)), key=lambda index: -hulls[index].area)
    inside = (
        hulls[first].contains(hulls[i].centroid) and hulls[i].area < hulls[first].area / 2 for i in others
    )
    return names[first] if all(inside) else None


def fallback_sector(contents: Contents, open_sector: Scenario | None, reason: str) -> SectorChoice:
    """For files that bring no sector of their own."""
    lonlats = np.concatenate([sampled_lonlats(file.traffic_lonlats) for file in contents.files])
    what = "the traffic" if len(lonlats) else "what was read"
    if not len(lonlats):
        lonlats = np.concatenate([sampled_lonlats(file.lonlats) for file in contents.files])
    flight_lists = [
        file.flight_builder for file in contents.files if isinstance(file.flight_builder, FlightList)
    ]
    own_fixes = {name.upper() for file in contents.files for _, name, _ in file.fixes}
    needed = {name for flights in flight_lists for name in flights.fix_names} - own_fixes

    def has_fixes(scenario: Scenario) -> bool:
        return any(fix.name.upper() in needed for fix in scenario.fixes)

    if open_sector and (has_fixes(open_sector) or _any_near_sector(lonlats, open_sector)):
        airspace = replace(open_sector, flights=(), no_fly=(), description="", wind=STILL_AIR)
        return SectorChoice(
            airspace, f"the open one, as {reason}", is_near_traffic_only=not has_fixes(open_sector)
        )
    for name in BUILTIN_SECTORS:
        if needed and has_fixes(builtin_sector(name)):
            return SectorChoice(
                builtin_sector(name), f"built in, as {reason} and the flight list names its fixes"
            )
    if needed:
        lonlats = np.concatenate([lonlats, *(flights.published_lonlats for flights in flight_lists)])
    if not len(lonlats):
        fixes = listed([quoted(name) for name in sorted(needed)], 5) or "any fix"
        hint = "" if Navdata(contents.files[0].options.navdata) else f". {NO_NAVDATA_REMARK}"
        raise InputError(
            f"{contents.files[0].name}: nothing says where {fixes} is; add a file that has the fixes{hint}"
        )
    return _box_sector(lonlats, what, reason)


def _any_near_sector(lonlats: Floats, scenario: Scenario) -> bool:
    if scenario.projection is None or not len(lonlats):
        return False
    context = ImportContext(scenario.sector, scenario.projection, {}, Progress())
    return bool(context.near_sector(scenario.projection.to_plane(lonlats), 0).any())


def _box_sector(lonlats: Floats, what: str, reason: str) -> SectorChoice:
    projection = Projection.around(lonlats)
    if np.ptp(projection.to_plane(lonlats), axis=0).max() > _WIDEST_BOX_NMI:
        cells = np.floor(lonlats / 5)
        _, cell_of, counts = np.unique(cells, axis=0, return_inverse=True, return_counts=True)
        busiest = Projection.around(lonlats[cell_of.ravel() == counts.argmax()])
        offsets_nmi = np.abs(busiest.to_plane(lonlats)).max(axis=1)
        has_only_strays = (offsets_nmi < _WIDEST_BOX_NMI / 2).mean() >= _SHARE_WITHOUT_STRAYS
        lonlats = lonlats[offsets_nmi < (_WIDEST_BOX_NMI if has_only_strays else _BUSIEST_BOX_NMI) / 2]
        projection, what = Projection.around(lonlats), f"the busiest part of {what}"
    points = projection.to_plane(lonlats)
    low, high = points.min(axis=0), points.max(axis=0)
    margin = np.maximum(_BOX_MARGIN_NMI, (_NARROWEST_BOX_NMI - (high - low)) / 2)
    box = Area("BOX", shapely.box(*np.floor(low - margin), *np.ceil(high + margin)))
    base = Scenario("BOX", box, projection=projection, coordinates="lonlat")
    return SectorChoice(base, f"a box around {what}, as {reason}", is_box=True)
