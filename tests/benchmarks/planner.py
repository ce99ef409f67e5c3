"""The planner's speed: `python -m tests.benchmarks.planner [PART...]`.

The baseline is the transcription of the paper in `tests/reference`, compiled with numba. Only its search is
timed. The planner's time is that of a whole `atc.plan` call and of reading each flight's delay. The two take
turns at the whole sample, with scenarios made anew for each turn, and the figures are plain means.
"""

import argparse
import math
import multiprocessing
import resource
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from itertools import product
from random import Random
from statistics import fmean

import numpy as np

import atc_desktop as atc
from atc_desktop.formats.scenario.builtin import builtin_sector
from atc_desktop.model.errors import Cancel, Cancelled
from atc_desktop.model.settings import Settings
from atc_desktop.planner import Request, advise, plan, solution_space, warm_up, whole_routes
from atc_desktop.study.generator import generate
from tests.benchmarks.winds import jet_stream
from tests.properties.test_exit_levels import flown_from_words, level_traffic
from tests.reference.checker import least_distance
from tests.reference.pilot import follow
from tests.reference.routes import pose
from tests.reference.transcription import search

ROUNDS = 3
SEARCHES = ("vertex", "edge")
DETECTORS = ("distance", "interval", "zone")
EVERY_COUNT = range(2, 21)
LONG_SEARCH = Settings.as_published(search="edge", detector="distance", grid_nmi=1, weight=0.8)


def scenarios(seeds, counts=EVERY_COUNT):
    delta = builtin_sector("DELTA")
    for seed, aircraft, obstacle in product(range(seeds), counts, (False, True)):
        yield generate(delta, aircraft, seed, obstacle=obstacle)


def wall_ms(work, *arguments):
    started = time.perf_counter()
    work(*arguments)
    return (time.perf_counter() - started) * 1000


def delays(scenario, settings):
    return [flight.delay_s for flight in atc.plan(scenario, settings).flights]


def flight_ms(scenario, settings):
    return [flight.plan_ms for flight in plan(scenario, settings).flights]


def posed(scenario, settings):
    """Each flight meets the traffic that the planner's exact detector met."""
    flights = plan(scenario, replace(settings, detector="distance")).flights
    return [pose(scenario, scenario.flight(f.callsign), flights[:i], settings) for i, f in enumerate(flights)]


def show(what, value, unit):
    print(f"{what:<72}{value:>10,.{3 if value < 1 else 2 if value < 10 else 1}f} {unit}", flush=True)


def baseline():
    for kind in SEARCHES:
        settings, total_ms = Settings.as_published(search=kind), defaultdict(float)
        problems = [problem for scenario in scenarios(5) for problem in posed(scenario, settings)]
        search(problems[0], kind == "edge")  # compiles it
        for _ in range(ROUNDS):
            total_ms["baseline"] += sum(wall_ms(search, problem, kind == "edge") for problem in problems)
            for detector in DETECTORS:
                each, sample = replace(settings, detector=detector), list(scenarios(5))
                total_ms[detector] += sum(wall_ms(delays, scenario, each) for scenario in sample)
        show(f"{kind} search, baseline, a flight", total_ms["baseline"] / ROUNDS / len(problems), "ms")
        for detector in DETECTORS:
            show(f"{kind} search, {detector}, a flight", total_ms[detector] / ROUNDS / len(problems), "ms")
            show("  faster than the baseline", total_ms["baseline"] / total_ms[detector], "×")


def percentile():
    sample = list(scenarios(1))
    for kind, detector in product(SEARCHES, DETECTORS):
        slowest = {}
        for weight in (0, 0.2, 0.5, 0.8, 1):
            settings = Settings.as_published(search=kind, detector=detector, weight=weight)
            times = [ms for scenario in sample for ms in flight_ms(scenario, settings)]
            slowest[weight] = np.percentile(times, 99)
        weight = max(slowest, key=slowest.get)
        what = f"{kind} search, {detector}, 99th percentile, slowest weight ({weight})"
        show(what, slowest[weight], "ms")


def fine():
    times = defaultdict(list)
    for scenario, detector in product(scenarios(2), DETECTORS):
        settings = Settings.as_published(search="edge", detector=detector, grid_nmi=2.5)
        times[detector] += flight_ms(scenario, settings)
    for detector in DETECTORS:
        show(f"edge search, {detector}, 2.5 nmi, mean", fmean(times[detector]), "ms")


def spread(count, seed):
    """Flights like the study's, entering over an hour at levels from FL300 to FL400."""
    random, parts = Random(seed), list(scenarios(count // 20, [20]))[::2]
    flights = []
    for flight in (flight for part in parts for flight in part.flights):
        level = random.randrange(300, 401, 10)
        route = tuple(replace(waypoint, level=level) for waypoint in flight.route)
        flights.append(
            replace(flight, callsign=f"F{len(flights)}", route=route, start_s=random.uniform(0, 3600))
        )
    return replace(parts[0], flights=tuple(flights))


def scale():
    """The time is that of the whole plan, so that what is done once for all flights counts too."""
    for name, settings in (("as published", Settings.as_published()), ("defaults", Settings())):
        few, many = (
            fmean(wall_ms(delays, spread(n, seed), settings) / n for seed in range(5)) for n in (20, 200)
        )
        crowded = fmean(wall_ms(delays, scenario, settings) / 20 for scenario in scenarios(3, [20]))
        show(f"200 flights over levels and an hour, {name}, a flight", many, "ms")
        show("  against the study's 20 flights", many / crowded, "×")
        show("  against 20 flights spread alike", many / few, "×")


def order():
    sample = list(scenarios(10, [20]))
    for name, settings in (
        ("headings only, no buffer, instant turns", Settings.as_published(refine=True, order="best")),
        ("no cost for instructions", Settings(instruction_cost_s=0)),
        ("defaults", Settings()),
        ("defaults in a wind field", Settings()),
    ):
        cases = map(jet_stream, sample) if "wind" in name else sample
        times = [wall_ms(delays, scenario, settings) for scenario in cases]
        show(f"best order of 20, {name}, mean", fmean(times), "ms")
        show(f"best order of 20, {name}, slowest", max(times), "ms")


def advice():
    """For every flight of a scenario, each against all the others as filed."""

    def advised(scenario, callsign):
        return atc.advise(scenario, callsign).instructions

    for name, change in (("still air", lambda scenario: scenario), ("a wind field", jet_stream)):
        sample = map(change, scenarios(15, [20]))
        times = [
            wall_ms(advised, scenario, each.callsign) for scenario in sample for each in scenario.flights
        ]
        show(f"advice for one flight of 20, {name}, mean", fmean(times), "ms")
        show(f"advice for one flight of 20, {name}, 95th percentile", np.percentile(times, 95), "ms")
    times = []
    for scenario in scenarios(3, [20]):
        for each in scenario.flights:
            request = advise(Request(scenario, each.callsign, Settings(), 15), with_options=False).searched
            times.append(wall_ms(whole_routes, request, solution_space(request)))
    show("the bright cells of one flight of 20, mean", fmean(times), "ms")
    show("the bright cells of one flight of 20, 95th percentile", np.percentile(times, 95), "ms")
    pairs = [
        (scenario, atc.advise(scenario, each.callsign))
        for scenario in scenarios(10)
        for each in scenario.flights
    ]
    pairs = [(scenario, each) for scenario, each in pairs if each.status != "unchanged"]
    counts = np.array([len(each.instructions) for _, each in pairs])
    headings = np.array(
        [one.value for _, each in pairs for one in each.instructions if one.kind == "heading"]
    )
    show(f"of {len(pairs)} pieces of advice, at most two instructions", 100 * fmean(counts <= 2), "%")
    show("  at most three", 100 * fmean(counts <= 3), "%")
    show("  headings that are multiples of 5°", 100 * fmean(headings % 5 == 0), "%")
    show("  mean delay", fmean(each.delay_s for _, each in pairs), "s")
    least = min(piloted_nmi(scenario, each) for scenario, each in pairs if each.note is None)
    show("  least distance kept by a pilot who has only the instructions", least, "nmi")
    show("  without the whole margin", sum(each.note is not None for _, each in pairs), "")


def piloted_nmi(scenario, advice):
    rows = follow(advice.original, advice.instructions, scenario.projection)
    others = (each for each in scenario.flights if each is not advice.original)
    return min(least_distance(rows, each.trajectory.rows, level_slack=0.3) for each in others)


def levels():
    """Traffic that must change level, flown by a pilot who has only the words."""
    totals, least_nmi, times = Counter(), math.inf, []
    for seed in range(50):
        scenario = level_traffic(seed)
        times.append(wall_ms(delays, scenario, Settings()))
        counts, nmi = flown_from_words(atc.plan(scenario))
        totals, least_nmi = totals + counts, min(least_nmi, nmi)
    for name in ("flights", "needing a level", "failed", "losses", "missed"):
        show(f"exit levels, {name}", totals[name], "")
    show("  instructions a flight", totals["instructions"] / totals["flights"], "")
    show("  least distance", least_nmi, "nmi")
    show("  a plan of 50 flights, mean", fmean(times), "ms")
    show("  a plan of 50 flights, slowest", max(times), "ms")


def cancel():
    (scenario, _), waits = scenarios(1, [20]), []
    searches = (
        LONG_SEARCH,
        replace(LONG_SEARCH, detector="interval"),
        Settings(search="edge", grid_nmi=1, weight=0.5),
    )
    with ThreadPoolExecutor(1) as pool:
        for settings, after_s in product(searches, (0.01, 0.03, 0.1, 0.2, 0.4)):
            flag = Cancel()
            future = pool.submit(plan, scenario, settings, cancel=flag)
            time.sleep(after_s)
            started = time.perf_counter()
            flag.set()
            if isinstance(future.exception(), Cancelled):
                waits.append((time.perf_counter() - started) * 1000)
    show(f"cancelling a long search, slowest of {len(waits)}", max(waits), "ms")


def _peak_mb():
    for scenario in scenarios(1, [20]):
        plan(scenario, replace(LONG_SEARCH, weight=0))
    plan(replace(scenario, flights=scenario.flights[:8]), LONG_SEARCH)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def memory():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        show("peak memory of the process, edge search at 1 nmi", pool.submit(_peak_mb).result(), "MB")


PARTS = {
    part.__name__: part for part in (baseline, percentile, fine, scale, order, advice, levels, cancel, memory)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all)")
    names = parser.parse_args().parts or PARTS
    if not set(names) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    warm_up()
    for name in names:
        PARTS[name]()
