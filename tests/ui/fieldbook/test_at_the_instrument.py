"""The clock, the banner, the pictures, the stamp and the mouse."""

import datetime as dt

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from starpair.book.book import open_book
from starpair.observing.time_source import ComputerClock
from starpair.sky.instants import mjd_of
from starpair_ui.fieldbook.rows import RowsView
from starpair_ui.look.style import apply_look
from support.books import book_of, example_path
from support.screen import not_red, press, type_text
from support.window import open_window

STATION = {"latitude": "47 24 30", "longitude": "8 30 25"}
NOW = mjd_of(dt.datetime(2026, 8, 10, 21, 30, 5, 250000))
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def begin(qtbot):
    def begin(method, *rows, **head):
        window = open_window(qtbot)
        window.now_mjd = NOW
        window.session.time_source = ComputerClock(lambda: window.now_mjd, lambda: 0.0)
        page = {"method": method, "date": dt.date(2026, 8, 10), "readings": list(rows)}
        window.session.begin(book_of(page, station=STATION, **head))
        press("Ctrl+2")
        window.field_book.clock.tick()
        return window, window.field_book

    return begin


def wait(window, seconds):
    window.now_mjd += seconds / 86400
    window.field_book.clock.tick()


def prepared(star, time, azimuth=100, **more):
    planned = {"time": time, "zenith_distance": 45, "azimuth": azimuth}
    return {"star": star, "planned": planned, **more}


def plain(label):
    return label.text().replace("\u00a0", " ")


def send_key(window, key, kind, at_ms, repeat=False):
    """As the window system does: to the window, with a timestamp and a scan code."""
    text = chr(key) if key <= Qt.Key.Key_9 else ""
    event = QKeyEvent(kind, key, Qt.KeyboardModifier.NoModifier, 65, 0, 0, text, repeat)
    event.setTimestamp(at_ms)
    QApplication.sendEvent(window.windowHandle(), event)


def test_the_banner_follows_the_row_in_hand_and_the_circle(begin):
    rows = {"mark": "Church"}, prepared("Polaris", "21 31 00", 1), prepared("Vega", "21 40 00")
    window, view = begin("azimuth", *rows)
    banner = view.next_star
    assert view.clock.reading.text() == "21:30:05"
    assert "Church" in banner.star.text() and "Next: Polaris" in banner.note.text()
    assert "not yet oriented" in banner.note.text()
    type_text("1\n10\n")  # the mark is named already
    wait(window, 55)
    assert view.clock.reading.text() == "21:31:00" and view.guide.sky.isVisible()
    type_text("\n")
    press("F9")
    type_text("50 48\n")  # Polaris stands at 0° 48′
    assert "oriented on Polaris, row 2" in banner.note.text()
    assert plain(banner.settings).startswith(("horizontal 150° 0", "horizontal 149° 5"))


def test_where_is_it_now_moves_warns_and_orients(begin):
    window, view = begin("zinger")
    assert view.clock.sidereal.text().startswith("19:2")
    press("Ctrl+W")
    type_text("Sun")
    assert "filter" in view.where.warning.text() and "below" in view.where.faces[0].text()
    press("Ctrl+A")
    type_text("altai\n")
    before = view.where.faces[0].text()
    assert view.form.isAncestorOf(QApplication.focusWidget())
    wait(window, 10)
    assert view.where.faces[0].text() != before
    QTest.mouseClick(view.where.reading.entries[0], LEFT)
    type_text("20 30\n")
    assert plain(view.where.faces[0]).startswith("Face 1:  horizontal 20° 30.0′")
    press("Ctrl+W", "Escape")
    assert view.where.isHidden() and view.form.isAncestorOf(QApplication.focusWidget())


def test_the_pairs_diagram_has_a_moving_line_and_a_bare_row_a_convention(begin):
    pair = prepared("Alpheratz", "21 32 00", pair=1), prepared("Alphecca", "21 37 00", pair=1)
    window, view = begin("zinger", *pair)
    sky, before_x = view.guide.sky, view.guide.sky.now_x
    wait(window, 60)
    assert sky.isVisible() and sky.now_x > before_x
    pictures = sky.pictures
    press("F9")
    wait(window, 1)
    assert sky.pictures is pictures  # an entry draws nothing anew
    apply_look("night")
    assert not_red(window) == 0
    press("PgDown", "PgDown")
    wait(window, 1)
    assert view.guide.convention.isVisible() and not sky.isVisible()


@pytest.mark.parametrize("key", [Qt.Key.Key_F9, Qt.Key.Key_Space])
def test_a_held_key_is_one_stamp_at_the_instant_it_went_down(begin, key):
    window, view = begin("position", prepared("Vega", "21 31 00"), prepared("Deneb", "21 35 00"))
    view.form.focus_item("times")
    down, up = QEvent.Type.KeyPress, QEvent.Type.KeyRelease
    send_key(window, Qt.Key.Key_Shift, up, 9000)  # heard at once
    send_key(window, key, down, 9700)
    for at_ms, marked in ((10200, True), (10240, False), (10280, True)):
        send_key(window, key, up, at_ms, marked)
        send_key(window, key, down, at_ms, marked)
    first, second = view.raw_rows
    assert first["time"].startswith("21 30 05.2") and "time" not in second
    assert not QApplication.focusWidget().text()


def test_a_reading_typed_by_a_machine_keeps_its_spaces(begin):
    window, view = begin("position", {"star": "Vega"})
    view.form.focus_item("times")
    for at_ms, character in enumerate("21 30 05", 9000):
        for kind in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease):
            send_key(window, Qt.Key(ord(character)), kind, at_ms)
    assert QApplication.focusWidget().text() == "21 30 05"


def test_a_stamp_on_a_busy_window_is_dated_back(begin):
    window, view = begin("position", {"star": "Vega"})
    view.form.focus_item("times")
    send_key(window, Qt.Key.Key_Shift, QEvent.Type.KeyRelease, 9000)
    send_key(window, Qt.Key.Key_Space, QEvent.Type.KeyPress, 8300)  # it waited 0.7 s or more
    assert "21 30 03" < view.raw_rows[0]["time"] <= "21 30 04.56"


def test_the_mouse_stamps_steps_and_strikes_out(begin):
    window, view = begin("position", {"star": "Vega"}, {"star": "Deneb"})
    QTest.mousePress(view.buttons.stamp, LEFT)
    wait(window, 3)
    QTest.mouseRelease(view.buttons.stamp, LEFT)
    type_text("45 30")
    for button in (view.buttons.next, view.buttons.strike, view.buttons.previous):
        QTest.mouseClick(button, LEFT)
    first, second = view.raw_rows
    assert (first["time"], first["vertical"]) == ("21 30 05.25", "45 30")
    assert second["use"] is False and view.row_index == 0


def test_folding_the_box_in_hand_keeps_the_focus_in_the_form(begin):
    _, view = begin("position", {"star": "Vega"})
    press("F5")
    view.form.focus_item("note")
    press("F5")
    assert QApplication.focusWidget() is view.form.boxes["vertical"].entries[0]


def test_nothing_is_adopted_from_a_page_with_a_likely_mistake(qtbot):
    window = open_window(qtbot)
    window.open_example(example_path("simulated-2026-position"))
    result = window.field_book.result
    assert result.value.text().startswith("+47° 24′")
    assert result.second_value.text().startswith("+8° 30′") and result.second_value.isVisible()
    wrong = window.session.book.updated(("clock",), {"utc_offset": "+03:00"})
    window.session.begin(wrong)
    press("Ctrl+D")
    assert window.session.book is wrong and "likely mistake" in window.status.currentMessage()
    press("Ctrl+3")
    qtbot.waitUntil(window.results.widget.causes.isVisible, timeout=20000)
    window.results.widget.adopt()
    assert window.session.book is wrong


def test_no_column_of_any_example_is_cut_off_and_no_empty_box_takes_room(qtbot):
    window = open_window(qtbot)
    view, session = window.field_book, window.session
    for path in sorted(example_path("rigi-1949-07-31").parent.glob("*.toml")):
        session.begin(open_book(path))
        window.tabs.setCurrentWidget(view)
        methods = {page.data["method"]: k for k, page in enumerate(session.book.pages)}
        for index in methods.values():
            session.go_to(index, 0)
            QApplication.processEvents()
            assert not cut_off(view.rows), (path.name, index)
            assert view.notices.isVisible() == (view.notices.count() > 0)
    assert window.size().toTuple() == (1366, 740)


def cut_off(table: RowsView):
    model, columns = table.rows, range(table.rows.columnCount())
    if table.horizontalHeader().length() > table.viewport().width():
        return ["the last column"]
    readings = [c for c in columns if getattr(model.columns[c], "key", "") != "note"]
    cells = [(row, c) for row in range(model.rowCount()) for c in readings]
    first_items = {cell: "".join(model.items(*cell)[:1]) for cell in cells}
    return [text for cell, text in first_items.items() if text not in table.painted_text(*cell)]


@pytest.mark.parametrize("reading", [{}, {"horizontal": "10 00 00"}], ids=["unread", "read"])
def test_a_stamp_says_when_it_leaves_an_unread_mark_behind(begin, reading):
    _, view = begin("azimuth", {"mark": "Spire"} | reading, {"star": "Polaris"})
    said = []
    view.said.connect(said.append)
    view.go(0, 0)
    press("F9")
    assert "time" in view.raw_rows[1]
    assert any("mark in row 1 is still unread" in text for text in said) == (not reading)


def test_an_unread_sun_is_not_called_a_star(begin):
    window, _ = begin("azimuth", {"mark": "Spire", "horizontal": "10 00 00"}, {"star": "Sun"})
    assert "needs a pointing on the Sun" in [
        n.message for n in window.session.page.reduction.notices
    ]


@pytest.mark.parametrize(("levelling", "folded"), [("compensator", True), ("plate", False)])
def test_a_compensator_spares_the_level_box_of_a_star_pair(begin, levelling, folded):
    window, view = begin("pevtsov", {"star": "Vega"})
    window.session.edit(window.session.book.updated(("instrument",), {"levelling": levelling}))
    assert view.form.boxes["level"].isHidden() == folded
