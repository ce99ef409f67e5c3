import shutil
import threading

import pytest

from atc_desktop.model.errors import Cancel, Cancelled
from atc_desktop.planner import warmup
from atc_desktop.planner.kernel import jit


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """A copy of the real cache, as a process that has just started would find it."""
    folder = shutil.copytree(jit.CACHE, tmp_path / jit.CACHE.name)
    monkeypatch.setattr(warmup, "CACHE", folder)
    monkeypatch.setattr(warmup, "_SEAL", folder / "checksum")
    monkeypatch.setattr(warmup, "_is_loaded", threading.Event())
    return folder


def test_damaged_machine_code_is_thrown_away_and_the_compile_can_be_cancelled(cache):
    assert warmup.is_compiled()
    damaged = next(cache.rglob("*.nbc"))
    damaged.write_bytes(damaged.read_bytes()[:-100])
    assert not warmup.is_compiled()
    cancel = Cancel()
    with pytest.raises(Cancelled):
        warmup.warm_up(lambda share: cancel.set(), cancel)
    assert not damaged.exists()


def test_a_cache_that_cannot_be_written_has_a_stand_in(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("ATC_DESKTOP_CACHE", str(tmp_path / "file" / "cache"))
    folder = jit._writable_cache()
    assert folder.is_dir()
    assert tmp_path not in folder.parents


def test_the_compiled_entries_name_only_their_own_functions():
    """Two processes number numba's helpers differently, so one called by name could be taken for another."""
    for entry in jit.ENTRIES:
        (compiled,) = entry._compiled.overloads.values()
        module = compiled.library._get_module_for_linking()
        names = [function.name for function in module.functions if not function.is_declaration]
        assert names
        assert all(name.startswith(("_ZN11atc_desktop", "_ZN7cpython11atc_desktop")) for name in names)
