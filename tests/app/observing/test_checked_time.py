"""Stamps by a measured clock: steps, silence, sleep, undo and a typed correction."""

import datetime as dt

import pytest

from starpair.book.book import open_book
from starpair.exchange.export_readings import readings_csv
from starpair.link.time_report import Measurement, Position, TimeReport
from starpair.link.time_watch import TimeWatch
from starpair.observing.checked_time import (
    clock_check,
    present_clock_error_s,
    with_receiver_position,
)
from starpair.observing.entry_order import Slot
from starpair.observing.recording import record, stamp
from starpair.observing.session import Session
from starpair.observing.time_source import ComputerClock, mjd_of_unix
from starpair.observing.time_status import time_status
from starpair.reduction.error_sources import clock_error_s
from support.books import book_of, codes
from support.imports import imported

START_S = dt.datetime(2026, 8, 10, 23, 59, tzinfo=dt.UTC).timestamp()
START_OF_DAY_S = 86340


class Computer:
    """Its monotonic clock began at START_S, and its own clock is `slow_s` behind the truth."""

    def __init__(self, **head):
        self.elapsed_s, self.slow_s, self.asleep_s, self.rows = 0.0, 2.0, 0.0, 0
        page = {"method": "position", "date": dt.date(2026, 8, 10)}
        self.session = Session(book_of(page, station={"latitude": 47, "longitude": 8}, **head))
        self.session.time_watch = TimeWatch(lambda: self.asleep_s)
        self.session.time_source = ComputerClock(
            lambda: mjd_of_unix(START_S + self.elapsed_s - self.slow_s), lambda: self.elapsed_s
        )

    def measure(self, wrong_s=0.0):
        true_s = START_S + self.elapsed_s + wrong_s
        measured = Measurement(self.elapsed_s, true_s, self.slow_s, 0.004, "SNTP")
        self.session.time_watch.take(TimeReport(true_s, measured), "sntp://mine")

    def stamp(self, elapsed_s):
        self.elapsed_s = elapsed_s
        record(self.session, Slot(0, self.rows), {"star": "Vega", "vertical": "30 00 00"})
        stamp(self.session, Slot(0, self.rows))
        self.rows += 1

    def true_s(self, reading_s):
        """Seconds from the start, for a reading counted from there too."""
        return reading_s + self.session.page.page.correction.at(START_OF_DAY_S + reading_s)


def test_a_step_of_the_system_clock_does_no_harm_even_past_midnight():
    computer = Computer()
    computer.measure()
    computer.stamp(10)
    computer.slow_s = -5.0
    computer.stamp(100)
    session = computer.session
    session.begin(open_book(session.file.path))
    assert [row["time"] for row in session.book.rows(("page", 0, "readings"))] == [
        "23 59 08.00",
        "00 00 45.00",
    ]
    assert [computer.true_s(8), computer.true_s(105)] == pytest.approx([10, 100], abs=1e-3)
    page = session.page.page
    assert clock_error_s(page.clock, page.correction).sigma == pytest.approx(0.0064)
    assert not {"unknown-key", "clock-not-checked"} & set(codes(session.page.reduction))


def test_a_sidereal_clock_gets_its_correction_in_sidereal_seconds():
    computer = Computer(clock={"keeps": "sidereal"})
    computer.slow_s = 100.0
    computer.measure()
    computer.stamp(10)
    assert computer.session.page.page.correction.at(0.0) == pytest.approx(100.274, abs=0.001)


def test_the_error_grows_in_silence_and_sleep_ends_the_check():
    computer = Computer()
    assert present_clock_error_s(computer.session).sigma == 0.5
    computer.measure()
    computer.elapsed_s = 3600
    assert present_clock_error_s(computer.session).sigma == pytest.approx(0.18, abs=0.001)
    computer.asleep_s = 60
    assert time_status(computer.session).brief == "not checked"
    computer.measure()
    assert time_status(computer.session).brief == "+2.000 s ± 0.004 s"


def test_a_source_that_jumps_is_doubted_until_it_repeats_itself():
    computer = Computer()
    computer.measure()
    for sigma_s in (2, 0.004):
        computer.measure(wrong_s=2)
        assert present_clock_error_s(computer.session).sigma == pytest.approx(sigma_s)


def test_measuring_is_no_step_of_undo_and_undo_does_not_end_it():
    computer = Computer()
    computer.measure()
    computer.stamp(10)
    computer.stamp(20)
    computer.measure()
    session = computer.session
    session.undo()
    assert len(session.book.rows(("page", 0, "clock_checks"))) == 1
    assert "time" not in session.book.get(("page", 0, "readings", 1))
    assert clock_check(session).correction_s == pytest.approx(2, abs=1e-5)


def test_a_typed_correction_holds_alone_and_a_disagreement_is_told():
    computer = Computer(clock={"correction": 0.5})
    computer.measure()
    computer.stamp(10)
    assert computer.true_s(8) == 8.5
    assert "clock-disagrees" in codes(computer.session.page.reduction)
    assert time_status(computer.session).brief == "typed correction"


def test_a_stamp_from_before_the_check_is_named():
    computer = Computer()
    computer.stamp(10)
    computer.measure()
    computer.stamp(20)
    notices = computer.session.page.reduction.notices
    assert [n.row for n in notices if n.code == "clock-not-checked"] == [0]


def test_an_exported_table_keeps_the_correction_and_owns_to_a_step():
    computer = Computer()
    computer.measure()
    for elapsed_s, computer.slow_s in ((10, 2.0), (20, 2.0), (30, 2.0), (2000, 2.0), (2010, 1.0)):
        computer.stamp(elapsed_s)
    page = Session(imported(readings_csv(computer.session.book)).book).page.page
    assert page.correction.at(START_OF_DAY_S + 8) == pytest.approx(2, abs=0.001)
    assert page.correction.sigma_s == pytest.approx(1, abs=0.02)


def test_a_receiver_replaces_its_own_geodetic_position_but_not_a_surveyed_one():
    first = with_receiver_position(book_of(station={"sigma": 1}), Position(47, 8))
    moved = with_receiver_position(first, Position(46.5, 8))
    assert moved.get(("station", "geodetic", "latitude")) == "+46 30 00.000"
    assert moved.get(("station", "sigma")) is None
    surveyed = first.updated(("station",), {"geodetic.latitude": 47.001})
    moved = with_receiver_position(surveyed, Position(46.5, 8))
    assert moved.get(("station", "geodetic", "latitude")) == 47.001
