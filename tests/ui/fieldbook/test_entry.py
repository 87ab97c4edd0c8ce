import datetime as dt

import pytest
from PySide6.QtWidgets import QApplication, QLabel

from starpair.book.book import open_book
from starpair.book.storage import save_book
from starpair.methods.registry import METHODS
from starpair.observing.time_source import ComputerClock
from starpair.sky.instants import mjd_of
from support.books import book_of
from support.screen import press, type_text
from support.window import copied_example, in_dialog, keys, open_window

STATION = {"latitude": "47 24 30", "longitude": "8 30 25"}
NOW = mjd_of(dt.datetime(2026, 8, 10, 21, 30, 5, 250000))


@pytest.fixture
def begin(qtbot, tmp_path):
    def begin(*pages, **head):
        save_book(book_of(*pages, station=STATION, **head), tmp_path / "book.toml")
        window = open_window(qtbot, tmp_path / "book.toml")
        # Both stand still, or a stamp would be earlier by the time that the machine took over it.
        window.session.time_source = ComputerClock(lambda: NOW, lambda: 0.0)
        return window

    return begin


@pytest.fixture
def example(qtbot, tmp_path):
    return lambda name: open_window(qtbot, copied_example(name, tmp_path))


def page_of(method, *readings, date="2026-08-10"):
    return {"method": method, "date": dt.date.fromisoformat(date), "readings": list(readings)}


def saved(window, table="readings", page=0):
    return open_book(window.session.file.path).get(("page", page, table))


def test_names_complete_but_a_full_name_is_never_replaced(begin):
    window = begin(page_of("position"))
    type_text("gam sg")
    press("Down", "Return", "PgDown")
    type_text("eta Cas\n")
    press("PgDown")
    type_text("arct\n")
    assert [row["star"] for row in saved(window)] == ["gamma Sge", "eta Cas", "Arcturus"]


def test_pairs_number_themselves_and_a_missed_thread_keeps_its_place(begin):
    window = begin(page_of("zinger"), instrument={"threads": [-100, 0, 100]})
    type_text("\nVega\n21 00 10\n\n50\n\n" + "\nDeneb\n\n\n\n\n" + "\nAltair\n")
    assert [row["pair"] for row in saved(window)] == [1, 1, 2]
    assert saved(window)[0]["times"] == ["21 00 10", "", "50"]


def test_text_that_does_not_parse_stays_marked_and_saved(example):
    window = example("noise-free-position")
    type_text("\n\n20 61 00\n")
    box = window.field_book.form.boxes["times"]
    assert (box.entries[0].text(), box.entries[0].property("bad")) == ("20 61 00", True)
    assert "61 minutes" in box.echo.text() and "Row 1" in window.field_book.notices.item(0).text()
    assert saved(window)[0]["time"] == "20 61 00"
    assert window.field_book.result.value.text().startswith("+47° 24′ 30.0″ ± 1.")
    press("Ctrl+Z")
    assert box.entries[0].text() == saved(window)[0]["time"] == "20 45 00.000"
    press("Ctrl+Y")
    assert saved(window)[0]["time"] == "20 61 00"


@pytest.mark.parametrize(
    "leave", ["PgDown", "Ctrl+3", "Tab", "Ctrl+PgDown", "F6", "Ctrl+T", "Ctrl+Q"]
)
def test_typed_text_is_kept_however_the_box_is_left(example, leave):
    window = example("noise-free-position")
    type_text("\n\n20 45 01")
    press(leave)
    assert saved(window)[0]["time"] == "20 45 01"
    assert saved(window)[1]["time"] == "20 49 00.000"


def test_escape_takes_back_what_is_not_accepted(example):
    window = example("noise-free-position")
    type_text("\n\n1234")
    press("Esc", "Return")
    assert saved(window)[0]["time"] == "20 45 00.000"


def test_stamps_fill_the_threads_and_then_the_next_row(begin):
    window = begin(
        page_of("zinger"), instrument={"threads": [-100, 100]}, clock={"utc_offset": "+05:30"}
    )
    type_text("\nVega\n ")
    press("F9", "F9")
    assert [row["times"] for row in saved(window)] == [["03 00 05.25"] * 2, ["03 00 05.25", ""]]
    assert saved(window, "date") == dt.date(2026, 8, 11)


def test_a_stamp_on_a_sidereal_clock_is_sidereal_time(begin):
    window = begin(page_of("position"), clock={"keeps": "sidereal"})
    press("F9")
    assert saved(window)[0]["time"][:7] == "19 21 3"  # astropy: 19h 21m 3x s


def test_a_stamp_on_another_nights_page_is_kept_and_remarked(example):
    window = example("hamburg-1905-latitude")
    press("F9")
    assert "the page is dated 1905-11-10" in window.statusBar().currentMessage()
    assert saved(window, "date") == dt.date(1905, 11, 10) and "time" in saved(window)[5]


def test_a_blunder_is_shown_with_and_without_and_one_key_strikes_it(example):
    window = example("noise-free-position")
    result = window.field_book.result
    type_text("\n\n20 46 00\n")
    assert "+47° 24′ 30.0″ ± 1." in result.without.text()
    assert "one minute too late" in window.field_book.notices.item(0).text()
    press("F8")
    assert saved(window)[0]["use"] is False
    assert result.value.text().startswith("+47° 24′ 30.0″ ± 1.") and not result.without.isVisible()
    press("F8")
    assert "use" not in saved(window)[0]


def test_which_star_was_that(example):
    window = example("noise-free-azimuth")
    press("Ctrl+PgDown", "PgDown")
    type_text("?\n")
    in_dialog("F7", keys("Return"))
    assert saved(window, page=1)[1]["star"] == "Polaris"


def test_rows_are_inserted_and_deleted_and_a_remark_leads_to_its_box(example):
    window = example("noise-free-position")
    press("PgDown", "Ctrl+K", "PgDown", "PgDown", "F6", "F6", "Home", "Return")
    assert (len(saved(window)), window.session.row_index) == (9, 1)
    assert window.field_book.form.focused.field.key == "star"
    press("Ctrl+Shift+K")
    assert [row["star"] for row in saved(window)][:2] == ["HIP 82080", "HIP 102281"]


def test_almanac_places_are_typed_in_their_own_table(begin):
    window = begin(page_of("zinger"))
    press("Ctrl+T")
    type_text("Vega\n18 37 51\n+38 48 30\n")
    assert saved(window, "places") == {"Vega": {"ra": "18 37 51", "dec": "+38 48 30"}}


def test_a_result_is_adopted_into_the_instrument(example):
    window = example("noise-free-azimuth")
    press("Ctrl+D")
    assert open_book(window.session.file.path).get(("instrument", "collimation")) == pytest.approx(
        7, abs=0.01
    )


def test_page_settings_override_the_books_clock(example):
    window = example("noise-free-azimuth")
    before = window.session.page.reduction.results[0].value
    in_dialog("F2", lambda dialog: (press("Alt+2"), type_text("\n\n0.65"), press("Tab", "Esc")))
    assert saved(window, "clock") == {"correction": "0.65"}
    assert window.session.page.reduction.results[0].value > before


def test_a_broken_page_is_mended_as_text(qtbot, tmp_path):
    path = copied_example("noise-free-position", tmp_path)
    path.write_text(path.read_text().replace('"position"', '"position', 1))
    window = open_window(qtbot, path)
    assert "not valid TOML" in window.field_book.notices.item(0).text()
    in_dialog("F2", lambda dialog: (press("Down", "End"), type_text('"'), press("Ctrl+Return")))
    assert window.field_book.result.value.text().startswith("+47° 24′ 30.0″ ± 1.")


def test_the_next_star_counts_down_and_the_programme_crosses_pages(begin):
    def planned(star, time):
        return {
            "star": star,
            "face": 2,
            "planned": {"time": time, "zenith_distance": 45, "azimuth": 100},
        }

    first = page_of("position", planned("Vega", "21 31 35"), planned("Deneb", "21 50 00"))
    window = begin(
        first, page_of("position", planned("Altair", "21 40 00")), instrument={"orientation": 10}
    )
    banner = window.field_book.next_star
    banner.refresh()
    assert banner.countdown.text() == "in 01:30"
    assert (
        banner.settings.text().replace("\u00a0", " ")
        == "horizontal 290° 00.0′    vertical 315° 00.9′"
    )
    type_text("21 31 35\n315\n")
    assert window.session.page_index == 1 and banner.star.text().startswith("Altair at 21:40:00")


def test_every_table_of_every_method_can_be_entered_and_says_its_units(begin):
    window = begin(*(page_of(name) for name in METHODS))
    view = window.field_book
    for index, method in enumerate(METHODS.values()):
        for table in method.tables:
            for _ in range(3):
                type_text("1\n")
            assert saved(window, table.key, index), (method.name, table.key)
            assert view.form.isAncestorOf(QApplication.focusWidget())
            silent = [
                c.key
                for c in table.columns
                if c.kind.name not in ("text", "labels") and not c.hint(window.session.setup.units)
            ]
            assert not silent, method.name
            press("Ctrl+T")
        press("Ctrl+PgDown")


def test_names_are_never_taken_as_markup(example):
    window = example("noise-free-azimuth")
    type_text("<b>A & B\n")
    shown = [label for label in window.findChildren(QLabel) if "<b>" in label.text()]
    assert shown and all(label.textFormat().name == "PlainText" for label in shown)


def test_walking_through_a_page_changes_nothing(example):
    window = example("hamburg-1904-equal-altitudes")
    before = window.session.book
    for _ in range(50):
        press("Return")
    assert window.session.row_index == 2 and window.session.book is before


def test_half_typed_text_survives_an_edit_from_elsewhere(example):
    window = example("noise-free-position")
    type_text("\n\n20 45")
    window.session.edit(window.session.book.updated(("page", 0, "readings", 0), {"note": "haze"}))
    type_text(" 01\n")
    assert saved(window)[0]["time"] == "20 45 01"


def test_a_mark_after_the_sun_has_no_limb(begin):
    window = begin(page_of("azimuth", {"star": "Sun", "limb": "left", "face": 2}))
    press("PgDown", "Del")
    type_text("\n1004\n1\n196\n")
    assert saved(window)[1] == {"face": 1, "mark": "1004", "horizontal": "196"}


def test_one_enter_too_many_does_not_leave_the_row(begin):
    window = begin(page_of("azimuth"))
    type_text("\nSpire\n1\n\n335 09 31\n")
    assert saved(window) == [{"mark": "Spire", "face": 1, "horizontal": "335 09 31"}]


def test_each_chronometer_has_its_box_and_a_gap_keeps_its_place(example):
    window = example("jaluit-1904-longitude")
    box = window.field_book.form.boxes["corrections"]
    assert [entry.placeholderText()[:5] for entry in box.shown] == ["Knobl", "Schle", "Lidec"]
    box.focus()
    press("Del", "Return")
    assert saved(window)[0]["corrections"] == ["", "+10 14 48.07", "+10 09 49.01"]


def test_a_remark_on_a_constant_leads_to_its_box_and_a_stamp_works_meanwhile(begin):
    window = begin(page_of("talcott"), page_of("position"))
    press("F6", "F6", "Down")
    in_dialog("Return", lambda dialog: (type_text("78.8\n"), press("Esc")))
    assert window.session.book.get(("instrument", "micrometer_value")) == 78.8
    press("Ctrl+PgDown")
    in_dialog("F4", keys("F9", "Esc"))
    assert saved(window, page=1)[0]["time"] == "21 30 05.25"


def test_a_level_without_a_value_is_remarked_once_and_leads_to_that_box(begin):
    rows = ({"mark": "Spire", "vertical": v, "level": [[1, 19]]} for v in (88, 272, 88, 272))
    window = begin(page_of("zenith-point", *rows))
    notices = window.field_book.notices
    assert notices.count() == 1 and notices.item(0).text().endswith("has no level value μ")
    press("F6", "F6", "Down")
    in_dialog("Return", lambda dialog: (type_text("4.6\n"), press("Esc")))
    assert window.session.book.get(("instrument", "level_value")) == 4.6


def test_undo_in_a_dialog_takes_back_only_what_was_entered_there(begin):
    window = begin(page_of("position"))
    type_text("Vega\n")
    in_dialog("F4", lambda dialog: (type_text("Hill\n"), press("Ctrl+Z", "Ctrl+Z", "Esc")))
    assert window.session.setup.station.name == "" and saved(window) == [{"star": "Vega"}]


def test_a_row_written_without_its_list_is_not_overwritten(begin):
    written = {"star": "Vega", "time": "21 00 10"}
    window = begin(page_of("position") | {"readings": written})
    type_text("Deneb\n")
    assert "page as text" in window.statusBar().currentMessage()
    press("Ctrl+K", "F9")
    assert "21 30 05.25" in window.statusBar().currentMessage()
    assert saved(window) == written


def test_angles_take_the_place_of_the_horizontal_circle(begin):
    window = begin(page_of("azimuth"), clock={"utc_offset": "+02:00", "correction": -0.35})
    press("F5")
    type_text("Polaris\n1\n23 58 10.35\n\n237 25 06.78\n")
    press("PgDown", "F5")
    type_text("\n2\n23 59 40.35\n237 25 07.53\n")
    assert [row["angle"] for row in saved(window)] == ["237 25 06.78", "237 25 07.53"]
    assert window.field_book.form.boxes["horizontal"].isHidden()
    assert window.field_book.result.value.text().startswith("123° 27′ 24.")
