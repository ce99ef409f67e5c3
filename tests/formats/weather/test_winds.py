import pytest

from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.scenario.builtin import builtin_sector
from atc_desktop.formats.weather.winds import WindProfile, WindSamples


def test_samples_count_by_the_inverse_square_of_their_distance():
    delta = builtin_sector("DELTA")
    west, east = (tuple(delta.projection.to_globe((x, 0))) for x in (-20, 40))
    samples = WindSamples([(west, WindProfile.uniform(270, 100)), (east, WindProfile.uniform(270, 50))])
    assert samples.build_wind(delta, None, Summary()).at(0j, 350) == pytest.approx(90, abs=1.5)
