"""Rerouted scenarios that release 94b7c35 saved keep their paths and delays."""

import pytest

import atc_desktop as atc
from tests.releases.saved import SAVED, assert_same_delays, assert_same_paths, read

PATHS = read(SAVED / "paths.json")
each_file = pytest.mark.parametrize("name", PATHS)


def test_the_files_have_reroutes_in_both_formats():
    documents = {path.stem: read(path) for path in (SAVED / "scenarios").iterdir()}
    assert documents.keys() == PATHS.keys()
    assert {each["format"] for each in documents.values()} == {1, 2}
    assert all(any("filed_route" in flight for flight in each["flights"]) for each in documents.values())


@each_file
def test_it_opens_with_the_same_paths_and_delays(name, caplog):
    path = SAVED / "scenarios" / f"{name}.json"
    assert_same_paths(atc.load(path), PATHS[name])
    assert_same_delays(path, PATHS[name])
    assert not caplog.records


@each_file
def test_saving_it_again_keeps_them(name, tmp_path):
    atc.save(atc.load(SAVED / "scenarios" / f"{name}.json"), path := tmp_path / "again.json")
    assert_same_paths(atc.load(path), PATHS[name])
    assert_same_delays(path, PATHS[name])
