"""Works out what the user must be asked about files that have been read."""

import numpy as np

from atc_desktop.formats.assembly.preview import Preview, preview
from atc_desktop.formats.assembly.sector_choice import fallback_sector, shape_named
from atc_desktop.formats.contents import Contents
from atc_desktop.formats.scenario.builtin import BUILTIN_SECTORS, builtin_sector
from atc_desktop.traffic.scenario import Scenario
from atc_desktop.ui.dialogs.import_choices import ImportQuestions
from atc_desktop.ui.dialogs.sector_picker import SectorCandidate

_NEAR_NMI = 300


def import_questions(contents: Contents, current: Scenario, *, is_import: bool) -> ImportQuestions | None:
    period = contents.period
    if period and period[0] == period[1]:
        period = None
    assumed_units = [file.assumed_unit for file in contents.files if file.assumed_unit]
    if not (contents.likely_sectors if is_import else contents.needs_choice):
        return period and ImportQuestions([], np.empty((0, 2)), period, assumed_units)
    drawn = preview(contents)
    shapes = [
        SectorCandidate(
            name,
            name,
            rings,
            _levels_text(*drawn.levels[name]),
            contents.shapes[name][0].role == "no_fly",
        )
        for name, rings in drawn.outlines.items()
    ]
    built_in = [
        _existing_sector(f"{name} (built in)", name, builtin_sector(name), drawn)
        for name in BUILTIN_SECTORS
        if not shape_named(contents, name, partly=False)
    ]
    built_in = [candidate for candidate in built_in if _is_near(candidate, shapes)]
    kept = _existing_sector(f"{current.sector.name} (the open sector)", None, current, drawn)
    if is_import:
        candidates = [kept, *shapes]
    elif contents.likely_sectors:
        candidates = [*shapes, *built_in]
    elif _is_near(kept, shapes):
        candidates = [kept, *shapes]
    else:
        box = _existing_sector(
            "A box around the shapes", None, fallback_sector(contents, None, "").base, drawn
        )
        candidates = [*built_in, box, *shapes]
    return ImportQuestions(candidates, drawn.traffic, period, assumed_units)


def _existing_sector(label: str, sector: str | None, scenario: Scenario, drawn: Preview) -> SectorCandidate:
    area, rings = scenario.sector, scenario.sector.rings
    if scenario.projection is not None:
        rings = [drawn.projection.to_plane(scenario.projection.to_globe(ring)) for ring in rings]
    return SectorCandidate(label, sector, rings, _levels_text(area.floor, area.ceiling))


def _levels_text(floor: float | None, ceiling: float | None) -> str:
    return f"{floor or 0:03.0f}–{'UNL' if ceiling is None else f'{ceiling:03.0f}'}"


def _is_near(candidate: SectorCandidate, shapes: list[SectorCandidate]) -> bool:
    corners = np.vstack([ring for shape in shapes for ring in shape.rings])
    return bool(np.hypot(*(corners - candidate.rings[0].mean(axis=0)).T).min() < _NEAR_NMI)
