"""Choosing the page, and the table within it."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QTabBar

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.reduction.method import Table
from starpair.reduction.reducer import ReducedPage


def _method_title(name: object) -> str:
    try:
        return METHODS.find(name).title
    except InputError:
        return "cannot be read"


class PageChooser(QComboBox):
    def __init__(self) -> None:
        super().__init__()
        self._titles: list[str] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMaxVisibleItems(20)

    def show_pages(self, book: Book, page: ReducedPage) -> None:
        """The other pages are listed as written, so that none need be reduced for it."""
        titles = [
            f"Page {n}:  {s.data.get('date', '')}  {_method_title(s.data.get('method'))}"
            for n, s in enumerate(book.pages, 1)
        ]
        titles[page.number - 1] = f"Page {page.number}:  {page.date_text}  {page.listed_title}"
        if titles != self._titles:
            self._titles = titles
            self.clear()
            self.addItems(titles)
        self.setCurrentIndex(page.number - 1)


class TableChooser(QTabBar):
    def __init__(self) -> None:
        super().__init__(drawBase=False, expanding=False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def show_tables(self, tables: Sequence[Table], index: int) -> None:
        names = [table.label for table in tables]
        with QSignalBlocker(self):
            if names != [self.tabText(k) for k in range(self.count())]:
                while self.count():
                    self.removeTab(0)
                for name in names:
                    self.addTab(name)
            self.setCurrentIndex(index)
        self.setVisible(len(names) > 1)
