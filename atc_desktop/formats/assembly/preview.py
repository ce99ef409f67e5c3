"""The shapes and traffic of files on one plane, to pick a sector from."""

from typing import NamedTuple

import numpy as np

from atc_desktop.formats.assembly.sector_choice import sampled_lonlats
from atc_desktop.formats.contents import Contents
from atc_desktop.formats.shapes import combined_vertical_limits
from atc_desktop.model.projection import Projection
from atc_desktop.model.units import Floats


class Preview(NamedTuple):
    """By name, each shape's closed rings, and its floor and ceiling. `traffic` is a sample of positions."""

    outlines: dict[str, list[Floats]]
    levels: dict[str, tuple[float | None, float | None]]
    traffic: Floats
    projection: Projection


def preview(contents: Contents) -> Preview:
    traffic = sampled_lonlats(np.concatenate([file.traffic_lonlats for file in contents.files]))
    corners = [shape.lonlats for shapes in contents.shapes.values() for shape in shapes]
    everything = np.concatenate(corners) if corners else traffic
    projection = Projection.around(everything) if len(everything) else Projection(0, 0)
    outlines, levels = {}, {}
    for name in contents.sector_names:
        shapes = contents.shapes[name]
        rings = [ring for shape in shapes for polygon in shape.polygons for ring in polygon]
        outlines[name] = [projection.to_plane(np.vstack([ring, ring[:1]])) for ring in rings]
        levels[name] = combined_vertical_limits(shapes)
    return Preview(outlines, levels, projection.to_plane(traffic), projection)
