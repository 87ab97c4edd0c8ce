"""What the import cannot tell from the file, each question with its list of answers."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QComboBox, QLabel, QScrollArea

from starpair.exchange.questions import Question
from starpair.notation.numbers import quoted
from starpair_ui.exchange.dialog_controls import caption, chooser, refill
from starpair_ui.widgets.basics import column, label, panel, restyle, row

_TALLEST = 190  # pixels; more questions scroll, so that the preview stays in sight
_CHANGES_OF_SIZE = (QEvent.Type.Resize, QEvent.Type.LayoutRequest)


class QuestionList(QScrollArea):
    """An answered question stays, so that its answer can be changed."""

    answered = Signal(str, str)  # the subject, and the answer or "" to take it back

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QComboBox] = {}
        self._questions: dict[str, Question] = {}
        self.caption = caption("&Questions about this file", self)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.clear()

    def clear(self) -> None:
        self._questions, self.boxes = {}, {}
        self._rows = column(margin=6, spacing=4)
        self._panel = panel(self._rows, "banner")
        self.setWidget(self._panel)
        self.show_questions([], {})

    def show_questions(self, unanswered: Sequence[Question], answers: Mapping[str, str]) -> None:
        """Rows are kept and not made anew, so that the keyboard's focus stays where it is."""
        for question in unanswered:
            if question.subject not in self.boxes:
                self._add(question)
            self._questions[question.subject] = question
        waiting = [question.subject for question in unanswered]
        for subject, box in self.boxes.items():
            self._show(box, self._questions[subject], answers.get(subject, ""), subject in waiting)
        wanted = [subject for subject in self.boxes if subject in waiting or subject in answers]
        for subject, box in self.boxes.items():
            if line := box.parentWidget():
                line.setVisible(subject in wanted)
        if wanted:
            self.caption.setBuddy(self.boxes[(waiting or wanted)[0]])
        restyle(self._panel, "role", "banner" if waiting else "card")
        for widget in (self, self.caption):
            widget.setVisible(bool(wanted))
        self._fit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn and isinstance(watched, QComboBox):
            self.ensureWidgetVisible(watched, 0, watched.height() // 2)
        elif watched is self.widget() and event.type() in _CHANGES_OF_SIZE:
            QTimer.singleShot(0, self, self._fit)  # a layout at work overlooks a new height
        return super().eventFilter(watched, event)

    def _fit(self) -> None:
        needed = max(self._panel.heightForWidth(self.viewport().width()), 0)
        self.setFixedHeight(min(needed + 2 * self.frameWidth(), _TALLEST))

    def _add(self, question: Question) -> None:
        box = self.boxes[question.subject] = chooser()
        box.setAccessibleName(f"Answer for {question.subject}")
        box.installEventFilter(self)
        box.activated.connect(partial(self._choose, question.subject))
        self._rows.addWidget(panel(row((label(wrap=True), 5), (box, 3), spacing=10), "clear"))

    def _show(self, box: QComboBox, question: Question, answer: str, waiting: bool) -> None:
        choices = [("Choose…", ""), *((each.words, each.value) for each in question.answers)]
        if answer not in (value for _, value in choices):
            choices.append(("As chosen below", answer))
        if choices != [(box.itemText(k), box.itemData(k)) for k in range(box.count())]:
            refill(box, choices)
        box.setCurrentIndex(box.findData(answer))
        line = box.parentWidget()
        box.setToolTip(box.currentText())
        if line and (text := line.findChild(QLabel)):
            place = question.subject.capitalize()
            if question.column is None and question.text not in question.asks:
                place += f", {quoted(question.text)}"  # the line is shown nowhere else
            text.setText(f"{place}: {question.asks}")
            restyle(text, "role", "warning" if waiting else "")

    def _choose(self, subject: str, index: int) -> None:
        self.answered.emit(subject, self.boxes[subject].itemData(index))
