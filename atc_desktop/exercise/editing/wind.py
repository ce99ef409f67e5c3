"""A wind as it is typed, and what a change of wind does to the traffic."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from atc_desktop.exercise.editing.fields import parse_direction_deg, parse_knots, parse_level
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_WIND_KT
from atc_desktop.model.units import heading_text
from atc_desktop.model.wind import STILL_AIR, Wind
from atc_desktop.model.words import counted
from atc_desktop.traffic.scenario import Scenario

CHANGE_WIND = "Change the wind"


class WindRow(NamedTuple):
    """The wind at one level, with the true direction that it blows from."""

    level: str
    direction: str
    speed: str


def rows_of(scenario: Scenario) -> list[WindRow]:
    """The rows of a scenario's wind, highest first. Still air and a field have none."""
    wind = scenario.wind
    if wind.is_still or wind.is_field:
        return []
    winds = ((level, *wind.direction_and_speed((0, 0), level)) for level in reversed(wind.levels))
    return [
        WindRow(f"{level:.4g}", heading_text(from_deg - scenario.sector_north_deg), f"{speed_kt:.3g}")
        for level, from_deg, speed_kt in winds
    ]


def uniform_wind(scenario: Scenario, true_from_deg: float, speed_kt: float) -> Wind:
    return Wind.uniform(true_from_deg + scenario.sector_north_deg, speed_kt) if speed_kt else STILL_AIR


def parse_uniform_wind(direction: str, speed: str, scenario: Scenario) -> Wind:
    return uniform_wind(scenario, *_parse(direction, speed))


def parse_wind_by_level(rows: Sequence[WindRow], scenario: Scenario) -> Wind:
    """The wind that some rows give. Empty rows are left out."""
    winds = [
        (parse_level("a level", row.level), *_parse(row.direction, row.speed)) for row in rows if any(row)
    ]
    if not winds:
        raise InputError("give the wind at one level or more")
    north_deg = scenario.sector_north_deg
    return Wind.by_level((level, from_deg + north_deg, speed_kt) for level, from_deg, speed_kt in winds)


def _parse(direction: str, speed: str) -> tuple[float, float]:
    return parse_direction_deg("the direction", direction), parse_knots("the speed", speed, MAX_WIND_KT)


def field_text(wind: Wind) -> str:
    _, columns, rows = wind.vectors_kt.shape
    levels = "–".join(dict.fromkeys(f"FL{wind.levels[end]:03.0f}" for end in (0, -1)))
    return (
        f"{columns} × {rows} points, {wind.spacing_nmi:.3g} NM apart, "
        f"at {counted(len(wind.levels), 'level')} ({levels}). "
        f"The strongest wind is {np.abs(wind.vectors_kt).max():.0f} kt."
    )


def effect_text(scenario: Scenario, now_s: float) -> str:
    """What a controller might not expect of a change of wind now, if anything."""
    carried = [flight for flight in scenario.flights if flight.holds_airspeed]
    under_way = sum(flight.start_s < now_s < flight.trajectory.end_s for flight in carried)
    effects = {
        "A new wind holds from each flight's entry, so it shifts {} under way along the route.": under_way,
        "Wind changes the headings but not the times of {} given by ground speed.": (
            len(scenario.flights) - len(carried)
        ),
        "Clearances already given ({}) stand, and may no longer be safe.": sum(
            bool(flight.clearances) for flight in scenario.flights
        ),
    }
    return " ".join(text.format(counted(count, "flight")) for text, count in effects.items() if count)
