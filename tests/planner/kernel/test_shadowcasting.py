import cmath
import math

import numpy as np
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from atc_desktop.planner.kernel.context import CandidateLegs, Grid
from atc_desktop.planner.kernel.obstacles.shadowcasting import find_visible_cells
from atc_desktop.planner.kernel.records import BLOCKED, FREE, PARTLY_BLOCKED, SlopeRange, Wall, table

COLUMNS, ROWS, SIZE, CORNER = 19, 13, 2.5, -20 - 15j
DOUBT = 1e-5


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
    found = CandidateLegs(table(int, 1000), *(table(float, 1000) for _ in CandidateLegs._fields[1:]))

    turn = cmath.rect(1, math.radians(turn_deg))
    count = find_visible_cells(grid, origin, direction, turn, target, reach, table(SlopeRange, 1000), found)

    seen = np.isin(np.arange(len(kinds)), found.cell[:count])
    assert np.allclose(found.east[:count] + 1j * found.north[:count], legs[found.cell[:count]])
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
