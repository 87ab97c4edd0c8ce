"""A tide page and a line of soundings, typed from nothing.

The readings are those of the simulated example, whose true places and depths are known.
"""

import datetime as dt

import pytest

from starpair.book.book import open_book
from starpair.observing.time_source import ComputerClock
from starpair_ui.fieldbook.row_columns import title_of
from starpair_ui.results.topics import topics
from support.books import book_of, example_path
from support.screen import not_red, press, type_text
from support.window import in_dialog, keys, open_window

DATE = dt.date(2026, 6, 1)
DAY_MJD = 61192
MARKS = {
    "Beacon": {"latitude": 54.1808970, "longitude": 7.8816208},
    "Church": {"latitude": 54.1791016, "longitude": 7.9000000},
    "Mill": {"latitude": 54.1817952, "longitude": 7.9199112},
    "Light": {"latitude": 54.1880856, "longitude": 7.9015319},
}
HEIGHTS = {8.5: 3.17, 9: 2.94, 9.5: 2.66, 10: 2.36, 10.5: 2.06, 11: 1.78}


@pytest.fixture
def window(qtbot):
    return open_window(qtbot)


def stamp_at(window, hours):
    window.session.time_source = ComputerClock(lambda: DAY_MJD + (hours * 3600 + 0.5) / 86400)
    press("F9")


def typing(text):
    def act(dialog):
        type_text(text)
        press("Escape")

    return act


def shown(window):
    """The rows table by column."""
    model = window.field_book.rows.rows
    return {
        title_of(column): [model.text(row, k) for row in range(len(model.rows))]
        for k, column in enumerate(model.columns)
    }


def in_boat(window, *other_pages, marks=MARKS):
    readings = [{"at": f"{int(h)} {h % 1 * 60:02.0f}", "height": m} for h, m in HEIGHTS.items()]
    tide = {"method": "tide-gauge", "date": DATE, "datum": 0.8, "readings": readings}
    page = {"method": "soundings", "date": DATE, "draught": 0.4}
    window.session.begin(book_of(page, tide, *other_pages, marks=marks))
    press("Ctrl+2")


def places(window):
    singles = window.session.page.reduction.singles
    return [single.extra[key] for single in singles for key in ("latitude", "longitude")]


def test_a_tide_and_a_line_of_soundings_from_the_first_screen(window):
    in_dialog("Alt+T", keys("Return", "Return"), typing("Pier\n0.8\n"))
    for hours, height_m in HEIGHTS.items():
        stamp_at(window, hours)
        type_text(f"{height_m}\n")
    assert shown(window)["Time"][:2] == ["08:30:00", "09:00:00"]
    window.field_book.clock.tick()
    assert window.field_book.guide.coast.plot.title == "The tide at Pier"

    def choose_gauge(dialog):
        press("Alt+Down", "Down", "Return")
        typing("0.4\n")(dialog)

    in_dialog("F3", keys("Down", "Return", "Return"), choose_gauge)
    type_text("1")
    stamp_at(window, 9)
    type_text("0.90\n118 38.2\n14 04.6\nBeacon\nChurch\nMill\n")
    stamp_at(window, 9 + 2 / 60)
    type_text("2.22")
    stamp_at(window, 9 + 4 / 60)
    type_text("3.54\n74 52.3\n29 11.7\n")
    assert window.field_book.row_index == 3
    placed = {name: MARKS[name] for name in ("Beacon", "Mill")}
    window.session.edit(window.session.book.updated(("marks",), placed))

    def place_mark(dialog):
        typing("{latitude}\n{longitude}\n".format(**MARKS["Church"]))(dialog)

    press("F6", "F6", "Home")  # the remark leads to the mark that it names
    in_dialog("Return", place_mark)

    book = open_book(window.session.file.path)
    assert (
        book.get(("page", 1, "tide")) == {"gauge": "Pier"} and book.get(("page", 1, "date")) == DATE
    )
    true = [54.1768554, 7.8938742, 54.1750586, 7.8938745, 54.1732618, 7.8938747]
    assert places(window) == pytest.approx(true, abs=5e-6)
    table = shown(window)
    assert list(map(float, table["Depth (m)"][1:])) == pytest.approx([0.50, 1.83], abs=0.011)
    assert table["Reduction"][0] == "2.14" and table["Cut (°)"][1] == ""
    assert all(map(any, table.values())) and "Residual" not in table
    assert not window.session.page.reduction.notices

    in_dialog("F3", keys("Return", "Return"), keys("Escape"))
    assert window.session.page.data["draught"] == 0.4


def test_one_mark_is_changed_by_its_first_letters_and_a_weak_fix_is_doubtful(window):
    light = {"at": "Church", "mark": "Lighthouse", "horizontal": "10"}
    in_boat(window, {"method": "directions", "readings": [light]})
    type_text("2\n9 20\n9.39\n36 01.6\n36 36.4\nbea\nchu\nmil\n")
    press("Up")
    type_text("4\n10 30\n11.5\n32 21.3\n29 08.8")
    press("Down", "Return")  # Enter passes over marks that are as above
    assert window.field_book.row_index == 2
    press("PgUp", "Down", "Down", "Down", "Tab")
    type_text("lig")
    offered = window.focusWidget().suggestions
    assert [offered.item(k).text() for k in range(offered.count())] == ["Light", "Lighthouse"]
    type_text("\n\n")
    first, second = window.session.book.rows(("page", 0, "readings"))
    assert (first["marks"], second["marks"]) == (
        ["Beacon", "Church", "Mill"],
        ["Beacon", "Light", "Mill"],
    )
    assert shown(window)[""] == ["", "doubtful"]
    press("F12")
    window.field_book.clock.tick()
    assert window.field_book.guide.coast.isVisible() and not not_red(window.field_book.guide)


def test_a_fix_that_was_left_half_written_does_not_take_the_marks_from_the_next(window):
    in_boat(window)
    type_text("2\n9 20\n9.39\n36 01.6\n36 36.4\nbea\nchu\nmil\n")
    type_text("9 22\n8.04\n40\n\n9 24\n6.69\n43 49.9\n43 55.1\n")
    assert places(window)[-2:] == pytest.approx([54.1696683, 7.9], abs=5e-6)


def test_a_page_by_gnss_asks_for_latitude_and_longitude(window):
    in_boat(window, marks={})
    type_text("3\n9 40\n1.86\n\n54.176855\n7.906126\n")
    type_text("9 42\n3.18\n\n9 44\n4.49\n54.173262\n7.906125\n")
    asked = [box.field.key for box in window.field_book.form.shown]
    assert asked == ["line", "time", "depth", "latitude", "longitude"]
    assert places(window)[2:4] == pytest.approx([54.1750586, 7.9061255], abs=1e-6)


def test_high_and_low_waters_are_asked_for_once_one_is_written(window):
    window.session.begin(book_of({"method": "tide-gauge", "date": DATE}))
    press("Ctrl+2")
    type_text("0 12\n0.42")
    press("Down")
    type_text("l\n6 52\n3.82\nh\n")
    assert window.session.page.reduction.result("mean_range").value == pytest.approx(3.4)


def test_the_settings_describe_a_series_and_cannot_lose_it(window):
    series = {"from": "8 00", "minutes": 30, "heights": [3.3, 3.17, float("nan"), 2.66]}
    window.session.begin(book_of({"method": "tide-gauge", "date": DATE, "series": series}))
    press("Ctrl+2")
    assert (
        "3 heights from 2.66 m to 3.30 m, and 1 missing" in window.field_book.result.further.text()
    )

    def edit(dialog):
        type_text("\n\nindian\n")
        assert "series.heights" not in dialog.forms[0].boxes
        dialog.forms[0].form.focus("series.minutes")
        press("Delete", "Return")
        dialog.forms[0].form.focus("series.from")
        press("Delete", "Return", "Escape")

    in_dialog("F2", edit)
    settings = window.session.page.page.settings
    assert settings["datum"] == "ISLW" and list(settings["series.heights"][[0, 3]]) == [3.3, 2.66]


def test_results_give_the_carried_datum_and_a_topic_for_each_gauge(window):
    window.open_example(example_path("heligoland-1894-datum"))
    press("Ctrl+3")
    results = window.results.widget
    card = results.answer.cards[0]
    assert card.title.text() == "Chart datum of Heligoland" and card.value.text().startswith(
        "2.24 m"
    )
    assert "wind" in card.beneath[0].text()
    topic = next(t for t in topics(results.reduced) if t.title == "Tide at Heligoland")
    assert len(topic.found_tables()["High and low waters"].rows) == 46


def test_the_remark_on_a_mark_leads_to_the_latitude_of_that_mark(window):
    in_boat(window, marks={})
    type_text("1\n9 00\n0.90\n118 38.2\n14 04.6\nBeacon\nChurch\nMill\n")

    def place_mill(dialog):
        type_text("54.1817952\n7.9199112\n")
        names = dialog.forms[dialog.tabs.currentIndex()].names
        assert [names.itemText(k) for k in range(3)] == ["Beacon", "Church", "Mill"]
        press("Escape")

    press("F6", "F6", "Down", "Down")
    in_dialog("Return", place_mill)
    assert window.session.book.table(("marks",)) == {
        "Mill": {"latitude": "54.1817952", "longitude": "7.9199112"}
    }
