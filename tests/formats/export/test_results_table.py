import csv

import pytest

from atc_desktop.model.settings import Settings
from atc_desktop.traffic.resolution import Plan, Resolution
from tests.formats.examples import UNSAFE_NAMES, saved


def test_no_name_is_a_spreadsheet_formula(with_unsafe_names, tmp_path):
    rows = list(csv.reader(saved(with_unsafe_names, tmp_path / "out.csv").splitlines(keepends=True)))
    assert [row[0] for row in rows[1:5]] == ["'=1+1", "'@SUM(A1)", "'-2+3", "A;'=B"]
    assert len(rows) == 1 + len(UNSAFE_NAMES)


def test_the_table_has_each_result_in_the_order_planned(scenario, tmp_path):
    klm, baw = scenario.flights
    results = (Resolution(baw, "rerouted", 5.5, 0.1), Resolution(klm, "failed", None, 0.2, reason="no route"))
    text = saved(scenario, tmp_path / "out.csv", plan=Plan(scenario, Settings(), results))
    first, second = csv.DictReader(text.splitlines())
    assert (first["callsign"], first["min_separation_nmi"], first["exit_fl"]) == ("BAW7", "5.5", "370.0")
    assert float(first["delay_s"]) == pytest.approx(baw.delay_s, abs=0.001)
    assert (second["status"], second["reason"], second["route"]) == ("failed", "no route", "WEST EAST")
