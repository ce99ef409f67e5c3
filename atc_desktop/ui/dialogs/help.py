"""The overlays, gestures and keys on one screen, and About."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QGridLayout, QLabel, QMenu, QMenuBar, QWidget

from atc_desktop import __version__
from atc_desktop.exercise.clearing.typed import SHORTHAND
from atc_desktop.ui import theme
from atc_desktop.ui.dialogs.dialog import Dialog, paragraph
from atc_desktop.ui.log_file import log_path
from atc_desktop.ui.panels.legend import LEGEND, LegendEntry, swatch
from atc_desktop.ui.panels.widgets import column, label, row

_INTRODUCTION = (
    "Click an aircraft. The bright green cells are the places where it can turn next and still get safely "
    "to its exit. The dashed line is the advice. Nothing changes until you accept it."
)
_OTHER_SYMBOLS = (
    LegendEntry(
        "Advice",
        "Dashed until it is accepted; amber if a route made by hand is unsafe",
        "line",
        (theme.ADVICE,),
    ),
    LegendEntry(
        "No-fly zone",
        "Closed from floor to ceiling; an outline if at other levels, dashed before its hours",
        "hatch",
        (theme.NO_FLY,),
    ),
    LegendEntry("Red alert", "Separation is lost, or will be within 2 minutes", "cells", (theme.RED,)),
    LegendEntry("Amber alert", "A conflict within 20 minutes", "cells", (theme.AMBER,)),
    LegendEntry(
        "Risk alert", "A conflict only if speeds are off, within the speed error", "dotted", (theme.RISK,)
    ),
    LegendEntry(
        "X330↓",
        "The exit level, with an arrow until it is given; a filed level is flown unasked",
        "cells",
        (theme.EXIT_LEVEL,),
    ),
    LegendEntry("Blue label", "The flight is on an accepted route", "cells", (theme.BLUE,)),
)
_GESTURES = (
    ("Drag, wheel", "Pan, zoom"),
    ("Hover over a cell or zone", "Why it is open or closed"),
    ("Click a bright cell", "Propose the route through it"),
    ("Hover over a leg of the advice", "Its own zones and cells"),
    ("Drag the selected route", "Add or move a waypoint"),
    ("Double-click a waypoint", "Remove it"),
    ("Drag from an aircraft", "A heading, or direct to a fix"),
    ("Click a field of its label", "Level, heading, speed or direct"),
    ("Drag a label or selected zone", "Move it"),
    ("Double-click a flight or zone", "Edit it"),
    ("Drag the wind's dial", "Change a uniform wind"),
    ("Shift and drag", "Range and bearing"),
    ("Drop files on the window", "Open or import them"),
)
_KEY_COLUMNS = 6
_ABOUT = (
    "Conflict-free reroutes for en-route air traffic control, explained on a radar scope.",
    "The method is from “Solution Space Path Planning: A Real-Time Human-Centered Path Planning Algorithm "
    "for En-Route Air Traffic Control”, by Yiyuan Zou, Wenying Lyu and Clark Borst of Delft University of "
    "Technology.",
    "A tool for research and training. It is not certified for operations. Its headings are true.",
    "The coast is from Natural Earth. The window is made with Qt for Python, under the LGPL.",
)


def show_help(parent: QWidget) -> None:
    """Not modal, so that it can be read beside the scope."""
    for old in parent.findChildren(Dialog, "help"):
        old.close()
    dialog = Dialog("Overlays and keys", parent)
    dialog.setObjectName("help")
    overlays = _table(
        (_picture(entry), label(entry.name), label(entry.meaning, "dim"))
        for entry in (*LEGEND.values(), *_OTHER_SYMBOLS)
    )
    gestures = _table((label(gesture), label(effect, "dim")) for gesture, effect in _GESTURES)
    words = [(label(typed), label(meaning, "dim")) for typed, meaning in SHORTHAND.items()]
    half = len(words) // 2
    typed = _table((*left, *right) for left, right in zip(words[:half], words[half:], strict=True))
    dialog.body.setSpacing(12)
    dialog.body.addWidget(paragraph(_INTRODUCTION))
    dialog.body.addLayout(
        row(
            column(label("On the scope", "heading"), overlays, None),
            column(label("Mouse", "heading"), gestures, label("Typed (C)", "heading"), typed, None),
            spacing=32,
        )
    )
    dialog.body.addLayout(column(label("Keys", "heading"), _keys(parent), None))
    dialog.add_button("Close", dialog.accept, is_default=True).setFocus()
    dialog.show()


def show_about(parent: QWidget) -> None:
    dialog = Dialog("About", parent)
    icon = QLabel()
    icon.setPixmap(QApplication.windowIcon().pixmap(64))
    icon.setFixedWidth(64)
    texts = [paragraph(text) for text in _ABOUT]
    log = paragraph(f"The log is {log_path()}", "dim")
    log.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    words = column(label(f"ATC Desktop {__version__}", "heading"), *texts, log, spacing=10)
    dialog.body.addLayout(row(column(icon, None), words, spacing=18))
    dialog.add_button("Close", dialog.accept, is_default=True).setFocus()
    dialog.open_at(520)


def _picture(entry: LegendEntry) -> QLabel:
    picture = QLabel()
    picture.setPixmap(swatch(entry))
    return picture


def _table(rows: Iterable[Iterable[QWidget]]) -> QGridLayout:
    grid = QGridLayout()
    grid.setHorizontalSpacing(10)
    grid.setVerticalSpacing(4)
    for row_index, cells in enumerate(rows):
        for column_index, cell in enumerate(cells):
            grid.addWidget(cell, row_index, column_index)
    return grid


def _keys(window: QWidget) -> QGridLayout:
    """Read from the menus, so that the list cannot fall behind them."""
    menus = [menu for bar in window.findChildren(QMenuBar) for menu in bar.findChildren(QMenu)]
    actions = [(m, action) for m in menus for action in m.actions() if not action.shortcut().isEmpty()]
    pairs = []
    for menu, action in actions:
        within = f"{menu.menuAction().iconText()}: " if isinstance(menu.parent(), QMenu) else ""
        key = label(action.shortcut().toString(QKeySequence.SequenceFormat.NativeText))
        key.setAlignment(Qt.AlignmentFlag.AlignRight)
        pairs.append((key, label(within + action.iconText(), "dim")))
    height = -(-len(pairs) // _KEY_COLUMNS)
    return _table([cell for pair in pairs[index::height] for cell in pair] for index in range(height))
