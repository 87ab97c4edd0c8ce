"""Putting a mode and a size of type into effect for the whole application."""

from dataclasses import asdict
from string import Template

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QCursor, QFont, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QApplication, QProxyStyle, QStyle, QStyleOption, QWidget

import starpair_data
from starpair_ui.look import red_filter
from starpair_ui.look import theme as themes
from starpair_ui.look.theme import Theme

TYPE_SIZES_PX = {"normal": 13, "large": 15, "larger": 17}
_Role = QPalette.ColorRole


class _PlainStyle(QProxyStyle):
    """Fusion without its coloured pictures, which would show white at night."""

    def standardIcon(
        self,
        icon: QStyle.StandardPixmap,
        option: QStyleOption | None = None,
        widget: QWidget | None = None,
    ) -> QIcon:
        original = super().standardIcon(icon, option, widget)
        return _reddened(original) if themes.current().is_night else original


def _reddened(icon: QIcon) -> QIcon:
    pixmap = icon.pixmap(32, 32)
    if not pixmap.isNull():
        with QPainter(pixmap) as painter:
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceIn)
            painter.fillRect(pixmap.rect(), QColor(themes.NIGHT.dim))
    return QIcon(pixmap)


def application() -> QApplication:
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    return app


def apply_look(mode: str = "day", size: str = "normal") -> None:
    """Unknown names, as an old settings file may hold, give the defaults."""
    app, state = application(), themes.state()
    theme = state.theme = themes.THEMES.get(mode, themes.DAY)
    pixels = TYPE_SIZES_PX.get(size, TYPE_SIZES_PX["normal"])
    if not app.property("styled"):
        app.setProperty("styled", True)
        app.setStyle(_PlainStyle("Fusion"))
        app.focusChanged.connect(red_filter.cover)
    # The system's own file and print dialogs cannot be made red.
    app.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs, theme.is_night)
    font = QFont(themes.font_family())
    font.setPixelSize(pixels)
    app.setFont(font)
    app.setPalette(_palette(theme))
    sizes = {"small": pixels - 1, "large": round(pixels * 1.4), "huge": pixels * 2}
    names = asdict(theme) | {name: f"{value}px" for name, value in sizes.items()}
    sheet = Template(starpair_data.STYLE_SHEET.read_text("utf-8")).safe_substitute(names)
    sheet = f"QWidget {{ font-size: {pixels}px; }}\n{sheet}"
    if sheet != app.styleSheet():  # setting it restyles every widget, which is slow
        app.setStyleSheet(sheet)
    while app.overrideCursor() is not None:
        app.restoreOverrideCursor()
    if theme.is_night:
        app.setOverrideCursor(_red_cursor())
        red_filter.cover(None, app.focusWidget())
    state.changed.emit()


def _palette(theme: Theme) -> QPalette:
    palette = QPalette(QColor(theme.text))
    for role in _Role:
        if role not in (_Role.NColorRoles, _Role.NoRole):
            palette.setColor(role, QColor(theme.text))
    for colour, roles in (
        (theme.window, (_Role.Window, _Role.AlternateBase)),
        (theme.line, (_Role.Light, _Role.Midlight, _Role.Mid, _Role.Dark, _Role.Shadow)),
        (theme.base, (_Role.Base, _Role.Button, _Role.ToolTipBase)),
        (theme.accent, (_Role.Highlight, _Role.Accent, _Role.Link, _Role.LinkVisited)),
        (theme.on_accent, (_Role.HighlightedText,)),
        (theme.dim, (_Role.PlaceholderText,)),
    ):
        for role in roles:
            palette.setColor(role, QColor(colour))
    return palette


def _red_cursor() -> QCursor:
    pixmap = QPixmap(24, 24)
    pixmap.fill(Qt.GlobalColor.transparent)
    outline = [(1, 1), (1, 18), (5.5, 14), (9, 22), (12, 20.5), (8.5, 13), (14, 13)]
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(QColor(themes.NIGHT.dim))
        painter.drawPolygon([QPointF(x, y) for x, y in outline])
    return QCursor(pixmap, 1, 1)
