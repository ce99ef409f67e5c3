"""A cache of one value."""

from collections.abc import Callable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class LastValueCache(Generic[Value]):
    """Keeps a value for as long as its `inputs` are the very same objects, which must be immutable.

    Comparing by identity makes this cheap enough for every frame. Floats and strings need only be equal.
    """

    def __init__(self) -> None:
        self._cached: tuple[tuple[object, ...], Value] | None = None

    def get(self, compute: Callable[[], Value], *inputs: object) -> Value:
        if self._cached is None or not all(map(_is_same, inputs, self._cached[0])):
            self._cached = (inputs, compute())
        return self._cached[1]


def _is_same(one: object, other: object) -> bool:
    return one is other or (isinstance(one, float | str) and one == other)
