import pytest

from atc_desktop.exercise.clearing.choices import level_choices, speed_choices, speed_held_to
from atc_desktop.model.aircraft import performance_of
from atc_desktop.model.units import calibrated_to_kt, mach_to_kt
from tests.exercise.situations import SECTOR


@pytest.mark.parametrize(
    ("level", "designator", "offered"),
    [
        (450, "B744", [450, 430, 410, 400, 390]),
        (400, "A359", [430, 410, 400, 390, 380, 370, 360]),
        (367, "A320", [390, 380, 370, 360, 350, 340, 330]),
        (260, None, [300, 290, 280, 270, 260, 250]),
    ],
)
def test_the_levels_are_cruising_levels_in_the_sector_and_under_the_ceiling(level, designator, offered):
    assert [choice.level for choice in level_choices(level, performance_of(designator), SECTOR)] == offered


def speeds(airspeed_kt, level, designator):
    return [
        choice.text.split(",")[0] for choice in speed_choices(airspeed_kt, level, performance_of(designator))
    ]


def test_the_speeds_are_round_and_inside_the_limits_of_the_type():
    assert speeds(mach_to_kt(0.79, 350), 350, "A320") == [
        "M0.80",
        "M0.79",
        "M0.78",
        "M0.77",
        "M0.76",
        "M0.75",
    ]
    assert speeds(calibrated_to_kt(233, 200), 200, "A320") == [
        f"IAS {kt}" for kt in (270, 260, 250, 240, 230, 220)
    ]


def test_an_aircraft_outside_its_limits_is_offered_the_nearest_speeds_inside():
    assert speeds(mach_to_kt(0.88, 350), 350, None) == ["M0.88", "M0.80", "M0.79", "M0.78", "M0.77"]


def test_a_mach_number_that_was_chosen_holds_at_another_level():
    assert speed_held_to(310, mach_to_kt(0.8, 350), 350) == pytest.approx(mach_to_kt(0.8, 310))
