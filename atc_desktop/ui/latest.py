"""A cache of one value."""

from collections.abc import Callable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Latest(Generic[Value]):
    """Keeps a value for as long as it is made from the very same objects, which are never changed."""

    def __init__(self) -> None:
        self._kept: tuple[tuple[object, ...], Value] | None = None

    def get(self, make: Callable[[], Value], *sources: object) -> Value:
        if self._kept is None or not all(map(_is_same, sources, self._kept[0])):
            self._kept = (sources, make())
        return self._kept[1]


def _is_same(one: object, other: object) -> bool:
    return one is other or (isinstance(one, float | str) and one == other)
