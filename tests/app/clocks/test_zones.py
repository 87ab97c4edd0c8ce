import datetime as dt

import pytest

from starpair.book.book import Book
from starpair.methods.registry import METHODS
from starpair.observing.entry_order import Slot
from starpair.observing.recording import stamp
from starpair.observing.session import Session
from starpair.observing.time_source import ComputerClock
from starpair.planning.writing_rows import plan_into_book
from starpair.sky.instants import mjd_of

STATION = {"latitude": 47.4, "longitude": 8.5}


def zoned(**clock):
    return Book.new(station=STATION, clock={"zone": "Europe/Zurich", **clock})


def first_page(book):
    session = Session()
    session.edit(book)
    return session.page_at(0)


@pytest.mark.parametrize(
    ("date", "times", "clock", "hours", "code"),
    [
        ("2025-01-15", ["21 00 00"], {}, 1, None),
        ("2025-07-15", ["21 00 00"], {}, 2, None),
        ("2025-10-25", ["20 00 00"], {}, 2, None),
        ("2025-10-25", ["23 00 00", "04 00 00"], {}, 2, "clocks-change"),
        ("2025-10-26", ["01 00 00"], {}, 2, "clocks-change"),
        ("2025-10-26", ["04 00 00"], {}, 1, "clocks-change"),
        ("2025-10-26", ["20 00 00"], {}, 1, None),
        ("2025-07-15", ["21 00 00"], {"utc_offset": 1}, 1, "zone-differs"),
        ("2025-07-15", ["21 00 00"], {"utc_offset": 2}, 2, None),
        ("1950-07-15", ["21 00 00"], {}, 1, "old-zone"),
    ],
)
def test_a_page_has_the_offset_of_its_date_and_first_reading(date, times, clock, hours, code):
    rows = [{"star": "Vega", "time": time} for time in times]
    book = zoned(**clock).with_page({"method": "position", "date": date, "readings": rows})
    reduced = first_page(book)
    assert reduced.page.scale.utc_offset_s == hours * 3600
    about_zone = [n.code for n in reduced.reduction.notices if n.key == "utc_offset"]
    assert about_zone == ([code] if code else [])


@pytest.mark.parametrize("utc", ["2025-07-15 20:00", "2025-10-26 00:30", "2025-10-26 01:30"])
@pytest.mark.parametrize("dated", ["2025-01-10", "2025-10-25"])
def test_a_first_stamp_is_the_right_instant_whatever_the_page_was_dated(utc, dated):
    moment = dt.datetime.fromisoformat(utc)
    utc_mjd = mjd_of(moment.date()) + (moment.hour + moment.minute / 60) / 24
    session = Session()
    session.edit(zoned().with_page({"method": "position", "date": dated}))
    session.time_source = ComputerClock(lambda: utc_mjd)
    stamp(session, Slot(0, 0))
    page = session.page_at(0).page
    reading_s = page.unwrapped(page.tables["readings"][0]["times"].observed_s[0])
    assert page.scale.utc_mjd(reading_s) == pytest.approx(utc_mjd, abs=1e-6)


def test_a_page_planned_after_the_clocks_change_keeps_the_evening_s_offset():
    hours = {"start_s": 4 * 3600.0, "end_s": 5 * 3600.0}
    book, _ = plan_into_book(METHODS, zoned(), "position", dt.date(2025, 10, 25), **hours)
    assert first_page(book).page.scale.utc_offset_s == 2 * 3600
