"""Counts and lists, as messages give them."""

from collections.abc import Iterable

_PLURALS = {"fix": "fixes", "boundary": "boundaries"}


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing if count == 1 else _PLURALS.get(thing, thing + 's')}"


def listed(names: Iterable[str], most: int = 4) -> str:
    """Each name once: "A, B and C", or past the `most` that are wanted, "A, B and 7 more"."""
    shown = list(dict.fromkeys(names))
    if len(shown) > most:
        shown[most:] = [f"{len(shown) - most:,} more"]
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))
