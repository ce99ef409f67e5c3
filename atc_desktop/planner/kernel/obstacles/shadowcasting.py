"""Symmetric recursive shadowcasting, from any origin, inside an angle of view and an ellipse.

A cell is seen if the line to its centre passes no wholly blocked cell. Each quarter of the compass (two of
the paper's octants) is turned to face east and measured in cells, so that one scan serves all four.
"""

import math
from typing import NamedTuple

from atc_desktop.flying.motion import length
from atc_desktop.planner.kernel.context import CandidateLegs, Grid
from atc_desktop.planner.kernel.jit import compiled, entry
from atc_desktop.planner.kernel.motion.geometry import dot
from atc_desktop.planner.kernel.records import BLOCKED, FREE, SlopeRange, Table

_MARGIN = 1e-7  # cells on the very edge of the view are let through, for the exact tests to judge
_EIGHTH_TURN = complex(math.sqrt(0.5), math.sqrt(0.5))


class _Ellipse(NamedTuple):
    """An ellipse with one focus at the origin, kept as a half height about a sloping midline."""

    centre: complex
    half_width_squared: float
    slope: float
    scale: float


@compiled
def _ellipse(focus: complex, reach: float) -> _Ellipse:
    centre = focus * 0.5
    major_squared = reach * reach / 4
    minor_squared = max(major_squared - dot(centre, centre), _MARGIN)
    half_width_squared = minor_squared + centre.real * centre.real
    inverse = 1 / half_width_squared
    scale = math.sqrt(major_squared * minor_squared) * inverse
    return _Ellipse(centre, half_width_squared, centre.real * centre.imag * inverse, scale)


@compiled
def _push(pending: Table[SlopeRange], count: int, column: int, low: float, high: float) -> int:
    pending[count].column, pending[count].low, pending[count].high = column, low, high
    return count + 1


@compiled
def _slopes_in_view(direction: complex, max_turn: complex, column: int, pending: Table[SlopeRange]) -> int:
    """Put a quarter's ranges of slope that are in the angle of view in `pending`, and return how many.

    The edges of the angle of view cut the quarter's slopes, −1 to 1, into at most three parts.
    """
    left, right = direction * max_turn, direction * max_turn.conjugate()
    left_slope = left.imag / left.real if abs(left.imag) < left.real else 1.0
    right_slope = right.imag / right.real if abs(right.imag) < right.real else 1.0
    count = 0
    low = -1.0
    for high in (min(left_slope, right_slope), max(left_slope, right_slope), 1.0):
        middle = complex(1, (low + high) / 2)
        if low < 1 and dot(middle, direction) >= (max_turn.real - 1e-12) * length(middle):
            count = _push(pending, count, column, low - _MARGIN, high + _MARGIN)
        low = high
    return count


@compiled
def _shadow(near: float, far: float, below: float) -> tuple[float, float]:
    """The slopes hidden by a cell, from its corners."""
    above = below + 1
    return below / (far if below > 0 else near), above / (near if above > 0 else far)


@entry
def find_visible_cells(
    grid: Grid,
    origin: complex,
    direction: complex,
    max_turn: complex,
    target: complex,
    reach: float,
    pending: Table[SlopeRange],
    legs: CandidateLegs,
) -> int:
    """List the free cells in view whose distances from origin and target add up to `reach` at most."""
    columns, rows = grid.columns, grid.rows
    kinds = grid.kinds
    per_cell = 1 / grid.size
    # A quarter that faces more than 45° outside the angle of view has nothing in it.
    least_cosine = (max_turn * _EIGHTH_TURN).real - _MARGIN if max_turn.real > 0 else -2.0
    seen = 0
    for facing in (1 + 0j, 1j, -1 + 0j, -1j):
        if dot(facing, direction) < least_cosine:
            continue
        turn = facing.conjugate()
        # Once turned, the grid spans from `corner` to `corner + extent`.
        extent = complex(columns, rows) * turn
        corner = complex(min(extent.real, 0.0), min(extent.imag, 0.0))
        viewpoint = (origin - grid.corner) * per_cell * turn - corner
        stack = _slopes_in_view(direction * turn, max_turn, max(math.floor(viewpoint.real), 0), pending)
        if stack == 0:
            continue
        width, height = int(abs(extent.real)), int(abs(extent.imag))
        first_centre = (corner + (0.5 + 0.5j)) * facing
        to_first = grid.corner + first_centre * grid.size - origin
        step = facing * grid.size
        first_cell = int(first_centre.real) * rows + int(first_centre.imag)
        along, across = int(facing.real) * rows + int(facing.imag), int(facing.real) - int(facing.imag) * rows
        ellipse = _ellipse((target - origin) * per_cell * turn, reach * per_cell + _MARGIN)
        while stack > 0:
            stack -= 1
            column, low, high = pending[stack].column, pending[stack].low, pending[stack].high
            while column < width and low < high:
                depth = column + 0.5 - viewpoint.real
                bottom, top = low * max(depth, 0.0), high * max(depth, 0.0)
                if depth > 0:
                    x = depth - ellipse.centre.real
                    half = ellipse.scale * math.sqrt(max(ellipse.half_width_squared - x * x, 0.0))
                    middle = ellipse.centre.imag + ellipse.slope * x
                    bottom, top = max(bottom, middle - half), min(top, middle + half)
                    if half == 0 or bottom > top:
                        break
                first, last = math.ceil(bottom + viewpoint.imag - 0.5), math.floor(top + viewpoint.imag - 0.5)
                for row in range(max(first - 1, 0), min(last + 2, height)):
                    cell = first_cell + column * along + row * across
                    kind = kinds[cell]
                    leg = to_first + complex(column, row) * step
                    # Written whether it is kept or not, as a branch here would be mispredicted often.
                    legs.cell[seen], legs.east[seen], legs.north[seen] = cell, leg.real, leg.imag
                    seen += (kind == FREE) & (first <= row) & (row <= last) & (depth > 0)
                    if kind == BLOCKED and (depth > 0.5 or row != math.floor(viewpoint.imag)):
                        shadow_low, shadow_high = _shadow(
                            max(depth - 0.5, 1e-12), depth + 0.5, row - viewpoint.imag
                        )
                        if shadow_low > low:
                            stack = (
                                _push(pending, stack, column + 1, low, min(shadow_low, high))
                                if low < high
                                else stack
                            )
                        low = max(low, shadow_high)
                column += 1
    return seen
