"""Colours, fonts and the one dark style of scope, panels and dialogs."""

from functools import cache

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QFont, QPalette, QPen, QPixmap
from PySide6.QtWidgets import QApplication, QWidget

from atc_desktop.model.folders import RESOURCES

BACKGROUND = "#080b0f"
SECTOR = "#10161d"
LABEL_BACKGROUND = "#0c1116"
PANEL = "#141a21"
RAISED = "#1e2730"
BORDER = "#2a3541"
SELECTION = "#27496b"
COAST = "#26333f"
OUTLINE = "#4a5d6e"
FIX = "#4d5f6e"
FAINT = "#66747f"
DIM = "#8593a0"
TEXT = "#c8d1d9"
WHITE = "#ffffff"
BLUE = "#6cb6ff"
NO_FLY = "#4a86c8"
GREEN = "#4cc98a"
ADVICE = "#b6ffd9"
CONFLICT_ZONE = "#d0605c"
RED = "#ff6161"
AMBER = "#f2b445"
QUIET_AMBER = "#b08238"
RISK = "#b5a27c"
WIND = "#6f8fa8"
YELLOW = "#ece3a1"
LEVEL = "#9a6bff"
EXIT_LEVEL = "#bfa3ff"
SPEED = "#3fc1dc"

_ICON_RATIO = 2
_TICK = f'url("{(RESOURCES / "tick.svg").as_posix()}")'
_STYLE = f"""
QMenuBar, QToolBar {{ background: {PANEL}; border: none; }}
QMenuBar::item {{ padding: 4px 10px; background: transparent; }}
QMenuBar::item:selected, QToolButton:hover {{ background: {RAISED}; }}
QMenu {{ background: {RAISED}; border: 1px solid {OUTLINE}; padding: 3px 0; }}
QMenu::item {{ padding: 4px 18px 4px 8px; }}
QMenu::item:selected {{ background: {SELECTION}; color: {WHITE}; }}
QMenu::item:disabled {{ color: {FIX}; }}
QMenu::separator {{ background: {BORDER}; height: 1px; margin: 3px 0; }}
QMenu::indicator {{ width: 12px; height: 12px; left: 6px; }}
QMenu::indicator:checked {{ image: {_TICK}; }}
QToolBar {{ border-bottom: 1px solid {BORDER}; padding: 2px 6px 4px 6px; spacing: 4px; }}
QToolBar::separator {{ background: {BORDER}; width: 1px; margin: 5px 8px; }}
QToolButton {{ border: none; border-radius: 4px; padding: 4px 8px; }}
QToolButton:checked {{ background: #1d3a55; color: {BLUE}; }}
QSplitter::handle {{ background: {BORDER}; }}
QPushButton {{ background: {RAISED}; border: 1px solid {BORDER}; border-radius: 4px; padding: 4px 10px; }}
QPushButton:hover, QPushButton:focus, QPushButton:default {{ border-color: {OUTLINE}; background: {BORDER}; }}
QPushButton:disabled {{ color: {FIX}; background: transparent; }}
QPushButton#accept:enabled {{ background: #1d5a3e; border-color: #2f8a5f; color: {WHITE}; }}
QPushButton#accept:hover {{ background: #26734f; }}
QPushButton#section {{ background: transparent; border: none; color: {DIM}; font-weight: bold; }}
QPushButton#section {{ padding: 3px 0; text-align: left; }}
QPushButton#section:hover, QPushButton#section:focus {{ color: {TEXT}; }}
QPushButton#suggestion {{ text-align: left; padding: 3px 8px; }}
QLabel#clearance {{ font-size: 13px; }}
QPushButton#rating {{ padding: 4px 2px; font-size: 14px; border-color: {OUTLINE}; }}
QPushButton#rating:checked {{ background: {SELECTION}; border-color: {BLUE}; color: {WHITE}; }}
QFrame#asking {{ border-top: 1px solid {BORDER}; }}
QFrame#asking[isAsking="true"] {{ background: #17304a; border: 2px solid {BLUE}; }}
QLabel#prompt {{ color: {WHITE}; font-size: 14px; }}
QLabel#title {{ color: {WHITE}; font-size: 22px; }}
QLabel#prose {{ font-size: 15px; }}
QLabel#clock {{ color: {WHITE}; padding: 0 4px 0 8px; }}
QLabel#heading {{ color: {DIM}; font-weight: bold; }}
QLabel#faint {{ color: {FIX}; }}
QLabel#dim {{ color: {DIM}; }}
QLabel#influence:hover {{ color: {YELLOW}; background: {RAISED}; }}
QLabel#problem {{ color: {AMBER}; }}
QFrame#card, QFrame#banner {{ background: {SECTOR}; border: 1px solid {BORDER}; border-radius: 6px; }}
QFrame#banner {{ background: {RAISED}; }}
QFrame#move {{ border-top: 1px solid {BORDER}; }}
QFrame#move:hover {{ background: {RAISED}; }}
QPushButton#anyway:enabled {{ background: #5a431d; border-color: {AMBER}; color: {WHITE}; }}
QFrame#footer {{ border-top: 1px solid {BORDER}; }}
QScrollArea, QWidget#clear, QListView#rows {{ background: transparent; border: none; }}
QLineEdit#find {{ background: {BACKGROUND}; border: 1px solid {BORDER}; border-radius: 4px; padding: 3px; }}
QLineEdit#find:focus {{ border-color: {OUTLINE}; }}
QSlider {{ min-height: 18px; }}
QSlider::groove:horizontal {{ height: 3px; background: {BORDER}; border-radius: 1px; }}
QSlider::sub-page:horizontal {{ background: {OUTLINE}; border-radius: 1px; }}
QSlider::handle:horizontal {{ background: {TEXT}; width: 13px; margin: -5px 0; border-radius: 6px; }}
QSlider::handle:horizontal:focus, QSlider::handle:horizontal:hover {{ background: {WHITE}; }}
QSlider::handle:horizontal:disabled {{ background: {BORDER}; }}
QCheckBox::indicator {{ width: 12px; height: 12px; border: 1px solid {OUTLINE}; border-radius: 3px; }}
QCheckBox::indicator:checked {{ background: {BORDER}; image: {_TICK}; }}
QCheckBox::indicator:focus {{ border-color: {TEXT}; }}
QScrollBar:vertical {{ background: transparent; width: 8px; }}
QScrollBar::handle:vertical {{ background: {BORDER}; border-radius: 3px; min-height: 24px; margin: 1px; }}
QScrollBar::add-line:vertical, QScrollBar::sub-line:vertical {{ height: 0; }}
QScrollBar::add-page:vertical, QScrollBar::sub-page:vertical {{ background: transparent; }}
QProgressBar {{ background: {BACKGROUND}; border: none; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {GREEN}; border-radius: 3px; }}
QToolTip {{ background: {RAISED}; color: {TEXT}; border: 1px solid {BORDER}; padding: 4px; }}
"""


@cache
def colour(hex_code: str, opacity: float = 1.0) -> QColor:
    result = QColor(hex_code)
    result.setAlphaF(opacity)
    return result


@cache
def pen(hex_code: str, opacity: float = 1.0, width: float = 1.0, dashes: tuple[float, ...] = ()) -> QPen:
    result = QPen(colour(hex_code, opacity), width)
    result.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if dashes:
        result.setCapStyle(Qt.PenCapStyle.FlatCap)
        result.setDashPattern(dashes)
    return result


@cache
def mono(pixels: int = 12) -> QFont:
    font = QFont(["DejaVu Sans Mono", "Menlo", "Consolas", "Liberation Mono", "monospace"])
    font.setStyleHint(QFont.StyleHint.Monospace)
    font.setPixelSize(pixels)
    return font


def bold(font: QFont, is_bold: bool) -> QFont:
    font.setBold(is_bold)
    return font


def set_text_colour(widget: QWidget, hex_code: str) -> None:
    """Colour a widget's text. A style sheet is slow to set, so it is left alone if it is right."""
    if widget.styleSheet() != (sheet := f"color: {hex_code}"):
        widget.setStyleSheet(sheet)


def blank_icon(size: QSize) -> QPixmap:
    """A clear image to draw an icon on, fine enough for any screen."""
    image = QPixmap(size * _ICON_RATIO)
    image.setDevicePixelRatio(_ICON_RATIO)
    image.fill(Qt.GlobalColor.transparent)
    return image


def apply_theme(application: QApplication) -> None:
    application.setStyle("Fusion")
    application.styleHints().setColorScheme(Qt.ColorScheme.Dark)
    role, palette = QPalette.ColorRole, QPalette(QColor(RAISED), QColor(PANEL))
    texts = (role.WindowText, role.Text, role.ButtonText)
    for roles, hex_code in (
        (texts, TEXT),
        ((role.Base, role.AlternateBase), BACKGROUND),
        ((role.Highlight, role.Accent), SELECTION),
        ((role.HighlightedText,), WHITE),
        ((role.PlaceholderText,), DIM),
    ):
        for each in roles:
            palette.setColor(each, QColor(hex_code))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(FIX))
    application.setPalette(palette)
    font = application.font()
    font.setPixelSize(12)
    application.setFont(font)
    application.setStyleSheet(_STYLE)
