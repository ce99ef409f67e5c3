"""The strip under the scope: the typed line, look-ahead, search step, coordinates, wind and planning time."""

from PySide6.QtWidgets import QFrame

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.advising.proposal import FlightProposal
from atc_desktop.exercise.alerts import HORIZON_S
from atc_desktop.exercise.wording import coordinates_text, wind_text
from atc_desktop.model.units import Point, minutes_text
from atc_desktop.ui import theme
from atc_desktop.ui.panels.clearance_line import ClearanceLine
from atc_desktop.ui.panels.widgets import LabelledSlider, label, row

_SLIDER_PX = 380


class Footer(QFrame):
    def __init__(self, adviser: Adviser) -> None:
        super().__init__()
        self._point: Point | None = None
        self._adviser, self._position = adviser, adviser.position
        self.setObjectName("footer")
        self.clearance = ClearanceLine(adviser)
        self.clearance.setFixedWidth(210)
        self.look_ahead = LabelledSlider("Look ahead", (0, HORIZON_S, 10), _ahead_text, (0, 48))
        self.look_ahead.setToolTip("Show where everyone will be")
        self.step = LabelledSlider("Search step", (0, 0, 1), self._step_text, (0, 84))
        self.step.setToolTip("Replay the search that found the route")
        self.wind, self.coordinates, self.timing = label("", "dim"), label("", "dim"), label("", "dim")
        self.timing.setMinimumWidth(136)
        for each in (self.wind, self.coordinates, self.timing):
            each.setFont(theme.mono(11))
        layout = row(
            self.clearance,
            self.look_ahead,
            self.step,
            None,
            self.wind,
            self.coordinates,
            self.timing,
            spacing=20,
        )
        layout.setContentsMargins(10, 5, 10, 5)
        for slider in (self.look_ahead, self.step):
            slider.setMaximumWidth(_SLIDER_PX)
            layout.setStretchFactor(slider, 1000)
        self.setLayout(layout)
        aids = self._position.aids
        self.clearance.setVisible(aids.can_clear)
        self.look_ahead.setVisible(aids.look_ahead)
        self.step.setVisible(aids.has_advice and "tree" in aids.overlays)
        self.timing.setVisible(aids.can_edit)
        self.look_ahead.moved.connect(self._position.set_look_ahead)
        self.step.moved.connect(lambda step: adviser.explainer.show_step(int(step)))
        for signal in (self._position.display_changed, adviser.explainer.changed, adviser.changed):
            signal.connect(self._refresh)
        for signal in (self._position.edited, self._position.selection_changed):
            signal.connect(self._show_wind)
        self._refresh()

    def show_coordinates(self, point: Point) -> None:
        self.coordinates.setText(coordinates_text(point, self._position.scenario))
        self._point = point
        self._show_wind()

    def _show_wind(self) -> None:
        scenario = self._position.scenario
        if self._point is None or scenario.wind.is_still:
            self.wind.clear()
        else:
            level = self._position.wind_level
            self.wind.setText(f"FL{level:03.0f} wind {wind_text(scenario, self._point, level)}")

    def _step_text(self, step: float) -> str:
        count = self._adviser.explainer.explanation.step_count
        return f"{step + 1:.0f} of {count}" if count else ""

    def _refresh(self) -> None:
        adviser, count = self._adviser, self._adviser.explainer.explanation.step_count
        self.look_ahead.show_value(self._position.look_ahead_s)
        self.step.show_steps(count)
        self.step.show_value(max(min(adviser.explainer.step, count - 1), 0))
        planned = (
            adviser.proposal.resolution if isinstance(adviser.proposal, FlightProposal) else adviser.proposal
        )
        self.timing.setText(f"planned in {planned.plan_ms:.1f} ms" if planned else "")


def _ahead_text(seconds: float) -> str:
    return f"+{minutes_text(seconds)}" if seconds else "now"
