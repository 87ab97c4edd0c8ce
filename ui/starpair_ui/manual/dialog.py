"""The manual's window: contents or search results on the left, the page on the right."""

from PySide6.QtCore import QEvent, QObject, Qt, QUrl
from PySide6.QtGui import QKeyEvent, QShortcut, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from starpair_ui.manual.pages import HOME, Manual, resolve
from starpair_ui.manual.view import PageView
from starpair_ui.widgets.basics import button, column, label, row, share_key

KEYS_PAGE = "keys"
_PLACE = Qt.ItemDataRole.UserRole
_HINT = "F6 goes between the list and the page. On the page, Tab picks a link and Enter follows it."
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class ManualDialog(QDialog):
    def __init__(self, parent: QWidget, manual: Manual, place: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Starpair manual")
        self.manual, self.place = manual, place
        self._behind: list[tuple[str, int]] = []  # places left, and how far each was scrolled
        self._is_at_best_match = False
        self.search = QLineEdit(placeholderText="Search the manual (Ctrl+F)")
        self.list, self.view = QListWidget(), PageView(manual)
        self.list.setWordWrap(True)
        self.list.setSpacing(3)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.note = label(_HINT, "hint", wrap=True)
        self.note.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.back_button = button("Back", self.back, "Alt+Left")
        self.contents_button = button("Contents", self.show_contents, "Alt+Home")
        self.keys_button = button("Keys  F1", self.show_keys)
        side = column(row(self.back_button, self.contents_button), self.search, (self.list, 1))
        foot = row((self.note, 1), self.keys_button, button("Close  Esc", self.reject))
        self.setLayout(column((row((side, 1), (self.view, 3)), 1), foot, margin=8))
        screen = self.screen().availableGeometry()
        self.resize(
            min(self.font().pixelSize() * 90, screen.width() - 30),
            min(self.font().pixelSize() * 64, screen.height() - 60),
        )
        self._connect()
        self._fill_list()

    def _connect(self) -> None:
        self.view.anchorClicked.connect(self.follow)
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self.view.setFocus)
        self.search.installEventFilter(self)
        self.list.currentItemChanged.connect(self._choose)
        self.list.itemClicked.connect(self._choose)
        self.list.itemActivated.connect(lambda: self.view.setFocus())
        QShortcut("Ctrl+F", self).activated.connect(self._focus_search)
        QShortcut("F6", self).activated.connect(self._switch_focus)
        share_key(self, "F9")  # a star does not wait for the manual

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self.view.page is None:  # only now is the page's width known
            self._show(self.place if self._has(self.place) else HOME)
            self.view.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Arrows in the search box walk through what was found."""
        is_press = event.type() == QEvent.Type.KeyPress
        if is_press and isinstance(event, QKeyEvent) and event.key() in _LIST_KEYS:
            QApplication.sendEvent(self.list, event)
            return True
        return super().eventFilter(watched, event)

    # Moving about

    def go_to(self, place: str) -> None:
        self._is_at_best_match = False
        if place != self.place:
            self._behind.append((self.place, self.view.scrolled_px))
        self._show(place)

    def follow(self, url: QUrl) -> None:
        place = resolve(self.place.partition("#")[0], url.toString())
        if place and self._has(place):
            self.go_to(place)
        else:
            self.note.setText(f"This leads out of the manual, and is not opened: {url.toString()}")

    def back(self) -> None:
        if self._behind:
            place, scrolled_px = self._behind.pop()
            self._is_at_best_match = False
            self.view.setFocus()  # the button may be about to lose it
            self._show(place)
            self.view.scroll_to(scrolled_px)

    def show_keys(self) -> None:
        self.go_to(KEYS_PAGE)
        self.view.setFocus()

    def show_contents(self) -> None:
        self.search.clear()
        self.list.setFocus()

    def _has(self, place: str) -> bool:
        return place.partition("#")[0] in self.manual.pages

    def _show(self, place: str) -> None:
        self.place = place
        self.back_button.setEnabled(bool(self._behind))
        if not self._has(place):
            self.note.setText(f"The manual's files are missing from {self.manual.folder}")
            return
        path, _, anchor = place.partition("#")
        self.view.show_page(self.manual.pages[path], anchor, self.search.text().split())
        self.note.setText(_HINT)
        self._mark_in_list()

    def _focus_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _switch_focus(self) -> None:
        (self.list if self.view.hasFocus() else self.view).setFocus()

    # The list

    def _fill_list(self) -> None:
        if query := self.search.text().strip():
            entries = {
                f"{page.path}#{section.anchor}": (
                    page.title if section is page.sections[0] else f"{page.title} › {section.title}"
                )
                for page, section in self.manual.search(query)
            }
        else:
            entries = {page.path: page.title for page in self.manual.contents()}
        self.list.blockSignals(True)
        self.list.clear()
        for place, title in entries.items():
            QListWidgetItem(title, self.list).setData(_PLACE, place)
        if not entries:
            QListWidgetItem("Nothing found", self.list).setFlags(Qt.ItemFlag.NoItemFlags)
        self.list.blockSignals(False)

    def _mark_in_list(self) -> None:
        wanted = (self.place, self.place.partition("#")[0])
        rows = (k for k in range(self.list.count()) if self.list.item(k).data(_PLACE) in wanted)
        self.list.blockSignals(True)
        self.list.setCurrentRow(next(rows, -1))
        self.list.blockSignals(False)

    def _search(self, query: str) -> None:
        """The best match is shown while typing. All the letters of a query are one step back."""
        self._fill_list()
        best = self.list.item(0).data(_PLACE) if len(query.strip()) > 1 else None
        if not best:
            self.view.setExtraSelections([])
            self._mark_in_list()
        elif self._is_at_best_match:
            self._show(best)
        else:
            self.go_to(best)
            self._is_at_best_match = True

    def _choose(self, item: QListWidgetItem | None) -> None:
        if item and (place := item.data(_PLACE)):
            self.go_to(place)
