"""The file's columns side by side, where the user says what each is and how it is written."""

from collections.abc import Collection, Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QScrollArea, QWidget

from starpair.exchange.column_headings import roles
from starpair.exchange.qualifiers import words_matter
from starpair.exchange.questions import LEAVE_OUT, Asker, readings_of
from starpair.exchange.source_tables import Source
from starpair.reduction.method import Table
from starpair_ui.exchange.dialog_controls import caption, chooser, refill
from starpair_ui.widgets.basics import column, label, panel, restyle, row

_SAMPLE_LENGTH = 20


class ColumnCard(QWidget):
    """One column: its heading, a sample, what it is taken for, and its unit or notation."""

    answered = Signal(str, str)

    def __init__(self, asker: Asker, index: int, table: Table, taken: str) -> None:
        super().__init__()
        sheet, self.subject = asker.sheet, asker.column_subject(index)
        self._table, self._taken = table, taken
        self._title = (sheet.header[index] or f"Column {index + 1}").replace("\n", " ")
        names = ((f.label.removesuffix(" circle"), key) for key, f in roles(table).items())
        self.role, self.notation = chooser([("(left out)", ""), *names]), chooser()
        self.role.setAccessibleName(f"Column {index + 1}")
        self.notation.setAccessibleName(f"Unit or notation of column {index + 1}")
        self.role.setMinimumContentsLength(11)
        self.role.activated.connect(self._choose_role)
        self.notation.activated.connect(self._choose_notation)
        self._name = label(role="heading")
        self._name.setToolTip(f"Column {index + 1}")
        cells = (cell for line in sheet.lines for cell in line.cells[index : index + 1])
        sample = next(filter(None, cells), "(empty)")[:_SAMPLE_LENGTH].replace("\n", " ")
        parts = (self._name, label(sample, "hint"), self.role, self.notation)
        self.setLayout(column(*parts, None, spacing=1))
        policy = self.notation.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.notation.setSizePolicy(policy)
        self.show_answer(taken, "", asked=False)

    def show_answer(self, role: str, answer: str, asked: bool) -> None:
        self.role.setCurrentIndex(self.role.findData(role))
        field = roles(self._table).get(role)
        ways = readings_of(field) if field and words_matter(field) else []
        # The list above already names the role.
        named = ((way.words.rpartition(": ")[2], way.value) for way in ways if len(ways) > 1)
        choices = [("As in the file", ""), *named]
        refill(self.notation, choices, answer)
        self.notation.setVisible(len(choices) > 1)
        self.notation.setToolTip(self.notation.currentText())
        title = self._title[:_SAMPLE_LENGTH]
        self._name.setText(f"? {title}" if asked else title)
        restyle(self._name, "role", "warning" if asked else "heading")

    def _choose_role(self) -> None:
        role = self.role.currentData()
        # Back at the first role, the file's own heading counts again, with its unit.
        self.answered.emit(self.subject, "" if role and role == self._taken else role or LEAVE_OUT)

    def _choose_notation(self) -> None:
        if notation := self.notation.currentData():
            self.answered.emit(self.subject, notation)
        else:
            self._choose_role()


class ColumnStrip(QScrollArea):
    answered = Signal(str, str)  # the subject, and the answer or "" to take it back

    def __init__(self) -> None:
        super().__init__()
        self.cards: list[ColumnCard] = []
        self.caption = caption("&Columns of the file: what each is, and how it is written", self)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def boxes(self) -> list[QComboBox]:
        """In the order of the Tab key."""
        return [card.role for card in self.cards] + [card.notation for card in self.cards]

    def show_columns(self, source: Source, table: Table, taken: Sequence[str]) -> None:
        asker = Asker(source, source.sheets[0], {})
        self.cards = [ColumnCard(asker, k, table, role) for k, role in enumerate(taken)]
        for card in self.cards:
            card.answered.connect(self.answered)
        strip = panel(row(*self.cards, None))
        if old := self.takeWidget():
            old.hide()
            old.deleteLater()  # not at once: one of its lists may be sending the change
        self.setWidget(strip)
        bar = self.horizontalScrollBar().sizeHint().height()
        self.setFixedHeight(strip.sizeHint().height() + bar)
        if self.cards:
            self.caption.setBuddy(self.cards[0].role)

    def show_answers(
        self, taken: Sequence[str], answers: Mapping[str, str], asked: Collection[str]
    ) -> None:
        for card, role in zip(self.cards, taken, strict=True):
            card.show_answer(role, answers.get(card.subject, ""), card.subject in asked)
