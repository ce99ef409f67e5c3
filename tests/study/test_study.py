import csv
import re
from base64 import b64decode
from dataclasses import replace
from itertools import combinations
from statistics import fmean
from xml.etree import ElementTree

import numpy as np
import pytest

from atc_desktop import __version__
from atc_desktop.cli import study
from atc_desktop.cli.main import main
from atc_desktop.model.settings import Settings
from atc_desktop.planner import plan
from atc_desktop.study.design import ADDITIONS, PARTS, Run, ScenarioKey, StudyDesign
from atc_desktop.study.generator import generate
from atc_desktop.study.outcome import Outcome, largest_turn_deg, plan_and_measure
from atc_desktop.study.results_file import ResultsFile
from atc_desktop.study.selection import RunSelection
from tests.planner.boxes import sent
from tests.properties.cases import DELTA, flight, in_box
from tests.reference.checker import least_distance
from tests.reference.pilot import fly

TINY = StudyDesign(
    scenarios=1, aircraft=(2, 20), sweep_aircraft=(3,), sweep_grids_nmi=(5, 10), sweep_weights=(0, 1)
)
OUTCOME = Outcome(2, 1, 3.5, 10.0, None, None, None, 0.1, 0.2, 3, 0.4)


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setattr(study, "QUICK", TINY)
    return lambda *words: main(["study", "--quick", "--jobs", "1", "-o", str(tmp_path), *words])


def rows_without_times(path):
    with path.open(newline="") as file:
        return [{k: v for k, v in row.items() if not k.endswith("_ms")} for row in csv.DictReader(file)]


def test_the_full_design_is_the_papers():
    runs = StudyDesign().runs("main")
    assert len(set(runs)) == 19 * 100 * 2 * 6 * 2
    assert {run.scenario_key.aircraft for run in runs} == set(range(2, 21))
    variants = {run.settings for run in runs}
    assert {replace(s, search="vertex", detector="zone", grid_nmi=5) for s in variants} == {
        Settings.as_published()
    }
    assert {run.settings for run in StudyDesign().runs("one-waypoint")} == {
        replace(s, max_waypoints=1) for s in variants
    }


def test_the_study_writes_every_run_and_a_report_that_stands_alone(run, tmp_path, capsys):
    assert run() == 0
    assert capsys.readouterr().out.split() == [str(tmp_path / "results.csv"), str(tmp_path / "report.html")]
    outcomes = ResultsFile(tmp_path / "results.csv", __version__).outcomes
    assert set(outcomes) == {each for part in PARTS for each in TINY.runs(part)}
    flights = plan(generate(DELTA, 20, 0, obstacle=True), Settings.as_published()).flights
    outcome = outcomes[Run(ScenarioKey(0, 20, True), Settings.as_published())]
    assert outcome.mean_delay_s == pytest.approx(fmean(each.delay_s for each in flights), abs=1e-5)

    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    links = re.findall(r'(?:src|href)="(.*?)"', page)
    assert len(links) == 4
    for link in links:
        assert ElementTree.fromstring(
            b64decode(link.removeprefix("data:image/svg+xml;base64,"))
        ).tag.endswith("svg")
    assert all(text in page for text in ("99.67%", "3.69 ms", *ADDITIONS))
    assert not re.search(r">[^<]*\bnan\b", page)


def test_an_interrupted_study_resumes_and_more_cores_give_the_same_rows(run, tmp_path, capsys):
    path = tmp_path / "results.csv"
    run("--parts", "weight")
    whole, rows = path.read_bytes(), rows_without_times(path)
    kept = b"".join(whole.splitlines(keepends=True)[:3])
    path.write_bytes(whole[: len(kept) + 30])
    assert run("--parts", "weight", "--jobs", "2") == 0
    assert "2 of 8 runs are already done" in capsys.readouterr().err
    assert path.read_bytes().startswith(kept)
    assert rows_without_times(path) == rows
    assert "Parts not run: main, one-waypoint, grid, additions." in (tmp_path / "report.html").read_text(
        "utf-8"
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--parts", "mian"], 'no part "mian"'),
        (["--scenarios", "0"], "--scenarios must be between 1 and"),
        (["--jobs", "-1"], "--jobs must be between 1 and"),
    ],
)
def test_bad_options_are_named(run, tmp_path, capsys, words, message):
    assert run(*words) == 2
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: b"name,mark\nAnn,7", "is not as the study wrote it"),
        (lambda data: data.replace(b"vertex", b"vortex"), "line 2 is damaged"),
        (lambda data: data + b"1,2\n", "line 3 is damaged"),
        (lambda data: re.sub(rb"\n[\d.]+,", b"\n0.0.1,", data), "another version"),
    ],
)
def test_a_file_that_cannot_be_resumed_is_left_as_it_is(run, tmp_path, capsys, damage, message):
    path = tmp_path / "results.csv"
    ResultsFile(path, __version__).add({Run(ScenarioKey(0, 2, False), Settings()): OUTCOME})
    path.write_bytes(damaged := damage(path.read_bytes()))
    assert run() == 2
    assert message in capsys.readouterr().err
    assert path.read_bytes() == damaged


def test_an_output_folder_that_cannot_be_made_is_named(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["study", "-o", str(tmp_path / "file")]) == 2
    assert "cannot write" in capsys.readouterr().err


def test_the_largest_turn_includes_the_one_off_the_filed_heading():
    filed = flight("A", (0, 0), (0, 40))
    assert largest_turn_deg(filed) == 0
    assert largest_turn_deg(
        sent(filed, flight("A", (0, 0), (-10, 10), (-10, 15), (0, 40)).route)
    ) == pytest.approx(45)


def test_an_unrouted_flight_adds_no_delay():
    scenario = in_box(flight("A", (-50, 0), (50, 0)), flight("B", (-50, 3), (50, 3)))
    assert plan_and_measure(scenario, Settings.as_published())[:6] == (1, 0, 0, 0, 3, 0)


def test_losses_as_flown_are_those_that_the_autopilot_has():
    scenario, settings = generate(DELTA, 20, 1), Settings.as_published(refine=True)
    flown = [fly(each.flight, 25) for each in plan(scenario, settings).flights if each.status != "failed"]
    gaps = np.array([least_distance(a, b) for a, b in combinations(flown, 2)])
    outcome = plan_and_measure(scenario, settings)
    assert 0 < (gaps < 4.98).sum() <= outcome.losses_as_flown <= (gaps < 5.02).sum()
    assert outcome.worst_loss_nmi == pytest.approx(gaps.min(), abs=0.02)


def test_success_is_a_mean_over_scenarios_as_in_the_paper():
    selection = RunSelection(
        {Run(ScenarioKey(0, aircraft, False), Settings()): OUTCOME for aircraft in (2, 20)}
    )
    assert (selection.success_percent, selection.flights, selection.total("routed")) == (
        pytest.approx(55),
        22,
        4,
    )
