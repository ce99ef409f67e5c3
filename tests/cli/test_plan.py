import json
import os
import signal
import subprocess
import sys

import pytest

from atc_desktop import load
from atc_desktop.cli.main import main

CROSSING = {
    "format": 1,
    "name": "Two crossing",
    "coordinates": "nmi",
    "sector": {"name": "BOX", "boundary": [[-50, -50], [50, -50], [50, 50], [-50, 50]]},
    "flights": [
        {"callsign": "[red]A", "route": [[-50, 0], [50, 0]], "level": 350, "speed_kt": 450},
        {"callsign": "B", "route": [[0, -50], [0, 50]], "level": 350, "speed_kt": 450},
    ],
}
COMMAND = [sys.executable, "-m", "atc_desktop", "plan"]


@pytest.fixture
def crossing(tmp_path):
    path = tmp_path / "crossing.json"
    path.write_text(json.dumps(CROSSING))
    return str(path)


def test_json_is_one_line_for_each_file(crossing, capsys):
    assert main(["plan", crossing, "head-on", "--json", "--as-published", "--buffer", "1"]) == 0
    box, delta = map(json.loads, capsys.readouterr().out.splitlines())
    assert (box["settings"]["buffer_nmi"], box["settings"]["order"]) == (1, "entry")
    first, second = box["flights"]
    assert first["trajectory"] == [[0, -50, 0, 350], [800, 50, 0, 350]]
    assert (first["status"], first["delay_s"], first["reason"]) == ("unchanged", 0, None)
    assert (second["status"], second["min_separation_nmi"] >= 6) == ("rerouted", True)
    assert 50 < delta["flights"][0]["trajectory"][0][2] < 56


def test_a_flight_without_a_route_gives_status_1_and_a_reason(crossing, capsys):
    assert main(["plan", crossing, "--max-waypoints", "0", "--resolve", "heading"]) == 1
    table = capsys.readouterr().out
    assert "1 unchanged, 0 rerouted, 1 failed" in table
    assert "blocked by [red]A" in table


def test_a_missed_exit_level_is_counted_in_every_result(tmp_path, capsys):
    path = tmp_path / "promised.json"
    first, second = CROSSING["flights"]
    flights = [first | {"exit_level": 350}, second | {"level": 310, "exit_level": 330}]
    path.write_text(json.dumps(CROSSING | {"format": 3, "flights": flights}))
    for suffix in ("csv", "geojson", "scn"):
        assert main(["plan", str(path), "--resolve", "heading", "-o", str(tmp_path / f"out.{suffix}")]) == 0
    table, messages = capsys.readouterr()
    assert "0 failed, 1 missed exit level\n" in table and "FL330 missed" in table
    assert messages.count("A BlueSky scenario has no exit levels") == 1
    endings = {
        line.split(",", 1)[0]: line.split(",")[-2:]
        for line in (tmp_path / "out.csv").read_text().splitlines()
    }
    assert endings == {
        "callsign": ["exit_level", "missed_exit_level"],
        "[red]A": ["350.0", "False"],
        "B": ["330.0", "True"],
    }
    routes = [each["properties"] for each in json.loads((tmp_path / "out.geojson").read_text())["features"]]
    assert [each["name"] for each in routes if each.get("missed_exit_level")] == ["B"]
    main(["advise", str(path), "B", "--resolve", "heading"])
    assert "exit level FL330 missed" in capsys.readouterr().out
    main(["plan", str(path)])
    assert "0 missed exit levels" in capsys.readouterr().out


def test_the_planned_scenario_is_written_and_needs_no_more(crossing, tmp_path, capsys):
    out = tmp_path / "planned.json"
    assert main(["plan", crossing, "-o", str(out)]) == main(["plan", str(out)]) == 0
    assert "2 unchanged" in capsys.readouterr().out
    assert max(flight.delay_s for flight in load(out).flights) > 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--grid", "nan"], "--grid must be between"),
        (["--resolve", "climb"], "resolve needs"),
        (["-o", "out.txt"], "must end in"),
        (["storm", "-o", "out.json"], "-o takes one FILE"),
    ],
)
def test_bad_usage_gives_status_2_and_no_results(words, cause, capsys):
    assert main(["plan", "head-on", *words]) == 2
    out, err = capsys.readouterr()
    assert (out, cause in err) == ("", True)


def test_a_bad_file_does_not_stop_the_next(capsys):
    assert main(["plan", "strom", "head-on", "--json"]) == 2
    out, err = capsys.readouterr()
    assert (len(out.splitlines()), "storm" in err) == (1, True)


def test_planning_does_not_load_qt():
    script = "from atc_desktop.cli.main import main, sys; main(['plan', 'head-on'])"
    script += "; sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=False).returncode == 0


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize(("how", "status"), [("pipe", 141), ("interrupt", 130)])
def test_a_closed_pipe_and_ctrl_c_end_it_quietly(how, status):
    def heed_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    words, pipe = [*COMMAND, "--json", *["twenty"] * 500], subprocess.PIPE
    with subprocess.Popen(words, stdout=pipe, stderr=pipe, preexec_fn=heed_ctrl_c) as process:
        process.stdout.readline()
        if how == "pipe":
            process.stdout.close()
        else:
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        assert (process.stderr.read(), process.wait()) == (b"", status)
