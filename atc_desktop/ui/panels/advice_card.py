"""The advice card: what is proposed, in words, and what can be done about it."""

import math
import textwrap
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Protocol

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction, QHideEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QScrollArea, QSizePolicy, QWidget

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.advising.card_text import CardText, alternative_text, card_text, timing_text
from atc_desktop.exercise.advising.insight import Insight
from atc_desktop.exercise.advising.offers import Offers
from atc_desktop.exercise.advising.proposal import AdviceProposal, ProposedRoute, SectorProposal
from atc_desktop.exercise.wording import no_fly_zone_lines, sentence
from atc_desktop.ui import theme
from atc_desktop.ui.menu_text import escape_menu_text
from atc_desktop.ui.panels.influence_list import InfluenceList
from atc_desktop.ui.panels.move_list import MoveList
from atc_desktop.ui.panels.widgets import button, column, label, row

_SHARE_OF_WINDOW = 0.3
_PADDING_PX = 20
_TONES = {"plain": theme.TEXT, "good": theme.ADVICE, "bad": theme.AMBER, "urgent": theme.RED}


class CardCommands(Protocol):
    """The commands that the card has a button for."""

    plan_selected: QAction
    accept: QAction
    give_anyway: QAction
    give_next: QAction
    dismiss: QAction
    finish: QAction
    alternatives: QAction


class Suggestion(NamedTuple):
    """An alternative or a remedy: its words, its routes, and how to apply it."""

    text: str
    routes: tuple[ProposedRoute, ...]
    apply: Callable[[], None]


class SuggestionButton(QPushButton):
    """Shows its routes on the scope while the mouse is over it."""

    def __init__(self, adviser: Adviser, suggestion: Suggestion) -> None:
        super().__init__()
        self._adviser, self.suggestion = adviser, suggestion
        self._is_hovered = False
        self.setObjectName("suggestion")
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.clicked.connect(lambda: self.suggestion.apply())

    def set_suggestion(self, suggestion: Suggestion) -> None:
        self.suggestion = suggestion
        self._show_text()
        self._preview()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_text()

    def _show_text(self) -> None:
        """A button does not wrap its text by itself."""
        text, metrics = escape_menu_text(self.suggestion.text), self.fontMetrics()
        share = (self.width() - _PADDING_PX) / max(metrics.horizontalAdvance(text), 1)
        self.setText(text if share >= 1 else textwrap.fill(text, max(int(len(text) * share * 0.9), 20)))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Not on entering, as a button that is being laid out can pass under a mouse at rest."""
        super().mouseMoveEvent(event)
        self._is_hovered = True
        self._preview()

    def leaveEvent(self, event: QEvent) -> None:
        self._is_hovered = False
        self._adviser.show_preview(())

    def hideEvent(self, event: QHideEvent) -> None:
        self._is_hovered = False

    def _preview(self) -> None:
        if self._is_hovered and self._adviser.preview is not self.suggestion.routes:
            self._adviser.show_preview(self.suggestion.routes)


class AdviceCard(QFrame):
    def __init__(self, adviser: Adviser, insight: Insight, offers: Offers, commands: CardCommands) -> None:
        super().__init__()
        self._adviser, self._position = adviser, adviser.position
        self._offers, self._commands, self._recorded_words = offers, commands, ""
        self.influences = InfluenceList(insight)
        self.setObjectName("card")
        self.title = label("", "heading")
        self.body, self.figures = label("", "clearance", wraps=True), label(wraps=True)
        self.warning, self.prompt = label("", "problem", wraps=True), label("", "dim", wraps=True)
        self.clearances = label(wraps=True)
        theme.set_text_colour(self.clearances, theme.ADVICE)
        self.timing, self.change, self.moves = (
            label(wraps=True),
            label("", "problem", wraps=True),
            MoveList(adviser),
        )
        self._labels = (self.body, self.figures, self.warning, self.clearances, self.prompt)
        self.suggestion_buttons: list[SuggestionButton] = []
        self._suggestion_column = column(spacing=3)
        self._text = QWidget()
        self._text.setObjectName("clear")
        self._text.setLayout(
            column(
                self.body,
                self.change,
                self.warning,
                self.influences,
                self.timing,
                self.figures,
                *self._labels[3:],
                self.moves,
                self._suggestion_column,
                None,
            )
        )
        for each in (self.title, self._text):
            each.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setWidget(self._text)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.accept, self.dismiss = _button(commands.accept, "accept"), _button(commands.dismiss)
        self.finish, self.alternatives = _button(commands.finish), _button(commands.alternatives)
        self.anyway, self.give_next = (
            _button(commands.give_anyway, "anyway"),
            _button(commands.give_next, "accept"),
        )
        self.advise = _button(commands.plan_selected, "accept")
        self.advise.setText("Advise")
        buttons = row(
            self.advise,
            self.accept,
            self.anyway,
            self.give_next,
            self.dismiss,
            None,
            self.finish,
            self.alternatives,
            spacing=4,
        )
        self.setLayout(layout := column(self.title, self._scroll, buttons))
        layout.setContentsMargins(10, 8, 10, 10)
        for signal in (adviser.changed, self._position.planner_ready, self._position.selection_changed):
            signal.connect(self._refresh)
        self._position.ticked.connect(self._show_times)
        self._refresh()

    def fit_to_window(self, height_px: int) -> None:
        """Nothing else changes its height, so that what is under it stays where it is."""
        self._scroll.setFixedHeight(round(height_px * _SHARE_OF_WINDOW))

    def show_recorded(self, words: str) -> None:
        """What was proposed at this moment of a replay. It stands while nothing else does."""
        if words != self._recorded_words:
            self._recorded_words = words
            self._refresh()

    def _refresh(self) -> None:
        adviser, text = self._adviser, self._card_text()
        prompt, suggestions = self._suggestions()
        self.title.setText(text.title)
        theme.set_text_colour(self.body, _TONES[text.tone])
        listed = "" if isinstance(adviser.proposal, SectorProposal) else "\n\n".join(text.clearances)
        for widget, words in zip(
            self._labels, (text.body, text.figures, text.warning, listed, prompt), strict=True
        ):
            _show(widget, words)
        self.moves.refresh()
        # Buttons are used again, so that a click is not lost when the running clock renews the advice.
        for suggestion in suggestions[len(self.suggestion_buttons) :]:
            self.suggestion_buttons.append(SuggestionButton(adviser, suggestion))
            self._suggestion_column.addWidget(self.suggestion_buttons[-1])
        for suggestion_button, suggestion in zip(self.suggestion_buttons, suggestions, strict=False):
            suggestion_button.set_suggestion(suggestion)
        for widget_index, suggestion_button in enumerate(self.suggestion_buttons):
            suggestion_button.setVisible(widget_index < len(suggestions))
        self._show_buttons()
        self._show_times()

    def _show_buttons(self) -> None:
        query, proposal, flight = self._adviser.query, self._adviser.proposal, self._position.selected_flight
        aids, commands = self._position.aids, self._commands
        is_probe = query is not None and query.kind == "probe"
        is_imperfect = proposal is not None and proposal.is_imperfect
        is_idle = proposal is None or not proposal.routes
        has_next = is_idle and flight is not None and bool(self._position.held_instructions(flight))
        is_asked = query is not None or aids.advises_on_selection
        for widget, action, is_wanted in (
            (self.advise, commands.plan_selected, not is_asked),
            (self.accept, commands.accept, is_asked and not is_imperfect and not has_next),
            (self.anyway, commands.give_anyway, is_imperfect),
            (self.give_next, commands.give_next, has_next),
            (self.dismiss, commands.dismiss, is_asked),
            (self.finish, commands.finish, is_probe),
            (self.alternatives, commands.alternatives, is_asked and not is_probe and not is_imperfect),
        ):
            widget.setVisible(is_wanted and action.isVisible())
        self.accept.setText(
            "Accept all" if isinstance(proposal, SectorProposal) and len(proposal.moves) > 1 else "Accept"
        )

    def _show_times(self) -> None:
        """Of the proposal if it has a route, and else of the instructions that the flight has yet to get."""
        adviser, flight, now_s = self._adviser, self._position.selected_flight, self._position.clock.now_s
        if adviser.proposal is not None and adviser.proposal.routes:
            times = timing_text(adviser.proposal, now_s, adviser.shown.valid_until_s)
        else:
            coming = self._position.instructions_to_come(flight) if flight else []
            times = "\n".join(each.card_text(now_s) for each in coming)
        if (due_s := self._offers.carried_out_s) is not None:
            left_s = max(math.ceil((due_s - now_s) / self._position.clock.rate), 0)
            times = f"It will be given in {left_s} s, unless you veto it."
        self.dismiss.setText("Dismiss" if due_s is None else "Veto")
        was = adviser.shown.replaced_words if adviser.proposal else ""
        _show(self.timing, times)
        _show(self.change, was and f"Changed. It was: {was}.")

    def _card_text(self) -> CardText:
        position, adviser = self._position, self._adviser
        if adviser.proposal is not None:
            return card_text(adviser.proposal, position.clock.now_s)
        if adviser.query is not None:
            title = (
                f"Advice for {position.selected_callsign}" if position.selected_callsign else "Whole sector"
            )
            return CardText(title, "Planning…" if position.is_planner_ready else "Waiting for the planner…")
        aids = position.aids
        if self._recorded_words:
            return CardText("Proposed at the time", self._recorded_words, self._hint(), tone="good")
        if position.selected_callsign is not None:
            return CardText(position.selected_callsign, "", self._hint())
        if position.selected_no_fly_zone is not None:
            hint = "Drag it to move it, double-click to edit it, or press Delete."
            return CardText(
                f"No-fly zone {position.selected_no_fly_zone.name}",
                ", ".join(no_fly_zone_lines(position.selected_no_fly_zone, position.scenario))
                or "All levels",
                hint,
            )
        what = (
            "see its advice" + ", and why" * aids.explanations if aids.advises_on_selection else "select it"
        )
        hint = f"Click an aircraft{' or a conflict' * aids.alerts} to {what}."
        return CardText("Advice" if aids.has_advice else "Clearances", "", hint)

    def _hint(self) -> str:
        aids = self._position.aids
        if not aids.can_clear:
            return "Advise shows what the planner would have said for the selected flight."
        if aids.has_advice:
            return "Drag from the aircraft to turn it, click its label for a list, or press P for advice."
        return "Drag from the aircraft to turn it, or click a field of its label for a list."

    def _suggestions(self) -> tuple[str, list[Suggestion]]:
        adviser, proposal = self._adviser, self._adviser.proposal
        if not isinstance(proposal, AdviceProposal):
            return "", []
        if adviser.suggestions.wants_alternatives:
            if adviser.suggestions.alternatives is None:
                return "Trying other levels, speeds and shortcuts…", []
            suggestions = [
                Suggestion(alternative_text(route), (route,), partial(adviser.pick, route))
                for route in adviser.suggestions.alternatives
            ]
            return (
                "Instead:" if suggestions else "No other level, speed or shortcut gives a route.",
                suggestions,
            )
        if not (proposal.lacks_route and proposal.cleared_corners and self._position.aids.can_edit):
            return "", []
        if adviser.suggestions.remedies is None:
            return "Looking for a way out…", []
        suggestions = [
            Suggestion(
                sentence(remedy.text).removesuffix("."),
                routes.routes,
                partial(adviser.apply_remedy, remedy, routes),
            )
            for remedy, routes in adviser.suggestions.remedies
        ]
        return (
            "Each of these gives a route:" if suggestions else "No small change gives a route.",
            suggestions,
        )


def _show(widget: QLabel, words: str) -> None:
    widget.setText(words)
    widget.setVisible(bool(words))


def _button(action: QAction, style: str = "") -> QPushButton:
    result = button(action.iconText(), style)
    result.setToolTip(action.toolTip())
    result.setEnabled(action.isEnabled())
    result.clicked.connect(action.trigger)
    action.enabledChanged.connect(result.setEnabled)
    return result
