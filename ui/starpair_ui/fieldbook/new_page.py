"""The dialog that begins a page: what it is to find, by which method, and on which date."""

import datetime as dt

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QListWidgetItem, QWidget

from starpair.book import schema
from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.reduction.method import Goal, Method, Need
from starpair_ui.widgets.basics import HeadedList, button, column, label, row
from starpair_ui.widgets.field_box import FieldBox

_NAME = Qt.ItemDataRole.UserRole


class NewPageDialog(QDialog):
    """Arrows or a first letter choose the method, Enter leads to the date, and Enter again ends."""

    def __init__(self, parent: QWidget, method: Method | None, date: dt.date) -> None:
        super().__init__(parent)
        self.setWindowTitle("New page")
        self.methods, self._summary = HeadedList(), label(wrap=True)
        self._summary.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self._summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._note = label(role="hint", wrap=True)
        self.methods.currentRowChanged.connect(self._describe)
        self._list_methods(method or next(iter(METHODS.values())))
        self.date = FieldBox(schema.PAGE[0])
        self.date.set_texts([date.isoformat()])
        self.methods.itemActivated.connect(lambda: self.date.focus())
        self.date.finished.connect(self.accept)
        buttons = row(
            None,
            button("Cancel  Esc", self.reject),
            button("Add page  Enter", self.accept, role="primary"),
        )
        question = label("What is the page to find?", "title")
        dated = row(column(label("Date", "heading"), None), (self.date, 1))
        parts = question, (self.methods, 1), self._summary, dated, self._note, buttons
        self.setLayout(column(*parts, margin=10))
        self.resize(640, 620)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.methods.scrollToItem(
            self.methods.currentItem(), HeadedList.ScrollHint.PositionAtCenter
        )

    def _describe(self) -> None:
        self._summary.setText(self.method.summary)
        note = "The clock's date at the first reading; "
        if Need.DAYS in self.method.needs:
            self._note.setText(f"{note}the page may run on for days.")
        else:
            self._note.setText(f"{note}with a sidereal clock, that of the evening.")

    def _list_methods(self, chosen: Method) -> None:
        for goal in Goal:
            methods = [method for method in METHODS.values() if method.goal is goal]
            if methods:
                self.methods.add_heading(goal.value)
            for method in methods:
                item = QListWidgetItem(method.title, self.methods)
                item.setData(_NAME, method.name)
                if method is chosen:
                    self.methods.setCurrentItem(item)

    @property
    def method(self) -> Method:
        return METHODS[self.methods.currentItem().data(_NAME)]

    def accept(self) -> None:
        try:
            if self.date.value() is not None:
                super().accept()
                return
        except InputError:
            pass
        self.date.focus()
