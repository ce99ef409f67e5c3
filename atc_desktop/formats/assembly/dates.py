"""Puts weather that has dates on a scenario's clock."""

from collections.abc import Sequence
from dataclasses import replace

from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.parsing.times import DAY_S, moment_text
from atc_desktop.formats.shapes import Shape
from atc_desktop.model.limits import MAX_TIME_S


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
