from dataclasses import replace

import pytest

from atc_desktop.formats.assembly.assemble import assemble
from atc_desktop.formats.files import load, read
from tests.formats.examples import FILES, UNSAFE_NAMES


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes under a name that says nothing of the format."""

    def write(content, name="data"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def convert(write):
    """The scenario and the summary that some files' contents give."""

    def convert(*contents, **options):
        paths = [write(content, f"data{index or ''}") for index, content in enumerate(contents)]
        return assemble(read(paths), **options)

    return convert


@pytest.fixture
def scenario():
    return load(FILES / "format1.json")


@pytest.fixture
def with_unsafe_names(scenario):
    return replace(
        scenario,
        flights=tuple(replace(scenario.flights[0], callsign=name) for name in UNSAFE_NAMES),
        fixes=tuple(replace(scenario.fixes[0], name=name) for name in UNSAFE_NAMES),
        no_fly=tuple(replace(scenario.no_fly[0], name=name) for name in UNSAFE_NAMES),
    )
