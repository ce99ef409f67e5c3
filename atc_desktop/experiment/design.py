"""An experiment: its conditions, scenarios and questions, and the order in which participants meet them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from atc_desktop.exercise.aids import Aids
from atc_desktop.exercise.preferences import Preferences
from atc_desktop.exercise.run.events import When
from atc_desktop.traffic.scenario import Scenario


@dataclass(frozen=True)
class Condition:
    name: str
    briefing: str
    aids: Aids
    preferences: Preferences
    rate: int


@dataclass(frozen=True)
class TrialScenario:
    """The `traffic` is as the participant sees it. It runs from `start_s` for `duration_s`."""

    name: str
    briefing: str
    traffic: Scenario
    start_s: float
    duration_s: float
    has_fixed_duration: bool


@dataclass(frozen=True)
class Question:
    """One with no `scale` is answered in free text. `labels` are for its two ends, or for each point.

    While the traffic runs it is missed after `within_s`, and if asked `during` it comes `every_s`. Both
    are real time. With no `conditions`, it is asked in all.
    """

    name: str
    text: str
    when: When
    scale: range | None
    labels: tuple[str, ...] = ()
    every_s: float = 60.0
    within_s: float = 15.0
    conditions: frozenset[str] = frozenset()


class Trial(NamedTuple):
    condition: Condition
    scenario: TrialScenario
    is_training: bool = False


@dataclass(frozen=True)
class Experiment:
    title: str
    briefing: str
    closing: str
    conditions: tuple[Condition, ...]
    scenarios: tuple[TrialScenario, ...]
    training: tuple[Trial, ...]
    questions: tuple[Question, ...]

    @property
    def balanced_after(self) -> int:
        """With each so many participants, every condition has had every place, predecessor and scenario."""
        return len(balanced_latin_square(len(self.conditions)))

    @cached_property
    def orders(self) -> list[list[Trial]]:
        """Through one Latin square the scenarios keep their places. Each further square moves them on."""
        square, groups = balanced_latin_square(len(self.conditions)), self._groups
        return [
            [
                Trial(self.conditions[number], scenario)
                for place, number in enumerate(row)
                for scenario in groups[(place + shift) % len(groups)]
            ]
            for shift in range(len(groups))
            for row in square
        ]

    @property
    def _groups(self) -> list[tuple[TrialScenario, ...]]:
        """The scenarios that are flown one after the other in a condition."""
        size = max(len(self.scenarios) // len(self.conditions), 1)
        return [self.scenarios[first : first + size] for first in range(0, len(self.scenarios), size)]

    def questions_of(self, trial: Trial, when: When) -> list[Question]:
        asked = (each for each in self.questions if each.when == when)
        return [each for each in asked if not each.conditions or trial.condition.name in each.conditions]


def balanced_latin_square(size: int) -> list[list[int]]:
    """Williams's: each number follows each other equally often. An odd size needs the rows reversed too."""
    first = [(place + 1) // 2 if place % 2 else -(place // 2) % size for place in range(size)]
    rows = [[(number + shift) % size for number in first] for shift in range(size)]
    return rows + [row[::-1] for row in rows] if size % 2 and size > 1 else rows
