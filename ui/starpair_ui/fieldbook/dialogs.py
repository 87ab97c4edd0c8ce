"""The field book's own small dialogs."""

from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from starpair.book import sections
from starpair.book.sections import Section
from starpair.notation.printing import Units
from starpair.observing.identify import Identification
from starpair_ui.widgets.basics import TextTable, button, column, label, row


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
