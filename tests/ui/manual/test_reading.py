"""Reading the manual in the program, by keys and by mouse."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from starpair_ui.look.style import apply_look
from starpair_ui.manual.dialog import ManualDialog
from starpair_ui.manual.pages import Manual
from support.screen import not_red, press, show, type_text
from support.window import copied_example, in_dialog, keys, open_window

PEVTSOV = "docs/methods/pevtsov.md"


@pytest.fixture
def reader(qtbot):
    outside = {"links": "# Links\n\n[Elsewhere](https://example.org/page)"}
    dialog = ManualDialog(None, Manual(outside), PEVTSOV)
    show(qtbot, dialog, (1170, 700))
    return dialog


def top_line(reader):
    return reader.view.cursorForPosition(QPoint(20, 8)).block().text()


def click_link(reader, words):
    cursor = reader.view.document().find(words)
    cursor.setPosition(cursor.selectionStart() + 2)
    reader.view.setTextCursor(cursor)
    spot = reader.view.cursorRect().center()
    QTest.mouseClick(reader.view.viewport(), Qt.MouseButton.LeftButton, pos=spot)


def test_f1_opens_the_page_for_what_is_on_screen(qtbot, tmp_path):
    window, places = open_window(qtbot, copied_example("gurten-1945-azimuth", tmp_path)), []

    def note(dialog):
        places.append(dialog.place)
        press("Esc")

    def ask_for_help(dialog):
        in_dialog("F1", note)
        press("Esc")

    def list_keys(dialog):
        press("F1")
        assert "F9\nStamp the time" in dialog.view.toPlainText()
        note(dialog)

    in_dialog("F1", note)
    in_dialog("Ctrl+E", ask_for_help)
    in_dialog("F1", list_keys)
    in_dialog("Shift+F1", note)
    press("Ctrl+4")
    in_dialog("F1", note)
    press("Ctrl+0")
    in_dialog("F1", note)
    assert places == [
        "docs/methods/vertical-transit.md",
        "docs/import-export.md#export",
        "keys",
        "keys",
        "docs/simulator.md",
        "docs/first-night.md",
    ]
    in_dialog("F1", keys("Esc"))
    assert window.isActiveWindow()


def test_a_link_leads_to_its_heading_and_back_to_the_same_line(reader):
    click_link(reader, "those of zinger")
    assert (reader.place, top_line(reader)) == ("docs/methods/zinger.md#keys", "Keys")
    press("PgDown")
    line = top_line(reader)
    item = reader.list.visualItemRect(reader.list.item(0)).center()
    QTest.mouseClick(reader.list.viewport(), Qt.MouseButton.LeftButton, pos=item)
    assert reader.place == "README.md"
    QTest.mouseClick(reader.back_button, Qt.MouseButton.LeftButton)
    assert top_line(reader) == line
    press("Alt+Left")
    assert reader.place == PEVTSOV
    assert not reader.back_button.isEnabled()


def test_links_and_search_by_keys_alone(reader):
    press("Tab", "Return")
    assert reader.place == "docs/methods/zinger.md#observing"
    press("Ctrl+F")
    type_text("nikon")
    assert reader.place == "docs/instrument-files.md#nikon-raw"
    assert reader.view.extraSelections()
    press("Alt+Left")
    assert reader.place == "docs/methods/zinger.md#observing"
    press("Ctrl+F")
    type_text("xyzzy")
    press("Down", "Return")
    assert reader.list.item(0).text() == "Nothing found"
    press("Alt+Home", "Home")
    assert reader.place == "README.md"


def test_an_outside_link_is_only_shown(reader):
    reader.go_to("links")
    click_link(reader, "Elsewhere")
    assert reader.place == "links"
    assert "https://example.org/page" in reader.note.text()


def test_every_page_fits_the_width(reader):
    for path in reader.manual.pages:
        reader.go_to(path)
        assert reader.view.horizontalScrollBar().maximum() == 0, path


def test_pictures_turn_red_when_night_falls(reader):
    reader.go_to("README.md")
    apply_look("night")
    assert not not_red(reader)
    reader.go_to(PEVTSOV)
    assert not not_red(reader)
