"""What the observer needs at the instrument: the next star, its settings, and the time now."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from starpair.book.sections import Section
from starpair.instrument.theodolite import Instrument
from starpair.notation.constants import DAY_S, DEGREE, centred
from starpair.observing.session import Session
from starpair.reduction.page import Page, Row
from starpair.reduction.stars.pairing import rows_by_label

# A star whose time is this long past has been missed, and the programme goes on without it.
_MISSED_S = 180
# So long before its time the sky is much as planned, and the pole star has moved 10′ at most.
_EARLY_S = 1800
_NEAR_POLE_RAD = 2 * DEGREE


@dataclass(frozen=True)
class Appointment:
    """A prepared row and how to set the instrument for it."""

    page: Page
    row: Row

    @property
    def name(self) -> str:
        return self.row.target.name if self.row.target else str(self.row.values.get("mark") or "")

    @property
    def reading_s(self) -> float:
        """What the clock will read, on the page's running scale."""
        time_s = self.page.unwrapped(self.row["planned.time"])
        return float(time_s - self.page.correction.at(time_s))

    @property
    def utc_mjd(self) -> float:
        return float(
            self.page.scale.utc_mjd(self.reading_s + self.page.correction.at(self.reading_s))
        )

    @property
    def observed(self) -> bool:
        return self.row.ready and (not self.page.method.timed or has_times(self.page, self.row))

    def settings_rad(self, oriented: Instrument | None = None) -> tuple[float, float] | None:
        """The horizontal and the vertical circle, refraction included. `oriented` is the page's
        instrument with a better reading of north than the book's."""
        azimuth, zenith = self.row["planned.azimuth"], self.row["planned.zenith_distance"]
        if azimuth is None or zenith is None:
            return None
        page, face = self.page, self.row.values.get("face")
        # The window starts sooner without the planner, which only a prepared row needs.
        from starpair.planning.circle_settings import circle_readings_rad, set_zenith_distance_rad

        own_rad, *pair_rad = page.weather.refracted_rad(
            np.array([zenith, *self._pair_rad()])
        ).tolist()
        set_rad = set_zenith_distance_rad(page.method, own_rad, pair_rad)
        return circle_readings_rad(oriented or page.instrument, azimuth, set_rad, face)

    def _pair_rad(self) -> set[float]:
        """The planned zenith distances in the row's pair, if the page has pairs."""
        return {z for row in self.pair if (z := row["planned.zenith_distance"]) is not None}

    @property
    def pair(self) -> list[Row]:
        """The rows of its pair, itself included; none unless the page has pairs."""
        if "pair" not in self.row.values:
            return []
        pairs = rows_by_label(self.page.tables["readings"]).values()
        return next((rows for rows in pairs if self.row in rows), [])

    def need_not_wait(self, session: Session) -> bool:
        """Whether it is a pole star for the horizontal circle, and its time is near enough."""
        star, values = self.row.target.star if self.row.target else None, self.row.values
        if star is None or star.is_sun or "pair" in values or "horizontal" not in values:
            return False
        to_go_s = self.seconds_to_go(session)
        near_pole = (
            90 * DEGREE - abs(self.page.setup.stars.catalogue.dec_rad[star.index]) < _NEAR_POLE_RAD
        )
        return bool(near_pole) and to_go_s is not None and to_go_s < _EARLY_S

    def seconds_to_go(self, session: Session) -> float | None:
        """By the observer's clock; None if it is not this star's night."""
        if abs(self.utc_mjd - session.now_mjd()) > 0.45:
            return None
        return centred(self.reading_s - session.time_source.reading_s(self.page.scale), DAY_S)


def has_times(page: Page, row: Row) -> bool:
    return any(row[c.key] is not None for c in page.method.columns if c.kind.is_time)


def is_observed_to_the_end(page: Page) -> bool:
    """Whether the page has prepared rows, and every row in use is complete."""
    rows = [row for row in page.tables["readings"] if row.use]
    prepared = [Appointment(page, r) for r in rows if r.values.get("planned.time") is not None]
    return bool(prepared) and all(a.observed for a in prepared) and all(r.ready for r in rows)


def is_dated_near(section: Section, page: Page) -> bool:
    """Whether another page may be of the same night, judged without reducing it."""
    written, date = section.data.get("date"), page.settings["date"]
    if not isinstance(written, dt.date) or date is None:
        return True
    return bool(abs(written.toordinal() - date.toordinal()) <= 1)


def next_appointment(session: Session) -> Appointment | None:
    """The earliest prepared row still to be observed that night, on whichever page."""
    reduced = session.page
    if reduced is None or reduced.page is None:
        return None
    now_mjd = session.now_mjd()
    waiting: list[Appointment] = []
    for index, section in enumerate(session.book.pages):
        near = is_dated_near(section, reduced.page)
        if near and section.is_planned and (page := session.reducer.page(session.book, index).page):
            waiting += islice(_still_to_observe(page, now_mjd), 1)
    return min(waiting, key=lambda appointment: appointment.utc_mjd, default=None)


def is_programme_done(session: Session) -> bool:
    """Whether the page in hand was prepared and has a result, and no prepared row is waiting."""
    reduced = session.page
    if not (reduced and reduced.reduction.results):
        return False
    return session.book.pages[session.page_index].is_planned and not next_appointment(session)


def _still_to_observe(page: Page, now_mjd: float) -> Iterator[Appointment]:
    for row in page.tables["readings"]:
        appointment = Appointment(page, row)
        if row.use and row["planned.time"] is not None and not appointment.observed:
            missed = _MISSED_S < (now_mjd - appointment.utc_mjd) * DAY_S < DAY_S / 2
            if not missed:
                yield appointment


def row_to_go_on(session: Session) -> int:
    """Where work on the page in hand broke off: at its last written row if that is unfinished,
    and otherwise after it."""
    page = session.page.page if session.page else None
    if page is None:
        return 0
    rows = page.tables["readings"]
    readings = [c.key for c in page.method.columns if c.kind.is_time or c.kind.many]
    written = [row for row in rows if any(row[key] is not None for key in readings)]
    return written[-1].index + written[-1].ready if written else 0


def row_in_hand(session: Session) -> Row | None:
    """None on the row that is not yet begun."""
    page = session.page.page if session.page else None
    rows = page.tables["readings"] if page else ()
    return rows[session.row_index] if session.row_index < len(rows) else None


def appointment_in_hand(session: Session) -> Appointment | None:
    """The row in hand, if it is a prepared one."""
    page, row = session.page.page if session.page else None, row_in_hand(session)
    prepared = row is not None and row.values.get("planned.time") is not None
    return Appointment(page, row) if page and row and prepared else None
