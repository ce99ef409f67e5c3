import os
import shutil
import subprocess
import sys
import threading

import numpy as np
import pytest

import atc_desktop as atc
from atc_desktop.model.errors import Cancel, Cancelled
from atc_desktop.planner.kernel import compilation, jit
from atc_desktop.planner.kernel.obstacles.traffic import fly_route
from atc_desktop.planner.kernel.records import TimedPoint, table, table_of


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """A copy of the real cache, as a process that has just started would find it."""
    folder = shutil.copytree(jit.CACHE, tmp_path / jit.CACHE.name)
    monkeypatch.setattr(compilation, "CACHE", folder)
    monkeypatch.setattr(compilation, "_CHECKSUM_FILE", folder / "checksum")
    monkeypatch.setattr(compilation, "_is_loaded", threading.Event())
    return folder


def test_damaged_machine_code_is_thrown_away_and_the_compile_can_be_cancelled(cache):
    assert compilation.is_compiled()
    damaged = next(cache.rglob("*.nbc"))
    damaged.write_bytes(damaged.read_bytes()[:-100])
    assert not compilation.is_compiled()
    cancel = Cancel()
    with pytest.raises(Cancelled):
        compilation.warm_up(lambda share: cancel.set(), cancel)
    assert not damaged.exists()


def test_a_child_that_fails_says_why_and_the_next_launch_does_not_compile_again(cache, monkeypatch, caplog):
    (cache / "checksum").unlink()
    (cache / "numba.py").write_text("raise ImportError('this numba is broken')")
    monkeypatch.setenv("PYTHONPATH", str(cache))
    compilation.warm_up()
    assert "ImportError: this numba is broken" in caplog.text
    compilation._is_loaded.clear()
    assert compilation.is_compiled()


def test_the_cache_goes_by_what_the_sources_say_and_not_by_their_times(tmp_path):
    source = tmp_path / "kernel.py"
    source.write_text("RADIUS = 5")
    key = jit.cache_key((source,))
    os.utime(source, (0, 0))
    assert jit.cache_key((source,)) == key
    source.write_text("RADIUS = 3")
    os.utime(source, (0, 0))
    assert jit.cache_key((source,)) != key


def test_a_cache_that_cannot_be_written_has_a_stand_in(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("ATC_DESKTOP_CACHE", str(tmp_path / "file" / "cache"))
    folder = jit._writable_cache()
    assert folder.is_dir()
    assert tmp_path not in folder.parents


def test_an_entry_refuses_a_table_that_is_strided_or_of_another_record():
    route = table_of(TimedPoint, [(100 * i, 10j * i, 350, False, 0j) for i in range(5)])
    scratch, flown = table(TimedPoint, 500), table(TimedPoint, 500)
    assert fly_route(route, 1j, 0.0025, scratch, flown) == 2
    for wrong in (route[::2], np.zeros(5)):
        with pytest.raises(TypeError):
            fly_route(wrong, 1j, 0.0025, scratch, flown)


@pytest.mark.parametrize("settings", ["Settings.as_published()", "Settings(detector='interval')"])
def test_the_kernel_gives_the_same_routes_as_plain_python(settings):
    delays = f"[round(f.delay_s, 6) for f in atc.plan(atc.load('crossing'), atc.{settings}).flights]"
    printed = subprocess.check_output(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", f"import atc_desktop as atc; print({delays})"],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        text=True,
    )
    assert printed.strip() == str(eval(delays, {"atc": atc})) != "[0.0, 0.0]"


def test_the_table_of_aircraft_types_is_no_source_of_the_kernel():
    names = {f"{path.parent.name}/{path.name}" for path in jit.SOURCES}
    assert "flying/turns.py" in names and "model/aircraft.py" not in names
