"""The Plan workspace: it runs the searches, and carries the observer's constraints to the book."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence, QShortcut

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.exchange.export_files import write_export
from starpair.observing.session import Event, Session
from starpair.planning import overview_text, programme_text
from starpair.planning.candidate_list import CandidateList, listed
from starpair.planning.plan import Plan, plan_for_now, stored_choices
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.reading_rows import value_of
from starpair.planning.request_fields import DATE, read_request
from starpair.planning.writing_rows import SentRows
from starpair.report.programme import programme_csv, programme_document
from starpair_ui.plan.pair_panel import PairPanel
from starpair_ui.plan.timeline import Timeline
from starpair_ui.plan.top_bar import EXAMPLE, EXAMPLE_NOTE, TopBar
from starpair_ui.plan.views import Views
from starpair_ui.printing.preview import PreviewDialog
from starpair_ui.widgets.basics import ask, button, column, key_label, label, restyle, row
from starpair_ui.widgets.files import choose_to_save
from starpair_ui.widgets.jobs import Jobs, Progress
from starpair_ui.widgets.session_view import SessionView

_Action = Callable[[Plan], None]


class PlanWorkspace(SessionView):
    """`sent` fires once rows have gone to the book and the session stands on the first."""

    sent = Signal()
    rehearsal_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.plan: Plan | None = None
        self.jobs = Jobs(self)
        self._waiting: list[_Action] = []
        self._question = ("", "")
        self.top, self.pairs = TopBar(session), PairPanel()
        self.views, self.timeline = Views(session), Timeline(session)
        self.headline, self.summary = label(role="title", wrap=True), label(wrap=True)
        actions = row(
            key_label("Timeline", "T", "hint"),
            button("Drop", self._later(self._drop), "Del"),
            button("Swap", self._later(self._swap), "S"),
            button("Just enough", self._later(self._shorten), "J"),
            button("Fill the night", self._later(self._fill), "G"),
            button("From now", self._later(self._from_now), "N"),
            None,
            button("CSV…", self._later(self._save_csv), "C"),
            button("Print  Ctrl+P", self.print_programme),
            button("Rehearse", self._later(self._rehearse), "R"),
            button("All to the book", self._later(self._send_all), "A", "primary"),
        )
        body = row((self.pairs, 10), (self.views, 12), spacing=8)
        parts = self.top, self.headline, self.summary, (body, 1), self.timeline, actions
        self.setLayout(column(*parts, margin=6, spacing=4))
        self._connect()

    def _connect(self) -> None:
        pairs = self.pairs
        self.jobs.failed.connect(self._fail)
        self.top.changed.connect(self._choice_changed)
        self.top.finished.connect(pairs.begin_finding)
        self.top.closed.connect(pairs.table.setFocus)
        pairs.list_wanted.connect(self._search)
        pairs.item_changed.connect(self._show_item)
        pairs.send_wanted.connect(self._later(self._send_pair))
        pairs.pin_wanted.connect(self._later(self._pin))
        pairs.nudge_wanted.connect(lambda by: self._when_ready(lambda plan: pairs.nudge(by)))
        self.views.diagram.dragged.connect(pairs.move_to)
        self.views.diagram.released.connect(self._show_item)
        self.views.diagram.released.connect(pairs.table.setFocus)
        for picker in (self.timeline, self.views.night.canvas):
            picker.chosen.connect(pairs.point_at)
            picker.entered.connect(self._later(self._send_pair))
        QShortcut(QKeySequence("T"), self, self._switch_focus)

    def set_date(self, date: dt.date) -> None:
        """Plan the night that begins on a date."""
        self._catch_up()
        self.top.set_choices(self.top.choices | {"date": date})
        self._search()

    def print_programme(self) -> None:
        """Show the setting list, the diagrams and blank forms in the print preview."""
        self._when_ready(self._preview)

    def refresh(self, events: set[Event]) -> None:
        if Event.OPENED in events:
            self.plan = None
            self.pairs.finder.clear()
            self.pairs.show_listing(None, None, None)
            methods = self.session.reducer.methods
            self.top.set_choices(stored_choices(methods, self.session.book, self.session.now_mjd()))
            first = (
                self.pairs.table if self.session.setup.station.site else self.top.boxes["latitude"]
            )
            self.setFocusProxy(first)
        if events & {Event.OPENED, Event.EDITED} and not (
            self.plan and self.plan.book is self.session.book
        ):
            self._search()

    # Searching

    def _book(self) -> Book:
        """The book to plan for: until it has a whole position, the example's stands in."""
        book = self.session.book
        if self.session.setup.station.site:
            return book
        station = book.table(("station",))
        return book.updated(("station",), {k: v for k, v in EXAMPLE.items() if k not in station})

    def _choice_changed(self, key: str) -> None:
        if key == "method":  # one method's pair is no pair of another
            self.pairs.finder.clear()
        self._search()

    def _search(self) -> None:
        book, earlier, question = self._book(), self.plan, self.pairs.question
        methods, now_mjd = self.session.reducer.methods, self.session.now_mjd()
        keys = self.top.fields.stored_limits(book) | self.top.wanted()

        def work(progress: Progress) -> tuple[Plan, CandidateList]:
            request = read_request(methods, keys)
            if date := value_of(DATE, keys):
                plan = Plan.make(methods, book, date, request, earlier, now_mjd, sparing=True)
            else:
                plan = plan_for_now(methods, book, request, earlier, now_mjd)
            progress(0.8)
            import_module("matplotlib.figure")  # half a second that the window need not stand still
            return plan, listed(plan, *question)

        self.top.load()
        self.summary.setText("Searching…")
        self.jobs.start(work, partial(self._found, question))

    def _found(self, question: tuple[str, str], outcome: tuple[Plan, CandidateList]) -> None:
        plan, listing = outcome
        unchanged = self.plan and self.plan.searches is plan.searches and question == self._question
        item = self.pairs.item if unchanged else None
        if item is None or item.in_book:  # its rows may have moved or gone
            item = (item and plan.holding(item)) or listing.first_choice(plan.searches[0].recipe)
        self._question = question
        self._show(plan, listing, item)
        while self._waiting and not self.jobs.busy:
            self._when_ready(self._waiting.pop(0))

    def _fail(self, message: str) -> None:
        self.plan = None
        self._waiting.clear()
        self.pairs.show_listing(None, None, None)
        self.top.say("")
        self.headline.setText("Nothing can be planned")
        self._say(f"{message}.")

    def _later(self, action: _Action) -> Callable[[], None]:
        return partial(self._when_ready, action)

    def _when_ready(self, action: _Action) -> None:
        """Keys pressed during a search act on its result, not on the pairs of before."""
        if self.jobs.busy:
            self._waiting.append(action)
        elif self.plan:
            try:
                action(self.plan)
            except InputError as error:
                self._say(str(error))

    # Showing

    def _show(self, plan: Plan, listing: CandidateList, item: ProgrammeItem | None) -> None:
        self.plan, sky = plan, plan.sky
        self.pairs.show_listing(plan, listing, item)
        self.top.show_plan(plan)
        if self.session.setup.station.site:
            hours = programme_text.hours_text(sky, plan.searches[0].recipe)
            parts = hours.rstrip("."), listing.title
            self.top.say("  ·  ".join(filter(None, parts)))
            self.setFocusProxy(self.pairs.table)
        else:
            self.top.say(EXAMPLE_NOTE, warning=True)
        self.headline.setText(overview_text.headline(plan.programme))
        by_day = any(item.recipe.by_day for item in plan.items)
        warning = not plan.items or by_day or overview_text.falls_short(plan.programme)
        self._say("  ".join(overview_text.reasons(plan)), warning)

    def _show_item(self) -> None:
        plan, item = self.pairs.plan, self.pairs.item
        self.views.show_item(plan, item)
        self.timeline.show_programme(plan.programme if plan else None, item)

    def _say(self, text: str, warning: bool = True) -> None:
        self.summary.setText(text)
        restyle(self.summary, "role", "warning" if warning else "")

    def _switch_focus(self) -> None:
        (self.pairs.table if self.timeline.hasFocus() else self.timeline).setFocus()

    # Changing the programme

    def _adopt(self, plan: Plan, item: ProgrammeItem | None, sent: SentRows | None = None) -> None:
        """Make a changed plan the present one, and its book the session's."""
        assert self.plan
        if self.session.setup.station.site:
            plan = plan.with_pins_stored()
        if plan.book is not self.plan.book:
            if self.session.setup.station.site is None:
                raise InputError("This is only an example: type your latitude and longitude first.")
            choices = (
                dict.fromkeys(field.key for field in self.top.fields.choices) | self.top.wanted()
            )
            book = plan.book.updated(("programme",), choices | {"date": plan.sky.night.date})
            self.plan = plan = replace(plan, book=book)
            self.session.edit(book, *(sent[1:] if sent else ()))
        self._show(plan, listed(plan, *self._question), item and (plan.holding(item) or item))

    def _planned_item(self, plan: Plan) -> ProgrammeItem:
        if own := self.pairs.item and plan.holding(self.pairs.item):
            return own
        raise InputError("Choose a pair of the programme first: press T, then ← or →.")

    def _send_pair(self, plan: Plan) -> None:
        if (item := self.pairs.item) is None:
            return
        if item.in_book:
            self.session.go_to(item.in_book.page, item.in_book.rows[0])
        else:
            plan, sent = plan.sending([item])
            self._adopt(plan, item, sent)
        self.sent.emit()

    def _send_all(self, plan: Plan) -> None:
        """If all are there already, this only leads to the book."""
        if not plan.items:
            raise InputError("There are no proposals to send; Fill the night (G) makes some.")
        if plan.proposed:
            plan, sent = plan.sending(plan.proposed)
            self._adopt(plan, self.pairs.item, sent)
        self.sent.emit()

    def _rehearse(self, plan: Plan) -> None:
        """The simulator copies the book's rows, so the proposals go there first."""
        self._send_all(plan)
        self.rehearsal_wanted.emit()

    def _pin(self, plan: Plan) -> None:
        if item := self.pairs.item:
            self._adopt(plan.unpinning(item) if item.pinned else plan.pinning(item), item)

    def _drop(self, plan: Plan) -> None:
        item = self._planned_item(plan)
        plan = plan.dropping(item)
        later = (other for other in plan.items if other.start_s > item.start_s)
        self._adopt(plan, next(later, plan.items[-1] if plan.items else None))

    def _swap(self, plan: Plan) -> None:
        self._adopt(*plan.swapping(self._planned_item(plan)))

    def _fill(self, plan: Plan) -> None:
        filled = plan.filled()
        if plan.items and len(filled.items) == len(plan.items):
            raise InputError(
                "No more fit: the gaps are too short, or the number of pairs is reached."
            )
        self._adopt(filled, self.pairs.item)

    def _shorten(self, plan: Plan) -> None:
        plan, item = plan.shortened(), self.pairs.item
        self._adopt(plan, (item and plan.holding(item)) or next(iter(plan.items), None))

    def _from_now(self, plan: Plan) -> None:
        plan = plan.from_now(self.session.now_mjd())
        coming = next((item for item in plan.items if item.start_s >= plan.not_before_s), None)
        booking = coming.in_book if coming else None
        sent = SentRows(plan.book, booking.page, booking.rows[0]) if booking else None
        self._adopt(plan, coming, sent)

    # Printing

    def _proposal(self, plan: Plan, suffix: str) -> Path:
        return self.session.folder / f"Programme {plan.sky.night.date}{suffix}"

    def _preview(self, plan: Plan) -> None:
        document = programme_document(plan)
        if self.session.setup.station.site is None:
            document = replace(document, stamp="EXAMPLE STATION")
        PreviewDialog(self, document, self._proposal(plan, ".pdf")).open()

    def _save_csv(self, plan: Plan) -> None:
        proposal, file = self._proposal(plan, ".csv"), self.session.file
        if path := choose_to_save(self, "Save the setting list", proposal, "CSV (*.csv)"):
            try:
                write_export(path, programme_csv(plan), file.path if file else None)
            except OSError as error:
                ask(self, str(error))
            else:
                self._say(f"Saved {path.name}.", warning=False)
