"""The open scenario as a document: what the File menu does, without ever losing unsaved work."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QDropEvent

from atc_desktop.exercise.editing.airspace import UNTITLED
from atc_desktop.exercise.run.log_file import runs_folder
from atc_desktop.exercise.run.recorded import RecordedRun, read_run
from atc_desktop.exercise.run.recorder import Recorder
from atc_desktop.formats.contents import Contents
from atc_desktop.formats.files import save
from atc_desktop.formats.parsing.text import printable, quoted
from atc_desktop.formats.scenario.builtin import bundled_path
from atc_desktop.model.errors import InputError
from atc_desktop.traffic.scenario import Scenario
from atc_desktop.ui.dialogs.errors import show_error
from atc_desktop.ui.dialogs.exercise import ask_for_new
from atc_desktop.ui.dialogs.files import ask_to_read, ask_to_write
from atc_desktop.ui.dialogs.messages import ask, show_summary
from atc_desktop.ui.documents.exports import Export, Exportable
from atc_desktop.ui.documents.loader import Loaded, Loader, file_names
from atc_desktop.ui.documents.origin import Origin, files_of, unused_path
from atc_desktop.ui.documents.recovery import Recovery, RecoveryCopy, claim_abandoned_copy
from atc_desktop.ui.documents.run_state import RunState
from atc_desktop.ui.documents.task import FileTasks
from atc_desktop.ui.position_window import PositionWindow

Continuation = Callable[[], object]
MAX_RECENT = 9


class Documents(QObject):
    def __init__(
        self, window: PositionWindow, recorder: Recorder, open_debrief: Callable[[RecordedRun, str], None]
    ) -> None:
        super().__init__(window)
        self._position = position = window.position
        self._window, self._recorder, self._open_debrief = window, recorder, open_debrief
        self._origin = Origin()
        self._folder: Path | None = None
        self._is_discarded = False
        self._is_closed = False
        self.tasks = FileTasks(window)
        self._loader = Loader(position, window, self.tasks)
        self._recovery = Recovery(position, self._run_state, self)
        # First of all listeners, so that a fault in another cannot keep an edit from the recovery copy.
        position.edited.connect(self._on_changed, priority=1)
        window.setAcceptDrops(True)
        window.installEventFilter(self)
        self._show_title()

    @property
    def recent(self) -> tuple[str, ...]:
        return self._position.preferences.recent[:MAX_RECENT]

    def new(self) -> None:
        def start(empty: Scenario, is_to_be_drawn: bool) -> None:
            self._replace_scenario(empty)
            if is_to_be_drawn:
                self._window.gestures.set_tool("sector")

        ask_for_new(
            self._position.scenario,
            self._window,
            lambda *new: self._after_saving_or_discarding(partial(start, *new)),
        )

    def choose_to_open(self) -> None:
        ask_to_read(self._window, "Open", self._start_folder(), self.open_paths)

    def choose_to_import(self) -> None:
        ask_to_read(
            self._window, "Import", self._start_folder(), lambda paths: self._loader.read(paths, self._import)
        )

    def open_paths(self, paths: Sequence[str | Path]) -> None:
        self._loader.read(paths, self._open)

    def open_example(self, name: str) -> None:
        self.open_paths([bundled_path(name) or name])

    def open_scenario(self, scenario: Scenario, then: Continuation) -> None:
        """One that comes from no file."""

        def replace_with() -> None:
            self._replace_scenario(scenario)
            then()

        self._after_saving_or_discarding(replace_with)

    def choose_to_replay(self) -> None:
        def read(paths: list[Path]) -> None:
            path = paths[0]
            self.tasks.run(
                f"Reading {file_names([path])}…",
                lambda *_: read_run(path),
                lambda run: self._open_debrief(run, printable(path.name)),
            )

        ask_to_read(self._window, "Replay a log", runs_folder(), read)

    def set_origin(self, contents: Contents | None) -> None:
        """Say which files the open scenario was read from."""
        self._origin = Origin(contents)
        if contents is not None:
            self._add_to_recent(files_of(contents))
        self._on_changed()

    def save(self, then: Continuation | None = None) -> None:
        path = self._origin.path
        if path is None:
            self.save_as(then)
        elif self._origin.has_changed:
            text = f"{file_names([path])} has been changed by something else since it was opened here."
            answers = {"&Replace": partial(self._write, then, path), "Save &as…": partial(self.save_as, then)}
            ask(self._window, "Replace the file?", text, answers)
        else:
            self._write(then, path)

    def save_as(self, then: Continuation | None = None) -> None:
        ask_to_write(self._window, "Save as", self._suggested_path(".json"), partial(self._write, then))

    def export(self, export: Export) -> None:
        # Taken now, since the clock may run on while a name is being chosen.
        write = export.prepare(Exportable(self._position, self._recorder, self._window.scope))

        def start(path: Path) -> None:
            self._folder = path.parent
            notice = f"Exported {printable(str(path))}"
            self.tasks.run(
                f"Writing {file_names([path])}…",
                lambda _, cancel: write(path, cancel),
                lambda note: self._position.notice.emit(f"{notice}. {note}" if note else notice),
            )

        title = f"Export: {export.label.replace('&', '')}"
        ask_to_write(self._window, title, self._suggested_path(export.ending), start)

    def offer_recovery(self) -> None:
        """If a window that is no longer running left unsaved work."""
        if (abandoned := claim_abandoned_copy()) is None:
            return
        copy = abandoned.copy

        def discard() -> None:
            copy.remove()
            self.offer_recovery()

        text = (
            "ATC Desktop ended with changes that were not saved. "
            f"The last was made on {abandoned.written:%d %B at %H:%M}. Recover them?"
        )
        answers: dict[str, Continuation] = {"&Discard": discard, "&Recover": partial(self._recover, copy)}
        ask(self._window, "Recover unsaved work?", text, answers, cancel_text="Later").rejected.connect(
            copy.release
        )

    def quit(self) -> None:
        self._window.close()

    def may_close(self) -> bool:
        """With unsaved work it asks instead, and closes the window itself if that is the answer."""
        if self._is_closed or self._is_discarded or not self._position.exercise.is_modified:
            return True

        def leave() -> None:
            self._is_discarded = True
            self.quit()

        self._after_saving_or_discarding(leave)
        return False

    def close(self) -> None:
        """Unsaved work that the user has not discarded is kept, to be offered at the next launch."""
        if not self._is_closed:
            self._is_closed = True
            self.tasks.close()
            self._recovery.close(keep=self._position.exercise.is_modified and not self._is_discarded)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent):
            return False
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # Always a copy: told of a move, a file manager would delete the file.
        event.setDropAction(Qt.DropAction.CopyAction)
        event.setAccepted(bool(paths))
        if paths and event.type() == QEvent.Type.Drop:
            self._loader.read(paths, self._on_dropped)
        return True

    def _on_dropped(self, contents: Contents) -> None:
        if any(file.scenario for file in contents.files):
            self._open(contents)
            return
        names = file_names([file.source for file in contents.files])
        text = f"Open {names} as a new scenario, or import into {quoted(self._position.scenario.name)}?"
        answers = {"&Import": partial(self._import, contents), "&Open": partial(self._open, contents)}
        ask(self._window, "Open or import?", text, answers)

    def _open(self, contents: Contents) -> None:
        def replace_with(loaded: Loaded) -> None:
            self._replace_scenario(loaded.scenario, contents)
            if loaded.summary:
                show_summary(self._window, loaded.summary)

        # Asking last means that a bad file costs no question, and that no edit can slip in unasked.
        self._loader.build(
            contents,
            lambda loaded: self._after_saving_or_discarding(partial(replace_with, loaded)),
            is_import=False,
        )

    def _import(self, contents: Contents) -> None:
        def add(loaded: Loaded) -> None:
            self._origin.add_sources(contents)
            self._folder = next((path.parent for path in files_of(contents)), self._folder)
            names = file_names([file.source for file in contents.files])
            self._position.edit(f"Import {names}", lambda _: loaded.scenario)
            show_summary(self._window, loaded.summary)

        self._loader.build(contents, add, is_import=True)

    def _recover(self, copy: RecoveryCopy) -> None:
        def restore(scenario: Scenario, state: RunState | None) -> None:
            self._replace_scenario(scenario)
            exercise = self._position.exercise
            exercise.saved = None
            if state is not None:
                self._position.seek(state.now_s, is_final=False)
                exercise.log.recovered_rows = state.events
                exercise.record("recovered")
                if state.path is not None:
                    self._origin.restore(Path(state.path), state.stamp)
            self._on_changed()
            self._recovery.take_over(copy)

        self.tasks.run(
            "Recovering…",
            lambda *_: copy.read(),
            lambda found: self._after_saving_or_discarding(partial(restore, *found)),
        )

    def _run_state(self) -> RunState:
        exercise, path = self._position.exercise, self._origin.path
        return RunState(
            exercise.clock.now_s, tuple(exercise.log.rows), str(path) if path else None, self._origin.stamp
        )

    def _replace_scenario(self, scenario: Scenario, contents: Contents | None = None) -> None:
        self._position.open(scenario)
        self.set_origin(contents)

    def _after_saving_or_discarding(self, then: Continuation) -> None:
        """Go on at once, or after unsaved work has been saved or discarded."""
        if not self._position.exercise.is_modified:
            then()
            return
        self._position.set_running(False)
        text = f"{quoted(self._name)} has changes that are not saved."
        ask(self._window, "Save the changes?", text, {"&Discard": then, "&Save": partial(self.save, then)})

    def _write(self, then: Continuation | None, path: Path) -> None:
        scenario = self._position.scenario
        named = replace(scenario, name=printable(path.stem)) if scenario.name == UNTITLED else scenario
        try:
            if self._origin.is_imported_source(path):
                raise InputError(
                    f"{path} is in another format and holds more than was read; save under a new name"
                )
            save(named, path)
        except InputError as error:
            show_error(error, self._window)
            return
        self._position.edit("Name the scenario", lambda _: named)
        self._position.exercise.saved = self._position.scenario
        self._origin.saved_as(path)
        self._add_to_recent([path])
        self._on_changed()
        self._position.notice.emit(f"Saved {printable(str(path))}")
        if then is not None:
            then()

    def _add_to_recent(self, paths: list[Path]) -> None:
        if paths:
            self._folder = paths[0].parent
            names = [name for name in map(str, paths) if name.isprintable()]
            self._position.set_preferences(recent=tuple(dict.fromkeys([*names, *self.recent]))[:MAX_RECENT])

    def _start_folder(self) -> Path:
        folders = [self._folder, *(Path(name).parent for name in self.recent)]
        return next((folder for folder in folders if folder and os.path.isdir(folder)), Path())  # noqa: PTH112, as it never raises

    def _suggested_path(self, ending: str) -> Path:
        path = self._origin.path
        return unused_path(self._start_folder(), path.stem if path else self._position.scenario.name, ending)

    @property
    def _name(self) -> str:
        return printable(self._origin.path.name if self._origin.path else self._position.scenario.name)

    def _on_changed(self) -> None:
        self._show_title()
        if not self._is_closed:
            self._recovery.on_changed()

    def _show_title(self) -> None:
        # Qt puts its mark for unsaved work at "[*]", and takes two of them as the text itself.
        self._window.setWindowTitle(self._name.replace("[*]", "[*][*]") + "[*]")
        self._window.setWindowModified(self._position.exercise.is_modified)
