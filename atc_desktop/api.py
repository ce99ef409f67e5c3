"""The public functions, which `atc_desktop` itself exports."""

import logging
from pathlib import Path

from atc_desktop import planner
from atc_desktop.formats import files
from atc_desktop.model.errors import InputError
from atc_desktop.model.resolution import Plan
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings

__all__ = ["InputError", "Settings", "inspect", "load", "plan", "save"]


def load(source: str | Path, *, sector: str | None = None) -> Scenario:
    """A file in any format that is read, or a bundled scenario. What was skipped is told as a warning."""
    return files.load(source, sector=sector, notify=logging.getLogger("atc_desktop").warning)


def plan(scenario: Scenario, settings: Settings | None = None) -> Plan:
    """Plan every flight. The scenario itself is not changed."""
    return planner.plan(scenario, settings or Settings())


def inspect(scenario: Scenario, callsign: str, settings: Settings | None = None) -> planner.Inspection:
    """The steps of the search for one flight, against the present routes of all the others."""
    return planner.inspect(planner.Request(scenario, callsign, settings or Settings()))


def save(result: Plan | Scenario, path: str | Path) -> None:
    """Write in the format of the suffix: .json, .scn, .geojson or .csv."""
    if isinstance(result, Plan):
        files.save(result.scenario, path, plan=result)
    else:
        files.save(result, path)
