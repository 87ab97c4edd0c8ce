"""Naming a source of time by keys."""

import datetime as dt
import time

from starpair.book.storage import save_book
from support.books import book_of
from support.screen import press, type_text
from support.time_servers import rmc_at, talker
from support.window import in_dialog, open_window


def test_a_receiver_checks_the_clock_and_gives_the_station_when_asked(qtbot, tmp_path):
    page = {"method": "position", "date": dt.date(2026, 8, 10)}
    save_book(book_of(page, station={"latitude": 47, "longitude": 8}), tmp_path / "book.toml")
    window = open_window(qtbot, tmp_path / "book.toml")
    session, clock = window.session, window.field_book.clock
    clock.tick()
    assert clock.quality.text() == "not checked" and session.time_watch.source is None

    def connect(dialog):
        press("Return")
        assert dialog.problem.text() == "Type where the source is."
        type_text(f"nmea:socket://{address}")
        press("Return")
        qtbot.waitUntil(lambda: session.time_watch.tries > 0 and dialog.use.isEnabled())
        assert session.book.get(("station", "latitude")) == 47
        press("Alt+U", "Escape")

    with talker(rmc_at(time.time())) as address:
        in_dialog(lambda: press("Shift+F4"), connect)
        clock.tick()
        assert clock.quality.text().endswith("± 0.4 s")
        session.time_watch.stop()
    station = session.setup.station
    assert station.source == "gnss" and station.geodetic == station.site
    assert session.book.get(("station", "latitude")) == "-33 30 00.000"
