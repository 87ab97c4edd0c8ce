"""Recording readings, and the countdown, with no window."""

import datetime as dt
import math

import pytest

from starpair.book.book import open_book
from starpair.errors import InputError
from starpair.observing.appointments import next_appointment
from starpair.observing.entry_order import Slot
from starpair.observing.recording import record, stamp
from starpair.observing.session import Session
from starpair.observing.time_source import ComputerClock
from support.books import book_of

STATION = {"latitude": 47, "longitude": 8}
NOW_MJD = 61262 + (21 * 3600 + 30 * 60 + 5.25) / 86400  # 21:30:05.25 on 10 August 2026


def session_with(method, *rows, **head):
    """At the monotonic instant 100."""
    page = {"method": method, "date": dt.date(2026, 8, 10), "readings": list(rows)}
    session = Session(book_of(page, station=STATION, **head))
    session.time_source = ComputerClock(lambda: NOW_MJD, lambda: 100.0)
    return session


def saved(session):
    return open_book(session.file.path).get(("page", 0, "readings"))


def test_circles_join_their_time_after_the_observer_has_moved_on():
    session = session_with("position")
    record(session, Slot(0, 0), {"star": "Vega"})
    timed = stamp(session, Slot(0, 0), at_s=98.5)
    session.go_to(0, 1)
    record(session, Slot(0, 1), {"star": "Deneb"})
    record(session, timed.slot, {"horizontal": math.radians(200.5), "vertical": math.pi / 6})
    vega, deneb = saved(session)
    assert vega["time"] == "21 30 03.75" and "vertical" not in deneb
    assert (vega["horizontal"], vega["vertical"]) == ("200 30 00.0", "30 00 00.0")
    assert session.row_index == 1


def test_stamps_go_through_the_threads_and_leave_a_missed_one_out():
    row = {"star": "Vega", "times": ["", "21 29 50", ""]}
    session = session_with("zinger", row, instrument={"threads": [-100, 0, 100]})
    assert stamp(session, Slot(0, 0)).next_slot == Slot(0, 0, key="level")
    assert stamp(session, Slot(0, 0)).next_slot == Slot(0, 1, key="times", item=1)
    assert [row["times"] for row in saved(session)] == [
        ["", "21 29 50", "21 30 05.25"],
        ["21 30 05.25", "", ""],
    ]


def test_a_new_row_begins_with_its_pair_and_the_alternating_column():
    session = session_with("talcott", {"pair": 1, "star": "Vega", "eyepiece": "east"})
    for row in (1, 2, 3):
        record(session, Slot(0, row), {"star": "Deneb"})
    begun = [(row["pair"], row["eyepiece"]) for row in saved(session)]
    assert begun == [(1, "east"), (1, "west"), (2, "west"), (2, "east")]


@pytest.mark.parametrize(
    ("slot", "key", "cause"),
    [
        (Slot(1, 0), "star", "no page 2"),
        (Slot(0, 0, "links"), "star", "no table of links"),
        (Slot(0, 0), "eyepiece", "no column “eyepiece”"),
    ],
)
def test_a_place_that_does_not_exist_is_refused(slot, key, cause):
    with pytest.raises(InputError, match=cause):
        record(session_with("position"), slot, {key: "Vega"})


def test_a_stamp_that_has_no_place_is_quoted():
    with pytest.raises(InputError, match=r"21.30.05\.25"):
        stamp(session_with("talcott"), Slot(0, 0))


def test_a_slow_clock_reads_less_when_the_star_comes():
    """The star is due at 21:32:00 true time, when a clock 20 s slow reads 21:31:40."""
    row = {"star": "Vega", "planned": {"time": "21 32 00"}}
    session = session_with("position", row, clock={"correction": 20.0})
    due = next_appointment(session)
    assert due.reading_s == pytest.approx(21 * 3600 + 31 * 60 + 40, abs=1e-6)
    assert due.seconds_to_go(session) == pytest.approx(94.75, abs=1e-3)
