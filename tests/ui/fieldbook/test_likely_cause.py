"""A Polaris night in zone time that the book takes for UTC. The mark lies at 123° 27′ 24.4″."""

import shutil
import threading
import time
from pathlib import Path

import pytest
from PySide6.QtWidgets import QLabel

from starpair.book.book import open_book
from starpair.diagnosis.causes import Cause, LikelyCause
from starpair_ui.fieldbook import cause_search
from support.screen import not_red, press, type_text
from support.window import open_window

BOOK = Path(__file__).parent / "books" / "zone-time-as-utc.toml"
TRUTH_DEG = 123.456789


@pytest.fixture
def window(qtbot, tmp_path, monkeypatch):
    monkeypatch.setattr(cause_search, "PAUSE_MS", 20)
    return open_window(qtbot, shutil.copyfile(BOOK, tmp_path / "book.toml"))


def miss_arcsec(window):
    result = window.session.page.reduction.results[0]
    return abs(result.quantity.number(result.value) - TRUTH_DEG) * 3600


def remarks(window):
    notices = window.field_book.notices
    return [notices.item(k).text() for k in range(notices.count())]


def test_one_key_applies_the_zone_and_undo_takes_it_back(window, qtbot):
    view, written = window.field_book, window.session.book.text
    qtbot.waitUntil(view.causes.isVisible, timeout=20_000)
    assert "+01:00" in view.causes.message.text() and "123° 27′ 2" in view.causes.message.text()
    assert not any(remark.startswith("!  Row") for remark in remarks(window))
    assert open_book(window.session.file.path).text == written and miss_arcsec(window) > 600
    press("F12")
    assert not_red(window) == 0
    press("F12")
    window.activateWindow()
    press("Ctrl+R")
    assert miss_arcsec(window) < 3 and not view.causes.isVisible()
    press("Ctrl+Z")
    assert open_book(window.session.file.path).text == written
    qtbot.waitUntil(view.causes.isVisible, timeout=20_000)


def test_a_sheet_asked_for_at_once_has_the_cause_and_results_can_apply_it(window, qtbot):
    results = window.results.widget

    def sheet():
        qtbot.waitUntil(lambda: results.preview.view.pages is not None, timeout=20_000)
        return str(results.preview.view.pages.document.blocks)

    window.field_book.search.stop()
    press("Ctrl+P")
    first = sheet()
    (cause, *_) = window.field_book.search.of_page(0)
    assert cause.message[1:] in first
    results.show_sheet(None)
    assert cause.message[1:] in sheet() and sheet() != first
    qtbot.waitUntil(results.causes.isVisible)
    press("Ctrl+R")
    assert miss_arcsec(window) < 3 and not results.causes.isVisible()


def retitling(title):
    return LikelyCause(Cause.DATE, title, title, (), lambda b: b.updated((), {"title": title}))


def test_a_further_cause_can_be_chosen(window, qtbot, monkeypatch):
    causes = [retitling("first"), retitling("second")]
    monkeypatch.setattr(cause_search, "likely_causes", lambda *_: causes)
    window.session.edit(window.session.book.updated((), {"title": "none"}))
    qtbot.waitUntil(window.field_book.causes.isVisible)
    press("Ctrl+Shift+R", "Ctrl+R")
    assert window.session.setup.title == "second"


def test_a_key_stops_the_search_and_its_answer_is_never_shown(window, qtbot, monkeypatch):
    begun, stopped = threading.Event(), threading.Event()

    def slow_search(book, index, reducer, cancelled):
        if begun.is_set():
            return []
        begun.set()
        while not cancelled():
            time.sleep(0.001)
        stopped.set()
        return [retitling("stale")]

    monkeypatch.setattr(cause_search, "likely_causes", slow_search)
    window.session.edit(window.session.book.updated((), {"title": "none"}))
    qtbot.waitUntil(begun.is_set)
    type_text("P")
    qtbot.waitUntil(lambda: stopped.is_set() and window.field_book.search.finished)
    press("Esc", "Ctrl+R")
    assert not window.field_book.causes.isVisible() and window.session.setup.title == "none"


def test_what_is_assumed_stands_among_the_remarks_and_in_results(window, qtbot):
    assumptions = window.session.page.reduction.assumptions
    assert assumptions and {f"Assumed: {a.message}" for a in assumptions} <= set(remarks(window))
    assert "scatter ±" in window.field_book.result.detail.text()
    press("Ctrl+3")
    facts = window.results.widget.answer.quiet
    shown = " ".join(label.text() for label in facts.findChildren(QLabel))
    assert all(assumption.message[1:] in shown for assumption in assumptions)
    qtbot.waitUntil(window.results.widget.causes.isVisible, timeout=20_000)
    assert "IN DOUBT" in window.results.widget.answer.cards[0].accessibleName()
