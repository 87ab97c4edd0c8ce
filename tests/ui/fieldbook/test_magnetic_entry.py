"""One DI-flux set, typed as the form leads through it."""

import datetime as dt

import pytest

from starpair.notation.constants import DEGREE
from support.books import book_of
from support.screen import press, type_text
from support.window import open_window

# In the south, with D −28.9° and I −63.8°, the mark's azimuth 300° and its reading 10°.
LEVEL = {"east up": "131 06", "west up": "311 06", "east down": "311 06", "west down": "131 06"}
DIPS = {
    "north up": ("41", "116 12"),
    "south down": ("41", "296 12"),
    "north down": ("221", "243 48"),
    "south up": ("221", "63 48"),
}


def finish_row(field_book):
    index = field_book.row_index
    for _ in range(8):
        if field_book.row_index == index:
            press("Return")


def test_the_form_leads_through_a_set_and_gives_the_meridian_for_the_dip(qtbot):
    window = open_window(qtbot)
    page = {"method": "magnetic-direction", "date": dt.date(2026, 3, 10), "sensor": "fluxgate"}
    station = {"latitude": -33.9, "longitude": 22.4}
    head = {"station": station, "marks": {"Beacon": {"azimuth": 300}}, "clock": {"keeps": "utc"}}
    window.session.begin(book_of(page, **head))
    press("Ctrl+2")
    book, banner = window.field_book, window.field_book.position
    type_text("Beacon\n\n10\n")
    type_text("190\n")
    assert "IGRF" in banner.basis.text()
    for minute, (position, horizontal) in enumerate(LEVEL.items()):
        assert banner.isVisible() and banner.picture.pose.looks == position.split()[0]
        assert not {"mark", "face", "vertical", "dip"} & {b.field.key for b in book.form.shown}
        type_text(f"06 1{minute} 00\n{horizontal}\n")
        finish_row(book)
    assert banner.isHidden()
    type_text("10\n190\n")
    for minute, (meridian, vertical) in enumerate(DIPS.values()):
        assert banner.settings.text().startswith(f"Horizontal {meridian}° 06.0′")
        assert not banner.picture.grab().isNull()
        type_text(f"06 2{minute} 00\n{vertical}\n")
        finish_row(book)
    rows = window.session.book.rows(("page", 0, "readings"))
    assert [row["position"] for row in rows if "position" in row] == [*LEVEL, *DIPS]
    found = [result.value for result in window.session.page.reduction.results[:2]]
    assert found == pytest.approx([-28.9 * DEGREE, -63.8 * DEGREE])
    table = book.rows.rows
    for k in range(table.columnCount()):
        assert any(table.text(row, k) for row in range(len(rows))), table.columns[k]

    type_text("10\n190\n")
    press("F9")
    stamped = window.session.book.rows(("page", 0, "readings"))[-1]
    assert stamped["position"] == "east up" and stamped["time"]
    assert book.form.focused.field.key == "horizontal"
