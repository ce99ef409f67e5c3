"""Spares numba the machine code of functions that Python never calls, which saves a fifth of the compile.

Numba optimises and emits every function together with a copy of all that it calls. An inner function is only
ever linked into an entry and optimised there, so its own copy would never run. This rests on numba's
internals, which is why pyproject.toml has an upper bound on its version.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _LinkedLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """Left to the entry."""

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    @property
    def codegen(self) -> Any:
        """Without machine code, there is nowhere to store the pointer to a function's Python globals."""
        return SimpleNamespace(set_env=lambda name, environment: None)


class LinkOnly(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.library = _LinkedLibrary(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        return super().define_pipelines()
