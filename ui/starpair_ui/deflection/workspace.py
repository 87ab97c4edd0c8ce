"""The guided deflection station: connect, orient, then turn and take until the answer is good."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QHideEvent, QKeySequence, QResizeEvent, QShortcut, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QPushButton, QScrollArea

from starpair.errors import InputError
from starpair.observing import recording
from starpair.observing.deflection_job import HAND_LEAD_S, MOTOR_LEAD_S, Aim, DeflectionJob
from starpair.observing.deflection_progress import Progress
from starpair.observing.entry_order import Slot
from starpair.observing.live_instrument import LiveInstrument, Report, State
from starpair.observing.practice import Practice
from starpair.observing.session import Event, Session
from starpair.report.wording import sentence
from starpair_ui.deflection.readout import Readout
from starpair_ui.deflection.setup_card import SetupCard
from starpair_ui.deflection.star_card import StarCard
from starpair_ui.fieldbook.cause_panel import CausePanel
from starpair_ui.fieldbook.cause_search import CauseSearch
from starpair_ui.fieldbook.instrument_bar import AGAIN_KEY, TURN_KEY, InstrumentBar
from starpair_ui.widgets.basics import button, column, label, panel, restyle, row
from starpair_ui.widgets.key_clock import KeyClock
from starpair_ui.widgets.session_view import SessionView

SKIP_KEY, FINISH_KEY = "X", "Ctrl+Return"
_TICK_MS = 250
_SIDE_BY_SIDE_PX = 1050
_MOST_WARNINGS = 2


class DeflectionWorkspace(SessionView):
    """F8, F9 and F10 belong to the window's menus, which hand them here while this is shown.
    `practice` gives the simulator's practice, if one is running."""

    finished = Signal()

    def __init__(
        self,
        session: Session,
        live: LiveInstrument,
        search: CauseSearch,
        practice: Callable[[], Practice | None],
    ) -> None:
        super().__init__(session)
        self.job, self.live, self._practice = DeflectionJob(session), live, practice
        self.progress: Progress | None = None
        self._search, self._keys = search, KeyClock(self)
        self.setup, self.star, self.readout = SetupCard(session), StarCard(), Readout()
        self.causes = CausePanel(session, search)
        self.instrument = InstrumentBar(live, self._row_in_hand, offers_turn=False)
        self.message, self.warnings = (
            label(role="warning", wrap=True),
            label("", "warning", wrap=True),
        )
        self.turn_button = button(f"Turn to next  {TURN_KEY}", self.turn)
        self.take_button = button("Take it  F9", lambda: None)
        self.take_button.pressed.connect(self.take)  # the time is that of the press
        self.skip_button = button("Cloud: skip", self.skip, SKIP_KEY)
        self.strike_button = button("Strike out  F8", self.strike)
        self.finish_button = button("Finish", self.finish, FINISH_KEY)
        self._timer = QTimer(self, interval=_TICK_MS)
        # The simulator's own key for this, so that a rehearsal need not change the focus.
        sooner = QShortcut(QKeySequence("N"), self)
        sooner.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        sooner.activated.connect(self._shorten_wait)
        self._lay_out()
        self._timer.timeout.connect(self._tick)
        self.setup.wanted_changed.connect(self._want)
        self.instrument.reported.connect(self._follow_instrument)
        self.causes.said.connect(self._say)
        search.found.connect(self._show_doubts)
        self.instrument.catch_up()
        self._say("")

    def _lay_out(self) -> None:
        buttons = (
            self.turn_button,
            self.take_button,
            self.skip_button,
            self.strike_button,
            self.finish_button,
        )
        for each in buttons:
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for each in buttons[:2]:
            each.setMinimumHeight(40)
        keys = row((buttons[0], 1), (buttons[1], 1), *buttons[2:], spacing=4)
        guide = column(self.setup, self.star, keys, self.message, self.warnings, self.causes)
        guide.addStretch()
        self._halves = row((guide, 1), (self.readout, 1), margin=8, spacing=8)
        room = QScrollArea(widgetResizable=True)  # for large type on a small screen
        room.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        room.setWidget(panel(self._halves))
        self.setLayout(column((room, 1), self.instrument, spacing=0))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Beside the simulator there is room for one column only."""
        wide, way = self.width() >= _SIDE_BY_SIDE_PX, QBoxLayout.Direction
        self._halves.setDirection(way.LeftToRight if wide else way.TopToBottom)
        self._halves.setStretch(0, int(wide))
        self.instrument.set_on_one_line(wide)

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start()
        self._keys.watch()
        super().showEvent(event)
        self._show()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()

    def focusInEvent(self, event: QFocusEvent) -> None:
        if self.star.stars.isVisible():
            self.star.stars.setFocus()

    # The observer's keys

    def turn(self) -> None:
        self._lead_to(self.job.advance)

    def skip(self) -> None:
        self._lead_to(self.job.skip)

    def take(self) -> None:
        delay_s = self._keys.delay_s()
        pressed_s = self.session.time_source.monotonic_s() - delay_s
        try:
            self._begin()
            aim = self.job.aim() if self.job.is_oriented else self._prepare_first(0.0)
            if aim is None:
                raise InputError(f"No star is waiting. {TURN_KEY} leads to the next.")
            done = recording.stamp(self.session, aim.slot, pressed_s)
        except InputError as error:
            self._say(str(error))
            return
        self._say(done.remark)
        self.live.read(done.slot, delay_s)

    def strike(self) -> None:
        """The stars that disagree with the rest or, if none does, the last that was taken."""
        blunders = list(self.progress.blunders) if self.progress else []
        if rows := blunders or self.job.timed_rows()[-1:]:
            self.job.strike(rows)
            numbers = ", ".join(str(index + 1) for index in rows)
            self._say(f"Struck out: row {numbers}. Ctrl+Z takes it back.")

    def finish(self) -> None:
        self.job.finish()
        self.finished.emit()

    def has_page(self) -> bool:
        """Begins tonight's page if need be, or says why it cannot."""
        try:
            self.job.begin()
        except InputError as error:
            self._say(str(error))
        return self.job.page is not None

    def _shorten_wait(self) -> None:
        if (practice := self._practice()) and self.job.aim():
            practice.skip()

    def _begin(self) -> None:
        if self.live.state is State.OFF:
            raise InputError("Connect the instrument first.")
        self.job.begin()

    def _prepare_first(self, lead_s: float) -> Aim:
        if (sight := self.star.first_star) is None:
            raise InputError("No bright star stands clear of the book's horizon just now.")
        return self.job.prepare(sight, lead_s)

    def _lead_to(self, choose: Callable[[float], Aim]) -> None:
        live = self.live
        self._say("")
        try:
            self._begin()
            if not self.job.is_oriented:
                self._point_at_first()
                return
            if live.state is State.READY or not live.motorised:
                choose(MOTOR_LEAD_S if live.motorised else HAND_LEAD_S)
        except InputError as error:
            self._say(str(error))
            return
        if live.motorised:
            live.turn_to_next()  # or says why it cannot

    def _point_at_first(self) -> None:
        """In a rehearsal this stands in for finding the star over the telescope."""
        if (practice := self._practice()) is None:
            raise InputError("Point at the first star by hand, and take it with F9.")
        self._prepare_first(MOTOR_LEAD_S)
        practice.set_circles()

    def _want(self, wanted_rad: float) -> None:
        self.job.wanted_rad = wanted_rad
        self._show()

    def _row_in_hand(self) -> Slot:
        return Slot(self.session.page_index, self.session.row_index)

    def _follow_instrument(self, report: Report) -> None:
        if not self.isVisible():
            return
        if report.entered and self.job.page and not self.job.is_oriented:
            self.job.strike([report.entered.slot.row])
            self._say(
                "That star does not stand at the height that was read, so its row is struck out. "
                "Try another; if that fails too, check the position and the computer's date."
            )
        self._show()

    # What is shown

    def refresh(self, events: set[Event]) -> None:
        if Event.OPENED in events:
            self.readout.forget()
            self._say("")
        if events != {Event.STORED}:
            self._show()

    def _tick(self) -> None:
        self.star.show_time(self.session.now_mjd())
        self.setup.show_state(self.live, self.job)  # a source of time may come or go

    def _say(self, text: str) -> None:
        self.message.setText(text)
        self.message.setVisible(bool(text))

    def _show(self) -> None:
        job = self.job
        self.progress = job.progress()
        self.readout.show_progress(self.progress, self.session.setup.units, job.wanted_rad)
        was_choosing = self.star.stars.hasFocus()
        try:
            advised = self._show_step()
        except InputError as error:
            self.star.show_words("The job cannot go on", f"{sentence(str(error)).rstrip('.')}.")
            advised = None
        if was_choosing and self.star.stars.isHidden():
            self.setFocus()  # the hidden list has handed the keys to the window's tabs
        for each in (self.turn_button, self.take_button, self.strike_button, self.finish_button):
            restyle(each, "role", "primary" if each is advised else "")
        by_hand = self.live.state is not State.OFF and not self.live.motorised
        self.turn_button.setText(f"{'Next star' if by_hand else 'Turn to next'}  {TURN_KEY}")
        self._tick()
        self._show_doubts()

    def _show_step(self) -> QPushButton | None:
        """Returns the button to press next."""
        job, live, progress = self.job, self.live, self.progress
        unconnected = "Level the instrument and connect it." if live.state is State.OFF else ""
        if words := f"{unconnected} {job.lacking()}".strip():
            self.star.show_words("First, connect", words)
            return None
        if live.can_read_again:
            words = (
                "The time is kept. Leave the telescope still until the instrument is ready, then "
                f"{AGAIN_KEY} reads them. If it has moved, {TURN_KEY} goes on to another star."
            )
            self.star.show_words("The circles are missing", words)
            return None
        if live.state is State.READING:
            self.star.show_words("Reading the circles", "Leave the telescope still.")
            return None
        if not job.is_oriented:
            rehearsing = self._practice() is not None
            self.star.show_first_stars(job.first_stars(), rehearsing)
            if self.hasFocus():
                self.star.stars.setFocus()
            return self.turn_button if rehearsing and not job.aim() else self.take_button
        if aim := job.aim():
            self.star.show_aim(aim, self.session.setup.units, by_hand=not live.motorised)
            return self.take_button
        if progress and progress.blunders:
            self.star.show_words(
                "A star disagrees", "Strike it out, or take more stars to be sure."
            )
            return self.strike_button
        if progress and progress.is_done:
            self.star.show_words("The station is done", "Finish leads to the results and sheets.")
            return self.finish_button
        self.star.show_words("On to the next star", "Starpair picks the one that helps the most.")
        return self.turn_button

    def _show_doubts(self) -> None:
        """A likely cause takes the place of the warnings that it explains."""
        page = self.session.page if self.progress else None
        self.causes.show_pages([self.session.page_index] if page else [])
        explained = bool(page and self._search.of_page(self.session.page_index))
        found = self.progress.warnings if self.progress and not explained else []
        lines = [f"{sentence(str(notice))}." for notice in found[:_MOST_WARNINGS]]
        if len(found) > _MOST_WARNINGS:
            lines.append(f"The field book has {len(found) - _MOST_WARNINGS} more.")
        self.warnings.setText("\n".join(lines))
        self.warnings.setVisible(bool(lines))
