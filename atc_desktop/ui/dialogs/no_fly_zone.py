"""The name and levels of a no-fly zone."""

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from atc_desktop.exercise.editing.no_fly_zones import (
    edited_no_fly_zone,
    level_limit_text,
    replace_no_fly_zone,
)
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.airspace import Area
from atc_desktop.ui.dialogs.dialog import Dialog, paragraph


def edit_no_fly_zone(position: WorkingPosition, no_fly_zone: Area, parent: QWidget) -> None:
    dialog = Dialog("Edit the no-fly zone", parent)
    name = QLineEdit(no_fly_zone.name)
    floor = QLineEdit(level_limit_text(no_fly_zone.floor), placeholderText="the ground")
    ceiling = QLineEdit(level_limit_text(no_fly_zone.ceiling), placeholderText="unlimited")
    form = QFormLayout()
    for label, field in (("&Name", name), ("&Floor", floor), ("&Ceiling", ceiling)):
        form.addRow(label, field)
    form.addRow("", paragraph("Flight levels, such as 350. The zone includes both.", "dim"))
    dialog.body.addLayout(form)

    def apply() -> None:
        new = edited_no_fly_zone(no_fly_zone, name.text(), floor.text(), ceiling.text(), position.scenario)
        if new != no_fly_zone:
            position.edit(
                f"Edit {new.name}", lambda scenario: replace_no_fly_zone(scenario, no_fly_zone, new)
            )
            position.select(None, no_fly_zone=new)

    dialog.add_ok_and_cancel("Change", apply)
    name.setFocus()
    name.selectAll()
    dialog.open_at(400)
