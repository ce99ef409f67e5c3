"""What a trainer is asked while building an exercise: its name and sector, a fix, and a conflict."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QTime
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QSpinBox,
    QTimeEdit,
    QWidget,
)

from atc_desktop.exercise.editing.airspace import UNTITLED, blank_airspace, with_fix, without_fix
from atc_desktop.exercise.editing.conflicts import intruder
from atc_desktop.exercise.editing.fields import unused_name
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.formats.scenario.builtin import BUILTIN_SECTORS, builtin_sector
from atc_desktop.model.airspace import Fix
from atc_desktop.model.limits import require_name
from atc_desktop.model.units import Point
from atc_desktop.model.wind import STILL_AIR
from atc_desktop.traffic.scenario import Scenario
from atc_desktop.ui.dialogs.dialog import Dialog, paragraph


def ask_for_new(present: Scenario, parent: QWidget, then: Callable[[Scenario, bool], object]) -> None:
    """`then` gets the empty scenario, and whether its sector is to be drawn."""
    dialog, sector = Dialog("New scenario", parent), QComboBox()
    sector.addItems(
        [f"{present.sector.name}, as now", *(f"{name}, built in" for name in BUILTIN_SECTORS), "Draw one"]
    )
    form, titled = _name_and_briefing(dialog, replace(present, name=UNTITLED, description=""))
    form.insertRow(1, "&Sector", sector)
    dialog.body.addWidget(
        paragraph("Then the Build menu places fixes, and adds flights and conflicts.", "dim")
    )

    def apply() -> None:
        airspaces = (present, *map(builtin_sector, BUILTIN_SECTORS), blank_airspace())
        empty = titled(replace(airspaces[sector.currentIndex()], flights=(), no_fly=(), wind=STILL_AIR))
        dialog.accepted.connect(lambda: then(empty, sector.currentIndex() == len(airspaces) - 1))

    dialog.add_ok_and_cancel("Create", apply)
    dialog.open_at(480, 300)


def edit_name_and_briefing(position: WorkingPosition, parent: QWidget) -> None:
    dialog = Dialog("Name and briefing", parent)
    _, titled = _name_and_briefing(dialog, position.scenario)

    def apply() -> None:
        changed = titled(position.scenario)
        position.edit("Name and briefing", lambda _: changed)

    dialog.add_ok_and_cancel("Change", apply)
    dialog.open_at(480, 260)


def _name_and_briefing(
    dialog: Dialog, scenario: Scenario
) -> tuple[QFormLayout, Callable[[Scenario], Scenario]]:
    form, name, briefing = QFormLayout(), QLineEdit(scenario.name), QPlainTextEdit(tabChangesFocus=True)
    briefing.setPlainText(scenario.description)
    briefing.setPlaceholderText("What whoever opens it should know. It is shown beside the scope.")
    form.addRow("&Name", name)
    form.addRow("&Briefing", briefing)
    dialog.body.addLayout(form)
    name.selectAll()
    name.setFocus()

    def titled(each: Scenario) -> Scenario:
        require_name("the name", name.text().strip())
        return replace(each, name=name.text().strip(), description=briefing.toPlainText().strip())

    return form, titled


def edit_fix(position: WorkingPosition, point: Point, old: Fix | None, parent: QWidget) -> None:
    dialog, form = Dialog("Place a fix" if old is None else "Change the fix", parent), QFormLayout()
    name = QLineEdit(old.name if old else unused_name("FIX", {fix.name for fix in position.scenario.fixes}))
    form.addRow("&Name", name)
    dialog.body.addLayout(form)

    def apply() -> None:
        changed = with_fix(position.scenario, name.text().strip(), point, old)
        position.edit(
            f"{'Rename' if old else 'Place'} {old.name if old else changed.fixes[-1].name}", lambda _: changed
        )

    def delete(fix: Fix) -> None:
        position.edit(f"Delete {fix.name}", lambda scenario: without_fix(scenario, fix))
        dialog.accept()

    if old is not None:
        dialog.add_button("&Delete", lambda: delete(old))
    dialog.add_ok_and_cancel("Rename" if old else "Place", apply)
    name.selectAll()
    name.setFocus()
    dialog.open_at(320)


def add_conflict(position: WorkingPosition, parent: QWidget) -> None:
    callsign, dialog, form = position.selected_callsign or "", Dialog("Add a conflict", parent), QFormLayout()
    angle = QSpinBox(minimum=-180, maximum=180, singleStep=15, value=90, suffix="°")
    miss = QDoubleSpinBox(decimals=1, maximum=20, singleStep=0.5, suffix=" NM")
    when = QTimeEdit(QTime(0, 5))
    when.setDisplayFormat("m:ss")
    when.setTimeRange(QTime(0, 0, 10), QTime(0, 59, 59))
    form.addRow("&Angle", angle)
    form.addRow(
        "", paragraph("Between the tracks: 90° comes from the left, 180° head-on, and 0° overtakes.", "dim")
    )
    form.addRow("&Miss distance", miss)
    form.addRow("&Closest in", when)
    dialog.body.addWidget(paragraph(f"A new flight that meets {callsign} at its level."))
    dialog.body.addLayout(form)

    def apply() -> None:
        scenario, flown = position.scenario, position.forecast.traffic.trajectories[callsign]
        in_s = when.time().msecsSinceStartOfDay() / 1000
        new = intruder(
            scenario,
            scenario.flight(callsign),
            flown,
            position.clock.now_s,
            angle_deg=angle.value(),
            miss_nmi=miss.value(),
            in_s=in_s,
        )
        changed = scenario.with_flights(new)
        position.edit(f"Add {new.callsign}", lambda _: changed)

    dialog.add_ok_and_cancel("Add", apply)
    angle.setFocus()
    angle.selectAll()
    dialog.open_at(440)
