"""ATC Desktop: conflict-free reroutes by Solution Space Path Planning.

The names in `__all__` are the whole public API. They are loaded when first used, so that the command
line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from atc_desktop.api import (
        InputError,
        Settings,
        advise,
        clear,
        conflicts,
        generate,
        inspect,
        load,
        plan,
        save,
    )

__all__ = [
    "InputError",
    "Settings",
    "advise",
    "clear",
    "conflicts",
    "generate",
    "inspect",
    "load",
    "plan",
    "save",
]
__version__ = "1.0.0"


def __getattr__(name: str) -> object:
    if name in __all__:
        return getattr(import_module("atc_desktop.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
