"""Opening and saving, whatever the format."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from atc_desktop.formats.archive_members import read_archive
from atc_desktop.formats.assembly.assemble import assemble
from atc_desktop.formats.atomic_write import write_atomically
from atc_desktop.formats.bluesky.writer import bluesky_text
from atc_desktop.formats.contents import Contents, ReadOptions
from atc_desktop.formats.export.geojson import geojson_text
from atc_desktop.formats.export.results_table import results_text
from atc_desktop.formats.parsing.archives import is_archive
from atc_desktop.formats.parsing.progress import Progress
from atc_desktop.formats.parsing.text import errors_at, printable, suggestion
from atc_desktop.formats.recognition import read_document, read_file
from atc_desktop.formats.scenario.builtin import BUILTIN_SECTORS, bundled_names, bundled_path
from atc_desktop.formats.scenario.writer import scenario_text
from atc_desktop.model.errors import Cancel, InputError
from atc_desktop.model.settings import Settings
from atc_desktop.model.words import counted
from atc_desktop.traffic.resolution import Plan
from atc_desktop.traffic.scenario import Scenario

SAVE_FORMATS = {
    ".json": "Scenario",
    ".scn": "BlueSky scenario",
    ".geojson": "GeoJSON",
    ".csv": "Table of results",
}


def read(
    sources: Sequence[str | Path],
    *,
    options: ReadOptions | None = None,
    progress: Callable[[float], None] | None = None,
    cancel: Cancel | None = None,
) -> Contents:
    """Files in any format, or the names of bundled scenarios. `assemble` makes a scenario of them."""
    if not sources:
        raise InputError("there are no files to read")
    files = []
    for index, source in enumerate(sources):
        with errors_at(printable(str(source))):
            part = Progress(progress, cancel).part(index, len(sources))
            arguments = (path := _path(source), str(source), options or ReadOptions(), part)
            files += read_archive(*arguments) if is_archive(path) else [read_file(*arguments)]
    return Contents(tuple(files))


def _path(source: str | Path) -> Path:
    if not os.path.isfile(source) and (bundled := bundled_path(str(source))):  # noqa: PTH113, as it never raises
        return bundled
    if not os.path.lexists(source):
        hint = suggestion(str(source), [*bundled_names(), *BUILTIN_SECTORS])
        raise InputError(f"there is no such file or bundled scenario{hint}")
    return Path(source)


def load(
    source: str | Path | Mapping[str, object],
    *,
    sector: str | None = None,
    notify: Callable[[str], None] | None = None,
) -> Scenario:
    """One file in any format, a bundled scenario, or a scenario file's dict. `notify` gets any summary."""
    contents = Contents((read_document(source),)) if isinstance(source, Mapping) else read([source])
    scenario, summary = assemble(contents, sector=sector, must_choose=False)
    if summary and notify is not None:
        notify(summary)
    return scenario


def require_savable(path: str | Path) -> str:
    """The suffix, which picks the format. Call it early, to refuse a wrong name before long work."""
    suffix = Path(path).suffix.casefold()
    if suffix not in SAVE_FORMATS:
        raise InputError(f"cannot write {path}: the name must end in one of {', '.join(SAVE_FORMATS)}")
    return suffix


def save(
    scenario: Scenario,
    path: str | Path,
    *,
    plan: Plan | None = None,
    notify: Callable[[str], None] | None = None,
) -> None:
    """Write in the format of the suffix. `notify` is told of exit levels that it cannot hold.

    A `plan` adds each flight's result, where the format has room for it.
    """
    suffix = require_savable(path)
    if suffix == ".json":
        text = scenario_text(scenario)
    elif suffix == ".scn":
        text = bluesky_text(scenario, plan.settings if plan else Settings())
    elif suffix == ".geojson":
        text = geojson_text(scenario, plan)
    else:
        text = results_text(scenario, plan)
    # A spreadsheet reads UTF-8 as that only after a byte-order mark.
    encoding = "utf-8-sig" if suffix == ".csv" and not text.isascii() else "utf-8"
    write_atomically(path, text.encode(encoding, errors="replace"))
    count = sum(flight.exit_level is not None for flight in scenario.flights)
    if suffix == ".scn" and count and notify is not None:
        notify(f"A BlueSky scenario has no exit levels, so it lacks those of {counted(count, 'flight')}.")
