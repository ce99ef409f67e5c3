"""Which moment time 0 stands for, so that weather with dates can be put on the scenario's clock."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime

from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.parsing.times import DAY_S, moment_text
from atc_desktop.formats.shapes import Shape
from atc_desktop.model.limits import MAX_TIME_S

_TIME_ZERO = re.compile(r"^Time 0 is (\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)", re.MULTILINE)


def stated_time_zero_s(description: str) -> float | None:
    """In seconds since 1970. A scenario made of dated traffic says so in its description."""
    found = _TIME_ZERO.search(description)
    try:
        return datetime.fromisoformat(found[1]).replace(tzinfo=UTC).timestamp() if found else None
    except ValueError:
        return None


def on_scenario_clock(shapes: Sequence[Shape], zero_s: float | None, summary: Summary) -> list[Shape]:
    """A file's shapes, with hours in place of dates. Weather of another day is there from time 0."""
    periods = [shape.validity for shape in shapes if shape.validity]
    if not periods:
        return list(shapes)
    if zero_s is not None and any(start - DAY_S < zero_s < end + DAY_S for start, end in periods):
        summary.add_remark(f"Each hazard holds while it is valid, with time 0 at {moment_text(zero_s)} UTC.")
    else:
        cause = "has no date" if zero_s is None else f"is of another day, {moment_text(zero_s)[:10]}"
        summary.add_remark(
            f"The traffic {cause}, so each hazard starts at time 0, and lasts as long as it was valid."
        )
        zero_s = None
    return [_with_hours(shape, zero_s) for shape in shapes]


def _with_hours(shape: Shape, zero_s: float | None) -> Shape:
    if shape.validity is None:
        return shape
    start_s, end_s = (each - (shape.validity[0] if zero_s is None else zero_s) for each in shape.validity)
    return replace(shape, from_s=start_s, until_s=min(end_s, MAX_TIME_S), validity=None)
