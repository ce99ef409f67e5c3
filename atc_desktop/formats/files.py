"""Opening and saving, whatever the format."""

from collections.abc import Callable
from pathlib import Path

from atc_desktop.formats.builtin import bundled_names
from atc_desktop.formats.scenario_file import read_scenario
from atc_desktop.formats.scenario_writer import scenario_text
from atc_desktop.formats.text import at, marked_encoding, write_atomically
from atc_desktop.model.bundled import SCENARIOS
from atc_desktop.model.errors import InputError
from atc_desktop.model.scenario import Scenario
from atc_desktop.planner.results import Plan


def load(
    source: str | Path, *, sector: str | None = None, notify: Callable[[str], None] | None = None
) -> Scenario:
    path = Path(source)
    if not path.is_file() and str(source) in bundled_names():
        path = SCENARIOS / f"{source}.json"
    with at(str(source)):
        try:
            data = path.read_bytes()
        except OSError as error:
            raise InputError(str(error.strerror)) from None
        return read_scenario(data.decode(marked_encoding(data), "replace"))


def save(scenario: Scenario, path: str | Path, *, plan: Plan | None = None) -> None:
    write_atomically(path, scenario_text(scenario).encode())
