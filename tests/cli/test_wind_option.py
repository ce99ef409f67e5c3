import json

import pytest

from atc_desktop.cli.main import main


@pytest.mark.parametrize("command", [["convert", "jet"], ["generate", "--aircraft", "2", "--seed", "1"]])
def test_the_wind_is_saved_in_place_of_any_other(command, tmp_path):
    assert main([*command, "--wind", "090/45", "-o", str(tmp_path / "out.json")]) == 0
    assert json.loads((tmp_path / "out.json").read_text("utf-8"))["wind"] == {"from_deg": 90, "speed_kt": 45}


def test_a_plan_says_which_wind_and_speed_error_it_is_for(capsys):
    results = []
    for options in (["--wind", "270/100", "--speed-error", "2"], ["--as-published"]):
        assert main(["plan", "crossing", "--json", *options]) == 0
        results.append(json.loads(capsys.readouterr().out))
    assert [each["wind"] for each in results] == [{"from_deg": 270, "speed_kt": 100}, None]
    assert [each["settings"]["speed_error_pct"] for each in results] == [2, 0]
    windy, still = (max(flight["trajectory"][-1][0] for flight in each["flights"]) for each in results)
    assert abs(windy - still) > 30


@pytest.mark.parametrize("text", ["270", "400/20", "270/500", "west/20", "270/nan"])
def test_a_wind_that_is_none_is_refused(text, capsys):
    with pytest.raises(SystemExit):
        main(["plan", "crossing", "--wind", text])
    assert "such as 270/60" in capsys.readouterr().err
