"""A connected instrument and the open book, with no window."""

import datetime as dt
import math

import numpy as np
import pytest

from starpair.link.failures import Failure, LinkError
from starpair.observing import row_edits
from starpair.observing.entry_order import Slot
from starpair.observing.live_instrument import State
from starpair.observing.recording import record, stamp
from starpair.observing.session import Session
from starpair.observing.time_source import ComputerClock
from starpair.sky.names import find_star
from support import truth
from support.books import book_of
from support.live import MockLink, angles, connected, poll_until, settle

NIGHT_MJD, DAY_MJD = 60532 + 21.5 / 24, 60532 + 9 / 24  # 10 August 2024
WHERE = truth.location(47, 8)
READ = {"horizontal": "200 30 00.0", "vertical": "30 00 00.0"}


@pytest.fixture
def link():
    return MockLink()


@pytest.fixture
def begin(link):
    opened = []

    def begin(*rows, method="azimuth", mjd=NIGHT_MJD, before=(), **head):
        page = {"method": method, "date": dt.date(2024, 8, 10), "readings": list(rows)}
        session = Session(book_of(*before, page, station={"latitude": 47, "longitude": 8}, **head))
        session.time_source = ComputerClock(lambda: mjd, lambda: 100.0)
        opened.append(connected(session, link))
        return session, opened[-1]

    yield begin
    link.gate.set()
    link.plugged_in.set()
    for live in opened:
        live.disconnect()


def rows_of(session, page=0):
    return session.book.rows(("page", page, "readings"))


def read_rows(session):
    pages = range(len(session.book.pages))
    return [row for page in pages for row in rows_of(session, page) if "horizontal" in row]


def press_stamp(session, live, slot):
    live.read(stamp(session, slot).slot)


def test_circles_are_booked_in_the_books_unit_and_conventions(begin, link):
    instrument = {"circle_unit": "gon", "vertical_zero": "horizon", "circle_sense": "anticlockwise"}
    session, live = begin({"star": "Vega"}, instrument=instrument)
    link.shows = angles(90, 333)
    press_stamp(session, live, Slot(0, 0))
    settle(live)
    (row,) = rows_of(session)
    assert (float(row["horizontal"]), float(row["vertical"]), row["face"]) == (300, 130, 2)
    assert row["read"] == {"by": "TS16"}
    parsed = session.page.page.tables["readings"][0]
    assert math.degrees(parsed["vertical"].mean_rad) == pytest.approx(333)


def insert_row(session):
    table = session.page.method.tables[0]
    session.edit(row_edits.with_row_before(session.book, 1, table, 0))


def remove(*address):
    return lambda session: session.edit(session.book.removed(address))


def name_star(session):
    record(session, Slot(1, 1), {"star": "Altair"})


def stamp_later(session):
    session.time_source = ComputerClock(lambda: NIGHT_MJD + 0.001, lambda: 100.0)
    stamp(session, Slot(1, 1))


@pytest.mark.parametrize(
    ("edits", "star"),
    [
        ([insert_row], "Vega"),
        ([remove("page", 1, "readings", 0)], "Vega"),
        ([remove("page", 0)], "Vega"),
        ([name_star, insert_row, remove("page", 0)], "Altair"),
        ([remove("page", 1, "readings", 1), Session.undo], "Vega"),
        ([Session.undo, Session.redo], "Vega"),
        ([remove("page", 1, "readings", 1)], None),
        ([remove("page", 1)], None),
        ([Session.undo], None),
        ([Session.undo, stamp_later], None),
        ([lambda session: session.begin(session.book)], None),
    ],
)
def test_a_late_reading_finds_its_own_row_or_none(begin, link, edits, star):
    other = {"method": "azimuth", "date": dt.date(2024, 8, 10), "readings": [{"star": "Mizar"}] * 3}
    session, live = begin({"star": "Deneb"}, {"star": "Vega"}, {"star": "Vega"}, before=[other])
    link.gate.clear()
    press_stamp(session, live, Slot(1, 1))
    for edit in edits:
        edit(session)
    link.gate.set()
    settle(live)
    found = [(row["star"], row["time"]) for row in read_rows(session)]
    assert found == ([(star, "21 30 00.00")] if star else [])
    assert "200°30" in live.last.text.replace(" ", "") and live.last.is_trouble == (not star)


def test_what_was_typed_meanwhile_is_kept(begin, link):
    session, live = begin({"mark": "Spire"})
    link.gate.clear()
    live.read(Slot(0, 0))
    record(session, Slot(0, 0), {"horizontal": "12 00 00", "face": "2"})
    link.gate.set()
    settle(live)
    (row,) = rows_of(session)
    assert (row["horizontal"], row["vertical"], row["face"]) == ("12 00 00", READ["vertical"], 2)
    assert live.last.is_trouble


def test_a_reply_after_the_next_stamp_is_not_entered(begin, link):
    session, live = begin({"star": "Deneb"}, {"star": "Vega"})
    link.gate.clear()
    press_stamp(session, live, Slot(0, 0))
    press_stamp(session, live, Slot(0, 1))
    link.gate.set()
    settle(live)
    assert [row["star"] for row in read_rows(session)] == ["Vega"]


@pytest.mark.parametrize("kind", list(Failure))
def test_a_failure_keeps_the_stamp_and_offers_to_read_again(begin, link, kind):
    session, live = begin({"star": "Vega"})
    link.failures.append(LinkError(kind, "something happened"))
    press_stamp(session, live, Slot(0, 0))
    poll_until(live, lambda: live.can_read_again)
    assert rows_of(session) == [{"star": "Vega", "time": "21 30 00.00"}]
    poll_until(
        live, lambda: kind is not Failure.DISCONNECTED or "connected again" in live.last.text
    )
    live.read_again()
    settle(live)
    assert READ.items() <= rows_of(session)[0].items() and not live.can_read_again


def test_a_line_from_the_instruments_key_gets_no_time_and_overwrites_nothing(begin, link):
    session, live = begin({"star": "Vega"})
    link.own_key.put(angles(200.5, 30))
    poll_until(live, lambda: live.last.entered)
    assert "no trustworthy time" in live.last.text
    link.own_key.put(angles(10, 20))
    poll_until(live, lambda: "not entered" in live.last.text)
    (row,) = rows_of(session)
    assert READ.items() <= row.items() and "time" not in row


def circles_deg(name, mjd, face=1, north_deg=0):
    index = name if name == "sun" else find_star(name).index
    azimuth, zenith = np.degrees(truth.horizon(index, mjd, WHERE, (10, 1013, 50)))
    return (azimuth + north_deg + 180 * (face - 1)) % 360, zenith if face == 1 else 360 - zenith


def turned(live, link):
    link.turns.clear()
    live.turn_to_next()
    settle(live)
    return link.turns


def test_it_turns_only_once_oriented_and_then_leads_the_star(begin, link):
    session, live = begin({"star": "Arcturus"}, {"star": "Altair"}, instrument={"orientation": 0})
    assert not turned(live, link) and "not oriented" in live.last.text
    link.shows = angles(*circles_deg("Arcturus", NIGHT_MJD, north_deg=77))
    press_stamp(session, live, Slot(0, 0))
    settle(live)
    due_mjd = NIGHT_MJD + live.lead_s / 86400
    assert turned(live, link) == [pytest.approx(circles_deg("Altair", due_mjd, 1, 77), abs=0.002)]
    link.shows = angles(*circles_deg("Altair", NIGHT_MJD, north_deg=77))
    press_stamp(session, live, Slot(0, 1))
    settle(live)
    assert turned(live, link) == [pytest.approx(circles_deg("Altair", due_mjd, 2, 77), abs=0.002)]
    assert rows_of(session)[2] == {"star": "Altair", "face": 2}


@pytest.mark.parametrize("face", [1, 2])
@pytest.mark.parametrize(("below_sun_deg", "is_safe"), [(None, False), (9.9, False), (12, True)])
def test_it_keeps_clear_of_the_sun_without_a_filter(begin, link, face, below_sun_deg, is_safe):
    horizontal, vertical = circles_deg("sun", DAY_MJD, north_deg=40)
    rows = [{"star": "Sun", "face": face}]
    if below_sun_deg:
        read = {
            "face": 1,
            "horizontal": float(horizontal),
            "vertical": float(vertical + below_sun_deg),
        }
        rows = [{"mark": "Peak", **read}, {"mark": "Peak", "face": face}]
    _, live = begin(*rows, mjd=DAY_MJD, instrument={"orientation": 40})
    live.trusts_booked_north = True
    assert bool(turned(live, link)) == is_safe, live.last.text
    live.has_filter = True
    ((_, turned_to),) = turned(live, link)
    assert (turned_to > 180) == (face == 2)


def test_a_turn_waits_neither_for_a_reading_nor_for_a_reconnection(begin, link):
    session, live = begin({"star": "Vega"}, {"star": "Altair"})
    live.trusts_booked_north = True
    link.gate.clear()
    link.plugged_in.clear()
    link.failures.append(LinkError(Failure.DISCONNECTED, "the cable is out"))
    press_stamp(session, live, Slot(0, 0))
    live.turn_to_next()
    link.gate.set()
    settle(live, State.RECONNECTING)
    live.turn_to_next()
    link.plugged_in.set()
    settle(live)
    live.read_again()
    settle(live)
    assert read_rows(session) and not link.turns
