"""The stamp key on a page that runs on for days."""

import datetime as dt

import pytest
from astropy.time import Time

from starpair.observing.entry_order import Slot
from starpair.observing.recording import record, stamp
from starpair.observing.session import Session
from starpair.observing.time_source import ComputerClock
from support.books import book_of

SECOND_DAYS = 1 / 86400


def at_staff(date, clock, **keys):
    return Session(book_of({"method": "tide-gauge", "date": date, **keys}, clock=clock))


def rows(session):
    return session.book.rows(("page", 0, "readings"))


def stamp_at(session, utc):
    session.time_source = ComputerClock(lambda: Time(utc).mjd + SECOND_DAYS / 2)
    done = stamp(session, Slot(0, len(rows(session))))
    assert done.next_slot.key == "height"
    record(session, done.slot, {"height": 2.0})
    return done


def assert_instants(session, *utcs):
    (gauge,) = session.page.reduction.handed
    assert gauge.curve.utc_mjds == pytest.approx(Time(utcs).mjd, rel=0, abs=SECOND_DAYS / 10)


@pytest.mark.parametrize("clock", [{"utc_offset": -10}, {"zone": "Pacific/Honolulu"}])
def test_stamps_run_over_midnight_and_a_typed_time_follows_them(clock):
    session = at_staff(dt.date(2026, 6, 1), clock)
    utcs = ["2026-06-02 09:59:59", "2026-06-02 10:00:00", "2026-06-05 09:50:00"]
    for utc in utcs:
        assert not stamp_at(session, utc).remark
    assert [row["at"] for row in rows(session)[:2]] == [
        "2026-06-01 23:59:59",
        "2026-06-02 00:00:00",
    ]
    record(session, Slot(0, 3), {"at": "0 20", "height": 2.0})
    assert_instants(session, *utcs, "2026-06-05 10:20:00")


@pytest.mark.parametrize(
    ("zone", "utcs", "typed", "typed_utc"),
    [
        # At 01:00 UTC the clocks go back from 03:00 to 02:00, or on from 02:00 to 03:00.
        ("Europe/Berlin", ["2026-10-25 00:10", "2026-10-25 01:30"], "2 45", "2026-10-25 01:45"),
        ("Europe/Berlin", ["2026-10-24 12:00", "2026-10-25 01:05"], "3 00", "2026-10-25 02:00"),
        ("Europe/Berlin", ["2026-03-29 00:50", "2026-03-29 01:10"], "3 30", "2026-03-29 01:30"),
        ("America/St_Johns", ["2026-11-01 03:40", "2026-11-01 05:00"], "2 10", "2026-11-01 05:40"),
    ],
)
def test_stamps_keep_their_instants_through_a_change_of_summer_time(zone, utcs, typed, typed_utc):
    session = at_staff(dt.date(2026, 1, 5), {"zone": zone})
    for utc in utcs:
        stamp_at(session, utc)
    record(session, Slot(0, 2), {"at": typed, "height": 2.0})
    assert_instants(session, *utcs, typed_utc)


def test_only_an_empty_page_is_dated_anew():
    date, utc = dt.date(2026, 6, 1), "2026-06-09 12:00"
    assert "now dated 2026-06-09" in stamp_at(at_staff(date, {}), utc).remark
    typed = at_staff(date, {}, readings=[{"at": "8 00", "height": 2.0}])
    logged = at_staff(date, {}, series={"from": "8 00", "minutes": 10, "heights": [2.0]})
    for session in (typed, logged):
        stamp_at(session, utc)
        assert_instants(session, "2026-06-01 08:00", utc)


def test_each_day_keeps_its_own_check_of_the_clock():
    readings = [{"at": f"2026-06-0{day} 08:00:00", "height": 2.0} for day in (1, 2)]
    checks = [
        {"time": row["at"], "correction": correction_s, "sigma": 0.1}
        for row, correction_s in zip(readings, (300, 0), strict=True)
    ]
    session = at_staff(dt.date(2026, 6, 1), {}, readings=readings, clock_checks=checks)
    assert_instants(session, "2026-06-01 08:05", "2026-06-02 08:00")
