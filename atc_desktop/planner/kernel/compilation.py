"""Getting the compiled kernel ready: from the cache, or by compiling it once."""

import contextlib
import ctypes
import gc
import hashlib
import logging
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, get_args, get_origin, get_type_hints

import numba
import numpy as np
from numpy.typing import NDArray

from atc_desktop.model.errors import Cancel
from atc_desktop.planner.kernel.jit import CACHE, ENTRIES
from atc_desktop.planner.kernel.records import dtype_of
from atc_desktop.planner.kernel.routes import replanning
from atc_desktop.planner.kernel.search import attempt, explanation, rounding  # noqa: F401 (for ENTRIES)

# Compiled code cannot call Python's clock, but it can call a C function that does.
CLOCK = ctypes.CFUNCTYPE(ctypes.c_double)(time.perf_counter)

_CHECKSUM_FILE = CACHE / "checksum"
# Two processes compile at once, and each finds in the cache what the other has done. The main one starts on
# the longest chain of calls, and the second on what that chain will need. Any order gives the same code.
_FIRST_ENTRIES = {
    "main": (
        "worst_approach",
        "route_separation",
        "route_time_inside",
        "fly_turns",
        "checked_separation",
        "checked_path_separation",
        "init_start_nodes",
        "search",
        "path_cost_below",
        "refine",
    ),
    "second": (
        "append_leg",
        "time_path",
        "spoken_turns_are_allowed",
        "find_visible_cells",
        "detector_refuses",
        "find_leg_costs",
    ),
}
_NOT_FOR_SECOND = (*_FIRST_ENTRIES["main"], "attempt_flight", "attempt_in_sequence")
_LAST_MODULES = (replanning.__name__, explanation.__name__, rounding.__name__)
_ERROR_LINES = 20
_TYPICAL_COMPILE_S = 35.0
_KEEP_OTHER_VERSIONS_S = 30 * 86_400
_lock = threading.Lock()
_is_loaded = threading.Event()
_log = logging.getLogger(__name__)


def is_compiled() -> bool:
    """Whether the cache is whole. Damaged machine code must never be loaded, as it could crash."""
    try:
        return _is_loaded.is_set() or numba.config.DISABLE_JIT or _CHECKSUM_FILE.read_bytes() == _checksum()
    except OSError:
        return False


def warm_up(progress: Callable[[float], object] | None = None, cancel: Cancel | None = None) -> None:
    """Load the kernel, after compiling it if need be. `progress` is told an estimate from 0 to 1."""
    if _is_loaded.is_set():
        return
    with _lock:
        was_compiled = is_compiled()
        if not was_compiled:
            _compile_in_children(progress or (lambda _: None), cancel or Cancel())
        for entry in () if numba.config.DISABLE_JIT else ENTRIES:
            load_entry(entry)
        if not was_compiled:
            with contextlib.suppress(OSError):
                _CHECKSUM_FILE.write_bytes(_checksum())
        _is_loaded.set()


def load_entry(entry: Any) -> None:
    """Compile it for its annotated types, or take that from the cache. Other types are then refused."""
    hints = get_type_hints(entry.py_func)
    types = tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")
    if types not in entry.signatures:
        entry.compile(types)
    entry.disable_compile()


def _numba_type(annotation: Any) -> Any:
    if get_origin(annotation) is Callable:
        return numba.typeof(CLOCK)
    if get_origin(annotation) is np.ndarray or get_origin(annotation) is NDArray:
        (element,) = get_args(get_args(annotation)[-1]) or get_args(annotation)
        return numba.from_dtype(np.dtype(element))[::1]
    if get_args(annotation):
        return numba.from_dtype(dtype_of(get_args(annotation)[0]))[::1]
    if issubclass(annotation, tuple):
        fields = [_numba_type(field) for field in get_type_hints(annotation).values()]
        return numba.types.BaseTuple.from_types(fields, annotation)
    return numba.from_dtype(dtype_of(annotation))


def _checksum() -> bytes:
    digest = hashlib.sha256()
    for path in sorted(CACHE.rglob("*.nb[ic]")):
        digest.update(path.read_bytes())
    return digest.hexdigest().encode()


def _clear_cache() -> None:
    for path in (_CHECKSUM_FILE, *CACHE.rglob("*.nb[ic]")):
        with contextlib.suppress(OSError):
            path.unlink()
    for other in CACHE.parent.glob("planner-*"):
        with contextlib.suppress(OSError):
            if other != CACHE and other.stat().st_mtime < time.time() - _KEEP_OTHER_VERSIONS_S:
                shutil.rmtree(other)


def _compile_in_children(progress: Callable[[float], object], cancel: Cancel) -> None:
    """Compiling holds the interpreter lock and cannot be cancelled, so it is left to other processes.

    Whatever they fail to do is compiled as it is loaded.
    """
    _clear_cache()
    started_s, children = time.monotonic(), []
    try:
        with tempfile.TemporaryFile() as errors:
            for role in ("main", "second")[: os.cpu_count()]:
                children.append(_start_child(role, errors))
            while children[0].poll() is None:
                cancel.check()
                share = (time.monotonic() - started_s) / _TYPICAL_COMPILE_S
                progress(share if share < 0.8 else 1 - 0.16 / share)
                time.sleep(0.04)
            if codes := [code for child in children if (code := child.poll())]:
                errors.seek(0)
                lines = errors.read().decode(errors="replace").splitlines()[-_ERROR_LINES:]
                _log.warning(
                    "A process that compiles the planner ended with code %d:\n%s", codes[0], "\n".join(lines)
                )
    except OSError as error:
        _log.warning("The planner is compiled in this process, as no other could be started: %s", error)
    finally:
        for child in children:
            child.kill()
            child.wait()
    progress(1.0)


def _start_child(role: str, errors: IO[bytes]) -> subprocess.Popen[bytes]:
    paths = os.pathsep.join(filter(None, [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")]))
    environment = {**os.environ, "PYTHONPATH": paths, "ATC_DESKTOP_CACHE": str(CACHE.parent)}
    code = f"from {__name__} import compile_share; compile_share({role!r})"
    quiet = subprocess.DEVNULL
    return subprocess.Popen(
        [sys.executable, "-P", "-c", code],
        env=environment,
        stdin=quiet,
        stdout=quiet,
        stderr=errors,
        start_new_session=True,
    )


def compile_share(role: str) -> None:
    """What a child process does."""
    gc.disable()  # the process is short-lived, and collecting takes a sixth of its time
    first = [entry for entry in ENTRIES if entry.__name__ in _FIRST_ENTRIES[role]]
    rest = sorted(ENTRIES, key=lambda entry: entry.py_func.__module__ in _LAST_MODULES)
    for entry in first + rest:
        if role == "main" or entry.__name__ not in _NOT_FOR_SECOND:
            load_entry(entry)
