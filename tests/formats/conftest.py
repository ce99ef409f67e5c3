import pytest

from atc_desktop.formats.assembly.assemble import assemble
from atc_desktop.formats.files import read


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
