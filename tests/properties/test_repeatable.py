"""The same question always gets the same answer, whatever was asked before it."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from queue import SimpleQueue
from random import Random
from unittest.mock import patch

import numpy as np

from atc_desktop import planner
from atc_desktop.model.settings import Settings
from atc_desktop.planner import plan
from atc_desktop.planner.tables import memory, obstacles, traffic
from tests.properties.cases import kinds_of, odd_settings, request_for, seeded, seeds, study_case, unruly_case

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


def last_step(request):
    inspection = planner.inspect(request)
    return inspection.step_count and (inspection.step_count, inspection.step(inspection.step_count - 1))


QUESTIONS = (
    planner.advise,
    planner.alternatives,
    planner.opened_cells,
    planner.probe,
    planner.route_ahead,
    planner.solution_space,
    planner.speed_ring,
    planner.travel_space,
    last_step,
    lambda request: plan(request.scenario, replace(request.settings, order="entry"), from_s=request.from_s),
    lambda request: planner.predict_conflicts(request.scenario, request.settings, request.from_s),
)


def comparable(answer):
    """Everything in an answer but the time that it took."""
    if is_dataclass(answer):
        return [
            comparable(getattr(answer, each.name))
            for each in fields(answer)
            if each.compare and not each.name.endswith("_ms")
        ]
    if isinstance(answer, tuple):
        return list(map(comparable, answer))
    return answer.tobytes() if isinstance(answer, np.ndarray) else answer


def asked_alone(question, request):
    """As in a process that has just started: with new memory, and nothing packed yet."""
    obstacles.obstacles_of.cache_clear()
    traffic._cleared_traffic.cache_clear()
    with patch.object(memory, "_pool", SimpleQueue()):
        return question(request)


def requests(seed):
    """Several that differ in little, as those are what a cache would confuse."""
    random = Random(seed)
    scenario = unruly_case(seed) if seed % 2 else study_case(seed, 5, 10)
    request = request_for(
        scenario, odd_settings(seed, search="vertex", grid_nmi=7.3), random.choice([15, 90])
    )
    return [
        request,
        replace(request, settings=Settings(weight=random.choice([0, 0.5]))),
        replace(request, level=370),
        replace(request, speed_kt=440, callsign=scenario.flights[0].callsign),
        replace(request, pinned=((random.uniform(-20, 20), random.uniform(-20, 20)),)),
    ]


@seeded(6, seeds, seeds, rerouted=10, level=4, speed=1)
def test_any_sequence_of_questions_gets_the_answers_that_each_gets_alone(reached, seed, other_seed):
    random, choices = Random(seed), [*requests(seed), *requests(other_seed)]
    sequence = [
        (question, random.choice(choices)) for question in random.sample(2 * QUESTIONS, 2 * len(QUESTIONS))
    ]
    answers = [question(request) for question, request in sequence]
    for (question, request), answer in zip(sequence, answers, strict=True):
        assert comparable(answer) == comparable(asked_alone(question, request))
        reached.update(kinds_of(*getattr(answer, "flights", ()), *getattr(answer, "options", ())))


@seeded(10, seeds, reused=20)
def test_earlier_advice_never_changes_the_answer(reached, seed):
    request, random, earlier = request_for(study_case(seed, 6, 14), Settings(), 15), Random(seed), None
    for _ in range(6):
        request = replace(request, settings=Settings(weight=random.choice([0, 0.3, 1])))
        with_options = random.random() < 0.7
        advice = planner.advise(request, with_options=with_options, earlier=earlier)
        alone = planner.advise(request, with_options=with_options)
        assert comparable((advice.resolution, advice.options, advice.searched)) == comparable(
            (alone.resolution, alone.options, alone.searched)
        )
        reached["reused"] += bool(earlier) and any(advice.resolution is option for option in earlier.options)
        earlier = advice


def test_a_search_that_outgrows_its_memory_finds_the_same_route():
    scenario, settings = study_case(3, 12, 12), Settings.as_published(search="edge", weight=0.5)
    expected = comparable(plan(scenario, settings).flights)
    with patch.object(memory, "_pool", SimpleQueue()), patch.object(memory, "_NODE_COUNTS", (1, 10**5)):
        assert comparable(plan(scenario, settings).flights) == expected
        assert memory._pool.get()._node_count > 1


@seeded(5, seeds, seeds, cautious=100)
def test_the_interval_detector_remembers_no_earlier_traffic(reached, seed, other_seed):
    settings = Settings.as_published(detector="interval")
    earlier, request = (request_for(study_case(each, 10), settings) for each in (other_seed, seed))
    alone = asked_alone(planner.solution_space, request)
    with patch.object(memory, "_pool", SimpleQueue()):
        planner.solution_space(earlier)
        assert comparable(planner.solution_space(request)) == comparable(alone)
    reached["cautious"] += int((alone.verdict == planner.Verdict.CAUTION).sum())
