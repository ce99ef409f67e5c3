"""The other levels and speeds that a label's menus offer."""

from typing import NamedTuple

from atc_desktop.exercise.wording import airspeed_text
from atc_desktop.model.aircraft import Performance, assignable_speeds_kt
from atc_desktop.model.airspace import Area
from atc_desktop.model.levels import CRUISING_LEVELS
from atc_desktop.model.units import kt_to_mach, mach_to_kt

_EACH_WAY = 4
_MOST_SPEED_STEPS = 60
_SAME_LEVEL = 2.0
_ROUNDING_KT = 1e-6


class MenuChoice(NamedTuple):
    text: str
    value: float
    is_current: bool


def level_choices(level: float, performance: Performance, sector: Area) -> list[MenuChoice]:
    """Cruising levels near an aircraft's own, highest first: in the sector, and no climb past its ceiling."""
    floor, ceiling = sector.levels
    highest = min(ceiling, max(performance.ceiling, level))
    own = [each for each in CRUISING_LEVELS if abs(each - level) < _SAME_LEVEL]
    others = [each for each in CRUISING_LEVELS if floor <= each <= highest and each not in own]
    below, above = [each for each in others if each < level], [each for each in others if each > level]
    levels = (*below[-_EACH_WAY:], *own, *above[:_EACH_WAY])
    return [MenuChoice(f"FL{each:03d}", each, each in own) for each in reversed(levels)]


def speed_choices(airspeed_kt: float, level: float, performance: Performance) -> list[MenuChoice]:
    """An aircraft's own speed and the nearest round ones that it can fly, fastest first.

    The value of each is a true airspeed.
    """
    slowest_kt, fastest_kt = performance.speed_range_kt(level)
    steps = (assignable_speeds_kt(airspeed_kt, level, step) for step in range(1, _MOST_SPEED_STEPS))
    slower, faster = (
        [kt for kt in speeds if slowest_kt - _ROUNDING_KT <= kt <= fastest_kt + _ROUNDING_KT][:_EACH_WAY]
        for speeds in zip(*steps, strict=True)
    )
    return [
        MenuChoice(f"{airspeed_text(kt, level)}   TAS {kt:.0f}", kt, kt == airspeed_kt)
        for kt in sorted((*slower, airspeed_kt, *faster), reverse=True)
    ]


def speed_held_to(level: float, airspeed_kt: float, from_level: float) -> float:
    """The round speed that keeps a Mach number through a change of level."""
    return assignable_speeds_kt(mach_to_kt(kt_to_mach(airspeed_kt, from_level), level), level, 0)[0]
