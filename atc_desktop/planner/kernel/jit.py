"""How the kernel's functions are marked for numba, and where their machine code is kept."""

import atexit
import hashlib
import inspect
import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite.binding import get_host_cpu_name
from numba.extending import register_jitable

from atc_desktop.flying import motion, profile, steering, timed_points, turns
from atc_desktop.model import levels, units, wind
from atc_desktop.model.folders import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime, passing a table costs no reference counting. "nnan" and "nsz" let a real
# factor scale a complex number in two multiplications; no flag here may reorder or fuse arithmetic.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"nnan", "nsz"}}
ENTRIES: list[Any] = []  # each comes after those that it calls
# The kernel compiles whatever it calls in these. Everywhere else the same functions run as written.
_SHARED_MODULES = (levels, motion, profile, steering, timed_points, turns, units, wind)
SOURCES = (
    *sorted(Path(__file__).parent.rglob("*.py")),
    *(Path(str(each.__file__)) for each in _SHARED_MODULES),
)


def cache_key(sources: tuple[Path, ...]) -> str:
    """The name of the cache's folder. Any change gets a new one, as numba misses a callee in another file.

    Numba files machine code by the path of its source, which is why that is part of the key.
    """
    machine = (platform.machine(), get_host_cpu_name(), sys.version, numba.__version__, np.__version__)
    digest = hashlib.sha256(repr((__file__, machine)).encode())
    for source in sources:
        digest.update(source.read_bytes())
    return f"planner-{digest.hexdigest()[:16]}"


def _writable_cache() -> Path:
    folder = cache_folder() / cache_key(SOURCES)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        temporary = tempfile.mkdtemp(prefix="atc-desktop-")
        atexit.register(shutil.rmtree, temporary, ignore_errors=True)
        os.environ["ATC_DESKTOP_CACHE"] = temporary  # so that child processes share it
        folder = Path(temporary, folder.name)
        folder.mkdir()
    return folder


CACHE = _writable_cache()


def compiled(function: Function) -> Function:
    """Compile a function into whatever compiled code calls it. Called from Python, it runs as written."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Copy a function into its callers, where a call costs too much: in a vector loop, or for its tables."""
    return cast(Function, numba.njit(function, inline="always", **_OPTIONS))


def entry(function: Function) -> Function:
    """Compile a function by itself, for the types in its annotations, and keep it in the cache.

    Python calls it at full speed, without the interpreter lock. It also suits a large function that has
    several compiled callers, as it is then compiled only once.
    """
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE)
    try:
        ENTRIES.append(numba.njit(function, cache=True, nogil=True, **_OPTIONS))
    finally:
        numba.config.CACHE_DIR = usual
    return cast(Function, ENTRIES[-1])


for _module in _SHARED_MODULES:
    for _, _function in inspect.getmembers(_module, inspect.isfunction):
        if _function.__module__ == _module.__name__:
            compiled(_function)
