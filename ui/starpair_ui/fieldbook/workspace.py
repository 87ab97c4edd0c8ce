"""The Field book: the form for the row in hand, beside the rows so far and the running result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent, QShortcut, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QLineEdit, QScrollArea, QStackedLayout, QWidget

from starpair.diagnosis.causes import CauseNotice
from starpair.errors import InputError, Notice
from starpair.observing import recording, row_edits
from starpair.observing.appointments import is_programme_done
from starpair.observing.entry_order import OpenTable, Slot, is_prepared, keys_in_use
from starpair.observing.known_names import marks_in, surveyed_points
from starpair.observing.live_instrument import LiveInstrument, Report
from starpair.observing.session import Event, Session
from starpair.reduction.method import Goal, Table
from starpair.reduction.reducer import ReducedPage
from starpair_ui.fieldbook.cause_panel import CausePanel
from starpair_ui.fieldbook.cause_search import CauseSearch
from starpair_ui.fieldbook.choosers import PageChooser, TableChooser
from starpair_ui.fieldbook.commands import PageCommands
from starpair_ui.fieldbook.connection_dialog import ConnectionDialog
from starpair_ui.fieldbook.form import RowForm, box_names
from starpair_ui.fieldbook.guide import Guide
from starpair_ui.fieldbook.instrument_bar import InstrumentBar
from starpair_ui.fieldbook.next_star import NextStar
from starpair_ui.fieldbook.notices import NoticeList
from starpair_ui.fieldbook.position_banner import PositionBanner
from starpair_ui.fieldbook.result_panel import ResultPanel
from starpair_ui.fieldbook.row_buttons import RowButtons
from starpair_ui.fieldbook.rows import RowsView
from starpair_ui.fieldbook.running_clock import RunningClock
from starpair_ui.fieldbook.where_panel import WherePanel
from starpair_ui.look import theme
from starpair_ui.widgets.basics import button, column, label, panel, row, run_dialog
from starpair_ui.widgets.jobs import import_meanwhile
from starpair_ui.widgets.key_clock import KeyClock
from starpair_ui.widgets.session_view import SessionView

_SIDE_BY_SIDE_PX = 1000
_TOP_LINE_EMS = 68  # in less width the clock takes a line of its own
_LONG_PAGE_ROWS = 20  # a tide's page needs its harmonic fit from 25 hourly readings on
_NO_TABLE = Table("readings", "Readings", ())


class FieldBook(SessionView):
    """The session holds the page and, for the readings, the row in hand."""

    said = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.commands = PageCommands(self, parent=self)
        self.form: RowForm | None = None
        self._form_for: object = None
        self._shown: Slot | None = None  # the row that the form shows
        self._table_index = self._other_row = 0
        self._unfolded = self._restyled = False
        self.pages, self.tables = PageChooser(), TableChooser()
        self.next_star, self.result = NextStar(session), ResultPanel()
        self.search = CauseSearch(session, self)
        self.causes = CausePanel(session, self.search)
        self.rows, self.notices = RowsView(), NoticeList()
        self.clock, self.where, self.guide = (
            RunningClock(session),
            WherePanel(session),
            Guide(session),
        )
        self.position = PositionBanner()
        self.live = LiveInstrument(session)
        self.instrument = InstrumentBar(self.live, lambda: self.slot)
        self.instrument.reported.connect(self._follow_instrument)
        self.instrument.settings_wanted.connect(self.connect_instrument)
        self._keys = KeyClock(self)
        self.buttons = RowButtons(self, self.commands.strike, self._keys)
        self._form_part: QWidget | None = None
        self._heading, self._scroll = label(role="title"), QScrollArea(widgetResizable=True)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._lay_out()
        for moving in (self.next_star, self.where, self.guide):
            self.clock.ticked.connect(moving.tick)
        self.where.said.connect(self.said)
        self.where.done.connect(self.focus_form)
        self.pages.activated.connect(lambda index: self.go(index, 0))
        self.tables.currentChanged.connect(self._choose_table)
        self.rows.selectionModel().currentRowChanged.connect(self._choose_row)
        self.rows.activated.connect(self.focus_form)
        self.notices.chosen.connect(self._follow)
        self.result.adopt_wanted.connect(self.commands.adopt)
        self.result.personal_equation_wanted.connect(self.commands.adopt_personal_equation)
        self.search.found.connect(self._show_found)
        self.search.failed.connect(self.said)
        self.causes.said.connect(self.said)
        for keys, way in (("PgUp", -1), ("PgDown", 1)):
            QShortcut(
                keys, self._scroll, context=Qt.ShortcutContext.WidgetWithChildrenShortcut
            ).activated.connect(partial(self.step_row, way))
        theme.state().changed.connect(self._restyle)

    def _lay_out(self) -> None:
        paging = row(
            (self.pages, 1),
            button("New page  F3", self.commands.new_page),
            button("Page settings  F2", self.commands.page_settings),
        )
        self._top = row((paging, 1), self.clock, spacing=8)
        self._sheet = column((self.guide, 1), spacing=4)  # the form goes above the guide
        self._scroll.setWidget(panel(self._sheet))
        self._left = column(
            row(self._heading, None, self.tables),
            self.position,
            (self._scroll, 1),
            self.buttons,
            spacing=3,
        )
        self._right = column(self.where, self.result, self.causes, (self.rows, 1), self.notices)
        self._halves = row((self._left, 5), (self._right, 7), spacing=10)
        self.setMinimumWidth(480)  # or two columns would never give way to one
        self.rows.setMinimumHeight(76)
        self._scroll.setMinimumHeight(110)
        empty = column(
            None,
            row(None, label("This book has no pages yet.", "title"), None),
            row(
                None,
                label("A page is one method on one night. The Plan can prepare one too."),
                None,
            ),
            row(None, button("New page  F3", self.commands.new_page, role="primary"), None),
            None,
        )
        self._stack = QStackedLayout()
        strip = row(self.instrument)
        strip.setContentsMargins(8, 0, 8, 0)
        self.setLayout(column((self._stack, 1), strip, spacing=0))
        self._stack.addWidget(panel(empty))
        self._stack.addWidget(panel(column(self._top, self.next_star, (self._halves, 1), margin=8)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """Beside the simulator there is room for one column only."""
        wide, way = self.width() >= min(_SIDE_BY_SIDE_PX, 1.8 * self.height()), QBoxLayout.Direction
        self._halves.setDirection(way.LeftToRight if wide else way.TopToBottom)
        self._halves.setStretch(0, 5 if wide else 12)
        crowded = self.width() < _TOP_LINE_EMS * self.font().pixelSize()
        self._top.setDirection(way.TopToBottom if crowded else way.LeftToRight)
        self.notices.set_most_lines(6 if wide else 2)
        self.result.set_brief(not wide)
        self.instrument.set_on_one_line(wide)
        self.buttons.set_on_one_line(not wide and self.width() > self.buttons.one_line_px)

    def showEvent(self, event: QShowEvent) -> None:
        self._keys.watch(self.window().windowHandle())
        super().showEvent(event)

    @property
    def table(self) -> Table:
        page = self.session.page
        tables = page.method.tables_for(page.data) if page and page.method else (_NO_TABLE,)
        return tables[min(self._table_index, len(tables) - 1)]

    @property
    def raw_rows(self) -> list[dict[str, Any]]:
        return row_edits.table_rows(self.session.book, self.session.page_index, self.table)

    @property
    def _row_count(self) -> int:
        return row_edits.row_count(self.session.book, self.session.page_index, self.table)

    @property
    def row_index(self) -> int:
        wanted = self.session.row_index if self.table.key == "readings" else self._other_row
        return min(wanted, self._row_count)

    @property
    def slot(self) -> Slot:
        """The row in hand."""
        return Slot(self.session.page_index, self.row_index, self.table.key)

    def say(self, text: str) -> None:
        self.said.emit(text)

    def refresh(self, events: set[Event]) -> None:
        page = self.session.page
        self._stack.setCurrentIndex(page is not None)
        self.causes.show_pages([self.session.page_index])
        if Event.OPENED in events:
            self.where.hide()
        if page is None:
            self.guide.follow(None)
        if page is None or events == {Event.STORED}:
            return
        turned = (
            Event.OPENED in events
            or self._shown is None
            or self._shown.page != self.session.page_index
        )
        if turned:
            self._table_index = 0
        self.pages.show_pages(self.session.book, page)
        self.tables.show_tables(page.method.tables if page.method else (), self._table_index)
        table, rows = self.table, self.raw_rows
        in_use, slot = keys_in_use(table, rows), self.slot
        moved, self._shown = turned or slot != self._shown, slot
        self._show_form(page, rows, in_use, moved)
        self._show_findings(page, rows, in_use, afresh=turned or self._restyled)
        self._restyled = False
        if page.method and Event.EDITED in events and len(rows) >= _LONG_PAGE_ROWS:
            import_meanwhile(page.method.slow_imports)
        self.next_star.refresh()
        self.where.refresh()
        self.guide.follow(self.form if table.key == "readings" else None)
        self._show_buttons()

    def _show_buttons(self) -> None:
        page = self.session.page
        only_reads = self.live.reads_without_time(self.slot)
        self.buttons.show_for(page.method if page else None, self._unfolded, only_reads)

    def _show_findings(
        self, page: ReducedPage, rows: list[dict[str, Any]], in_use: set[str], afresh: bool
    ) -> None:
        page, commands = self.search.explained(page), self.commands
        self.rows.show_rows(page, self.table, rows, in_use, self.row_index, afresh=afresh)
        self.result.show_page(page, commands.can_adopt(page), commands.personal_equation(page))
        in_list = self.notices.hasFocus()
        self.notices.show_notices(page.reduction, self.row_index)
        if in_list and self.notices.isHidden():
            self.focus_form()

    def _show_found(self) -> None:
        """The form is left alone, since the observer may be typing in it."""
        if self.isVisible() and (page := self.session.page):
            rows = self.raw_rows
            self.causes.show_pages([self.session.page_index])
            self._show_findings(page, rows, keys_in_use(self.table, rows), afresh=False)
        else:
            self._hear(Event.MOVED)

    def _show_form(
        self, page: ReducedPage, rows: list[dict[str, Any]], in_use: set[str], moved: bool
    ) -> None:
        table, index, setup = self.table, self.row_index, page.setup
        # Decided first, because replacing or hiding a box throws the focus anywhere.
        focus = self.window().focusWidget()
        elsewhere = focus is not None and focus.isVisible() and not self.isAncestorOf(focus)
        takes_focus = not elsewhere and focus not in (self.rows, self.notices, self.pages)
        in_hand = (
            self.form.focused if self.form and focus and self.form.isAncestorOf(focus) else None
        )
        wanted = (
            page.method,
            table,
            setup.units,
            setup.instrument,
            setup.stars,
            box_names(table, page.data),
        )
        if wanted != self._form_for:
            self._form_for, moved = wanted, True
            self._new_form(page)
        heading = f"Row {index + 1}" if index < len(rows) else f"Row {index + 1} (new)"
        self._heading.setText(heading if self.form else "")
        if self.form is None:
            self.position.hide()
            return
        notices = page.reduction.notices
        problems = {
            n.key: n.detail if n.code == "bad-value" and n.detail else n.message
            for n in notices
            if n.key
            and n.row == index
            and n.table == table.key
            and (n.level == "error" or n.code == "wrong-face")
        }
        used = marks_in(table.columns, rows)
        goal = page.method.goal if page.method else None
        # A star page has one mark as a rule, and a survey another in every row.
        has_one_mark = goal not in (Goal.SURVEY, Goal.COAST)
        self.form.last_mark = next(iter(used[-1:] or setup.marks), "") if has_one_mark else ""

        @cache
        def names() -> list[str]:
            surveyed = surveyed_points(self.session) if goal is Goal.COAST else []
            return list(dict.fromkeys([*setup.marks, *used, *setup.points, *surveyed]))

        raw = rows[index] if index < len(rows) else row_edits.proposed_row(table, rows)
        self.position.show_row(page, index, raw if table.key == "readings" else {})
        count = max(len(rows), index + 1)
        self.form.load(raw, problems, in_use, names, self._unfolded, moved, count, rows[:index])
        if moved and takes_focus:
            self.focus_form()
        elif in_hand and not moved and in_hand.isHidden():
            self.form.focus_near(in_hand)
        elif "planned" in raw:  # the simulator is writing, and its readings should be seen
            QTimer.singleShot(
                0, self.form, partial(self._scroll.ensureWidgetVisible, self.form.start_box(True))
            )

    def _new_form(self, page: ReducedPage) -> None:
        if old := self._form_part:
            old.blockSignals(True)
            old.hide()
            self._sheet.removeWidget(old)
            old.deleteLater()
        if page.method is None:
            self.form = None
            mend = button("Mend the page's text…", self.commands.edit_text, role="primary")
            text = label("This page cannot be read. Its text is kept as it is.", wrap=True)
            self._put_above_guide(panel(column(text, row(mend, None))))
            return
        self.form = RowForm(page.method, self.table, page.setup, box_names(self.table, page.data))
        self.form.entered.connect(self.enter)
        self.form.finished.connect(self._next_row)
        self.form.said.connect(self.said)
        self.form.stamp_wanted.connect(self.stamp)
        self._put_above_guide(self.form)

    def _put_above_guide(self, part: QWidget) -> None:
        self._form_part = part
        self._sheet.insertWidget(0, part)
        part.show()

    def toggle_where(self) -> None:
        """Opens "Where is it now?", or leads into it if the focus is elsewhere, or closes it."""
        focus = self.window().focusWidget()
        if self.session.page is None:
            self.say("Add a page first (F3): the settings follow its instrument and its pointings.")
        elif self.where.isVisible() and focus and self.where.isAncestorOf(focus):
            self.where.put_away()
        else:
            self.where.open()

    def focus_form(self) -> None:
        if self.form and self.session.page:
            rows, index = self.raw_rows, self.row_index
            method = self.session.page.method
            # Where the method leads the way, the proposed mark or position is seldom changed.
            is_led = method is not None and method.guide is not None and 0 < index == len(rows)
            self.form.start_box(prepared=is_led or is_prepared(rows, index)).focus()

    def switch_focus(self) -> None:
        if self.rows.hasFocus() and self.notices.isVisible():
            self.notices.setFocus()
        elif self.rows.hasFocus() or self.notices.hasFocus():
            self.focus_form()
        else:
            self.rows.setFocus()

    def accept_pending(self) -> None:
        """Typed text is never left behind by a command that moves elsewhere."""
        if self.form:
            self.form.accept_pending()

    def enter(self, texts: Mapping[str, Sequence[str]]) -> None:
        """Write into the row that the form shows, and save."""
        if self._shown != self.slot:
            return  # the session has moved on, and the form is about to follow it
        try:
            recording.record(self.session, self.slot, texts)
        except InputError as error:
            self.say(str(error))

    def stamp(self) -> None:
        """Write the clock's reading into the next empty time box, of a later row if need be.
        A connected instrument is asked for that row's circles; on a mark, that is all."""
        delay_s = self._keys.delay_s()
        pressed_s = self.session.time_source.monotonic_s() - delay_s
        self.accept_pending()
        if self.live.reads_without_time(self.slot):
            self.live.read(self.slot, delay_s)
            return
        if not any(column.kind.is_time for column in self.table.columns):
            self.tables.setCurrentIndex(0)
        if empty := self.form and self.form.empty_time():
            slot = replace(self.slot, key=empty[0], item=empty[1])
        else:
            slot = replace(self.slot, row=self.row_index + 1)
        in_hand = self.slot
        try:
            done = recording.stamp(self.session, slot, pressed_s, unfolded=self._unfolded)
        except InputError as error:
            self.say(str(error))
            return
        self.live.read(done.slot, delay_s)
        self._go_to_slot(done.next_slot)
        remarks = done.remark, recording.marks_left_behind(self.session, in_hand, done.slot)
        if any(remarks):
            self.say(" ".join(filter(None, remarks)))

    def connect_instrument(self) -> None:
        run_dialog(ConnectionDialog(self, self.live))

    def connect_simulator(self, address: str) -> None:
        dialog = ConnectionDialog(self, self.live)
        dialog.offer_simulator(address)
        run_dialog(dialog)

    def _follow_instrument(self, report: Report) -> None:
        """Go on from a row that has its circles, unless the observer has left it or is typing."""
        self._show_buttons()
        if report.aim:
            self.go(report.aim.slot.page, report.aim.slot.row)
        elif report.entered and report.entered.slot == self.slot:
            focus = self.window().focusWidget()
            if not (isinstance(focus, QLineEdit) and focus.isModified()):
                self._go_to_slot(report.entered.next_slot)
        if report.is_trouble and not self.isVisible():
            self.say(report.text)

    def _go_to_slot(self, slot: Slot) -> None:
        if (slot.page, slot.row) != (self.session.page_index, self.row_index):
            self.go(slot.page, slot.row)
        elif slot.key is None:
            self.focus_form()
        if slot.key and self.form:
            self.form.focus_item(slot.key, slot.item)

    def go(self, page: int, row: int) -> None:
        self.accept_pending()
        if page != self.session.page_index or self.table.key == "readings":
            self.session.go_to(page, row)
        else:
            self._other_row = row
            self.refresh({Event.MOVED})

    def step_row(self, way: int) -> None:
        if self.session.page:
            self.accept_pending()
            self.go(self.session.page_index, max(min(self.row_index + way, self._row_count), 0))

    def step_page(self, way: int) -> None:
        if 0 <= self.session.page_index + way < len(self.session.book.pages):
            self.go(self.session.page_index + way, 0)

    def step_table(self) -> None:
        self.tables.setCurrentIndex((self._table_index + 1) % max(self.tables.count(), 1))

    def unfold(self) -> None:
        self.accept_pending()
        self._unfolded = not self._unfolded
        self.refresh({Event.MOVED})

    def leave_row(self) -> None:
        """As Enter in its last box does, so a programme goes on to its next page."""
        if self.form:
            self.accept_pending()
            self._next_row()

    def _next_row(self) -> None:
        self._go_to_slot(OpenTable(self.session, self.slot).slot_after(self.slot))
        if self.row_index == self._row_count and is_programme_done(self.session):
            self.say("That was the last prepared row. The answer, to print, is under Results.")

    def _choose_table(self, index: int) -> None:
        self.accept_pending()
        self._table_index, self._other_row = index, 0
        self.refresh({Event.MOVED})

    def _choose_row(self, current: QModelIndex) -> None:
        if current.isValid():
            self.go(self.session.page_index, current.row())

    def _follow(self, notice: Notice) -> None:
        if isinstance(notice, CauseNotice):
            self.causes.apply_button.setFocus()
            return
        page = self.session.page
        keys = [table.key for table in page.method.tables] if page and page.method else []
        if notice.table not in keys:
            self.commands.open_place(notice)
            return
        self.tables.setCurrentIndex(keys.index(notice.table))
        self.go(self.session.page_index, self._row_count if notice.row is None else notice.row)
        self.focus_form()
        if self.form and notice.key:
            self.form.focus_item(notice.key)
        if notice.code == "unknown-mark":  # a misspelt name is mended in the row behind it
            self.commands.place_mark(notice)

    def _restyle(self) -> None:
        self._restyled = True
        self._arrange()
        self._hear(Event.MOVED)
