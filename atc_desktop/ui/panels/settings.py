"""The planner's settings: three sliders, and the rest in collapsible sections."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QLayout, QWidget

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.preferences import MAX_REACTION_S, Preferences
from atc_desktop.model.settings import RANGES, Means, Settings
from atc_desktop.ui.panels.trade_off import TradeOff
from atc_desktop.ui.panels.widgets import (
    CollapsibleSection,
    LabelledSlider,
    WheelGuard,
    button,
    column,
    label,
    row,
)

_SEARCHES = {"vertex": "Vertex (SSPPV)", "edge": "Edge (SSPPE)"}
_DETECTORS = {"zone": "Conflict zones", "distance": "Distance", "interval": "Time intervals"}
_ORDERS = {"best": "Best found", "entry": "First come, first served"}
_SPEED_ERROR_TIP = "Routes stay clear even if each aircraft flies this much faster or slower"
_INSTRUCTION_TIP = "The delay that it is worth to save one instruction. At 0, headings are not rounded"
_HEADING_TIP = "The delay that it is worth to use headings, and not a level or a speed"
_MEANS: tuple[Means, ...] = ("heading", "level", "speed")


class SettingsPanel(QWidget):
    """`controls` holds the widget for each setting, by the setting's name."""

    def __init__(self, adviser: Adviser) -> None:
        super().__init__()
        self._position = position = adviser.position
        self.controls: dict[str, QWidget] = {}
        self._control_updaters: list[Callable[[Settings], None]] = []
        self.trade_off = TradeOff(adviser)
        weight = LabelledSlider("Delay", (0, 1, 0.05), lambda share: f"Separation {share:.0%}", (34, 100))
        grid = LabelledSlider("Grid", (1, 10, 0.5), lambda nmi: f"{nmi:g} NM", (66, 44))
        waypoints = LabelledSlider("Waypoints", (0, 10, 1), lambda count: f"≤ {count:g}", (66, 44))
        self.sliders = (weight, grid, waypoints)
        self._bind_slider(
            "weight", weight, float, "What the route is chosen for: least delay, or most separation"
        )
        self._bind_slider("grid_nmi", grid, float, "The size of the cells in which waypoints are sought")
        self._bind_slider("max_waypoints", waypoints, int, "The most waypoints that a reroute may have")
        self.published, self.defaults = button("As published"), button("Defaults")
        self.published.setToolTip("Switch off every addition, which leaves the paper's algorithm")
        self.defaults.setToolTip("Put every setting back")
        self.published.clicked.connect(self._as_published)
        self.defaults.clicked.connect(self._restore_defaults)
        self.sections = {
            title: CollapsibleSection(position, title, content)
            for title, content in (
                ("Method", self._method()),
                ("Limits", self._limits()),
                ("Additions to the paper", self._additions()),
            )
        }
        self.setLayout(column(self.trade_off, *self.sliders, *self.sections.values(), spacing=4))
        self.trade_off.setVisible(position.aids.weight_slider)
        weight.setVisible(position.aids.weight_slider)
        for part in (grid, waypoints, *self.sections.values()):
            part.setVisible(position.aids.can_edit)
        position.settings_changed.connect(self._refresh)
        self._refresh()

    def _method(self) -> QLayout:
        return _form(
            ("Search", self._choice_box("search", _SEARCHES, "Edge search is slower, and finds more routes")),
            ("Detector", self._choice_box("detector", _DETECTORS, "How a leg is tested for conflicts")),
        )

    def _limits(self) -> QLayout:
        self.reaction = _spin_box((0, MAX_REACTION_S), 5, " s", "Advice starts this long from now")
        self.reaction.setValue(self._position.preferences.reaction_s)
        self.reaction.valueChanged.connect(self._position.set_reaction_time)
        self.gives_later = _check_box("I give later instructions myself")
        self.gives_later.setToolTip("Otherwise they are carried out when due, as an uplinked route would be")
        self.gives_later.setChecked(self._position.preferences.gives_later_instructions)
        self.gives_later.toggled.connect(
            lambda on: self._position.set_preferences(gives_later_instructions=on)
        )
        form = _form(
            ("Separation", self._number_box("separation_nmi", 0.5, " NM", "The legal minimum")),
            ("Most delay", self._number_box("max_delay_s", 30, " s", "Counted from the filed exit time")),
            (
                "Sharpest turn",
                self._number_box(
                    "max_turn_deg", 5, "°", "Between legs, and from the present heading to the first waypoint"
                ),
            ),
            ("Shortest leg", self._number_box("min_leg_nmi", 1, " NM", "Between two turns")),
            ("Reaction time", self.reaction),
        )
        return column(form, self.gives_later)

    def _additions(self) -> QLayout:
        return column(
            _form(
                ("Buffer", self._number_box("buffer_nmi", 0.1, " NM", "Kept on top of the legal minimum")),
                ("Speed error", self._number_box("speed_error_pct", 0.5, "%", _SPEED_ERROR_TIP)),
                ("Instruction", self._number_box("instruction_cost_s", 5, " s", _INSTRUCTION_TIP)),
                ("Headings first", self._number_box("heading_preference_s", 15, " s", _HEADING_TIP)),
                ("Bank angle", self._number_box("bank_deg", 1, "°", "Sets the radius of real turns")),
                ("Order", self._choice_box("order", _ORDERS, "The order in which Automatic plans flights")),
            ),
            self._switch_box(
                "flyable",
                "Plan with real turns",
                "Otherwise the planner takes turns as instant, as in the paper",
            ),
            self._switch_box(
                "refine",
                "Move waypoints off the grid",
                "Otherwise the search leaves them at the middle of cells",
            ),
            self._switch_box(
                "keep_route",
                "Rejoin the filed route at a waypoint",
                "Otherwise a reroute goes straight to the exit",
            ),
            row(*(self._means_box(means) for means in _MEANS)),
            row(self.published, self.defaults),
        )

    def _set(self, **changes: Any) -> None:
        self._position.set_settings(replace(self._position.settings, **changes))

    def _restore_defaults(self) -> None:
        self._position.set_settings(Settings())
        self.reaction.setValue(Preferences().reaction_s)
        self.gives_later.setChecked(Preferences().gives_later_instructions)

    def _as_published(self) -> None:
        defaults, paper = vars(Settings()), vars(Settings.as_published())
        self._set(**{name: value for name, value in paper.items() if value != defaults[name]})

    def _register(self, name: str, control: QWidget, show: Callable[[Settings], object]) -> None:
        def update_silently(settings: Settings) -> None:
            with QSignalBlocker(control):
                show(settings)

        self.controls[name] = control
        self._control_updaters.append(update_silently)

    def _bind_slider(
        self, name: str, slider: LabelledSlider, kind: Callable[[float], float], tip: str
    ) -> None:
        slider.setToolTip(tip)
        slider.moved.connect(lambda value: self._set(**{name: kind(value)}))
        self._register(name, slider.bar, lambda settings: slider.show_value(getattr(settings, name)))

    def _choice_box(self, name: str, choices: dict[str, str], tip: str) -> QComboBox:
        box, values = QComboBox(), list(choices)
        box.addItems(list(choices.values()))
        box.setToolTip(tip)
        WheelGuard(box)
        box.currentIndexChanged.connect(lambda index: self._set(**{name: values[index]}))
        self._register(name, box, lambda settings: box.setCurrentIndex(values.index(getattr(settings, name))))
        return box

    def _number_box(self, name: str, step: float, unit: str, tip: str) -> QDoubleSpinBox:
        box = _spin_box(RANGES[name], step, unit, tip)
        box.valueChanged.connect(lambda value: self._set(**{name: value}))
        self._register(name, box, lambda settings: box.setValue(getattr(settings, name)))
        return box

    def _switch_box(self, name: str, text: str, tip: str) -> QCheckBox:
        box = _check_box(text)
        box.setToolTip(tip)
        box.toggled.connect(lambda is_on: self._set(**{name: is_on}))
        self._register(name, box, lambda settings: box.setChecked(getattr(settings, name)))
        return box

    def _means_box(self, means: Means) -> QCheckBox:
        def show(settings: Settings) -> None:
            box.setChecked(means in settings.resolve)
            box.setEnabled(settings.resolve != (means,))

        box = _check_box(means.capitalize())
        box.setToolTip(f"Let the planner resolve a conflict by a change of {means}")
        box.toggled.connect(lambda: self._set(resolve=tuple(set(self._position.settings.resolve) ^ {means})))
        self._register(means, box, show)
        return box

    def _refresh(self) -> None:
        for show in self._control_updaters:
            show(self._position.settings)
        self.controls["bank_deg"].setEnabled(self._position.settings.flyable)
        settings, defaults = self._position.settings, Settings()
        for section in self.sections.values():
            names = (name for name, control in self.controls.items() if section.isAncestorOf(control))
            fields = {"resolve" if name in _MEANS else name for name in names}
            is_changed = any(getattr(settings, field) != getattr(defaults, field) for field in fields)
            is_changed |= (
                section.isAncestorOf(self.reaction) and self.reaction.value() != Preferences().reaction_s
            )
            section.set_remark("changed" if is_changed else "")


def _form(*rows: tuple[str, QWidget]) -> QFormLayout:
    form = QFormLayout()
    form.setContentsMargins(0, 0, 0, 2)
    form.setVerticalSpacing(3)
    for name, control in rows:
        title = label(name, "dim")
        title.setMinimumWidth(86)
        title.setBuddy(control)
        form.addRow(title, control)
    return form


def _spin_box(span: tuple[float, float], step: float, unit: str, tip: str) -> QDoubleSpinBox:
    box = QDoubleSpinBox(suffix=unit, decimals=int(unit in (" NM", "%")), singleStep=step)
    box.setKeyboardTracking(False)
    box.setRange(*span)
    box.setToolTip(tip)
    WheelGuard(box)
    return box


def _check_box(text: str) -> QCheckBox:
    box = QCheckBox(text)
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return box
