"""Which scenarios the study plans, and with which settings."""

from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

from atc_desktop.model.settings import Settings

PARTS = ("main", "one-waypoint", "grid", "weight", "additions")
SEARCHES = ("vertex", "edge")
DETECTORS = ("distance", "interval", "zone")
GRIDS_NMI = (5.0, 2.5)
OBSTACLES = (False, True)
WIND_FROM_DEG, WIND_KT = 270.0, 60.0


class Addition(NamedTuple):
    """A row of the table of additions. The wind is as in `ScenarioKey`."""

    settings: Settings
    wind_kt: float = 0.0
    wind_known: bool = True


_IN_STILL_AIR = {
    "As published, distance detector": Settings.as_published(detector="distance"),
    "As published, zone detector": Settings.as_published(),
    "+ buffer": Settings.as_published(buffer_nmi=Settings().buffer_nmi),
    "+ real turns": Settings.as_published(flyable=True),
    "+ off the grid": Settings.as_published(refine=True),
    "+ best order": Settings.as_published(order="best"),
    "+ level and speed": Settings.as_published(resolve=Settings().resolve),
    "+ speed error": Settings.as_published(speed_error_pct=Settings().speed_error_pct),
    "+ few, round instructions": Settings.as_published(instruction_cost_s=Settings().instruction_cost_s),
    "+ off the grid and best order": Settings.as_published(refine=True, order="best"),
    "All but the instructions": Settings(instruction_cost_s=0),
    "All of them (the defaults)": Settings(),
}
ADDITIONS = {
    **{name: Addition(settings) for name, settings in _IN_STILL_AIR.items()},
    f"The defaults, blind to a wind of {WIND_KT:g} kt": Addition(Settings(), WIND_KT, wind_known=False),
    f"The defaults, planned for a wind of {WIND_KT:g} kt": Addition(Settings(), WIND_KT),
}


class ScenarioKey(NamedTuple):
    """What `generate` needs to make one random scenario again, and the west wind that it is flown in.

    Unless the wind is known, the scenario is planned as in still air.
    """

    seed: int
    aircraft: int
    obstacle: bool
    wind_kt: float = 0.0
    wind_known: bool = True


class Run(NamedTuple):
    """One scenario, planned with one set of settings."""

    scenario_key: ScenarioKey
    settings: Settings


@dataclass(frozen=True)
class StudyDesign:
    """The size of a study. `scenarios` counts those for each number of aircraft."""

    scenarios: int = 100
    aircraft: tuple[int, ...] = tuple(range(2, 21))
    sweep_aircraft: tuple[int, ...] = (2, 20)
    sweep_grids_nmi: tuple[float, ...] = (2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 7.5, 10.0)
    sweep_weights: tuple[float, ...] = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0)

    def runs(self, part: str) -> list[Run]:
        aircraft = self.sweep_aircraft if part in ("grid", "weight") else self.aircraft
        scenarios = list(product(range(self.scenarios), aircraft, OBSTACLES))
        if part == "additions":
            return [
                Run(ScenarioKey(*scenario, row.wind_kt, row.wind_known), row.settings)
                for scenario, row in product(scenarios, ADDITIONS.values())
            ]
        settings = {
            "main": _published_combinations(detector=DETECTORS, grid_nmi=GRIDS_NMI),
            "one-waypoint": _published_combinations(
                detector=DETECTORS, grid_nmi=GRIDS_NMI, max_waypoints=(1,)
            ),
            "grid": _published_combinations(detector=DETECTORS, grid_nmi=self.sweep_grids_nmi),
            "weight": _published_combinations(detector=("distance",), weight=self.sweep_weights),
        }[part]
        return [Run(ScenarioKey(*scenario), each) for scenario, each in product(scenarios, settings)]


FULL = StudyDesign()
QUICK = StudyDesign(
    scenarios=2, aircraft=(2, 8, 14, 20), sweep_grids_nmi=(2.5, 5.0, 10.0), sweep_weights=(0.0, 0.5, 1.0)
)


def _published_combinations(**choices: tuple[Any, ...]) -> list[Settings]:
    """Both searches, with every combination of the choices."""
    choices["search"] = SEARCHES
    return [
        Settings.as_published(**dict(zip(choices, values, strict=True)))
        for values in product(*choices.values())
    ]
