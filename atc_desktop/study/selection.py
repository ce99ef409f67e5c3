"""A selection of the study's runs, and the means and totals over it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean
from typing import Any, Self

from atc_desktop.study.design import Run, ScenarioKey
from atc_desktop.study.outcome import Outcome


@dataclass(frozen=True)
class RunSelection:
    """As in the paper, a mean gives every scenario the same weight, however many aircraft it has."""

    outcomes: dict[Run, Outcome]

    def split(self, name: str) -> dict[Any, Self]:
        """By the value of one field of the scenario key or the settings."""
        groups: dict[Any, dict[Run, Outcome]] = {}
        for run, outcome in self.outcomes.items():
            source = run.scenario_key if name in ScenarioKey._fields else run.settings
            groups.setdefault(getattr(source, name), {})[run] = outcome
        return {value: type(self)(group) for value, group in groups.items()}

    def where(self, **wanted: object) -> Self:
        selection = self
        for name, value in wanted.items():
            selection = selection.split(name)[value]
        return selection

    def mean(self, name: str) -> float:
        return _mean(getattr(outcome, name) for outcome in self.outcomes.values())

    def total(self, name: str) -> float:
        return float(sum(getattr(outcome, name) for outcome in self.outcomes.values()))

    @property
    def flights(self) -> int:
        return sum(run.scenario_key.aircraft for run in self.outcomes)

    @property
    def success_percent(self) -> float:
        return 100 * _mean(
            outcome.routed / run.scenario_key.aircraft for run, outcome in self.outcomes.items()
        )

    @property
    def solution_space_ms(self) -> float:
        return self.total("search_ms") / (self.total("solution_spaces") or math.nan)


def _mean(values: Iterable[float | None]) -> float:
    known = [value for value in values if value is not None]
    return fmean(known) if known else math.nan
