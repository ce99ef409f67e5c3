"""The same question always gets the same routes."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from atc_desktop.model.settings import Settings
from atc_desktop.planner import plan
from tests.properties.cases import odd_settings, study_case, unruly_case

SEEDS = range(12)


def routes(seed):
    scenario = unruly_case(seed) if seed % 2 else study_case(seed, 8, 12)
    result = plan(scenario, odd_settings(seed) if seed % 3 else Settings())
    return [(flight.callsign, flight.status, flight.trajectory.rows.tolist()) for flight in result.flights]


def test_routes_depend_neither_on_earlier_plans_nor_on_other_threads():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(routes, reversed(SEEDS)))[::-1] == list(map(routes, SEEDS))


def test_another_process_gives_the_same_routes():
    expected = list(map(routes, SEEDS))
    code = "from tests.properties.test_repeatable import *; print(list(map(routes, SEEDS)))"
    environment = os.environ | {"PYTHONHASHSEED": "1234", "NUMBA_NUM_THREADS": "1"}
    root = Path(__file__).parents[2]
    assert subprocess.check_output(
        [sys.executable, "-c", code], cwd=root, env=environment, text=True
    ).strip() == str(expected)
