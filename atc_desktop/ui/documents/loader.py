"""From the names of files to a scenario, with the user's choices on the way."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.formats.assembly.assemble import assemble
from atc_desktop.formats.contents import Contents
from atc_desktop.formats.files import read
from atc_desktop.formats.parsing.text import printable
from atc_desktop.model.errors import Cancel
from atc_desktop.model.words import listed
from atc_desktop.traffic.scenario import Scenario
from atc_desktop.ui.dialogs.import_choices import ImportChoices, ImportQuestions, ask_import_choices
from atc_desktop.ui.documents.import_counter import ImportCounter
from atc_desktop.ui.documents.import_questions import import_questions
from atc_desktop.ui.documents.task import FileTasks, Progress


class Loaded(NamedTuple):
    contents: Contents
    scenario: Scenario
    summary: str


def file_names(sources: Sequence[str | Path]) -> str:
    return printable(listed([Path(source).name for source in sources], 3))


class Loader:
    """It changes nothing itself, so a failure or a Cancel at any step leaves the open scenario alone."""

    def __init__(self, position: WorkingPosition, window: QWidget, tasks: FileTasks) -> None:
        self._position, self._window, self._tasks = position, window, tasks

    def read(self, sources: Sequence[str | Path], then: Callable[[Contents], object]) -> None:
        self._position.set_running(False)
        self._tasks.run(
            f"Reading {file_names(sources)}…",
            lambda progress, cancel: read(sources, progress=progress, cancel=cancel),
            then,
        )

    def build(self, contents: Contents, then: Callable[[Loaded], object], *, is_import: bool) -> None:
        current = self._position.scenario

        def ask(asked: ImportQuestions | None) -> None:
            if asked is None:
                on_chosen(ImportChoices())
            else:
                build = partial(_assembled, contents, current, is_import)
                counter = ImportCounter(self._tasks.background, build, self._position.settings)
                ask_import_choices(self._window, "Import" if is_import else "Open", asked, counter, on_chosen)

        def on_chosen(choices: ImportChoices) -> None:
            self._assemble(contents, choices, is_import, then)

        self._tasks.run(
            "Drawing the shapes…", lambda *_: import_questions(contents, current, is_import=is_import), ask
        )

    def _assemble(
        self, contents: Contents, choices: ImportChoices, is_import: bool, then: Callable[[Loaded], object]
    ) -> None:
        current = self._position.scenario

        def finish(result: tuple[Scenario, str]) -> None:
            if is_import and self._position.scenario is not current:
                # It was edited meanwhile, and that edit must not be lost.
                self._assemble(contents, choices, is_import, then)
            else:
                then(Loaded(contents, *result))

        self._tasks.run(
            "Fitting everything to the sector…",
            lambda progress, cancel: _assembled(contents, current, is_import, choices, cancel, progress),
            finish,
        )


def _assembled(
    contents: Contents,
    current: Scenario,
    is_import: bool,
    choices: ImportChoices,
    cancel: Cancel,
    progress: Progress | None = None,
) -> tuple[Scenario, str]:
    options = choices._asdict()
    if unit := options.pop("altitude_unit"):
        contents = Contents(tuple(file.with_altitude_unit(unit) for file in contents.files))
    into = current if is_import else None
    return assemble(contents, **options, into=into, open_sector=current, progress=progress, cancel=cancel)
