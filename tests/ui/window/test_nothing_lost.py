import shutil

import pytest

from starpair.book.book import open_book
from support.screen import activate, press, type_text
from support.window import copied_example, in_dialog, keys, open_window

TIME = ("page", 0, "readings", 0, "time")


@pytest.fixture
def path(tmp_path):
    return copied_example("noise-free-position", tmp_path / "stick")


def enter_time(text):
    press("Ctrl+2")
    type_text(f"\n\n{text}\n")


def test_a_vanished_folder_shows_a_banner_and_the_book_is_saved_elsewhere(qtbot, path, tmp_path):
    window = open_window(qtbot, path)
    shutil.rmtree(path.parent)
    enter_time("20 45 01")
    assert window.banner.isVisible() and "folder is gone" in window.banner.message.text()
    assert window.status.state.text() == "NOT SAVED"
    other = tmp_path / "other.toml"
    in_dialog("Ctrl+Shift+S", lambda dialog: (press("Ctrl+A"), type_text(f"{other}\n")))
    assert not window.banner.isVisible() and open_book(other).get(TIME) == "20 45 01"


def test_closing_with_unsaved_entries_asks_and_the_next_start_offers_them(qtbot, path):
    window = open_window(qtbot, path)
    path.chmod(0o444)
    enter_time("20 45 01")
    in_dialog("Ctrl+Q", keys("Esc"))
    assert window.isVisible()
    in_dialog("Ctrl+Q", lambda box: box.buttons()[1].click())
    assert not window.isVisible()
    path.chmod(0o644)
    in_dialog(lambda: open_window(qtbot), keys("Return"))
    assert open_book(path).get(TIME) == "20 45 01"


@pytest.mark.parametrize(("key", "kept"), [("Alt+K", "20 45 01"), ("Alt+L", "20 45 02")])
def test_a_file_changed_from_outside(qtbot, path, key, kept):
    window = open_window(qtbot, path)
    path.write_text(path.read_text().replace("20 45 00.000", "20 45 02"))
    enter_time("20 45 01")
    assert "changed by another program" in window.banner.message.text()
    press(key)
    qtbot.waitUntil(window.banner.isHidden)
    assert open_book(path).get(TIME) == window.session.book.get(TIME) == kept


def test_a_second_window_works_on_a_copy(qtbot, path):
    first = open_window(qtbot, path)
    second = in_dialog(lambda: open_window(qtbot, path), keys("Return"))
    activate(second)
    enter_time("20 45 01")
    assert second.session.file.path != first.session.file.path
    assert open_book(path).get(TIME) == "20 45 00.000"
    assert open_book(second.session.file.path).get(TIME) == "20 45 01"


def test_an_earlier_copy_is_restored(qtbot, path):
    window = open_window(qtbot, path)
    enter_time("20 45 01")
    in_dialog(window.documents.restore, keys("Return"))
    assert open_book(path).get(TIME) == "20 45 00.000"


def test_a_newer_format_is_refused_by_name_and_left_alone(qtbot, path):
    path.write_text("format = 7\n")

    def read(box):
        assert "format “7”" in box.text()
        press("Esc")

    window = in_dialog(lambda: open_window(qtbot, path), read)
    assert window.start_page.isVisible() and path.read_text() == "format = 7\n"


def test_the_window_reopens_where_it_was_left(qtbot, path):
    open_window(qtbot, path)
    press("Ctrl+PgDown", "PgDown", "PgDown", "F12", "Ctrl+Q")
    window = open_window(qtbot)
    assert (window.session.file.path, window.session.page_index, window.session.row_index) == (
        path.resolve(),
        1,
        2,
    )
    assert window.field_book.isVisible() and window.palette().window().color().name() == "#000000"


def test_a_new_book_takes_the_station_and_instrument_of_an_earlier_one(qtbot, tmp_path):
    window = open_window(qtbot, copied_example("hamburg-1905-azimuth", tmp_path))
    press("Ctrl+N", "Alt+Right", "Shift+Tab", "Down")
    in_dialog("Alt+R", keys("Return", "Return"))
    book = open_book(window.session.file.path)
    assert book.get(("instrument", "collimation")) == -3.2
    assert (book.get(("station", "latitude")), len(book.rows(("page", 0, "readings")))) == (
        "+53 32 49.4",
        0,
    )


def test_after_a_crash_the_window_reopens_where_the_readings_end(qtbot, path):
    crashed = open_window(qtbot, path)
    press("Ctrl+PgDown")
    crashed.documents.release()
    window = open_window(qtbot)
    assert window.field_book.isVisible()
    assert (window.session.page_index, window.session.row_index) == (1, 14)


def test_the_results_of_the_book_before_are_never_adopted(qtbot, path, tmp_path, monkeypatch):
    window = open_window(qtbot, path)
    press("Ctrl+3")
    results, other = window.results.widget, copied_example("hamburg-1905-azimuth", tmp_path)
    monkeypatch.setattr("starpair_ui.results.workspace._QUICK_CHARACTERS", 0)
    window.documents.open(other)
    results.jobs.cancel()
    press("Ctrl+D")
    assert open_book(other).get(("station", "latitude")) == "+53 32 49.4"
    assert not results.answer.isVisible() and not results.contents.count()
