import cmath
import math

import numpy as np
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from numba import njit

from atc_desktop.planner.kernel.records import BLOCKED, FREE, PARTLY_BLOCKED, Beam, Fan, Grid, Wall, table
from atc_desktop.planner.kernel.shadowcasting import cast

COLUMNS, ROWS, SIZE, CORNER = 19, 13, 2.5, -20 - 15j
DOUBT = 1e-5


@njit
def cast_from_python(*arguments):
    return cast(*arguments)


def place(random):
    """Anywhere in a cell: now and then at its centre, on a side or at a corner."""
    cell = complex(random.integers(1, COLUMNS - 1), random.integers(1, ROWS - 1))
    inside = complex(*(random.choice([0, 0.5, random.random(), random.random()]) for _ in "xy"))
    return CORNER + (cell + inside) * SIZE


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.integers(0, 10**9), st.sampled_from([0, 10, 45, 60, 90, 135, 180]), st.sampled_from([0.1, 8, 200]))
def test_a_cell_is_seen_exactly_when_it_is_in_line_of_sight(seed, turn_deg, slack):
    random = np.random.default_rng(seed)
    kinds = random.choice([FREE, PARTLY_BLOCKED, BLOCKED], COLUMNS * ROWS, p=[0.85, 0.07, 0.08])
    origin, target = place(random), place(random)
    direction = cmath.rect(1, random.choice([random.integers(8) * math.pi / 4, random.uniform(0, math.tau)]))
    column, row = np.divmod(np.arange(len(kinds)), ROWS)
    centres = CORNER + (column + 0.5 + 1j * (row + 0.5)) * SIZE
    legs = centres - origin
    kinds[(np.maximum(abs(legs.real), abs(legs.imag)) <= SIZE / 2) & (kinds == BLOCKED)] = PARTLY_BLOCKED
    reach = abs(target - origin) + slack
    grid = Grid(CORNER, SIZE, COLUMNS, ROWS, kinds, table(Wall, 0), False)
    fan = Fan(table(int, 1000), *(table(float, 1000) for _ in Fan._fields[1:]))

    turn = cmath.rect(1, math.radians(turn_deg))
    count = cast_from_python(grid, origin, direction, turn, target, reach, table(Beam, 1000), fan)

    seen = np.isin(np.arange(len(kinds)), fan.cell[:count])
    assert np.allclose(fan.east[:count] + 1j * fan.north[:count], legs[fan.cell[:count]])
    lines = shapely.linestrings([[(origin.real, origin.imag), (c.real, c.imag)] for c in centres])
    x, y = centres.real[kinds == BLOCKED], centres.imag[kinds == BLOCKED]

    def in_sight(favour):
        half = SIZE / 2 - favour
        hidden = shapely.intersects(
            lines, shapely.union_all(shapely.box(x - half, y - half, x + half, y + half))
        )
        in_view = abs(np.angle(legs / direction)) <= math.radians(turn_deg) + favour
        in_ellipse = abs(legs) + abs(target - centres) <= reach + favour
        return (kinds == FREE) & (abs(legs) > DOUBT) & in_view & in_ellipse & ~hidden

    assert not (in_sight(-DOUBT) & ~seen).any()
    assert not (seen & ~in_sight(DOUBT)).any()
