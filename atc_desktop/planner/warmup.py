"""Getting the compiled kernel ready. Run as a program, this module compiles it into the cache."""

import contextlib
import hashlib
import logging
import os
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path

from atc_desktop.model.errors import Cancel
from atc_desktop.planner.kernel import explanation, passage, refinement, search  # noqa: F401 (they fill ENTRIES)
from atc_desktop.planner.kernel.jit import CACHE, ENTRIES

_SEAL = CACHE / "checksum"
_ENDS = ("first", "last")
_TYPICAL_COMPILE_S = 20.0
_KEEP_OTHER_VERSIONS_S = 30 * 86_400
_lock = threading.Lock()
_is_loaded = threading.Event()
_log = logging.getLogger(__name__)


def is_compiled() -> bool:
    """Whether the cache is whole. Damaged machine code must never be loaded, as it could crash."""
    try:
        return _is_loaded.is_set() or _SEAL.read_bytes() == _checksum()
    except OSError:
        return False


def warm_up(progress: Callable[[float], object] | None = None, cancel: Cancel | None = None) -> None:
    """Load the kernel, after compiling it if need be. `progress` is told an estimate from 0 to 1."""
    if _is_loaded.is_set():
        return
    with _lock:
        if not is_compiled():
            _compile_apart(progress or (lambda _: None), cancel or Cancel())
        for entry in ENTRIES:
            entry.load()
        _is_loaded.set()


def _checksum() -> bytes:
    digest = hashlib.sha256()
    for path in sorted(CACHE.rglob("*.nb[ic]")):
        digest.update(path.read_bytes())
    return digest.hexdigest().encode()


def _clear_cache() -> None:
    for path in (_SEAL, *CACHE.rglob("*.nb[ic]")):
        with contextlib.suppress(OSError):
            path.unlink()
    for other in CACHE.parent.glob("planner-*"):
        with contextlib.suppress(OSError):
            if other != CACHE and other.stat().st_mtime < time.time() - _KEEP_OTHER_VERSIONS_S:
                shutil.rmtree(other)


def _compile_apart(progress: Callable[[float], object], cancel: Cancel) -> None:
    """In other processes, since compiling holds the interpreter lock and cannot be cancelled.

    Two start from opposite ends, and each finds the other's half in the cache.
    """
    _clear_cache()
    started, children = time.monotonic(), []
    try:
        for end in _ENDS[: os.cpu_count()]:
            children.append(_start_compiler(end))
        while 0 not in (codes := [child.poll() for child in children]) and None in codes:
            cancel.check()
            share = (time.monotonic() - started) / _TYPICAL_COMPILE_S
            progress(share if share < 0.8 else 1 - 0.16 / share)
            time.sleep(0.04)
    except OSError as error:
        _log.warning("The planner is compiled in this process, as no other could be started: %s", error)
        return
    finally:
        for child in children:
            child.kill()
            child.wait()
    if 0 in codes:
        with contextlib.suppress(OSError):
            _SEAL.write_bytes(_checksum())
    progress(1.0)


def _start_compiler(end: str) -> subprocess.Popen[bytes]:
    paths = os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]))
    environment = {**os.environ, "PYTHONPATH": paths, "ATC_DESKTOP_CACHE": str(CACHE.parent)}
    command, quiet = [sys.executable, "-P", "-m", __name__, end], subprocess.DEVNULL
    return subprocess.Popen(
        command, env=environment, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True
    )


if __name__ == "__main__":
    # The two entries that make solution spaces share most of their code, so one process takes both.
    names = ["search", "explain_cells"]
    ordered = sorted(ENTRIES, key=lambda entry: names.index(entry.name) if entry.name in names else -1)
    for function in ordered if sys.argv[1] == _ENDS[0] else ordered[::-1]:
        function.load()
