"""The clearances of Resolve all, each of which can be seen and given by itself."""

from PySide6.QtCore import QEvent
from PySide6.QtGui import QEnterEvent
from PySide6.QtWidgets import QFrame, QWidget

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.advising.card_text import move_text
from atc_desktop.exercise.advising.proposal import SectorProposal
from atc_desktop.ui import theme
from atc_desktop.ui.panels.widgets import button, column, label, row


class MoveRow(QFrame):
    """Shows its route, and those that it needs, while the mouse is over it."""

    def __init__(self, adviser: Adviser) -> None:
        super().__init__()
        self._adviser, self.callsign = adviser, ""
        self.words, self.purpose = label(wraps=True), label("", "dim", wraps=True)
        self.give = button("Give")
        self.give.clicked.connect(lambda: adviser.accept_move(self.callsign))
        self.setObjectName("move")
        self.setLayout(layout := row(column(self.words, self.purpose, spacing=1), column(self.give, None)))
        layout.setStretch(0, 1)
        layout.setContentsMargins(4, 4, 4, 4)

    def enterEvent(self, event: QEnterEvent) -> None:
        proposal = self._adviser.proposal
        if isinstance(proposal, SectorProposal) and any(
            move.resolution.callsign == self.callsign for move in proposal.moves
        ):
            self._adviser.show_preview(proposal.split(self.callsign)[0].routes)

    def leaveEvent(self, event: QEvent) -> None:
        self._adviser.show_preview(())


class MoveList(QWidget):
    def __init__(self, adviser: Adviser) -> None:
        super().__init__()
        self._adviser = adviser
        self.rows: list[MoveRow] = []
        self._column = column(spacing=2)
        self.setLayout(self._column)

    def refresh(self) -> None:
        proposal, now_s = self._adviser.proposal, self._adviser.position.clock.now_s
        moves = (
            list(zip(proposal.moves, proposal.routes, strict=False))
            if isinstance(proposal, SectorProposal)
            else []
        )
        while len(self.rows) < len(moves):
            self.rows.append(MoveRow(self._adviser))
            self._column.addWidget(self.rows[-1])
        for each, (move, route) in zip(self.rows, moves, strict=False):
            each.callsign = move.resolution.callsign
            each.words.setText(route.words_with_wait)
            each.purpose.setText(move_text(move, now_s))
            each.give.setText(f"Give {len(move.needs) + 1}" if move.needs else "Give")
            theme.set_text_colour(
                each.words, theme.RED if move.resolution.status == "avoiding" else theme.ADVICE
            )
        for index, each in enumerate(self.rows):
            each.setVisible(index < len(moves))
        self.setVisible(bool(moves))
