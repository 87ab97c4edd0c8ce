"""Adding the user's own stars to the book, with the table's open questions answered in place."""

import datetime as dt
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QPlainTextEdit, QWidget

from starpair.errors import InputError
from starpair.exchange.star_columns import StarQuestion
from starpair.exchange.star_file import Column, read_columns
from starpair.exchange.star_table import ImportedStars, import_stars, summary
from starpair.observing.session import Session
from starpair_ui.exchange.dialog_controls import chooser, say
from starpair_ui.widgets.basics import button, column, label, row
from starpair_ui.widgets.files import choose_to_open

_PURPOSE = (
    "Add stars from a table, such as a Gaia or SIMBAD export in VOTable, FITS, ECSV or CSV. "
    "They are kept in this book, for its rows, plans and the simulator."
)
_PATTERNS = "Star tables (*.vot *.xml *.fits *.fit *.ecsv *.csv *.tsv *.gz);;All files (*)"


class OwnStarsDialog(QDialog):
    """The book changes only on Add or Remove. `boxes` has the answers, by the questions' keys."""

    def __init__(self, parent: QWidget | None, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle("Own stars")
        self.session, self._year = session, dt.date.today().year
        self.boxes: dict[str, QComboBox | QLineEdit] = {}
        self._asked: list[QWidget] = []
        self._columns: list[Column] = []
        self._name = ""
        self._imported: ImportedStars | None = None
        self._questions = column()
        self.status = label(wrap=True)
        stars = session.setup.stars
        self.report = QPlainTextEdit("\n".join(summary(stars, self._year)), readOnly=True)
        self.report.setAccessibleName("Report")
        self.report.setTabChangesFocus(True)
        self.add = button("Add to the book", self._add, "Alt+A", "primary")
        self.add.setEnabled(False)
        self.remove = button("Remove all own stars", self._remove, "Alt+R")
        self.remove.setEnabled(session.book.get(("stars",)) is not None)
        choose = button("Choose a table…", self._choose, "Alt+O")
        buttons = row(choose, self.remove, None, self.add, button("Close", self.reject))
        parts = label(_PURPOSE, wrap=True), self._questions, self.status, (self.report, 1)
        self.setLayout(column(*parts, buttons, margin=14, spacing=10))
        choose.setFocus()
        self.resize(820, 520)

    def load(self, path: Path) -> None:
        for widget in self._asked:
            widget.hide()
            widget.deleteLater()
        self.boxes, self._asked, self._name = {}, [], path.name
        try:
            self._columns = read_columns(path)
        except InputError as error:
            self._show(None, f"{path.name} {error}")
        else:
            self._try()

    def _choose(self) -> None:
        if path := choose_to_open(self, "Table of stars", self.session.folder, _PATTERNS):
            self.load(path)

    def _try(self) -> None:
        texts = {
            key: box.currentData() if isinstance(box, QComboBox) else box.text().strip()
            for key, box in self.boxes.items()
        }
        answers = {key: text for key, text in texts.items() if text}
        try:
            found = import_stars(self._columns, self._name, self.session.book, answers, self._year)
        except StarQuestion as question:
            self._show(None, f"{self._name} needs an answer to the question above.")
            self._ask(question)
        except InputError as error:
            self._show(None, f"{self._name}: {error}")
        else:
            self._show(found, f"Stars to add from {self._name}: {found.count}")

    def _show(self, imported: ImportedStars | None, status: str) -> None:
        self._imported = imported
        self.add.setEnabled(imported is not None)
        self.report.setPlainText("\n".join(imported.report) if imported else "")
        say(self.status, status, bad=imported is None)

    def _ask(self, question: StarQuestion) -> None:
        if question.key not in self.boxes:
            box: QComboBox | QLineEdit
            if question.choices:
                box = chooser([("Choose…", ""), *((w, k) for k, w in question.choices.items())])
                box.activated.connect(self._try)
            else:
                box = QLineEdit(placeholderText="a number, then Enter")
                box.editingFinished.connect(self._try)
            box.setAccessibleName(question.text)
            box.setFixedWidth(330)
            line = QWidget()
            line.setLayout(row((label(question.text, wrap=True), 1), box))
            self._questions.addWidget(line)
            self._asked.append(line)
            self.boxes[question.key] = box
            line.show()
            box.setFocus()

    def _add(self) -> None:
        self._try()  # an answer may have been typed and not confirmed
        if self._imported:
            self.session.edit(self._imported.book)
            self.accept()

    def _remove(self) -> None:
        self.session.edit(self.session.book.removed(("stars",)))
        self.accept()
