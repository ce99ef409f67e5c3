"""JSON, read within limits and written for people."""

import json
from collections.abc import Mapping


def json_text(document: Mapping[str, object]) -> str:
    """One line for each key, and for each item of a collection of records."""
    entries = []
    for key, value in document.items():
        if isinstance(value, dict) and value:
            text = "{" + ",".join(f"\n    {_line(k)}: {_line(v)}" for k, v in value.items()) + "\n  }"
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            text = "[" + ",".join(f"\n    {_line(item)}" for item in value) + "\n  ]"
        else:
            text = _line(value)
        entries.append(f"  {_line(key)}: {text}")
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _line(value: object) -> str:
    return json.dumps(_whole(value), ensure_ascii=False, allow_nan=False)


def _whole(value: object) -> object:
    if isinstance(value, dict):
        return {key: _whole(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_whole(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
