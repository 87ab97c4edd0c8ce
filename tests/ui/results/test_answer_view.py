"""Results as it opens, by keys alone and by the mouse alone."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QPushButton

from starpair.book.book import Book
from support.magnetic_books import with_variometer
from support.marks import book_with_marks
from support.screen import not_red, press, type_text
from support.window import in_dialog, open_window


def results_of(qtbot, tmp_path, book):
    (tmp_path / "book.toml").write_text(book.text, encoding="utf-8")
    window = open_window(qtbot, tmp_path / "book.toml")
    press("Ctrl+3")
    return window, window.results.widget


def words(widget):
    return " ".join(label.text() for label in widget.findChildren(QLabel) if label.isVisible())


def click(widget):
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton)


def test_keys_lead_from_an_azimuth_to_a_grid_bearing_and_its_certificate(qtbot, tmp_path):
    window, results = results_of(qtbot, tmp_path, book_with_marks({"<b>Mast": 300.0}))
    view = results.answer
    assert view.cards[0].value.text().startswith("123° 27′ 24.4″ ± ")
    assert "95 % interval" in words(view) and not view.doubts.isVisible()
    shares = [share for _, share, *_ in view.bars.bars]
    assert len(shares) > 3 and shares == sorted(shares, reverse=True)
    press("Tab", "Down")
    assert "azimuth of <b>Mast" in words(view.sources)

    def choose(dialog):
        type_text("32632\n")
        dialog.accept()

    in_dialog("Alt+J", choose)
    assert view.cards[0].title.text() == "Grid bearing of Spire"
    assert view.cards[0].value.text().startswith("123° 49′ 11")  # 21′ 47″ of convergence
    assert "Astronomic azimuth 123° 27′ 24.4″" in words(view) and not view.projection.isVisible()
    press("F12")
    assert not_red(window) == 0
    press("F12")
    window.activateWindow()
    press("Ctrl+P")
    qtbot.waitUntil(lambda: results.preview.view.pages is not None)
    assert "Grid bearing of Spire:  123° 49′ 11" in repr(results.preview.view.pages.document.blocks)


def test_the_mouse_finds_the_doubt_the_page_and_the_certificate(qtbot, tmp_path):
    book = book_with_marks({"Mast": 300.0})
    book = book.updated(("page", 1, "readings", 2), {"horizontal": "cloud"})
    window, results = results_of(qtbot, tmp_path, book)
    view = results.answer
    assert "Page 2, row 3" in words(view.doubts) and "IN DOUBT" in words(view.cards[0])
    click(view.cards[1])
    assert "azimuth of Mast" in words(view.sources)
    window.session.go_to(0)
    click(view.doubts.findChild(QPushButton))
    assert window.field_book.isVisible() and window.session.page_index == 1
    press("Ctrl+3")
    click(view.certificate)
    qtbot.waitUntil(lambda: results.preview.view.pages is not None)
    assert "IN DOUBT" in results.preview.view.pages.document.blocks[0].text


def test_an_empty_book_says_what_to_do_next(qtbot, tmp_path):
    window, results = results_of(
        qtbot, tmp_path, Book.new(station={"latitude": 47, "longitude": 8})
    )
    assert "No answer yet" in words(results.answer) and "47" not in words(results.answer)
    click(results.answer.answers.findChildren(QPushButton)[-1])
    assert window.field_book.isVisible()


def test_a_magnetic_book_opens_on_its_declination_and_leads_to_the_baselines(qtbot, tmp_path):
    _, results = results_of(qtbot, tmp_path, with_variometer(10.0, 13.0))
    view = results.answer
    assert view.cards[0].title.text() == "Declination" and view.bars.bars
    assert view.answers.verticalScrollBar().value() == 0
    assert "IGRF-14 gives" in words(view) and view.figure.isVisible()
    press("Down")
    assert results.overview.tables.tabText(0) == "Set by set"
    assert "observed less IGRF-14" in words(results.overview)
    press("Down")
    assert results.overview.figure.isVisible() and not results.overview.tables.isVisible()
