"""The name, levels, hours and motion of a no-fly zone."""

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from atc_desktop.exercise.editing.no_fly_zones import (
    NoFlyZoneFields,
    edited_no_fly_zone,
    fields_of,
    replace_no_fly_zone,
)
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.airspace import Area
from atc_desktop.ui.dialogs.dialog import Dialog, paragraph

# For each of `NoFlyZoneFields`: its title, what it means when empty, and any hint below it.
_ROWS = (
    ("&Name", "", ""),
    ("&Floor", "the ground", ""),
    ("&Ceiling", "unlimited", "Flight levels, such as 350. The zone includes both."),
    ("F&rom", "always", ""),
    ("&Until", "for ever", "Times on the clock, such as 00:20:00."),
    ("Moves &towards", "", ""),
    ("&Speed", "does not move", "Degrees true, and knots. It moves on from where it is drawn."),
)


def edit_no_fly_zone(position: WorkingPosition, no_fly_zone: Area, parent: QWidget) -> None:
    dialog, form, fields = Dialog("Edit the no-fly zone", parent), QFormLayout(), []
    for (title, when_empty, hint), text in zip(_ROWS, fields_of(no_fly_zone, position.scenario), strict=True):
        fields.append(QLineEdit(text, placeholderText=when_empty))
        form.addRow(title, fields[-1])
        if hint:
            form.addRow("", paragraph(hint, "dim"))
    dialog.body.addLayout(form)

    def apply() -> None:
        typed = NoFlyZoneFields(*(field.text().strip() for field in fields))
        shown_s = position.clock.now_s + position.look_ahead_s
        new = edited_no_fly_zone(no_fly_zone, typed, position.scenario, shown_s)
        if new != no_fly_zone:
            position.edit(
                f"Edit {new.name}", lambda scenario: replace_no_fly_zone(scenario, no_fly_zone, new)
            )
            position.select(None, no_fly_zone=new)

    dialog.add_ok_and_cancel("Change", apply)
    fields[0].setFocus()
    fields[0].selectAll()
    dialog.open_at(500)
