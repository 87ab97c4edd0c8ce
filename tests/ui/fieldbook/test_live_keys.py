"""The field book with an instrument connected, by real key presses."""

import datetime as dt
import math

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from starpair.book.book import open_book
from starpair.methods.registry import METHODS
from starpair.observing.live_instrument import State
from starpair.observing.practice import Practice
from starpair.observing.session import Session
from starpair.observing.time_source import ComputerClock
from starpair.simulation import practice_books, programmes
from starpair.simulation.geocom_replies import Fault
from starpair_ui.fieldbook.connection_dialog import ConnectionDialog
from support.books import book_of
from support.live import MockLink, angles
from support.screen import press, type_text
from support.window import in_dialog, open_window


@pytest.fixture
def window(qtbot):
    window = open_window(qtbot)
    rows = [{"mark": "Spire"}, {"star": "Vega"}, {"star": "Altair"}]
    page = {"method": "azimuth", "date": dt.date(2024, 8, 10), "readings": rows}
    window.session.begin(book_of(page, station={"latitude": 47, "longitude": 8}))
    window.session.time_source = ComputerClock(lambda: 60532 + 21.5 / 24, lambda: 100.0)
    window.field_book.live.still_s, window.field_book.live.retry_s = 60, 0.005
    press("Ctrl+2")
    return window


def settle(qtbot, window, state=State.READY):
    qtbot.waitUntil(lambda: window.field_book.live.state is state, timeout=10000)


def saved(window):
    return open_book(window.session.file.path).get(("page", 0, "readings"))


def test_one_key_reads_a_mark_and_stamps_a_star_and_another_turns(qtbot, window):
    link, live, bar = MockLink(), window.field_book.live, window.field_book.instrument
    assert bar.isHidden()
    live.connect_by(link.open)
    settle(qtbot, window)
    press("F9")
    settle(qtbot, window)
    assert saved(window)[0]["horizontal"] == "200 30 00.0" and "time" not in saved(window)[0]
    assert window.session.row_index == 1

    live.still_s = 0  # any reply is now too late
    press("F9")
    settle(qtbot, window)
    assert saved(window)[1] == {"star": "Vega", "time": "21 30 00.00"}
    assert bar.anyway.isVisible() and "may have moved" in bar.message.text()
    press("Ctrl+Shift+E")
    assert saved(window)[1]["vertical"] == "30 00 00.0" and window.session.row_index == 2

    live.trusts_booked_north = True
    held = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_F10, Qt.KeyboardModifier.NoModifier, "", True)
    QApplication.sendEvent(window.windowHandle(), held)
    assert live.state is State.READY
    press("F10")
    settle(qtbot, window)
    assert len(link.turns) == 1 and "Altair" in bar.message.text()

    link.gate.clear()  # the instrument never answers, and the window closes all the same
    press("F9")
    assert window.close() and live.state is State.OFF and "time" in saved(window)[2]
    link.gate.set()


def test_the_dialog_connects_and_a_pulled_cable_loses_nothing(qtbot, window):
    blank = programmes.new_programme(
        METHODS, "position", programmes.USUAL_SITE, dt.date(2024, 3, 12), 5, pairs=2
    )
    practice = Practice(Session(practice_books.concealed(METHODS, blank, 5)), lambda: 0.0)
    server, live = practice.serve(), window.field_book.live
    try:
        in_dialog("Ctrl+Shift+I", lambda _: type_text(f"{server.address}\n"))
        settle(qtbot, window)
        server.switch(Fault.CABLE_PULLED)
        press("PgDown", "F9")
        qtbot.waitUntil(lambda: live.can_read_again)
        assert saved(window)[1] == {"star": "Vega", "time": "21 30 00.00"}
        server.switch(Fault.CABLE_PULLED, on=False)
        qtbot.waitUntil(lambda: "connected again" in live.last.text)
        press("Shift+F9")
        settle(qtbot, window)
        read = window.session.page.page.tables["readings"][1]
        true_rad = server.station.read().horizontal_rad
        assert read["horizontal"].mean_rad == pytest.approx(true_rad, abs=math.radians(5 / 3600))
        assert read["read.by"] == live.name and read["read.vertical_levelled"]
        log = window.session.file.path.with_suffix(".link.log").read_text()
        assert "%R1Q,2003" in log and "The link is lost" in log
        assert ConnectionDialog(window, live).port.currentText() == server.address
    finally:
        live.disconnect()
        practice.end()


def test_on_a_page_without_times_the_same_key_reads_row_after_row(qtbot, window):
    method = next(
        m
        for m in METHODS.values()
        if {"horizontal", "vertical"} <= {c.key for c in m.columns}
        and not any(c.kind.is_time for c in m.columns)
    )
    rows = [{"mark": "Spire"}, {"mark": "Spire"}]
    window.session.begin(book_of({"method": method.name, "readings": rows}))
    link = MockLink()
    window.field_book.live.connect_by(link.open)
    for shown in (angles(10, 88), angles(190, 272)):
        settle(qtbot, window)
        link.shows = shown
        press("F9")
    settle(qtbot, window)
    assert [row["vertical"] for row in saved(window)] == ["88 00 00.0", "272 00 00.0"]
