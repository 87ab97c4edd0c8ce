"""The simulator's keys that copy times and readings from its instrument into the open book."""

from starpair.book.book import Address
from starpair.errors import InputError
from starpair.notation.constants import ARCSEC
from starpair.observing.entry_order import Slot
from starpair.observing.practice import Practice
from starpair.observing.recording import record
from starpair.observing.row_edits import written_texts
from starpair.planning.writing_rows import page_date
from starpair.reduction.page import Row
from starpair.simulation import mount, row_geometry
from starpair.simulation.drill import Level, Task
from starpair.simulation.practice_books import naming_keys
from starpair.simulation.reading_texts import Pen, Texts


class Booker:
    """Each action returns a line saying what it did, or raises InputError saying why it cannot."""

    def __init__(self, practice: Practice) -> None:
        self.practice = practice
        self._missed: tuple[Address, int] = (), 0  # how many of a row's threads have gone by
        self._link: dict[int, float] = {}  # the micrometer on the mark, by face

    @property
    def _pen(self) -> Pen:
        return Pen(self.practice.world.page)

    @property
    def _address(self) -> Address:
        session = self.practice.session
        return "page", session.page_index, "readings", session.row_index

    def _row(self) -> Row:
        practice = self.practice
        if not practice.active or not practice.session.setup.simulated:
            raise InputError("The simulator writes only into a practice book.")
        if practice.row is None:
            raise InputError("There is no prepared row in hand.")
        return practice.row

    def texts(self, key: str) -> list[str]:
        """What the row in hand has under a key, without the blanks at its end."""
        field, row = self._pen.field(key), self.practice.session.book.table(self._address)
        return written_texts(field, row, self._pen.page.units) if field else []

    def _write(self, texts: Texts, first_reading_s: float | None = None) -> None:
        row, session, page = self._row(), self.practice.session, self.practice.page
        date = None
        if first_reading_s is not None and page:
            earlier = page.tables["readings"][: row.index]
            if not any(r["planned.time"] is not None for r in earlier):
                # The page bears the date of its first reading, which may have passed midnight.
                date = page_date(page.night, first_reading_s)
                date = None if date == page.date else date
        known = {key: own for key, own in texts.items() if self._pen.field(key)}
        record(session, Slot(session.page_index, row.index), known, page_date=date)

    def threads_done(self) -> tuple[int, int]:
        """How many of the row's threads have been timed or missed, and how many there are."""
        threads = row_geometry.threads_rad(self.practice.world, self._row(), 1)
        address, gone = self._missed
        return max(len(self.texts("times")), gone if address == self._address else 0), len(threads)

    def press(self) -> str:
        """The observer's key: whatever the method does at the instant of a bisection."""
        practice, time_s = self.practice, self.practice.clock.true_s()
        task, row = practice.hands.drill.task, self._row()
        if task is Task.MICROMETER:
            return self._book_setting(time_s)
        if task is Task.CONTACTS:
            return self._book_link(time_s) if practice.view(time_s).mark_rad else self._catch()
        if row_geometry.mark_name(row):
            return self.copy_circles()
        done, count = self.threads_done()
        if done >= count:
            raise InputError("Every thread of this row is timed. Enter goes on; Delete clears it.")
        reading_s = float(practice.world.chronometer.reading_s(time_s))
        texts = (self.texts("times") + [""] * count)[:count]
        texts[done] = self._pen.times([reading_s])[0]
        changes = {"times" if self._pen.field("times") else "time": texts}
        if practice.world.digital or task is Task.ATTACHMENT:
            changes |= self._circles(time_s)
        self._write(changes, None if any(texts[:done]) else reading_s)
        return f"Thread {done + 1} of {count} at {texts[done]}."

    def miss(self) -> str:
        done, count = self.threads_done()
        self._missed = self._address, min(done + 1, count)
        return f"Thread {min(done + 1, count)} of {count} is left out."

    def clear(self) -> str:
        self._missed = (), 0
        self._row()
        session, naming = self.practice.session, naming_keys(self.practice.world.page.method)
        readings = [key for key in session.book.table(self._address) if key not in naming]
        session.edit(session.book.updated(self._address, dict.fromkeys(readings)))
        return "The row is blank again; Ctrl+Z brings it back."

    def _circles(self, time_s: float) -> Texts:
        practice, pen = self.practice, self._pen
        wanted, pose = practice.hands.drill.circles, practice.hands.pose
        if wanted == ("horizontal",) and row_geometry.mark_name(self._row()):
            wanted += ("vertical",)
        readings = dict(zip(("horizontal", "vertical"), practice.circles_rad(time_s), strict=True))
        face = {"face": [str(pose.face)]} if wanted else {}
        return face | {key: pen.circle(readings[key]) for key in wanted}

    def copy_circles(self) -> str:
        self._row()
        if not (changes := self._circles(self.practice.hands.time_s)):
            raise InputError("This method reads no circle.")
        self._write(changes)
        return "The circle is booked."

    def copy_level(self) -> str:
        self._row()
        hands, pen = self.practice.hands, self._pen
        time_s = hands.time_s
        if hands.drill.task is Task.CONTACTS:
            seconds = pen.numbers([row_geometry.inclination_s(hands.world, time_s)], 3)
            self._write({"inclination": seconds})
            return f"Inclination {seconds[0]} s."
        if not (ends := hands.bubbles(time_s)) or not pen.field("level"):
            raise InputError("No level is read here.")
        if mount.off_scale(ends):
            raise InputError("The bubble is off the scale.")
        texts = pen.bubbles(ends)
        kept = [] if hands.drill.level is Level.STRIDING else self.texts("level")[:1]
        self._write({"level": kept + texts})
        return f"Level {'; '.join(texts)}."

    def _book_setting(self, time_s: float) -> str:
        practice, pen = self.practice, self._pen
        seen = [image for image in practice.view(time_s).images if image.star == practice.star]
        if not seen:
            raise InputError("The star is not in the field.")
        turns = pen.numbers([practice.hands.pose.turns(time_s)], 3)
        earlier = self.texts("micrometer")
        offsets = (self.texts("offsets") + ["0"] * len(earlier))[: len(earlier)]
        offsets += pen.numbers([seen[0].right_rad / ARCSEC], 0)
        self._write({"micrometer": earlier + turns, "offsets": offsets})
        return f"Setting {len(offsets)}: {turns[0]} turns."

    def _catch(self) -> str:
        practice, hands = self.practice, self.practice.hands
        if not hands.screw_rad or not (speed := practice.transit_speed_rad_s()):
            raise InputError("There is no star to follow.")
        if hands.driving:
            hands.stop_drive()
            return "The motor is stopped, and this pass is given up."
        if self.texts("after"):
            raise InputError("Both passes are booked. Enter goes on; Delete clears the row.")
        contacts_rad = row_geometry.contacts_rad(speed)
        hands.start_drive(speed, -contacts_rad[::-1] if self.texts("before") else contacts_rad)
        return "The motor has the thread; keep it on the star."

    def collect_contacts(self) -> str:
        """Book a pass once its last contact has fired; until then, return nothing."""
        hands = self.practice.hands
        if not hands.record_contacts() or self.practice.row is None:
            return ""
        readings_s = [float(hands.world.chronometer.reading_s(s)) for s in hands.contacts_s]
        key = "after" if self.texts("before") else "before"
        changes = {key: self._pen.times(readings_s)}
        self._write(changes, readings_s[0] if key == "before" else None)
        return f"{len(readings_s)} contacts {key} reversal."

    def _book_link(self, time_s: float) -> str:
        hands, pen, session = self.practice.hands, self._pen, self.practice.session
        self._link[hands.pose.face] = hands.pose.turns(time_s)
        if len(self._link) < 2:
            return "The mark is read in one position; reverse, and read it again."
        texts = {
            "time": pen.times([hands.world.chronometer.reading_s(time_s)], 0),
            "first": pen.numbers([self._link.pop(1)], 3),
            "second": pen.numbers([self._link.pop(2)], 3),
            "inclination": pen.numbers([row_geometry.inclination_s(hands.world, time_s)], 3),
        }
        count = len(session.book.rows(("page", session.page_index, "links")))
        record(session, Slot(session.page_index, count, "links"), texts)
        return "The link angle is booked."

    def step(self, way: int) -> str:
        """To the next or the previous row, over the ends of pages."""
        session = self.practice.session
        places = [
            (page, row)
            for page in range(len(session.book.pages))
            for row in range(len(session.book.rows(("page", page, "readings"))))
        ]
        here = session.page_index, session.row_index
        beyond = [p for p in places[::way] if (p > here if way > 0 else p < here)]
        if not beyond:
            raise InputError(f"This is the {'last' if way > 0 else 'first'} row.")
        session.go_to(*beyond[0])
        return ""
