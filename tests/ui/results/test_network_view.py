"""The network in Results, by keys alone and by the mouse alone."""

import threading
from itertools import combinations

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from starpair.book.book import Book, open_book
from starpair.station.book_reduction import BookReduction
from starpair_ui.manual.pages import Manual
from starpair_ui.manual.topics import place_for
from starpair_ui.widgets.jobs import is_cancelled
from starpair_ui.window.main_window import FIELD_BOOK
from support.books import example_path
from support.drawn_network import lattice
from support.marks import book_with_marks
from support.screen import not_red, press, type_text
from support.walking import click, click_button, in_view
from support.window import in_dialog, open_window

NETWORK = lattice(3, flagged=[("1-1", "2-1")])
PAGE = {
    "method": "base-line",
    "readings": [{"from": r.start, "to": r.end, "distance": 100} for r in NETWORK.residuals],
}


@pytest.fixture
def adjusting(monkeypatch):
    """Replaces the adjustment, and fails the test if the window ever waits for one."""

    def use(adjust):
        def adjusted_network(reduced, progress=None):
            if not reduced.has_network:
                return None
            assert threading.current_thread() is not threading.main_thread()
            return adjust(reduced, progress)

        monkeypatch.setattr(BookReduction, "adjusted_network", adjusted_network)

    use(lambda reduced, progress: NETWORK)
    return use


def results_of(qtbot, book):
    window = open_window(qtbot)
    window.documents.begin(book)
    press("Ctrl+3")
    return window, window.results.widget


def adjusted(qtbot, results):
    view = results.survey.widget.view
    qtbot.waitUntil(view.isVisible, timeout=30_000)
    return view


def words():
    return " ".join(label.text() for label in in_view(QLabel))


def titles(results):
    return [results.contents.item(k).text().strip() for k in range(results.contents.count())]


def test_keys_lead_from_the_flagged_line_to_its_row(qtbot, adjusting):
    window, results = results_of(qtbot, Book.new().with_page(PAGE))
    view = adjusted(qtbot, results)
    assert "σ₀ = 1.25" in words() and "<b>Lost: needs a second ray" in words()
    assert place_for(Manual({}), [results], None) == "docs/survey.md"
    press("F12")
    assert not_red(window) == 0
    canvas = view.canvas
    assert len(canvas.names) == 9
    assert not any(a.intersects(b) for (_, a), (_, b) in combinations(canvas.names, 2))
    window.activateWindow()
    press("Tab")
    assert canvas.hasFocus()
    side = canvas.place_px("0-1") - canvas.place_px("0-0")
    assert side.x() == pytest.approx(0) and side.y() < 0  # north is up
    press("+", "Right")
    assert (canvas.place_px("0-1") - canvas.place_px("0-0")).y() == pytest.approx(1.5 * side.y())
    assert canvas.view.east_m > 100
    press("0", "PgDown")
    assert canvas.view == (100, 100, 1) and view.title.text() == "1-1 → 2-1"
    assert view.observations.texts.cells(0)[-1] == "+9.0  ✕ flagged"
    press("Return")
    row = PAGE["readings"][window.session.row_index]
    assert window.tabs.currentIndex() == FIELD_BOOK and (row["from"], row["to"]) == ("1-1", "2-1")


def test_the_mouse_zooms_drags_and_chooses_a_line(qtbot, adjusting):
    window, results = results_of(qtbot, Book.new().with_page(PAGE))
    view = adjusted(qtbot, results)
    canvas, left = view.canvas, Qt.MouseButton.LeftButton
    click_button("Nearer")
    before = canvas.place_px("1-1")
    QTest.mousePress(canvas, left, pos=QPoint(100, 100))
    QTest.mouseMove(canvas, QPoint(140, 130))
    QTest.mouseRelease(canvas, left, pos=QPoint(140, 130))
    assert (canvas.place_px("1-1") - before).toPoint() == QPoint(40, 30) and canvas.chosen is None
    corner = canvas.place_px("2-2")
    canvas.zoom(3, QPointF(corner))
    assert (canvas.place_px("2-2") - corner).manhattanLength() < 1e-6
    click_button("Whole plan")
    click(canvas, ((canvas.place_px("2-1") + canvas.place_px("2-2")) / 2).toPoint())
    assert view.title.text() == "2-1 → 2-2"
    click_button("Go to its rows")
    assert window.session.row_index == 11


def test_an_edit_withdraws_the_plan_and_cancels_its_adjustment(qtbot, adjusting):
    window, results = results_of(qtbot, Book.new().with_page(PAGE))
    view, go_on, cancelled = adjusted(qtbot, results), threading.Event(), {}

    def adjust(reduced, progress):
        go_on.wait(10)
        side = int(reduced.setup.title)
        cancelled[side] = is_cancelled(progress)
        return lattice(side)

    adjusting(adjust)
    for title in ("2", "4"):
        window.session.edit(window.session.book.updated((), {"title": title}))
        assert not view.isVisible() and "Adjusting the network" in words()
    go_on.set()
    qtbot.waitUntil(lambda: len(cancelled) == 2 and view.isVisible())
    assert cancelled == {2: True, 4: False} and len(view.canvas.plan.points) == 16


def test_the_stars_come_first_and_a_star_book_shows_no_survey(qtbot, adjusting):
    book = book_with_marks({"Mast": 300.0})
    window, results = results_of(qtbot, book)
    assert "The network" not in titles(results) and not results.survey.is_made

    def has_no_survey_tab(dialog):
        assert dialog.tabs.count() == 7
        dialog.accept()

    in_dialog("F4", has_no_survey_tab)
    window.session.edit(book.with_page(PAGE).updated(("points", "0-0"), {"height": 1}))
    assert titles(results)[1:3] == ["The answer", "The network"] and results.answer.cards


def test_the_ship_example_leads_to_its_wrong_angle_and_heights_need_no_plan(qtbot):
    window, results = results_of(qtbot, open_book(example_path("moewe-1903-ship")))
    adjusted(qtbot, results)
    press("Tab", "PgDown", "Return")
    assert (window.session.page_index, window.session.row_index) == (4, 4)
    window.open_example(example_path("gauge-levelling"))
    press("Ctrl+3")
    view = adjusted(qtbot, results)
    assert not view.canvas.isVisible() and view.points.texts.cells(0)[0] == "Gauge zero"
    press("Alt+2", "Down", "Return")
    assert window.tabs.currentIndex() == FIELD_BOOK


def test_keys_begin_a_survey_and_hold_a_point(qtbot):
    window = open_window(qtbot)
    in_dialog("Alt+U", lambda dialog: dialog.accept())
    assert window.session.page.method.name == "directions"

    def hold(dialog):
        press("Alt+8")
        type_text("St. Peter\n\n\n1000.5\n2000\n")
        survey = dialog.forms[-1]
        survey.earth.setFocus()
        type_text("Bessel 1841\n0.2\n")
        survey.sigmas.setFocus()
        type_text("2\n")
        press("Esc")

    in_dialog("F4", hold)
    setup = window.session.setup
    assert (setup.points["St. Peter"].east_m, setup.points["St. Peter"].north_m) == (1000.5, 2000)
    assert (setup.network.ellipsoid, setup.network.refraction) == ("bessel", 0.2)
    assert setup.instrument.direction_sigma_rad == pytest.approx(2 / 206264.8)
