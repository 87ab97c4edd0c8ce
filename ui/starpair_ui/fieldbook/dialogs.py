"""The field book's own small dialogs."""

import datetime as dt

from PySide6.QtWidgets import QDialog, QListWidget, QPlainTextEdit, QWidget

from starpair.book import schema, sections
from starpair.book.sections import Section
from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.notation.printing import Units
from starpair.observing.identify import Identification
from starpair.reduction.method import Method
from starpair_ui.widgets.basics import TextTable, button, column, label, row
from starpair_ui.widgets.field_box import FieldBox


class NewPageDialog(QDialog):
    """Arrows or a first letter choose the method, Enter leads to the date, and Enter again ends."""

    def __init__(self, parent: QWidget, method: Method | None, date: dt.date) -> None:
        super().__init__(parent)
        self.setWindowTitle("New page")
        self.methods, self._summary = QListWidget(), label(role="hint", wrap=True)
        self.methods.addItems([each.title for each in METHODS.values()])
        self.date = FieldBox(schema.PAGE[0])
        self.date.set_texts([date.isoformat()])
        self.methods.currentRowChanged.connect(lambda: self._summary.setText(self.method.summary))
        self.methods.setCurrentRow(list(METHODS.values()).index(method) if method else 0)
        self.methods.itemActivated.connect(lambda: self.date.focus())
        self.date.finished.connect(self.accept)
        buttons = row(
            None,
            button("Cancel  Esc", self.reject),
            button("Add page  Enter", self.accept, role="primary"),
        )
        note = label(
            "Sidereal clock: the date of the evening. Others: their date at the first reading.",
            "hint",
            wrap=True,
        )
        dated = row(column(label("Date", "heading"), None), (self.date, 1))
        self.setLayout(column((self.methods, 1), self._summary, dated, note, buttons, margin=10))
        self.resize(620, 600)

    @property
    def method(self) -> Method:
        return list(METHODS.values())[self.methods.currentRow()]

    def accept(self) -> None:
        try:
            if self.date.value() is not None:
                super().accept()
        except InputError:
            self.date.focus()


class IdentifyDialog(QDialog):
    """The stars that fit a row's readings; Enter writes the chosen one into the row."""

    def __init__(self, parent: QWidget, found: Identification, units: Units) -> None:
        super().__init__(parent)
        self.setWindowTitle("Which star was that?")
        self.table = TextTable()
        self.table.fill(
            ["Star", "Magnitude", "Off by", "Azimuth", "Zenith distance"],
            [
                [
                    c.star.name,
                    f"{c.star.magnitude:.1f}",
                    units.angle(c.miss_rad, 0),
                    units.azimuth(c.azimuth_rad, -1),
                    units.angle(c.zenith_distance_rad, -1),
                ]
                for c in found.candidates
            ],
        )
        self.table.selectRow(0)
        self.table.activated.connect(self.accept)
        buttons = row(
            None,
            button("Cancel  Esc", self.reject),
            button("Use this star  Enter", self.accept, role="primary"),
        )
        self.setLayout(
            column(
                label(f"{found.basis}. The likeliest is first.", wrap=True),
                self.table,
                buttons,
                margin=10,
            )
        )
        self.resize(640, 360)


class PageTextDialog(QDialog):
    """A page as the file has it, for mending one that cannot be read."""

    def __init__(self, parent: QWidget, section: Section) -> None:
        super().__init__(parent)
        self.setWindowTitle("The page as text")
        self.section = section
        self.editor = QPlainTextEdit()
        self.editor.setPlainText(section.text)
        self.editor.setTabChangesFocus(True)
        self.editor.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self._problem = label(sections.read_page(section.text).error, "warning", wrap=True)
        buttons = row(
            None,
            button("Cancel  Esc", self.reject),
            button("Keep", self.accept, "Ctrl+Return", "primary"),
        )
        self.setLayout(column((self.editor, 1), self._problem, buttons, margin=10))
        self.resize(1100, 560)

    def accept(self) -> None:
        self.section = sections.read_page(self.editor.toPlainText())
        self._problem.setText(self.section.error)
        if not self.section.error:
            super().accept()
