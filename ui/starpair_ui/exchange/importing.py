"""Importing a file or pasted cells, with a preview that follows every choice."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QScrollArea, QWidget

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.exchange.clock_zones import ZONE_KEYS
from starpair.exchange.coast.zone_offsets import AS_WRITTEN
from starpair.exchange.column_headings import role_of
from starpair.exchange.formats.detection import open_source, read_source
from starpair.exchange.importer import Imported, import_source
from starpair.exchange.page_splitting import Options, as_asked, method_for, roles_for
from starpair.exchange.point_names import parse_renamings
from starpair.exchange.questions import LEAVE_OUT, TABLE_SUBJECTS, OpenQuestions, Question
from starpair.exchange.source_tables import Source
from starpair.methods.registry import METHODS
from starpair.notation.printing import counted
from starpair.observing.session import Session
from starpair.reduction.method import Goal, Method
from starpair.report.doubts import casts_doubt
from starpair.report.wording import sentence
from starpair_ui.exchange.dialog_controls import caption, refill, say
from starpair_ui.exchange.import_columns import ColumnStrip
from starpair_ui.exchange.import_options import SettingsForm, StopwatchBox
from starpair_ui.exchange.import_preview import Notes, PreviewTable
from starpair_ui.exchange.import_questions import QuestionList
from starpair_ui.widgets.basics import button, column, label, panel, row
from starpair_ui.widgets.files import choose_to_open
from starpair_ui.widgets.jobs import JobBar, Jobs, Progress

_FILE_TYPES = {
    "Tables and workbooks": "*.csv *.tsv *.txt *.xlsx *.xlsm",
    "Instrument files": "*.gsi *.idx *.raw *.dat *.sdr *.rw5 *.jxl *.gt7 *.gts *.m5",
    "Books": "*.toml",
}
_PATTERNS = ";;".join(
    f"{name} ({patterns})"
    for name, patterns in {
        "Readings": " ".join(_FILE_TYPES.values()),
        **_FILE_TYPES,
        "All files": "*",
    }.items()
)
_INVITATION = "Open a table, a workbook or an instrument's file, or paste a spreadsheet's cells."
_MISFIT = (
    "The readings do not fit together. Check how each column is counted, the date and the clock; "
    "or import them, and the field book looks for the cause."
)
_TYPING_PAUSE_MS = 200
# More rows than this would hold up the typing: they are read in a job, and show no result.
_FEW_ROWS = 500
_SMALL_FILE_BYTES = 200_000  # a larger file is opened in a job too


class _Trial(NamedTuple):
    """A trial import into `book`, for the preview. With a `refusal`, `rows` cannot be added."""

    book: Book
    rows: Imported | None
    refusal: str = ""
    questions: tuple[Question, ...] = ()


def _try_import(
    source: Source, book: Book, options: Options, refusal: str, progress: Progress
) -> _Trial:
    """Import without saving. If that is refused, try again without the user's settings and
    stopwatch and without what is in question, so that there are rows to show meanwhile."""
    questions: tuple[Question, ...] = ()
    if not refusal:
        try:
            return _Trial(book, import_source(source, book, options, progress))
        except OpenQuestions as error:
            questions = error.questions
            refusal = f"Before importing, answer {counted(len(questions), 'question')} (Alt+Q)."
        except InputError as error:
            refusal = str(error)
    answers = dict(options.answers) | _meanwhile(questions)
    tried = {question.subject for question in questions}
    with suppress(InputError):
        while True:
            bare = replace(options, settings={}, stopwatch=None, answers=answers)
            try:
                return _Trial(book, import_source(source, book, bare, progress), refusal, questions)
            except OpenQuestions as error:
                further = _meanwhile(error.questions)
                if further.keys() <= tried:
                    break
                tried |= further.keys()
                answers |= further
    return _Trial(book, None, refusal, questions)


def _meanwhile(questions: tuple[Question, ...]) -> dict[str, str]:
    """Answers for the preview alone. A table's zone or unit cannot be left out."""
    answers = {
        q.subject: q.answers[0].value if q.subject in TABLE_SUBJECTS else LEAVE_OUT
        for q in questions
    }
    return answers | ({"zone": AS_WRITTEN} if "zone" in answers else {})


def _size_bytes(path: Path) -> int:
    with suppress(OSError):  # reading it will say what is wrong
        return path.stat().st_size
    return 0


class ImportDialog(QDialog):
    """Given neither a path nor text, it waits for a file or a paste. The book changes once,
    when Import is pressed, so one Undo takes it all back."""

    def __init__(
        self,
        parent: QWidget | None,
        session: Session,
        path: Path | None = None,
        text: str | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import readings")
        self.session = session
        self.source: Source | None = None
        self.jobs = Jobs(self)
        self._trial: _Trial | None = None
        self._columns_for: Method | None = None
        self._asked: tuple[str, Source] | None = None  # a method, and the file as it reads it
        self._path: Path | None = None
        self._roles: list[str] = []
        self._answers: dict[str, str] = {}
        self.questions = QuestionList()
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self.refresh)
        self.origin, self.status = label(role="title", wrap=True), label(wrap=True)
        self.form, self.columns = SettingsForm(session), ColumnStrip()
        self.preview, self.notes, self.stopwatch = PreviewTable(), Notes(), StopwatchBox(session)
        self._import = button("Import", self.accept, "Alt+I", "primary")
        self._cancel = button("Cancel  Esc", self.reject)
        self.warning = label(role="warning", wrap=True)
        self._banner = panel(column(self.warning, margin=6), "banner")
        self._lay_out()
        self.jobs.busy_changed.connect(self._set_busy)
        self.jobs.failed.connect(lambda cause: say(self.status, cause, bad=True))
        self.finished.connect(self._pause.stop)
        self.finished.connect(self.jobs.cancel)
        for part in (self.form, self.stopwatch):
            part.changed.connect(self._changed)
        self.form.method.activated.connect(self._forget_columns)
        self.form.reading_changed.connect(self._read_again)
        self.columns.answered.connect(self._answer)
        self.questions.answered.connect(self._answer)
        if path is not None:
            self.open_file(path)
        elif text is not None:
            self.take_text(text)
        else:
            self._load(lambda: None)
            self.form.offer_readings(None, text_file=False)
        self.form.method.setFocus()

    def _lay_out(self) -> None:
        side = QScrollArea()
        side.setWidget(self.form)
        side.setWidgetResizable(True)
        side.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        paste = button(
            "Paste cells", lambda: self.take_text(QApplication.clipboard().text()), "Alt+P"
        )
        top = row((self.origin, 1), button("Open a file…", self._choose, "Alt+O"), paste)
        notes = column(caption("&Notes and skipped lines", self.notes), self.notes, spacing=4)
        main = column(
            self.questions.caption,
            self.questions,
            self.columns.caption,
            self.columns,
            (self.preview, 5),
            (row((notes, 5), (self.stopwatch, 2), spacing=10), 4),
            spacing=4,
        )
        bottom = row((self.status, 1), self._import, JobBar(self.jobs), self._cancel)
        middle = row((side, 2), (main, 5), spacing=10)
        self.setLayout(column(top, (middle, 1), self._banner, bottom, margin=10, spacing=8))
        self.resize((self.screen().availableSize() - QSize(40, 60)).boundedTo(QSize(1280, 700)))

    def open_file(self, path: Path) -> None:
        self._path = path

        def offer_readings() -> None:
            self.form.offer_readings(self.source, not (self.source and self.source.worksheets))

        self._load(lambda: open_source(path), _size_bytes(path), offer_readings)

    def _read_again(self) -> None:
        if path := self._path:
            encoding, sheet = self.form.encoding.currentData(), self.form.sheet.currentData()
            self._load(lambda: open_source(path, encoding, sheet), _size_bytes(path))

    def _changed(self) -> None:
        # Import may be pressed before the pause is over; it then tries the change first.
        self._import.setEnabled(self.source is not None)
        self._pause.start()

    def _forget_columns(self) -> None:
        """An answer that names a column which the chosen method lacks would leave it out unseen."""
        name = self.form.method.currentData()
        for card in self.columns.cards if name else ():
            answer = self._answers.get(card.subject, LEAVE_OUT)
            if answer != LEAVE_OUT and not role_of(answer, METHODS.find(name).tables[0]):
                del self._answers[card.subject]

    def _answer(self, subject: str, answer: str) -> None:
        self._answers.pop(subject, None)
        if answer:
            self._answers[subject] = answer
        self.refresh()

    def take_text(self, text: str) -> None:
        def read() -> Source:
            try:
                return read_source(text)
            except InputError as error:
                raise InputError(f"the pasted text {error}") from error

        self._load(read, len(text))
        self.form.offer_readings(None, text_file=False)

    def accept(self) -> None:
        trial = self._trial
        if trial is None or trial.book is not self.session.book or self._pause.isActive():
            self.refresh(then_accept=True)
        elif trial.rows and not trial.refusal:
            self.session.edit(trial.rows.book, page=trial.rows.first_page, row=0)
            super().accept()

    def refresh(self, then_accept: bool = False) -> None:
        self._pause.stop()
        if self.source is None:
            return
        self._trial = None
        work = partial(_try_import, self.source, self.session.book, *self._options(self.source))
        done = partial(self._tried, then_accept)
        if sum(len(sheet.lines) for sheet in self.source.sheets) > _FEW_ROWS:
            self.jobs.start(work, done)
        else:
            done(work(lambda fraction: None))

    def _options(self, source: Source) -> tuple[Options, str]:
        """The options as far as they can be read, and the message about the first that cannot."""
        options = Options(self.form.method.currentData(), part=self.form.part.currentData())
        try:
            options = replace(options, answers=dict(self._answers))
            self._show_columns(source, options)
            options = replace(options, renamings=parse_renamings(self.form.rename.texts()[0]))
            stopwatch = None if self.stopwatch.isHidden() else self.stopwatch.stopwatch()
        except InputError as error:
            return options, str(error)
        return replace(options, settings=self.form.settings(), stopwatch=stopwatch), ""

    def _tried(self, then_accept: bool, trial: _Trial) -> None:
        # A warning that comes only now must be seen before the book is changed.
        unseen = trial.rows and trial.rows.warning and self._banner.isHidden()
        self._trial = trial
        if trial.rows:
            self._show(trial.rows)
        else:
            self._clear()
        self._show_questions(trial.questions)
        if trial.refusal:
            say(self.status, trial.refusal, bad=True)
        elif trial.rows:
            say(self.status, *self._summary(trial.rows))
            if then_accept and not unseen:
                self.accept()

    def _show_questions(self, questions: tuple[Question, ...]) -> None:
        self.questions.show_questions(questions, self._answers)
        asked = [question.subject for question in questions]
        self.columns.show_answers(self._roles, self._answers, asked)
        self._import.setEnabled(not questions)
        if questions:  # the trial's own notes would be about what it had to leave out
            text = "The preview leaves out what is in question."
            if {*asked} & {*TABLE_SUBJECTS}:
                text = (
                    "Until you choose, the preview has the times as written, and any first answer."
                )
            self.notes.setPlainText(text)
        last_setting = list(self.form.boxes.values())[-1].entries[0]
        chain = [last_setting, *self.questions.boxes.values(), *self.columns.boxes()]
        for before, after in pairwise(chain):
            self.setTabOrder(before, after)

    def _set_busy(self, busy: bool) -> None:
        self._cancel.setVisible(not busy)  # Esc is the job's meanwhile
        say(self.status, "Reading the rows…" if busy else "The preview was cancelled.")

    def _choose(self) -> None:
        if path := choose_to_open(self, "Import", self.session.folder, _PATTERNS):
            self.open_file(path)

    def _load(
        self,
        read: Callable[[], Source | None],
        size_bytes: int = 0,
        then: Callable[[], None] = lambda: None,
    ) -> None:
        self.jobs.cancel()
        self.source = self._trial = self._columns_for = self._asked = None
        self._answers.clear()
        self.questions.clear()
        self.form.part.clear()
        self.form.show_part_choice(False)
        self._clear()

        def work(progress: Progress) -> tuple[Source | None, str]:
            try:
                return read(), ""
            except InputError as error:
                return None, str(error)

        def done(outcome: tuple[Source | None, str]) -> None:
            self._loaded(*outcome)
            then()

        if size_bytes > _SMALL_FILE_BYTES:
            done((None, ""))
            self.jobs.start(work, done)
        else:
            done(work(lambda fraction: None))

    def _loaded(self, source: Source | None, refusal: str) -> None:
        self.source = source
        say(self.status, refusal or _INVITATION, bad=bool(refusal))
        self._import.setEnabled(self.source is not None)
        for widget in (self.columns, self.columns.caption):
            widget.setVisible(self.source is not None)
        origin = f"{self.source.name} ({self.source.format})" if self.source else "no readings yet"
        self.origin.setText(f"Import: {origin}")
        self.refresh()

    def _clear(self) -> None:
        self.preview.fill([], [])
        self.notes.clear()
        self._banner.hide()

    def _show_columns(self, source: Source, options: Options) -> None:
        """The cards are made anew for another method, since it has other columns."""
        if self._asked is None or self._asked[0] != options.method:
            self._asked = options.method, as_asked(source, options)
        source = self._asked[1]
        sheet, scratch = source.sheets[0], replace(source, remarks=[])
        method = method_for(scratch, sheet, options)
        if not options.method:
            self.form.method.setItemText(0, f"Found: {method.title}")
        self.form.method.setToolTip(method.title)
        self.form.show_settings_for(method)
        self.stopwatch.setVisible(method.goal not in (Goal.SURVEY, Goal.COAST))
        table = method.tables[0]
        if method is not self._columns_for:
            self._columns_for = method
            unanswered = roles_for(scratch, sheet, table, replace(options, answers={}))
            self.columns.show_columns(source, table, unanswered)
        self._roles = roles_for(scratch, sheet, table, options)

    def _show(self, imported: Imported) -> None:
        self.preview.show_rows(imported)
        self.notes.show_findings(imported)
        self.warning.setText(imported.warning)
        self._banner.setVisible(bool(imported.warning))
        choices = [(f"{n}: {text}", n) for n, text in enumerate(imported.choices, 1)]
        every = (f"All {len(choices)}, a page each", None)
        refill(self.form.part, [every, *choices], self.form.part.currentData())
        self.form.show_part_choice(len(choices) > 1)
        for key, box in self.form.boxes.items():
            section, _, name = key.partition(".")
            of_book = "" if section == "page" else imported.book.table((section,)).get(name, "")
            texts = imported.parts[0].texts
            known = texts.get(f"page.{key}", texts.get(key, of_book))
            if key in ZONE_KEYS and self._trial and self._trial.questions:
                known = ""  # the preview's zone may be a stopgap
            box.entries[0].setPlaceholderText(str(known))

    def _summary(self, imported: Imported) -> tuple[str, bool]:
        """What would be added, and whether that is in doubt. Readings that misfit get no value."""
        parts, rows = imported.parts, sum(len(part.readings) for part in imported.parts)
        text = f"{len(parts)} new pages, {rows} rows."
        if len(parts) == 1:
            words = (parts[0].date_text, parts[0].size)
            text = f"A new page: {', '.join(filter(None, words))}."
        # A survey's result is its network, which takes too long to adjust at every key.
        has_result = parts[0].method.goal is not Goal.SURVEY and not parts[0].heights
        if has_result and rows <= _FEW_ROWS and not imported.warning:
            page = self.session.reducer.page(imported.book, imported.first_page)
            if page.reduction.results and page.misfit and page.misfit.is_suspicious:
                return f"{text}  {_MISFIT}", True
            for result in page.reduction.results[:1]:
                text += f"  {result.label}: {result.text(page.setup.units)}"
                if doubt := next(filter(casts_doubt, page.reduction.notices), None):
                    return f"{text}.  {sentence(str(doubt))}.", True
        return text, False
