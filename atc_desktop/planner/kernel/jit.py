"""How the kernel is compiled, and where the result is kept."""

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast, get_args, get_type_hints

import numba
import numpy as np
from llvmlite.binding import get_host_cpu_name

import atc_desktop.planner.overlays as overlays
from atc_desktop.model import units
from atc_desktop.model.folders import cache_folder
from atc_desktop.planner.kernel.linking import LinkOnly
from atc_desktop.planner.kernel.records import dtype_of

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime, passing a table costs no reference counting. "nnan" and "nsz" let a real
# factor scale a complex number in two multiplications; no flag here may reorder or fuse arithmetic.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"nnan", "nsz"}, "no_cfunc_wrapper": True}

ENTRIES: list["Entry"] = []


def _fingerprint() -> str:
    """Numba does not notice a changed callee in another file, so any change gets a new folder."""
    machine = (__file__, sys.version, numba.__version__, np.__version__, get_host_cpu_name())
    digest = hashlib.sha256(repr(machine).encode())
    for source in (
        *sorted(Path(__file__).parent.rglob("*.py")),
        Path(units.__file__),
        Path(overlays.__file__),
    ):
        digest.update(source.read_bytes() + repr(source.stat().st_mtime).encode())
    return f"planner-{digest.hexdigest()[:16]}"


def _writable_cache() -> Path:
    folder = cache_folder() / _fingerprint()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        stand_in = tempfile.mkdtemp(prefix="atc-desktop-")
        atexit.register(shutil.rmtree, stand_in, ignore_errors=True)
        os.environ["ATC_DESKTOP_CACHE"] = stand_in  # so that child processes share it
        folder = Path(stand_in, folder.name)
        folder.mkdir()
    return folder


CACHE = _writable_cache()


def _numba_type(annotation: Any) -> Any:
    if get_args(annotation):
        return numba.types.Array(numba.from_dtype(dtype_of(get_args(annotation)[0])), 1, "C")
    if issubclass(annotation, tuple):
        fields = [_numba_type(field) for field in get_type_hints(annotation).values()]
        return numba.types.BaseTuple.from_types(fields, annotation)
    return numba.from_dtype(dtype_of(annotation))


class Entry:
    """Once loaded, it skips numba's look at the arguments' types, which costs more than most calls do.

    So every table passed must be contiguous and of the annotated record.
    """

    def __init__(self, compiled: Any) -> None:
        self.name: str = compiled.__name__
        self._compiled = self._call = compiled
        self._numba_type_ = numba.typeof(compiled)  # lets compiled code call it too

    def __call__(self, *arguments: Any) -> Any:
        return self._call(*arguments)

    def load(self) -> None:
        """Compile for the types in the annotations, or take that from the cache."""
        hints = get_type_hints(self._compiled.py_func)
        types = tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")
        self._call = self._compiled.compile(types)


def _compile(function: Function, **options: object) -> Function:
    compiled = numba.njit(function, **_OPTIONS, **options)
    # Numba would compile a function again for each constant that it is called with.
    template = compiled.get_call_template
    compiled.get_call_template = lambda types, named: template(
        [numba.types.unliteral(t) for t in types], named
    )
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    return _compile(function, pipeline_class=LinkOnly, no_cpython_wrapper=True, forceinline=False)


def inlined(function: Function) -> Function:
    """The same, for one that is called so often that passing its tables would be most of its cost."""
    return _compile(function, pipeline_class=LinkOnly, no_cpython_wrapper=True, forceinline=True)


def entry(function: Function) -> Function:
    """Compile a function that Python calls. It is cached, and runs without the interpreter lock."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE)
    try:
        compiled = _compile(function, cache=True, nogil=True, forceinline=False)
    finally:
        numba.config.CACHE_DIR = usual
    ENTRIES.append(Entry(compiled))
    return cast(Function, ENTRIES[-1])
