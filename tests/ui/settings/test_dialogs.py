import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from starpair.book.book import Book
from starpair.observing.session import Session
from starpair_ui.look.style import apply_look
from starpair_ui.settings.dialogs import BookDialog, PageDialog
from support.screen import not_red, press, show, type_text


@pytest.fixture
def opened(qtbot):
    def open_at(tab, book=None):
        session = Session()
        session.edit(book or Book.new())
        dialog = show(qtbot, BookDialog(None, session, tab), (1080, 540))
        return session, dialog.forms[dialog.tabs.currentIndex()].form

    return open_at


def click(widget, at=None):
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=at or widget.rect().center())


def choose(entry, words):
    click(entry, QPoint(entry.width() - 8, 8))
    names = entry.suggestions
    item = names.findItems(words, Qt.MatchFlag.MatchExactly)[0]
    names.scrollToItem(item)
    click(names.viewport(), names.visualItemRect(item).center())


def test_a_pasted_station_gets_its_utm_zone_and_is_kept_for_another_book(opened):
    session, form = opened("station")
    type_text("Hill\n-33.9, 151.2\n\n\n58\ngps\n")
    press("Alt+Down", "Down", "Return")
    assert "south" in form.boxes["pasted"].echo.text()
    station = {
        "name": "Hill",
        "latitude": "-33 54 00.000",
        "longitude": "151 12 00.000",
        "height": 58,
        "source": "gnss",
        "projection": "UTM 56S",
    }
    assert session.book.table(("station",)) == station
    press("Tab", "Space", "Esc")
    session, form = opened("station")
    choose(form.boxes["name"].entries[0], "Hill")
    assert session.book.table(("station",)) == station


def test_grid_coordinates_fill_the_position_and_swapped_ones_do_not(opened):
    session, form = opened("station")
    form.focus("projection")
    type_text("2056\n1200000, 2600000\n")
    assert "swapped" in form.boxes["grid"].echo.text() and not session.setup.station.site
    form.focus("grid")
    type_text("2'600'000 / 1'200'000\n")
    assert session.book.get(("station", "latitude")) == "46 57 08.660"


def test_another_kind_replaces_the_typical_values_but_not_the_typed_ones(opened):
    session, form = opened("instrument")
    assert sum(box.isVisible() for box in form.boxes.values()) == 3
    choose(form.boxes["kind"].entries[0], "Universal theodolite")
    form.focus("level_value")
    type_text("4.4\n")
    assert session.setup.instrument.typical == ("striding_level_value", "threads")
    choose(form.boxes["kind"].entries[0], "Total station, 5″")
    assert session.book.table(("instrument",)) == {
        "kind": "total-station-5",
        "precision": 5,
        "levelling": "compensator",
        "magnification": 30,
        "level_value": 4.4,
    }
    press("Alt+M")
    assert form.boxes["backlash"].isVisible()


def test_a_zone_by_its_city_replaces_the_offset_and_a_local_clock_has_none(opened):
    session, form = opened("clock", Book.new(clock={"utc_offset": -7}))
    type_text("\ndenv\n")
    assert session.book.table(("clock",)) == {"zone": "America/Denver"}
    form.focus("keeps")
    type_text("sid\n")
    assert form.boxes["keeps"].entries[0].text() == "Local sidereal time"
    assert session.book.get(("clock", "keeps")) == "sidereal"
    assert not form.boxes["zone"].isVisible()


def test_the_calendar_is_red_at_night_and_works_by_keys(qtbot):
    apply_look("night")
    session = Session()
    session.edit(Book.new().with_page({"method": "position", "date": "2025-07-15"}))
    dialog = show(qtbot, PageDialog(None, session, session.page.method), (1080, 540))
    press("Alt+Down")
    calendar = dialog.forms[0].boxes["date"].entries[0].calendar
    assert not_red(calendar) == 0
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Down, Qt.Key.Key_Return):
        QTest.keyClick(calendar.focusWidget(), key)
    assert str(session.book.get(("page", 0, "date"))) == "2025-07-23"
