"""A round of directions in the field book, typed and read from an instrument."""

import pytest

from starpair.notation.constants import DEGREE
from starpair.observing.live_instrument import State
from support.books import book_of
from support.live import MockLink, angles
from support.screen import press, type_text
from support.window import open_window


@pytest.fixture
def window(qtbot):
    window = open_window(qtbot)
    window.session.begin(book_of({"method": "directions"}))
    press("Ctrl+2")
    return window


def test_a_typed_round_asks_only_for_what_it_uses(window):
    type_text("Pillar\n\nSpire\n\n10\n\n\n\n")
    type_text("Mast\n\n75\n\n\n\n")
    assert [box.field.key for box in window.field_book.form.shown] == [
        "at",
        "mark",
        "face",
        "horizontal",
    ]
    type_text("Mast\n2\n255\n")
    type_text("\n\n190\n")
    rows = window.session.book.rows(("page", 0, "readings"))
    assert rows[3] == {"face": 2, "mark": "Spire", "horizontal": "190"}
    reduction = window.session.page.reduction
    assert reduction.results[0].value == pytest.approx(65 * DEGREE) and not reduction.notices


def test_the_stamp_key_reads_a_round_and_the_marks_follow_by_themselves(qtbot, window):
    link, live = MockLink(), window.field_book.live
    named = [{"mark": name} for name in ("Spire", "Mast", "Mast")]
    window.session.begin(book_of({"method": "directions", "at": "Pillar", "readings": named}))
    live.still_s = 60
    live.connect_by(link.open)
    for shown in ((10, 88), (75, 91), (255, 269), (190, 272), (280, 272), (345, 269)):
        qtbot.waitUntil(lambda: live.state is State.READY)
        link.shows = angles(*shown)
        press("F9")
    qtbot.waitUntil(lambda: live.state is State.READY)
    live.disconnect()
    rows = window.session.book.rows(("page", 0, "readings"))
    assert [(row["mark"], row["face"], row.get("set")) for row in rows[3:]] == [
        ("Spire", 2, None),
        ("Spire", 2, 2),
        ("Mast", 2, None),
    ]
    reduction = window.session.page.reduction
    assert reduction.results[0].value == pytest.approx(65 * DEGREE) and not reduction.notices
