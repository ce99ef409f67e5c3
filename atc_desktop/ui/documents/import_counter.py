"""Counts the flights and conflicts that an import would give, while the user is still choosing."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from atc_desktop.exercise.clock import clock_text
from atc_desktop.exercise.wording import sentence
from atc_desktop.model.errors import Cancel, InputError
from atc_desktop.model.settings import Settings
from atc_desktop.model.words import counted
from atc_desktop.planner import is_compiled, predict_conflicts
from atc_desktop.traffic.scenario import Scenario
from atc_desktop.ui.adapters.worker import Worker
from atc_desktop.ui.dialogs.import_choices import ImportChoices

_PLANNER_POLL_S = 0.2


@dataclass(frozen=True)
class ImportCounter:
    """The flights come first, since on a first launch the conflicts have to wait for the planner."""

    worker: Worker
    build: Callable[[ImportChoices, Cancel], tuple[Scenario, str]]
    settings: Settings

    def count(self, choices: ImportChoices, show: Callable[[str], object]) -> None:
        def on_error(error: Exception) -> None:
            show(sentence(str(error)) if isinstance(error, InputError) else "The flights cannot be counted.")

        def on_built(built: tuple[Scenario, str]) -> None:
            scenario = built[0]
            if not scenario.flights:
                show(f"No flights in {scenario.sector.name}")
                return
            length = clock_text(max(flight.trajectory.end_s for flight in scenario.flights))
            flights = f"{counted(len(scenario.flights), 'flight')} in {scenario.sector.name} over {length}"
            show(f"{flights}; counting the conflicts…")
            self.worker.submit(
                partial(self._count_conflicts, scenario),
                lambda count: show(f"{flights}, with {counted(count, 'conflict')}"),
                on_error,
            )

        self.worker.submit(partial(self.build, choices), on_built, on_error)

    def cancel(self) -> None:
        self.worker.cancel()

    def _count_conflicts(self, scenario: Scenario, cancel: Cancel) -> int:
        # Waiting inside the planner could not be cancelled, and would keep the window from closing.
        while not is_compiled():
            cancel.check()
            time.sleep(_PLANNER_POLL_S)
        return len(predict_conflicts(scenario, replace(self.settings, speed_error_pct=0)))
