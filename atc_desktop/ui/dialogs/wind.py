"""The wind: none, the same everywhere, by level, or the field that came from a file."""

from dataclasses import replace

from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QGridLayout,
    QLayout,
    QLineEdit,
    QScrollArea,
    QStackedWidget,
    QWidget,
)

from atc_desktop.exercise.editing.wind import (
    CHANGE_WIND,
    WindRow,
    effect_text,
    field_text,
    parse_uniform_wind,
    parse_wind_by_level,
    rows_of,
)
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.wind import STILL_AIR, Wind
from atc_desktop.ui.dialogs.dialog import Dialog, paragraph
from atc_desktop.ui.panels.widgets import column, label

NONE, UNIFORM, BY_LEVEL, FIELD = "None", "Uniform", "By level", "Field from a file"
_DIRECTIONS = "Degrees are true, and say where the wind blows from."
_COLUMNS = ("Flight level", "From (°)", "Speed (kt)")
_LEAST_ROWS = 3


def edit_wind(position: WorkingPosition, parent: QWidget) -> None:
    WindDialog(position, parent).open_at(420, 320)


class WindDialog(Dialog):
    """The table of levels always ends in an empty row."""

    def __init__(self, position: WorkingPosition, parent: QWidget) -> None:
        super().__init__("Wind", parent)
        self._position, wind = position, position.scenario.wind
        self._rows_before = rows_of(position.scenario)
        self._kind_before = (
            FIELD if wind.is_field else NONE if wind.is_still else UNIFORM if wind.is_uniform else BY_LEVEL
        )
        self._uniform_before = self._rows_before[0][1:] if self._kind_before == UNIFORM else ("270", "50")
        self.direction, self.speed = map(QLineEdit, self._uniform_before)
        self.rows: list[list[QLineEdit]] = []
        self._table = QGridLayout()
        pages = {
            NONE: column(
                paragraph("Still air. File → Import takes a wind field from a NetCDF file.", "dim"), None
            ),
            UNIFORM: self._uniform_page(),
            BY_LEVEL: self._levels_page(),
        }
        if wind.is_field:
            removal = paragraph("Choose another kind to remove it. Undo brings it back.", "dim")
            pages[FIELD] = column(paragraph(field_text(wind)), removal, None)
        self.kind, stack, form = QComboBox(), QStackedWidget(), QFormLayout()
        for name, layout in pages.items():
            self.kind.addItem(name)
            stack.addWidget(_holding(layout))
        self.kind.currentIndexChanged.connect(stack.setCurrentIndex)
        self.kind.setCurrentText(self._kind_before)
        form.addRow("&Kind", self.kind)
        self.body.addLayout(form)
        self.body.addWidget(stack, 1)
        if effect := effect_text(position.scenario, position.clock.now_s):
            self.body.addWidget(paragraph(effect, "problem"))
        self.add_ok_and_cancel("Change", self._apply)
        self.kind.setFocus()

    def _uniform_page(self) -> QLayout:
        form = QFormLayout()
        form.addRow("&From (°)", self.direction)
        form.addRow("&Speed (kt)", self.speed)
        return column(form, paragraph(_DIRECTIONS, "dim"), None)

    def _levels_page(self) -> QLayout:
        for index, title in enumerate(_COLUMNS):
            self._table.addWidget(label(title, "dim"), 0, index)
        given = self._rows_before if self._kind_before == BY_LEVEL else []
        for texts in (*given, *[WindRow("", "", "")] * max(_LEAST_ROWS - len(given), 1)):
            self._add_row(texts)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(_holding(column(self._table, None)))
        hint = f"{_DIRECTIONS} Between levels the wind changes steadily."
        return column(scroller, paragraph(hint, "dim"))

    def _add_row(self, texts: WindRow) -> None:
        self.rows.append(fields := [QLineEdit(text) for text in texts])
        for index, field in enumerate(fields):
            field.setAccessibleName(f"{_COLUMNS[index]}, row {len(self.rows)}")
            field.textEdited.connect(self._keep_empty_row)
            self._table.addWidget(field, len(self.rows), index)

    def _keep_empty_row(self) -> None:
        if any(field.text() for field in self.rows[-1]):
            self._add_row(WindRow("", "", ""))
            for before, field in zip((self.rows[-2][-1], *self.rows[-1]), self.rows[-1], strict=False):
                self.setTabOrder(before, field)

    def _typed_wind(self) -> Wind:
        """A wind that was not retyped stays exact."""
        scenario, kind = self._position.scenario, self.kind.currentText()
        uniform = self.direction.text().strip(), self.speed.text().strip()
        rows = [WindRow(*(field.text().strip() for field in fields)) for fields in self.rows]
        is_same_kind = kind == self._kind_before
        if kind == UNIFORM and not (is_same_kind and uniform == self._uniform_before):
            return parse_uniform_wind(*uniform, scenario)
        if kind == BY_LEVEL and not (is_same_kind and list(filter(any, rows)) == self._rows_before):
            return parse_wind_by_level(rows, scenario)
        return STILL_AIR if kind == NONE else scenario.wind

    def _apply(self) -> None:
        changed = replace(self._position.scenario, wind=self._typed_wind())
        self._position.edit(CHANGE_WIND, lambda _: changed)


def _holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget
