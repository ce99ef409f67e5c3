"""Winds on pressure levels in NetCDF, as from ERA5 and GFS. Only the part round the sector is read."""

import itertools
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from atc_desktop.formats.contents import ParsedFile
from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.parsing.times import DAY_S, moment
from atc_desktop.formats.weather.lonlat_grid import LonLatGrid, area_text
from atc_desktop.formats.weather.netcdf_layout import (
    Dataset,
    Layer,
    Layout,
    knots_per_unit,
    layout_of,
    numbers,
)
from atc_desktop.formats.weather.winds import Vectors, projection_of, resampled
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import require_at_most
from atc_desktop.model.units import Floats
from atc_desktop.model.wind import Wind
from atc_desktop.model.words import counted, listed
from atc_desktop.traffic.scenario import Scenario

_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")
_HIGHEST_LEVEL = 600
_MAX_VALUES_READ = 20_000_000
_MEMBERS_TRIED = 10
_LOCK = threading.Lock()  # the library must not be entered by two threads at once


def is_netcdf(path: Path) -> bool:
    """False too for a file that cannot be read, which the reader of text then explains."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(8).startswith(_SIGNATURES)
    except OSError:
        return False


def read_netcdf(path: Path, file: ParsedFile) -> None:
    file.kind = "winds in NetCDF"
    with _opened(path) as dataset:
        if dataset.data_model.startswith("NETCDF3"):
            # The library would give zeros for what is not there.
            needed = sum(math.prod(each.shape) * each.dtype.itemsize for each in dataset.variables.values())
            if path.stat().st_size < needed:
                raise InputError("it is shorter than its header says; is the file cut off?")
        layout = layout_of(dataset)
    file.wind = _NetcdfWind(path.absolute())
    file.wind_times_s = layout.times.values.tolist() if layout.times else []


def time_text(seconds: float) -> str:
    return f"{moment(seconds):%Y-%m-%d %H:%M}"


@contextmanager
def _opened(path: Path) -> Iterator[Dataset]:
    try:
        import netCDF4
    except ImportError:
        raise InputError("reading NetCDF needs the package netCDF4: pip install netCDF4") from None
    try:
        with _LOCK, netCDF4.Dataset(path.absolute()) as dataset:
            yield dataset
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, TypeError, IndexError, AttributeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"it cannot be read as NetCDF ({cause}); is the file damaged or cut off?") from None


@dataclass(frozen=True)
class _NetcdfWind:
    path: Path

    def build_wind(self, scenario: Scenario, moment_s: float | None, summary: Summary) -> Wind:
        projection = projection_of(scenario)
        with _opened(self.path) as dataset:
            layout = layout_of(dataset)
            grid = LonLatGrid.of(layout.lons.values, layout.lats.values)
            _require_cover(grid, scenario, summary)
            layout = layout._replace(layers=_needed_layers(layout.layers, scenario, summary))
            choices = _members(dataset, layout, _time_index(layout, moment_s, summary), summary)

            def true_vectors(lonlats: Floats) -> Vectors:
                for choice in choices:
                    vectors = grid.interpolated(lonlats, partial(_block, dataset, layout, choice, summary))
                    if np.isfinite(vectors).any(axis=0).mean() > 0.5:
                        return _filled(vectors, projection.to_plane(lonlats))
                raise InputError("its wind is missing over most of the sector at that time")

            source_nmi = grid.spacing_nmi(projection.lat)
            spacing_nmi = max(math.floor(source_nmi * 10) / 10, 0.1)
            wind = resampled(scenario, [layer.level for layer in layout.layers], spacing_nmi, true_vectors)
        coarser = ", which is coarser than the file" if wind.spacing_nmi > source_nmi else ""
        summary.add_remark(
            f"Took {counted(len(wind.levels), 'level')}, {_levels_text(layout.layers)}, on a grid of "
            f"{wind.spacing_nmi:g} nmi{coarser}. "
            f"The strongest wind there is {np.abs(wind.vectors_kt).max():.0f} kt."
        )
        return wind


def _require_cover(grid: LonLatGrid, scenario: Scenario, summary: Summary) -> None:
    projection, sector = projection_of(scenario), scenario.sector
    outline = projection.to_globe(shapely.get_coordinates(sector.shape.segmentize(sector.shape.length / 200)))
    outline[:, 0] = (outline[:, 0] - projection.lon + 180) % 360 - 180 + projection.lon
    areas = (
        f"its wind covers {grid.area_text}, and the sector {quoted(sector.name)} is at {area_text(outline)}"
    )
    covered = grid.covers(outline)
    if covered.mean() < 0.5:
        raise InputError(f"it misses {'most of ' * bool(covered.any())}the sector: {areas}")
    points = [waypoint.point for flight in scenario.flights for waypoint in flight.cleared_route]
    if not covered.all():
        summary.add_remark(f"Part of the sector gets the wind at the file's edge: {areas}.")
    elif points and not grid.covers(projection.to_globe(points)).all():
        summary.add_remark(f"Routes beyond {grid.area_text} get the wind at the file's edge.")


def _levels_text(layers: list[Layer]) -> str:
    return " to ".join(dict.fromkeys(f"FL{max(layers[end].level, 0):03.0f}" for end in (0, -1)))


def _needed_layers(layers: list[Layer], scenario: Scenario, summary: Summary) -> list[Layer]:
    """Those of the sector and the flights, and the next one below and above."""
    flown = [
        (flight.callsign, waypoint.level) for flight in scenario.flights for waypoint in flight.cleared_route
    ]
    if beyond := [name for name, level in flown if not layers[0].level - 1 <= level <= layers[-1].level + 1]:
        summary.add_remark(
            f"Flights outside its levels, {_levels_text(layers)}, get the wind of the nearest: "
            f"{listed(beyond)}."
        )
    floor, ceiling = scenario.sector.levels
    wanted = [max(floor, 0), min(ceiling, _HIGHEST_LEVEL), *(level for _, level in flown)]
    levels = np.array([layer.level for layer in layers])
    first, last = int(levels.searchsorted(min(wanted), "right")) - 1, int(levels.searchsorted(max(wanted)))
    return layers[max(first, 0) : last + 1]


def _time_index(layout: Layout, moment_s: float | None, summary: Summary) -> dict[str, int]:
    if layout.times is None:
        return {}
    times = layout.times.values
    index = int(np.argmin(times if moment_s is None else np.abs(times - moment_s)))
    remark = f"The wind is that of {time_text(times[index])} UTC"
    if len(times) > 1 and moment_s is None:
        remark += f", the first of {len(times):,} times up to {time_text(times.max())}"
        remark += "; `convert --wind-time` takes another"
    elif len(times) > 1 and moment_s is not None and moment_s != times[index]:
        remark += f", the nearest of {len(times):,} times to {time_text(moment_s)}"
    if moment_s is not None and (days := round(abs(times[index] - moment_s) / DAY_S)):
        remark += f". That is {counted(days, 'day')} off"
    summary.add_remark(f"{remark}.")
    return {layout.times.dimension: index} if layout.times.dimension else {}


def _members(
    dataset: Dataset, layout: Layout, time: dict[str, int], summary: Summary
) -> list[dict[str, int]]:
    """Indices to try along any further dimensions: an ensemble's members, or ERA5's two releases."""
    layer = layout.layers[0]
    known = {layout.lons.dimension, layout.lats.dimension, *time, *layer.index_by_dimension}
    variable = dataset.variables[layer.east]
    sizes = {
        name: n for name, n in zip(variable.dimensions, variable.shape, strict=True) if name not in known
    }
    for name, size in sizes.items():
        if size > 1:
            summary.add_remark(f"Of the {size:,} along {quoted(name)}, the first that has a wind is taken.")
    indices = itertools.product(*(range(min(size, _MEMBERS_TRIED)) for size in sizes.values()))
    return [time | dict(zip(sizes, each, strict=True)) for each in itertools.islice(indices, _MEMBERS_TRIED)]


def _block(
    dataset: Dataset, layout: Layout, choice: dict[str, int], summary: Summary, columns: slice, rows: slice
) -> Vectors:
    count = len(layout.layers) * (columns.stop - columns.start) * (rows.stop - rows.start)
    require_at_most("values of the wind round the sector", count, _MAX_VALUES_READ)

    def component(name: str, layer: Layer) -> Floats:
        variable = dataset.variables[name]
        where: dict[str | None, int | slice] = {layout.lons.dimension: columns, layout.lats.dimension: rows}
        where.update((choice | layer.index_by_dimension).items())
        knots = numbers(variable[tuple(where[each] for each in variable.dimensions)]) * knots_per_unit(
            variable
        )
        order = variable.dimensions.index
        return knots if order(layout.lons.dimension) < order(layout.lats.dimension) else knots.T

    block = np.array(
        [component(each.east, each) + 1j * component(each.north, each) for each in layout.layers]
    )
    if 0 < np.isfinite(block).sum() < block.size:
        summary.add_remark("Some of its values are missing, and the nearest that it has take their place.")
    return block


def _filled(vectors: Vectors, points: Floats) -> Vectors:
    """A gap takes the wind of the nearest level that has one there, or else of the nearest position."""
    given, numbered = vectors.copy(), np.arange(len(vectors))
    for level in np.flatnonzero(np.isnan(given).any(axis=1)):
        for other in np.argsort(np.abs(numbered - level), kind="stable"):
            vectors[level] = np.where(np.isnan(vectors[level]), given[other], vectors[level])
    is_gap = np.isnan(vectors[0])
    if is_gap.any():
        nearest = shapely.STRtree(shapely.points(points[~is_gap])).nearest(shapely.points(points[is_gap]))
        vectors[:, is_gap] = vectors[:, ~is_gap][:, nearest]
    return vectors
