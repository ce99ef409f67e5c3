"""What release 94b7c35 wrote, and the figures that it gave.

Never edit `saved_by_94b7c35` or write it again: users have files just like these. A script gave every
clearance and answer in it, and no person took part.

| in the folder | is |
|---|---|
| `scenarios/`, `paths.json` | Rerouted scenarios; each flight's rows and, unless on a heading, its delay |
| `run.jsonl`, `run_replayed.json` | A log; its summary, and x, y and level of each aircraft by time |
| `experiment/` | Its file, the results of a finished and a stopped script, and their tables |
| `home/`, `recovered.json` | Saved settings and unsaved work; the clock and the paths of that work |
| `as_published.json` | Scenarios; each status and delay from `plan`, and from `advise` at a time |
"""

import json
from pathlib import Path

import numpy as np
import pytest

import atc_desktop as atc

SAVED = Path(__file__).parent / "saved_by_94b7c35"


def read(path):
    return json.loads(path.read_bytes())


def assert_same_paths(scenario, expected):
    """At the times of either's rows, so that a row more or less along a straight leg does not matter."""
    assert [flight.callsign for flight in scenario.flights] == list(expected)
    for flight in scenario.flights:
        new, old = flight.trajectory.rows, np.array(expected[flight.callsign]["rows"])
        assert new[[0, -1], 0] == pytest.approx(old[[0, -1], 0], abs=1e-6), flight.callsign
        times_s = np.union1d(new[:, 0], old[:, 0])
        states = [[np.interp(times_s, rows[:, 0], values) for values in rows.T[1:]] for rows in (new, old)]
        np.testing.assert_allclose(*states, rtol=0, atol=1e-6, err_msg=flight.callsign)


def assert_same_delays(path, expected):
    """With every flight locked, a plan gives the delays of the routes as they are in the file."""
    document = read(path)
    document["flights"] = [flight | {"locked": True} for flight in document["flights"]]
    plan = atc.plan(atc.load(document), atc.Settings.as_published())
    old = {callsign: each["delay_s"] for callsign, each in expected.items() if each["delay_s"] is not None}
    new = {each.callsign: each.delay_s for each in plan.flights if each.callsign in old}
    assert new == pytest.approx(old, abs=1e-6)
