"""Random traffic in the open sector."""

import random

from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.words import counted
from atc_desktop.study.generator import MAX_MINUTES, OBSTACLE_NMI, generate, parse_levels
from atc_desktop.ui.dialogs.dialog import Dialog, paragraph

_MOST_AIRCRAFT = 500
_NO_EXIT_LEVELS = -1
_LARGEST_SEED = 999_999_999


def generate_traffic(position: WorkingPosition, parent: QWidget) -> None:
    dialog = Dialog("Generate traffic", parent)
    aircraft = QSpinBox(minimum=1, maximum=_MOST_AIRCRAFT, value=12)
    seed = QSpinBox(maximum=_LARGEST_SEED)
    seed.setValue(random.randrange(1, 1000))
    obstacle = QCheckBox(f"Add a {OBSTACLE_NMI:g} × {OBSTACLE_NMI:g} NM no-fly &zone in the middle")
    levels = QLineEdit(placeholderText="such as 320-370")
    minutes = QSpinBox(maximum=MAX_MINUTES, suffix=" min")
    minutes.setSpecialValueText("All together")
    exit_levels = QSpinBox(minimum=_NO_EXIT_LEVELS, maximum=100, suffix=" %")
    exit_levels.setSpecialValueText("None")
    exit_levels.setValue(_NO_EXIT_LEVELS)
    text = "Flights that cross the sector directly."
    if position.scenario.flights:
        text += (
            f" They replace the {counted(len(position.scenario.flights), 'flight')} here; Undo reverses that."
        )
    form = QFormLayout()
    form.addRow("&Aircraft", aircraft)
    form.addRow("&Levels", levels)
    form.addRow("&Enter over", minutes)
    form.addRow("E&xit levels", exit_levels)
    form.addRow("", paragraph("The share that must leave at another level.", "dim"))
    form.addRow("&Seed", seed)
    form.addRow("", paragraph("The same seed gives the same traffic.", "dim"))
    form.addRow("", obstacle)
    dialog.body.addWidget(paragraph(text))
    dialog.body.addLayout(form)

    def apply() -> None:
        made = generate(
            position.scenario,
            aircraft.value(),
            seed.value(),
            obstacle=obstacle.isChecked(),
            levels=parse_levels(levels.text()) if levels.text().strip() else None,
            minutes=minutes.value() or None,
            exit_levels_pct=None if exit_levels.value() == _NO_EXIT_LEVELS else exit_levels.value(),
        )
        position.select(None)
        position.edit(f"Generate {counted(aircraft.value(), 'flight')}", lambda _: made)
        position.restart()

    dialog.add_ok_and_cancel("Generate", apply)
    aircraft.setFocus()
    aircraft.selectAll()
    dialog.open_at(420)
