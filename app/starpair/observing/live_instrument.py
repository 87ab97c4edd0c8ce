"""An instrument connected to the open book: asking for its circles, entering them, turning it.

Everything here runs on the session's thread and returns at once. `poll` takes in what the link's
own thread has brought meanwhile.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from starpair.errors import InputError
from starpair.link.angles import Angles
from starpair.link.instrument_link import InstrumentLink
from starpair.link.raw_log import RawLog
from starpair.observing import live_aim, live_rows
from starpair.observing.entry_order import OpenTable, Slot
from starpair.observing.live_anchor import RowAnchor
from starpair.observing.live_worker import Connected, LinkWorker, Lost, Request, Unasked
from starpair.observing.orientation import orientation_at
from starpair.observing.present import present
from starpair.observing.recording import record
from starpair.observing.session import Event, Session

# A reply takes some 0.2 s at 9600 baud, and a compensator up to 1 s more to settle. After this
# long the observer's hand may be back on the drives.
STILL_S = 2.0
RETRY_S = 1.0


class State(Enum):
    OFF = auto()
    CONNECTING = auto()
    READY = auto()
    READING = auto()
    TURNING = auto()
    RECONNECTING = auto()


@dataclass(frozen=True)
class Report:
    """Something to tell the observer, with the reading that was entered or the turn that began."""

    text: str
    is_trouble: bool = False
    entered: live_rows.Entered | None = None
    aim: live_aim.Aim | None = None


@dataclass(eq=False)
class _Reading:
    anchor: RowAnchor
    pressed_s: float
    doubt: str = ""  # why the telescope may have moved since the key was pressed
    angles: Angles | None = None


class LiveInstrument:
    """`has_filter` and `trusts_booked_north` are the observer's word, for one connection."""

    def __init__(
        self, session: Session, still_s: float = STILL_S, retry_s: float = RETRY_S
    ) -> None:
        self.session, self.still_s, self.retry_s = session, still_s, retry_s
        self.lead_s = live_aim.LEAD_S
        self.name, self.port, self.motorised = "", "", False
        self.has_filter = self.trusts_booked_north = False
        self.log = RawLog(None)
        self.last = Report("")
        self._link_state = State.OFF
        self._worker: LinkWorker | None = None
        self._stopped: LinkWorker | None = None
        self._readings: dict[Request, _Reading] = {}
        self._turn: tuple[Request, live_aim.Aim] | None = None
        self._unentered: _Reading | None = None  # it failed, or its angles are held back
        self._north_at_start: object = None
        self._listeners: list[Callable[[Report], None]] = []
        session.listen(self._follow_book, first=True)

    @property
    def state(self) -> State:
        if self._link_state is State.READY and (self._turn or self._readings):
            return State.TURNING if self._turn else State.READING
        return self._link_state

    @property
    def can_read_again(self) -> bool:
        slot = self._unentered.anchor.slot if self._unentered else None
        return bool(slot and live_rows.unread_circles(OpenTable(self.session, slot), slot.row))

    @property
    def holds_reading(self) -> bool:
        return bool(self.can_read_again and self._unentered and self._unentered.angles)

    def listen(self, listener: Callable[[Report], None]) -> None:
        self._listeners.append(listener)

    def connect(self, protocol: str, port: str, **options: Any) -> None:
        """`options` are those of `link.instruments.connect`. The raw log lies beside the book."""
        from starpair.link.instruments import connect  # the window starts sooner without it

        def open_link() -> InstrumentLink:
            link = connect(protocol, port, log_path=log.path, **options)
            link.wire.log = log  # which moves with the book
            return link

        if self.session.file is None:
            self.session.save()
        log = RawLog(self._log_path())
        self.connect_by(open_link, port)
        self.log = log

    def _log_path(self) -> Path | None:
        return self.session.file.path.with_suffix(".link.log") if self.session.file else None

    def connect_by(self, open_link: Callable[[], InstrumentLink], port: str = "") -> None:
        """`open_link` is called on the link's thread, and again whenever the link breaks."""
        self.disconnect()
        self.name, self.port, self.log = "", port, RawLog(None)
        self._north_at_start = self._booked_north()
        self._link_state = State.CONNECTING
        self._worker = LinkWorker(open_link, self.retry_s, after=self._stopped)
        self._tell(f"Connecting to {port or 'the instrument'}…")

    def disconnect(self) -> None:
        if self._worker:
            self._worker.stop()
            self._stopped = self._worker
            self._drop_link()
            self._tell("The instrument is disconnected.")

    def _drop_link(self) -> None:
        self._link_state, self._worker, self._turn, self._unentered = State.OFF, None, None, None
        self.has_filter = self.trusts_booked_north = self.motorised = False
        self._readings.clear()

    # Reading

    def reads_without_time(self, slot: Slot) -> bool:
        """Whether the stamp key only reads the circles here, as on a mark."""
        if self._worker is None:
            return False
        try:
            table = OpenTable(self.session, slot)
        except InputError:
            return False
        if not live_rows.circle_keys(table) or live_rows.is_timed(table, slot.row):
            return False
        has_clock = any(field.kind.is_time for field in table.fields.values())
        return not has_clock or bool(live_rows.unread_circles(table, slot.row))

    def read(self, slot: Slot, ago_s: float = 0.0) -> None:
        """Ask for the circles of a row, for a key that went down `ago_s` before."""
        if self._worker is None:
            return
        table = OpenTable(self.session, slot)
        if not live_rows.unread_circles(table, slot.row):
            if live_rows.circle_keys(table) and not live_rows.is_timed(table, slot.row):
                self._tell(f"Row {slot.row + 1} already has its circles.", trouble=True)
            return
        reading = _Reading(RowAnchor(self.session, slot), time.perf_counter() - ago_s)
        if any(other.anchor.slot == reading.anchor.slot for other in self._readings.values()):
            return
        for other in self._readings.values():
            other.doubt = "it came after the next pointing"
        self._unentered = None
        request = Request(lambda link: link.read())
        if self._turn:
            self._tell(
                f"Row {slot.row + 1} has no circles: the telescope was still turning. "
                "Strike it out and point again.",
                trouble=True,
            )
        elif self._worker.ask(request):
            self._readings[request] = reading
            self._tell(f"Reading the circles for row {slot.row + 1}…")
        else:
            self._fail(reading, "there is no link to the instrument just now")

    def read_again(self) -> None:
        """By this the observer says that the telescope has not moved since the stamp."""
        if self._unentered and (slot := self._unentered.anchor.slot):
            self.read(slot)
        else:
            self._tell("No row is waiting for its circles.")

    def enter_held(self) -> None:
        """Enter the reading that was held back because the telescope might have moved."""
        if self.holds_reading and (held := self._unentered) and held.angles:
            self._unentered = None
            self._enter(held.anchor.slot, held.angles)

    def _take_reading(self, reading: _Reading, request: Request) -> None:
        if request.angles is None:
            self._fail(reading, request.failure)
            return
        late_s, slot = request.ended_s - reading.pressed_s, reading.anchor.slot
        doubt = reading.doubt or (f"it came {late_s:.1f} s late" if late_s > self.still_s else "")
        if slot and doubt:
            reading.angles, self._unentered = request.angles, reading
            self._not_entered(
                request.angles,
                f"{doubt}, and the telescope may have moved since row {slot.row + 1}",
            )
        else:
            self._enter(slot, request.angles)

    def _fail(self, reading: _Reading, cause: str) -> None:
        slot = reading.anchor.slot
        where = f" of row {slot.row + 1}" if slot else ""
        text = f"The circles{where} were not read: {cause.rstrip('.')}."
        if slot and not reading.doubt:
            self._unentered = reading
            text += " Leave the telescope as it is, and read again."
        self._tell(text, trouble=True)

    def _enter(self, slot: Slot | None, angles: Angles, by_own_key: bool = False) -> None:
        try:
            if slot is None:
                raise InputError("its row is no longer there")
            entered = live_rows.enter_angles(self.session, slot, angles, self.name)
        except InputError as error:
            self._not_entered(angles, str(error))
            return
        remarks, lacking = list(entered.remarks), entered.next_slot
        fields = OpenTable(self.session, slot).fields
        if by_own_key and lacking.key and fields[lacking.key].kind.is_time:
            remarks.append(
                "The instrument's own key gives no trustworthy time, so none is stamped."
            )
        text = f"Row {slot.row + 1}: {live_rows.angles_text(self.session, angles)}."
        self._report(Report(" ".join([text, *remarks]), bool(remarks), entered))

    def _not_entered(self, angles: Angles, cause: str) -> None:
        shown = live_rows.angles_text(self.session, angles)
        self._tell(f"{shown} was not entered: {cause.rstrip('.')}.", trouble=True)

    # Turning

    def turn_to_next(self) -> None:
        """Only ever call this for a key press. It turns now, or says why not and forgets it."""
        try:
            aim = self._safe_aim()
            request = Request(lambda link: link.turn(aim.horizontal_rad, aim.vertical_rad))
            if not (self._worker and self._worker.ask(request)):
                raise InputError("the link is down")
        except InputError as error:
            self._tell(f"Not turned: {str(error).rstrip('.')}.", trouble=True)
            return
        self._turn, self._unentered = (request, aim), None
        if aim.new_row:
            with suppress(InputError):  # the page is full, which the stamp will say
                record(self.session, aim.slot, aim.new_row)
        self._report(Report(f"Turning to {aim.name}, face {aim.face}…", aim=aim))

    def _safe_aim(self) -> live_aim.Aim:
        session = self.session
        if self.state is not State.READY:
            raise InputError(_WHY_NOT_READY[self.state])
        if not self.motorised:
            raise InputError("this instrument has no motors that the link can drive")
        if session.setup.simulated and self.port and not _is_on_this_computer(self.port):
            raise InputError("this is a practice book, whose Sun is not the real one")
        now = present(session)
        north = orientation_at(session, now.utc_mjd)
        # The book's reading of north may be old, unless it was found since connecting.
        booked = self._booked_north()
        is_fresh = booked is not None and booked != self._north_at_start
        if not north.is_found and (north.new_set or not (is_fresh or self.trusts_booked_north)):
            raise InputError(
                "the circle is not oriented. Point at a known star by hand and stamp it"
            )
        oriented = north.applied_to((session.page or session).setup.instrument)
        aim = live_aim.next_aim(session, now, oriented, self.lead_s)
        if not self.has_filter and live_aim.is_near_sun(aim, now, oriented):
            raise InputError(
                f"that would point within 10° of the Sun. To turn to {aim.name}, "
                "fit a solar filter and confirm it under Instrument"
            )
        return aim

    def _take_turn(self, request: Request, aim: live_aim.Aim) -> None:
        self.motorised = not request.lacks_motors
        if request.failure:
            self._tell(
                f"The turn to {aim.name} failed: {request.failure.rstrip('.')}.", trouble=True
            )
        elif aim.wait_s is None:
            self._tell(f"At {aim.name}, face {aim.face}. Point finely, then read.")
        else:
            self._tell(f"Set for {aim.name}, face {aim.face}. F9 as it crosses the thread.")

    def _booked_north(self) -> object:
        return self.session.book.get(("instrument", "orientation"))

    # What the link's thread brings

    def poll(self, in_hand: Callable[[], Slot] | None = None) -> None:
        """`in_hand` gives the row for a line from the instrument's key, if not the session's."""
        while self._worker and not self._worker.news.empty():
            match self._worker.news.get():
                case Connected(name, motorised):
                    self._take_connection(name, motorised)
                case Lost() as lost:
                    self._take_loss(lost)
                case Unasked(None, failure):
                    self._tell(f"A line from the instrument was not entered: {failure}.", True)
                case Unasked(angles) if angles:
                    session = self.session
                    slot = in_hand() if in_hand else Slot(session.page_index, session.row_index)
                    self._enter(slot, angles, by_own_key=True)
                case Request() as request if request in self._readings:
                    self._take_reading(self._readings.pop(request), request)
                case Request() as request if self._turn:
                    aim, self._turn = self._turn[1], None
                    self._take_turn(request, aim)

    def _take_connection(self, name: str, motorised: bool) -> None:
        again = " again" if self._link_state is State.RECONNECTING else ""
        self.name, self.motorised, self._link_state = name, motorised, State.READY
        waiting = self._unentered.anchor.slot if self._unentered and self.can_read_again else None
        remark = f" Row {waiting.row + 1} still waits for its circles." if waiting else ""
        self._tell(f"{name} is connected{again}.{remark}", trouble=bool(waiting))

    def _take_loss(self, lost: Lost) -> None:
        cause = lost.cause.rstrip(".")
        if lost.final:
            self._drop_link()
            self._tell(f"Not connected: {cause}.", trouble=True)
        elif self._link_state is not State.RECONNECTING:
            self._link_state = State.RECONNECTING
            remark = " Leave the telescope as it is, and read again." if self.can_read_again else ""
            self._tell(f"The link is lost: {cause}. Times are still kept.{remark}", trouble=True)

    def _follow_book(self, event: Event) -> None:
        for reading in filter(None, [*self._readings.values(), self._unentered]):
            if event is Event.OPENED:
                reading.anchor.give_up()
            reading.anchor.follow()
        if self._worker and self.log.path:
            self.log.path = self._log_path() or self.log.path
        if event is Event.OPENED:
            self._north_at_start, self.trusts_booked_north = self._booked_north(), False

    def _tell(self, text: str, trouble: bool = False) -> None:
        self._report(Report(text, trouble))

    def _report(self, report: Report) -> None:
        if report.is_trouble or report.entered:
            self.log.note(report.text)
        if self.log.problem:
            report = replace(
                report, text=f"{report.text} Also, {self.log.problem}.", is_trouble=True
            )
        self.last = report
        for listener in list(self._listeners):
            listener(report)


_WHY_NOT_READY = {
    State.OFF: "no instrument is connected",
    State.CONNECTING: "the instrument is not connected yet",
    State.RECONNECTING: "the link is down. Press the key again when it is back",
    State.READING: "the circles are still being read. Press the key again",
    State.TURNING: "the telescope is still turning",
}


def _is_on_this_computer(port: str) -> bool:
    return urlsplit(port).hostname in ("127.0.0.1", "localhost")
