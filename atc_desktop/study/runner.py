"""Spreads the study's runs over every core."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from atc_desktop.model.settings import Settings
from atc_desktop.model.wind import Wind
from atc_desktop.planner import warm_up
from atc_desktop.study.design import WIND_FROM_DEG, Run, ScenarioKey
from atc_desktop.study.generator import generate
from atc_desktop.study.outcome import Outcome, plan_and_measure
from atc_desktop.traffic.scenario import Scenario


def usable_cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_study(airspace: Scenario, runs: Iterable[Run], processes: int) -> Generator[dict[Run, Outcome]]:
    """The outcomes for one scenario at a time, in order of seed. Closing the generator stops the work.

    All the settings for a scenario are timed together, so that other load on the machine slows them alike.
    """
    settings_by_scenario: dict[ScenarioKey, list[Settings]] = {}
    for run in sorted(runs, key=lambda run: run.scenario_key):
        settings_by_scenario.setdefault(run.scenario_key, []).append(run.settings)
    measure_scenario = partial(_measure_all, airspace)
    if processes == 1:
        yield from map(measure_scenario, settings_by_scenario, settings_by_scenario.values())
        return
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _start_worker) as pool:
        try:
            with _interrupts_ignored():
                futures = [
                    pool.submit(measure_scenario, scenario_key, settings)
                    for scenario_key, settings in settings_by_scenario.items()
                ]
            for future in futures:
                yield future.result()
        finally:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()


def _measure_all(
    airspace: Scenario, scenario_key: ScenarioKey, settings: list[Settings]
) -> dict[Run, Outcome]:
    scenario = generate(airspace, scenario_key.aircraft, scenario_key.seed, obstacle=scenario_key.obstacle)
    wind = Wind.uniform(WIND_FROM_DEG + scenario.sector_north_deg, scenario_key.wind_kt)
    if scenario_key.wind_known and not wind.is_still:
        scenario = replace(scenario, wind=wind)
    unknown_wind = None if scenario_key.wind_known else wind
    return {Run(scenario_key, each): plan_and_measure(scenario, each, unknown_wind) for each in settings}


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """Workers started meanwhile inherit this, so that Ctrl-C reaches only the process that stops them."""
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    warm_up()


def _end_with_parent() -> None:
    """A parent that is killed outright cannot stop its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
