"""A deflection station, star by star: which comes next, its row, and where to point for it.

All that it keeps is an ordinary page of the book, so undo, the field book and the sheets work as
ever, and a job can be taken up again after a restart. It neither reads nor turns an instrument.
"""

from dataclasses import replace
from typing import NamedTuple

from starpair.errors import InputError
from starpair.notation.constants import ARCSEC, DAY_S
from starpair.observing.deflection_progress import Progress, progress_of
from starpair.observing.deflection_stars import Sight, StarChooser
from starpair.observing.entry_order import Slot
from starpair.observing.orientation import Orientation, orientation_at
from starpair.observing.present import SAME_NIGHT_DAYS, present
from starpair.observing.session import Session
from starpair.observing.whereabouts import Whereabouts, whereabouts
from starpair.planning.night_sky import NightSky
from starpair.planning.pointing import Pointing
from starpair.planning.request_fields import read_request
from starpair.planning.writing_rows import page_dating, planned
from starpair.reduction.faces import face_of
from starpair.reduction.method import Goal, Method
from starpair.reduction.method_list import MethodList
from starpair.reduction.page import Page, Row

USUAL_WANTED_RAD = 1 * ARCSEC
# The telescope is set ahead of the star, by the time that it takes to get there and settle.
MOTOR_LEAD_S, HAND_LEAD_S = 20.0, 60.0
_CLOUD_LASTS_S = 300.0


class Aim(NamedTuple):
    """A prepared row, and the circles' settings at which its star crosses the thread."""

    slot: Slot
    sight: Sight
    due_mjd: float
    settings: Whereabouts


def position_method(methods: MethodList) -> Method:
    """The method that finds a position from stars read on the vertical circle."""
    for method in methods.values():
        keys = {column.key for column in method.columns}
        if method.goal is Goal.POSITION and {"star", "face", "vertical", "horizontal"} <= keys:
            return method
    raise InputError("no method finds a position from the heights of stars")


class DeflectionJob:
    """Its commands raise InputError with words for the observer."""

    def __init__(self, session: Session) -> None:
        self.session, self.wanted_rad = session, USUAL_WANTED_RAD
        self.method = position_method(session.methods)
        self._clouds: list[tuple[float, Sight]] = []  # each with the date and time of its skip
        self._progress: tuple[object, Progress] | None = None
        self._chooser: tuple[object, StarChooser] | None = None

    @property
    def page(self) -> Page | None:
        """The page in hand, if it is of the job's kind and of tonight."""
        page = self.session.page.page if self.session.page else None
        if page is None or page.method is not self.method:
            return None
        tonight = abs(page.night.epoch_mjd - self.session.now_mjd())
        at_one_height = page.settings.get("zenith_distance") is not None
        if tonight > SAME_NIGHT_DAYS or at_one_height:
            return None
        # The rows of a programme from the Plan are not the job's to replace.
        is_programme = any(self._is_waiting(page, row) for row in page.tables["readings"][:-1])
        return None if is_programme else page

    def lacking(self) -> str:
        """What the book must be given before the first star, if anything."""
        setup = self.session.setup
        if setup.station.site is None:
            return "The station needs a position: from a receiver, or typed."
        if setup.station.geodetic is None and setup.station.source != "gnss":
            return "ξ and η need the station's geodetic position: from a receiver, or typed."
        if setup.clock.keeps != "utc":
            return "Longitude needs a clock that keeps UTC or a zone's time."
        return ""

    def begin(self) -> None:
        """Go on with the page in hand if it suits, or add one for tonight."""
        if lacking := self.lacking():
            raise InputError(lacking)
        if self.page is None:
            book, date = self.session.book, self._tonight()[0].sky.night.date
            page = {"method": self.method.name, "date": date}
            self.session.edit(book.with_page(page), len(book.pages), 0)
        self._page()

    def progress(self) -> Progress | None:
        reduced = self.session.page
        if reduced is None or self.page is None:
            return None
        key = self.session.book, reduced.number, self.session.reducer, self.wanted_rad
        if self._progress is None or self._progress[0] != key:
            self._progress = key, progress_of(reduced, self.wanted_rad)
        return self._progress[1]

    def orientation(self) -> Orientation:
        return orientation_at(self.session, self.session.now_mjd())

    @property
    def is_oriented(self) -> bool:
        """By a star of this page; the instrument may have been moved since any other."""
        found, page = self.orientation(), self.page
        return bool(page and found.page and found.page.number == page.number)

    def first_stars(self) -> list[Sight]:
        chooser, now_s = self._tonight()
        return chooser.first_stars(now_s)

    def taken(self) -> list[Sight]:
        """The stars in use, where they stood."""
        page = self._page()
        rows = [r for r in page.tables["readings"] if r.use and r.ready and r["vertical"]]
        return [self._sight(page, r, page.times(r).mean_s) for r in rows if r.star.star]

    def timed_rows(self) -> list[int]:
        rows = self.page.tables["readings"] if self.page else ()
        return [row.index for row in rows if row.use and row["times"]]

    def aim(self) -> Aim | None:
        """The last row, while it waits for its star."""
        page = self.page
        if page is None or (row := self._waiting_row(page)) is None:
            return None
        due_s = float(page.unwrapped(row["planned.time"]))
        sight = self._sight(page, row, due_s)
        due = replace(present(self.session), time_s=due_s)
        instrument = self.orientation().applied_to(page.instrument)
        settings = whereabouts(due, sight.star, instrument, sight.face)
        return Aim(Slot(page.number - 1, row.index), sight, due.utc_mjd, settings)

    def prepare(self, sight: Sight, lead_s: float) -> Aim:
        """Write a star's row, in place of one that still waits, and make it the row in hand."""
        page, (chooser, now_s) = self._page(), self._tonight()
        sky, due_s = chooser.sky, now_s + lead_s
        seen, sidereal_rad = sky.night.observe(sight.star.index, due_s), sky.sidereal_rad(due_s)
        direction_rad = float(seen.zenith_distance_rad), float(seen.azimuth_rad)
        due = Pointing(sight.star, due_s % DAY_S, float(sidereal_rad), *direction_rad)
        row = {"star": sight.star.name, "face": sight.face, "planned": planned(due)}
        book, address = self.session.book, ("page", page.number - 1, "readings")
        if waiting := self._waiting_row(page):
            book = book.removed((*address, waiting.index))
        if not book.rows(address):  # a page bears the date of its first time
            book = book.updated(address[:2], page_dating(sky, due_s))
        self.session.edit(book.inserted(address, [row]), row=len(book.rows(address)))
        if (aim := self.aim()) is None:
            raise InputError(f"The row for {sight.star.name} cannot be read; see the field book.")
        return aim

    def advance(self, lead_s: float) -> Aim:
        """Prepare the best star. One that was missed comes again if it is still the best."""
        taken, now_mjd = self.taken(), self.session.now_mjd()
        chooser, now_s = self._tonight()
        face = 3 - taken[-1].face if taken else 1
        clouds = [c for at, c in self._clouds if abs(now_mjd - at) * DAY_S < _CLOUD_LASTS_S]
        sight = chooser.next_star(now_s + lead_s, face, taken, clouds)
        if sight is None:
            self._clouds.clear()
            raise InputError(
                "No bright star is left clear of the cloud and the book's horizon. "
                "Wait a little; the next turn tries the whole sky again."
            )
        return self.prepare(sight, lead_s)

    def skip(self, lead_s: float) -> Aim:
        """The waiting star is under cloud: keep away from that part of the sky for some minutes."""
        if aim := self.aim():
            self._clouds.append((self.session.now_mjd(), aim.sight))
        return self.advance(lead_s)

    def strike(self, rows: list[int]) -> None:
        """They stay in the book, and count no more."""
        book = self.session.book
        for row in rows:
            book = book.updated(("page", self.session.page_index, "readings", row), {"use": False})
        self.session.edit(book)

    def finish(self) -> None:
        """Take away a row that was never observed."""
        if aim := self.aim():
            address = ("page", aim.slot.page, "readings", aim.slot.row)
            self.session.edit(self.session.book.removed(address))

    def _page(self) -> Page:
        if self.page is None:
            raise InputError("The page in hand is not tonight's position page, or cannot be read.")
        return self.page

    def _waiting_row(self, page: Page) -> Row | None:
        rows = page.tables["readings"]
        return rows[-1] if rows and self._is_waiting(page, rows[-1]) else None

    def _is_waiting(self, page: Page, row: Row) -> bool:
        """Whether it is prepared for a known star, and holds nothing else."""
        if row["planned.time"] is None or not (row.target and row.target.star):
            return False
        raw = self.session.book.table(("page", page.number - 1, "readings", row.index))
        return raw.keys() <= {"star", "face", "planned"}

    def _sight(self, page: Page, row: Row, time_s: float) -> Sight:
        star = row.star.star
        assert star
        seen = page.night.observe(star.index, time_s)
        return Sight(star, float(seen.azimuth_rad), float(seen.zenith_distance_rad), face_of(row))

    def _tonight(self) -> tuple[StarChooser, float]:
        """The chooser, and the present time on its scale. That runs from the evening, whereas a
        page may be dated after midnight. It is kept, since all the stars' places take a moment."""
        session, now = self.session, present(self.session)
        if now.night is None:
            raise InputError(self.lacking())
        night = now.night.near(now.utc_mjd)
        key = session.book.head, night.date, night.utc_offset_s
        if self._chooser is None or self._chooser[0] != key:
            request = read_request(session.methods, session.book.table(("programme",)))
            sky = NightSky(session.methods, session.setup, night, request)
            self._chooser = key, StarChooser(sky)
        return self._chooser[1], float(night.time_s(now.utc_mjd))
