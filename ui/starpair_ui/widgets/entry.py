"""One box to type in, with the keys that an observer in the dark relies on."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QFocusEvent, QHideEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem

Suggest = Callable[[str], Sequence[str]]
_COMMAND = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
_FEWEST_TO_COMPLETE = 3  # characters; fewer are more likely a stray face than a star's name
# On Linux a text box takes these with Ctrl for Emacs's editing, which would hide the window's.
_LEFT_TO_THE_WINDOW = (Qt.Key.Key_B, Qt.Key.Key_D, Qt.Key.Key_E, Qt.Key.Key_F, Qt.Key.Key_K)
_STEPS: dict[int, int] = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


class Suggestions(QListWidget):
    """Names below a box. It is a child of the window and not a pop-up, which would take the
    keyboard and so swallow the key that stamps the time."""

    def __init__(self, entry: QLineEdit, names: Sequence[str]) -> None:
        window = entry.window()
        super().__init__(window)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.addItems(list(names))
        self.ensurePolished()
        top = entry.mapTo(window, QPoint())
        below = top.y() + entry.height()
        wanted, room_below = self.sizeHintForRow(0) * len(names) + 6, window.height() - below
        downward = wanted < room_below or room_below > top.y()
        width = min(max(entry.width(), self.sizeHintForColumn(0) + 22), window.width())
        self.resize(width, min(wanted, room_below if downward else top.y()))
        self.move(
            min(top.x(), window.width() - width), below if downward else top.y() - self.height()
        )
        self.show()
        self.raise_()


class Entry(QLineEdit):
    """Enter accepts, Escape takes back what is not yet accepted, ↑ and ↓ move between fields.

    `suggest` offers completions, chosen with ↓. The first is chosen already only if what was
    typed does not stand as it is (`stands`), so a full name is never replaced.
    """

    entered = Signal()
    left = Signal()
    reverted = Signal()
    stepped = Signal(int)
    focused = Signal()
    picked = Signal(str)  # from the list

    def __init__(
        self, suggest: Suggest | None = None, stands: Callable[[str], bool] | None = None
    ) -> None:
        super().__init__()
        self.shortcuts: dict[str, Callable[[], bool]] = {}  # by character; true if it was used
        self.suggestions: Suggestions | None = None
        self._suggest, self._stands = suggest, stands
        self.textEdited.connect(self._offer)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, plain, offered = event.key(), not event.modifiers() & _COMMAND, self.suggestions
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and plain:
            self._take(offered.currentItem() if offered else None)
            self.entered.emit()
        elif key == Qt.Key.Key_Escape and offered:
            self.withdraw()
        elif key == Qt.Key.Key_Escape and self.isModified():
            self.reverted.emit()
        elif key in _STEPS and plain and offered:
            offered.setCurrentRow(
                max(min(offered.currentRow() + _STEPS[key], offered.count() - 1), -1)
            )
        elif key in _STEPS and plain:
            self.stepped.emit(_STEPS[key])
        elif key == Qt.Key.Key_Space and event.isAutoRepeat():
            event.accept()  # it is still held from a stamp in the box before
        elif not (event.text() in self.shortcuts and self.shortcuts[event.text()]()):
            super().keyPressEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Keeps the box from claiming the window's keys. Only the box with the focus is watched:
        with `event` overridden, every box would pass hundreds of events through Python."""
        # A box with nothing of its own to undo leaves Ctrl+Z to the book.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            history = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
            if not self.isModified() and any(event.matches(keys) for keys in history):
                return True
            if event.modifiers() & _COMMAND and event.key() in _LEFT_TO_THE_WINDOW:
                return True
        return False

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.installEventFilter(self)
        super().focusInEvent(event)
        self.focused.emit()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.removeEventFilter(self)
        super().focusOutEvent(event)
        if not (self.suggestions and self.suggestions.underMouse()):
            self.withdraw()
            self.left.emit()

    def hideEvent(self, event: QHideEvent) -> None:
        self.withdraw()

    def _offer(self, text: str) -> None:
        self.withdraw()
        names = list(self._suggest(text)) if self._suggest else []
        if names and names != [text]:
            needs_one = self._stands and not self._stands(text)
            self.show_list(names, 0 if needs_one and len(text) >= _FEWEST_TO_COMPLETE else -1)

    def show_list(self, names: Sequence[str], chosen: int) -> None:
        self.suggestions = Suggestions(self, names)
        self.suggestions.setCurrentRow(chosen)
        self.suggestions.itemClicked.connect(self._click)

    def withdraw(self) -> None:
        if self.suggestions:
            self.suggestions.hide()
            self.suggestions.deleteLater()
        self.suggestions = None

    def _take(self, item: QListWidgetItem | None) -> None:
        if item:
            self.setText(item.text())
            self.setCursorPosition(0)
        self.withdraw()
        if item:
            self.picked.emit(item.text())

    def _click(self, item: QListWidgetItem) -> None:
        self._take(item)
        self.entered.emit()
