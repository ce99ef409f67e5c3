import pytest

from atc_desktop.cli.main import main
from atc_desktop.formats.files import load
from tests.formats.examples import FILES, TWO_SECTORS


def run(*words):
    return main(["convert", *map(str, words)])


def test_airspace_traffic_and_weather_are_joined(tmp_path, capsys):
    files = [FILES / name for name in ("sigmets.json", "tracks.csv", "airspace.geojson")]
    assert run(*files, "--since", "14:02", "-o", tmp_path / "out.json") == 0
    scenario, output = load(tmp_path / "out.json"), capsys.readouterr()
    assert (scenario.sector.name, len(scenario.flights), len(scenario.no_fly)) == ("Fryslân", 2, 3)
    assert scenario.flights[0].trajectory.end_s == pytest.approx(240, abs=0.1)
    assert not output.out
    assert output.err.endswith("The scenario has 2 flights, 3 no-fly zones and 2 fixes.\n")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], 'name the sector with --sector: "West" and "East"'),
        (
            ["--sector", "Wets"],
            'no sector is called "Wets" (did you mean "West"?); the shapes are "West" and "East"',
        ),
        (["--sector", "West", "--since", "soon"], '"soon" is not a time'),
        (["--sector", "West", "--since", "14:00"], "a time window needs recorded tracks"),
    ],
)
def test_a_refusal_says_what_to_do_and_writes_nothing(tmp_path, capsys, options, message):
    (path := tmp_path / "shapes.geojson").write_text(TWO_SECTORS)
    assert run(path, *options, "-o", tmp_path / "out.json") == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out.json").exists()
