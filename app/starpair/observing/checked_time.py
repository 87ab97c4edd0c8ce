"""What the session's watch on a source of time means for a stamp, and for the station."""

import datetime as dt
import math
from dataclasses import dataclass

from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.link.time_report import Position
from starpair.link.time_watch import TrueTime
from starpair.notation import printing
from starpair.notation.constants import DAY_S, centred
from starpair.observing.session import Session
from starpair.observing.time_source import ComputerClock, mjd_of_unix
from starpair.reduction.error_sources import Size, clock_error_s
from starpair.reduction.measured_clock import KEY
from starpair.sky.time_scale import TimeScale


@dataclass(frozen=True)
class ClockCheck:
    """`correction_s` is true time minus the computer's, as that stands at this instant."""

    correction_s: float
    time: TrueTime


def clock_check(session: Session, at_s: float | None = None) -> ClockCheck | None:
    """None while the computer's clock is not checked, or a simulated one stands in for it."""
    clock = session.time_source
    if not isinstance(clock, ComputerClock):
        return None
    at_s = clock.monotonic_s() if at_s is None else at_s
    true = session.time_watch.at(at_s)
    if true is None:
        return None
    return ClockCheck((mjd_of_unix(true.true_s) - clock.utc_mjd(at_s)) * DAY_S, true)


def present_clock_error_s(session: Session) -> Size:
    """The error of a stamp made now on the page in hand, as its budget will count it."""
    page = session.page.page if session.page else None
    clock = page.clock if page else session.setup.clock
    if clock.correction_s is None and (check := clock_check(session)):
        sigma_s = max(check.time.sigma_s, clock.sigma_s or 0.0)
        return Size(sigma_s, f"{sigma_s:.2g} s, by {check.time.basis}")
    return clock_error_s(clock, page.correction if page and page.timing else None)


def stamp_check(
    session: Session,
    index: int,
    scale: TimeScale,
    reading_s: float,
    at_s: float,
    date: dt.date | None = None,
) -> dict[str, object]:
    """The change to a page that keeps a stamp's own correction beside it, if there is one.
    A page that runs over days gives the stamp's `date`."""
    check = clock_check(session, at_s)
    if check is None:
        return {}
    true_mjd = mjd_of_unix(check.time.true_s)
    correction_s = centred(float(scale.near(true_mjd).time_s(true_mjd)) - reading_s, DAY_S)
    entry = {
        "time": f"{date} {printing.clock_text(int(reading_s))}"
        if date
        else printing.clock_text(reading_s, 2, " "),
        "correction": round(correction_s, 4),
        "sigma": round(check.time.sigma_s, 4),
        "source": check.time.basis,
    }
    return {KEY: [*session.book.rows(("page", index, KEY)), entry]}


def with_receiver_position(book: Book, position: Position) -> Book:
    """The station at a receiver's position, which is geodetic. The error stated for the position
    that it replaces goes with that."""
    latitude, longitude = (
        printing.book_angle(math.radians(angle_deg), 3, sign=True)
        for angle_deg in (position.latitude_deg, position.longitude_deg)
    )
    station = book_setup(book.head).station
    changes: dict[str, object] = {"latitude": latitude, "longitude": longitude}
    # Geodetic coordinates that differ from the adopted ones may be surveyed, or of the centre.
    if station.geodetic in (None, station.site) and station.centre is None:
        changes["geodetic"] = dict(changes)
    if position.height_m is not None:
        changes["height"] = round(position.height_m, 1)
    return book.updated(("station",), changes | {"source": "gnss", "sigma": None})
