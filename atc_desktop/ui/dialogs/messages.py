"""Questions with a button for each answer, and reports that can be copied."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from atc_desktop.ui import theme
from atc_desktop.ui.dialogs.dialog import Dialog, paragraph


def ask(
    parent: QWidget,
    title: str,
    text: str,
    answers: Mapping[str, Callable[[], object]],
    *,
    refusal: str = "Cancel",
) -> Dialog:
    """The last answer is the default. The `refusal` and Escape give none."""
    dialog = Dialog(title, parent)
    dialog.setMinimumWidth(420)
    dialog.body.addWidget(paragraph(text))

    def answer(then: Callable[[], object]) -> None:
        dialog.accept()
        then()

    dialog.add_button(refusal, dialog.reject)
    for number, (name, then) in enumerate(answers.items(), 1):
        button = dialog.add_button(name, partial(answer, then), is_default=number == len(answers))
        button.setFocus()
    dialog.open()
    return dialog


def report_box(text: str) -> QPlainTextEdit:
    box = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
    box.setFont(theme.mono(11))
    box.setPlainText(text)
    return box


def show_summary(parent: QWidget, summary: str) -> None:
    dialog = Dialog("What was read", parent)
    dialog.body.addWidget(report_box(summary))
    dialog.add_button("Close", dialog.accept, is_default=True).setFocus()
    dialog.resize(760, 340)
    dialog.open()
