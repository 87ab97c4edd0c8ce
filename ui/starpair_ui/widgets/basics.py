"""Small makers for labels, buttons, layouts and tables. Users' text is never taken as markup."""

from collections.abc import Callable, Iterable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QAbstractItemView,
    QBoxLayout,
    QCheckBox,
    QDialog,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QListWidget,
    QListWidgetItem,
    QMessageBox,
    QSizePolicy,
    QTableView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from starpair_ui.look.red_filter import darken
from starpair_ui.widgets.key_caps import KeyButton, KeyCap, KeyCheckBox, with_key

# In a row or column: a widget or layout, one with its stretch factor, or None for a spring.
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """Roles: hint, heading, large, title, result, warning."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setProperty("role", role)
    widget.setWordWrap(wrap)
    if wrap:  # or one long word would hold the window open
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        widget.setSizePolicy(policy)
    return widget


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Change a property on which the style sheet depends."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        # A widget that is not styled yet will be before it is shown.
        if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
            widget.style().unpolish(widget)
            widget.style().polish(widget)


def set_shown(widget: QWidget, shown: bool = True) -> None:
    """`setVisible` for a part of something that is still being built. Showing styles a widget at
    once, and from then on again at each new parent, so it is left out where it changes nothing."""
    if not shown or widget.isHidden():
        widget.setVisible(shown)


def literal(text: str) -> str:
    """For menus, tabs and buttons, where a lone & would vanish into an underline."""
    return text.replace("&", "&&")


def button(text: str, act: Callable[[], object], key: str = "", role: str = "") -> KeyButton:
    """A button with its `key` as a cap; the key works while the button is visible. A key that is
    bound elsewhere is shown by writing it after two spaces: "Close  Esc"."""
    widget = KeyButton(text, key)
    widget.setProperty("role", role)
    widget.setAutoDefault(False)
    if key:  # a button's own shortcut waits a tenth of a second, and the next key would overtake it
        QShortcut(QKeySequence(key), widget).activated.connect(widget.click)
    widget.clicked.connect(lambda: act())
    return widget


def key_label(text: str, key: str, role: str = "") -> QWidget:
    """A label with a key cap after it."""
    widget = panel(row(label(text, role), KeyCap(key), None), "clear")
    widget.setToolTip(with_key(text, key))
    return widget


def _filled(layout: QBoxLayout, parts: Iterable[Part], margin: int, spacing: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QWidget):
            layout.addWidget(item, stretch)
        else:
            layout.addLayout(item, stretch)
    return layout


def row(*parts: Part, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, margin, spacing)


def column(*parts: Part, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing)


def panel(layout: QLayout, role: str = "") -> QFrame:
    """A widget around a layout. Roles: card, banner."""
    frame = QFrame()
    frame.setProperty("role", role)
    frame.setLayout(layout)
    return frame


def tidy_table(view: QTableView) -> None:
    """Whole rows selected, nothing edited in place, and Tab leads out of the table."""
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    view.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    view.setTabKeyNavigation(False)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.verticalHeader().hide()
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 9)
    view.horizontalHeader().setStretchLastSection(True)
    view.horizontalHeader().setHighlightSections(False)
    view.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)


class TextTable(QTableWidget):
    """A read-only table of texts."""

    def __init__(self) -> None:
        super().__init__()
        tidy_table(self)

    def fill(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.setColumnCount(len(header))
        self.setHorizontalHeaderLabels(list(header))
        self.setRowCount(len(rows))
        for r, cells in enumerate(rows):
            for c, text in enumerate(cells):
                self.setItem(r, c, QTableWidgetItem(text))
        for c in range(len(header) - 1):  # the last takes what is left
            self.resizeColumnToContents(c)
            self.setColumnWidth(c, self.columnWidth(c) + 10)
        if header:  # Qt 6.8 crashes on a column that is not there
            self.horizontalHeader().setSectionResizeMode(
                len(header) - 1, QHeaderView.ResizeMode.ResizeToContents
            )


def check_box(text: str, key: str) -> QCheckBox:
    widget = KeyCheckBox(text, key)
    QShortcut(QKeySequence(key), widget).activated.connect(widget.click)
    return widget


class HeadedList(QListWidget):
    """A list in groups, whose headings cannot be chosen."""

    def __init__(self) -> None:
        super().__init__()
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def add_heading(self, text: str) -> None:
        item, font = QListWidgetItem(text, self), self.font()
        font.setBold(True)
        item.setFont(font)
        item.setFlags(Qt.ItemFlag.NoItemFlags)


def share_key(dialog: QDialog, key: str) -> None:
    """Let a key of the main window's menus work in one of its dialogs too."""
    parent = dialog.parentWidget()
    actions = parent.window().findChildren(QAction) if parent else []
    dialog.addActions([action for action in actions if action.shortcut() == QKeySequence(key)])


def run_dialog(dialog: QDialog) -> bool:
    """Whether it was accepted. Its fields can be read until the event loop next runs."""
    darken(dialog)
    for key in ("F1", "Shift+F1", "F12"):
        share_key(dialog, key)
    accepted = bool(dialog.exec())
    dialog.deleteLater()
    return accepted


def ask(parent: QWidget | None, text: str, *answers: str) -> str | None:
    """Show a message; returns the answer chosen, or None for Escape. The first is the default."""
    box = QMessageBox(parent)
    box.setWindowTitle("Starpair")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    close = box.addButton("Cancel" if answers else "Close", QMessageBox.ButtonRole.RejectRole)
    box.setDefaultButton(buttons[0] if buttons else close)
    run_dialog(box)
    return next(
        (a for a, b in zip(answers, buttons, strict=True) if b is box.clickedButton()), None
    )
