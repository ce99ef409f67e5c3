"""Questions with a button for each answer, and the summary of what was read."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtGui import QTextBlockFormat, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QTextEdit, QWidget

from atc_desktop.ui import theme
from atc_desktop.ui.dialogs.dialog import Dialog, paragraph

_SUMMARY_PX = (760, 560)


def ask(
    parent: QWidget,
    title: str,
    text: str,
    answers: Mapping[str, Callable[[], object]],
    *,
    cancel_text: str = "Cancel",
) -> Dialog:
    """The last answer is the default. The button with `cancel_text` and Escape give none."""
    dialog = Dialog(title, parent)
    dialog.body.addWidget(paragraph(text))

    def answer(then: Callable[[], object]) -> None:
        dialog.accept()
        then()

    dialog.add_button(cancel_text, dialog.reject)
    for number, (name, then) in enumerate(answers.items(), 1):
        button = dialog.add_button(name, partial(answer, then), is_default=number == len(answers))
        button.setFocus()
    dialog.open_at(420)
    return dialog


def show_summary(parent: QWidget, summary: str) -> None:
    """A line that is indented stays so where it wraps."""
    dialog = Dialog("What was read", parent)
    box = QTextEdit(readOnly=True, tabChangesFocus=True)
    document, cursor = box.document(), box.textCursor()
    document.setDocumentMargin(10)
    for number, line in enumerate(summary.splitlines()):
        is_detail = line.startswith(" ")
        block, letters = QTextBlockFormat(), QTextCharFormat()
        block.setLeftMargin(18 * is_detail)
        block.setBottomMargin(4)
        letters.setForeground(theme.colour(theme.DIM if is_detail else theme.TEXT))
        if number:
            cursor.insertBlock()
        cursor.setBlockFormat(block)
        cursor.insertText(line.strip(), letters)
    box.moveCursor(QTextCursor.MoveOperation.Start)
    document.setTextWidth(_SUMMARY_PX[0] - 60)
    dialog.body.addWidget(box)
    dialog.add_button("Close", dialog.accept, is_default=True).setFocus()
    dialog.resize(_SUMMARY_PX[0], min(round(document.size().height()) + 80, _SUMMARY_PX[1]))
    dialog.open()
