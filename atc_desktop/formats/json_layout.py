"""Writes JSON in a layout that people can read and edit."""

import json
from collections.abc import Mapping


def json_text(document: Mapping[str, object]) -> str:
    """One line for each key, and for each item of a collection of records."""
    entries = []
    for key, value in document.items():
        if isinstance(value, dict) and value:
            text = (
                "{"
                + ",".join(f"\n    {_on_one_line(k)}: {_on_one_line(v)}" for k, v in value.items())
                + "\n  }"
            )
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            text = "[" + ",".join(f"\n    {_on_one_line(item)}" for item in value) + "\n  ]"
        else:
            text = _on_one_line(value)
        entries.append(f"  {_on_one_line(key)}: {text}")
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _on_one_line(value: object) -> str:
    return json.dumps(_with_integers(value), ensure_ascii=False, allow_nan=False)


def _with_integers(value: object) -> object:
    if isinstance(value, dict):
        return {key: _with_integers(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_with_integers(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
